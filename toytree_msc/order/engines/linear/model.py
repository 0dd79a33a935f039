"""The ordering problem as linear constraints on variables that are 0 or 1.

One variable for each two siblings says which comes first, which makes every x a linear expression. A vertical crosses
a horizontal if two comparisons of x hold: one child of the horizontal is left of it, and another is right of it. Each
pair that may cross gets a variable, which constraints force to 1 if both comparisons hold.

A comparison is often constant, or follows from a single order variable. Otherwise it gets a variable of its own, tied
to the x by a "big-M" constraint: `difference <= M * variable`, where M is the most that the difference can be. So a
positive difference forces the variable to 1. A small M helps solvers, so each comparison has its own.
"""

from __future__ import annotations

import math
from itertools import permutations

from toytree_msc.order.engines.forest import CandidateCrossing, OrderForest
from toytree_msc.order.engines.linear.positions import LinearPositions
from toytree_msc.order.engines.linear.sibling_order import SiblingOrder
from toytree_msc.order.engines.linear.system import (
    CONSTANT,
    FALSE,
    TRUE,
    LinearSystem,
    ModelLiteral,
    add_to,
    difference,
)


class LinearModel:
    """The constraints for one problem.

    The fewest crossings of any order are `unavoidable_crossings`, plus the least sum that the `crossing_variables` can
    have under the constraints of `system`.
    """

    def __init__(self, forest: OrderForest, max_constraints: float = math.inf) -> None:
        """Build the model. Raises TooLargeError if it needs more than `max_constraints`, or time runs out."""
        self.system = LinearSystem(max_constraints, forest.budget)
        self.sibling_order = SiblingOrder(forest, self.system)
        """Translates between the values of the variables and orders."""
        self.crossing_variables: dict[int, list[int]] = {}
        """The variables that each stand for a crossing, by the node of the forest whose subtree decides them."""
        self.unavoidable_crossings = 0
        """The number of pairs that were found to cross in every order. They have no variable."""
        self._forest = forest
        self._positions = LinearPositions(forest, self.system, self.sibling_order)
        self._comparisons: dict[tuple[int, int], ModelLiteral] = {}
        """The results of `_is_left` so far."""
        self._big_m_comparisons: dict[tuple[int, int], ModelLiteral] = {}
        """Those of them that have a variable of their own."""
        for candidate in forest.candidates:
            self._add_crossing(candidate)
            self.system.check_size()
        self.sibling_order.require_transitivity()

    def _add_crossing(self, candidate: CandidateCrossing) -> None:
        """Add a variable that must be 1 if a horizontal and a vertical cross, unless they always or never do."""
        ways_to_cross = []  # each is a list of literals, which make a crossing if they all hold
        for left_child, right_child in permutations(self._forest.vertex_children[candidate.horizontal], 2):
            starts_before = self._is_left(left_child, candidate.vertical)
            if starts_before == FALSE:
                continue
            ends_after = self._is_left(candidate.vertical, right_child)
            if ends_after in (FALSE, starts_before.negated()):
                continue
            conditions = [starts_before] if starts_before == ends_after else [starts_before, ends_after]
            ways_to_cross.append([literal for literal in conditions if literal != TRUE])
        if [] in ways_to_cross:
            self.unavoidable_crossings += 1
        elif ways_to_cross:
            crosses = self.system.new_literal()
            self.crossing_variables.setdefault(candidate.node, []).append(crosses.variable)
            for conditions in ways_to_cross:
                self.system.require_any(crosses, *(literal.negated() for literal in conditions))

    def _is_left(self, first: int, second: int) -> ModelLiteral:
        """Return a literal that must hold if the vertex `first` is strictly left of the vertex `second`."""
        if (first, second) not in self._comparisons:
            container = self._forest.vertex_container
            above_first, above_second = self._forest.diverging_ancestors(container[first], container[second])
            if above_first != above_second:  # they lie in separate nodes, whose order decides
                self._comparisons[first, second] = self.sibling_order.is_before(above_first, above_second)
            else:
                self._comparisons[first, second] = self._compare_positions(first, second)
        return self._comparisons[first, second]

    def _compare_positions(self, first: int, second: int) -> ModelLiteral:
        """Return a literal that must hold if one vertex is strictly left of another, judging by their expressions."""
        first_x = self._positions.x(first)
        second_x = self._positions.x(second)
        # The gap from the first to the second is `constant` plus `terms`, and lies between `least` and `most`.
        terms = {variable: factor for variable, factor in difference(second_x, first_x).items() if factor}
        constant = terms.pop(CONSTANT, 0.0) - self._positions.tolerance
        least = constant + sum(factor for factor in terms.values() if factor < 0)
        most = constant + sum(factor for factor in terms.values() if factor > 0)
        if least > 0:
            return TRUE
        if most <= 0:
            return FALSE

        heaviest = max(terms, key=lambda variable: abs(terms[variable]))
        weight = abs(terms[heaviest])
        decides_alone = most <= weight and -least < weight
        if decides_alone and heaviest not in self.system.continuous:
            return ModelLiteral(heaviest, positive=terms[heaviest] > 0)

        # One variable serves both directions: lines at one x can be drawn apart without a new crossing.
        opposite = self._big_m_comparisons.get((second, first))
        is_left = self.system.new_literal() if opposite is None else opposite.negated()
        self._big_m_comparisons[first, second] = is_left
        # most * is_left - (constant + terms) >= 0
        constraint = {CONSTANT: -constant}
        add_to(constraint, is_left.as_expression(), most)
        add_to(constraint, terms, -1)
        self.system.constraints.append(constraint)
        return is_left
