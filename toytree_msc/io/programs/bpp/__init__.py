"""Read the files of a run of BPP.

BPP calls the height of a node tau and the size of a population theta, both in expected substitutions per site. Its
analysis A00 keeps the species tree fixed, and writes the sampled parameters as a table, `mcmc.txt`. A model may add
migration (MSC-M), or introgression (MSC-I), in which phi is the share of a hybrid's genes that come from one parent.

In the order in which to read the modules:

- `description` holds what a file says about its run, `run` finds such files, and `main_output` parses the longest.
- `species_tree` has the rules by which BPP numbers and labels nodes.
- `table` turns a row of mcmc.txt into a species tree, for which `table_layout` works out the topology.
- `migration` adds the bands of MSC-M, and `migration_log` reads how each gene tree's lineages moved through them.
- `network` turns a row of an MSC-I run into a species tree with pulses, on the nodes that `network_nodes` lists.
- `linked_thetas` finds the populations that share a column, and `heredity` the factor on the thetas of each locus.
- `summary` makes a species tree from the main output alone.
- `gene_trees` turns the lengths of gene trees into times, for which `clock` tells rates from tip dates.
"""
