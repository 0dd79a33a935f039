"""The strategy `search`: simulated annealing from the best of the heuristics."""

from __future__ import annotations

from toytree_msc.errors import check_number
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.engines.annealing.annealer import Annealer
from toytree_msc.order.engines.forest import ChoiceForest, TooLargeError
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.nearness import with_donors_near
from toytree_msc.order.strategies.restarts import restarts

WITH_TRANSFERS = 0.5
"""The share of the work, since each step then costs more, and few searches end early at no crossing."""


def search(problem: Problem, budget: Budget, effort: float = StrategyOptions.effort) -> Solution:
    """Improve on `restarts` by local search. `effort` multiplies the work."""
    check_number("effort", effort)
    return with_donors_near(problem, budget, lambda posed: _annealed(posed, budget, effort))


def _annealed(problem: Problem, budget: Budget, effort: float) -> Solution:
    start = restarts(problem, budget)
    if start.optimal or budget.expired:
        return start
    try:
        forest = ChoiceForest(problem, budget)
        return Annealer(forest).improve(start, effort * (WITH_TRANSFERS if forest.landings else 1))
    except TooLargeError:
        return start
