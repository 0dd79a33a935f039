"""Labelled ticks, as the time axis and the legend's scales have them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple


class LabelledTick(NamedTuple):
    """A tick and its text. What holds the tick says which unit the position has."""

    position: float
    label: str


def ticks_with_room(ticks: Iterable[LabelledTick], label_room: Callable[[str], float]) -> list[LabelledTick]:
    """Return the ticks whose labels do not run into each other, sorted by position.

    Of two that collide the earlier in `ticks` is kept, so pass the most important first. Positions are in pixels, and
    `label_room` returns the pixels that a label needs along the axis.
    """
    kept: list[LabelledTick] = []
    for tick in ticks:
        room = label_room(tick.label)
        if all(abs(tick.position - other.position) >= (room + label_room(other.label)) / 2 for other in kept):
            kept.append(tick)
    return sorted(kept)
