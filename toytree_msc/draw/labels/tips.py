"""Fit the labels at the tips into the space that the page has: the leaves' labels, the species' names, and groups.

A *depth* is a distance out from the tips, in pixels. Where the figure's size is given, the depth that the labels take
is lost to the tree. So if they are too deep, the leaf labels shrink, and then they are left out. All panels of a figure
get the same layout, so that they look alike.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.group_bars import GroupRow
from toytree_msc.draw.labels.group_marks import GroupMarkLayout, lay_out_group_marks
from toytree_msc.draw.labels.leaf_labels import (
    LeafLabelLayout,
    choose_leaf_font,
    lay_out_leaf_labels,
    place_leaf_labels,
)
from toytree_msc.draw.labels.species_labels import SpeciesLabelLayout, SpeciesLabelPlanner
from toytree_msc.draw.labels.tip_row import LabelSpan, PanelTips
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.primitives.text import LEADING, MIN_LEGIBLE_SIZE, Font

SHRINK_ABOVE_SHARE = 0.5
"""Leaf labels that were asked for shrink if all labels take more than this share of a given length."""
MAX_LABEL_SHARE = 0.7
"""The greatest share of a given length that labels may take."""
_LINE_STYLE = "stroke:#8c8c8c;stroke-width:0.6"


class LabelSpace(NamedTuple):
    """The space that a panel has for its tree and its tip labels, in pixels."""

    breadth: float
    """The size of the drawing across the species."""
    length: float
    """The size along time of the tree and the labels together. It is infinite if the page can grow that way."""
    comfortable_depth: float
    """The depth that the labels can take without squeezing the tree."""


@dataclass(frozen=True)
class TipLabelLayout:
    """How the leaf labels, the species' names and the marks of groups are set in all panels of a figure."""

    leaves: LeafLabelLayout
    species: SpeciesLabelLayout
    groups: GroupMarkLayout

    @property
    def depth(self) -> float:
        """Return how far all the labels reach from the tips."""
        return self.species.depth + self.groups.depth

    @property
    def warnings(self) -> list[str]:
        """Return a message for each way in which the labels fall short of what was asked for."""
        messages = self.species.warnings() + self.groups.warnings()
        style = self.leaves.style
        has_leaf_texts = any(any(texts.leaves) for texts in style.texts)
        if self.leaves.font is None and style.leaf_labels_requested and has_leaf_texts:
            messages.append("The leaf labels do not fit and were left out. Pass a larger width= or height=.")
        return messages

    def paint(
        self,
        parent: Element,
        transform: PanelTransform,
        tips: PanelTips,
        *,
        guides: Sequence[Sequence[Point]],
        species_colors: Sequence[str],
        offset: float,
    ) -> None:
        """Add the labels of one panel to the SVG element `parent`.

        `guides` are the lines, in the geometry's coordinates, from the present to each species that ends before it.
        `offset` moves the labels that many pixels out, to clear what `tree.annotate` has put at the tips.
        A panel gets no marks of groups if its `tips.texts` have no `groups`.
        """
        style = self.leaves.style
        line_group = svg.group(parent, "msc-label-lines", _LINE_STYLE)
        has_labels = self.depth > self.leaves.marker_depth
        if has_labels:
            for guide in guides:
                svg.path(line_group, transform.to_page(guide), f"fill:none;{style.guide_stroke.style}")
        positions = place_leaf_labels(tips, style, self.leaves.font, transform.breadth)
        self.leaves.paint(parent, line_group, transform, tips=tips, positions=positions, offset=offset)
        self.species.paint(
            parent,
            line_group,
            transform,
            tips=tips,
            species_spans=positions.species_spans,
            colors=species_colors,
            offset=offset,
        )
        row = _group_row(tips, self.species, positions.species_spans, transform.breadth)
        marks = self.groups.name_format.place(row)
        self.groups.paint(parent, transform, marks, starts=[-self.species.depth - offset] * len(marks))


def lay_out_tip_labels(
    all_tips: Sequence[PanelTips],
    style: TipLabelStyle,
    space: LabelSpace,
    *,
    marker_depth: float,
    try_leaf_labels: bool,
) -> TipLabelLayout:
    """Return a layout of the tip labels that works in every panel.

    The labels start beyond the markers at the tips, which reach `marker_depth`. `try_leaf_labels` is False if there
    are no leaf labels, or if they are already known not to fit.
    """

    def lay_out_with(leaf_font: Font | None, max_depth: float = math.inf) -> TipLabelLayout:
        """Return the layout with leaf labels in this font, or without them, and with names within `max_depth`."""
        positions = [place_leaf_labels(tips, style, leaf_font, space.breadth) for tips in all_tips]
        largest_shift = max(panel_positions.largest_shift for panel_positions in positions)
        leaves = lay_out_leaf_labels(
            all_tips, style, leaf_font, breadth=space.breadth, marker_depth=marker_depth, largest_shift=largest_shift
        )
        species_spans = [panel_positions.species_spans for panel_positions in positions]
        planner = SpeciesLabelPlanner(all_tips, leaves, species_spans, space.breadth)
        species = planner.lay_out(max_depth=max_depth, comfortable_depth=space.comfortable_depth)
        groups = _lay_out_groups(all_tips, species, species_spans, space.breadth)
        if groups.depth and species.depth + groups.depth > min(max_depth, space.comfortable_depth):
            species = planner.lay_out(
                max_depth=max_depth - groups.depth, comfortable_depth=space.comfortable_depth - groups.depth
            )
            groups = _lay_out_groups(all_tips, species, species_spans, space.breadth)
        return TipLabelLayout(leaves=leaves, species=species, groups=groups)

    font = choose_leaf_font(all_tips, style, space.breadth) if try_leaf_labels else None
    layout = lay_out_with(font)

    shrink_above = SHRINK_ABOVE_SHARE * space.length if style.leaf_labels_requested else space.comfortable_depth
    if font is not None and layout.depth > shrink_above:
        layout = lay_out_with(font.sized(min(MIN_LEGIBLE_SIZE, font.size)))

    max_depth = MAX_LABEL_SHARE * space.length
    should_give_way = not style.leaf_labels_requested and _squeezes_the_tree(layout, space)
    if should_give_way or layout.depth > max_depth:
        layout = lay_out_with(leaf_font=None, max_depth=max_depth)
    return layout


def _lay_out_groups(
    all_tips: Sequence[PanelTips],
    species: SpeciesLabelLayout,
    species_spans: Sequence[Sequence[LabelSpan]],
    breadth: float,
) -> GroupMarkLayout:
    """Return the layout of the groups' marks beyond these names. `species_spans` has the intervals of each panel."""
    rows = [_group_row(tips, species, spans, breadth) for tips, spans in zip(all_tips, species_spans, strict=True)]
    return lay_out_group_marks(rows, species.name_format.font, upright=species.name_format.style.upright)


def _group_row(
    tips: PanelTips, species: SpeciesLabelLayout, species_spans: Sequence[LabelSpan], breadth: float
) -> GroupRow:
    """Return one panel's groups with the interval that a bar covers for each species: that of its tube and its name.

    Where the names have moved away from their tubes, the bars go with the names.
    """
    spans = list(species_spans)
    name_format = species.name_format
    if tips.texts.groups and name_format.step == 1:
        for tip, position in name_format.positions(tips, species_spans, breadth).items():
            width = (
                name_format.text_span(tips, tip).width if name_format.runs_across else LEADING * name_format.font.size
            )
            name = LabelSpan(position - width / 2, position + width / 2)
            if species.leader_depth:
                spans[tip] = name
            else:
                spans[tip] = LabelSpan(min(spans[tip].left, name.left), max(spans[tip].right, name.right))
        for first, second in pairwise(tips.panel.species):
            if spans[first].right > spans[second].left:
                border = (spans[first].right + spans[second].left) / 2
                spans[first] = spans[first]._replace(right=border)
                spans[second] = spans[second]._replace(left=border)
    return GroupRow(panel=tips.panel, groups=tips.texts.groups, spans=spans, breadth=breadth)


def _squeezes_the_tree(layout: TipLabelLayout, space: LabelSpace) -> bool:
    """Return whether the labels are so deep that leaf labels which nobody asked for should be left out.

    Where the page can grow, that is so only if the leaf labels themselves take over half of the comfortable depth.
    """
    if layout.depth <= space.comfortable_depth:
        return False
    return math.isfinite(space.length) or layout.leaves.depth > space.comfortable_depth / 2
