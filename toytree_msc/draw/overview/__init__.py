"""The overview: the species tree in thin lines, with the loci summed up on its branches.

In an undated tree every inner branch has one length and is its own concordance bar. A dated tree keeps its branch
lengths, and has a pie at each node. Read the modules in this order:

- `figure`: settles the figure, and puts it on a canvas.
- `species_order`: orders the species for reading.
- `tree_shape`: where the nodes and the ends of the tips lie.
- `page`: the size of the page, and of the tree on it.
- `painter`: paints the parts in turn, which are `lines`, `tip_names`, `shares` (bars and pies) and `branch_texts`.
- `free_room`: keeps pies and texts off each other.
- `on_axes`: the mark on toyplot's axes, which makes room for annotations.
"""
