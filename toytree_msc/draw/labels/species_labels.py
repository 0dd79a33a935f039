"""Size, place and paint the species' names, which stand beyond the leaf labels.

*Across* is the direction in which the species stand side by side, and the *breadth* is the drawing's size in that
direction. A *depth* is a distance out from the tips. The names are set in the first of these ways that works:

1. Written across, each at its species, in the largest font that allows it.
2. Written across and moved apart, with *leaders*, thin lines back to their species. This is for short names, and for
   names whose angle was given.
3. Turned away from the tips, or at their given angles, and shrunk as far as needed. At 6 points they move
   closer together before they shrink any further.
4. The same, but with only every second name shown, or every third, and so on.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.leaf_labels import LeafLabelLayout
from toytree_msc.draw.labels.rotation import TextRotation
from toytree_msc.draw.labels.tip_row import (
    LABEL_GAP,
    LEADER_DEPTH,
    LEADER_GAP,
    SHORT_LABEL_WIDTH,
    LabelSpan,
    PanelTips,
    declutter,
)
from toytree_msc.draw.labels.tip_style import SHRINK_FACTORS, SPECIES_NAME_GAP, TipLabelStyle
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import LEADING, MIN_LEGIBLE_SIZE, TIGHT_LEADING, Font
from toytree_msc.errors import MSCError

MIN_FONT_SIZE = 5.0
"""The font size, in pixels, below which names do not shrink."""
POINTS_PER_PIXEL = 0.75
GHOST_OPACITY = 0.55
"""The opacity of the name of a ghost, a population that was not sampled and is only a source of gene flow."""
MAX_UNNOTICED_SHIFT = 2
"""A name that is no more pixels than this from the middle of its species needs no leader, however thin the species."""
MARGIN_FOR_NAMES = 3.5
"""The pixels by which the outer names, if they run away from the tips, may stand out into the drawing's margins."""
END_GAP = 1
"""The pixels that are left free beyond the names."""
DEPTH_SLACK = 1.5
"""The pixels by which shrunk names stay short of the comfortable depth, which allows for `END_GAP`."""
BRACKET_INSET = 2.0
"""The line that groups a species' leaf labels stops up to this many pixels short of each end of the group."""
ROUNDING_TOLERANCE = 1e-9
"""Keeps a rounding error from hiding every second name when all of them just fit."""


class SideOverhang(NamedTuple):
    """The pixels by which slanted names reach past the drawing's sides: that of the first species, and of the last."""

    first: float
    last: float


@dataclass(frozen=True)
class SpeciesNameFormat:
    """One way to write the species' names, and the room that they take in it."""

    style: TipLabelStyle
    font: Font
    runs_across: bool
    """Whether the names are written across. Otherwise they are turned, or at their given angles."""
    step: int = 1
    """One name in this many is shown."""
    leading: float = LEADING
    """The distance between names that run away from the tips, in font sizes."""

    def rotation(self, tips: PanelTips, tip: int) -> TextRotation:
        """Return the rotation of the name at one tip of the species tree."""
        if self.style.rotations:
            return self.style.rotations[tips.panel][tip]
        is_horizontal = self.runs_across == self.style.upright
        return TextRotation.from_degrees(0 if is_horizontal else 90, self.style.layout)

    def text_span(self, tips: PanelTips, tip: int) -> LabelSpan:
        """Return the pixels that the name at one tip covers across, counted from its anchor."""
        return self.rotation(tips, tip).span(self.font.width(tips.texts.species[tip]), self.font.size)

    def text_depth(self, all_tips: Sequence[PanelTips]) -> float:
        """Return the depth that the text of the deepest name takes, in any panel."""
        depth = 0.0
        for tips in all_tips:
            for tip in tips.named_species():
                text_width = self.font.width(tips.texts.species[tip])
                depth = max(depth, self.rotation(tips, tip).depth(text_width, self.font.size))
        return depth

    def reserved_spans(self, tips: PanelTips, shown_tips: Sequence[int]) -> list[LabelSpan]:
        """Return the interval across that each shown name must have to itself, counted from its anchor."""
        line_height = self.font.size * self.leading
        if self.runs_across:
            return [_centered(self.font.width(tips.texts.species[tip]) + SPECIES_NAME_GAP) for tip in shown_tips]
        if not self.style.rotations:
            return [_centered(line_height)] * len(shown_tips)

        text_spans = [self.text_span(tips, tip) for tip in shown_tips]
        gap = (LEADING - 1) * self.font.size
        if self.style.species_are_parallel and shown_tips:
            # Parallel names can lie over one another like roof tiles, as long as their lines are a line's height apart.
            tiled = line_height / self.rotation(tips, shown_tips[0]).outward
            wholly_apart = max(span.width for span in text_spans) + gap
            return [_centered(min(tiled, wholly_apart))] * len(shown_tips)
        return [LabelSpan(span.left - gap, span.right + gap) for span in text_spans]

    def positions(self, tips: PanelTips, species_spans: Sequence[LabelSpan], breadth: float) -> dict[int, float]:
        """Return the position across of each shown name's anchor, by tip: as near its species' middle as can be."""
        shown_tips = tips.named_species()[:: self.step]
        reserved = self.reserved_spans(tips, shown_tips)
        # `declutter` places the middles of the reserved intervals, and a slanted name's anchor is not at that middle.
        targets = [species_spans[tip].middle + span.middle for tip, span in zip(shown_tips, reserved, strict=True)]
        widths = [span.width for span in reserved]
        margin = 0.0 if self.runs_across or self.style.rotations else MARGIN_FOR_NAMES
        shifted = declutter([target + margin for target in targets], widths, breadth + 2 * margin)
        middles = [middle - margin for middle in shifted]
        return {tip: middle - span.middle for tip, middle, span in zip(shown_tips, middles, reserved, strict=True)}


@dataclass(frozen=True)
class SpeciesLabelLayout:
    """How the species' names are set in all panels of a figure."""

    name_format: SpeciesNameFormat
    leaves: LeafLabelLayout
    """The leaf labels, beyond which the names stand."""
    leader_depth: float
    """The room for the leaders; zero if there are none."""
    depth: float
    """Where the names end, counted from the tips. Without names it is where the leaf labels end."""
    overhang: SideOverhang

    def warnings(self) -> list[str]:
        """Return a message if some names are left out, or if the names are too small to be read."""
        name_format = self.name_format
        if name_format.step > 1:
            return [f"Only one species label in {name_format.step} fits. Pass a larger width= or height=."]
        if name_format.font.size < min(MIN_LEGIBLE_SIZE, name_format.style.species_font.size):
            points = POINTS_PER_PIXEL * name_format.font.size
            return [f"The species' names had to shrink to {points:.1f} points. Pass a larger width= or height=."]
        return []

    def paint(
        self,
        parent: Element,
        line_group: Element,
        transform: PanelTransform,
        *,
        tips: PanelTips,
        species_spans: Sequence[LabelSpan],
        colors: Sequence[str],
        offset: float,
    ) -> None:
        """Add one panel's names to the SVG element `parent`, and the lines that go with them to `line_group`.

        `species_spans` and `colors` have an item for each tip. `offset` moves the names further from the tips.
        """
        style = self.name_format.style
        text_group = svg.text_group(parent, "msc-species-labels")
        # Time is measured from the tips into the tree, so everything here is at a negative distance along it.
        start = -self.leaves.depth - offset
        for tip, position in self.name_format.positions(tips, species_spans, transform.breadth).items():
            self._paint_lines(line_group, transform, species_spans[tip], name_position=position, start=start)
            font = replace(self.name_format.font, color=colors[tip])
            if tip in tips.panel.embedding.ghosts:
                font = replace(font, opacity=GHOST_OPACITY * font.opacity)
            rotation = self.name_format.rotation(tips, tip)
            along = start - style.species_gap - self.leader_depth - abs(rotation.sideways) * font.size / 2
            svg.text(
                text_group,
                transform.page_point(position, along),
                tips.texts.species[tip],
                font,
                anchor=rotation.anchor,
                angle=rotation.angle,
                rise=style.species_rise,
            )

    def _paint_lines(
        self, group: Element, transform: PanelTransform, span: LabelSpan, *, name_position: float, start: float
    ) -> None:
        """Paint the line that groups a species' leaf labels, and the leader to its name, where it has those.

        `span` is the species' interval across, and `start` the distance along at which the leaf labels end.
        """
        has_leaf_labels = self.leaves.font is not None
        if has_leaf_labels:
            inset = min(BRACKET_INSET, span.width / 4)
            left_end = transform.page_point(span.left + inset, start)
            right_end = transform.page_point(span.right - inset, start)
            svg.line(group, left_end, right_end, "stroke-width:1")
        if self.leader_depth:
            # The leader starts in the middle half of the species, as near to the name as it can.
            across = min(max(name_position, span.left + span.width / 4), span.right - span.width / 4)
            at_species = transform.page_point(across, start if has_leaf_labels else start - LEADER_GAP)
            at_name = transform.page_point(name_position, start - self.leader_depth)
            svg.line(group, at_species, at_name)


class SpeciesLabelPlanner:
    """Chooses one way to set the species' names that works in all panels of a figure."""

    def __init__(
        self,
        all_tips: Sequence[PanelTips],
        leaves: LeafLabelLayout,
        species_spans: Sequence[Sequence[LabelSpan]],
        breadth: float,
    ) -> None:
        """Prepare for names beyond these leaf labels. `species_spans` has each species' interval, for each panel."""
        self._all_tips = all_tips
        self._leaves = leaves
        self._species_spans = species_spans
        self._breadth = breadth
        self._style = leaves.style
        self._names_by_panel = [[name for name in tips.texts.species if name] for tips in all_tips]
        widths = [self._style.species_font.width(name) for names in self._names_by_panel for name in names]
        self._widest_name = max(widths, default=0.0)

    def lay_out(self, *, max_depth: float, comfortable_depth: float) -> SpeciesLabelLayout:
        """Return the layout of the names.

        Turned names shrink to stay within `max_depth`. If their size was not given, they also shrink a little to stay
        within `comfortable_depth`.
        """
        style = self._style
        name_format = self._format_across()
        if name_format is None:
            name_format = self._turned_format(max_depth, comfortable_depth)

        leader_depth = LEADER_DEPTH if self._needs_leaders(name_format) else 0.0
        depth = self._leaves.depth
        if self._widest_name:
            text_depth = name_format.text_depth(self._all_tips)
            if name_format.runs_across or style.rotations:  # Raising a turned name only moves it across.
                text_depth += abs(style.species_rise)
            depth += style.species_gap + leader_depth + text_depth + END_GAP
        return SpeciesLabelLayout(
            name_format, self._leaves, leader_depth=leader_depth, depth=depth, overhang=self._overhang(name_format)
        )

    def _format_across(self) -> SpeciesNameFormat | None:
        """Return the best format in which the names are written across, or None if they should be turned."""
        style = self._style
        formats = [
            SpeciesNameFormat(style, font, runs_across=True) for font in style.fonts_across if self._fit_in_a_row(font)
        ]
        for name_format in formats:
            if not self._needs_leaders(name_format):
                return name_format
        names_are_short = self._widest_name <= SHORT_LABEL_WIDTH * style.species_font.size
        if formats and (style.has_given_angles or names_are_short):
            return formats[0]
        return None

    def _fit_in_a_row(self, font: Font) -> bool:
        """Return whether, in every panel, the names in this font are no wider end to end than the drawing."""
        return all(
            sum(font.width(name) + SPECIES_NAME_GAP for name in names) <= self._breadth
            for names in self._names_by_panel
        )

    def _turned_format(self, max_depth: float, comfortable_depth: float) -> SpeciesNameFormat:
        """Return the format for names that run away from the tips, shrunk or thinned out until they fit."""
        font = self._style.species_font
        full_size = SpeciesNameFormat(self._style, font, runs_across=False)
        if not self._widest_name:
            return full_size

        # The room that names take is proportional to their font size, so it is measured once, at size 1.
        size_for_breadth = self._breadth / self._breadth_needed(replace(full_size, font=font.sized(1)))
        if size_for_breadth < MIN_LEGIBLE_SIZE and self._style.species_may_shrink and not self._style.rotations:
            leading = LEADING * size_for_breadth / MIN_LEGIBLE_SIZE
            if leading >= TIGHT_LEADING - ROUNDING_TOLERANCE:
                full_size = replace(full_size, leading=leading)
                size_for_breadth = MIN_LEGIBLE_SIZE
        full_depth = full_size.text_depth(self._all_tips)
        size_for_depth = font.size * (max_depth - LABEL_GAP - LEADER_DEPTH) / full_depth
        size = min(font.size, max(size_for_breadth, MIN_FONT_SIZE), size_for_depth)
        if size < min(MIN_FONT_SIZE, font.size):
            raise MSCError(
                "The figure is too small for the species' names. Enlarge it, or rename them with tip_labels=."
            )
        if self._style.species_may_shrink:
            room = comfortable_depth - self._leaves.depth - LABEL_GAP - DEPTH_SLACK
            size = min(size, max(font.size * room / full_depth, font.size * SHRINK_FACTORS[-1]))
        step = math.ceil(size / size_for_breadth - ROUNDING_TOLERANCE)
        return replace(full_size, font=font.sized(size), step=step)

    def _breadth_needed(self, name_format: SpeciesNameFormat) -> float:
        """Return the breadth that all names of the fullest panel take in a format."""
        totals = []
        for tips in self._all_tips:
            totals.append(sum(span.width for span in name_format.reserved_spans(tips, tips.named_species())))
        return max(totals)

    def _needs_leaders(self, name_format: SpeciesNameFormat) -> bool:
        """Return whether some name has to stand outside its species' interval in a format."""
        for tips, spans in zip(self._all_tips, self._species_spans, strict=True):
            for tip, position in name_format.positions(tips, spans, self._breadth).items():
                if abs(position - spans[tip].middle) > max(spans[tip].width / 2, MAX_UNNOTICED_SHIFT):
                    return True
        return False

    def _overhang(self, name_format: SpeciesNameFormat) -> SideOverhang:
        """Return how far names at given angles reach past the sides of the drawing, in any panel."""
        left = 0.0
        right = self._breadth
        if self._style.rotations:
            for tips, spans in zip(self._all_tips, self._species_spans, strict=True):
                for tip, position in name_format.positions(tips, spans, self._breadth).items():
                    text_span = name_format.text_span(tips, tip)
                    left = min(left, position + text_span.left)
                    right = max(right, position + text_span.right)
        return SideOverhang(first=-left, last=right - self._breadth)


def _centered(width: float) -> LabelSpan:
    """Return an interval of this width with its middle at zero."""
    return LabelSpan(-width / 2, width / 2)
