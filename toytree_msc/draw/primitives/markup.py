"""Read the tags `<i>`, `<b>`, `<sub>` and `<sup>` in the labels that a caller passes. All other text is plain.

`encode_tags` replaces each tag by a switch: one character that turns a style on if it is off, and off if it is on.
The label is then still a string, to be joined and formatted like any other, and a "<i>" in a name that comes from a
file is never taken for a tag. The switches are noncharacters, which Unicode sets aside for such use.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.sax.saxutils import unescape

_SWITCH_OF_STYLE = {"i": "\ufdd0", "b": "\ufdd1", "sub": "\ufdd2", "sup": "\ufdd3"}
_STYLE_OF_SWITCH = {switch: style for style, switch in _SWITCH_OF_STYLE.items()}

_TAG_ALIASES = {"em": "i", "strong": "b"}
"""Other tags of HTML for the same styles."""

_TAG = re.compile(f"<(?P<slash>/?)(?P<name>{'|'.join([*_SWITCH_OF_STYLE, *_TAG_ALIASES])})>")
"""Matches an opening or a closing tag."""

_SWITCH = re.compile(f"([{''.join(_STYLE_OF_SWITCH)}])")
"""Matches and captures one switch."""

_NAME_PLACEHOLDER = "\ufdef"
"""One more noncharacter, which stands for a name while the tags around it are read."""


def encode_tags(text: str, name: str = "") -> str:
    """Return the text with switches in place of its tags, and with entities such as "&lt;" decoded.

    Text without tags, or whose tags do not all pair up, is returned as it is. `name` is a name from a file that the
    text may contain. It stays as it is wherever it occurs, even if it looks like markup.
    """
    name_looks_like_markup = _TAG.search(name) or "&" in name
    protected = text.replace(name, _NAME_PLACEHOLDER) if name_looks_like_markup else text
    encoded = _replace_tags(protected)
    if encoded is None:
        return text
    return unescape(encoded).replace(_NAME_PLACEHOLDER, name)


def _replace_tags(text: str) -> str | None:
    """Return the text with switches in place of its tags, or None if it has no tags or they do not pair up."""
    parts: list[str] = []
    open_styles: list[str] = []
    position = 0
    for tag in _TAG.finditer(text):
        parts.append(text[position : tag.start()])
        position = tag.end()
        style = _TAG_ALIASES.get(tag["name"], tag["name"])
        is_closing = bool(tag["slash"])
        if is_closing and (not open_styles or open_styles.pop() != style):
            return None
        if style not in open_styles:  # an <i> within an <i> changes nothing
            parts.append(_SWITCH_OF_STYLE[style])
        if not is_closing:
            open_styles.append(style)
    if not parts or open_styles:
        return None
    return "".join(parts) + text[position:]


def styled_parts(text: str) -> Iterator[tuple[str, frozenset[str]]]:
    """Yield each part of an encoded text between its switches, with the styles that are on there.

    The encoded form of "<i>Mus</i> sp." gives ("Mus", {"i"}) and then (" sp.", {}).
    """
    styles = frozenset[str]()
    for part in _SWITCH.split(text):
        if part in _STYLE_OF_SWITCH:
            styles ^= {_STYLE_OF_SWITCH[part]}
        elif part:
            yield part, styles


def plain_text(text: str) -> str:
    """Return an encoded text without its switches."""
    return _SWITCH.sub("", text)


def switches_left_on(text: str) -> str:
    """Return the switches of the styles that are still on at the end of an encoded text, to start its next line."""
    return "".join(switch for switch in _STYLE_OF_SWITCH if text.count(switch) % 2 == 1)
