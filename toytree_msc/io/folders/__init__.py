"""Find out which of the caller's files holds the species tree, which the loci, and which the map."""
