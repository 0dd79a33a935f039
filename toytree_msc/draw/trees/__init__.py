"""Paint the species tree and the gene trees into SVG, once their geometry is known.

Each painter here reads its options for all panels when it is made, so that a colour or a size means the same in every
panel. It has a `legend`, and paints one panel at a time. In reading order:

- `painter` has `TreePainter`, which holds all the others and sets the order of their layers.
- `branches` paints the species tree's branches. `branch_colors` chooses their colours, and `branch_fills` slices a
  branch whose colour changes along it.
- `nodes` paints the markers and places the labels at its nodes and on its branches, as `node_styles` chooses them.
- `node_bars` paints the intervals of the nodes' heights, and `concordance_bars` the shares of loci at each branch.
- `genes` paints the gene trees, as `gene_styles` and `highlights` choose. `cloud` paints many loci, as faint as
  `cloud_opacity` says. `unsampled` finds the species that none of them has.
- `gene_flow` paints the arrows and bands of gene flow, and `transfers` marks the lineages that take them.
- `hover_text` writes what a browser shows when the pointer rests on any of these.
"""
