"""Named groups of species, which a figure marks beside its tips (`clades=`) or draws as one tip each (`collapse=`).

Read in this order:

- `grouping` takes the two options, and returns the embedding as it is to be drawn.
- `members` finds the species of each group in a species tree.
- `choosing_clades` decides which groups are collapsed, and refuses those that cannot be.
- `collapsed_tree` replaces each of those clades by one tip, and `collapsed_loci` cuts the gene trees to match.
- `whole_tree` leads back from a collapsed tree to the whole one, in whose terms the caller speaks.
"""
