"""The one crossing counter. Every order that leaves this package was counted here."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence
from itertools import pairwise

from toytree_msc.order.problem.definition import Arrangement, PanelProblem, Problem


def positions(panel: PanelProblem, species: Sequence[int], leaves: Sequence[int]) -> list[float]:
    """The x of every vertex: leaves in the middle of their slots, coalescences midway between their children."""
    x, free = [0.0] * panel.nleaves, panel.edges(species)
    for leaf in leaves:
        tip = panel.branch[leaf]
        x[leaf] = free[tip] + panel.slot[tip] / 2
        free[tip] += panel.slot[tip]
    edges = panel.edges(species) if panel.transfers else []
    for vertex, kids in enumerate(panel.children[panel.nleaves :], panel.nleaves):
        if vertex not in panel.transfers:
            ends = [x[child] for child in kids]
            x.append((min(ends) + max(ends)) / 2)
        elif vertex == len(x):
            x += _landings(panel, vertex, x, edges)
    return x


def _landings(panel: PanelProblem, first: int, x: Sequence[float], edges: Sequence[float]) -> list[float]:
    """Of a bundle, in the order of its children even where floats would round two together."""
    transfer = panel.transfers[first]
    left, right = panel.extent(transfer.tips, edges)
    starts = [x[panel.children[vertex][0]] for vertex in transfer.bundle]
    ends = {start: transfer.landing(start, left, right) for start in starts}
    for one, other in pairwise(sorted(ends, reverse=starts[0] > left)):  # from the outermost inward
        step = math.nextafter(ends[one], math.copysign(math.inf, other - one))
        ends[other] = (max if other > one else min)(ends[other], step)
    return [ends[start] for start in starts]


def panel_crossings(panel: PanelProblem, species: Sequence[int], leaves: Sequence[int]) -> int:
    """Sweep upward, keeping the verticals that are under way sorted by x."""
    x = positions(panel, species, leaves)
    if panel.transfers:
        return _with_transfers(panel, x)
    open_lines, total = sorted(x[: panel.nleaves]), 0
    for vertex in panel.inner:
        ends = [x[child] for child in panel.children[vertex]]
        for end in ends:
            del open_lines[bisect_left(open_lines, end)]
        total += max(bisect_left(open_lines, max(ends)) - bisect_right(open_lines, min(ends)), 0)
        insort(open_lines, x[vertex])
    return total


def _with_transfers(panel: PanelProblem, x: Sequence[float]) -> int:
    """The same sweep, in which leaves start late, and a bundle ends all its lines before it starts any."""
    waiting = sorted(((panel.born.get(leaf, 0), x[leaf]) for leaf in range(panel.nleaves)), reverse=True)
    open_lines, total, vertex = list[float](), 0, panel.nleaves
    while vertex < len(x):
        while waiting and waiting[-1][0] <= vertex:
            insort(open_lines, waiting.pop()[1])
        bundle = panel.transfers[vertex].bundle if vertex in panel.transfers else range(vertex, vertex + 1)
        for u in bundle:
            for child in panel.children[u]:
                del open_lines[bisect_left(open_lines, x[child])]
        for u in bundle:
            ends = [x[u], *(x[child] for child in panel.children[u])]
            total += max(bisect_left(open_lines, max(ends)) - bisect_right(open_lines, min(ends)), 0)
        for u in bundle:
            insort(open_lines, x[u])
        vertex = bundle.stop
    return total


def crossings(problem: Problem, arrangement: Arrangement) -> int:
    panels = zip(problem.panels, arrangement.leaves, strict=True)
    return sum(panel_crossings(panel, arrangement.species, leaves) for panel, leaves in panels)
