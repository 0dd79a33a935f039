"""Habits that the keywords of every public call share."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import Any


def split_keywords(keywords: Mapping[str, Any], names: Collection[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords with these names, and the rest. As in toytree, None asks for the default, and is left out."""
    given = {key: value for key, value in keywords.items() if key in names and value is not None}
    return given, {key: value for key, value in keywords.items() if key not in names}


def one_or_more(value: Any) -> list[Any]:
    """A collection as a list. Anything else, a string too, is a list of one."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def as_python_values(value: Any) -> Any:
    """NumPy's arrays and scalars as lists and Python's own, also within lists, tuples and dicts.

    A colour of toyplot, which is a record, stays one; so does a pandas Series, which is a mapping.
    """
    if type(value) in (list, tuple):
        return type(value)(map(as_python_values, value))
    if type(value) is dict:
        return {as_python_values(key): as_python_values(item) for key, item in value.items()}
    if not (hasattr(value, "dtype") and hasattr(value, "tolist")) or hasattr(value, "items"):
        return value
    if getattr(value.dtype, "names", None):
        return list(value) if value.ndim else value
    return [tuple(row) for row in value.tolist()] if value.ndim == 2 else as_python_values(value.tolist())
