"""List the trees of one file or object, and parse those that are asked for."""
