"""`<i>`, `<b>`, `<sub>` and `<sup>` in the labels that a caller passes. All other text is plain.

A marked label is still a string, to be joined and formatted like any other: each tag becomes one of Unicode's
noncharacters, which are set aside for such use, and switches its style on or off.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.sax.saxutils import unescape

_SWITCHES = {"i": "\ufdd0", "b": "\ufdd1", "sub": "\ufdd2", "sup": "\ufdd3"}
_STYLES = {switch: style for style, switch in _SWITCHES.items()}
_ALIASES = {"em": "i", "strong": "b"}
_TAG = re.compile(f"<(/?)({'|'.join([*_SWITCHES, *_ALIASES])})>")
_SWITCH = re.compile(f"([{''.join(_STYLES)}])")
_KEPT = "\ufdef"


def marked(text: str, name: str = "") -> str:
    """With its tags as switches, if they all pair up. A `name` from a file stays as it is, wherever it occurs."""
    guarded = text.replace(name, _KEPT) if _TAG.search(name) or "&" in name else text
    start, *rest = _TAG.split(guarded)
    parts, opened = [start], list[str]()
    for closes, tag, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        style = _ALIASES.get(tag, tag)
        if closes and (not opened or opened.pop() != style):
            return text
        parts.append(_SWITCHES[style] * (style not in opened) + after)
        opened += [style] * (not closes)
    return unescape("".join(parts)).replace(_KEPT, name) if rest and not opened else text


def runs(text: str) -> Iterator[tuple[str, frozenset[str]]]:
    """The stretches of one style."""
    styles = frozenset[str]()
    for part in _SWITCH.split(text):
        if part in _STYLES:
            styles ^= {_STYLES[part]}
        elif part:
            yield part, styles


def unmarked(text: str) -> str:
    return _SWITCH.sub("", text)
