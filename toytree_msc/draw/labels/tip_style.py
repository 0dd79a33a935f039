"""The texts, fonts and angles of the labels at the tips, and the room that they would like.

This is all that can be known of those labels before the size of the drawing is. *Across* is the direction in which the
species stand side by side. A label that *runs across* is written in that direction, like the horizontal names under an
upright tree. One that is *turned* runs away from the tips.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Sequence

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.names import TipTexts
from toytree_msc.draw.labels.rotation import TextRotation
from toytree_msc.draw.labels.tip_row import LABEL_GAP
from toytree_msc.draw.primitives.text import LEADING, MIN_LEGIBLE_SIZE, Font
from toytree_msc.draw.styling.branch_values import branch_values
from toytree_msc.draw.styling.css import CssProperties, Stroke, TextStyle
from toytree_msc.draw.styling.item_values import is_number
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import LabelOptions

SPECIES_FONT_SIZE = 12
LEAF_FONT = Font(9, color="#444444")
GUIDE_STROKE = Stroke("#8c8c8c", 0.6, dashes="1,3")
"""The dotted line from a species that ends before the present to its name."""
SPECIES_NAME_GAP = 7.0
"""The least pixels between species' names that run across."""
LEAF_LABEL_GAP = 0.3
"""The least distance between leaf labels that run across, in font sizes."""
SHRINK_FACTORS = (1.0, 11 / 12, 10 / 12, 9 / 12)
"""Species' names whose size was not given shrink by these steps before they are turned."""
ROOM_SAFETY_FACTOR = 1.01
"""Leaf labels ask for this multiple of the room that they need."""


class TipLabelStyle:
    """The label options, checked and resolved for all panels of a figure."""

    texts: list[TipTexts]
    """What the labels of each panel say."""
    species_font: Font
    leaf_font: Font
    """The fonts that were asked for. The labels may end up smaller."""
    species_gap: float
    leaf_gap: float
    """The pixels that are left free on the tree's side of each kind of label."""
    species_rise: float
    leaf_rise: float
    """The pixels by which each kind of label is raised from its line."""
    guide_stroke: Stroke
    """The line from a species that ends before the present to its name."""

    species_may_shrink: bool
    """Whether the size of the species' names was left open."""
    has_given_angles: bool
    """Whether `tip_labels_angles=` was passed."""
    rotations: dict[PanelContent, list[TextRotation]]
    """For each panel, the rotation of each species' name. Empty unless the names are at angles other than all 0 or all
    90, which are laid out like names without a given angle."""
    species_are_parallel: bool
    """Whether one angle was given for all species' names."""
    fonts_across: list[Font]
    """The fonts to try for species' names that run across, largest first. Empty if the names are to be turned."""

    leaf_labels_requested: bool
    """Whether `leaf_labels=` was passed, so that the labels should not be left out without a warning."""
    has_leaf_labels: bool
    leaf_labels_are_narrow: bool
    """Whether the leaves' labels are so short that they take less room running across than turned."""
    leaf_room_per_size: float
    """The room that a leaf's label takes across, in font sizes."""

    def __init__(self, panels: Sequence[PanelContent], options: LabelOptions, layout: str) -> None:
        """Resolve the options for trees whose tips point as `layout` says: "d", "u", "r" or "l"."""
        self.layout = layout
        self.upright = layout in "du"
        self.texts = [TipTexts.for_panel(panel, options) for panel in panels]
        self._read_css(options)
        _check_alignment(panels, options)
        self._read_angles(panels, options.tip_labels_angles)
        self.leaf_labels_requested = options.leaf_labels is not None
        self._measure_leaf_labels()

    def turned_to_the_right(self) -> TipLabelStyle:
        """Return this style for tips that point to the right. The names must have no given angles."""
        turned = copy.copy(self)
        turned.layout = "r"
        turned.upright = False
        turned.fonts_across = []
        turned._measure_leaf_labels()
        return turned

    def min_leaf_label_room(self) -> float:
        """Return the pixels that a leaf's label needs across in its smallest font; zero if there are no such labels."""
        return min(self.leaf_font.size, MIN_LEGIBLE_SIZE) * self.leaf_room_per_size * ROOM_SAFETY_FACTOR

    def species_name_rooms(self) -> list[list[list[float]]]:
        """Return the pixels that the species' names need if they run across: by panel, by font, and then by tip.

        The fonts go from large to small. Names that may shrink do not ask for their full size.
        """
        fonts = self.fonts_across[1:] if len(self.fonts_across) > 1 else self.fonts_across
        rooms = []
        for texts in self.texts:
            rooms.append([[font.width(name) + SPECIES_NAME_GAP for name in texts.species] for font in fonts])
        return rooms

    def _read_css(self, options: LabelOptions) -> None:
        """Set the fonts, offsets and guide lines from the options that take CSS properties."""
        default_species_font = Font(SPECIES_FONT_SIZE, italic=bool(options.italic))
        species = TextStyle.from_option("tip_labels_style", options.tip_labels_style, default_species_font)
        self.species_font = species.font
        self.species_gap = LABEL_GAP if species.shift is None else abs(species.shift)
        self.species_rise = species.rise
        self.species_may_shrink = not species.size_is_given

        leaves = TextStyle.from_option("leaf_labels_style", options.leaf_labels_style, LEAF_FONT)
        self.leaf_font = leaves.font
        self.leaf_gap = LABEL_GAP if leaves.shift is None else abs(leaves.shift)
        self.leaf_rise = leaves.rise

        self.guide_stroke = GUIDE_STROKE.with_css(
            CssProperties("edge_align_style", options.edge_align_style, Stroke.KEYS)
        )

    def _read_angles(self, panels: Sequence[PanelContent], option_value: object) -> None:
        """Set the rotations of the species' names from `tip_labels_angles=`, and the fonts in which to try them."""
        rotations = {panel: _given_rotations(panel, option_value, self.layout) for panel in panels}
        angles = {rotation.angle for panel_rotations in rotations.values() for rotation in panel_rotations}
        self.has_given_angles = bool(angles)
        self.species_are_parallel = len(angles) == 1
        self.rotations = {} if angles in (set(), {0}, {90}) else rotations

        if self.has_given_angles:
            angle_across = 0 if self.upright else 90
            may_run_across = angles == {angle_across}
        else:
            may_run_across = self.upright
        self.fonts_across = []
        if may_run_across:
            factors = SHRINK_FACTORS if self.species_may_shrink else (1.0,)
            self.fonts_across = [self.species_font.sized(self.species_font.size * factor) for factor in factors]

    def _measure_leaf_labels(self) -> None:
        """Set the room that a leaf's label takes across: a line's height, or less if all labels are narrow."""
        unit_font = self.leaf_font.sized(1)
        widest = max((unit_font.width(text) for texts in self.texts for text in texts.leaves), default=0.0)
        self.has_leaf_labels = widest > 0
        self.leaf_labels_are_narrow = self.upright and widest + LEAF_LABEL_GAP <= LEADING
        if not self.has_leaf_labels:
            self.leaf_room_per_size = 0.0
        elif self.leaf_labels_are_narrow:
            self.leaf_room_per_size = widest + LEAF_LABEL_GAP
        else:
            self.leaf_room_per_size = LEADING


def _check_alignment(panels: Sequence[PanelContent], options: LabelOptions) -> None:
    """Refuse `tip_labels_align=False` if a species ends before the present. Otherwise it makes no difference."""
    if options.tip_labels_align:
        return
    for panel in panels:
        tip_heights = panel.embedding.heights[: panel.embedding.species.ntips]
        if any(tip_heights):
            raise MSCError(
                "tip_labels_align=False would put the names of species that end early among the other branches. "
                'Leave it out, or put names there with edge_labels="name".'
            )


def _given_rotations(panel: PanelContent, option_value: object, layout: str) -> list[TextRotation]:
    """Return the rotation that `tip_labels_angles=` gives to each species' name, or none if it was not passed.

    The name of a species that the option leaves out is turned.
    """
    if option_value is None:
        return []
    node_angles = branch_values(panel, "tip_labels_angles", option_value, is_number).values
    turned_angle = 90 if layout in "du" else 0
    rotations = []
    for angle in node_angles[: panel.embedding.species.ntips]:
        if angle is None:
            rotations.append(TextRotation.from_degrees(turned_angle, layout))
        elif is_number(angle) and math.isfinite(angle):
            rotations.append(TextRotation.from_degrees(angle, layout))
        else:
            raise MSCError(f"tip_labels_angles takes degrees, not {angle!r}.")
    return rotations
