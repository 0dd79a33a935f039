"""Convert the lengths that a caller passes, such as "85mm", to pixels."""

from __future__ import annotations

import math
import numbers
from typing import Any

import toyplot.units

from toytree_msc.errors import MSCError, check_number


def to_pixels(name: str, length: Any, signed: bool = False) -> float:
    """Return a length in pixels, at 96 to the inch, or raise an error that calls it `name`.

    `length` is a number of pixels, text such as "85mm" or "12", or toyplot's pair such as (85, "mm"). It must be
    finite, and above zero unless `signed` is set.
    """
    try:
        pixels = _convert_units(length)
    except (ValueError, TypeError, AttributeError):
        raise MSCError(f'{name} must be pixels or a length such as "85mm" or "3.5in", not {length!r}.') from None
    if not signed:
        return check_number(name, pixels)
    if not (isinstance(pixels, numbers.Real) and math.isfinite(pixels)):
        raise MSCError(f"{name} must be a number of pixels, not {pixels!r}.")
    return float(pixels)


def _convert_units(length: Any) -> Any:
    """Return text or a (number, unit) pair as a number of pixels, and anything else unchanged and unchecked."""
    if isinstance(length, str):
        ends_in_unit = length[-1:].isalpha()
        return toyplot.units.convert(length.replace(" ", ""), "px") if ends_in_unit else float(length)
    if isinstance(length, tuple):
        return toyplot.units.convert(length, "px")
    return length
