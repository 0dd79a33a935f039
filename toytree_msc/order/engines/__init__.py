"""The general methods of search that the strategies share.

Read them in this order:

- `forest` describes all valid orders as one forest whose nodes' children may be permuted. With `level_pairs` it lists
  the pairs of lines that may cross. The next three work on this forest.
- `annealing` improves an order by small random changes.
- `linear` writes the problem as linear inequalities over variables that are 0 or 1.
- `proving` solves those exactly with a search of our own, and `ilp_worker` with an outside solver.
- `layer_counter` counts the crossings of all layers of a cloud at once, where only the species order is open.
- `compiler` has numba compile the inner loops of `annealing` and `proving`.
"""
