"""What can be said of one tree by itself, be it a species tree or a gene tree.

Read `tree` first: it defines the class Tree, on which the others work.

- `heights` turns branch lengths into heights, and says how far rounding lets them be trusted.
- `inspection` tells from a tree whether its lengths are times, and whether its root means anything.
- `rooting` scores the possible roots of an unrooted tree, and moves the root.
- `population_sizes` finds the population size of each branch of a species tree.
- `pruning` cuts a tree down to some of its tips.
- `weak_branches` collapses the branches of a gene tree that have little support.
- `size_widths` turns population sizes into the widths of branches.
- `network_names` recognises a species network that was passed as a tree.
"""
