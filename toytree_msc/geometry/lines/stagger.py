"""Raise horizontals that would lie on each other, without adding or removing a crossing."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.order.problem.definition import PanelProblem

HAIR, STEP = 0.004, 2.0
"""In pixels: the offset that only settles which of two level horizontals is on top, and one that shows."""


def stagger(
    view: OrderedPanel,
    ys: Sequence[float],
    floors: Sequence[float],
    bends: Sequence[float],
    pixel: float,
    visible: bool,
) -> list[float]:
    """Heights, raised just enough that horizontals which overlap are drawn in their counted order.

    Unrelated horizontals at the very same height move a `visible` step apart, as far as their branch
    has room. `floors` has the y of each species node, then of the drawing's top. Horizontals keep off the
    sorted `bends`, so that every crossing is inside two straight segments.
    """
    panel, rank = view.problem, view.rank
    hair = pixel * min(HAIR, max(0.5 / max(len(ys), 1), 1e-4))
    steps = _tie_steps(panel, ys, floors, pixel) if visible else {}
    group = list(range(len(ys)))  # vertices joined by branches without length are one polytomy
    for v in reversed(range(len(ys))):
        if panel.parent[v] < len(ys) and ys[panel.parent[v]] == ys[v]:
            group[v] = group[panel.parent[v]]
    drawn, skyline = list(ys), np.full(len(ys), -np.inf)
    level: dict[tuple[int, float], list[tuple[int, int, int]]] = {}
    waiting = sorted((panel.born.get(leaf, 0), leaf) for leaf in range(panel.nleaves) if panel.transfers)[::-1]
    for u in view.sweep:
        while waiting and waiting[-1][0] <= u:  # a horizontal passes over these leaves, and under the others
            _, leaf = waiting.pop()
            skyline[rank[leaf]] = max(skyline[rank[leaf]], ys[leaf])
        kids, (first, last) = panel.children[u], view.span(u)
        below = max(float(skyline[first : last + 1].max()), floors[panel.branch[u]], *(drawn[c] for c in kids))
        below = max(below, floors[panel.transfers[u].origin]) if u in panel.transfers else below
        drawn[u] = max(ys[u], below + hair)
        if (key := (panel.branch[u], ys[u])) in steps:
            peers = level.setdefault(key, [])
            rivals = [
                drawn[w] for w, low, high in peers[-50:] if low <= last and first <= high and group[w] != group[u]
            ]
            drawn[u] = max([drawn[u], *(y + steps[key] for y in rivals)])
            peers.append((u, first, last))
        while (i := bisect_left(bends, drawn[u] - hair / 2)) < len(bends) and bends[i] < drawn[u] + hair / 2:
            drawn[u] = bends[i] + hair
        skyline[first : last + 1] = drawn[u]
    return drawn


def _tie_steps(
    panel: PanelProblem, ys: Sequence[float], floors: Sequence[float], pixel: float
) -> dict[tuple[int, float], float]:
    """For each branch and height with several coalescences, the step that keeps them under the next event."""
    levels: dict[int, dict[float, int]] = {}
    for u in panel.inner:
        counts = levels.setdefault(panel.branch[u], {})
        counts[ys[u]] = counts.get(ys[u], 0) + 1
    events = sorted({*floors, *ys[panel.nleaves :]})
    steps = {}
    for branch, counts in levels.items():
        for y, count in counts.items():
            if count > 1:
                ceiling = events[min(bisect_left(events, y) + 1, len(events) - 1)]
                steps[branch, y] = min(STEP * pixel, (ceiling - y) / count)
    return steps
