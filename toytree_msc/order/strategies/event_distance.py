"""Keep the source and the destination of gene flow near each other, as far as that costs no crossing.

The distance of a species order is the number of species that stand between the two ends of an event, summed over the
events. It is lessened by a local search, which makes the best single change to one node's children again and again.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.vtt import meeting_between, rotate_species

SpeciesOrder = tuple[int, ...]
"""The tips of the species tree, from left to right."""
MAX_RECOUNTS = 10
"""The most moves that are tried on a finished order. Each needs a new count of the crossings."""


class _SpeciesMove(NamedTuple):
    """A change to the order of one node's children. Moves sort by their gain."""

    gain: int
    """By how many species it lessens the distance."""
    node: int
    children: tuple[int, ...]
    """The node's children in their new order."""
    mirrors: bool
    """Whether everything below the children is mirrored too."""


class _EventEnd(NamedTuple):
    """The source or the destination of an event, as seen from a node above it."""

    child: int
    """The child of that node at or below which this end lies."""
    branch: int
    other_branch: int
    """The event's other end."""


def solve_with_short_events(problem: Problem, budget: Budget, minimise: Callable[[Problem], Solution]) -> Solution:
    """Return what `minimise` finds, in a species order with a short distance between the ends of the events.

    `minimise` is given the problem with the shortest order that we find as its preferred one. If it leaves that order
    for fewer crossings, its result is shortened by moves that add none.
    """
    if problem.fixed or not problem.event_branches:
        return minimise(problem)
    distances = _EventDistances(problem)
    best = minimise(replace(problem, preferred=distances.shortest_order(budget)))
    moves = distances.shortening_moves(best.arrangement.species)
    for _ in range(MAX_RECOUNTS):
        if not moves or budget.expired:
            break
        moved = Solution.counted(problem, distances.moved_arrangement(best.arrangement, moves.pop()))
        if moved.crossings <= best.crossings:
            best = replace(moved, lower_bound=best.lower_bound)
            moves = distances.shortening_moves(best.arrangement.species)
    return best


class _EventDistances:
    """Measures the distance of species orders, and finds the moves that lessen it.

    Only the nodes on the path between the two ends of some event are moved. Throughout, `starts` gives for each node
    the place of its leftmost species in the order at hand.
    """

    def __init__(self, problem: Problem) -> None:
        """Find the nodes that lie between the two ends of each event."""
        self._problem = problem
        self._ntips = [len(tips) for tips in problem.species.tips]
        self._meetings = [
            meeting_between(problem.species, source, destination) for source, destination in problem.event_branches
        ]
        self._ends_below: dict[int, list[_EventEnd]] = {}
        for ancestor, first_path, second_path in self._meetings:
            for path, other_path in ((first_path, second_path), (second_path, first_path)):
                for node, child in pairwise([ancestor, *path]):
                    end = _EventEnd(child=child, branch=path[-1], other_branch=other_path[-1])
                    self._ends_below.setdefault(node, []).append(end)

    def shortest_order(self, budget: Budget) -> SpeciesOrder:
        """Return the species order with the least distance that the local search finds.

        It starts from the preferred order, and then from two in which the ends of the events are turned toward each
        other, once with the first events going first and once with the last. Of the best order and its mirror image,
        the one that is more like the preferred order is returned.
        """
        problem = self._problem
        shortest = problem.preferred
        least_distance = math.inf
        for meetings in ([], self._meetings, self._meetings[::-1]):
            order = self._descend(tuple(rotate_species(problem, problem.preferred, meetings)), budget)
            distance = self._distance(order)
            if distance < least_distance:
                shortest = order
                least_distance = distance
            if distance == 0:
                break
        return shortest[::-1] if problem.is_reversed(shortest) else shortest

    def shortening_moves(self, order: SpeciesOrder) -> list[_SpeciesMove]:
        """Return the moves that lessen the distance of a species order, with the best one last."""
        starts = self._starts(order)
        moves = []
        for node in self._ends_below:
            children = sorted(self._problem.species.children[node], key=starts.__getitem__)
            for new_children, mirrors in _reorderings(children):
                gain = self._gain(starts, node, new_children, mirrors=mirrors)
                if gain > 0:
                    moves.append(_SpeciesMove(gain, node, new_children, mirrors))
        return sorted(moves)

    def moved_arrangement(self, arrangement: Arrangement, move: _SpeciesMove) -> Arrangement:
        """Return an arrangement after a move. Leaves go with their species, and are mirrored with them."""
        species_order = self._moved_order(arrangement.species, move)
        leaf_orders = []
        for panel, leaves in zip(self._problem.panels, arrangement.leaves, strict=True):
            leaves_of: list[list[int]] = [[] for _ in species_order]
            for leaf in leaves:
                leaves_of[panel.branch[leaf]].append(leaf)
            if move.mirrors:
                for tip in self._problem.species.tips[move.node]:
                    leaves_of[tip].reverse()
            leaf_orders.append(tuple(leaf for tip in species_order for leaf in leaves_of[tip]))
        return Arrangement(species_order, tuple(leaf_orders))

    def _descend(self, order: SpeciesOrder, budget: Budget) -> SpeciesOrder:
        """Return a species order after the best move has been made until none helps or time is up."""
        while not budget.expired:
            moves = self.shortening_moves(order)
            if not moves:
                break
            order = self._moved_order(order, moves[-1])
        return order

    def _moved_order(self, order: SpeciesOrder, move: _SpeciesMove) -> SpeciesOrder:
        """Return a species order after a move."""
        starts = self._starts(order)
        moved_tips: list[int] = []
        for child in move.children:
            tips = order[starts[child] : starts[child] + self._ntips[child]]
            moved_tips += reversed(tips) if move.mirrors else tips
        start = starts[move.node]
        return (*order[:start], *moved_tips, *order[start + len(moved_tips) :])

    def _starts(self, order: SpeciesOrder) -> list[int]:
        """Return, for each node, the place of its leftmost species in an order."""
        species = self._problem.species
        starts = [0] * species.ntips
        for place, tip in enumerate(order):
            starts[tip] = place
        for children in species.children[species.ntips :]:
            starts.append(min([starts[child] for child in children]))
        return starts

    def _distance(self, order: SpeciesOrder) -> int:
        """Return the number of species between the two ends of an event, summed over the events."""
        starts = self._starts(order)
        return sum(
            self._species_between(source, starts[source], destination, starts[destination])
            for source, destination in self._problem.event_branches
        )

    def _species_between(self, node: int, start: int, other_node: int, other_start: int) -> int:
        """Return how many species stand between two clades, given the place at which each starts."""
        return max(start - other_start - self._ntips[other_node], other_start - start - self._ntips[node])

    def _gain(self, starts: Sequence[int], node: int, new_children: Sequence[int], *, mirrors: bool) -> int:
        """Return by how much the distance falls if a node's children take a new order, and perhaps are mirrored."""
        child_starts = {}
        place = starts[node]
        for child in new_children:
            child_starts[child] = place
            place += self._ntips[child]

        new_starts = {}
        for child, branch, _ in self._ends_below[node]:
            offset = starts[branch] - starts[child]
            if mirrors:
                offset = self._ntips[child] - self._ntips[branch] - offset
            new_starts[branch] = child_starts[child] + offset

        gain = 0
        for _, branch, other in self._ends_below[node]:
            # An event with both ends below the node is listed from each, and must count once.
            if other not in new_starts or branch < other:
                gain += self._species_between(branch, starts[branch], other, starts[other])
                gain -= self._species_between(branch, new_starts[branch], other, new_starts.get(other, starts[other]))
        return gain


def _reorderings(children: Sequence[int]) -> Iterator[tuple[tuple[int, ...], bool]]:
    """Yield the changes that are tried on a node, each as (its children's new order, whether they are mirrored).

    These are the mirror image, and every order in which one child has moved to another place.
    """
    yield tuple(reversed(children)), True
    shifted = set()
    for child in children:
        others = [other for other in children if other != child]
        for place in range(len(children)):
            shifted.add((*others[:place], child, *others[place:]))
    shifted.discard(tuple(children))
    for new_children in shifted:
        yield new_children, False
