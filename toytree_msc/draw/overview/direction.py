"""Choose the direction in which the tips of an overview point, where the caller has left `layout=` open."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.draw.labels.tip_style import SPECIES_FONT_SIZE, SPECIES_NAME_GAP
from toytree_msc.draw.overview.page import COLUMN_WIDTH
from toytree_msc.draw.page.page_size import given_size, largest_size
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE, Font
from toytree_msc.options.drawing import DrawingOptions


def with_chosen_layout(options: DrawingOptions, names: Sequence[str]) -> DrawingOptions:
    """Return the options with "d" or "r" in place of the layout "auto", for species that have these names.

    The tips point down if the names can be level there, in the given width or else in one column of a journal.
    Otherwise they point to the right, unless the caller has set the names' angles, or has given a wide and low size
    that has no room for the names one above the other.
    """
    if options.page.layout != "auto":
        return options
    width, height = largest_size(options.page)
    level_name_breadth = max(map(Font(SPECIES_FONT_SIZE).width, names)) + SPECIES_NAME_GAP
    upright_width = width if math.isfinite(given_size(options.page).width) else COLUMN_WIDTH - 2 * options.page.padding
    names_can_be_level = len(names) * level_name_breadth <= upright_width
    is_too_low = height < min(width, len(names) * MIN_LEGIBLE_SIZE)
    stays_upright = names_can_be_level or is_too_low or options.labels.tip_labels_angles is not None
    return options._replace(page=replace(options.page, layout="d" if stays_upright else "r"))
