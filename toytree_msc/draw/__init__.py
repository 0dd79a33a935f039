"""Marks, colours, labels and legends on a toyplot canvas. Knows nothing of files."""
