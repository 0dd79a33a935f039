"""Immutable trees, and gene trees placed in a species tree. Knows nothing of files or drawing."""
