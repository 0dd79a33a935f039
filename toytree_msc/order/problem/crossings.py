"""Count the crossings of an order. Every order that leaves this package was counted here.

A coalescence is drawn as a horizontal between its outermost children, and the edge above a vertex as a vertical. A
horizontal crosses each vertical that passes its height strictly between its ends.

The count sweeps upward through the horizontals. It keeps the x of the verticals at the current height in a sorted
list, so that two binary searches tell how many of them a horizontal crosses.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence
from itertools import pairwise

from toytree_msc.order.problem.definition import Arrangement, PanelProblem, Problem


def count_crossings(problem: Problem, arrangement: Arrangement) -> int:
    """Return the crossings of an arrangement, summed over the panels."""
    total = 0
    for panel, leaf_order in zip(problem.panels, arrangement.leaves, strict=True):
        x = vertex_positions(panel, arrangement.species, leaf_order)
        total += _sweep_with_late_leaves(panel, x) if panel.lines_pass_under_leaves else _sweep(panel, x)
    return total


def vertex_positions(panel: PanelProblem, species_order: Sequence[int], leaf_order: Sequence[int]) -> list[float]:
    """Return the x of every vertex of a panel, in the unit of the slots' widths.

    A leaf is in the middle of its slot, a coalescence midway between its outermost children, and a transfer where it
    lands in the branch that it enters.
    """
    species_lefts = panel.species_lefts(species_order)
    next_slot = list(species_lefts)
    x = [0.0] * panel.nleaves
    for leaf in leaf_order:
        tip = panel.branch[leaf]
        x[leaf] = next_slot[tip] + panel.slot_width[tip] / 2
        next_slot[tip] += panel.slot_width[tip]
    for vertex, children in enumerate(panel.children[panel.nleaves :], panel.nleaves):
        if vertex not in panel.transfers:
            child_xs = [x[child] for child in children]
            x.append((min(child_xs) + max(child_xs)) / 2)
        elif vertex == panel.transfers[vertex].bundle.start:
            x += _bundle_landings(panel, vertex, x, species_lefts)
    return x


def _bundle_landings(
    panel: PanelProblem, first_vertex: int, x: Sequence[float], species_lefts: Sequence[float]
) -> list[float]:
    """Return the x at which each transfer of a bundle lands, given the `x` of all lower vertices.

    A bundle is the transfers through one event at one height. They land in the order of their children, even where
    floats would round two landings together.
    """
    transfer = panel.transfers[first_vertex]
    left, right = panel.clade_extent(transfer.entered_tips, species_lefts)
    starts = [x[panel.children[vertex][0]] for vertex in transfer.bundle]
    landing_from = {start: transfer.landing(start, left, right) for start in starts}
    comes_from_right = starts[0] > left
    for outer, inner in pairwise(sorted(landing_from, reverse=comes_from_right)):
        if comes_from_right:
            landing_from[inner] = min(landing_from[inner], math.nextafter(landing_from[outer], -math.inf))
        else:
            landing_from[inner] = max(landing_from[inner], math.nextafter(landing_from[outer], math.inf))
    return [landing_from[start] for start in starts]


def _sweep(panel: PanelProblem, x: Sequence[float]) -> int:
    """Return the crossings of a panel in which no line passes under a leaf, given the x of its vertices."""
    verticals = sorted(x[: panel.nleaves])
    total = 0
    for vertex in panel.inner:
        child_xs = [x[child] for child in panel.children[vertex]]
        for child_x in child_xs:
            del verticals[bisect_left(verticals, child_x)]
        total += max(bisect_left(verticals, max(child_xs)) - bisect_right(verticals, min(child_xs)), 0)
        insort(verticals, x[vertex])
    return total


def _sweep_with_late_leaves(panel: PanelProblem, x: Sequence[float]) -> int:
    """Return the crossings of a panel with transfers or with leaves in inner branches, given the x of its vertices.

    A horizontal can pass under an old leaf, so each leaf's vertical starts only at its own height. The transfers of a
    bundle do not cross each other, so all their children's verticals end before any of their own starts.
    """
    waiting_leaves = sorted(range(panel.nleaves), key=lambda leaf: panel.leaf_starts_at.get(leaf, 0), reverse=True)
    verticals: list[float] = []
    total = 0
    lowest = panel.nleaves  # the lowest vertex that is not yet swept
    while lowest < len(x):
        while waiting_leaves and panel.leaf_starts_at.get(waiting_leaves[-1], 0) <= lowest:
            insort(verticals, x[waiting_leaves.pop()])
        together = panel.transfers[lowest].bundle if lowest in panel.transfers else range(lowest, lowest + 1)
        for vertex in together:
            for child in panel.children[vertex]:
                del verticals[bisect_left(verticals, x[child])]
        for vertex in together:
            joined_xs = [x[vertex], *(x[child] for child in panel.children[vertex])]
            total += max(bisect_left(verticals, max(joined_xs)) - bisect_right(verticals, min(joined_xs)), 0)
        for vertex in together:
            insort(verticals, x[vertex])
        lowest = together.stop
    return total
