"""Read the values that programs attach to a node, in Newick comments or in the label of an inner node.

The result is the node's features: a dict of numbers, strings and tuples of those. DendroPy has a reader for such
comments, but it garbles `a={1},b=2,c={3,4}`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

_QUOTED_OR_PUNCTUATION = re.compile(r'"[^"]*"|[{},]')
"""A brace or a comma. Quoted text such as `"a,b"` is matched whole, so that the punctuation in it is skipped."""

_MRBAYES_COMMENT = re.compile(r"&[NB] (?P<key>\w+)(?:\{[^}]*\})? (?P<value>[^\s=]+)")
"""A value of a node (N) or a branch (B), as MrBayes writes it: `&N Popsize{all} 1.0e-02`."""

_BARE_ASSIGNMENT = r"\s*[A-Za-z]\w*\s*=\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*"
_BARE_COMMENT = re.compile(f"{_BARE_ASSIGNMENT}(?:[,;]{_BARE_ASSIGNMENT})*")
"""Named numbers without the `&` before them, as old versions of SNAPP write them: `theta=0.2`."""


def parse_comments(comments: Iterable[str]) -> dict[str, Any]:
    """Return the features in a node's comments, which are given without their square brackets.

    Four forms are read, and other comments are ignored:

        BEAST     [&a=1,b={2,3}]    {"a": 1.0, "b": (2.0, 3.0)}
        NHX       [&&NHX:a=1:b=2]   {"a": 1.0, "b": 2.0}
        MrBayes   [&N a{all} 1]     {"a": 1.0}
        SNAPP     [a=1]             {"a": 1.0}
    """
    assignments: list[str] = []
    for comment in comments:
        if comment.startswith("&&NHX"):
            assignments += comment.split(":")[1:]
        elif match := _MRBAYES_COMMENT.fullmatch(comment):
            assignments.append(f"{match['key']}={match['value']}")
        elif comment.startswith("&"):
            assignments += _split_at_commas(comment[1:])
        elif _BARE_COMMENT.fullmatch(comment):
            assignments += re.split("[,;]", comment)
    features = _parse_assignments(assignments)
    if "gCF_N" in features or "sCF_N" in features:
        return _read_concordance_comment(features)
    return features


def parse_inner_label(label: str, factors: int = 0) -> tuple[str, dict[str, Any]]:
    """Return the name and the features that the label of an inner node stands for.

    A label that holds values gives the name "":

        a number   95                {"support": 95.0}
        IQ-TREE    95.2/100          {"support1": 95.2, "support2": 100.0, "support": 100.0}
        ASTRAL     [q1=0.4;q2=0.3]   {"q1": 0.4, "q2": 0.3}

    Any other label is a name, and gives no features. `factors` is how many of the last numbers in IQ-TREE's label are
    concordance factors, which are never taken for the `support`.
    """
    if label.startswith("[") and label.endswith("]") and "=" in label:
        return "", _parse_assignments(label[1:-1].split(";"))
    if "/" in label and (supports := _parse_supports(label, factors)):
        return "", supports
    value = _parse_scalar(label)
    if isinstance(value, float):
        return "", {"support": value}
    return label, {}


def _read_concordance_comment(features: dict[str, Any]) -> dict[str, Any]:
    """Return the features of a branch in IQ-TREE's .cf.tree.nex, which quotes its numbers and the branch's `label`."""
    numbers = {key: _parse_scalar(value) if isinstance(value, str) else value for key, value in features.items()}
    _, supports = parse_inner_label(str(features.get("label", "")))
    return supports | numbers


def _parse_supports(label: str, factors: int) -> dict[str, float]:
    """Return the numbers in `95.2/NA/100` as `support1` and `support3`, and the last before the `factors` as `support`.

    The result is empty if a part is other text, as in the name `A/B`.
    """
    supports = {}
    support = None
    parts = label.split("/")
    for position, part in enumerate(parts, 1):
        value = _parse_scalar(part)
        if isinstance(value, float):
            supports[f"support{position}"] = value
            if position <= len(parts) - factors:
                support = value
        elif value not in ("", "NA"):
            return {}
    if support is not None:
        supports["support"] = support
    return supports


def _parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Return the features that texts such as `a=1` and `&b={2,3}` define. A text without `=` is skipped."""
    features = {}
    for assignment in assignments:
        key, equals_sign, value = assignment.partition("=")
        if equals_sign:
            features[key.strip(" &")] = _parse_value(value.strip())
    return features


def _split_at_commas(text: str) -> list[str]:
    """Split at the commas outside braces and quotes, so that `a=1,b={2,3}` gives `a=1` and `b={2,3}`."""
    parts = []
    part_start = 0
    open_braces = 0
    for match in _QUOTED_OR_PUNCTUATION.finditer(text):
        token = match.group()
        if token == "{":
            open_braces += 1
        elif token == "}":
            open_braces -= 1
        elif token == "," and open_braces == 0:
            parts.append(text[part_start : match.start()])
            part_start = match.end()
    parts.append(text[part_start:])
    return parts


def _parse_value(text: str) -> Any:
    """Return a tuple for a list in braces, such as `{2,3}`, and otherwise a number or a string."""
    if text.startswith("{") and text.endswith("}"):
        return tuple(_parse_scalar(item.strip()) for item in _split_at_commas(text[1:-1]))
    return _parse_scalar(text)


def _parse_scalar(text: str) -> float | str:
    """Return the number that the text spells, or else the text without its double quotes."""
    if "_" in text:  # Python would read the name `1_2` as the number 12.
        return text
    try:
        return float(text)
    except ValueError:
        return text.strip('"')
