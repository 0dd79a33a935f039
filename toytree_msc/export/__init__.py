"""Canvases to PDF, PNG, SVG and HTML. Knows nothing of trees."""
