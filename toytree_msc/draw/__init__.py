"""Draw ordered trees on a toyplot canvas. This package knows nothing of files.

A *panel* is one drawing of the species tree with gene trees inside it, and a *figure* is one or more pages of panels.
Read the modules in this order:

- `content`: what a panel and a page show.
- `arguments`: checks the keywords of `draw_msc`.
- `choosing_content`: what they ask for. `figure_kinds`, `figure_defaults` and `panel_room` fill in the rest.
- `figure`: makes the canvases, and leads to everything below.
- `panel`: one panel on its toyplot axes.
- `annotation_layout`: makes room for what `tree.annotate` adds to a finished figure.

The packages that they use are:

- `page`: shares out the page among panels, axes, labels and the legend.
- `overview`: the species tree in thin lines, with the loci summed up on its branches.
- `labels`: the text at the tips and on the tree.
- `trees`: paints the branches, the gene lines and gene flow.
- `styling`: turns the values of options into colours, sizes and fonts.
- `primitives`: writes SVG elements and measures text.
- `toyplot_internals`: everything that relies on private names of toyplot or toytree.
"""
