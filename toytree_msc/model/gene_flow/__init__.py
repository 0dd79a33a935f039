"""Gene flow: a species tree's pulses and bands, and the paths that gene lineages take through them."""
