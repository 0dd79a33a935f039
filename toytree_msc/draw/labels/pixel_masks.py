"""Which pixels of a panel are covered by branches, gene lines and boxes, for finding room for labels.

Everything is in the panel's local pixels: *across* the species, and *along* time from the present. A *mask* is a
boolean array over a small window of the panel, with a row for each pixel along and a column for each pixel across.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.geometry.branches.outline import Outline, Point
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.time.scale import FloatArray

PixelMask = NDArray[np.bool_]

CLEARANCE = 1.0
"""The pixels around a gene line or a box that count as covered by it."""
LINE_SEARCH_MARGIN = 2
"""Gene lines that pass within this many pixels of a window can cover some of it."""
SAMPLES_PER_PIXEL = 2
"""How densely points are taken along a gene line to find the pixels that it covers."""
_NEIGHBOUR_DIRECTIONS = ((-1, -1), (-1, 1), (1, -1), (1, 1), (0, 0))
"""A point on a line covers its own pixel and the diagonal neighbours."""
_NOWHERE = LocalBox(math.inf, math.inf, math.inf, math.inf)
"""The bounds of a branch that is not in the drawing, which no window overlaps."""


class PixelWindow(NamedTuple):
    """A rectangle of whole pixels, given by the centres of its columns (`xs`, across) and of its rows (`ys`, along)."""

    xs: FloatArray
    ys: FloatArray

    def empty_mask(self) -> PixelMask:
        """Return a mask in which no pixel is covered."""
        return np.zeros((len(self.ys), len(self.xs)), bool)

    def box_mask(self, boxes: Iterable[LocalBox]) -> PixelMask:
        """Return the mask of the pixels that lie in or right beside any of the boxes."""
        mask = self.empty_mask()
        xs = self.xs.tolist()
        ys = self.ys.tolist()
        for box in boxes:
            rows = slice(bisect_right(ys, box.low - CLEARANCE), bisect_left(ys, box.high + CLEARANCE))
            columns = slice(bisect_right(xs, box.left - CLEARANCE), bisect_left(xs, box.right + CLEARANCE))
            mask[rows, columns] = True
        return mask


class BranchMasks(NamedTuple):
    """The pixels of a window that the branch of a label covers, and those that any other branch covers."""

    label_branch: PixelMask
    other_branches: PixelMask


class PanelPixels:
    """The branches and gene lines of one panel, in local pixels."""

    outlines: list[Outline | None]
    """The outline of each branch; None for one that lies wholly above the top of the drawing."""

    def __init__(self, geometry: PanelGeometry, transform: PanelTransform) -> None:
        """Convert a panel's geometry to pixels."""
        self._transform = transform
        self.outlines = [_outline_in_pixels(outline, transform) for outline in geometry.outlines]
        self._bounds = [_bounds_of(outline) for outline in self.outlines]
        self._bounds_array = np.array(self._bounds)
        segments: list[tuple[Point, Point]] = []
        for line in geometry.lines:
            segments += pairwise((transform.across(x), transform.along(y)) for x, y in line)
        # Indexed by the straight piece of a gene line, by its start or end, and by across or along.
        self._segments = np.array(segments).reshape(-1, 2, 2)

    def branch_area(self, branch: int) -> float:
        """Return the area of the smallest box around a branch."""
        return self._bounds[branch].breadth * self._bounds[branch].length

    def window_around(self, center: Point, radius: float) -> PixelWindow | None:
        """Return the pixels of the drawing within `radius` of a point, across and along; None if there are none."""
        x, y = center
        xs = np.arange(max(math.floor(x - radius), 0), min(x + radius, self._transform.breadth - 1)) + 0.5
        ys = np.arange(max(math.floor(y - radius), 0), min(y + radius, self._transform.length - 1)) + 0.5
        if len(xs) == 0 or len(ys) == 0:
            return None
        return PixelWindow(xs, ys)

    def branch_masks(self, window: PixelWindow, label_branch: int) -> BranchMasks:
        """Return the pixels that one branch covers and those that the others do. With `NO_BRANCH`, all are others."""
        xs, ys = window
        lefts, rights, lows, highs = self._bounds_array.T
        overlaps_window = (lefts <= xs[-1]) & (rights >= xs[0]) & (lows <= ys[-1]) & (highs >= ys[0])
        label_mask = window.empty_mask()
        others_mask = window.empty_mask()
        x_list = xs.tolist()
        y_list = ys.tolist()
        for branch in np.flatnonzero(overlaps_window).tolist():
            outline = self.outlines[branch]
            assert outline is not None  # Its bounds would be infinite.
            bounds = self._bounds[branch]
            rows = slice(bisect_left(y_list, bounds.low), bisect_right(y_list, bounds.high))
            columns = slice(bisect_left(x_list, bounds.left), bisect_right(x_list, bounds.right))
            left_wall = np.interp(ys[rows], outline.ys, outline.lefts)
            right_wall = np.interp(ys[rows], outline.ys, outline.rights)
            mask = label_mask if branch == label_branch else others_mask
            mask[rows, columns] |= (left_wall[:, None] <= xs[columns]) & (xs[columns] <= right_wall[:, None])
        return BranchMasks(label_mask, others_mask)

    def gene_line_mask(self, window: PixelWindow) -> PixelMask:
        """Return the mask of the pixels that lie on or right beside a gene line."""
        xs, ys = window
        first_pixel = np.array([xs[0], ys[0]])
        last_pixel = np.array([xs[-1], ys[-1]])
        reaches_first = self._segments.max(axis=1) >= first_pixel - LINE_SEARCH_MARGIN
        reaches_last = self._segments.min(axis=1) <= last_pixel + LINE_SEARCH_MARGIN
        is_near_window = (reaches_first & reaches_last).all(axis=1)

        mask = window.empty_mask()
        for start, end in self._segments[is_near_window]:
            sample_count = int(SAMPLES_PER_PIXEL * math.dist(start, end)) + 2
            samples = np.linspace(start, end, sample_count) - first_pixel
            for direction in _NEIGHBOUR_DIRECTIONS:
                columns, rows = np.rint(samples + np.multiply(direction, CLEARANCE)).astype(int).T
                in_window = (columns >= 0) & (columns < len(xs)) & (rows >= 0) & (rows < len(ys))
                mask[rows[in_window], columns[in_window]] = True
        return mask


def count_in_boxes(mask: PixelMask, rows: int, columns: int) -> NDArray[np.int32]:
    """Return the number of covered pixels in a box of this many rows and columns, at each place where it fits.

    Item [i, j] is for the box whose first row is i and whose first column is j. A summed-area table gives each count
    from four look-ups, whatever the size of the box.
    """
    height, width = mask.shape
    table = np.zeros((height + 1, width + 1), np.int32)
    if mask.any():
        table[1:, 1:] = mask.cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32)
    return table[rows:, columns:] - table[:-rows, columns:] - table[rows:, :-columns] + table[:-rows, :-columns]


def _outline_in_pixels(outline: Outline | None, transform: PanelTransform) -> Outline | None:
    """Convert a branch's outline, if it has one, from the geometry's coordinates to local pixels."""
    if outline is None:
        return None
    ys = [transform.along(y) for y in outline.ys]
    lefts = [transform.across(x) for x in outline.lefts]
    rights = [transform.across(x) for x in outline.rights]
    return Outline(ys, lefts, rights)


def _bounds_of(outline: Outline | None) -> LocalBox:
    """Return the smallest box around an outline, or one at infinity for a branch that has none."""
    if outline is None:
        return _NOWHERE
    return LocalBox(left=min(outline.lefts), right=max(outline.rights), low=outline.ys[0], high=outline.ys[-1])
