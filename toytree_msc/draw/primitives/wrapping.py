"""Break text into lines that are no wider than some number of pixels."""

from __future__ import annotations

import re

from toytree_msc.draw.primitives.markup import switches_left_on
from toytree_msc.draw.primitives.text import Font

_WORD = re.compile(r"[^ _]*[ _]|[^ _]+")
"""Matches a word with the space or the underscore that follows it."""
_ROUNDING_TOLERANCE = 1e-6
"""Keeps text that was shrunk to just fit from being broken."""


def wrap_text(text: str, font: Font, width: float) -> list[str]:
    """Return the lines of a text that may have styles. They end at spaces or underscores, or else within a word."""

    def fits(line: str) -> bool:
        """Return whether a line is narrow enough, without a space at its end."""
        return font.width(line.rstrip(" ")) <= width + _ROUNDING_TOLERANCE

    if fits(text):
        return [text]
    pieces: list[str] = []
    for word in _WORD.findall(text):
        if fits(word):
            pieces.append(word)
        else:
            pieces += list(word)

    lines = [pieces[0]]
    for piece in pieces[1:]:
        if fits(lines[-1] + piece):
            lines[-1] += piece
        else:
            lines.append(switches_left_on(lines[-1]) + piece)
    return [line.rstrip(" ") for line in lines]
