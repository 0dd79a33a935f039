"""The size that the caller gave a page, and the size that it may grow to where none was given. All is in pixels."""

from __future__ import annotations

import math

from toytree_msc.draw.page.coordinates import PageSize
from toytree_msc.draw.primitives.lengths import to_pixels
from toytree_msc.draw.toyplot_internals.axes import axes_box
from toytree_msc.options.drawing import PageOptions

JOURNAL_PAGE = PageSize(width=680.0, height=907.0)
"""180 by 240 mm, which is what most journals can print."""


def given_size(options: PageOptions) -> PageSize:
    """Return the size of the caller's axes, or else of the page less its padding, with infinity where none is given."""
    if options.axes is not None:
        box = axes_box(options.axes)
        return PageSize(box.width, box.height)
    width = height = math.inf
    if options.width is not None:
        width = to_pixels("width", options.width) - 2 * options.padding
    if options.height is not None:
        height = to_pixels("height", options.height) - 2 * options.padding
    return PageSize(width, height)


def largest_size(options: PageOptions) -> PageSize:
    """Return the most that a figure should take inside its padding: what was given, or else a journal's page.

    A caller who gives one side more than that page has is making a poster, so the other side may grow in proportion.
    """
    width, height = given_size(options)
    padding = 2 * options.padding
    enlargement = 1.0
    if math.isfinite(width):
        enlargement = max(enlargement, (width + padding) / JOURNAL_PAGE.width)
    if math.isfinite(height):
        enlargement = max(enlargement, (height + padding) / JOURNAL_PAGE.height)
    if math.isinf(width):
        width = enlargement * JOURNAL_PAGE.width - padding
    if math.isinf(height):
        height = enlargement * JOURNAL_PAGE.height - padding
    return PageSize(width, height)
