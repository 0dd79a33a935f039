"""The strategy `input`: keep the order in which the trees were given."""

from __future__ import annotations

from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution


def input_order(problem: Problem, budget: Budget) -> Solution:
    """Return the species in the preferred order, and within each species the leaves in their gene trees' order."""
    leaf_orders = []
    for panel in problem.panels:
        leaf_orders.append(tuple(leaf for tip in problem.preferred for leaf in panel.species_leaves[tip]))
    return Solution.counted(problem, Arrangement(problem.preferred, tuple(leaf_orders)))
