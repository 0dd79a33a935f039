"""The texts and type of the tips' labels, and the room that they would like."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.names import Names
from toytree_msc.draw.labels.slants import Slant
from toytree_msc.draw.primitives.text import LEADING, Font
from toytree_msc.draw.styling.css import Css, Stroke, Type
from toytree_msc.draw.styling.values import branch_column, is_number
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import LabelOptions

LEGIBLE = 8.0
"""6 points. Leaf labels give way rather than shrink below this."""
WORD_GAP = 7.0
LETTER_GAP = 0.3
"""In font sizes."""
SHRINKING = (1.0, 11 / 12, 10 / 12, 9 / 12)
"""Species' names in the default type shrink by these steps before they are turned."""


class Lettering:
    def __init__(self, views: Sequence[PanelContent], options: LabelOptions, layout: str) -> None:
        self.names, self.upright = [Names.of(view, options) for view in views], (upright := layout in "du")
        self.layout = layout
        self.species_type = Type.of("tip_labels_style", options.tip_labels_style, Font(12, italic=bool(options.italic)))
        self.leaf_type = Type.of("leaf_labels_style", options.leaf_labels_style, Font(9, "#444444"))
        self.species, self.leaves = self.species_type.font, self.leaf_type.font
        self.leaves_asked, self.may_shrink = options.leaf_labels is not None, not self.species_type.sized
        self.guides = Stroke("#8c8c8c", 0.6, dashes="1,3").styled(
            Css("edge_align_style", options.edge_align_style, Stroke.KEYS)
        )
        if not options.tip_labels_align and any(
            any(view.embedding.heights[: view.embedding.species.ntips]) for view in views
        ):
            raise MSCError(
                "tip_labels_align=False would put the names of species that end early among the other branches. "
                'Leave it out, or put names there with edge_labels="name".'
            )
        slants = {view: _slants(view, options.tip_labels_angles, layout) for view in views}
        angles = {slant.angle for row in slants.values() for slant in row}
        self.slants = {} if angles in ({0}, {90}, set()) else slants
        """Of each species' name, unless all stand upright or all are turned."""
        self.parallel, self.angle = len(angles) == 1, max(angles, default=None)

        widest = max((self.leaves.sized(1).width(name) for panel in self.names for name in panel.leaves), default=0.0)
        self.has_leaves = bool(widest)
        self.narrow = upright and widest + LETTER_GAP <= LEADING
        """Whether the leaves' labels are so short that they take less room upright than turned."""
        self.leaf_room = (widest + LETTER_GAP if self.narrow else LEADING) * self.has_leaves
        """What a leaf's label takes across the species, in font sizes."""

        flat = upright if self.angle is None else (self.angle == 0) == upright and not self.slants
        factors = SHRINKING if self.may_shrink else SHRINKING[:1]
        self.flat_fonts = [self.species.sized(self.species.size * factor) for factor in factors if flat]
        """The fonts to try for species' names that stand side by side, if they are to."""

    def wishes(self) -> tuple[float, list[list[list[float]]]]:
        """The room across the species that a leaf's label would like, and that the names would in each size."""
        sizes = self.flat_fonts[1:] or self.flat_fonts
        rooms = [[[font.width(name) + WORD_GAP for name in panel.species] for font in sizes] for panel in self.names]
        return min(self.leaves.size, LEGIBLE) * self.leaf_room * 1.01, rooms


def _slants(view: PanelContent, given: object, layout: str) -> list[Slant]:
    if given is None:
        return []
    angles = branch_column(view, "tip_labels_angles", given, is_number).values[: view.embedding.species.ntips]
    if bad := [angle for angle in angles if not (angle is None or (is_number(angle) and math.isfinite(angle)))]:
        raise MSCError(f"tip_labels_angles takes degrees, not {bad[0]!r}.")
    return [Slant.of(90 * (layout in "du") if angle is None else angle, layout) for angle in angles]
