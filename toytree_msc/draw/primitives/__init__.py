"""SVG elements and measured text, which all other parts draw with."""
