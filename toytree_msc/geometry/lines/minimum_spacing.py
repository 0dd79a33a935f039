"""Move gene lines apart without adding or removing a crossing."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from toytree_msc.order.problem.definition import PanelProblem

TIE_GAP = 0.1
"""In leaf slots: what lines at one x get even when exact midpoints are asked for."""
LEAST_GAP = 1e-4
STEP_OVER = 4.0
"""In pixels: a transfer may pass over the end of a line that is this far below it."""
Gap = tuple[int, float]
"""A line that must stay to the left, and by how much."""


def left_to_right(panel: PanelProblem, x: Sequence[float]) -> list[int]:
    """All verticals in the order in which they are drawn.

    Among those at one x, the one that ends lowest goes outermost on its parent's side, so that its
    horizontal meets none of the others. A vertex whose children all share its x stays among them. Those of one
    bundle go by their landings.
    """
    top = len(x)
    keys: list[tuple[float, ...]] = [()] * top
    for v in reversed(range(top)):
        up = panel.parent[v]
        if transfer := panel.transfers.get(up):
            side = 1 if x[up] > x[v] else -1
            keys[v] = (x[v], side, -side * transfer.bundle.start, *keys[up])
        elif up < top and all(x[sibling] == x[up] for sibling in panel.children[up]):
            place = panel.children[up].index(v)
            keys[v] = (*keys[up][:-1], place or -1, 0)
        else:
            side = 0 if up == top else 1 if x[up] > x[v] else -1
            keys[v] = (x[v], side, -side * up, v, 0)
    return sorted(range(top), key=keys.__getitem__)


def spread(
    panel: PanelProblem,
    x: Sequence[float],
    order: Sequence[int],
    spacing: float,
    slot_in: Callable[[int, int], float],
    bounds: Mapping[int, tuple[float, float]],
    pixels: Sequence[float],
) -> list[float]:
    """Positions near `x` that keep neighbours `spacing` slots apart, or share the room there is.

    Leaves stay put. `slot_in(a, b)` is the width of a leaf slot, in units of x, where a and b run together.
    Some lines have `bounds`, and `pixels` is for `neighbours`.
    """
    gaps: list[list[Gap]] = [[] for _ in x]
    for a, b, share in neighbours(panel, order, pixels):
        wanted = max(spacing * 1.001, TIE_GAP if x[a] == x[b] else LEAST_GAP)
        if b >= panel.nleaves or a >= panel.nleaves:
            gaps[b].append((a, wanted * share * slot_in(a, b)))
    return settle(x, panel.nleaves, order, gaps, bounds)


def settle(
    x: Sequence[float],
    fixed: int,
    order: Sequence[int],
    gaps: Sequence[list[Gap]],
    bounds: Mapping[int, tuple[float, float]],
) -> list[float]:
    """Positions near `x` with the `gaps`, which are shrunk where they do not fit. The first `fixed` stay put."""
    for attempt in range(200):
        (low, used_left), (high, used_right) = _limits(x, fixed, order, gaps, bounds)
        crowded = False
        for b, row in enumerate(gaps):
            for i, (a, gap) in enumerate(row):
                if (excess := low[a] + gap - high[b]) > 0:
                    fits = 1 - excess / (used_left[a] + gap + used_right[b])
                    row[i], crowded = (a, gap * max(fits, 1e-9) * 0.9999 * 0.98**attempt), True
        if not crowded:
            break
    x = list(x)
    for line, (least, most) in bounds.items():
        x[line] = min(max(x[line], least), most)
    pushed_right, pushed_left = list(x), list(x)
    for b in order:
        pushed_right[b] = min(max([x[b], *(pushed_right[a] + gap for a, gap in gaps[b])]), high[b])
    for b in reversed(order):
        pushed_left[b] = max(pushed_left[b], low[b])
        for a, gap in gaps[b]:
            pushed_left[a] = min(pushed_left[a], pushed_left[b] - gap)
    return [(one + other) / 2 for one, other in zip(pushed_right, pushed_left, strict=True)]


def ranks(order: Sequence[int]) -> list[int]:
    return sorted(range(len(order)), key=order.__getitem__)


def neighbours(panel: PanelProblem, order: Sequence[int], pixels: Sequence[float] = ()) -> list[tuple[int, int, float]]:
    """Verticals that are side by side at some height, and the share of a gap that they need.

    With transfers, `pixels` has each vertex's height as it is drawn. A landing keeps clear of lines that just ended.
    """
    rank = ranks(order)
    line = sorted(rank[: panel.nleaves])
    pairs: list[tuple[int, int]] = []
    sweep = sorted(panel.inner, key=pixels.__getitem__) if panel.transfers else panel.inner
    for step, u in enumerate(sweep):
        below = sorted(rank[child] for child in panel.children[u])
        for place in below[1:-1]:
            _remove(line, place, pairs)
        i = bisect_left(line, rank[u])
        line.insert(i, rank[u])
        pairs += pairwise(line[max(i - 1, 0) : i + 2])
        if u in panel.transfers:
            lately = sweep[bisect_left(sweep, pixels[u] - STEP_OVER, hi=step, key=pixels.__getitem__) : step]
            ended = (rank[child] for vertex in lately for child in panel.children[vertex])
            pairs += [
                (min(each, rank[u]), max(each, rank[u])) for each in ended if bisect_left(line, each) in (i, i + 1)
            ]
        for place in dict.fromkeys((below[0], below[-1])):
            _remove(line, place, pairs)
    ends = ((order[a], order[b]) for a, b in dict.fromkeys(pairs))
    return [(a, b, 0.5 if panel.parent[a] == b or panel.parent[b] == a else 1.0) for a, b in ends]


def _remove(line: list[int], place: int, pairs: list[tuple[int, int]]) -> None:
    i = bisect_left(line, place)
    del line[i]
    if 0 < i < len(line):
        pairs.append((line[i - 1], line[i]))


def _limits(
    x: Sequence[float],
    fixed: int,
    order: Sequence[int],
    gaps: Sequence[Sequence[Gap]],
    bounds: Mapping[int, tuple[float, float]],
) -> tuple[tuple[list[float], list[float]], ...]:
    """How far left and right the gaps let each line go, each with the gaps summed on the way from a fixed one."""
    inner = len(x) - fixed
    low, high = [*x[:fixed], *[-np.inf] * inner], [*x[:fixed], *[np.inf] * inner]
    for line, ends in bounds.items():
        low[line], high[line] = ends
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
