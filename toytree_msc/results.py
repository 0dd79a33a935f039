"""The types of the axes and the mark that `draw_msc` returns, for signatures and type checkers.

They are protocols, which describe an object by its members, so that importing them does not load toyplot or toytree.
The type of the canvas is in `options/types.py`, because some options take it too.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Protocol

from toytree_msc.options.types import Canvas
from toytree_msc.order.problem.leaf_order import LeafOrder


class Cartesian(Canvas, Protocol):
    """The toyplot axes of a figure. For a figure with panels, a list with the axes of each panel."""

    def __getitem__(self, panel: int) -> Any:
        """Return the item of one panel."""

    def __iter__(self) -> Iterator[Any]:
        """Iterate over the items of the panels."""

    def __len__(self) -> int:
        """Return the number of panels."""


class Mark(Cartesian, Protocol):
    """The ToyTreeMark of the species tree. For a figure with panels, a tuple of them that has `order` too."""

    order: LeafOrder
    """The order in which the species and the leaves were drawn."""
