"""Keep annotations and a panel's own tip labels off each other, and find the margins that hold them all.

An *annotation* is a mark that the caller adds to a finished panel, usually with `tree.annotate`. toytree puts markers
and names right at the tips, where our labels already stand. So they are stacked, going out from the tips: first the
added markers, then our labels, and then the added names. A *depth* is a distance out from the tips, in pixels.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from toytree_msc.draw.labels.tip_row import LABEL_GAP
from toytree_msc.draw.labels.tips import TipLabelLayout
from toytree_msc.draw.page.coordinates import Box, LocalBox, Margins, PanelTransform
from toytree_msc.draw.primitives.markup import plain_text
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.toyplot_internals.annotations import AddedMark, find_annotations, set_anchors, shift_on_page
from toytree_msc.geometry.panel_geometry import PanelGeometry

SAME_POINT_TOLERANCE = 0.01
"""Points on the page that are fewer pixels apart than this are the same."""
EDGE_TOLERANCE = 1
"""An annotation that is attached no more pixels than this outside a drawing still belongs to it."""
OVERFLOW_TOLERANCE = 0.25
"""Annotations may reach less than this many pixels beyond the axes."""


class TipStack(NamedTuple):
    """How annotations have changed what stands at the tips."""

    label_offset: float
    """The pixels by which our labels must move out, to clear the added markers."""
    shows_species_names: bool
    """False if the same names were added, in which case those take the place of ours."""
    boxes: list[Box]
    """What the annotations now cover on the page, and our labels too if they have moved."""


def align_tip_names(axes: Any, transform: PanelTransform, geometry: PanelGeometry) -> None:
    """Attach added names of species to the row at the present.

    toytree attaches each name to its tip. For a species that ends early, that lies among the other branches, whereas
    its dotted line leads to the row of the other names.
    """
    row_points = transform.domain.to_data(geometry.tip_points)
    tip_points = transform.to_page(geometry.nodes[: len(row_points)])
    for annotation in find_annotations(axes):
        tips = _tips_named_by(annotation, tip_points)
        if tips is not None:
            set_anchors(annotation, [row_points[tip] for tip in tips])


def stack_at_tips(
    axes: Any, transform: PanelTransform, geometry: PanelGeometry, species_texts: Sequence[str], labels: TipLabelLayout
) -> TipStack:
    """Move the added names beyond our labels, and return how far our labels must move to clear the other annotations.

    `species_texts` and `labels` are the panel's own names of the species, and the layout of its tip labels.
    """
    row_points = transform.to_page(geometry.tip_points)
    added_names = []
    boxes: list[Box] = []
    for annotation in find_annotations(axes):
        if not _belongs_to_drawing(annotation, transform):
            continue
        if _tips_named_by(annotation, row_points) is None:
            boxes += annotation.boxes
        else:
            added_names.append(annotation)

    shows_species_names = not any(repeats_names(annotation, species_texts) for annotation in added_names)
    label_depth = labels.depth if shows_species_names or labels.groups.depth else labels.leaves.depth
    obstacles = [transform.local_box(box) for box in boxes]
    label_offset = _offset_to_clear(obstacles, label_start=labels.leaves.marker_depth, label_end=label_depth)

    boxes += _move_names_outward(axes, transform, added_names, start_depth=label_offset + label_depth)
    if label_offset:
        moved_labels = LocalBox(left=0, right=transform.breadth, low=-label_offset - label_depth, high=0)
        boxes.append(transform.page_box(moved_labels))
    return TipStack(label_offset, shows_species_names, boxes)


def repeats_names(annotation: AddedMark, species_texts: Sequence[str]) -> bool:
    """Return whether an annotation has just the species' own names, in which a space may stand for an underscore."""
    our_names = sorted(plain_text(text).replace("_", " ") for text in species_texts if plain_text(text))
    return sorted(text.replace("_", " ") for text in annotation.texts) == our_names


def widen_margins(margins: Margins, outer_box: Box, drawing_box: Box, boxes: Sequence[Box]) -> Margins | None:
    """Return margins that bring all `boxes` within `outer_box`, or None if they already lie within it.

    `margins` are those that were last asked for, and stay as they are on a side where nothing sticks out.
    `drawing_box` is where the drawing is now. On axes that the caller passed, its real margins may be wider than
    `margins`.
    """
    if not boxes:
        return None
    overflows = Margins(
        left=outer_box.left - min(box.left for box in boxes),
        right=max(box.right for box in boxes) - outer_box.right,
        top=outer_box.top - min(box.top for box in boxes),
        bottom=max(box.bottom for box in boxes) - outer_box.bottom,
    )
    if max(overflows) < OVERFLOW_TOLERANCE:
        return None
    widened = []
    for asked, actual, overflow in zip(margins, outer_box.margins_to(drawing_box), overflows, strict=True):
        widened.append(actual + overflow if overflow > 0 else asked)
    return Margins(*widened)


def _offset_to_clear(obstacles: Sequence[LocalBox], *, label_start: float, label_end: float) -> float:
    """Return how far labels that lie between two depths must move out to overlap none of the obstacles."""
    offset = 0.0
    # Time is measured from the tips into the tree, so a depth is the negative of a distance along it.
    for near_depth, far_depth in sorted((-box.high, -box.low) for box in obstacles):
        if near_depth < offset + label_end and far_depth > offset + label_start:
            offset = far_depth - label_start
    return offset


def _move_names_outward(
    axes: Any, transform: PanelTransform, added_names: Sequence[AddedMark], start_depth: float
) -> list[Box]:
    """Shift each set of added names beyond `start_depth` and beyond the sets before it, and return their new boxes."""
    boxes = []
    used_depth = start_depth
    for annotation in added_names:
        local_boxes = [transform.local_box(box) for box in annotation.boxes]
        near_depth = -max(box.high for box in local_boxes)
        far_depth = -min(box.low for box in local_boxes)
        shift = max(used_depth + LABEL_GAP - near_depth, 0.0)

        origin_x, origin_y = transform.page_point(0, 0)
        shifted_x, shifted_y = transform.page_point(0, -shift)
        dx = shifted_x - origin_x
        dy = shifted_y - origin_y
        shift_on_page(axes, annotation, (dx, dy))
        boxes += [box.shifted(dx, dy) for box in annotation.boxes]
        used_depth = max(used_depth, shift + far_depth)
    return boxes


def _belongs_to_drawing(annotation: AddedMark, transform: PanelTransform) -> bool:
    """Return whether an annotation is attached to this drawing, and not only to another on the same axes."""
    for anchor in annotation.anchors:
        across, along = transform.local_point(anchor)
        is_within_breadth = -EDGE_TOLERANCE <= across <= transform.breadth + EDGE_TOLERANCE
        is_within_length = -EDGE_TOLERANCE <= along <= transform.length + EDGE_TOLERANCE
        if is_within_breadth and is_within_length:
            return True
    return False


def _tips_named_by(annotation: AddedMark, tip_points: Sequence[Point]) -> list[int] | None:
    """Return the tip at which each text of an annotation stands; None unless it is names that all stand at tips.

    `tip_points` has the point on the page at which to look for each tip's name.
    """
    if not annotation.texts:
        return None
    tips = []
    for x, y in annotation.anchors:
        for tip, (tip_x, tip_y) in enumerate(tip_points):
            if abs(x - tip_x) + abs(y - tip_y) < SAME_POINT_TOLERANCE:
                tips.append(tip)
                break
        else:
            return None
    return tips
