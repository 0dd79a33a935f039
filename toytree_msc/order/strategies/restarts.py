"""The strategy `restarts`: the paper's advice, the best of both heuristics from several starts."""

from __future__ import annotations

import random

from toytree_msc.errors import check_integer
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.ftt import fill
from toytree_msc.order.strategies.input import input_order
from toytree_msc.order.strategies.vtt import meetings, rotate


def restarts(problem: Problem, budget: Budget, starts: int = StrategyOptions.starts) -> Solution:
    """Run `ftt` and `vtt` from the input order and from `starts` random species orders."""
    check_integer("starts", starts, 0)
    best = input_order(problem, budget).or_better(fill(problem, problem.preferred))
    if problem.fixed:
        return best
    rng, wishes = random.Random(budget.seed), meetings(problem)
    start, tried = problem.preferred, {problem.preferred}
    for _ in range(starts + 1):
        for species in (start, tuple(rotate(problem, start, wishes))):
            if best.optimal or budget.expired:
                return best
            if species not in tried:
                tried.update((species, species[::-1]))
                best = best.or_better(fill(problem, species))
        shuffled = [sorted(kids, key=lambda _: rng.random()) for kids in problem.species.children]
        start = tuple(problem.species.tip_order(shuffled))
    return best
