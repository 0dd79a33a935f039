"""The room that a label at the tips takes when it is set at an angle."""

from __future__ import annotations

import math
from typing import NamedTuple

from toytree_msc.draw.labels.tip_row import LabelSpan

_AWAY_FROM_TIPS = {"d": (0, 1), "u": (0, -1), "r": (1, 0), "l": (-1, 0)}
"""For each layout, the direction (x, y) on the page in which the tips point. y runs down the page."""
_DECIMALS = 9
"""A sine or cosine is rounded to this many decimals, so that it is exactly zero at a right angle."""


class TextRotation(NamedTuple):
    """The direction of a label that is never upside down, and has its nearer end at its tip."""

    angle: float
    """Degrees anticlockwise on the page, above -90 and up to 90."""
    anchor: float
    """The part of the text that is at the tip: 0 for its start, 1 for its end, and 0.5 if it runs straight across."""
    outward: float
    """The share of the text's width that goes away from the tips, from 0 to 1."""
    sideways: float
    """The share of the text's width that goes toward the last species; negative toward the first."""

    @classmethod
    def from_degrees(cls, degrees: float, layout: str) -> TextRotation:
        """Return the rotation of text at an angle on the page, for tips that point as `layout` says.

        Text that would be upside down is turned by half a circle, so 135 degrees become -45.
        """
        angle = 90 - (90 - degrees) % 180
        reading_x = math.cos(math.radians(angle))
        reading_y = -math.sin(math.radians(angle))
        away_x, away_y = _AWAY_FROM_TIPS[layout]
        outward = round(reading_x * away_x + reading_y * away_y, _DECIMALS)
        sideways = reading_x if layout in "du" else -reading_y
        if outward < 0:  # The text reads toward the tree, so it is its end that stands at the tip.
            return cls(angle, anchor=1.0, outward=-outward, sideways=-sideways)
        return cls(angle, anchor=0.0 if outward else 0.5, outward=abs(outward), sideways=sideways)

    def span(self, text_width: float, font_size: float) -> LabelSpan:
        """Return the pixels that a text covers across the species, counted from its anchor."""
        is_centered = self.outward == 0
        ends = (-text_width / 2, text_width / 2) if is_centered else (0.0, text_width * self.sideways)
        half_thickness = font_size * self.outward / 2
        return LabelSpan(min(ends) - half_thickness, max(ends) + half_thickness)

    def depth(self, text_width: float, font_size: float) -> float:
        """Return the pixels that a text takes in the direction away from the tips."""
        return text_width * self.outward + font_size * abs(self.sideways)
