"""Turn the value of an option for line widths or marker sizes into pixels for each branch or gene vertex.

Numbers that the caller writes are pixels already. A feature's values are scaled, alike in all panels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.styling.item_values import SizeRange, SpreadValues, is_number, padded
from toytree_msc.errors import MSCError, check_number

MARKER_SIZE_RANGE = (5.0, 20.0)
"""The least and the largest size of markers in pixels, for a tuple that gives none. These are toytree's."""
LINE_WIDTH_RANGE = (2.0, 5.0)
"""The least and the largest width of lines in pixels, for a tuple that gives none. These are toytree's."""
LARGEST_OVER_DEFAULT = 2.5
"""The largest value of a feature is drawn at this many times the default size."""


def pixel_sizes(
    panels: Sequence[PanelContent],
    spread_values: SpreadValues,
    option: str,
    value: Any,
    *,
    default: float,
    default_range: tuple[float, float],
) -> list[list[float]]:
    """Return, for each panel, the size in pixels that an option gives to each item.

    `spread_values` tells whether the items are branches or vertices. `value` is one of these:

    - None, for the `default`.
    - Pixels, as a number, a list or a mapping. Items without a value get the default.
    - The name of a feature. Sizes are in proportion to its values, and items without one get the default.
    - toytree's tuple `(feature, min, max, missing)`, which may stop after any part. The feature's values span `min`
      to `max`, or else the `default_range`. Items without a value get the size `missing`, or else 0.
    """
    if _is_range_tuple(value):
        numbers = _checked_numbers(panels, spread_values, option, value[0], allow_negative=True)
        return _spanning_range(option, numbers, value, default_range)
    if value is None:
        value = default
    numbers = _checked_numbers(panels, spread_values, option, value, allow_negative=False)
    factor = 1.0
    if isinstance(value, str):  # no text is a number, so it is the name of a feature
        largest = max(_present(numbers), default=0)
        factor = LARGEST_OVER_DEFAULT * default / (largest or 1)
    sizes = []
    for panel_numbers in numbers:
        sizes.append([default if number is None else float(number * factor) for number in panel_numbers])
    return sizes


def _is_range_tuple(value: Any) -> bool:
    """Return whether a value is `(feature, min, max, missing)`, or the start of that."""
    return isinstance(value, tuple) and 1 <= len(value) <= 4 and isinstance(value[0], str)


def _checked_numbers(
    panels: Sequence[PanelContent], spread_values: SpreadValues, option: str, value: Any, *, allow_negative: bool
) -> list[list[float | None]]:
    """Return, for each panel, each item's number or None. Raise an error for anything but finite numbers."""
    numbers = []
    for panel in panels:
        entries = spread_values(panel, option, value, is_number).values
        numbers.append([entry.mean if isinstance(entry, SizeRange) else entry for entry in entries])
    for number in _present(numbers):
        if not (is_number(number) and math.isfinite(number) and (allow_negative or number >= 0)):
            raise MSCError(f"{option} takes numbers of zero or more, not {number!r}.")
    return numbers


def _spanning_range(
    option: str, numbers: list[list[float | None]], range_tuple: tuple[Any, ...], default_range: tuple[float, float]
) -> list[list[float]]:
    """Return the numbers mapped linearly onto the sizes that `(feature, min, max, missing)` asks for.

    If all numbers are equal, they get the size halfway between `min` and `max`.
    """
    _, low, high, missing = padded(range_tuple, 4)
    default_low, default_high = default_range
    low_size = check_number(option, default_low if low is None else low, allow_zero=True)
    high_size = check_number(option, default_high if high is None else high, allow_zero=True)
    missing_size = check_number(option, 0.0 if missing is None else missing, allow_zero=True)
    present = _present(numbers)
    least = min(present, default=0)
    span = max(present, default=0) - least

    def size_of(number: float | None) -> float:
        """Return the size in pixels for one item's number."""
        if number is None:
            return missing_size
        share = (number - least) / span if span else 0.5
        return low_size + share * (high_size - low_size)

    return [list(map(size_of, panel_numbers)) for panel_numbers in numbers]


def _present(numbers: list[list[float | None]]) -> list[float]:
    """Return the numbers of all panels in one list, without the None."""
    return [number for panel_numbers in numbers for number in panel_numbers if number is not None]
