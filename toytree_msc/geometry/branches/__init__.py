"""The shapes of the species tree's branches."""
