"""The strategy `search`: simulated annealing from the best of the heuristics."""

from __future__ import annotations

from toytree_msc.errors import check_number
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.engines.annealing.annealer import Annealer
from toytree_msc.order.engines.forest import ChoiceForest, TooLargeError
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.restarts import restarts


def search(problem: Problem, budget: Budget, effort: float = StrategyOptions.effort) -> Solution:
    """Improve on `restarts` by local search. `effort` multiplies the work."""
    check_number("effort", effort)
    start = restarts(problem, budget)
    if start.optimal or budget.expired:
        return start
    try:
        return Annealer(ChoiceForest(problem, budget)).improve(start, effort)
    except TooLargeError:
        return start
