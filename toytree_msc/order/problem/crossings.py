"""The one crossing counter. Every order that leaves this package was counted here."""

from __future__ import annotations

from bisect import bisect_left, bisect_right, insort
from collections.abc import Sequence

from toytree_msc.order.problem.definition import Arrangement, Panel, Problem


def positions(panel: Panel, species: Sequence[int], leaves: Sequence[int]) -> list[float]:
    """The x of every vertex: leaves in the middle of their slots, the rest midway between their children."""
    x, free = [0.0] * panel.nleaves, panel.edges(species)
    for leaf in leaves:
        tip = panel.branch[leaf]
        x[leaf] = free[tip] + panel.slot[tip] / 2
        free[tip] += panel.slot[tip]
    for kids in panel.children[panel.nleaves :]:
        ends = [x[child] for child in kids]
        x.append((min(ends) + max(ends)) / 2)
    return x


def panel_crossings(panel: Panel, species: Sequence[int], leaves: Sequence[int]) -> int:
    """Sweep upward, keeping the verticals that are under way sorted by x."""
    x = positions(panel, species, leaves)
    open_lines, total = sorted(x[: panel.nleaves]), 0
    for vertex in panel.inner:
        ends = [x[child] for child in panel.children[vertex]]
        for end in ends:
            del open_lines[bisect_left(open_lines, end)]
        total += max(bisect_left(open_lines, max(ends)) - bisect_right(open_lines, min(ends)), 0)
        insort(open_lines, x[vertex])
    return total


def crossings(problem: Problem, arrangement: Arrangement) -> int:
    panels = zip(problem.panels, arrangement.leaves, strict=True)
    return sum(panel_crossings(panel, arrangement.species, leaves) for panel, leaves in panels)
