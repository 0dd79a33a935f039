"""The ordering problem: what is to be minimised, and the forms that an answer takes.

Read the modules in this order:

- `definition` holds the problem, which is the trees reduced to all that crossings depend on.
- `crossings` places the vertices for a given order, and counts the crossings.
- `solution` holds what a strategy may spend, and what it returns.
- `leaf_order` turns a solution into the names that users see, and checks the orders that users supply.
- `building` makes the problem from an embedding. It takes the coalescences and transfers from the lowest to the
  highest from `inner_vertices`, and from `transfers` where a lineage that moves to another branch is drawn.
  `ancestral_leaves` gives a slot to each leaf that starts in an inner branch.
"""
