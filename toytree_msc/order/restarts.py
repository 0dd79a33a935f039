"""The strategy `restarts`: the paper's advice, the best of both heuristics from several starts."""

from __future__ import annotations

import random

from toytree_msc.errors import check_integer
from toytree_msc.order.ftt import fill
from toytree_msc.order.input import input_order
from toytree_msc.order.problem import Problem
from toytree_msc.order.run import Run, Solution
from toytree_msc.order.vtt import meetings, rotate


def restarts(problem: Problem, run: Run, starts: int = 10) -> Solution:
    """Run `ftt` and `vtt` from the input order and from `starts` random species orders."""
    check_integer("starts", starts, 0)
    best = input_order(problem, run).or_better(fill(problem, problem.preferred))
    if problem.fixed:
        return best
    rng, wishes = random.Random(run.seed), meetings(problem)
    start, tried = problem.preferred, {problem.preferred}
    for _ in range(starts + 1):
        for species in (start, tuple(rotate(problem, start, wishes))):
            if best.optimal or run.expired:
                return best
            if species not in tried:
                tried.update((species, species[::-1]))
                best = best.or_better(fill(problem, species))
        shuffled = [sorted(kids, key=lambda _: rng.random()) for kids in problem.species.children]
        start = tuple(problem.species.tip_order(shuffled))
    return best
