"""The strategy `input`: the trees' own order."""

from __future__ import annotations

from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution


def input_order(problem: Problem, budget: Budget) -> Solution:
    """Species in the tree's order; within each, leaves in their gene trees' order."""
    species = problem.preferred
    leaves = tuple(tuple(leaf for tip in species for leaf in panel.members[tip]) for panel in problem.panels)
    return Solution.counted(problem, Arrangement(species, leaves))
