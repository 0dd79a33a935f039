"""Turn the text after a flag into the value that the Python keyword takes.

A list is written `a,b`, a mapping `A=red,B=blue`, and the ancestor of some species `A+B`. These functions only
convert. The values are checked later, by the same code that checks them in Python.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

_BOOLEAN_WORDS = {"True": True, "False": False, "true": True, "false": False}

_COMMA_OUTSIDE_PARENTHESES = r",(?![^(]*\))"
"""A pattern for a comma that is not followed by a closing parenthesis before any opening one."""


def parse_number_or_text(text: str) -> int | float | str:
    """Return the text as an int or a float if it reads as one, and otherwise as it is."""
    for number_type in (int, float):
        try:
            return number_type(text)
        except ValueError:
            pass
    return text


def split_at_commas(text: str) -> list[str]:
    """Return the items of a list such as `a,b`. Commas in parentheses do not split, so `rgb(0,0,0)` is one item."""
    return [item.strip() for item in re.split(_COMMA_OUTSIDE_PARENTHESES, text)]


def parse_any_value(text: str) -> Any:
    """Return the value of a flag that has no parser of its own.

    That is a dict for `key=a,key=b`, a list for `a,b`, and otherwise True, False, a number or the text itself.
    """
    items = split_at_commas(text)
    if all("=" in item for item in items):
        mapping = {}
        for item in items:
            key, _, value = item.partition("=")
            mapping[_parse_name_or_ancestor(key)] = parse_number_or_text(value)
        return mapping
    if len(items) > 1:
        return [parse_number_or_text(item) for item in items]
    if text in _BOOLEAN_WORDS:
        return _BOOLEAN_WORDS[text]
    return parse_number_or_text(text)


def parse_node_mask(text: str) -> Any:
    """Return the value of `--node-mask`. Three items become toytree's tuple for the tips, inner nodes and root."""
    value = parse_any_value(text)
    if isinstance(value, list) and len(value) == 3:
        return tuple(value)
    return value


def parse_dashes(text: str) -> Any:
    """Return the value of `--gene-dashes`: a mapping, or else the text, since `4,2` is one pattern and no list."""
    return parse_any_value(text) if "=" in text else text


def parse_branch(text: str) -> int | str | tuple[str, ...]:
    """Return a species branch, given as an idx, as a node's name, or as species in the form `A,B` or `A+B`.

    `A+B` stays text here. It is split later, if no node has that name.
    """
    if text.isdigit():
        return int(text)
    if "," in text:
        return tuple(split_at_commas(text))
    return text


def parse_locus_or_tree(text: str) -> int | str:
    """Return the value of `--conflicts`: the position of a locus, or else a name, a path or Newick text as it is."""
    return int(text) if text.lstrip("-").isdigit() else text


def parse_map(text: str) -> str | dict[str, str]:
    """Return the value of `--imap`: a dict for `leaf=species,leaf=species`, and otherwise the path of a map file."""
    items = split_at_commas(text)
    if os.path.exists(text) or not all("=" in item for item in items):
        return text
    return dict(item.split("=", maxsplit=1) for item in items)


def parse_groups(text: str) -> str | dict[str, list[str]]:
    """Return the value of `--clades`: a dict for `group=A+B,group=C` or `A=group,B=group`, and otherwise a path."""
    items = split_at_commas(text)
    if os.path.exists(text) or not all("=" in item for item in items):
        return text
    mapping: dict[str, list[str]] = {}
    for item in items:
        key, _, value = item.partition("=")
        mapping.setdefault(key, []).extend(value.split("+"))
    return mapping


def parse_group_names(text: str) -> bool | list[str]:
    """Return the value of `--collapse`: True, False, or the names of groups, which are never read as numbers."""
    if text in _BOOLEAN_WORDS:
        return _BOOLEAN_WORDS[text]
    return split_at_commas(text)


def parse_tip_labels(text: str) -> Any:
    """Return the value of `--tip-labels`. The path of a file stays as it is, even if it has a comma or equals sign."""
    if text not in _BOOLEAN_WORDS and os.path.isfile(text):
        return text
    return parse_any_value(text)


def parse_event(text: str) -> tuple[Any, ...]:
    """Return the event of one `--gene-flow`, as the tuple (source, destination, time, strength).

    `A,B,0.5,0.3` is a pulse. A band has two times, as in `A,B,0.8:0.2,0.3`.
    """
    event: list[Any] = []
    for position, item in enumerate(split_at_commas(text)):
        if position < 2:  # the source and the destination
            event.append(_parse_name_or_ancestor(item))
        elif ":" in item:
            event.append(tuple(parse_number_or_text(time) for time in item.split(":")))
        else:
            event.append(parse_number_or_text(item))
    return tuple(event)


def parse_loci(words: Sequence[str]) -> slice | list[Any]:
    """Return the value of `--loci`: a slice for `2:5`, `2:` or `:5`, and otherwise a list of positions and names.

    The items may be separate words, or be joined by commas.
    """
    items = [item for word in words for item in split_at_commas(word)]
    if len(items) == 1 and items[0].count(":") == 1:
        start, stop = items[0].split(":")
        if all(end.isdigit() or not end for end in (start, stop)):
            return slice(int(start) if start else None, int(stop) if stop else None)
    return [parse_number_or_text(item) if item.lstrip("-").isdigit() else item for item in items]


def _parse_name_or_ancestor(text: str) -> str | tuple[str, ...]:
    """Return a name as it is, and `A+B` as the tuple ("A", "B"), which stands for the ancestor of those species."""
    return tuple(text.split("+")) if "+" in text else text
