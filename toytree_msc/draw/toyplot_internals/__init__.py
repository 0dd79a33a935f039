"""Everything that relies on private names of toyplot or toytree, so that a new version of either is mended here.

Read the modules in this order:

- `marks`: our marks, and how toyplot is taught to render them.
- `toytree_mark`: the species tree's mark in the form that toytree can annotate.
- `toytree_edges`: makes toytree's annotations of edges follow branches that slant or bend.
- `annotations`: finds, measures and moves what `tree.annotate` has added to axes.
- `axes`: axes whose data coordinate is time, on any time scale.
- `node_heights`: gives a ToyTree heights that do not start at zero.
"""
