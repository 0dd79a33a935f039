r"""Slant the tubes of a species tree toward their parents without overlap, by a quadratic program. All is in pixels.

               |      |
               +------+         the parent's bottom spans its children's tops
              /  /  \  \        the *notch* is the room between sisters where they part
             /  /    \  \
            +--+      +--+      each tip starts in the middle of its *column*, the range of x that its clade has

Tubes are straight, so every corner is linear in where the tops are, and those are the program's variables. Tubes that
are ever neighbours need only be kept apart at their corners, which takes a few constraints for each branch. The tops
minimise the sum over the tubes of weight * dx^2 / dy, as if each were a spring, plus a price for each notch.

No *wall* (side of a tube) is flatter than a set slope. Sisters that cannot reach each other stay apart, with a broad
notch between them. Upright tubes, each in its clade's column, are always a solution.

This module has what all tubes share; `roomy_tubes` and `exact_tubes` give them their widths. A `QuadraticProgram`
minimises the sum of its `costs` and of the squares of its `squares`, while keeping each of its `constraints` at zero or
more.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Outline
from toytree_msc.geometry.branches.quadratic_program import LinearExpression, QuadraticProgram, constant
from toytree_msc.geometry.branches.tube_columns import OrderedChildren
from toytree_msc.geometry.gene_flow_arrows import ArrowGap

FLAT_LENGTH = 0.05
"""A branch that is shorter than this does not slant, but keeps the walls of its bottom."""
MIN_SPRING_LENGTH = 0.5
"""A spring that is shorter than this is no stiffer for it."""
BASE_WEIGHT = 0.3
"""The weight that every tube's spring has."""
WIDTH_WEIGHT = 0.7
"""What a tube of the usual width adds to that. It grows with the square root of the width."""
ANCHOR_WEIGHT = 0.7
"""How firmly a node is held over the middle of its column, which keeps a large tree from huddling."""
MAX_ANCHOR_STIFFENING = 50
"""A node is held more firmly the nearer it is to the present, up to this many times as firmly as at the very top."""
NOTCH_PRICE = 5.0
"""The cost of each pixel by which a notch is wider than it has to be."""
BROAD_NOTCH = 30.0
"""Where a notch is this much too wide, the price of a further pixel has doubled."""
CLOSING_CLEARANCES = 6
"""Sets where two neighbouring branches may start to come closer, as sisters must to meet their parent.

The gap that they need narrows from `clearance` to `notch` over the last `CLOSING_CLEARANCES * clearance` pixels below
the higher one's top.
"""
OVERLAP_TOLERANCE = 1e-6
"""Neighbours may be this much too near, so that rounding cannot leave the program without a solution."""
ARROW_ROOM = 50.0
"""The room that an arrow of gene flow would like between its two branches."""
LABELLED_ARROW_ROOM = 72.0
"""The same in a model without gene trees, where the arrow's label should fit between them too."""
ARROW_PRICE = 45.0
"""The cost of each pixel that an arrow lacks."""
GUIDE_BENDS = 4
"""How often a guide may bend. A *guide* leads from the present up to a species that ends before it."""
SHORT_GUIDE = 30
"""A guide up to this long does not bend. At this length, its springs are about twice as stiff as a long guide's."""
GUIDE_WEIGHT = 0.15
"""The weight of a long guide's springs. It is low, so that guides give way to tubes."""
GUIDE_REACH = 0.999
"""A guide ends at this share of the way up to its tube, so that the two have no y in common."""


class WidthProfile(NamedTuple):
    """The widths that a tube is to have at some ys, from its bottom to its top."""

    ys: list[float]
    widths: list[float]


@dataclass(frozen=True)
class TubePlan:
    """All that decides the shape of a species tree's tubes."""

    children: OrderedChildren
    columns: Sequence[Interval]
    """The left and right x of each branch's column."""
    profiles: Sequence[WidthProfile]
    """The widths of each branch."""
    notch: float
    """The least room between sisters where they part."""
    clearance: float
    """The least room between neighbours elsewhere."""
    max_slope: float
    """The most that a wall may move sideways for each pixel that it rises."""
    top: float
    """The y where the drawing ends."""
    arrow_gaps: Sequence[ArrowGap] = ()
    arrow_room: float = ARROW_ROOM
    """The room that an arrow would like at each of the `arrow_gaps`."""

    def column_middle(self, branch: int) -> float:
        """Return the x in the middle of a branch's column."""
        left, right = self.columns[branch]
        return (left + right) / 2


class TubeRow(NamedTuple):
    """The x of a tube's two walls at one y, as linear expressions in the program's variables."""

    y: float
    left: LinearExpression
    right: LinearExpression

    @property
    def middle(self) -> LinearExpression:
        """The x midway between the walls."""
        return (self.left + self.right) * 0.5


Tube = list[TubeRow]
"""The rows of one tube, from its bottom to its top."""


class _Neighbours(NamedTuple):
    """Two branches that are side by side from the y `low` to the y `high`. None stands for a side of the drawing."""

    left: int | None
    right: int | None
    low: float
    high: float


def bottom_row(
    plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube], branch: int, tip_width: float
) -> TubeRow:
    """Return the bottom row of a branch, given the `tubes` of all branches with lower numbers.

    An inner branch stands on its children's tops. A tip is `tip_width` wide and in the middle of its column, from
    which it may move only if it ends before the present.
    """
    y = plan.profiles[branch].ys[0]
    children = plan.children[branch]
    if children:
        return TubeRow(y, tubes[children[0]][-1].left, tubes[children[-1]][-1].right)
    column_middle = plan.column_middle(branch)
    middle = program.variable(column_middle) if y > FLAT_LENGTH else constant(column_middle)
    return TubeRow(y, middle - tip_width / 2, middle + tip_width / 2)


def add_guides(plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube]) -> list[Tube]:
    """Add a guide for each species that ends before the present, and return each branch's guide, empty for the rest.

    A guide is a tube without width, from the middle of the species' column at the present up to its own tube. It
    keeps the other tubes from covering the way to the species' name.
    """
    guides: list[Tube] = []
    for branch, tube in enumerate(tubes):
        bottom = tube[0]
        if plan.children[branch] or not bottom.y:
            guides.append([])
            continue
        bend_count = GUIDE_BENDS if bottom.y > SHORT_GUIDE else 0
        bends = [program.variable(plan.column_middle(branch)) for _ in range(bend_count)]
        xs = [constant(plan.column_middle(branch)), *bends, bottom.middle]
        rise = GUIDE_REACH * bottom.y / (bend_count + 1)
        guides.append([TubeRow(index * rise, x, x) for index, x in enumerate(xs)])
        stiffness = GUIDE_WEIGHT / max(rise, MIN_SPRING_LENGTH) * (1 + SHORT_GUIDE / (bottom.y + 1))
        program.squares += [(upper - lower) * math.sqrt(stiffness) for lower, upper in pairwise(xs)]
    return guides


def solve_tubes(
    plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube], guides: Sequence[Tube]
) -> list[float]:
    """Add the costs and constraints that all tubes have, solve the program, and return its variables' values."""
    _add_springs(plan, program, tubes)
    with_guides = [guide + tube for guide, tube in zip(guides, tubes, strict=True)]
    for neighbours in _find_neighbours(plan, with_guides):
        _keep_apart(plan, program, with_guides, neighbours)
    _add_room_for_arrows(plan, program, with_guides)
    return program.solve()


def solved_outline(rows: Sequence[TubeRow], values: Sequence[float]) -> Outline:
    """Return the outline that these rows have when the program's variables take these values."""
    return Outline(
        ys=[row.y for row in rows],
        lefts=[row.left.value_at(values) for row in rows],
        rights=[row.right.value_at(values) for row in rows],
    )


def _add_springs(plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube]) -> None:
    """Add the costs of a tube that slants, of a node that is off the middle of its column, and of a wide notch."""
    tree_top = tubes[-1][-1].y
    sqrt_widths = [math.sqrt(sum(profile.widths) / len(profile.widths)) for profile in plan.profiles]
    usual_sqrt_width = sum(sqrt_widths) / len(sqrt_widths)
    for branch, tube in enumerate(tubes):
        bottom = tube[0]
        top = tube[-1]
        weight = BASE_WEIGHT + WIDTH_WEIGHT * sqrt_widths[branch] / usual_sqrt_width
        slant_stiffness = weight / max(top.y - bottom.y, MIN_SPRING_LENGTH)
        program.squares.append((top.middle - bottom.middle) * math.sqrt(slant_stiffness))
        if not plan.children[branch]:
            continue
        anchor_stiffness = ANCHOR_WEIGHT * weight / max(bottom.y, tree_top / MAX_ANCHOR_STIFFENING)
        program.squares.append((bottom.middle - plan.column_middle(branch)) * math.sqrt(anchor_stiffness))
        for left_child, right_child in pairwise(plan.children[branch]):
            excess = tubes[right_child][-1].left - tubes[left_child][-1].right - plan.notch
            program.costs.append(excess * NOTCH_PRICE)
            program.squares.append(excess * math.sqrt(NOTCH_PRICE / BROAD_NOTCH / 2))


def _find_neighbours(plan: TubePlan, tubes: Sequence[Tube]) -> Iterator[_Neighbours]:
    """Yield each two branches that are ever side by side, and each branch that is ever next to a side of the drawing.

    This goes up the tree with a linked list of the branches from left to right. At each node, the parent takes the
    place of its children, which ends the pairs that they were in.
    """
    tips = [branch for branch, children in enumerate(plan.children) if not children]
    first_pairs = list(pairwise([None, *sorted(tips, key=plan.columns.__getitem__), None]))
    right_of = dict(first_pairs)
    left_of = {right: left for left, right in first_pairs}
    paired_since = dict.fromkeys(right_of, 0.0)  # the y at which each got its right neighbour
    for node in sorted(range(len(tips), len(tubes)), key=lambda node: tubes[node][0].y):
        children = plan.children[node]
        y = tubes[node][0].y
        outer_left = left_of[children[0]]
        outer_right = right_of[children[-1]]
        for branch in (outer_left, *children):
            yield _Neighbours(branch, right_of[branch], low=paired_since[branch], high=y)
        for left, right in ((outer_left, node), (node, outer_right)):
            right_of[left] = right
            left_of[right] = left
            paired_since[left] = y
    root = len(tubes) - 1
    for branch in (None, root):
        yield _Neighbours(branch, right_of[branch], low=paired_since[branch], high=tubes[root][-1].y)


def _keep_apart(plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube], neighbours: _Neighbours) -> None:
    """Add the constraints that keep two neighbours apart, at each y where either has a corner."""
    left, right, low, high = neighbours
    drawing_left, drawing_right = plan.columns[-1]
    rows = [row for branch in (left, right) if branch is not None for row in tubes[branch]]
    upper_ys = {high, *(row.y for row in rows if low < row.y < high)}
    lowest_y = {low} if low else set()  # at the present, the columns keep the tips apart
    for y in upper_ys | lowest_y:
        gap_start = constant(drawing_left) if left is None else _wall_at(tubes[left], y, "right")
        gap_end = constant(drawing_right) if right is None else _wall_at(tubes[right], y, "left")
        room = 0.0
        if left is not None and right is not None:
            # Neighbours close in on the notch as they near their parent.
            below_top = max(tubes[left][-1].y, tubes[right][-1].y) - y
            openness = min(below_top / (CLOSING_CLEARANCES * plan.clearance + 1e-9), 1.0)
            room = plan.notch + openness * (plan.clearance - plan.notch)
        program.constraints.append(gap_end - gap_start - room + OVERLAP_TOLERANCE)


def _add_room_for_arrows(plan: TubePlan, program: QuadraticProgram, tubes: Sequence[Tube]) -> None:
    """Add a cost for each pixel by which the two branches of an arrow are nearer than the plan's `arrow_room`."""
    for left, right, y in plan.arrow_gaps:
        if all(tubes[branch][0].y <= y <= tubes[branch][-1].y for branch in (left, right)):
            shortfall = program.variable(plan.arrow_room)
            gap = _wall_at(tubes[right], y, "left") - _wall_at(tubes[left], y, "right")
            program.constraints += [shortfall, gap + shortfall - plan.arrow_room]
            program.costs.append(shortfall * ARROW_PRICE)


def _wall_at(tube: Tube, y: float, side: Literal["left", "right"]) -> LinearExpression:
    """Return the x of one of a tube's walls at a y within the tube, by interpolating between its rows."""
    index = bisect_left(tube, y, key=lambda row: row.y)
    above = tube[index]
    x_above: LinearExpression = getattr(above, side)
    if above.y == y:
        return x_above
    below = tube[index - 1]
    weight_below = (above.y - y) / (above.y - below.y)
    return (x_above * (1 - weight_below)).plus_multiple(getattr(below, side), weight_below)
