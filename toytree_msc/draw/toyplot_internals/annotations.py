"""What `tree.annotate` has added to a panel's axes."""

from __future__ import annotations

import html
import re
from typing import Any, NamedTuple

import numpy as np
import toyplot.coordinates
import toyplot.locator
import toyplot.mark
from toytree.drawing import ToyTreeMark

from toytree_msc.draw.page.axis import ScaleBar
from toytree_msc.draw.page.frame import Box
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.toyplot_internals.marks import Shifted, SpeciesTreeMark


class Guest(NamedTuple):
    mark: Any
    spots: list[Point]
    boxes: list[Box]
    """Where each of its items is attached, and the pixels that it covers before it is moved."""
    names: list[str] | None
    """If it is text that starts at its spots, as tip labels do."""


def guests_of(axes: Any) -> list[Guest]:
    found = []
    for mark in (each.mark if isinstance(each, Shifted) else each for each in _rendered(axes)):
        if _is_guest(mark):
            coordinates, extents = _extents(mark)
            xs, ys = (np.ma.filled(axes.project(*pair), np.nan) for pair in zip("xy", coordinates, strict=True))
            rows = np.column_stack([xs, ys, *(at + side for at, side in zip((xs, xs, ys, ys), extents, strict=True))])
            rows = np.ma.filled(rows, np.nan)
            kept = rows[np.isfinite(rows).all(axis=1)].tolist()
            if kept:
                found.append(Guest(mark, [(x, y) for x, y, *_ in kept], [Box(*row[2:]) for row in kept], _names(mark)))
    return found


def any_on(axes: Any) -> bool:
    return any(isinstance(mark, Shifted) or _is_guest(mark) for mark in _rendered(axes))


def lift_over_fill(axes: Any) -> None:
    """toytree puts bars under its lines, which here is under the branches."""
    marks = _rendered(axes)
    last = max(i for i, mark in enumerate(marks) if isinstance(mark, SpeciesTreeMark))
    marks[: last + 1] = sorted(marks[: last + 1], key=_is_toytrees)


def move(axes: Any, guest: Guest, by: Point) -> None:
    marks = _rendered(axes)
    place = [each.mark if isinstance(each, Shifted) else each for each in marks].index(guest.mark)
    marks[place] = Shifted(guest.mark, by)


def attach(guest: Guest, coordinates: list[Point]) -> None:
    """Give names other spots."""
    mark = guest.mark
    if isinstance(mark, toyplot.mark.Text):
        for column, values in zip(mark._coordinates, zip(*coordinates, strict=True), strict=True):
            mark._table[column] = np.array(values)
    else:
        mark.ntable = np.array(coordinates)


def shown_time_axes(axes: Any, name: str) -> list[Any]:
    """The host's own, which toytree 3.0 turns on, and those of the companions that 3.1 adds."""
    owners = [axes, *getattr(axes, "_toytree_tree_scale_axes", {}).values()]
    return [getattr(owner, name) for owner in owners if owner.show and getattr(owner, name).show]


def take_over(axis: Any) -> ScaleBar:
    """Hide a toyplot axis, and return what it was to show."""
    axis.show, locator = False, axis.ticks.locator
    ticks = None
    if isinstance(locator, toyplot.locator.Explicit):
        places, labels, _ = locator.ticks(0, 1)
        ticks = tuple(zip(map(float, places), map(str, labels), strict=True))
    return ScaleBar(ticks, axis.label.text or None)


def put_back(axes: Any, cell: Box) -> None:
    """`add_axes_box_outline` slides the axes to toyplot's usual margin, which is off our page."""
    slid = axes._xmin_range - cell.left
    if slid and abs(axes._xmax_range - cell.right - slid) < 1e-6:
        canvas = axes._scenegraph.source("render", axes)
        others = [each for each in axes._scenegraph.targets(canvas, "render") if _shares_an_axis(each, axes)]
        for each in others:
            each._xmin_range, each._xmax_range, each._finalized = each._xmin_range - slid, each._xmax_range - slid, None


def state_of(axes: Any) -> tuple[Any, ...]:
    """What changes when something is added."""
    shown = [len(shown_time_axes(axes, name)) for name in "xy"]
    return len(_rendered(axes)), axes._xmin_range, axes._xmax_range, axes._ymin_range, axes._ymax_range, *shown


def _rendered(axes: Any) -> list[Any]:
    return axes._scenegraph._relationships["render"]._targets[axes]


def _is_guest(mark: Any) -> bool:
    return _is_toytrees(mark) or (isinstance(mark, toyplot.mark.Text) and mark.annotation)


def _is_toytrees(mark: Any) -> bool:
    return type(mark).__module__.startswith("toytree.") and not isinstance(mark, ToyTreeMark)


def _shares_an_axis(other: Any, axes: Any) -> bool:
    return isinstance(other, toyplot.coordinates.Cartesian) and (other.x is axes.x or other.y is axes.y)


def _extents(mark: Any) -> Any:
    if hasattr(mark, "xtable") and hasattr(mark, "ytable"):  # bars, which give only their nodes
        xs, ys = np.ravel(mark.xtable), np.ravel(mark.ytable)
        return (xs, ys), [np.full(len(xs), shift) for shift in (mark.xshift, mark.xshift, mark.yshift, mark.yshift)]
    spots, sides = mark.extents(["x", "y"])
    if hasattr(mark, "host_tree_mark") and hasattr(
        mark, "offset"
    ):  # a row of toytree 3.1, which claims the room back to the tips
        inner, sides = "rldu".index(mark.layout), list(sides)
        sides[inner] = np.full(len(spots[0]), mark.offset * (-1) ** inner)
    return spots, sides


def _names(mark: Any) -> list[str] | None:
    if isinstance(mark, toyplot.mark.Text) and mark._style.get("text-anchor") == "start":
        texts = mark._table[mark._text[0]]
    elif type(mark).__name__ == "AnnotationTipLabelMark":
        texts = mark.labels
    else:
        return None
    return [html.unescape(re.sub("<[^>]*>", "", str(text))) for text in texts]
