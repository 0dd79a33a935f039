"""The ordering problem as linear inequalities, which both the prover and the outside solvers work on.

Read the modules in this order:

- `system` holds variables, linear expressions and constraints, and knows nothing of trees.
- `sibling_order` has a variable for each two siblings, which says which of them comes first.
- `positions` writes the x of each vertex as a linear expression in those variables.
- `model` compares those x, and has a variable for each crossing.
"""
