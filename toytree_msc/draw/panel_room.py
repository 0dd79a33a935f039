"""Estimate how many panels can be read on one page, before any is ordered or laid out.

A panel's *breadth* is its size across the species, and its *length* is its size along time. Distances are in pixels, at
96 to the inch.
"""

from __future__ import annotations

from toytree_msc.draw.page.page_size import largest_size
from toytree_msc.options.drawing import MAX_PANELS, PageOptions

NAME_BREADTH = 9.0
"""The breadth that a species needs for its name in 6 points."""
LINE_BREADTH = 3.5
WALLS_BREADTH = 6.0
"""A tube needs the first for each gene line, and the second for its walls and the white beside it."""

LENGTH_PER_BREADTH = 0.7
MIN_LENGTH = 130.0
MAX_LENGTH = 165.0
"""Tubes need length to slant in: this share of the panel's breadth, within these limits."""

NAMES_LENGTH = 80.0
"""The room along time for the species' names."""
PANEL_MARGIN = 20.0
"""The room between two panels, with a title."""
PAGE_MARGIN = 34.0
"""The room that a page loses in each direction inside its padding, to the time axis or the legend."""


def count_readable_panels(species_count: int, leaf_count: int, page: PageOptions) -> int:
    """Return how many panels of this many species and leaves can be read on the page, in the layout that holds most.

    One row of sideways panels always counts, however many species it has, since such a figure grows in height.
    """
    page_size = largest_size(page)
    width = page_size.width - PAGE_MARGIN
    height = page_size.height - PAGE_MARGIN
    for_tubes = leaf_count * LINE_BREADTH + species_count * WALLS_BREADTH
    breadth = max(for_tubes, species_count * NAME_BREADTH)
    length = min(max(LENGTH_PER_BREADTH * breadth, MIN_LENGTH), MAX_LENGTH)

    upright_columns = _count_in_line(width, breadth)
    upright_rows = _count_in_line(height, length + NAMES_LENGTH)
    sideways_columns = _count_in_line(width - NAMES_LENGTH, length)
    sideways_rows = max(_count_in_line(height, breadth), 1)
    most = max(upright_columns * upright_rows, sideways_columns * sideways_rows)
    return min(max(most, 1), MAX_PANELS)


def _count_in_line(room: float, panel_size: float) -> int:
    """Return how many panels of this size go into some room, side by side with margins between them."""
    return max(int((room + PANEL_MARGIN) // (panel_size + PANEL_MARGIN)), 0)
