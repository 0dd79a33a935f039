"""The strategy `search`: improve on the quick heuristics by simulated annealing.

Simulated annealing makes small random changes to an order. It keeps those that add no crossings, and now and then one
that does, so as not to get stuck. It proves nothing.
"""

from __future__ import annotations

from toytree_msc.errors import check_number
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.engines.annealing.annealer import Annealer
from toytree_msc.order.engines.forest import OrderForest, TooLargeError
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.event_distance import solve_with_short_events
from toytree_msc.order.strategies.restarts import restarts

SHARE_WITH_TRANSFERS = 0.5
"""The share of the work that is done if lineages move between branches.

Each step then costs more, and few searches end early at an order without crossings.
"""


def search(problem: Problem, budget: Budget, effort: float = StrategyOptions.effort) -> Solution:
    """Return the best order that annealing finds from that of `restarts`. `effort` multiplies the work."""
    check_number("effort", effort)
    return solve_with_short_events(problem, budget, lambda adjusted: _anneal(adjusted, budget, effort))


def _anneal(problem: Problem, budget: Budget, effort: float) -> Solution:
    """Return the result of `restarts`, improved by annealing unless the problem is too large for that."""
    start = restarts(problem, budget)
    if start.optimal or budget.expired:
        return start
    try:
        forest = OrderForest(problem, budget)
        share = SHARE_WITH_TRANSFERS if forest.has_transfers else 1
        return Annealer(forest).improve(start, effort * share)
    except TooLargeError:
        return start
