"""The rows and columns of panels, and the size that suits their trees."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.labels.lettering import Lettering
from toytree_msc.draw.page.frame import Box
from toytree_msc.draw.primitives.text import LEADING, pixels
from toytree_msc.draw.toyplot_internals.axes import pixel_box
from toytree_msc.geometry.styles.base import GeometryOptions
from toytree_msc.options.drawing import PageOptions

TITLE_ROW, PANEL_ROW = 22.0, 17.0
BETWEEN_PANELS = 14.0
LABELLED_LEAVES = 120
"""Up to this many leaves, the default size has room for their labels."""
CLOUD_SPECIES, CLOUD_LEAST, CLOUD_BREADTH = 44.0, 460.0, 1100.0
ARROW_GAP, ARROW_ROOM = 1.6, 0.35
"""With gene flow: what each gap gains in leaf slots, and the share that the least breadth gains."""
SMALLEST_DRAWING = 20.0
_USUAL_GAP = {"rectangular": 0.6, "proportional": 0.6, "tubes": 1.3}


class Grid:
    """Rows and columns for the fullest sheet, and the size that suits its trees."""

    def __init__(
        self, sheets: Sequence[FigureContent], options: PageOptions, shape: GeometryOptions, lettering: Lettering
    ) -> None:
        self._options = options
        views, count = [view for sheet in sheets for view in sheet.views], max(len(sheet.views) for sheet in sheets)
        self.titled = any(view.title for view in views)
        self.heading = TITLE_ROW * any(options.label or sheet.caption for sheet in sheets)
        gap = _USUAL_GAP[shape.style] if shape.gap is None else shape.gap + 0.4 * (shape.style == "tubes")
        flows = any(view.embedding.events for view in views)
        gap += ARROW_GAP * (flows and shape.gap is None)
        slots = max(view.slots + sum(map(sum, view.margins(False))) + gap * (len(view.species) - 1) for view in views)
        leaves = slots if shape.gap is not None else max(view.slots for view in views)
        tubes = shape.style == "tubes"
        stretch = 1.35 if shape.width else 1.15 if tubes else 1.0  # such branches do not fill the width
        species = max(len(view.species) for view in views)
        labelled = lettering.has_leaves and (leaves <= LABELLED_LEAVES or lettering.leaves_asked)
        per_slot = lettering.leaves.size * LEADING + (3.5 if count == 1 and slots <= 50 else 0.2)
        least, most = (260.0, 1500.0) if count == 1 else (150.0, 700.0)
        breadth = slots * per_slot if labelled else min(max(slots * 2.6, min(leaves * 12, most * 0.6)), most)
        self.breadth = max(
            min(stretch * breadth, max(breadth, most / 2)),
            stretch * least * (1 + ARROW_ROOM * flows),
            min(species * 48, least * 1.6),
            species * (14.5 if count == 1 else 11),
        )
        """The default size of a panel's drawing, across the species and along time."""
        self.length = min(max(0.45 * self.breadth, 340.0), 620.0) if count == 1 else max(215.0, 0.4 * self.breadth)
        if tubes:  # they need height to slant in
            self.length = max(self.length, min(0.68 * self.breadth, 760.0))
        if flows:  # and pulses need it to be stacked in
            self.length *= 1 + ARROW_ROOM / 2
        if views[0].layers:  # a cloud has more to show in each tube
            self.breadth = max(self.breadth, min(CLOUD_SPECIES * species, CLOUD_BREADTH), CLOUD_LEAST)
            self.length = max(self.length, min(0.85 * self.breadth, 760.0))
        width, height = self.oriented(self.breadth + 50, self.length + 100)
        self.columns = min(options.columns or max(round(math.sqrt(count * 1.4 * height / width)), 1), count)
        if options.columns is None:
            if options.width is not None:
                self.columns = min(self.columns, max(int(pixels("width", options.width) / (0.6 * width)), 1))
            self.columns = math.ceil(count / math.ceil(count / self.columns)) if count > 3 or options.width else count
        self.rows = math.ceil(count / self.columns)

        self.given = _given_size(options)
        """The page less its padding; infinite in a direction that is ours to choose."""
        breadth, length = self.oriented(*self.cell_size(*self.given))
        if options.upright and math.isinf(length) and not math.isinf(breadth):  # a narrow figure is no strip
            self.length = min(max(0.85 * breadth, 150.0), self.length)
        if not options.upright and math.isinf(breadth) and shape.gap is None:  # nor is one that lies on its side
            needed = 10.0 * slots if labelled and lettering.leaves_asked else 0.0
            self.breadth = min(self.breadth, max(1.25 * length, 11.0 * species, needed))
        self.nominal_length = self.length if math.isinf(length) else 0.65 * length
        self.first_guess = (
            self.breadth if math.isinf(breadth) else max(breadth - 45, SMALLEST_DRAWING),
            max(self.nominal_length, SMALLEST_DRAWING),
        )

    def oriented(self, breadth: float, length: float) -> tuple[float, float]:
        """(across, along time) as (width, height), or the other way round."""
        return (breadth, length) if self._options.upright else (length, breadth)

    def cell_size(self, width: float, height: float) -> tuple[float, float]:
        return (
            (width - BETWEEN_PANELS * (self.columns - 1)) / self.columns,
            (height - BETWEEN_PANELS * (self.rows - 1)) / self.rows,
        )

    def total_size(self, width: float, height: float) -> tuple[float, float]:
        return (
            width * self.columns + BETWEEN_PANELS * (self.columns - 1),
            height * self.rows + BETWEEN_PANELS * (self.rows - 1),
        )

    def cell(self, area: Box, index: int) -> Box:
        width, height = self.cell_size(area.width, area.height)
        row, column = divmod(index, self.columns)
        left, top = area.left + column * (width + BETWEEN_PANELS), area.top + row * (height + BETWEEN_PANELS)
        return Box(left, left + width, top, top + height)

    def margins(self, axis: float, overhang: float, labels: float, sides: tuple[float, float]) -> Box:
        """Around a panel's drawing, given the room for its time axis and its tip labels, which may pass its `sides`."""
        side, far = max(axis, sides[0], 4.0), max(sides[1], 4.0)
        tipward, rootward = max(labels, overhang, 4.0), max(overhang, 4.0)
        left, right, top, bottom = {
            "d": (side, far, rootward, tipward),
            "u": (side, far, tipward, rootward),
            "r": (rootward, tipward, far, side),
            "l": (tipward, rootward, far, side),
        }[self._options.layout]
        return Box(left, right, top + PANEL_ROW * self.titled, bottom)


def _given_size(options: PageOptions) -> tuple[float, float]:
    if options.axes is not None:
        box = pixel_box(options.axes)
        return box.width, box.height
    width, height = (
        math.inf if size is None else pixels(name, size) - 2 * options.padding
        for name, size in (("width", options.width), ("height", options.height))
    )
    return width, height
