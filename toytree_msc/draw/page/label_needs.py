"""Estimate the room that the labels at a panel's tips need, before it is known how the page will be laid out.

*Breadth* is room across the species, and *depth* is room out from the tips. A name is *level* if it is written across
under an upright tree, and else it runs away from the tips. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tip_row import LABEL_GAP, SHORT_LABEL_WIDTH
from toytree_msc.draw.labels.tip_style import SHRINK_FACTORS, SPECIES_NAME_GAP, TipLabelStyle
from toytree_msc.draw.primitives.text import LEADING, MIN_LEGIBLE_SIZE, TIGHT_LEADING, Font

GAP_IN_LABELS = 0.6
"""Labelled leaves of neighbouring species are reckoned to have this many labels' room between them."""
GAP_IN_LINES = 1.5
"""A tube is reckoned to take the room of this many more gene lines than it has, for its walls and the gap beside it."""
OUTER_LINES = 2
"""The two outer names have no gaps to reach into, and so take the room of this many more lines together."""
TUBE_SHARE = 0.66
"""However much room the names would like, the tubes and the least gaps between them keep this share of the breadth."""
ROUNDS = 8
"""The breadth for level names is worked out this many times, since the tubes grow with it."""
GROUP_FONT = Font(10, bold=True)
GROUP_BAR_DEPTH = 10.0
MAX_GROUP_NAME_WIDTH = 130.0
"""What the marks of `clades=` are reckoned with: the names' font, the room of a bar, and the longest line of a name."""
NAMELESS_SPECIES_BREADTH = 2.0
"""The room that a species needs if no names are shown."""


class LabelNeeds:
    """The room that the labels need in the fullest panel of a figure."""

    least_breadth: float
    """What the species' names need in their smallest legible font, and the leaves' labels if they were asked for."""
    leaf_label_breadth: float
    """What the leaves' labels need to stand near their leaves. It is infinite if there are none."""
    leaf_label_depth: float
    level_name_depth: float
    outward_name_depth: float
    """The depth of the species' names with their groups' marks: if they are level, and if they run outward."""
    names_are_short: bool
    """Whether the species' names have only a few letters, so that they are easy to read in any direction."""

    def __init__(self, panels: Sequence[PanelContent], style: TipLabelStyle) -> None:
        """Measure the labels of the `panels` of all pages."""
        self._panels = panels
        self._style = style
        font = style.species_font
        widest_name = max(font.width(name) for texts in style.texts for name in texts.species)
        self.names_are_short = widest_name <= SHORT_LABEL_WIDTH * font.size
        self.level_name_depth = font.size + LABEL_GAP if widest_name else 0.0
        if style.species_may_shrink:
            widest_name *= SHRINK_FACTORS[-1]
        self.outward_name_depth = widest_name + LABEL_GAP if widest_name else 0.0

        group_widths = [GROUP_FONT.width(group.name) for texts in style.texts for group in texts.groups]
        if group_widths:
            self.level_name_depth += GROUP_BAR_DEPTH + GROUP_FONT.size
            self.outward_name_depth += GROUP_BAR_DEPTH + min(max(group_widths), MAX_GROUP_NAME_WIDTH)

        species_count = max(len(panel.species) for panel in panels)
        least_size = min(font.size, MIN_LEGIBLE_SIZE) if style.species_may_shrink else font.size
        name_breadth = TIGHT_LEADING * least_size if style.species_may_shrink else LEADING * least_size
        self.least_breadth = species_count * (name_breadth if widest_name else NAMELESS_SPECIES_BREADTH)

        self.leaf_label_breadth = math.inf
        self.leaf_label_depth = 0.0
        if style.has_leaf_labels:
            label_count = max(panel.slots for panel in panels) + GAP_IN_LABELS * (species_count - 1)
            self.leaf_label_breadth = label_count * style.min_leaf_label_room()
            widest_leaf = max(style.leaf_font.width(text) for texts in style.texts for text in texts.leaves)
            self.leaf_label_depth = widest_leaf + 2 * LABEL_GAP
            if style.leaf_labels_requested:
                self.least_breadth = max(self.least_breadth, self.leaf_label_breadth)

    def level_name_breadths(self, *, with_leaf_labels: bool) -> list[float]:
        """Return the breadth at which each name is level under its own species, for each font from large to small."""
        least_line_breadth = self._style.min_leaf_label_room() if with_leaf_labels else 0.0
        return [self._level_name_breadth(font, least_line_breadth) for font in self._style.fonts_across]

    def _level_name_breadth(self, font: Font, least_line_breadth: float) -> float:
        """Return the breadth in which each species has room for its level name, and for its gene lines."""
        breadths = []
        for panel, texts in zip(self._panels, self._style.texts, strict=True):
            name_breadths = np.array([font.width(texts.species[tip]) + SPECIES_NAME_GAP for tip in panel.species])
            line_counts = np.array([len(panel.problem.species_leaves[tip]) + GAP_IN_LINES for tip in panel.species])
            breadth = 0.0
            for _ in range(ROUNDS):
                line_breadth = max(TUBE_SHARE * breadth / (line_counts.sum() + OUTER_LINES), least_line_breadth)
                breadth = float(np.maximum(name_breadths, line_counts * line_breadth).sum())
                breadth += OUTER_LINES * line_breadth
            breadths.append(breadth)
        return max(breadths)
