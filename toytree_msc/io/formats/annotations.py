"""Annotations in Newick comments. DendroPy's own reader garbles `a={1},b=2,c={3,4}`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

_FIELD = re.compile(r'"[^"]*"|[{},]')
_MRBAYES = re.compile(r"&[NB] (\w+)(?:\{[^}]*\})? ([^\s=]+)")


def parse_comments(comments: Iterable[str]) -> dict[str, Any]:
    """The key-value pairs of BEAST's `[&a=1,b={2,3}]` of `[&&NHX:a=1:b=2]`, and of MrBayes's `[&N a{all} 1]`."""
    fields: list[str] = []
    for comment in comments:
        if comment.startswith("&&NHX"):
            fields += comment.split(":")[1:]
        elif branch := _MRBAYES.fullmatch(comment):
            fields.append(f"{branch[1]}={branch[2]}")
        elif comment.startswith("&"):
            fields += _split(comment[1:])
    return _pairs(fields)


def parse_inner_label(label: str) -> tuple[str, dict[str, Any]]:
    """An inner node's name and features. A number is support; ASTRAL writes `'[q1=0.4;q2=0.3]'`.

    IQ-TREE's `95.2/100` gives `support1`, `support2` and so on, and the last is also `support`.
    """
    if label.startswith("[") and label.endswith("]") and "=" in label:
        return "", _pairs(label[1:-1].split(";"))
    parts = [_scalar(part) for part in label.split("/")] if "/" in label else []
    numbers = {f"support{i}": part for i, part in enumerate(parts, 1) if isinstance(part, float)}
    if numbers and all(isinstance(part, float) or part in ("", "NA") for part in parts):
        return "", {**numbers, "support": list(numbers.values())[-1]}
    value = _scalar(label)
    return ("", {"support": value}) if isinstance(value, float) else (label, {})


def _pairs(fields: Iterable[str]) -> dict[str, Any]:
    pairs = (field.partition("=") for field in fields)
    return {key.strip(" &"): _value(value.strip()) for key, equals, value in pairs if equals}


def _split(text: str) -> list[str]:
    """Split at the commas outside braces and quotes."""
    fields, start, depth = [], 0, 0
    for match in _FIELD.finditer(text):
        depth += (match[0] == "{") - (match[0] == "}")
        if match[0] == "," and depth == 0:
            fields.append(text[start : match.start()])
            start = match.end()
    return [*fields, text[start:]]


def _value(text: str) -> Any:
    if text.startswith("{") and text.endswith("}"):
        return tuple(_scalar(item.strip()) for item in _split(text[1:-1]))
    return _scalar(text)


def _scalar(text: str) -> float | str:
    try:
        return text if "_" in text else float(text)
    except ValueError:
        return text.strip('"')
