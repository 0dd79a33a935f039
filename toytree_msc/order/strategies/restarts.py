"""The strategy `restarts`: the best result of the quick heuristics from several species orders.

Klawitter et al. (2022) advise this, since what their heuristics `ftt` and `vtt` find depends on where they start.
"""

from __future__ import annotations

import random

from toytree_msc.errors import check_integer
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.ordering import StrategyOptions
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.ftt import stack_leaves
from toytree_msc.order.strategies.input import input_order
from toytree_msc.order.strategies.vtt import gene_tree_meetings, rotate_species


def restarts(problem: Problem, budget: Budget, starts: int = StrategyOptions.starts) -> Solution:
    """Return the best of the input order, and of `ftt` and `vtt` from the preferred and `starts` random species orders.

    Among equally good orders the earliest is kept. The input order and its `ftt` are tried even if time is up.
    """
    check_integer("starts", starts, 0)
    best = input_order(problem, budget).or_better(stack_leaves(problem, problem.preferred))
    if problem.fixed:
        return best
    rng = random.Random(budget.seed)
    meetings = gene_tree_meetings(problem)
    start = problem.preferred
    tried = {problem.preferred}
    for _ in range(starts + 1):
        rotated = tuple(rotate_species(problem, start, meetings))
        for species_order in (start, rotated):
            if best.optimal or budget.expired:
                return best
            if species_order not in tried:
                tried.update((species_order, species_order[::-1]))
                best = best.or_better(stack_leaves(problem, species_order))
        start = random_species_order(problem.species, rng)
    return best


def random_species_order(species: Tree, rng: random.Random) -> tuple[int, ...]:
    """Return the order of the tips after the children of every node have been shuffled."""
    shuffled = [sorted(children, key=lambda _: rng.random()) for children in species.children]
    return tuple(species.tip_order(shuffled))
