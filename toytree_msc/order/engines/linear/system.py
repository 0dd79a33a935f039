"""Variables, linear expressions and constraints, from which the linear model is built.

A variable is known by its number, and is 0 (false) or 1 (true) unless it is marked as continuous. A constraint is a
linear expression that must be at least 0. For example, "variable 3 is true or variable 5 is false" is
`x3 + (1 - x5) - 1 >= 0`, which is written `{3: 1.0, 5: -1.0, CONSTANT: 0.0}`.
"""

from __future__ import annotations

from typing import NamedTuple

from toytree_msc.order.engines.forest import TooLargeError
from toytree_msc.order.problem.solution import Budget

CONSTANT = -1
"""A variable that is always 1, so that its coefficient is the constant of an expression."""
LinearExpression = dict[int, float]
"""The coefficient of each variable in a sum."""
TERMS_PER_CONSTRAINT = 10
"""How many terms of stored expressions count as one constraint toward the size of a system.

An x has a term for each node above it, so in a very deep tree these expressions would outweigh the constraints.
"""


class ModelLiteral(NamedTuple):
    """A literal: the statement that a variable is true, or that it is false."""

    variable: int
    positive: bool
    """Whether it states that the variable is true."""

    def negated(self) -> ModelLiteral:
        """Return the opposite statement."""
        return ModelLiteral(self.variable, not self.positive)

    def as_expression(self) -> LinearExpression:
        """Return an expression that is 1 if the literal holds, and 0 if not."""
        if self.positive:
            return {self.variable: 1.0}
        if self.variable == CONSTANT:
            return {}
        return {CONSTANT: 1.0, self.variable: -1.0}


TRUE = ModelLiteral(CONSTANT, positive=True)
"""The literal that always holds."""
FALSE = ModelLiteral(CONSTANT, positive=False)
"""The literal that never holds."""


def add_to(total: LinearExpression, expression: LinearExpression, factor: float = 1) -> None:
    """Add `factor` times an expression to `total`, in place."""
    for variable, coefficient in expression.items():
        total[variable] = total.get(variable, 0.0) + factor * coefficient


def difference(minuend: LinearExpression, subtrahend: LinearExpression) -> LinearExpression:
    """Return a new expression that is the first minus the second."""
    result = dict(minuend)
    add_to(result, subtrahend, -1)
    return result


class LinearSystem:
    """A growing set of variables and constraints, with a limit on its size."""

    def __init__(self, max_constraints: float, budget: Budget) -> None:
        """Start without variables or constraints."""
        self.nvariables = 0
        self.continuous: set[int] = set()
        """The variables that may take any value from 0 to 1."""
        self.constraints: list[LinearExpression] = []
        """The expressions that must be at least 0."""
        self.nstored_terms = 0
        """The number of terms in the expressions that are kept while the constraints are built."""
        self._max_constraints = max_constraints
        self._budget = budget

    def new_variable(self) -> int:
        """Add a variable and return its number."""
        self.nvariables += 1
        return self.nvariables - 1

    def new_literal(self) -> ModelLiteral:
        """Add a variable and return the statement that it is true."""
        return ModelLiteral(self.new_variable(), positive=True)

    def require_any(self, *literals: ModelLiteral) -> None:
        """Add the constraint that at least one of the literals holds."""
        constraint: LinearExpression = {CONSTANT: -1.0}
        for literal in literals:
            add_to(constraint, literal.as_expression())
        self.constraints.append(constraint)

    def check_size(self) -> None:
        """Raise TooLargeError if the system has outgrown its limit, or time is up."""
        size = max(len(self.constraints), self.nstored_terms / TERMS_PER_CONSTRAINT)
        if size > self._max_constraints or self._budget.expired:
            raise TooLargeError
