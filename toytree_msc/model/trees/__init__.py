"""One tree by itself: its arrays, heights, root, pruning and population sizes."""
