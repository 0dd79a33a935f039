"""From the value of a label option to the text of each item."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from toytree_msc.draw.primitives.markup import marked
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling.values import Column, Ramp
from toytree_msc.errors import MSCError


def as_text(value: Any, digits: int = 3) -> str:
    if isinstance(value, tuple):
        return ("–" if isinstance(value, Ramp) else ", ").join(as_text(part, digits) for part in value)
    return "" if value is None else number_text(value, digits) if isinstance(value, float) else str(value)


def texts_of(option: str, given: Any, column_of: Callable[[Any], Column]) -> list[str | None]:
    """None for an item that a mapping leaves out. Tags count in what the caller wrote, and not in a feature."""
    if not _is_formatted(given):
        column = column_of(given)
        texts = [as_text(value) if column.title else marked(as_text(value)) for value in column.values]
        mapped = column.keys is not None
        return [None if mapped and value is None else text for value, text in zip(column.values, texts, strict=True)]
    feature, form, *arguments = given if len(given) > 1 else (*given, None)
    values = column_of(feature).values
    if form is None:
        return [as_text(value) for value in values]
    if callable(form):
        return ["" if value is None else called(form, value, *arguments) for value in values]
    try:
        return ["" if value is None else _formatted(marked(form), value) for value in values]
    except (LookupError, AttributeError, TypeError, ValueError) as error:
        raise MSCError(f'{option} cannot use the format {form!r} ({error}). Write one like "{{:.2f}}".') from None


def called(function: Callable[..., Any], value: Any, *arguments: Any) -> str:
    result = function(value, *arguments)
    if not isinstance(result, str):
        return as_text(result, 4)
    return marked(result, value if isinstance(value, str) else "")


def _is_formatted(given: Any) -> bool:
    """Whether it is toytree's `(feature, format)` or `(feature, function, *arguments)`, and no tuple of labels."""
    if not (isinstance(given, tuple) and given and isinstance(given[0], str)):
        return False
    return len(given) == 1 or callable(given[1]) or (len(given) == 2 and "{" in str(given[1]))


def _formatted(form: str, value: Any) -> str:
    """A format for numbers goes to both ends of an interval, and leaves a name as it is."""
    try:
        return form.format(value)
    except (TypeError, ValueError):
        if isinstance(value, tuple):
            return ("–" if len(value) == 2 else ", ").join(_formatted(form, part) for part in value)
        if isinstance(value, str) and form.format(0.0):
            return value
        raise
