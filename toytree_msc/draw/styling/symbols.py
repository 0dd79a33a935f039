"""Turn the value of an option into a symbol for each branch or gene vertex: a marker's shape or a dash pattern.

The caller either gives the symbols, or names a feature, whose distinct values then get the available symbols in turn.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from toyplot.marker import Marker

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.primitives import markers
from toytree_msc.draw.styling.item_values import ItemValues, SpreadValues, present_values
from toytree_msc.errors import MSCError

NAMED_DASHES = {"solid": "", "dashed": "5,3", "dotted": "1,3", "dashdot": "6,3,1,3"}
"""The dash patterns that have names, as SVG writes them: the lengths in pixels of dashes and gaps, in turn."""

_DASH_LENGTHS = re.compile(r"\d+(\.\d+)?([, ] *\d+(\.\d+)?)*")
"""Matches numbers with commas or spaces between them."""


class AssignedSymbols(NamedTuple):
    """The symbols that one option gives to the items of all panels."""

    by_panel: list[list[Any]]
    """For each panel, each item's symbol."""
    by_label: dict[str, str]
    """For a legend: each symbol that stands for something, under the text that says what."""


def marker_shapes(
    panels: Sequence[PanelContent], spread_values: SpreadValues, option: str, value: Any
) -> AssignedSymbols:
    """Return the shape of each item's marker, or "" for an item without one. None and True ask for circles.

    `spread_values` tells whether the items are branches or vertices.
    """
    if value is None or value is True:
        value = "o"
    values_by_panel = [spread_values(panel, option, value, _is_marker) for panel in panels]
    assigned = _assign_symbols(option, values_by_panel, markers.SHAPE_CYCLE)
    shapes = []
    for entries in assigned.by_panel:
        shapes.append([_checked_shape(option, entry) for entry in entries])
    return AssignedSymbols(shapes, assigned.by_label)


def dash_patterns(
    panels: Sequence[PanelContent], spread_values: SpreadValues, option: str, value: Any
) -> AssignedSymbols:
    """Return the dash pattern of each item's line as SVG writes it, which is "" for a solid line.

    `spread_values` tells whether the items are branches or vertices. Beside a feature's values, the legend gets the
    keys of a mapping.
    """
    if value is None:
        value = "solid"
    values_by_panel = [spread_values(panel, option, value, _is_dash_pattern) for panel in panels]
    assigned = _assign_symbols(option, values_by_panel, list(NAMED_DASHES))
    by_label = dict(assigned.by_label)
    for items in values_by_panel:
        for key, entry in zip(items.keys or (), items.values, strict=False):
            if key and entry:
                by_label[key] = entry

    patterns = []
    for entries in assigned.by_panel:
        patterns.append([_checked_dashes(option, entry) for entry in entries])
    return AssignedSymbols(patterns, {label: _checked_dashes(option, entry) for label, entry in by_label.items()})


def parse_dashes(value: Any) -> str | None:
    """Return a name such as "dashed", or lengths such as "4 2", as SVG writes the pattern; None for anything else.

    Lengths that are all zero are no pattern.
    """
    if not isinstance(value, str):
        return None
    if _DASH_LENGTHS.fullmatch(value) and re.search("[1-9]", value):
        return ",".join(value.replace(",", " ").split())
    return NAMED_DASHES.get(value)


def _assign_symbols(option: str, values_by_panel: Sequence[ItemValues], symbols: Sequence[str]) -> AssignedSymbols:
    """Give the `symbols`, in turn, to the distinct values of a feature. An item without a value keeps None.

    Values are returned unchanged and unchecked if the caller wrote them, or if all are among the symbols already.
    """
    unchanged = AssignedSymbols([items.values for items in values_by_panel], by_label={})
    feature = values_by_panel[0].feature
    if not feature:
        return unchanged
    distinct = dict.fromkeys(present_values(values_by_panel))
    if all(value in symbols for value in distinct):
        return unchanged
    if len(distinct) > len(symbols):
        raise MSCError(f"{option}={feature!r} has {len(distinct)} values, but there are {len(symbols)} styles.")
    symbol_of_value = dict(zip(distinct, symbols, strict=False))
    return AssignedSymbols(
        by_panel=[list(map(symbol_of_value.get, items.values)) for items in values_by_panel],
        by_label={str(value): symbol for value, symbol in symbol_of_value.items()},
    )


def _is_marker(value: Any) -> bool:
    """Return whether a value is the name of a shape, or a marker object of toyplot."""
    return markers.is_shape(value) or isinstance(value, Marker)


def _checked_shape(option: str, value: Any) -> str:
    """Return the name of the shape that one item's value stands for, or "" if the value is empty."""
    shape = value
    if isinstance(value, Marker):
        if value.mstyle or value.size or value.angle or value.label:
            raise MSCError(
                f"{option} takes only the shape of a toyplot marker. Pass its size and colour by themselves."
            )
        shape = value.shape
    return markers.check_shape(shape) if shape else ""


def _is_dash_pattern(value: Any) -> bool:
    """Return whether `parse_dashes` can read a value."""
    return parse_dashes(value) is not None


def _checked_dashes(option: str, value: Any) -> str:
    """Return the dash pattern that one item's value stands for. None stands for a solid line."""
    if value is None:
        return ""
    pattern = parse_dashes(value)
    if pattern is None:
        raise MSCError(f'{option} takes {", ".join(NAMED_DASHES)} or a pattern such as "4,2", not {value!r}.')
    return pattern
