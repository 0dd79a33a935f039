"""The text in a panel: labels at the tips, and labels on the tree itself.

`texts` turns the value of any label option into text.

At the tips, the labels of the gene trees' leaves stand next to the tree, and the species' names beyond them. Read:

- `names`: what these labels say.
- `rotation`: the room that text takes at an angle.
- `tip_style`: their fonts and angles, as the options ask for them.
- `tip_row`: what both kinds of label share, such as moving crowded labels apart.
- `leaf_labels` and `species_labels`: size, place and paint each kind.
- `group_bars` and `group_marks`: the bars and names of the groups of `clades=`, beyond the species' names.
- `tips`: fits all of these together into the space that the page has.

On the tree, labels stand at nodes, on branches and beside the arrows of gene flow. Read:

- `tree_labels`: what is asked for, what a placed label is, and how it is painted.
- `pixel_masks`: which pixels the branches and the gene lines cover.
- `placement`: finds the best free position for each label.
"""
