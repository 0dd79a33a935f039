"""Share out the breadth among the tubes' tips. All is in pixels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval

Children = Sequence[Sequence[int]]
"""Of each node, from left to right. Tips come first, and the root last."""


class Wants(NamedTuple):
    """What the branches ask of the breadth."""

    widths: Sequence[float]
    """Of every branch, or of the tips only."""
    gap: float
    names: Sequence[float] = ()
    """The room that each tip's label takes."""


def breadth_for(children: Children, wants: Wants) -> float:
    return _cells(children, wants)[-1] - wants.gap


def columns(children: Children, wants: Wants, breadth: float) -> list[Interval]:
    """The stretch that each clade has to itself, centred in the breadth. Sisters' columns are `gap` apart."""
    cells = _cells(children, wants)
    lefts = [(breadth + wants.gap - cells[-1]) / 2] * len(children)
    for node in reversed(range(len(children))):
        left, kids = lefts[node], children[node]
        growth = cells[node] / sum([cells[child] for child in kids]) if kids else 1.0
        for child in kids:
            cells[child] *= growth
            lefts[child], left = left, left + cells[child]
    return [(left, left + cell - wants.gap) for left, cell in zip(lefts, cells, strict=True)]


def largest(fits: Callable[[float], bool], low: float, high: float) -> float:
    """The largest value up to `high` that fits, given that `low` does."""
    if fits(high):
        return high
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def _cells(children: Children, wants: Wants) -> list[float]:
    """Each column's width plus one gap. A label may reach into the gap, but not past the drawing's ends."""
    first = last = len(children) - 1
    while children[first] or children[last]:
        first, last = (children[first] or [first])[0], (children[last] or [last])[-1]
    cells: list[float] = []
    for node, kids in enumerate(children):
        own = wants.widths[node] + wants.gap if node < len(wants.widths) else 0.0
        name = wants.names[node] + wants.gap * (node in (first, last)) if node < len(wants.names) else 0.0
        cells.append(max(own, name, sum([cells[child] for child in kids])))
    return cells
