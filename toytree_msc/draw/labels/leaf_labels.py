"""Size, place and paint the labels of the gene trees' leaves, which stand between the tree and the species' names.

A label stands right at its leaf if there is room. Otherwise the labels are moved apart, and *leaders*, thin lines, join
them to their leaves. Positions are pixels *across*, the direction in which the species stand side by side, and the
*breadth* is the drawing's size in that direction. A *depth* is a distance out from the tips.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.tip_row import (
    LABEL_GAP,
    LEADER_DEPTH,
    LEADER_GAP,
    SHORT_LABEL_WIDTH,
    LabelSpan,
    PanelTips,
    declutter,
)
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE, Font

MAX_UNNOTICED_SHIFT = 1.5
"""A label that moves no more pixels than this needs no leader."""
LEADER_SLOPE = 2.0
"""Leaders go up to this many pixels across for each pixel of depth, since flatter ones run together."""
MAX_LEADER_DEPTH = 3 * LEADER_DEPTH
"""The most pixels that leaders take, even if that makes them flatter."""
MIN_GAP_ACROSS = 3
"""The pixels that must be left between short labels for them to be written across, and not turned."""
TEXT_HEIGHT = 0.8
"""The depth of a label that is written across, in font sizes."""


class LeafLabelPositions(NamedTuple):
    """Where the leaf labels of one panel stand."""

    by_leaf: dict[int, float]
    """The position of each leaf's label, in the order in which the leaves are drawn."""
    species_spans: list[LabelSpan]
    """The interval that each species has beyond the leaf labels, on which its name is centred."""
    largest_shift: float
    """The greatest distance across between a label and its leaf."""


@dataclass(frozen=True)
class LeafLabelLayout:
    """How the leaf labels are set in all panels of a figure."""

    style: TipLabelStyle
    font: Font | None
    """None if the labels are left out."""
    runs_across: bool
    """Whether the labels are written across. Otherwise they run away from the tips."""
    marker_depth: float
    """How far the markers at the tips reach. The labels start beyond them."""
    leader_depth: float
    """The room for the leaders; zero if there are none."""
    depth: float
    """Where the labels end, with the gap that follows them. Without labels it is `marker_depth`."""

    def paint(
        self,
        parent: Element,
        line_group: Element,
        transform: PanelTransform,
        *,
        tips: PanelTips,
        positions: LeafLabelPositions,
        offset: float,
    ) -> None:
        """Add one panel's labels to the SVG element `parent`, and their leaders to `line_group`.

        `offset` moves them that many pixels further from the tips.
        """
        if self.font is None:
            return
        text_group = svg.text_group(parent, "msc-leaf-labels")
        # Time is measured from the tips into the tree, so everything here is at a negative distance along it.
        start = -self.marker_depth - offset
        text_along = start - self.style.leaf_gap - self.leader_depth
        if self.runs_across:
            text_along -= TEXT_HEIGHT / 2 * self.font.size
            anchor = 0.5
            angle = 0
        else:
            anchor = transform.outward_anchor
            angle = 90 if transform.upright else 0

        for leaf, position in positions.by_leaf.items():
            text = tips.texts.leaves[leaf]
            if self.leader_depth and text:
                at_leaf = transform.page_point(transform.across(tips.row.leaves[leaf]), start - LEADER_GAP)
                at_label = transform.page_point(position, start - self.leader_depth)
                svg.line(line_group, at_leaf, at_label)
            text_point = transform.page_point(position, text_along)
            svg.text(text_group, text_point, text, self.font, anchor=anchor, angle=angle, rise=self.style.leaf_rise)


def choose_leaf_font(all_tips: Sequence[PanelTips], style: TipLabelStyle, breadth: float) -> Font | None:
    """Return the font for the leaf labels, which is at most the one asked for; or None if no legible one fits.

    It is small enough for each label to stand right at its leaf, if that is legible. Otherwise it is small enough for
    the labels to stand side by side once they are moved apart.
    """
    min_size = min(MIN_LEGIBLE_SIZE, style.leaf_font.size)
    slot_count = max(tips.panel.problem.nslots for tips in all_tips)
    size = breadth / slot_count / style.leaf_room_per_size
    size_without_moving = _smallest_leaf_distance(all_tips, breadth) / style.leaf_room_per_size
    if size_without_moving >= min_size:
        size = min(size, size_without_moving)
    if size < min_size:
        return None
    return style.leaf_font.sized(min(style.leaf_font.size, size))


def place_leaf_labels(tips: PanelTips, style: TipLabelStyle, font: Font | None, breadth: float) -> LeafLabelPositions:
    """Return where one panel's leaf labels stand in a drawing of this breadth. Without a `font` there are none.

    A species without leaves keeps the room of one label. If labels had to move, each species' span is that of its
    labels, so that its name follows them.
    """
    spans = tips.species_spans(breadth)
    if font is None:
        return LeafLabelPositions(by_leaf={}, species_spans=spans, largest_shift=0.0)

    leaf_positions = tips.leaf_positions(breadth)
    slots = _label_slots(tips)
    targets = [spans[slot.tip].middle if slot.leaf is None else leaf_positions[slot.leaf] for slot in slots]
    label_width = font.size * style.leaf_room_per_size
    positions = declutter(targets, [label_width] * len(slots), breadth)

    if any(abs(position - target) > MAX_UNNOTICED_SHIFT for position, target in zip(positions, targets, strict=True)):
        positions_by_tip: dict[int, list[float]] = {}
        for slot, position in zip(slots, positions, strict=True):
            positions_by_tip.setdefault(slot.tip, []).append(position)
        for tip, tip_positions in positions_by_tip.items():
            spans[tip] = LabelSpan(tip_positions[0] - label_width / 2, tip_positions[-1] + label_width / 2)

    by_leaf = {slot.leaf: position for slot, position in zip(slots, positions, strict=True) if slot.leaf is not None}
    largest_shift = max((abs(position - leaf_positions[leaf]) for leaf, position in by_leaf.items()), default=0.0)
    return LeafLabelPositions(by_leaf, spans, largest_shift)


def lay_out_leaf_labels(
    all_tips: Sequence[PanelTips],
    style: TipLabelStyle,
    font: Font | None,
    *,
    breadth: float,
    marker_depth: float,
    largest_shift: float,
) -> LeafLabelLayout:
    """Return the direction and the depth of leaf labels in this font, which is None to leave them out.

    `largest_shift` is the farthest that a label of any panel stands from its leaf.
    """
    if font is None:
        return LeafLabelLayout(
            style, font, runs_across=False, marker_depth=marker_depth, leader_depth=0.0, depth=marker_depth
        )

    leader_depth = 0.0
    if largest_shift > MAX_UNNOTICED_SHIFT:
        leader_depth = max(min(largest_shift / LEADER_SLOPE, MAX_LEADER_DEPTH), LEADER_DEPTH)

    widest = max(font.width(text) for tips in all_tips for text in tips.texts.leaves)
    runs_across = style.leaf_labels_are_narrow
    if style.upright and not runs_across and not leader_depth:
        room = min(_smallest_leaf_distance(all_tips, breadth), SHORT_LABEL_WIDTH * font.size)
        runs_across = widest + MIN_GAP_ACROSS <= room

    text_depth = TEXT_HEIGHT * font.size if runs_across else widest
    depth = marker_depth + (style.leaf_gap + leader_depth + text_depth + LABEL_GAP)
    return LeafLabelLayout(
        style, font, runs_across=runs_across, marker_depth=marker_depth, leader_depth=leader_depth, depth=depth
    )


class _LabelSlot(NamedTuple):
    """The room of one leaf label, at a tip of the species tree."""

    tip: int
    leaf: int | None
    """None for the one empty slot of a species without leaves."""


def _label_slots(tips: PanelTips) -> list[_LabelSlot]:
    """Return the slots of a panel's leaf labels, in the order in which they are drawn."""
    panel = tips.panel
    leaves_by_tip: dict[int, list[int]] = {tip: [] for tip in panel.species}
    for leaf in panel.leaves:
        leaves_by_tip[panel.problem.branch[leaf]].append(leaf)
    slots = []
    for tip, leaves in leaves_by_tip.items():
        if leaves:
            slots += [_LabelSlot(tip, leaf) for leaf in leaves]
        else:
            slots.append(_LabelSlot(tip, leaf=None))
    return slots


def _smallest_leaf_distance(all_tips: Sequence[PanelTips], breadth: float) -> float:
    """Return the least distance between two leaves of any panel, which is the most that a label at its leaf can take.

    The outer labels must stay within the drawing, so the outer leaves' mirror images in its sides count as leaves too.
    """
    distances = []
    for tips in all_tips:
        positions = sorted(tips.leaf_positions(breadth))
        if positions:
            with_mirror_images = [-positions[0], *positions, 2 * breadth - positions[-1]]
            distances += [right - left for left, right in pairwise(with_mirror_images)]
    return min(distances)
