"""How `auto` orders a cloud in which only the order of the species is open, as with one leaf a species.

The crossings of many loci add up to a smooth measure, in which a simple *descent* does as well as annealing. A *sweep*
goes through the nodes of the species tree from the youngest. At each, it tries the other ways to arrange the node's
children, and takes the best if that has fewer crossings. A descent repeats sweeps until one gains nothing.

The first descent starts from the preferred order, and further ones from random orders, while a count of work lasts.
"""

from __future__ import annotations

import random
from itertools import chain
from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.engines.forest import TooLargeError
from toytree_msc.order.engines.layer_counter import LayerCounter, species_order_decides
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.restarts import random_species_order

FEWEST_LAYERS = 20
"""The crossings of fewer loci than this are too rugged a measure for a descent."""
MOST_CHILDREN = 8
"""A polytomy of more children than this has too many arrangements to try."""
USUAL_WORK = 4e7
"""The work that a search may do before `effort` multiplies it, in the units of `LayerCounter.work`."""
FEWEST_SWEEPS = 1.5
"""A large cloud may instead do the work of this many sweeps."""
MAX_SWEEP_WORK = 3e8
"""A cloud is too large for a descent if one sweep takes more work than this."""
MOST_RANDOM_STARTS = 8
"""At most this many descents, times `effort`, start from random orders."""
ORDERS_PER_STEP = 7
"""How many other arrangements two children have, since they can be exchanged and each can be mirrored."""


class _CountedOrder(NamedTuple):
    """An order of the species, with the crossings of all layers."""

    species: tuple[int, ...]
    crossings: int


def search_cloud(problem: Problem, budget: Budget, effort: float) -> Solution | None:
    """Return the best order that descents find, or None if the problem is not one for them. It proves nothing.

    The preferred species order is kept unless another has fewer crossings.
    """
    if not _suits_descent(problem):
        return None
    try:
        counter = LayerCounter(problem, budget)
    except TooLargeError:
        return None
    sweep_work = len(problem.species.inner) * counter.work(ORDERS_PER_STEP)
    if sweep_work > MAX_SWEEP_WORK:
        return None

    work = effort * max(USUAL_WORK, FEWEST_SWEEPS * sweep_work)
    descent = _Descent(problem.species, counter, budget, work=work)
    best = descent.run(problem.preferred)
    work_per_descent = work - descent.work_left
    rng = random.Random(budget.seed)
    for _ in range(round(MOST_RANDOM_STARTS * effort)):
        if best.crossings == 0 or descent.work_left < work_per_descent or budget.expired:
            break
        found = descent.run(random_species_order(problem.species, rng))
        if found.crossings < best.crossings:
            best = found
        budget.report(best.crossings)

    species_order = best.species[::-1] if problem.is_reversed(best.species) else best.species
    leaf_orders = [
        tuple(leaf for tip in species_order for leaf in panel.species_leaves[tip]) for panel in problem.panels
    ]
    return Solution.counted(problem, Arrangement(species_order, tuple(leaf_orders)))


def _suits_descent(problem: Problem) -> bool:
    """Return whether a problem is a cloud of enough loci, in which the species order is open and nothing else is."""
    if not problem.is_cloud or problem.fixed or len(problem.panels) < FEWEST_LAYERS:
        return False
    return max(map(len, problem.species.children)) <= MOST_CHILDREN and species_order_decides(problem)


class _Descent:
    """Improves species orders, within one allowance of work for them all."""

    def __init__(self, species: Tree, counter: LayerCounter, budget: Budget, *, work: float) -> None:
        """List the steps of a sweep. Each moves one branch, and of two sisters only one needs to move."""
        self._species = species
        self._counter = counter
        self._budget = budget
        self.work_left = work
        self._moved_branches: list[int] = []
        for children in species.children:
            self._moved_branches += children if len(children) > 2 else children[1:]

    @property
    def _may_go_on(self) -> bool:
        """Whether both work and time are left."""
        return self.work_left > 0 and not self._budget.expired

    def run(self, start: tuple[int, ...]) -> _CountedOrder:
        """Return the order that sweeps lead to from `start`, when one gains nothing or work or time runs out."""
        best = self._best_of([start])
        while True:
            before_sweep = best
            for branch in self._moved_branches:
                if best.crossings == 0 or not self._may_go_on:
                    return best
                found = self._best_of(_orders_with_branch_moved(self._species, best.species, branch))
                if found.crossings < best.crossings:
                    best = found
            if best == before_sweep:
                return best
            self._budget.report(best.crossings)

    def _best_of(self, species_orders: list[tuple[int, ...]]) -> _CountedOrder:
        """Count some orders, and return the first that has the fewest crossings."""
        self.work_left -= self._counter.work(len(species_orders))
        counts = self._counter.count(species_orders)
        fewest = min(counts)
        return _CountedOrder(species_orders[counts.index(fewest)], fewest)


def _orders_with_branch_moved(species: Tree, order: tuple[int, ...], branch: int) -> list[tuple[int, ...]]:
    """Return the other species orders in which a branch has any place among its sisters.

    The branch's clade may be mirrored, and so may its sisters, all together.
    """
    parent = species.parent[branch]
    tips_of = {child: tuple(tip for tip in order if tip in species.tips[child]) for child in species.children[parent]}
    first_place = min(order.index(tips[0]) for tips in tips_of.values())
    before = order[:first_place]
    after = order[first_place + len(species.tips[parent]) :]
    clade = tips_of.pop(branch)
    sisters = sorted(tips_of.values(), key=lambda tips: order.index(tips[0]))
    mirrored_sisters = [tips[::-1] for tips in reversed(sisters)]

    orders = []
    for others in (sisters, mirrored_sisters):
        for moved in (clade, clade[::-1]):
            for place in range(len(others) + 1):
                orders.append(tuple(chain(before, *others[:place], moved, *others[place:], after)))
    return [other for other in dict.fromkeys(orders) if other != order]
