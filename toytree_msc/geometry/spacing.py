"""Move gene lines apart without adding or removing a crossing."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence

import numpy as np

from toytree_msc.order.problem.definition import Panel

TIE_GAP = 0.1
"""In leaf slots: what lines at one x get even when exact midpoints are asked for."""
LEAST_GAP = 1e-4
HAIR, STEP = 0.004, 2.0
"""In pixels: the offset that only settles which of two level horizontals is on top, and one that shows."""
Gap = tuple[int, float]
"""A line that must stay to the left, and by how much."""


def left_to_right(panel: Panel, x: Sequence[float]) -> list[int]:
    """All verticals in the order in which they are drawn.

    Among those at one x, the one that ends lowest goes outermost on its parent's side, so that its
    horizontal meets none of the others. A vertex whose children all share its x stays among them.
    """
    top = len(x)
    keys: list[tuple[float, ...]] = [()] * top
    for v in reversed(range(top)):
        up = panel.parent[v]
        if up < top and all(x[sibling] == x[up] for sibling in panel.children[up]):
            place = panel.children[up].index(v)
            keys[v] = (*keys[up][:-1], place or -1, 0)
        else:
            side = 0 if up == top else 1 if x[up] > x[v] else -1
            keys[v] = (x[v], side, -side * up, v, 0)
    return sorted(range(top), key=keys.__getitem__)


def spread(
    panel: Panel,
    x: Sequence[float],
    order: Sequence[int],
    spacing: float,
    slot_in: Callable[[int, int], float],
) -> list[float]:
    """Positions near `x` that keep neighbours `spacing` slots apart, or share the room there is.

    Leaves stay put. `slot_in(a, b)` is the width of a leaf slot, in units of x, where a and b run together.
    """
    gaps: list[list[Gap]] = [[] for _ in x]
    for a, b, share in neighbours(panel, order):
        wanted = max(spacing * 1.001, TIE_GAP if x[a] == x[b] else LEAST_GAP)
        if b >= panel.nleaves or a >= panel.nleaves:
            gaps[b].append((a, wanted * share * slot_in(a, b)))
    return settle(x, panel.nleaves, order, gaps)


def settle(x: Sequence[float], fixed: int, order: Sequence[int], gaps: Sequence[list[Gap]]) -> list[float]:
    """Positions near `x` with the `gaps`, which are shrunk where they do not fit. The first `fixed` stay put."""
    for attempt in range(200):
        (low, used_left), (high, used_right) = _limits(x, fixed, order, gaps)
        crowded = False
        for b, row in enumerate(gaps):
            for i, (a, gap) in enumerate(row):
                if (excess := low[a] + gap - high[b]) > 0:
                    fits = 1 - excess / (used_left[a] + gap + used_right[b])
                    row[i], crowded = (a, gap * max(fits, 1e-9) * 0.9999 * 0.98**attempt), True
        if not crowded:
            break
    pushed_right, pushed_left = list(x), list(x)
    for b in order:
        pushed_right[b] = min(max([x[b], *(pushed_right[a] + gap for a, gap in gaps[b])]), high[b])
    for b in reversed(order):
        pushed_left[b] = max(pushed_left[b], low[b])
        for a, gap in gaps[b]:
            pushed_left[a] = min(pushed_left[a], pushed_left[b] - gap)
    return [(one + other) / 2 for one, other in zip(pushed_right, pushed_left, strict=True)]


def stagger(
    panel: Panel,
    ys: Sequence[float],
    rank: Sequence[int],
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
    hair = pixel * min(HAIR, max(0.5 / max(len(ys), 1), 1e-4))
    steps = _tie_steps(panel, ys, floors, pixel) if visible else {}
    group = list(range(len(ys)))  # vertices joined by branches without length are one polytomy
    for v in reversed(range(len(ys))):
        if panel.parent[v] < len(ys) and ys[panel.parent[v]] == ys[v]:
            group[v] = group[panel.parent[v]]
    drawn, skyline = list(ys), np.full(len(ys), -np.inf)
    level: dict[tuple[int, float], list[tuple[int, int, int]]] = {}
    for u in panel.inner:
        kids = panel.children[u]
        first, last = min(rank[c] for c in kids), max(rank[c] for c in kids)
        below = max(float(skyline[first : last + 1].max()), floors[panel.branch[u]], *(drawn[c] for c in kids))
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
    panel: Panel, ys: Sequence[float], floors: Sequence[float], pixel: float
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


def ranks(order: Sequence[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


def neighbours(panel: Panel, order: Sequence[int]) -> list[tuple[int, int, float]]:
    """Verticals that are side by side at some height, and the share of a gap that they need."""
    rank = ranks(order)
    line = sorted(rank[: panel.nleaves])
    pairs: list[tuple[int, int]] = []
    for u in panel.inner:
        first, *middle, last = sorted(rank[child] for child in panel.children[u])
        for place in middle:
            _remove(line, place, pairs)
        i = bisect_left(line, rank[u])
        line.insert(i, rank[u])
        pairs += [(line[i - 1], rank[u]), (rank[u], line[i + 1])]
        for place in (first, last):
            _remove(line, place, pairs)
    ends = ((order[a], order[b]) for a, b in dict.fromkeys(pairs))
    return [(a, b, 0.5 if panel.parent[a] == b or panel.parent[b] == a else 1.0) for a, b in ends]


def _remove(line: list[int], place: int, pairs: list[tuple[int, int]]) -> None:
    i = bisect_left(line, place)
    del line[i]
    if 0 < i < len(line):
        pairs.append((line[i - 1], line[i]))


def _limits(
    x: Sequence[float], fixed: int, order: Sequence[int], gaps: Sequence[Sequence[Gap]]
) -> tuple[tuple[list[float], list[float]], ...]:
    """How far left and right the gaps let each line go, each with the gaps summed on the way from a fixed one."""
    inner = len(x) - fixed
    low, high = [*x[:fixed], *[-np.inf] * inner], [*x[:fixed], *[np.inf] * inner]
    used_left, used_right = [0.0] * len(x), [0.0] * len(x)
    for b in order:
        for a, gap in gaps[b] if b >= fixed else ():
            if low[a] + gap > low[b]:
                low[b], used_left[b] = low[a] + gap, used_left[a] + gap
    for b in reversed(order):
        for a, gap in gaps[b]:
            if a >= fixed and high[b] - gap < high[a]:
                high[a], used_right[a] = high[b] - gap, used_right[b] + gap
    return (low, used_left), (high, used_right)
