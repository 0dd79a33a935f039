r"""Shape tubes that have exactly the widths they are given, to show population sizes. All is in pixels.

An inner branch starts with a short *funnel*, which leads from its children's tops to its own width. The rest, its
*body*, has a straight centre line, whose two ends are variables of the quadratic program that `tube_program` describes.

            /   /
           /   /        the body
          +   +
         /     \        the funnel
        +--+ +--+       the children's tops

A tube's *slope* is how far it moves sideways for each pixel that it rises. To be w wide when measured square to its
centre line, it must be w * sqrt(1 + slope^2) wide along x. That is not linear, so the program is solved twice. Each
time a tube is given the width for the steepest slope that it is allowed, and is trimmed afterwards. The first solution
tells what slope to allow in the second, and how long each funnel should be.

The program minimises the squares of its `squares`, while keeping each of its `constraints` at zero or more.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Outline, interpolate
from toytree_msc.geometry.branches.quadratic_program import QuadraticProgram
from toytree_msc.geometry.branches.tube_program import (
    FLAT_LENGTH,
    MIN_SPRING_LENGTH,
    Tube,
    TubePlan,
    TubeRow,
    add_guides,
    bottom_row,
    solve_tubes,
    solved_outline,
)

FUNNEL_SLOPE = 1.1
"""A funnel is long enough for its walls to move this far sideways for each pixel that they rise, if there is room."""
MIN_FUNNEL_LENGTH = 8.0
"""A funnel is at least this long, if there is room."""
MAX_FUNNEL_SHARE = 0.4
"""A funnel takes at most this share of the part of its branch that is drawn."""
KINK_WEIGHT = 25.0
"""The weight of the spring that points a funnel along the body of its tube."""
MIN_SHIFT = 1e-3
"""Even a body that is allowed no slope may move this far sideways."""
SLOPE_ALLOWANCE_FACTOR = 1.15
"""The second solution allows a tube this many times the slope that it has in the first, plus `SLOPE_ALLOWANCE`."""
SLOPE_ALLOWANCE = 0.15
"""The slope that the second solution allows a tube that is upright in the first."""


class _SolvedTubes(NamedTuple):
    """One solution, with an entry for each branch."""

    outlines: list[Outline]
    slopes: list[float]
    guides: list[Outline]
    """For a species that ends before the present, the line that leads up to it. The other outlines have no rows."""


def exact_tubes(plan: TubePlan, square: bool, max_funnel: float = math.inf) -> list[Outline]:
    """Return the outline of each branch. That of a species which ends early goes on to the present without width.

    The widths of the plan's profiles are measured `square` to each tube's centre line, or else along x. No funnel is
    longer than `max_funnel`.
    """
    branch_count = len(plan.profiles)
    max_slopes = [plan.max_slope] * branch_count
    first = _solve(plan, max_slopes, bottom_widths=[0.0] * branch_count, square=square, max_funnel=max_funnel)

    if square:
        max_slopes = [min(SLOPE_ALLOWANCE_FACTOR * slope + SLOPE_ALLOWANCE, plan.max_slope) for slope in first.slopes]
    bottom_widths = [outline.rights[0] - outline.lefts[0] for outline in first.outlines]
    second = _solve(plan, max_slopes, bottom_widths=bottom_widths, square=square, max_funnel=max_funnel)

    return [
        Outline(guide.ys + tube.ys, guide.lefts + tube.lefts, guide.rights + tube.rights)
        for guide, tube in zip(second.guides, second.outlines, strict=True)
    ]


def _solve(
    plan: TubePlan, max_slopes: Sequence[float], bottom_widths: Sequence[float], square: bool, max_funnel: float
) -> _SolvedTubes:
    """Pose and solve the program once, with at most these slopes, and with funnels for bottoms of these widths."""
    branches = range(len(plan.profiles))
    if square:
        max_slopes = [min(max_slopes[branch], _steepest_in_column(plan, branch)) for branch in branches]
        widenings = [math.hypot(1, slope) for slope in max_slopes]
    else:
        widenings = [1.0] * len(branches)
    body_bottoms = [_body_bottom(plan, branch, bottom_widths[branch], max_funnel) for branch in branches]

    program = QuadraticProgram()
    tubes: list[Tube] = []
    for branch in branches:
        widening = widenings[branch]
        bottom = bottom_row(plan, program, tubes, branch, tip_width=plan.profiles[branch].widths[0] * widening)
        tube = _add_tube(
            plan, program, branch, bottom, body_bottom=body_bottoms[branch], widening=widening, slope=max_slopes[branch]
        )
        tubes.append(tube)
    guides = add_guides(plan, program, tubes)
    values = solve_tubes(plan, program, tubes, guides)

    outlines: list[Outline] = []
    slopes = []
    for branch in branches:
        outline = solved_outline(tubes[branch], values)
        slopes.append(_trim_to_slope(outline, body_bottoms[branch], widenings[branch]))
        children = plan.children[branch]
        if children:
            _stand_on(outline, left_child=outlines[children[0]], right_child=outlines[children[-1]])
        outlines.append(outline)
    return _SolvedTubes(outlines, slopes, guides=[solved_outline(guide, values) for guide in guides])


def _steepest_in_column(plan: TubePlan, branch: int) -> float:
    """Return the slope at which a tube's widest part is as wide along x as its column, the range of x of its clade."""
    left, right = plan.columns[branch]
    max_widening = (right - left) / max(plan.profiles[branch].widths)
    return math.sqrt(max(max_widening**2 - 1, 0))


def _body_bottom(plan: TubePlan, branch: int, bottom_width: float, max_funnel: float) -> float:
    """Return the y where a branch's funnel ends, if that starts `bottom_width` wide. A tip has no funnel."""
    profile = plan.profiles[branch]
    bottom = profile.ys[0]
    if not plan.children[branch]:
        return bottom
    wall_shift = abs(bottom_width - profile.widths[0]) / 2
    drawn_top = min(profile.ys[-1], plan.top) if bottom < plan.top else profile.ys[-1]
    wanted_length = max(wall_shift / FUNNEL_SLOPE, MIN_FUNNEL_LENGTH)
    return bottom + min(wanted_length, max_funnel, MAX_FUNNEL_SHARE * (drawn_top - bottom))


def _add_tube(
    plan: TubePlan,
    program: QuadraticProgram,
    branch: int,
    bottom: TubeRow,
    *,
    body_bottom: float,
    widening: float,
    slope: float,
) -> Tube:
    """Add the variables and constraints of the tube that stands on the row `bottom`, and return all its rows.

    Its body starts at the y `body_bottom`, is `widening` times as wide along x as its profile, and has at most `slope`.
    """
    profile = plan.profiles[branch]
    top_y = profile.ys[-1]
    if top_y - bottom.y < FLAT_LENGTH:
        return [bottom, bottom._replace(y=top_y)]

    rows = []
    top_x = program.variable(plan.column_middle(branch))
    if body_bottom > bottom.y:
        rows.append(bottom)
        body_x = program.variable(plan.column_middle(branch))
        # The kink is how far the funnel's top is from the straight line between the tube's two ends.
        funnel_length = body_bottom - bottom.y
        kink = (body_x - bottom.middle).plus_multiple(top_x - bottom.middle, -funnel_length / (top_y - bottom.y))
        program.squares.append(kink * math.sqrt(KINK_WEIGHT / max(funnel_length, MIN_SPRING_LENGTH)))
    else:
        body_x = bottom.middle

    shift = top_x - body_x
    body_length = top_y - body_bottom
    max_shift = max(slope * body_length, MIN_SHIFT)
    program.constraints += [shift * direction + max_shift for direction in (1, -1)]
    for y in [body_bottom] + [y for y in profile.ys if y > body_bottom]:
        middle = body_x.plus_multiple(shift, (y - body_bottom) / body_length)
        half_width = interpolate(profile.ys, profile.widths, y) * widening / 2
        rows.append(TubeRow(y, middle - half_width, middle + half_width))
    return rows


def _trim_to_slope(outline: Outline, body_bottom: float, widening: float) -> float:
    """Narrow a tube's body in place, if it was widened for a steeper slope than it has. Return its actual slope."""
    ys, lefts, rights = outline
    if ys[-1] - ys[0] < FLAT_LENGTH:
        return 0.0
    first_row = ys.index(body_bottom) if body_bottom in ys else 0
    shift = abs(lefts[-1] + rights[-1] - lefts[first_row] - rights[first_row]) / 2
    slope = shift / (ys[-1] - body_bottom)
    excess_on_each_side = max(1 - math.hypot(1, slope) / widening, 0) / 2
    for row in range(first_row, len(ys)):
        trim = excess_on_each_side * (rights[row] - lefts[row])
        lefts[row] += trim
        rights[row] -= trim
    return slope


def _stand_on(outline: Outline, left_child: Outline, right_child: Outline) -> None:
    """Fit a tube's bottom in place to the trimmed tops of its outer children, and its top too if the tube is flat."""
    is_flat = outline.ys[-1] - outline.ys[0] < FLAT_LENGTH
    rows = (0, -1) if is_flat else (0,)
    for row in rows:
        outline.lefts[row] = left_child.lefts[-1]
        outline.rights[row] = right_child.rights[-1]
