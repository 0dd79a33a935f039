"""The shapes of the species tree's branches.

All styles use these:

- `outline`: the shape of one branch.
- `branch_ys`: the y at which each branch starts and ends.

The rectangular and the proportional style:

- `positioned_branches`: what the two share.
- `rectangles` and `trapezoids`: the branches of each.

The tubes style:

- `tube_columns`: the part of the breadth that each clade gets.
- `tube_program`: how tubes slant toward their parents without overlap, posed as a quadratic program.
- `roomy_tubes` and `exact_tubes`: tubes that are wide enough for their lines, and tubes with exactly given widths.
- `quadratic_program`: the solver, to which `sparse_matrix` hands the numbers.

Wherever widths show population sizes:

- `population_widths`: a branch's width at each y.
- `log_widths`: whether true widths can be read.
"""
