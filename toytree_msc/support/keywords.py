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
