"""Find room on the tree for labels and small boxes, clear of each other and of the gene lines.

Labels are placed one after another. For each, every whole pixel near its target is tried, with the text level and with
it turned, and the cheapest position wins. The cost is the distance from the target in pixels, plus penalties in the
same unit. A label never overlaps an earlier one; if it would have to, it is left out. One that ends up away from its
branch or arrow gets a *leader*, a thin line that leads back there.

The search works in the panel's local pixels: *across* the species (x), and *along* time from the present (y).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.draw.labels.pixel_masks import BranchMasks, PanelPixels, PixelMask, PixelWindow, count_in_boxes
from toytree_msc.draw.labels.tree_labels import NO_BRANCH, ArrowLabel, BranchBoxes, PlacedLabel, PointLabel
from toytree_msc.draw.page.coordinates import Box, LocalBox, PageSize, PanelTransform
from toytree_msc.draw.primitives.text import Font
from toytree_msc.geometry.branches.outline import Outline, Point
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.time.scale import FloatArray

SEARCH_RADIUS = 70.0
"""How many pixels from its target room for a label is looked for."""
ARROW_LABEL_FONT = Font(9.5, color="#8f1d50")

TURNED_COST = 18.0
"""For a branch's label whose text is turned."""
CENTER_OUTSIDE_COST = 200.0
"""For a label whose middle lies outside its branch."""
AREA_OUTSIDE_COST = 120.0
"""For a label that lies wholly outside its branch; a part of the label costs its share of this."""
ON_OTHER_BRANCHES_COST = 90.0
"""For a label that lies wholly on branches that are not its own; a part of the label costs its share of this."""
HIDING_LINES_COST = 2000.0
"""For hiding a gene line at all. The share of the label that lies on lines costs that share of this again."""
ARROW_TURNED_COST = 3 * TURNED_COST
"""For an arrow's label whose text is turned."""
ARROW_DISTANCE_COST = 1.5
"""For each pixel between an arrow and its label."""
ARROW_OFF_CENTER_PIXELS = 20
"""An arrow's label costs 1 for each so many pixels by which it is off the middle of the arrow."""
ARROW_TIPWARD_COST = 1.0
"""For a label on the tips' side of its arrow, so that the other side wins a tie."""

WALL_TOLERANCE = 1
"""A label whose middle is no more pixels than this outside its branch needs no leader."""
MAX_GAP_TO_ARROW = 7.0
"""A label no more pixels than this from its arrow needs no leader."""
MAX_GAP_TO_DOT = 2.5
"""A label no more pixels than this from its dot needs no leader."""
BRANCH_LEADER_INSET = 2.5
ARROW_LEADER_INSET = 3
"""How many pixels a leader ends within the walls of its branch, and within the ends of its arrow."""
BACKGROUND_OPACITY = 0.6
BACKGROUND_OPACITY_OVER_LINES = 0.85
"""The opacity of the white behind a branch's label, and behind any label that has gene lines under it."""


class LabelPlacement(NamedTuple):
    """The outcome of finding room for all that is to stand on one panel's tree."""

    labels: list[PlacedLabel]
    """Those that have a place. One without text is the place of a concordance bar."""
    unplaced_count: int
    """How many found no room."""


def place_labels(
    branch_texts: Sequence[tuple[Sequence[str], Sequence[Point]]],
    branch_boxes: BranchBoxes,
    arrow_labels: Sequence[ArrowLabel],
    *,
    font: Font,
    taken: Sequence[Box],
    geometry: PanelGeometry,
    transform: PanelTransform,
) -> LabelPlacement:
    """Find room in one panel for the arrows' labels, then for the boxes, and then for the branches' texts.

    `branch_texts` has a pair (texts, targets) for each kind of label, such as those at nodes and those on branches.
    Both have an item for each branch: its text or "", and the point in the geometry's coordinates where that would
    best stand. `font` is for those texts. `taken` are boxes on the page that labels must keep off.

    Short arrows and small branches go first, since they have the least choice.
    """
    if not (arrow_labels or branch_boxes.branches or any(any(texts) for texts, _ in branch_texts)):
        return LabelPlacement(labels=[], unplaced_count=0)

    obstacles = [transform.local_box(box) for box in taken]
    for arrow_label in arrow_labels:
        obstacles += [LocalBox(*box) for box in (arrow_label.arrow, *arrow_label.heads)]
    placer = _LabelPlacer(geometry, transform, font, obstacles)

    results: list[PlacedLabel | None] = []
    for arrow_label in sorted(arrow_labels, key=lambda label: label.arrow.width):
        if arrow_label.text:
            results.append(placer.place_at_arrow(arrow_label.text, LocalBox(*arrow_label.arrow)))
    for branch in placer.smallest_first(branch_boxes.branches):
        results.append(placer.place_at_branch("", branch, geometry.nodes[branch], PageSize(*branch_boxes.size)))
    for texts, targets in branch_texts:
        labelled_branches = [branch for branch, text in enumerate(texts) if text]
        for branch in placer.smallest_first(labelled_branches):
            text = texts[branch]
            results.append(placer.place_at_branch(text, branch, targets[branch], _label_size(text, font)))

    placed = [label for label in results if label is not None]
    return LabelPlacement(sorted(placed, key=lambda label: label.branch), unplaced_count=len(results) - len(placed))


def place_point_labels(
    labels: Sequence[PointLabel], *, taken: Sequence[Box], geometry: PanelGeometry, transform: PanelTransform
) -> LabelPlacement:
    """Find room in one panel for text beside dots, clear of all the dots and of the boxes on the page in `taken`."""
    if not labels:
        return LabelPlacement(labels=[], unplaced_count=0)
    dots = []
    for label in labels:
        x, y = label.point
        across, along, radius = transform.across(x), transform.along(y), label.dot_radius
        dots.append(LocalBox(left=across - radius, right=across + radius, low=along - radius, high=along + radius))
    placer = _LabelPlacer(geometry, transform, labels[0].font, [*map(transform.local_box, taken), *dots])
    results = [placer.place_at_dot(label, dot) for label, dot in zip(labels, dots, strict=True)]
    placed = [label for label in results if label is not None]
    return LabelPlacement(placed, unplaced_count=len(results) - len(placed))


class _LabelCandidates(NamedTuple):
    """All positions in a window for one label, either level or turned. Costs have a row per y and a column per x."""

    xs: FloatArray
    ys: FloatArray
    """Where the middle of the label can be."""
    columns: int
    rows: int
    """The whole pixels that the label covers across, and along."""
    turned: bool

    @property
    def area(self) -> int:
        """Return the number of pixels that the label covers."""
        return self.columns * self.rows

    def pixels_on(self, mask: PixelMask) -> NDArray[np.int32]:
        """Return, for each position, how many of the label's pixels lie on a mask."""
        return count_in_boxes(mask, rows=self.rows, columns=self.columns)

    def center_on(self, mask: PixelMask) -> PixelMask:
        """Return, for each position, whether the label's middle lies on a mask."""
        first_row = self.rows // 2
        first_column = self.columns // 2
        return mask[first_row : first_row + len(self.ys), first_column : first_column + len(self.xs)]


class _LabelPosition(NamedTuple):
    """One position for a label, and its cost."""

    cost: float
    box: LocalBox
    turned: bool
    hides_lines: bool


class _LabelPlacer:
    """Places the labels of one panel one by one, and remembers the room that they have taken."""

    def __init__(
        self, geometry: PanelGeometry, transform: PanelTransform, font: Font, obstacles: Sequence[LocalBox]
    ) -> None:
        """Start with only the `obstacles` taken. `font` is for the labels of branches."""
        self._pixels = PanelPixels(geometry, transform)
        self._transform = transform
        self._font = font
        self._taken = list(obstacles)
        self._is_cloud = bool(geometry.layers)

    def smallest_first(self, branches: Sequence[int]) -> list[int]:
        """Return those of the branches that are in the drawing, from the smallest to the largest."""
        visible = [branch for branch in branches if self._pixels.outlines[branch] is not None]
        return sorted(visible, key=self._pixels.branch_area)

    def place_at_branch(self, text: str, branch: int, target: Point, size: PageSize) -> PlacedLabel | None:
        """Take room near `target`, a point in the geometry's coordinates, and return the label; None if there is none.

        The label stays inside its branch if it can. A box without text is never turned.
        """
        target_x, target_y = target
        local_target = self._transform.across(target_x), self._transform.along(target_y)
        window = self._pixels.window_around(local_target, SEARCH_RADIUS + size.width / 2)
        if window is None:
            return None
        costs_of = partial(_branch_label_costs, local_target, self._pixels.branch_masks(window, branch))
        position = self._take_cheapest(window, size, costs_of, may_turn=bool(text))
        if position is None:
            return None

        outline = self._pixels.outlines[branch]
        assert outline is not None  # Only branches in the drawing get labels.
        leader = None
        if not _is_inside(outline, position.box.center):
            leader = self._leader(position.box, _point_in_branch(outline, position.box, local_target))
        return PlacedLabel(
            box=self._transform.page_box(position.box),
            text=text,
            font=self._font,
            turned=position.turned,
            leader=leader,
            background_opacity=BACKGROUND_OPACITY_OVER_LINES if position.hides_lines else BACKGROUND_OPACITY,
            branch=branch,
        )

    def place_at_arrow(self, text: str, arrow: LocalBox) -> PlacedLabel | None:
        """Take room right beside an arrow, where least is hidden, and return the label; None if there is none."""
        size = _label_size(text, ARROW_LABEL_FONT)
        radius = SEARCH_RADIUS + size.width / 2 + max(arrow.breadth, arrow.length) / 2
        window = self._pixels.window_around(arrow.center, radius)
        if window is None:
            return None
        branch_mask = self._pixels.branch_masks(window, NO_BRANCH).other_branches
        position = self._take_cheapest(window, size, partial(_arrow_label_costs, arrow, branch_mask), may_turn=True)
        if position is None:
            return None

        box = position.box
        gap = max(arrow.left - box.right, box.left - arrow.right, arrow.low - box.high, box.low - arrow.high)
        leader = self._leader(box, _point_on_arrow(arrow, box)) if gap > MAX_GAP_TO_ARROW else None
        # The lines of a cloud's loci are not in the mask, so any label there may have some under it.
        is_over_lines = position.hides_lines or self._is_cloud
        return PlacedLabel(
            box=self._transform.page_box(box),
            text=text,
            font=ARROW_LABEL_FONT,
            turned=position.turned,
            leader=leader,
            background_opacity=BACKGROUND_OPACITY_OVER_LINES if is_over_lines else 0.0,
        )

    def place_at_dot(self, label: PointLabel, dot: LocalBox) -> PlacedLabel | None:
        """Take room for level text as near to a dot as can be, and return the label; None if there is none."""
        size = _label_size(label.text, label.font)
        window = self._pixels.window_around(dot.center, SEARCH_RADIUS + size.width / 2)
        if window is None:
            return None
        position = self._take_cheapest(window, size, partial(_dot_label_costs, dot.center), may_turn=False)
        if position is None:
            return None
        box = position.box
        gap = max(dot.left - box.right, box.left - dot.right, dot.low - box.high, box.low - dot.high)
        return PlacedLabel(
            box=self._transform.page_box(box),
            text=label.text,
            font=label.font,
            leader=self._leader(box, dot.center) if gap > MAX_GAP_TO_DOT else None,
            background_opacity=BACKGROUND_OPACITY_OVER_LINES,
        )

    def _take_cheapest(
        self, window: PixelWindow, size: PageSize, costs_of: Callable[[_LabelCandidates], FloatArray], *, may_turn: bool
    ) -> _LabelPosition | None:
        """Mark the cheapest free position in a window as taken, and return it; None if no position is free.

        `size` is that of the label when it is level. `costs_of` gives the costs that depend on the kind of label, and
        that of hiding gene lines is added here. Of equal costs, level text wins.
        """
        line_mask = self._pixels.gene_line_mask(window)
        taken_mask = window.box_mask(self._taken)
        best = None
        for turned in (False, True) if may_turn else (False,):
            text_runs_across = turned != self._transform.upright
            breadth = size.width if text_runs_across else size.height
            length = size.height if text_runs_across else size.width
            candidates = _candidates_in(window, breadth, length, turned)
            if candidates is None:
                continue

            on_lines = candidates.pixels_on(line_mask)
            hiding_costs = np.where(on_lines > 0, HIDING_LINES_COST * (1 + on_lines / candidates.area), 0.0)
            costs = costs_of(candidates) + hiding_costs
            costs[candidates.pixels_on(taken_mask) > 0] = np.inf

            row, column = np.unravel_index(costs.argmin(), costs.shape)
            cost = float(costs[row, column])
            if math.isfinite(cost) and (best is None or cost < best.cost):
                x = float(candidates.xs[column])
                y = float(candidates.ys[row])
                box = LocalBox(left=x - breadth / 2, right=x + breadth / 2, low=y - length / 2, high=y + length / 2)
                best = _LabelPosition(cost, box, turned, hides_lines=bool(on_lines[row, column]))
        if best is not None:
            self._taken.append(best.box)
        return best

    def _leader(self, label_box: LocalBox, end: Point) -> tuple[Point, Point]:
        """Return the start and end, on the page, of the shortest line from a label to the local point `end`."""
        end_x, end_y = end
        start_x = min(max(end_x, label_box.left), label_box.right)
        start_y = min(max(end_y, label_box.low), label_box.high)
        return self._transform.page_point(start_x, start_y), self._transform.page_point(end_x, end_y)


def _label_size(text: str, font: Font) -> PageSize:
    """Return the size of a level label: its text, with a pixel more at each end and one more in height."""
    return PageSize(width=font.width(text) + 2, height=font.size + 1)


def _candidates_in(window: PixelWindow, breadth: float, length: float, turned: bool) -> _LabelCandidates | None:
    """Return the positions at which a label of this size lies wholly in a window, or None if it is too large."""
    columns = math.ceil(breadth)
    rows = math.ceil(length)
    if columns > len(window.xs) or rows > len(window.ys):
        return None
    xs = window.xs[: len(window.xs) - columns + 1] + (columns - 1) / 2
    ys = window.ys[: len(window.ys) - rows + 1] + (rows - 1) / 2
    return _LabelCandidates(xs=xs, ys=ys, columns=columns, rows=rows, turned=turned)


def _branch_label_costs(target: Point, masks: BranchMasks, candidates: _LabelCandidates) -> FloatArray:
    """Return the cost of each position for a branch's label, which should be near `target` and inside its branch."""
    target_x, target_y = target
    costs = np.hypot(candidates.xs - target_x, candidates.ys[:, None] - target_y)
    if candidates.turned:
        costs += TURNED_COST
    share_inside = candidates.pixels_on(masks.label_branch) / candidates.area
    costs += AREA_OUTSIDE_COST * (1 - share_inside)
    center_costs = np.where(candidates.center_on(masks.label_branch), 0.0, CENTER_OUTSIDE_COST)
    overlap_costs = ON_OTHER_BRANCHES_COST * candidates.pixels_on(masks.other_branches) / candidates.area
    costs += center_costs + overlap_costs
    return costs


def _arrow_label_costs(arrow: LocalBox, branch_mask: PixelMask, candidates: _LabelCandidates) -> FloatArray:
    """Return the cost of each position for an arrow's label, which should be beside its shaft and off the branches."""
    center_x, center_y = arrow.center
    offset_across = candidates.xs - center_x
    offset_along = candidates.ys[:, None] - center_y
    # A label can slide along a longer arrow until it sticks out past an end.
    past_end = (np.abs(offset_across) - max(arrow.breadth - candidates.columns, 0) / 2).clip(0)
    gap_to_shaft = (np.abs(offset_along) - (arrow.length + candidates.rows) / 2).clip(0)

    costs = ARROW_DISTANCE_COST * np.hypot(past_end, gap_to_shaft)
    costs += np.abs(offset_across) / ARROW_OFF_CENTER_PIXELS
    costs += np.where(offset_along < 0, ARROW_TIPWARD_COST, 0.0)
    if candidates.turned:
        costs += ARROW_TURNED_COST
    costs += ON_OTHER_BRANCHES_COST * candidates.pixels_on(branch_mask) / candidates.area
    return costs


def _dot_label_costs(dot: Point, candidates: _LabelCandidates) -> FloatArray:
    """Return the cost of each position for a dot's label, which is the distance from the dot to the label's edge."""
    dot_x, dot_y = dot
    gap_across = (np.abs(candidates.xs - dot_x) - candidates.columns / 2).clip(0)
    gap_along = (np.abs(candidates.ys[:, None] - dot_y) - candidates.rows / 2).clip(0)
    return np.hypot(gap_across, gap_along)


def _is_inside(outline: Outline, point: Point) -> bool:
    """Return whether a point lies in a branch, or no more than `WALL_TOLERANCE` outside it."""
    x, y = point
    left_wall, right_wall = outline.at(y)
    is_between_ends = outline.ys[0] - WALL_TOLERANCE <= y <= outline.ys[-1] + WALL_TOLERANCE
    return is_between_ends and left_wall - WALL_TOLERANCE <= x <= right_wall + WALL_TOLERANCE


def _point_in_branch(outline: Outline, label_box: LocalBox, target: Point) -> Point:
    """Return where a leader ends in a branch: at the height of the label's target, and on the label's side."""
    label_x, _ = label_box.center
    _, y = target
    left_wall, right_wall = outline.at(y)
    inset = min(BRANCH_LEADER_INSET, (right_wall - left_wall) / 2)
    return min(max(label_x, left_wall + inset), right_wall - inset), y


def _point_on_arrow(arrow: LocalBox, label_box: LocalBox) -> Point:
    """Return where a leader ends on an arrow: on its centre line, as near the label's middle as its ends allow."""
    label_x, _ = label_box.center
    _, y = arrow.center
    return min(max(label_x, arrow.left + ARROW_LEADER_INSET), arrow.right - ARROW_LEADER_INSET), y
