"""Keep gene lines near their positions, and move apart only those that are too close.

A vertex's *line* runs from it up to its parent. Its *position* is its x in the ordering problem: the middle of a slot
for a leaf, and midway between its children for a coalescence. Its *rank* is the place of its line among all lines from
the left. Lines that run side by side keep their order, so no crossing is added or removed.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from toytree_msc.geometry.branches.positioned_branches import PositionedBranches
from toytree_msc.geometry.lines.separation import push_apart
from toytree_msc.geometry.ordered_panel import OrderedPanel

DEFAULT_SPACING = 0.2
"""In slots: the least distance of two lines, unless the user or the style asks for another."""
TIED_SPACING = 0.1
"""In slots: the distance that lines with one position get even when exact midpoints are asked for."""
MIN_SPACING = 1e-4
"""In slots: the distance that any other two lines get even then."""
ROUNDING_ALLOWANCE = 1.001
"""Lines are put this many times the spacing apart, so that rounding does not bring them nearer than was asked."""
LANDING_INSET = 0.45
"""How far inside the branch that it enters a transfer's line stays, in slots of the rectangular style."""
STEP_OVER_PIXELS = 4.0
"""A transfer may land above the end of a line that is more than this far below it."""


def spaced_positions(
    panel: OrderedPanel, branches: PositionedBranches, spacing: float, vertex_pixels: Sequence[float] = ()
) -> list[float]:
    """Return each vertex's position, moved so that neighbouring lines are drawn `spacing` slots apart.

    Leaves stay put, and lines share the room that there is where it is too little. A panel with transfers needs
    `vertex_pixels`, how many pixels above the present each vertex is drawn.
    """
    problem = panel.problem
    positions = branches.positions
    slot_widths = [branches.slot_width(branch) for branch in range(len(panel.embedding.species))]
    gaps: list[dict[int, float]] = [{} for _ in positions]
    for left, right in neighbouring_lines(panel, vertex_pixels):
        if left < problem.nleaves and right < problem.nleaves:
            continue
        is_tied = positions[left] == positions[right]
        slots = max(spacing * ROUNDING_ALLOWANCE, TIED_SPACING if is_tied else MIN_SPACING)
        if problem.parent[left] == right or problem.parent[right] == left:
            slots *= 0.5  # a parent is between its children, which are then a whole spacing apart
        # The two run together from where the later one starts to where the earlier one ends.
        first_branch = problem.branch[max(left, right)]
        last_branch = last_shared_branch(panel, left, right)
        gaps[right][left] = slots * max(slot_widths[first_branch], slot_widths[last_branch])

    bounds = {}
    for vertex in problem.transfers:
        branch = problem.branch[vertex]
        bounds[vertex] = (branches.starts[branch] + LANDING_INSET, branches.ends[branch] - LANDING_INSET)
    return push_apart(positions, fixed_count=problem.nleaves, order=panel.vertex_by_rank, gaps=gaps, bounds=bounds)


def last_shared_branch(panel: OrderedPanel, left: int, right: int) -> int:
    """Return the branch in which the first of two vertices' lines ends. The line of a root ends in the root branch."""
    problem = panel.problem
    first_parent = min(problem.parent[left], problem.parent[right])
    if first_parent == len(problem.parent):
        return panel.embedding.species.root
    return problem.branch[first_parent]


def neighbouring_lines(panel: OrderedPanel, vertex_pixels: Sequence[float] = ()) -> list[tuple[int, int]]:
    """Return the pairs of vertices (left, right) whose lines become neighbours where some line starts or ends.

    A parent's line counts as a neighbour of its outermost children's. A transfer's line also counts as a neighbour of
    those that ended just below it, and must keep clear of them. That takes `vertex_pixels`, how many pixels above the
    present each vertex is drawn.
    """
    problem = panel.problem
    rank = panel.rank
    upward = sorted(problem.inner, key=vertex_pixels.__getitem__) if problem.transfers else problem.inner
    running = sorted(rank[: problem.nleaves])  # the ranks of the lines at the height that has been reached
    rank_pairs: list[tuple[int, int]] = []

    def end_line(line: int) -> None:
        """Take a line out of those that are running, which makes neighbours of the two beside it."""
        index = bisect_left(running, line)
        del running[index]
        if 0 < index < len(running):
            rank_pairs.append((running[index - 1], running[index]))

    for step, vertex in enumerate(upward):
        new_line = rank[vertex]
        child_lines = sorted(rank[child] for child in problem.children[vertex])
        for line in child_lines[1:-1]:
            end_line(line)
        index = bisect_left(running, new_line)
        running.insert(index, new_line)
        rank_pairs.extend(pairwise(running[max(index - 1, 0) : index + 2]))
        if vertex in problem.transfers:
            lowest = vertex_pixels[vertex] - STEP_OVER_PIXELS
            just_below = upward[bisect_left(upward, lowest, hi=step, key=vertex_pixels.__getitem__) : step]
            ended_lines = [rank[child] for earlier in just_below for child in problem.children[earlier]]
            for line in ended_lines:
                if bisect_left(running, line) in (index, index + 1):  # no running line is between the two
                    rank_pairs.append((min(line, new_line), max(line, new_line)))
        end_line(child_lines[0])
        if len(child_lines) > 1:
            end_line(child_lines[-1])
    return [(panel.vertex_by_rank[left], panel.vertex_by_rank[right]) for left, right in dict.fromkeys(rank_pairs)]
