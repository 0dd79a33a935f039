"""Raise horizontals that would lie on each other, without adding or removing a crossing.

The ordering problem ranks vertices of equal height by a fixed rule, and counts crossings as if each were higher than
the one before. The picture must agree, so the later of two horizontals that overlap is raised:

                                  +-------+
    +---+===+---+     becomes     |   +---|---+
    a   c   b   d                 a   c   b   d

A raise is either a *nudge*, too small to see, which only settles which horizontal is on top, or a visible *step*. A
line's *rank* is its place among all lines of the panel from the left.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.order.problem.definition import PanelProblem

MAX_NUDGE_PIXELS = 0.004
"""The size of a nudge in a small panel."""
ALL_NUDGES_PIXELS = 0.5
"""In a large panel a nudge is smaller, so that one for each vertex would add up to this."""
MIN_NUDGE_PIXELS = 1e-4
"""However large the panel, a nudge is at least this."""
STEP_PIXELS = 2.0
"""The size of a visible step, if there is room for it."""
MAX_COMPARED = 50
"""A horizontal steps above at most this many of the latest at its height, which bounds the time taken."""

BranchAndY = tuple[int, float]
"""A branch and a y, which all the horizontals of one tie have in common."""


class _Horizontal(NamedTuple):
    """A vertex's horizontal, with the ranks of the lines at its two ends."""

    vertex: int
    first_rank: int
    last_rank: int


def staggered_ys(
    panel: OrderedPanel,
    ys: Sequence[float],
    *,
    branch_bottoms: Sequence[float],
    top: float,
    bend_ys: Sequence[float],
    y_per_pixel: float,
    visible_steps: bool,
) -> list[float]:
    """Return the vertices' `ys`, raised just enough that horizontals which overlap are drawn in their counted order.

    With `visible_steps`, unrelated horizontals at the very same y are put a step apart, as far as their branch has
    room below `top`, where the drawing ends. Horizontals also keep off the sorted `bend_ys`, at which lines may bend,
    so that every crossing is inside two straight segments.
    """
    problem = panel.problem
    nudge = y_per_pixel * min(MAX_NUDGE_PIXELS, max(ALL_NUDGES_PIXELS / max(len(ys), 1), MIN_NUDGE_PIXELS))
    steps = _step_sizes(problem, ys, [*branch_bottoms, top], y_per_pixel) if visible_steps else {}
    polytomy_of = _polytomies(problem, ys)
    tied_horizontals: dict[BranchAndY, list[_Horizontal]] = {tie: [] for tie in steps}
    leaves_to_start = _leaves_by_start(problem)
    raised = list(ys)
    # For each rank, the y of the highest thing drawn there so far, which a horizontal over it must clear.
    highest_at_rank = np.full(len(ys), -np.inf)

    for vertex in panel.inner_vertices_upward:
        # This horizontal passes over the leaves that have started by now, and under the others.
        while leaves_to_start and problem.leaf_starts_at.get(leaves_to_start[-1], 0) <= vertex:
            leaf = leaves_to_start.pop()
            highest_at_rank[panel.rank[leaf]] = max(highest_at_rank[panel.rank[leaf]], ys[leaf])

        first, last = panel.horizontal_ranks(vertex)
        branch = problem.branch[vertex]
        to_clear = [float(highest_at_rank[first : last + 1].max()), branch_bottoms[branch]]
        to_clear += [raised[child] for child in problem.children[vertex]]
        if vertex in problem.transfers:
            to_clear.append(branch_bottoms[problem.transfers[vertex].from_branch])
        y = max(ys[vertex], max(to_clear) + nudge)

        tie = (branch, ys[vertex])
        if tie in steps:
            for earlier in tied_horizontals[tie][-MAX_COMPARED:]:
                overlaps = earlier.first_rank <= last and first <= earlier.last_rank
                if overlaps and polytomy_of[earlier.vertex] != polytomy_of[vertex]:
                    y = max(y, raised[earlier.vertex] + steps[tie])
            tied_horizontals[tie].append(_Horizontal(vertex, first, last))

        raised[vertex] = _off_the_bends(y, bend_ys, nudge)
        highest_at_rank[first : last + 1] = raised[vertex]
    return raised


def _step_sizes(
    problem: PanelProblem, ys: Sequence[float], branch_ends: Sequence[float], y_per_pixel: float
) -> dict[BranchAndY, float]:
    """Return the step in y for each branch and y at which there are several horizontals.

    It is small enough to keep them all below the next inner vertex or leaf in an inner branch, and below the next of
    the ys `branch_ends`.
    """
    counts = Counter((problem.branch[vertex], ys[vertex]) for vertex in problem.inner)
    taken_ys = sorted({*branch_ends, *ys[problem.nleaves :], *(ys[leaf] for leaf in problem.inner_leaves)})
    steps = {}
    for (branch, y), count in counts.items():
        if count > 1:
            next_y = taken_ys[min(bisect_left(taken_ys, y) + 1, len(taken_ys) - 1)]
            steps[branch, y] = min(STEP_PIXELS * y_per_pixel, (next_y - y) / count)
    return steps


def _polytomies(problem: PanelProblem, ys: Sequence[float]) -> list[int]:
    """Return for each vertex its last ancestor at the same y, or itself.

    Vertices that are joined by edges without length are one polytomy, and are to look like one horizontal.
    """
    polytomy_of = list(range(len(ys)))
    for vertex in reversed(range(len(ys))):
        parent = problem.parent[vertex]
        if parent < len(ys) and ys[parent] == ys[vertex]:
            polytomy_of[vertex] = polytomy_of[parent]
    return polytomy_of


def _leaves_by_start(problem: PanelProblem) -> list[int]:
    """Return the leaves that a horizontal may have to clear, with those that start first at the end of the list.

    The list is empty if no horizontal can pass under a leaf.
    """
    if not problem.lines_pass_under_leaves:
        return []
    return sorted(range(problem.nleaves), key=lambda leaf: problem.leaf_starts_at.get(leaf, 0), reverse=True)


def _off_the_bends(y: float, bend_ys: Sequence[float], nudge: float) -> float:
    """Return `y`, raised until it is at least half a nudge from each of the sorted `bend_ys`."""
    while True:
        index = bisect_left(bend_ys, y - nudge / 2)
        if index == len(bend_ys) or bend_ys[index] >= y + nudge / 2:
            return y
        y = bend_ys[index] + nudge
