"""Fit gene trees into a species tree without gene flow, one gene tree at a time."""
