"""The texts and type of the tips' labels, and the room that they would like."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.draw.ink.text import LEADING, Font
from toytree_msc.draw.labels.names import Names
from toytree_msc.draw.styling.palettes import check_color
from toytree_msc.draw.view import View
from toytree_msc.options.drawing import LabelOptions

LEGIBLE = 8.0
"""6 points. Leaf labels give way rather than shrink below this."""
WORD_GAP = 7.0
LETTER_GAP = 0.3
"""In font sizes."""
SHRINKING = (1.0, 11 / 12, 10 / 12, 9 / 12)
"""Species' names in the default type shrink by these steps before they are turned."""


class Lettering:
    def __init__(self, views: Sequence[View], options: LabelOptions, upright: bool) -> None:
        """`upright` is whether time runs up or down the page."""
        self.names, self.upright = [Names.of(view, options) for view in views], upright
        species = Font(12, italic=options.italic).styled("tip_labels_style", options.tip_labels_style)
        leaves = Font(9, "#444444").styled("leaf_labels_style", options.leaf_labels_style)
        self.species, self.leaves = (replace(font, color=check_color("fill", font.color)) for font in (species, leaves))
        self.angle, self.leaves_asked = options.tip_labels_angles, options.leaf_labels is not None
        self.may_shrink = not any(str(key).replace("_", "-") == "font-size" for key in options.tip_labels_style or {})

        widest = max((self.leaves.sized(1).width(name) for panel in self.names for name in panel.leaves), default=0.0)
        self.has_leaves = bool(widest)
        self.narrow = upright and widest + LETTER_GAP <= LEADING
        """Whether the leaves' labels are so short that they take less room upright than turned."""
        self.leaf_room = (widest + LETTER_GAP if self.narrow else LEADING) * self.has_leaves
        """What a leaf's label takes across the species, in font sizes."""

        flat = upright if self.angle is None else (self.angle == 0) == upright
        factors = SHRINKING if self.may_shrink else SHRINKING[:1]
        self.flat_fonts = [self.species.sized(self.species.size * factor) for factor in factors if flat]
        """The fonts to try for species' names that stand side by side, if they are to."""

    def wishes(self) -> tuple[float, list[list[list[float]]]]:
        """The room across the species that a leaf's label would like, and that the names would in each size."""
        sizes = self.flat_fonts[1:] or self.flat_fonts
        rooms = [[[font.width(name) + WORD_GAP for name in panel.species] for font in sizes] for panel in self.names]
        return min(self.leaves.size, LEGIBLE) * self.leaf_room * 1.01, rooms
