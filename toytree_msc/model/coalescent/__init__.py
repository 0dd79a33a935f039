"""What the multispecies coalescent predicts: lineage sorting alone, without gene flow or errors in the gene trees.

Time is counted here in *coalescent units*, in which two lineages coalesce at the rate 1. Read in this order:

- `units_from_sizes`: a branch's length in those units, from its times and its population size.
- `units_from_quartets`: the same length, estimated from how often the loci agree with the branch.
- `concordance_table`: adds whichever is known to the concordance table, with the anomaly zone.
- `estimated_sizes`: population sizes from the times and the quartets.
- `gene_trees`: simulates whole gene trees, with their times. `simulated_study` fills a species tree with them.
- `sorting_model`: a length for every branch, under which `clade_kernel` simulates topologies by the thousand.
- `expected` and `conflicts`: compare the loci, or one tree, with those. `further_tree` places a tree that is no locus.
"""
