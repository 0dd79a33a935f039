"""Immutable trees, and gene trees placed in a species tree. This package knows nothing of files or drawing.

Read in this order:

- `trees/` has the class Tree, and what can be said of one tree by itself.
- `embedding` has the class Embedding: the loci placed in the species tree, which ordering and drawing start from.
- `embed` makes an Embedding. It chooses among three ways, each of which has a folder:
  `fitting/` places one gene tree at a time, `many_loci/` thousands at once, and `gene_flow/` those in a
  species tree with introgression or migration. `many_loci/` also measures how far the loci agree with the species tree.
- `paralogs/` is for gene families: it finds their roots, their duplications and their orthologs.
- `branch_statistics` counts the lineages and coalescences in each branch of an Embedding.
- `groups/` gives an Embedding the named groups of species that a figure marks, and collapses clades into tips.
- `coalescent/` says what lineage sorting alone predicts: lengths in coalescent units, and simulated loci.
- `simulate` makes the gene trees of the bundled example.
"""
