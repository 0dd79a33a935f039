"""Shape tubes that only have to be wide enough for their lines. All is in pixels.

Each tube is one trapezoid. Its bottom spans its children's tops, and the two corners of its top are variables of the
quadratic program that `tube_program` describes. That program minimises its `costs` while keeping each of its
`constraints` at zero or more.
"""

from __future__ import annotations

from toytree_msc.geometry.branches.outline import Outline
from toytree_msc.geometry.branches.quadratic_program import QuadraticProgram
from toytree_msc.geometry.branches.tube_program import (
    FLAT_LENGTH,
    Tube,
    TubePlan,
    TubeRow,
    add_guides,
    bottom_row,
    solve_tubes,
    solved_outline,
)

WIDTH_PRICE = 9.0
"""The cost of each pixel of a top's width."""
SHORTFALL_PRICE = 50.0
"""The cost of each pixel by which a top is narrower than its lines need."""
WIDENING_INTERCEPT = 0.82
WIDENING_PER_SLOPE = 0.62
"""A tube with the slope s must be sqrt(1 + s^2) times as wide along x. The line 0.82 + 0.62 s is close to that."""


def roomy_tubes(plan: TubePlan) -> list[Outline]:
    """Return the outline of each branch. That of a species which ends early goes on to the present without width.

    Each profile of the plan has two widths. The first is that of the bottom, if the branch is a tip. The second is the
    least width of the top, if there is room for that.
    """
    program = QuadraticProgram()
    tubes: list[Tube] = []
    for branch, profile in enumerate(plan.profiles):
        bottom_width, top_width = profile.widths
        top_y = profile.ys[-1]
        bottom = bottom_row(plan, program, tubes, branch, tip_width=bottom_width)
        if top_y - bottom.y < FLAT_LENGTH:
            top = bottom._replace(y=top_y)
        else:
            top = _add_top_row(program, bottom, y=top_y, needed_width=top_width, max_slope=plan.max_slope)
        tubes.append([bottom, top])
    guides = add_guides(plan, program, tubes)
    values = solve_tubes(plan, program, tubes, guides)
    return [solved_outline(guide + tube, values) for guide, tube in zip(guides, tubes, strict=True)]


def _add_top_row(
    program: QuadraticProgram, bottom: TubeRow, y: float, needed_width: float, max_slope: float
) -> TubeRow:
    """Add the variables, constraints and costs for the top of a tube, and return its row.

    The top may fall short of `needed_width`, at a price. The search starts from an upright tube.
    """
    rise = y - bottom.y
    upright_left = bottom.left.value_at(program.start)
    upright_right = bottom.right.value_at(program.start)
    top = TubeRow(y, program.variable(upright_left), program.variable(upright_right))
    shortfall = program.variable(needed_width)
    width = top.right - top.left
    shift = top.middle - bottom.middle

    program.constraints.append(shortfall)
    # Whatever the price, it keeps half of the width that it needs, or half of what it starts with if that is less.
    program.constraints.append(width - min(needed_width, upright_right - upright_left) / 2)
    for direction in (1, -1):
        # A tube that slants must be wider along x. One that is shorter than it is wide counts as that long.
        width_per_shift = direction * WIDENING_PER_SLOPE * needed_width / max(rise, needed_width)
        program.constraints.append(
            (width + shortfall - WIDENING_INTERCEPT * needed_width).plus_multiple(shift, width_per_shift)
        )
        for wall_shift in (top.left - bottom.left, top.right - bottom.right):
            program.constraints.append(wall_shift * direction + max_slope * rise)
    program.constraints.append(width + shortfall - needed_width)
    program.costs.append(width * WIDTH_PRICE + shortfall * SHORTFALL_PRICE)
    return top
