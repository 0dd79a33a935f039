"""Turn the value of a styling option into a value, colour, size or shape for each branch or gene vertex.

As in toytree, such an option takes one value for all items, a list, a mapping, or the name of a feature (something
that each item has, such as an annotation from its file). In reading order:

- `item_values` has `ItemValues`, which is any of those four forms as one value for each item.
- `branch_values` makes these for the species tree, and `vertex_values` for the gene trees.
- `coloring` turns them into colours and a legend, `pixel_sizes` into widths and sizes, and `symbols` into marker
  shapes and dash patterns.
- `css` reads the dicts of CSS properties that the `*_style` options take.
- `palettes` has the default colours, `colors` reads and mixes single colours, and `colormaps` reads colour maps.
"""
