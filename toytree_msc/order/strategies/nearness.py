"""Keep the donors of gene flow near their recipients, as far as that costs no crossing.

The distance of an order is the number of species between the two ends of an event, summed over the events.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.vtt import meeting_of, rotate

Order = tuple[int, ...]
RECOUNTS = 10
"""The most moves that are tried on a finished order."""


class _Move(NamedTuple):
    gain: int
    node: int
    children: tuple[int, ...]
    """In their new order."""
    mirrors: bool
    """Whether all below the node is mirrored too."""


def with_donors_near(problem: Problem, budget: Budget, minimise: Callable[[Problem], Solution]) -> Solution:
    """Start from the nearest order, and if fewer crossings need another, bring that as near as they allow."""
    if problem.fixed or not problem.bridges:
        return minimise(problem)
    turner = _Turner(problem)
    best = minimise(replace(problem, preferred=turner.nearest(budget)))
    moves = turner.moves(best.arrangement.species)
    for _ in range(RECOUNTS):
        if not moves or budget.expired:
            break
        found = Solution.counted(problem, turner.moved(best.arrangement, moves.pop()))
        if found.crossings <= best.crossings:
            best, moves = replace(found, lower_bound=best.lower_bound), turner.moves(found.arrangement.species)
    return best


class _Turner:
    """Turns the nodes that lie between the two ends of some event."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._tips = problem, problem.species.tips
        self._wishes = [meeting_of(problem.species, *bridge) for bridge in problem.bridges]
        self._passing: dict[int, list[tuple[int, int, int]]] = {}
        """For each of those nodes: a child, the end of an event at or below that child, and the event's other end."""
        for top, one, other in self._wishes:
            for path, far in ((one, other[-1]), (other, one[-1])):
                for node, child in zip((top, *path), path, strict=False):
                    self._passing.setdefault(node, []).append((child, path[-1], far))

    def nearest(self, budget: Budget) -> Order:
        """Downhill from the preferred order, and from those that turn the ends of the events toward each other."""
        problem, found = self._problem, list[tuple[int, int, Order]]()
        for wishes in ([], self._wishes, self._wishes[::-1]):
            order = tuple(rotate(problem, problem.preferred, wishes))
            while not budget.expired and (moves := self.moves(order)):
                order = self._turned(order, moves[-1])
            starts = self._starts(order)
            found.append((sum(self._apart(starts[a], a, starts[b], b) for a, b in problem.bridges), len(found), order))
            if not found[-1][0]:
                break
        order = min(found)[2]
        return order[::-1] if problem.is_reversed(order) else order

    def moves(self, order: Order) -> list[_Move]:
        """Those that lessen the distance, the best last."""
        starts, moves = self._starts(order), []
        for node in self._passing:
            kids = sorted(self._problem.species.children[node], key=starts.__getitem__)
            rests = ((kid, [other for other in kids if other != kid]) for kid in kids)
            shifts = {(*rest[:i], kid, *rest[i:]) for kid, rest in rests for i in range(len(kids))} - {tuple(kids)}
            for children, mirrors in ((tuple(kids[::-1]), True), *((shift, False) for shift in shifts)):
                if (gain := self._gain(starts, _Move(0, node, children, mirrors))) > 0:
                    moves.append(_Move(gain, node, children, mirrors))
        return sorted(moves)

    def moved(self, arrangement: Arrangement, move: _Move) -> Arrangement:
        order, mirrored = self._turned(arrangement.species, move), self._tips[move.node] if move.mirrors else ()
        place, rows = {tip: i for i, tip in enumerate(order)}, []
        for panel, leaves in zip(self._problem.panels, arrangement.leaves, strict=True):
            tips = (panel.branch[leaf] for leaf in leaves)
            keys = sorted((place[tip], -i if tip in mirrored else i, leaves[i]) for i, tip in enumerate(tips))
            rows.append(tuple(leaf for *_, leaf in keys))
        return Arrangement(order, tuple(rows))

    def _starts(self, order: Sequence[int]) -> list[int]:
        """The first place of each node's species."""
        species = self._problem.species
        starts = sorted(range(len(order)), key=order.__getitem__)
        for kids in species.children[species.ntips :]:
            starts.append(min([starts[child] for child in kids]))
        return starts

    def _apart(self, start: int, node: int, other_start: int, other: int) -> int:
        return max(start - other_start - len(self._tips[other]), other_start - start - len(self._tips[node]))

    def _gain(self, starts: Sequence[int], move: _Move) -> int:
        tips, passing = self._tips, self._passing[move.node]
        lefts = accumulate((len(tips[child]) for child in move.children), initial=starts[move.node])
        left, new = dict(zip(move.children, lefts, strict=False)), dict[int, int]()
        for child, end, _ in passing:
            inset = starts[end] - starts[child]
            new[end] = left[child] + (len(tips[child]) - len(tips[end]) - inset if move.mirrors else inset)
        return sum(
            self._apart(starts[a], a, starts[b], b) - self._apart(new[a], a, new.get(b, starts[b]), b)
            for _, a, b in passing
            if b not in new or a < b
        )

    def _turned(self, order: Order, move: _Move) -> Order:
        starts, step = self._starts(order), -1 if move.mirrors else 1
        blocks = (order[starts[child] : starts[child] + len(self._tips[child])][::step] for child in move.children)
        first = starts[move.node]
        return (
            *order[:first],
            *(tip for block in blocks for tip in block),
            *order[first + len(self._tips[move.node]) :],
        )
