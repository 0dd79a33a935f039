"""Share out the breadth of a panel among the clades of the species tree, for the tubes style. All is in pixels.

Each clade gets a *column*: a range of x that it has to itself, within that of its parent. A tip's tube starts in the
middle of its column.

    |------------ root ------------|
    |------ (A, B) ------|   |- C -|
    |-- A --|   |-- B ---|
             gap

A column with one gap added is a *cell*, so that the cells of sisters simply add up.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval

OrderedChildren = Sequence[Sequence[int]]
"""The children of each node, from left to right. Tips come first, children before their parents, and the root last."""


class ColumnNeeds(NamedTuple):
    """What the branches ask of the breadth."""

    widths: Sequence[float]
    """The least width of the column of every branch, or of the tips only."""
    gap: float
    """The distance between the columns of sisters."""
    name_widths: Sequence[float] = ()
    """The room that each tip's name takes. Empty if the names get no room."""


def breadth_needed(children: OrderedChildren, needs: ColumnNeeds) -> float:
    """Return the least breadth in which all columns fit."""
    return _least_cell_widths(children, needs)[-1] - needs.gap


def place_columns(children: OrderedChildren, needs: ColumnNeeds, breadth: float) -> list[Interval]:
    """Return the left and right x of each branch's column, with the root's centred between 0 and `breadth`.

    Where a parent's cell is wider than its children need, theirs all grow by one factor to fill it.
    """
    cells = _least_cell_widths(children, needs)
    root_left = (breadth + needs.gap - cells[-1]) / 2
    lefts = [root_left] * len(children)
    for node in reversed(range(len(children))):
        if not children[node]:
            continue
        growth = cells[node] / sum([cells[child] for child in children[node]])
        next_left = lefts[node]
        for child in children[node]:
            cells[child] *= growth
            lefts[child] = next_left
            next_left += cells[child]
    return [(left, left + cell - needs.gap) for left, cell in zip(lefts, cells, strict=True)]


def _least_cell_widths(children: OrderedChildren, needs: ColumnNeeds) -> list[float]:
    """Return the least width of each branch's cell: enough for its tube, its name, and the cells of its children.

    A name may reach into the gaps beside its column, but not past the two sides of the drawing.
    """
    outer_tips = _outer_tips(children)
    cells: list[float] = []
    for node, node_children in enumerate(children):
        for_tube = needs.widths[node] + needs.gap if node < len(needs.widths) else 0.0
        for_name = 0.0
        if node < len(needs.name_widths):
            for_name = needs.name_widths[node]
            if node in outer_tips:
                for_name += needs.gap
        for_children = sum([cells[child] for child in node_children])
        cells.append(max(for_tube, for_name, for_children))
    return cells


def _outer_tips(children: OrderedChildren) -> tuple[int, int]:
    """Return the leftmost and the rightmost tip."""
    leftmost = rightmost = len(children) - 1
    while children[leftmost]:
        leftmost = children[leftmost][0]
    while children[rightmost]:
        rightmost = children[rightmost][-1]
    return leftmost, rightmost
