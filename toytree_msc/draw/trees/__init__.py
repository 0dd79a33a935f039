"""Paint the species tree and the gene trees."""
