"""Choose how faint the lines of a cloud are, so that it stays translucent wherever its loci crowd.

The *ink* on a place is the summed opacity of the lines that cover it. With an ink of 0.7 half of the background still
shows, and with 3 next to none of it. All lengths are in pixels.
"""

from __future__ import annotations

from collections.abc import Sequence

TOTAL_OPACITY = 5.0
"""Where there is room, each of n loci has the opacity TOTAL_OPACITY / n ** OPACITY_EXPONENT."""
OPACITY_EXPONENT = 0.85
"""As this is a little under 1, a cloud darkens only slowly as loci are added."""
MIN_OPACITY = 0.012
"""No line is fainter than this, below which viewers round its colour away."""
MAX_OPACITY = 0.8
"""No ordinary line is stronger than this, however few loci there are."""
INK_PER_PITCH = 0.34
"""The most ink of one line of each locus, were it spread over the distance between two neighbouring lines."""
CLEAR_OPACITY = 2.0
"""Each of n loci has at least the opacity CLEAR_OPACITY / n, so that the lines of a few loci can be followed."""
HORIZONTALS_INK = 0.55
"""The most ink of the horizontals in one branch."""


def line_opacity(locus_count: int, pitch: float, width: float) -> float:
    """Return the opacity of a cloud's lines, which are `width` wide and run in bundles that are `pitch` apart."""
    with_room = TOTAL_OPACITY / locus_count**OPACITY_EXPONENT
    translucent = max(INK_PER_PITCH * pitch / width, CLEAR_OPACITY) / locus_count
    return max(min(with_room, translucent, MAX_OPACITY), MIN_OPACITY)


def horizontals_opacity(places: Sequence[float], width: float, usual: float) -> float:
    """Return the opacity of a branch's horizontals, given the place of each along it: `usual`, unless they crowd."""
    room = max(places) - min(places)
    translucent = max(HORIZONTALS_INK * room / width, CLEAR_OPACITY) / len(places)
    return min(max(translucent, MIN_OPACITY), usual)
