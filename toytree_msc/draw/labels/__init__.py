"""Text: the names at the tips, and notes on the branches."""
