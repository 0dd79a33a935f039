"""Gene families: loci in which several leaves of a species are gene copies, and not individuals.

A vertex is a *duplication* if its children share a species. Two leaves are *paralogs* if their last common ancestor is
a duplication, and otherwise *orthologs*. Read in this order:

- `copies` decides whether the loci are families, and gives leaves of one name their own.
- `duplications` finds the duplications of a rooted family.
- `family_rooting` scores each place for a family's root by its duplications and losses.
- `lineages` tells the lineages that duplications make from those that fail to coalesce.
- `ortholog_trees` makes single-copy trees of a family, which are what concordance counts.
"""
