"""The value that a styling option gives to each item of a panel, where an item is a branch or a gene vertex.

As in toytree, an option takes a single value for all items, a list, a mapping, or the name of a feature (something
that each item has, such as an annotation from its file). This module has what `branch_values` and `vertex_values`
share in spreading those forms over the items.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.draw.content import PanelContent
from toytree_msc.errors import MSCError
from toytree_msc.support.keywords import as_python_values


class ItemValues(NamedTuple):
    """What one option says about each item of one panel."""

    values: list[Any]
    """A value for each item, or None where the item has none."""
    feature: str = ""
    """The name of the feature that the values come from, as a legend shows it. Empty if the caller wrote them."""
    keys: list[str | None] | None = None
    """For a mapping, or a list by locus: the name under which each item got its value, as a legend shows it."""


class LowerBound(float):
    """A number that the true value is at least. It gives a colour like any other, but its label starts with ≥."""


class SizeRange(NamedTuple):
    """The value of a branch whose population size changes along it.

    It has the sizes at the branch's two ends, or the least and the largest if the branch has epochs.
    """

    bottom: float
    top: float

    @property
    def mean(self) -> float:
        """Return the size halfway between the two, which stands for both where one number is needed."""
        return (self.bottom + self.top) / 2

    def __repr__(self) -> str:
        """Return the text that error messages, and labels with the format "{}", show for this value."""
        return f"{self.bottom:g} to {self.top:g}"


IsSingleValue = Callable[[Any], bool]
"""Tells whether something is a single value of an option.

For colours, "red" is one and so is no feature's name, and (1, 0, 0) is one and so is no list for three items.
"""

SpreadValues = Callable[[PanelContent, str, Any, IsSingleValue], ItemValues]
"""Either `branch_values` or `vertex_values`. It takes a panel, an option's name and value, and an IsSingleValue."""


def never_single(value: Any) -> bool:
    """Return False. This is the IsSingleValue of options, such as labels, that take no single value for all items."""
    return False


def is_number(value: Any) -> bool:
    """Return whether a value is a real number. True and False are not."""
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def clean_value(value: Any) -> Any:
    """Return one item's value in plain Python types, with a tuple for a list or a set, and None for NaN."""
    plain = as_python_values(value)
    if isinstance(plain, list | set):
        return tuple(plain)
    if is_number(plain) and math.isnan(plain):
        return None
    return plain


def checked_list(option: str, value: Any, valid_lengths: Mapping[int, str]) -> list[Any]:
    """Return the cleaned entries of a list, or raise an error that names the forms that the option takes.

    `valid_lengths` says what each length that is allowed means, as in {5: "one per species node"}.
    """
    is_list = isinstance(value, Sequence | np.ndarray)
    if is_list and len(value) in valid_lengths:
        return [clean_value(entry) for entry in value]
    wanted = " or ".join(f"{length} ({meaning})" for length, meaning in valid_lengths.items())
    shown = f"a list of {len(value)}" if is_list else repr(value)
    raise MSCError(f"{option} takes a value, a feature's name, a mapping, or a list of {wanted}; not {shown}.")


def padded(values: Sequence[Any], length: int) -> list[Any]:
    """Return the values, followed by as many None as it takes to reach this length."""
    return [*values, *[None] * (length - len(values))]


def present_values(values_by_panel: Sequence[ItemValues]) -> list[Any]:
    """Return the values of all panels in one list, without the items that have none."""
    return [value for items in values_by_panel for value in items.values if value is not None]
