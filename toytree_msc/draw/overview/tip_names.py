"""The names of the species in an overview. Each stands at the end of its own tip, and these need not be in one row.

A *depth* is a distance in pixels out from the end of a tip.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.rotation import TextRotation
from toytree_msc.draw.labels.tip_style import SPECIES_FONT_SIZE, SPECIES_NAME_GAP, TipLabelStyle
from toytree_msc.draw.overview.tree_shape import TreeShape
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE, TIGHT_LEADING, Font

EASY_PITCH_PER_SIZE = 1.3
"""Names are larger than the least legible size only if they can stand this many font sizes apart."""


class TipNames:
    """The names in the font and at the angles that suit the distance between the species.

    `texts` and `depths` have an item for each tip: its name, and how far that reaches.
    """

    def __init__(self, panel: PanelContent, style: TipLabelStyle, pitch: float, start_depth: float) -> None:
        """Set the names for species that are `pitch` pixels apart. They keep clear of all within `start_depth`."""
        self._style = style
        self.texts = style.texts[0].species
        self.font = _font_for(style, pitch)
        self._widths = [self.font.width(text) for text in self.texts]
        self._rotations = style.rotations.get(panel) or [self._common_rotation(pitch)] * len(self.texts)
        self._start_depth = start_depth + style.species_gap
        self.depths = []
        for width, rotation in zip(self._widths, self._rotations, strict=True):
            self.depths.append(self._start_depth + rotation.depth(width, self.font.size) if width else start_depth)

    def boxes(self, transform: PanelTransform, shape: TreeShape, offset: float) -> list[LocalBox]:
        """Return the box of each tip's name, when all are moved `offset` pixels outward."""
        boxes = []
        for tip, (x, y) in enumerate(shape.name_points):
            first, last = self._rotations[tip].span(self._widths[tip], self.font.size)
            across = transform.across(x)
            end = transform.along(y) - offset
            low = end - self.depths[tip]
            boxes.append(LocalBox(across + first, across + last, low=low, high=max(low, end - self._start_depth)))
        return boxes

    def paint(
        self, parent: Element, transform: PanelTransform, shape: TreeShape, colors: Sequence[str], offset: float
    ) -> None:
        """Paint the names `offset` pixels outward of their places, and dotted lines to species that end early."""
        if not any(self.texts):
            return
        if shape.geometry.guides:
            guide_group = svg.group(parent, "msc-guides", f"fill:none;{self._style.guide_stroke.style}")
            for guide in shape.geometry.guides:
                svg.path(guide_group, transform.to_page(guide))
        group = svg.text_group(parent, "msc-species-labels")
        for (x, y), text, rotation, color in zip(shape.name_points, self.texts, self._rotations, colors, strict=True):
            if not text:
                continue
            depth = offset + self._start_depth + rotation.depth(0, self.font.size) / 2
            at = transform.page_point(transform.across(x), transform.along(y) - depth)
            font = replace(self.font, color=color)
            svg.text(group, at, text, font, anchor=rotation.anchor, angle=rotation.angle, rise=self._style.species_rise)

    def _common_rotation(self, pitch: float) -> TextRotation:
        """Return the rotation of all names: away from the tips, unless they may run across and have room to."""
        style = self._style
        fit_across = max(self._widths) + SPECIES_NAME_GAP <= pitch
        run_across = bool(style.fonts_across) and (style.has_given_angles or fit_across)
        are_level = run_across == style.upright
        return TextRotation.from_degrees(0 if are_level else 90, style.layout)


def least_pitch(style: TipLabelStyle) -> float:
    """Return the least pixels between two species at which their names can be read."""
    size = MIN_LEGIBLE_SIZE if style.species_may_shrink else style.species_font.size
    return TIGHT_LEADING * size


def _font_for(style: TipLabelStyle, pitch: float) -> Font:
    """Return the caller's font, or else the size that suits species which are `pitch` pixels apart."""
    if not style.species_may_shrink:
        return style.species_font
    easy_size = min(max(pitch / EASY_PITCH_PER_SIZE, MIN_LEGIBLE_SIZE), SPECIES_FONT_SIZE)
    return style.species_font.sized(round(min(easy_size, pitch / TIGHT_LEADING), 2))
