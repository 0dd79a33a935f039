"""Branch outlines and lineage lines in plain coordinates: x across the species, y toward the root."""
