"""Turn ordered trees into the outlines of branches and the lines of gene trees, ready to be painted.

All coordinates are plain numbers. x runs across, the direction in which the species stand side by side. y runs along
time: it is 0 at the present and grows toward the root. Turning the figure and painting it is left to `draw`.

Read in this order:

- `ordered_panel`: the input, one panel with its species and leaves in order.
- `panel_geometry`: the output, that panel's outlines and lines.
- `time/`: how a height becomes a y.
- `styles/`: one class for each style, which makes the output from the input with the help of the rest.
- `branches/`: the shapes of the species tree's branches.
- `lines/`: where the gene lines run within the branches.
- `cloud_widths`: how wide the tubes of a cloud are.
- `gene_flow_arrows`: where the arrows of gene flow lie between the branches.
"""
