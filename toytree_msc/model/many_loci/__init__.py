"""Hundreds or thousands of loci: hold them in arrays, place them all at once, and compare them.

Holding and placing:

- `packed_trees` keeps many gene trees in a few arrays.
- `collapsing` removes the weak branches of those, with `collapsing_kernel`, or of any other gene trees.
- `packed_fitting` places those in the species tree, with `heights_kernel` or `topology_counts`.
- `lazy_loci` is the result: a sequence that makes a Locus only when one is asked for.

Comparing loci with the species tree, however they were placed:

- `concordance` computes concordance factors and quartet frequencies for each branch. It takes the groups of species
  around the branch from `branch_groups`, and counts with `quartet_arrays`, or for a large study with the compiled
  functions in `quartet_kernel`. `comparisons` has what those two share.
- `topologies` groups the loci by their topology.
- `selections` picks what a figure of many loci shows, and `cloud_heights` spreads the undated coalescences of a cloud.

Importing a module of kernels loads numba, which is slow, so they are imported only where they are about to run.
"""
