"""Find, measure and move the annotations on a panel's toyplot axes.

An *annotation* is a mark that the caller adds to a finished panel: one of those that `tree.annotate` makes, or toyplot
text that is flagged as an annotation. toytree 3.0 and 3.1 make different marks for the same purpose, and both are
handled here. What to do with them is decided in `draw.annotation_layout` and `draw.panel`.
"""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import toyplot.coordinates
import toyplot.locator
import toyplot.mark

from toytree_msc.draw.page.axis import ScaleBarRequest
from toytree_msc.draw.page.coordinates import Box
from toytree_msc.draw.page.ticks import LabelledTick
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.toyplot_internals.marks import ShiftedMark, SpeciesTreeMark

SHIFT_TOLERANCE = 1e-6
"""Two edges of axes whose shifts differ by fewer pixels than this have moved together."""
_HTML_TAG = re.compile("<[^>]*>")


class AddedMark(NamedTuple):
    """An annotation, with the place on the page of each of its items, such as its markers or texts."""

    mark: Any
    anchors: list[Point]
    """The point to which each item is attached."""
    boxes: list[Box]
    """What each item covers, before any shift of ours."""
    texts: list[str]
    """The plain texts, if the mark is text that starts at its anchors, as tip labels do. Otherwise empty."""


class _MarkExtents(NamedTuple):
    """Arrays with a value per item of a mark: its data coordinates, and the pixels from there to its four edges."""

    xs: Any
    ys: Any
    left: Any
    right: Any
    top: Any
    bottom: Any


def has_annotations(axes: Any) -> bool:
    """Return whether the axes hold any annotation."""
    return any(_is_annotation(mark) for mark in _unshifted_marks(axes))


def find_annotations(axes: Any) -> list[AddedMark]:
    """Return the annotations on the axes, in the order in which they are painted, with their places on the page.

    Items without a finite place are left out, and so is an annotation that has no others.
    """
    annotations = []
    for mark in _unshifted_marks(axes):
        if not _is_annotation(mark):
            continue
        extents = _extents_of(mark)
        xs = np.ma.filled(axes.project("x", extents.xs), np.nan)
        ys = np.ma.filled(axes.project("y", extents.ys), np.nan)
        columns = [xs, ys, xs + extents.left, xs + extents.right, ys + extents.top, ys + extents.bottom]
        table = np.ma.filled(np.column_stack(columns), np.nan)
        anchors = []
        boxes = []
        for x, y, left, right, top, bottom in table[np.isfinite(table).all(axis=1)].tolist():
            anchors.append((x, y))
            boxes.append(Box(left, right, top, bottom))
        if anchors:
            annotations.append(AddedMark(mark=mark, anchors=anchors, boxes=boxes, texts=_label_texts_of(mark)))
    return annotations


def raise_above_branches(axes: Any) -> None:
    """Have toytree's annotations painted after the species trees on the axes.

    toytree puts bars first, so that they lie under the lines of its own trees. Our branches are filled, and would hide
    them.
    """
    marks = _marks_on(axes)
    stop = 1 + max(index for index, mark in enumerate(marks) if isinstance(mark, SpeciesTreeMark))
    annotations = [mark for mark in marks[:stop] if _is_toytree_annotation(mark)]
    other_marks = [mark for mark in marks[:stop] if not _is_toytree_annotation(mark)]
    marks[:stop] = other_marks + annotations


def shift_on_page(axes: Any, annotation: AddedMark, shift: Point) -> None:
    """Have an annotation painted `shift` pixels (right, down) from its place. This replaces any earlier shift."""
    index = _unshifted_marks(axes).index(annotation.mark)
    _marks_on(axes)[index] = ShiftedMark(annotation.mark, shift)


def set_anchors(annotation: AddedMark, points: Sequence[Point]) -> None:
    """Attach the texts of an annotation to other points, which are in data coordinates."""
    mark = annotation.mark
    if isinstance(mark, toyplot.mark.Text):
        x_column, y_column = mark._coordinates
        mark._table[x_column] = np.array([x for x, _ in points])
        mark._table[y_column] = np.array([y for _, y in points])
    else:
        mark.ntable = np.array(points)


def visible_axes(axes: Any, axis_name: str) -> list[Any]:
    """Return each "x" axis, or each "y" axis, that is shown for a panel. We hide ours, so these are scale bars.

    For a scale bar toytree 3.0 turns on an axis of the panel's own axes, and 3.1 adds companion axes.
    """
    companions = getattr(axes, "_toytree_tree_scale_axes", {}).values()
    candidates = [getattr(owner, axis_name) for owner in (axes, *companions) if owner.show]
    return [axis for axis in candidates if axis.show]


def hide_scale_bar(axis: Any) -> ScaleBarRequest:
    """Hide a toyplot axis, and return the ticks and the title that it was to show."""
    axis.show = False
    locator = axis.ticks.locator
    ticks = None
    if isinstance(locator, toyplot.locator.Explicit):
        positions, labels, _ = locator.ticks(0, 1)  # An explicit locator takes no notice of the range.
        ticks = tuple(
            LabelledTick(float(position), str(label)) for position, label in zip(positions, labels, strict=True)
        )
    return ScaleBarRequest(ticks, title=axis.label.text or None)


def undo_box_outline_shift(axes: Any, cell: Box, *, upright: bool) -> None:
    """Move axes back to their cell of the page, with all that share an axis with them, if they were slid sideways.

    toytree's `add_axes_box_outline` slides the axes to toyplot's usual margin, which is off our page. It also numbers
    the direction across the species, which is x if the tree is `upright`. Those numbers mean nothing, and toyplot would
    widen the axes to reach a round one, so they are taken away.
    """
    shift = axes._xmin_range - cell.left
    right_shift = axes._xmax_range - cell.right
    if not (shift and abs(right_shift - shift) < SHIFT_TOLERANCE):
        return
    across_axis = axes.x if upright else axes.y
    if across_axis.ticks.locator is None:
        across_axis.ticks.locator = toyplot.locator.Null()
    canvas = axes._scenegraph.source("render", axes)
    for sibling in axes._scenegraph.targets(canvas, "render"):
        if isinstance(sibling, toyplot.coordinates.Cartesian) and (sibling.x is axes.x or sibling.y is axes.y):
            sibling._xmin_range -= shift
            sibling._xmax_range -= shift
            sibling._finalized = None


def count_marks(axes: Any) -> int:
    """Return the number of marks on the axes."""
    return len(_marks_on(axes))


def _marks_on(axes: Any) -> list[Any]:
    """Return toyplot's own list of the marks on the axes. Changing it changes what is painted, and in which order."""
    return axes._scenegraph._relationships["render"]._targets[axes]


def _unshifted_marks(axes: Any) -> list[Any]:
    """Return the marks on the axes, with the original in the place of each that we have shifted."""
    return [mark.mark if isinstance(mark, ShiftedMark) else mark for mark in _marks_on(axes)]


def _is_annotation(mark: Any) -> bool:
    """Return whether a mark is one of toytree's annotations, or toyplot text that is flagged as an annotation."""
    return _is_toytree_annotation(mark) or (isinstance(mark, toyplot.mark.Text) and mark.annotation)


def _is_toytree_annotation(mark: Any) -> bool:
    """Return whether a mark is of a class that toytree defines, other than that of a tree."""
    if not type(mark).__module__.startswith("toytree."):
        return False
    from toytree.drawing import ToyTreeMark

    return not isinstance(mark, ToyTreeMark)


def _extents_of(mark: Any) -> _MarkExtents:
    """Return where a mark's items are and how far they reach, put right for the marks that report this wrongly."""
    if hasattr(mark, "xtable") and hasattr(mark, "ytable"):
        # Bars report only their nodes, so the points of their tables are taken.
        xs = np.ravel(mark.xtable)
        x_shifts = np.full(len(xs), mark.xshift)
        y_shifts = np.full(len(xs), mark.yshift)
        return _MarkExtents(xs, np.ravel(mark.ytable), left=x_shifts, right=x_shifts, top=y_shifts, bottom=y_shifts)

    (xs, ys), (left, right, top, bottom) = mark.extents(["x", "y"])
    if hasattr(mark, "host_tree_mark") and hasattr(mark, "offset"):
        # A row of toytree 3.1 claims all the room back to the tips, but starts only at its offset from them.
        if mark.layout == "r":
            left = np.full(len(xs), mark.offset)
        elif mark.layout == "l":
            right = np.full(len(xs), -mark.offset)
        elif mark.layout == "d":
            top = np.full(len(xs), mark.offset)
        else:
            bottom = np.full(len(xs), -mark.offset)
    return _MarkExtents(xs, ys, left=left, right=right, top=top, bottom=bottom)


def _label_texts_of(mark: Any) -> list[str]:
    """Return a mark's texts without their HTML, if it is text that starts at its anchors; and otherwise nothing."""
    if isinstance(mark, toyplot.mark.Text) and mark._style.get("text-anchor") == "start":
        texts = mark._table[mark._text[0]]
    elif type(mark).__name__ == "AnnotationTipLabelMark":  # Only toytree 3.1 has this class.
        texts = mark.labels
    else:
        return []
    return [html.unescape(_HTML_TAG.sub("", str(text))) for text in texts]
