"""The overview: the species tree in thin lines, with the loci summed up on its branches.

In an undated tree every inner branch has one length and is its own concordance bar. A dated tree keeps its branch
lengths, and has a pie at each node. Read the modules in this order:

- `figure`: settles the figure, and puts it on a canvas.
- `direction`: whether the tips point down or to the right.
- `parts`: reads the options. `species_order` orders the species for reading.
- `tree_shape`: where the nodes and the ends of the tips lie.
- `layout`: the size of the tree and its fonts, on a `page` that may have a `corner_legend`.
- `painter`: paints the parts in turn, which are `lines`, `tip_names`, `groups`, `shares` (bars and pies) and
  `branch_texts`.
- `free_room`: keeps pies and texts off each other.
- `on_axes`: the mark on toyplot's axes, which makes room for annotations.
"""
