"""Find which gene lines run side by side in each branch, and how far apart they have to be.

This is the first half of even spacing; `even_spacing` turns the result into coordinates.

A *section* is a piece of a branch through which all lines run straight. A branch is one section, or two if it starts
with a *funnel*, the short piece at its bottom that leads from its children's width to its own. Every line in a section
has a place at the section's bottom and one at its top, even if it starts or ends in between. So it is enough to keep
each two neighbours apart at those two ends.

    top     |  :   |   :   |  |      a, b and c enter, and d starts inside;
            |  +---d---+   |  |      d and c leave.
            |  |   :   |   |  |      The dots lead to the places that lines
    bottom  |  a   :   b   c  |      have where they are not drawn.

A line is known by its *rank*, its place among all lines of the panel from the left. The branch's two sides, its
*walls*, have ranks too. Distances are in *pitches*: a pitch is the usual distance between two neighbouring lines.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.ordered_panel import OrderedPanel

WALL_DISTANCE = 0.7
"""In pitches: the distance from a wall to the nearest line."""
MIN_DISTANCE = 0.02
"""In pitches: the least distance of two neighbours at an end of a section, which only keeps their order."""
WEDGED_DISTANCE = 0.75
"""In pitches: the least distance for a *wedged* line, one that does not start right between its own two children.

This happens when other lines lie between its children, when it arrives by gene flow (a transfer), or when it is that
of a leaf in an inner branch.
"""
RECENT_SHARE = 0.04
"""A transfer lands clear of the lines that ended no more than this share of the section's length below it."""
LEFT_WALL = -1
"""The rank of a branch's left wall. That of its right wall is the number of lines in the panel."""

RankPair = tuple[int, int]
"""The ranks of two neighbours, the left one first. Either may be a wall."""


@dataclass(slots=True)
class BranchSection:
    """A piece of a branch, with the lines in it as ranks."""

    bottom: float
    top: float
    """The ys of its two ends."""
    entering: list[int]
    """The lines that come in at the bottom, from left to right."""
    starting: list[int] = field(default_factory=list)
    """The lines that start inside, from the lowest."""
    leaving: list[int] = field(default_factory=list)
    """The lines that go out at the top, from left to right."""
    has_landings: bool = False
    """Whether any line that starts inside has no children there: it is a transfer's, or a leaf's."""
    bottom_gaps: dict[RankPair, float] = field(default_factory=dict)
    top_gaps: dict[RankPair, float] = field(default_factory=dict)
    """For each two lines that are ever neighbours, the distance in pitches that they want at that end."""


class _LineChange(NamedTuple):
    """A vertex at which the lines of a branch change. A transfer is one in each of its two branches."""

    vertex: int
    is_departure: bool
    """True in the branch that a transfer's line leaves. Otherwise the vertex's own line starts in this branch."""


def find_sections(
    panel: OrderedPanel, vertex_ys: Sequence[float], branch_ys: BranchYs, funnel_tops: Sequence[float], squeeze: float
) -> list[list[BranchSection]]:
    """Return the one or two sections of each branch, the lower one first.

    `funnel_tops` has the y where each branch's funnel ends, which is the branch's bottom if it has none. Lines that
    are about to end may come as near to each other as `squeeze` pitches.
    """
    changes = _changes_by_branch(panel, vertex_ys, branch_ys)
    sections: list[list[BranchSection]] = []
    for branch, children in enumerate(panel.children):
        entering: list[int] = []
        if children:
            for child in children:
                entering += sections[child][-1].leaving
        else:
            for leaf in panel.problem.species_leaves[branch]:
                if leaf not in panel.problem.inner_leaves:
                    entering.append(panel.rank[leaf])
            entering.sort()
        bottom = branch_ys.bottoms[branch]
        funnel_top = funnel_tops[branch]
        above_funnel = changes[branch]

        branch_sections = []
        if funnel_top > bottom:
            in_funnel = [change for change in changes[branch] if vertex_ys[change.vertex] < funnel_top]
            above_funnel = changes[branch][len(in_funnel) :]
            funnel = BranchSection(bottom, funnel_top, entering)
            _follow_lines(panel, funnel, in_funnel, vertex_ys, squeeze)
            branch_sections.append(funnel)
            entering = funnel.leaving
        main = BranchSection(max(bottom, funnel_top), branch_ys.tops[branch], entering)
        _follow_lines(panel, main, above_funnel, vertex_ys, squeeze)
        branch_sections.append(main)
        sections.append(branch_sections)
    _leave_room_for_later_lines(panel, sections)
    return sections


def _changes_by_branch(panel: OrderedPanel, vertex_ys: Sequence[float], branch_ys: BranchYs) -> list[list[_LineChange]]:
    """Return the changes to the lines of each branch, from the lowest."""
    problem = panel.problem
    tree = panel.embedding.species

    def branch_as_drawn(branch: int, y: float) -> int:
        """Return the branch, or its ancestor that holds `y`: a vertex may be drawn at or above its branch's top."""
        while branch != tree.root and y >= branch_ys.tops[branch]:
            branch = tree.parent[branch]
        return branch

    changes: list[list[_LineChange]] = [[] for _ in tree.parent]
    for vertex in sorted([*problem.inner_leaves, *problem.inner], key=vertex_ys.__getitem__):
        y = vertex_ys[vertex]
        branch = problem.inner_leaves.get(vertex, problem.branch[vertex])
        changes[branch_as_drawn(branch, y)].append(_LineChange(vertex, is_departure=False))
        if vertex in problem.transfers:
            origin = problem.transfers[vertex].from_branch
            changes[branch_as_drawn(origin, y)].append(_LineChange(vertex, is_departure=True))
    return changes


def _follow_lines(
    panel: OrderedPanel,
    section: BranchSection,
    changes: Sequence[_LineChange],
    vertex_ys: Sequence[float],
    squeeze: float,
) -> None:
    """Fill in a section that has only its two ys and its entering lines. Most have no changes, and need no sweep."""
    if changes:
        _SectionSweep(panel, section, squeeze).run(changes, vertex_ys)
        return
    right_wall = len(panel.rank)
    for left, right in pairwise([LEFT_WALL, *section.entering, right_wall]):
        gap = WALL_DISTANCE if left == LEFT_WALL or right == right_wall else 1.0
        section.bottom_gaps[left, right] = gap
        section.top_gaps[left, right] = gap
    section.leaving = section.entering


class _SectionSweep:
    """Follows the lines up through one section, and fills in all that the section does not know at first.

    A *level* is a share of the way up the section: 0 at its bottom, and 1 at its top.
    """

    def __init__(self, panel: OrderedPanel, section: BranchSection, squeeze: float) -> None:
        """Start at the bottom of a section that has only its two ys and its entering lines."""
        self._panel = panel
        self._section = section
        self._squeeze = squeeze
        self._right_wall = len(panel.rank)
        # The walls and the lines at the level that has been reached, from left to right.
        self._running = [LEFT_WALL, *section.entering, self._right_wall]
        # The level at which each of those and the next became neighbours.
        self._neighbours_since = [0.0] * (len(section.entering) + 1)
        self._wedged: set[int] = set()
        # The lines that have ended, as (level, rank), from the lowest.
        self._ended: list[tuple[float, int]] = []

    def run(self, changes: Sequence[_LineChange], vertex_ys: Sequence[float]) -> None:
        """Go through the section's changes from the lowest, and on to its top."""
        section = self._section
        problem = self._panel.problem
        rank = self._panel.rank
        for vertex, is_departure in changes:
            level = (vertex_ys[vertex] - section.bottom) / (section.top - section.bottom)
            child_lines = sorted(rank[child] for child in problem.children[vertex])
            if is_departure:
                self._end_line(child_lines[0], level, parent_line=rank[vertex])
            elif vertex in problem.transfers or vertex in problem.inner_leaves:
                self._land(rank[vertex], level)
            else:
                self._coalesce(child_lines, rank[vertex], level)
        for index in range(len(self._neighbours_since)):
            self._record_gap(index, until=1.0)
        section.leaving = self._running[1:-1]

    def _coalesce(self, child_lines: Sequence[int], parent_line: int, level: float) -> None:
        """End the sorted `child_lines`, and start their parent's line between the outermost two."""
        for line in child_lines[1:-1]:
            self._end_line(line, level, parent_line)
        outermost = (child_lines[0], child_lines[-1])
        if self._start_line(parent_line, level) != outermost:
            self._wedged.add(parent_line)
        for line in outermost:
            self._end_line(line, level, parent_line)

    def _land(self, new_line: int, level: float) -> None:
        """Start the line of a transfer or a leaf, clear of the lines that ended just below it."""
        left, right = self._start_line(new_line, level)
        self._wedged.add(new_line)
        self._section.has_landings = True
        first_recent = bisect_left(self._ended, level - RECENT_SHARE, key=itemgetter(0))
        for _, line in self._ended[first_recent:]:
            if left < line < right:
                pair = (min(line, new_line), max(line, new_line))
                self._section.bottom_gaps[pair] = WEDGED_DISTANCE
                self._section.top_gaps[pair] = WEDGED_DISTANCE

    def _start_line(self, line: int, level: float) -> RankPair:
        """Add a line to the running ones, and return the two neighbours that it has come between."""
        index = bisect_left(self._running, line)
        neighbours = (self._running[index - 1], self._running[index])
        self._record_gap(index - 1, until=level)
        self._running.insert(index, line)
        self._neighbours_since[index - 1] = level
        self._neighbours_since.insert(index, level)
        self._section.starting.append(line)
        return neighbours

    def _end_line(self, line: int, level: float, parent_line: int) -> None:
        """Take a line out of the running ones. From its parent's line it needs only half the usual distance."""
        running = self._running
        index = bisect_left(running, line)
        self._record_gap(index - 1, until=level, factor=0.5 if running[index - 1] == parent_line else 1.0)
        self._record_gap(index, until=level, factor=0.5 if running[index + 1] == parent_line else 1.0)
        del running[index]
        del self._neighbours_since[index]
        self._neighbours_since[index - 1] = level
        self._ended.append((level, line))

    def _record_gap(self, index: int, until: float, factor: float = 1.0) -> None:
        """Note how far apart the running line at `index` and the next must be, now that they cease to be neighbours.

        They have been neighbours up to the level `until`, and want `factor` times the usual distance.

        If they are neighbours at an end of the section, they need a pitch there. If not, less will do: taking them
        to be a pitch apart at the other end, they need only what keeps them `squeeze` apart while they are neighbours.
        """
        left = self._running[index]
        right = self._running[index + 1]
        pair = (left, right)
        if left == LEFT_WALL or right == self._right_wall:
            factor *= WALL_DISTANCE
        is_wedged = left in self._wedged or right in self._wedged
        least = max(self._squeeze, WEDGED_DISTANCE) if is_wedged else MIN_DISTANCE
        # The reach toward an end of the section is 1 if the two lines are still neighbours at that end. It is 0.6 if
        # they part 60% of the way there.
        reach_down = 1 - self._neighbours_since[index]
        for gaps, reach in ((self._section.bottom_gaps, reach_down), (self._section.top_gaps, until)):
            need = 1.0 if reach >= 1 else max(1 - (1 - self._squeeze) / max(reach, MIN_DISTANCE), least)
            if pair not in gaps or gaps[pair] < factor * need:
                gaps[pair] = factor * need


def _leave_room_for_later_lines(panel: OrderedPanel, sections: Sequence[Sequence[BranchSection]]) -> None:
    """Widen the gaps at the top of each section, to hold the lines that start between them in the section above."""
    right_wall = len(panel.rank)
    for branch in reversed(range(len(sections))):
        lowest = sections[branch][0]
        if len(sections[branch]) > 1:
            _leave_room_for(sections[branch][1], below=[lowest], right_wall=right_wall)
        if panel.children[branch] and lowest.starting:
            below = [sections[child][-1] for child in panel.children[branch]]
            _leave_room_for(lowest, below=below, right_wall=right_wall)


def _leave_room_for(section: BranchSection, below: Sequence[BranchSection], right_wall: int) -> None:
    """Widen the top gaps of the sections that lead into `section`, for the lines that start in it.

    `below` has those sections from left to right. A transfer may land beyond the outermost line, so transfers also need
    room next to the two outer walls.
    """
    if not section.starting:
        return
    if not section.has_landings and all(len(lower.leaving) < 2 for lower in below):
        return  # there is no gap between two lines to widen
    entering = [LEFT_WALL, *section.entering, right_wall] if section.has_landings else section.entering
    room = _room_between(entering, section.bottom_gaps)
    for lower in below:
        for pair in pairwise(lower.leaving):
            lower.top_gaps[pair] = max(lower.top_gaps[pair], room[pair])
    if section.has_landings:
        for outer in (0, -1):  # the left side, and then the right
            lower = below[outer]
            wall_pair = list(pairwise([LEFT_WALL, *lower.leaving, right_wall]))[outer]
            lower.top_gaps[wall_pair] = max(lower.top_gaps[wall_pair], list(room.values())[outer])


def _room_between(entering: Sequence[int], bottom_gaps: dict[RankPair, float]) -> dict[RankPair, float]:
    """Return the distance that each two neighbours among `entering` want at a section's bottom, from left to right.

    That is the longest chain of gaps from one to the other, through the lines that start between them.
    """
    room = dict.fromkeys(pairwise(entering), 0.0)
    from_entering_line: dict[int, float] = {}  # for a line that starts inside, the longest chain that leads to it
    for (left, right), gap in sorted(bottom_gaps.items()):
        next_index = bisect_right(entering, left)
        if 0 < next_index < len(entering) and right <= entering[next_index]:
            chain = gap + from_entering_line.get(left, 0.0)
            if right == entering[next_index]:
                pair = (entering[next_index - 1], right)
                room[pair] = max(room[pair], chain)
            else:
                from_entering_line[right] = max(from_entering_line.get(right, 0.0), chain)
    return room
