"""Run gene lines evenly spaced and straight through branches of any shape.

A branch is cut into one or two *sections* (see `sections`). In a section, each line has a *share*: how far it is from
the left wall (side) of the branch, as a fraction of the width. It has one share at the bottom and one at the top, even
if it starts or ends in between, and runs straight from one to the other. Lines that are ever neighbours have the same
order at both ends. So they keep it throughout, and the crossings stay as they were counted. A transfer ends a line in
one branch, and starts one in another.

A line is known by its *rank*, its place among all lines of the panel from the left. A *pitch* is the usual distance
between two neighbouring lines.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.branches.outline import Interval, Outline, Point, interpolate
from toytree_msc.geometry.lines.sections import LEFT_WALL, WALL_DISTANCE, BranchSection, find_sections
from toytree_msc.geometry.lines.separation import push_apart
from toytree_msc.geometry.ordered_panel import ExtraLines, OrderedPanel

MAX_DRIFT = 0.8
"""To even out, a line moves sideways within its branch by at most this many pixels for each pixel that it rises."""
FILLED_SHARE = 0.8
"""At a section's bottom, a pitch is taken to be this share of the width, divided by the number of entering lines."""


class EvenSpacing:
    """The evenly spaced lines of one panel.

    They are made in two steps, since tubes must know how much room their lines need before they get their shape.
    """

    top_widths: list[float]
    """The width that the lines need at the top of each branch, in pitches."""

    def __init__(
        self,
        panel: OrderedPanel,
        *,
        vertex_ys: Sequence[float],
        branch_ys: BranchYs,
        funnel_tops: Sequence[float],
        squeeze: float,
    ) -> None:
        """Find the room that the lines need.

        `funnel_tops` has the y where each branch's funnel ends, which is the branch's bottom if it has none. Lines
        that are about to end may come as near to each other as `squeeze` pitches.
        """
        self._panel = panel
        self._vertex_ys = vertex_ys
        self._right_wall = len(panel.rank)
        self._sections = find_sections(panel, vertex_ys, branch_ys, funnel_tops=funnel_tops, squeeze=squeeze)
        self._even_places = [[self._places_at_top(section) for section in sections] for sections in self._sections]
        self.top_widths = [places[-1][self._right_wall] for places in self._even_places]

    def lines(self, outlines: Sequence[Outline], aspect: float, line_tops: Sequence[float]) -> list[list[Point]]:
        """Return the points of each vertex's line through branches with these outlines, up to its y in `line_tops`.

        One unit of y is as many pixels long as `aspect` units of x.
        """
        panel = self._panel
        lines: list[list[Point]] = [[] for _ in self._vertex_ys]
        extra_lines = panel.extra_lines(upright=False)
        xs_at_branch_top: list[dict[int, float]] = []
        for branch, children in enumerate(panel.children):
            outline = outlines[branch]
            sections = self._sections[branch]
            # The x of each line at the height that has been reached in this branch.
            xs: dict[int, float] = {}
            for child in children:
                xs.update(xs_at_branch_top[child])
            if not children and panel.problem.species_leaves[branch]:
                # A leaf in an inner branch leaves its slot empty. Its line is not among those that enter here.
                leaves = sorted(panel.rank[leaf] for leaf in panel.problem.species_leaves[branch])
                leaf_xs = even_leaf_xs(outline.at(sections[0].bottom), len(leaves), extra_lines[branch])
                xs = dict(zip(leaves, leaf_xs, strict=True))
            for section, even_places in zip(sections, self._even_places[branch], strict=True):
                if section.top <= section.bottom:
                    continue
                if not section.entering and not section.starting:
                    xs = {}
                    continue
                shape = outline.between(section.bottom, section.top)
                top_width = shape.rights[-1] - shape.lefts[-1]
                bottom_shares = self._bottom_shares(section, shape, xs, even_places)
                max_move = MAX_DRIFT * (section.top - section.bottom) * aspect
                top_shares = self._top_shares(section, bottom_shares, even_places, width=top_width, max_move=max_move)
                for line, bottom_share in bottom_shares.items():
                    vertex = panel.vertex_by_rank[line]
                    shares = (bottom_share, top_shares[line])
                    _extend_line(lines[vertex], shape, shares, low=self._vertex_ys[vertex], high=line_tops[vertex])
                xs = {line: shape.lefts[-1] + top_width * top_shares[line] for line in section.leaving}
            xs_at_branch_top.append(xs)
        return lines

    def _places_at_top(self, section: BranchSection) -> dict[int, float]:
        """Return where each line and wall would best be at a section's top, in pitches from the left wall.

        That is midway between where it is with all lines packed to the left, and with all packed to the right.
        """
        if not section.starting and section.leaving == section.entering:  # The gaps are one row, from wall to wall.
            places = {LEFT_WALL: 0.0}
            for (left, right), gap in section.top_gaps.items():
                places[right] = places[left] + gap
            return places
        gaps = sorted(section.top_gaps.items())
        from_left = {LEFT_WALL: 0.0}
        for (left, right), gap in gaps:
            from_left[right] = max(from_left.get(right, 0.0), from_left[left] + gap)
        from_right = {self._right_wall: 0.0}
        for (left, right), gap in reversed(gaps):
            from_right[left] = max(from_right.get(left, 0.0), from_right[right] + gap)
        width = from_right[LEFT_WALL]
        return {line: (from_left[line] + width - from_right[line]) / 2 for line in from_left}

    def _bottom_shares(
        self, section: BranchSection, shape: Outline, xs: Mapping[int, float], even_places: Mapping[int, float]
    ) -> dict[int, float]:
        """Return each line's share at the bottom of a section, which has the outline `shape`.

        The lines that enter stay at their `xs`. One that starts inside goes midway between its children, or to its
        even place if it is a transfer's or a leaf's, and is then pushed clear of its neighbours.
        """
        panel = self._panel
        width = shape.rights[0] - shape.lefts[0]
        shares = {line: (xs[line] - shape.lefts[0]) / width for line in section.entering}
        if not section.starting:
            return shares

        width_in_pitches = even_places[self._right_wall]
        share_per_pitch = FILLED_SHARE / max(len(shares), 1)
        if section.has_landings:  # they may start outside of all other lines, so the walls must hold them
            shares[LEFT_WALL] = 0.0
            shares[self._right_wall] = 1.0
            share_per_pitch = min(share_per_pitch, 1 / width_in_pitches)
        fixed_count = len(shares)
        for line in section.starting:
            vertex = panel.vertex_by_rank[line]
            if vertex in panel.problem.transfers or vertex in panel.problem.inner_leaves:
                shares[line] = even_places[line] / width_in_pitches
            else:
                child_shares = [shares[panel.rank[child]] for child in panel.problem.children[vertex]]
                shares[line] = (min(child_shares) + max(child_shares)) / 2
        separated = _separated_shares(section, shares, fixed_count=fixed_count, share_per_pitch=share_per_pitch)
        return {line: share for line, share in separated.items() if LEFT_WALL < line < self._right_wall}

    def _top_shares(
        self,
        section: BranchSection,
        bottom_shares: Mapping[int, float],
        even_places: Mapping[int, float],
        width: float,
        max_move: float,
    ) -> dict[int, float]:
        """Return each line's share at the top of a section, which is `width` wide there.

        Lines go to their even places. If one that leaves the section would then move by more than `max_move` in x, all
        go only the same part of the way, which keeps their order.
        """
        width_in_pitches = even_places[self._right_wall]
        even_shares = {line: even_places[line] / width_in_pitches for line in bottom_shares}
        farthest = 0.0
        for line in section.leaving:
            farthest = max(farthest, abs(even_shares[line] - bottom_shares[line]) * width)
        if farthest <= max_move:
            return even_shares
        part_of_way = max_move / farthest
        return {line: share + part_of_way * (even_shares[line] - share) for line, share in bottom_shares.items()}


def even_leaf_xs(extent: Interval, leaf_count: int, extra_lines: ExtraLines) -> list[float]:
    """Return evenly spaced xs for the leaves of a species with this left and right x, with room for `extra_lines`."""
    left, right = extent
    pitch = (right - left) / (pitches_for(leaf_count) + sum(extra_lines))
    return [left + (WALL_DISTANCE + extra_lines.left + index) * pitch for index in range(leaf_count)]


def pitches_for(line_count: int) -> float:
    """Return the width in pitches of a branch that holds this many lines side by side."""
    return max(line_count - 1, 0) + 2 * WALL_DISTANCE


def _separated_shares(
    section: BranchSection, shares: Mapping[int, float], fixed_count: int, share_per_pitch: float
) -> dict[int, float]:
    """Return the shares, moved to keep the section's bottom gaps. The first `fixed_count` of them stay put."""
    index_of = {line: index for index, line in enumerate(shares)}
    gaps: list[dict[int, float]] = [{} for _ in shares]
    for (left, right), pitches in section.bottom_gaps.items():
        if left in index_of and right in index_of and max(index_of[left], index_of[right]) >= fixed_count:
            gaps[index_of[right]][index_of[left]] = pitches * share_per_pitch
    order = [index_of[line] for line in sorted(shares)]
    separated = push_apart(list(shares.values()), fixed_count=fixed_count, order=order, gaps=gaps, bounds={})
    return dict(zip(shares, separated, strict=True))


def _extend_line(points: list[Point], shape: Outline, shares: tuple[float, float], low: float, high: float) -> None:
    """Add to a line's `points` the part that lies in a section with the outline `shape`.

    The whole line runs from the y `low` to the y `high`. `shares` has its share at the section's bottom and top.
    """
    ys, lefts, rights = shape
    bottom = ys[0]
    top = ys[-1]
    if low > high or low > top or high < bottom:
        return
    bottom_share, top_share = shares
    share_per_y = (top_share - bottom_share) / (top - bottom)
    if low <= bottom and top <= high:  # It runs through the whole section, and has a point in each row.
        for row in range(1 if points else 0, len(ys)):
            share = bottom_share + share_per_y * (ys[row] - bottom)
            points.append((lefts[row] + (rights[row] - lefts[row]) * share, ys[row]))
        return
    # The line bends where the outline does. Take those rows, from the last one below it to the first one above.
    rows = range(max(bisect_right(ys, low) - 1, 0), min(bisect_left(ys, high) + 1, len(ys)))
    row_ys = ys[rows.start : rows.stop]
    row_xs = [
        lefts[row] + (rights[row] - lefts[row]) * (bottom_share + share_per_y * (ys[row] - bottom)) for row in rows
    ]
    first_y = max(low, bottom)
    last_y = min(high, top)
    if not points:
        points.append((interpolate(row_ys, row_xs, first_y), first_y))
    if len(rows) > 2:
        points += [(x, y) for x, y in zip(row_xs, row_ys, strict=True) if first_y < y < last_y]
    if last_y > first_y or len(points) == 1:  # even a line without length has two ends
        points.append((interpolate(row_ys, row_xs, last_y), last_y))
