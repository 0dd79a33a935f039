"""Write a convex quadratic program in terms of linear expressions, and solve it with Clarabel.

A quadratic program looks for the values of some variables that make a sum of squares and of costs least, while some
constraints hold. The slants of the tubes are found this way. For example, this finds the x nearest to 3 that is at most
2:

    program = QuadraticProgram()
    x = program.variable(start=0.0)
    program.squares.append(x - 3)
    program.constraints.append(constant(2) - x)
    x.value_at(program.solve())  # 2.0

Clarabel is an interior-point solver. We use it because one wheel for each platform serves every version of Python.
HiGHS, which we have for the ordering, fails on the tubes of a few hundred species.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import clarabel
import numpy as np

from toytree_msc.errors import warn
from toytree_msc.geometry.branches.sparse_matrix import SparseMatrix

CONSTANT = -1
"""The key under which a LinearExpression keeps its constant term."""

LARGEST_VIOLATION = 1e-5
"""By how much a solution may miss a constraint. For the tubes this is in pixels."""

LARGEST_SLACK = 1e5
"""The most room that a constraint is taken to have at the starting values. For the tubes this is in pixels.

A branch that goes on far beyond the top of the figure may slant by millions of pixels. Nothing would ever use that
room, and such numbers stall the solver.
"""


class LinearExpression(dict[int, float]):
    """A sum of multiples of variables, plus a constant.

    The keys are the variables' numbers and the values their factors, so `{0: 2.0, CONSTANT: 5.0}` is 2 * x0 + 5.
    Expressions can be added to each other and to numbers, and multiplied by numbers.
    """

    def __add__(self, other: LinearExpression | float) -> LinearExpression:
        """Return the sum of this expression and another one or a number."""
        return self.plus_multiple(other, 1.0)

    def __sub__(self, other: LinearExpression | float) -> LinearExpression:
        """Return this expression minus another one or a number."""
        return self.plus_multiple(other, -1.0)

    def __mul__(self, number: float) -> LinearExpression:
        """Return this expression times a number."""
        return LinearExpression({variable: factor * number for variable, factor in self.items()})

    def plus_multiple(self, other: LinearExpression | float, number: float) -> LinearExpression:
        """Return `self + number * other`, without making the product as an expression of its own."""
        total = LinearExpression(self)
        terms = other if isinstance(other, LinearExpression) else {CONSTANT: other}
        for variable, factor in terms.items():
            total[variable] = total.get(variable, 0.0) + number * factor
        return total

    def variable_terms(self) -> list[tuple[int, float]]:
        """Return the number and the factor of each variable in the expression."""
        return [(variable, factor) for variable, factor in self.items() if variable != CONSTANT]

    def value_at(self, values: Sequence[float]) -> float:
        """Return the expression's value, given the value of each variable by its number."""
        total = 0.0
        for variable, factor in self.items():
            if variable == CONSTANT:
                total += factor
            else:
                total += factor * values[variable]
        return total


def constant(number: float) -> LinearExpression:
    """Return the expression that is always this number."""
    return LinearExpression({CONSTANT: number})


class QuadraticProgram:
    """A quadratic program. Make its variables, append expressions to its three lists, and call `solve`."""

    def __init__(self) -> None:
        """Start a program without variables."""
        self.squares: list[LinearExpression] = []
        """The square of each of these is added to what is minimised."""
        self.costs: list[LinearExpression] = []
        """Each of these is added, as it is, to what is minimised."""
        self.constraints: list[LinearExpression] = []
        """Each of these must be zero or more."""
        self.start: list[float] = []
        """A value for each variable that meets the constraints. For the tubes, these make them upright."""

    def variable(self, start: float) -> LinearExpression:
        """Add a variable and return it. `start` is the value that it keeps if the solver fails."""
        self.start.append(start)
        return LinearExpression({len(self.start) - 1: 1.0})

    def solve(self) -> list[float]:
        """Return the best value of each variable, by its number.

        If the solver fails, warn and return the starting values: upright tubes are as true as slanted ones.
        """
        count = len(self.start)
        if count == 0:
            return []
        constraints = [_with_limited_slack(constraint, self.start) for constraint in self.constraints]
        quadratic_part, linear_part = _multiply_out(self.squares, self.costs, count)
        solution = _run_clarabel(quadratic_part, linear_part, constraints)
        values = list(solution.x)
        solved = solution.status in (clarabel.SolverStatus.Solved, clarabel.SolverStatus.AlmostSolved)
        if solved and all(constraint.value_at(values) > -LARGEST_VIOLATION for constraint in constraints):
            return values
        warn(
            f"The tubes could not be slanted (the solver ended with the status {solution.status}), so they stand "
            'upright. The trees are still drawn truly. Try another width= or height=, or style="rectangular".'
        )
        return list(self.start)


def _with_limited_slack(constraint: LinearExpression, start: Sequence[float]) -> LinearExpression:
    """Return a constraint, tightened so that it has no more than LARGEST_SLACK of room at the starting values."""
    excess = constraint.value_at(start) - LARGEST_SLACK
    return constraint - excess if excess > 0 else constraint


def _multiply_out(
    squares: Sequence[LinearExpression], costs: Sequence[LinearExpression], variable_count: int
) -> tuple[SparseMatrix, list[float]]:
    """Return the upper triangle of P, and q, such that x'Px / 2 + q'x is the sum of squares and costs less a constant.

    Multiplying out the squares |Sx + s|^2 gives P = 2 S'S, and adds 2 S's to q.
    """
    quadratic_part: dict[tuple[int, int], float] = defaultdict(float)
    linear_part = [0.0] * variable_count
    for square in squares:
        terms = square.variable_terms()
        for row, row_factor in terms:
            linear_part[row] += 2 * row_factor * square.get(CONSTANT, 0.0)
            for column, column_factor in terms:
                if row <= column:
                    quadratic_part[row, column] += 2 * row_factor * column_factor
    for cost in costs:
        for variable, factor in cost.variable_terms():
            linear_part[variable] += factor
    return SparseMatrix.from_entries(quadratic_part, shape=(variable_count, variable_count)), linear_part


def _run_clarabel(
    quadratic_part: SparseMatrix, linear_part: Sequence[float], constraints: Sequence[LinearExpression]
) -> Any:
    """Return Clarabel's solution, which has a `status` and the values `x`.

    Clarabel minimises x'Px / 2 + q'x, such that b - Ax is zero or more. The first two arguments are P and q.
    """
    entries = {}
    for row, constraint in enumerate(constraints):
        for variable, factor in constraint.variable_terms():
            entries[row, variable] = -factor
    factors = SparseMatrix.from_entries(entries, shape=(len(constraints), len(linear_part)))
    constants = [constraint.get(CONSTANT, 0.0) for constraint in constraints]
    cones = [clarabel.NonnegativeConeT(len(constraints))]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = "qdldl"  # runs on one thread, so the same figure always has the same bytes
    try:
        solver = clarabel.DefaultSolver(quadratic_part, linear_part, factors, constants, cones, settings)
    except (AttributeError, TypeError):  # Clarabel promises only to read SciPy's own matrices.
        solver = clarabel.DefaultSolver(
            quadratic_part.to_scipy(), np.array(linear_part), factors.to_scipy(), np.array(constants), cones, settings
        )
    return solver.solve()
