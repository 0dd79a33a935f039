"""Sort and convert keyword arguments, in the same way for every public call."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any


def split_keywords(keywords: Mapping[str, Any], names: Collection[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return two dicts: the keywords that have one of these names, and the remaining keywords.

    As in toytree, None asks for the default. So a keyword that has one of the names and the value None is in neither.
    """
    selected = {name: value for name, value in keywords.items() if name in names and value is not None}
    remaining = {name: value for name, value in keywords.items() if name not in names}
    return selected, remaining


def one_or_more(value: Any) -> list[Any]:
    """Return the items of a collection as a list. Anything else, a string too, becomes a list of one item."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(value)
    return [value]


def as_python_values(value: Any) -> Any:
    """Return the value with NumPy's arrays as lists and its scalars as Python's, also inside lists, tuples and dicts.

    The rows of a two-dimensional array become tuples. A toyplot colour, which is a NumPy record, stays as it is, and
    so does a pandas Series, which serves as a mapping. Arrays are recognised by their attributes, so that NumPy need
    not be imported.
    """
    if type(value) in (list, tuple):
        return type(value)(as_python_values(item) for item in value)
    if type(value) is dict:
        return {as_python_values(key): as_python_values(item) for key, item in value.items()}
    is_numpy_value = hasattr(value, "dtype") and hasattr(value, "tolist") and not hasattr(value, "items")
    if not is_numpy_value:
        return value
    holds_records = bool(getattr(value.dtype, "names", None))
    if holds_records:
        return value if value.ndim == 0 else list(value)
    if value.ndim == 2:
        return [tuple(row) for row in value.tolist()]
    return as_python_values(value.tolist())
