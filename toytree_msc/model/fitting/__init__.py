"""Fit gene trees into a species tree without gene flow, one gene tree at a time.

Start with `tree_by_tree`, which runs the steps in order:

- `study` gives each leaf its species, and prunes the trees to the species that are drawn.
  It finds the species with `leaf_mapping`, which uses `name_matching` if the caller gives no map.
  `ancestral_demes` lists the populations above the tips, from which ancient leaves may come.
- `choosing_fit` decides whether the gene trees' lengths are used, from what `diagnosis` sees in the trees.
- `by_heights` places dated gene trees. `lifting` says which of them may be changed to fit, and reports the changes.
  For trees that do not fit, `advice` finds the options that would help.
- `by_topology` places gene trees without their lengths, after `study_rooting` has rooted them.

Apart from these, `choosing_loci` reads the option `loci`, and `time_units` brings the loci to the species tree's unit.
"""
