"""Turn the value of a label option, such as `edge_labels=`, into the text of each node, branch or leaf.

Text that the caller wrote may hold tags such as <i>, which `marked` turns into styles. Text that comes from a feature
of a tree is always shown as it is.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from toytree_msc.draw.primitives.markup import encode_tags
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.styling.item_values import ItemValues, LowerBound, SizeRange
from toytree_msc.errors import MSCError

FUNCTION_RESULT_DIGITS = 4
"""The significant digits shown of a number that the caller's own function returns."""


def as_text(value: Any, digits: int = 3) -> str:
    """Return a value as the text of a label: nothing for None, and a float with `digits` significant digits.

    A tuple lists its parts with commas. A value that changes along its branch is written as a range, with a dash.
    """
    if value is None:
        return ""
    if isinstance(value, tuple):
        separator = "–" if isinstance(value, SizeRange) else ", "
        return separator.join(as_text(part, digits) for part in value)
    if isinstance(value, LowerBound):
        return "≥" + number_text(value, digits)
    if isinstance(value, float):
        return number_text(value, digits)
    return str(value)


def label_texts(option: str, option_value: Any, column_of: Callable[[Any], ItemValues]) -> list[str | None]:
    """Return the text of each item that a label option applies to, or None for an item that a mapping leaves out.

    `option` is the option's name, for a message. `column_of` turns a feature's name, a list or a mapping into a value
    for each item. The option may also be one of toytree's tuples: `(feature,)`, `(feature, format)` or
    `(feature, function, *arguments)`.
    """
    if not _is_format_tuple(option_value):
        return _column_texts(column_of(option_value))

    values = column_of(option_value[0]).values
    if len(option_value) == 1:
        return [as_text(value) for value in values]
    _, formatter, *arguments = option_value
    if callable(formatter):
        return ["" if value is None else text_from_function(formatter, value, *arguments) for value in values]
    try:
        return ["" if value is None else _apply_format(encode_tags(formatter), value) for value in values]
    except (LookupError, AttributeError, TypeError, ValueError) as error:
        raise MSCError(f'{option} cannot use the format {formatter!r} ({error}). Write one like "{{:.2f}}".') from None


def text_from_function(function: Callable[..., Any], value: Any, *arguments: Any) -> str:
    """Return the label that the caller's function makes of a value.

    Tags that the function adds become styles. Anything like a tag in the value itself stays as it is.
    """
    result = function(value, *arguments)
    if not isinstance(result, str):
        return as_text(result, FUNCTION_RESULT_DIGITS)
    return encode_tags(result, value if isinstance(value, str) else "")


def _column_texts(column: ItemValues) -> list[str | None]:
    """Return the text of each value in a column, or None where the column comes from a mapping that has no value."""
    is_from_feature = bool(column.feature)
    is_from_mapping = column.keys is not None
    texts: list[str | None] = []
    for value in column.values:
        if value is None and is_from_mapping:
            texts.append(None)
        elif is_from_feature:
            texts.append(as_text(value))
        else:
            texts.append(encode_tags(as_text(value)))
    return texts


def _is_format_tuple(option_value: Any) -> bool:
    """Return whether a value is a feature's name in a tuple, alone or with a format or function, and not labels."""
    if not (isinstance(option_value, tuple) and option_value and isinstance(option_value[0], str)):
        return False
    if len(option_value) == 1:
        return True
    _, formatter, *arguments = option_value
    return callable(formatter) or (not arguments and "{" in str(formatter))


def _apply_format(template: str, value: Any) -> str:
    """Return a value in a format such as "{:.2f}".

    A format for numbers is applied to each part of a tuple, as to the ends of an interval, and leaves a name alone.
    """
    if isinstance(value, LowerBound):
        return "≥" + _apply_format(template, float(value))
    try:
        return template.format(value)
    except (TypeError, ValueError):
        if isinstance(value, tuple):
            separator = "–" if len(value) == 2 else ", "
            return separator.join(_apply_format(template, part) for part in value)
        # Formatting a number tells a format for numbers from a broken one, which raises here.
        if isinstance(value, str) and template.format(0.0):
            return value
        raise
