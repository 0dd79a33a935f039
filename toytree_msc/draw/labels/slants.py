"""The room that a name takes at any angle."""

from __future__ import annotations

import math
from typing import NamedTuple

_OUTWARD = {"d": (0, 1), "u": (0, -1), "r": (1, 0), "l": (-1, 0)}
"""In pixels, whose y runs down the page."""


class Slant(NamedTuple):
    """Text that is never upside down, and has its nearer end at the tip."""

    angle: float
    anchor: float
    out: float
    lean: float
    """The shares of its length that go away from the tips, and toward the last species."""

    @classmethod
    def of(cls, degrees: float, layout: str) -> Slant:
        angle = 90 - (90 - degrees) % 180
        dx, dy = math.cos(math.radians(angle)), -math.sin(math.radians(angle))
        out, lean = round(dx * _OUTWARD[layout][0] + dy * _OUTWARD[layout][1], 9), dx if layout in "du" else -dy
        return cls(angle, float(out < 0) if out else 0.5, abs(out), -lean if out < 0 else lean)

    def sides(self, width: float, size: float) -> tuple[float, float]:
        """From where to where it reaches across the species, around its spot."""
        ends = (-width / 2, width / 2) if not self.out else (0.0, width * self.lean)
        return min(ends) - size * self.out / 2, max(ends) + size * self.out / 2

    def depth(self, width: float, size: float) -> float:
        return width * self.out + size * abs(self.lean)
