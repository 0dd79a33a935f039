"""Place the gene lines within the branches, without ever adding or removing a crossing.

Across, a style uses one of two ways. Read in this order:

- `line_order`: the left-to-right order of all lines, which both ways keep.
- `minimum_spacing`: lines stay where the ordering problem has them, unless they are too near each other.
- `sections` and `even_spacing`: lines share the width of each branch evenly.
- `separation`: the routine with which both ways push lines apart.

Along time, horizontals are moved by a few pixels at most:

- `transfer_stacks`: the transfers that have one height are drawn one above the other.
- `stagger`: horizontals that would lie on each other are raised.
"""
