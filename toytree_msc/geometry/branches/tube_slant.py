"""Slant the tubes of a species tree toward their parents, without overlap. All is in pixels.

Tubes are straight, and a tube's foot spans its children's tops. So every corner is linear in where the
tops are, and tubes that are ever neighbours need only be kept apart at their corners: a few constraints
per branch. The tops minimise the sum of weight * dx^2 / dy, plus a price for room between sisters.

No wall is flatter than a set slope. Sisters that cannot reach each other stay apart, with a broad notch
between them. Upright tubes, each in its clade's column, are always a solution.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Outline, interpolate
from toytree_msc.geometry.branches.quadratic_program import Linear, Program, constant
from toytree_msc.geometry.branches.tip_widths import Children

NOTCH_PRICE, WIDTH_PRICE, NARROW_PRICE = 5.0, 9.0, 50.0
"""Per pixel: of room between sisters, of a top's width, and of a top that is narrower than its lines need."""
BRIDGE, BRIDGE_PRICE = 50.0, 45.0
"""The room that an arrow of gene flow would like, and the price of each pixel that it lacks."""
BROAD_NOTCH = 30.0
"""At this width, a notch's price has doubled."""
ANCHOR = 0.7
"""How firmly a node is held over the middle of its clade, which keeps a large tree from huddling."""
SECANT = 0.82, 0.62
"""A tube that slants by s must be sqrt(1 + s^2) times as wide along x. This line is close to that."""
FLAT = 0.05
"""A branch that is shorter than this keeps the walls of its foot."""
GUIDE_BENDS, GUIDE_WEIGHT = 4, 0.15
"""A species that ends early keeps a thin lane down to the present, which bends easily."""
KINK = 25.0
"""The weight of the spring that points a funnel along its tube."""
FUNNEL_SHARE, FUNNEL_SLOPE, LEAST_FUNNEL = 0.4, 1.1, 8.0


class Profile(NamedTuple):
    """A branch's width across the tube, from its start to its end."""

    ys: list[float]
    widths: list[float]


@dataclass(frozen=True)
class Plan:
    """Each sequence has an item per branch."""

    children: Children
    columns: Sequence[Interval]
    profiles: Sequence[Profile]
    notch: float
    clearance: float
    """The least room between sisters where they part, and between any other neighbours."""
    slope: float
    top: float
    """Where the drawing ends."""
    bridges: Sequence[tuple[int, int, float]] = ()
    """A branch, one to the right of it, and a y at which an arrow between them would like room."""


class _Row(NamedTuple):
    y: float
    left: Linear
    right: Linear

    @property
    def middle(self) -> Linear:
        return (self.left + self.right) * 0.5


def roomy_tubes(plan: Plan) -> list[Outline]:
    """Trapezoids. A profile gives a tip's foot, and the least width of each top if there is room for that."""
    program, tubes = Program(), list[list[_Row]]()
    for branch, ((low, high), (first, need)) in enumerate(plan.profiles):
        foot, rise = _foot(plan, program, tubes, branch, first), high - low
        if rise < FLAT:
            tubes.append([foot, foot._replace(y=high)])
            continue
        left, right = program.at_start(foot.left), program.at_start(foot.right)
        top = _Row(high, program.variable(left), program.variable(right))
        width, lean, narrower = top.right - top.left, top.middle - foot.middle, program.variable(need)
        program.floors += [narrower, width - min(need, right - left) / 2]
        for sign in (1, -1):
            program.floors.append(
                (width + narrower - SECANT[0] * need).plus(lean, sign * SECANT[1] * need / max(rise, need))
            )
            program.floors += [
                move * sign + plan.slope * rise for move in (top.left - foot.left, top.right - foot.right)
            ]
        program.floors.append(width + narrower - need)
        program.costs.append(width * WIDTH_PRICE + narrower * NARROW_PRICE)
        tubes.append([foot, top])
    guides = _guides(plan, program, tubes)
    values = _solve(plan, program, tubes, guides)
    return [_outline(guide + rows, values) for guide, rows in zip(guides, tubes, strict=True)]


def exact_tubes(plan: Plan, across: bool) -> list[Outline]:
    """Tubes with the widths of their profiles, above a funnel from their children's tops.

    Widths are measured `across` the tubes, or else along x. Then they depend on the slants, so a first
    solution sets the slant that each tube is given width for.
    """
    spans = [0.0] * len(plan.profiles)
    slopes = [plan.slope] * len(plan.profiles)
    for _ in range(2):
        if across:
            spares = (
                (right - left) / max(p.widths) for (left, right), p in zip(plan.columns, plan.profiles, strict=True)
            )
            slopes = [min(s, math.sqrt(max(spare**2 - 1, 0))) for s, spare in zip(slopes, spares, strict=True)]
        program, tubes, bends = Program(), list[list[_Row]](), []
        for branch, (profile, slope) in enumerate(zip(plan.profiles, slopes, strict=True)):
            secant = math.hypot(1, slope * across)
            foot = _foot(plan, program, tubes, branch, profile.widths[0] * secant)
            jump = abs(spans[branch] - profile.widths[0]) / 2
            shown = (min(profile.ys[-1], plan.top) if foot.y < plan.top else profile.ys[-1]) - foot.y
            funnel = min(max(jump / FUNNEL_SLOPE, LEAST_FUNNEL), FUNNEL_SHARE * shown)
            bends.append(foot.y + funnel * bool(plan.children[branch]))
            tubes.append(_exact_rows(program, foot, bends[-1], profile, secant, slope, plan.columns[branch]))
        guides = _guides(plan, program, tubes)
        values = _solve(plan, program, tubes, guides)
        lanes, leans = list[Outline](), []
        for kids, rows, bend, slope in zip(plan.children, tubes, bends, slopes, strict=True):
            lane, lean = _trimmed(_outline(rows, values), bend, slope * across)
            if kids:
                for end in (0, -1) if rows[-1].y - rows[0].y < FLAT else (0,):
                    lane.lefts[end], lane.rights[end] = lanes[kids[0]].lefts[-1], lanes[kids[-1]].rights[-1]
            lanes.append(lane)
            leans.append(lean)
        spans = [lane.rights[0] - lane.lefts[0] for lane in lanes]
        slopes = [min(1.15 * lean + 0.15, plan.slope) for lean in leans] if across else slopes
    for lane, guide in zip(lanes, guides, strict=True):
        for column, start in zip(lane, _outline(guide, values), strict=True):
            column[:0] = start
    return lanes


def _exact_rows(
    program: Program, foot: _Row, bend: float, profile: Profile, secant: float, slope: float, column: Interval
) -> list[_Row]:
    high = profile.ys[-1]
    if high - foot.y < FLAT:
        return [foot, foot._replace(y=high)]
    base, top = foot.middle, program.variable(sum(column) / 2)
    if bend > foot.y:  # the funnel would like to point along the tube
        base = program.variable(sum(column) / 2)
        kink = (base - foot.middle).plus(top - foot.middle, -(bend - foot.y) / (high - foot.y))
        program.squares.append(kink * math.sqrt(KINK / max(bend - foot.y, 0.5)))
    program.floors += [(top - base) * sign + max(slope * (high - bend), 1e-3) for sign in (1, -1)]
    rows = [foot] * (bend > foot.y)
    for y in (bend, *(y for y in profile.ys if y > bend)):
        middle, half = base.plus(top - base, (y - bend) / (high - bend)), interpolate(*profile, y) * secant / 2
        rows.append(_Row(y, middle - half, middle + half))
    return rows


def _trimmed(lane: Outline, bend: float, slope: float) -> tuple[Outline, float]:
    """Without the width that was kept for a steeper slope than the tube has; and the slope that it has."""
    first, rise = lane.ys.index(bend) if bend in lane.ys else 0, lane.ys[-1] - bend
    if lane.ys[-1] - lane.ys[0] < FLAT:
        return lane, 0.0
    lean = abs(lane.lefts[-1] + lane.rights[-1] - lane.lefts[first] - lane.rights[first]) / 2 / rise
    unused = max(1 - math.hypot(1, lean) / math.hypot(1, slope), 0) / 2
    for i in range(first, len(lane.ys)):
        trim = unused * (lane.rights[i] - lane.lefts[i])
        lane.lefts[i] += trim
        lane.rights[i] -= trim
    return lane, lean


def _foot(plan: Plan, program: Program, tubes: Sequence[Sequence[_Row]], branch: int, width: float) -> _Row:
    """On the children's tops, or for a tip this wide in the middle of its column."""
    y, kids, middle = plan.profiles[branch].ys[0], plan.children[branch], sum(plan.columns[branch]) / 2
    if kids:
        return _Row(y, tubes[kids[0]][-1].left, tubes[kids[-1]][-1].right)
    x = program.variable(middle) if y > FLAT else constant(middle)
    return _Row(y, x - width / 2, x + width / 2)


def _guides(plan: Plan, program: Program, tubes: Sequence[Sequence[_Row]]) -> list[list[_Row]]:
    """For each branch, the rows without width that lead up to it from the present, if it is a tip that ends early."""
    guides: list[list[_Row]] = [[] for _ in tubes]
    for guide, kids, (foot, *_), column in zip(guides, plan.children, tubes, plan.columns, strict=True):
        if kids or not foot.y:
            continue
        bends = [program.variable(sum(column) / 2) for _ in range(GUIDE_BENDS * (foot.y > 30))]
        xs, step = [constant(sum(column) / 2), *bends, foot.middle], 0.999 * foot.y / (len(bends) + 1)
        guide += [_Row(i * step, x, x) for i, x in enumerate(xs)]
        program.squares += [
            (b - a) * math.sqrt(GUIDE_WEIGHT / max(step, 0.5) * (1 + 30 / (foot.y + 1))) for a, b in pairwise(xs)
        ]
    return guides


def _solve(plan: Plan, program: Program, tubes: Sequence[list[_Row]], guides: Sequence[list[_Row]]) -> list[float]:
    """Add what all tubes have in common: their springs, and the room between them."""
    tall, (left, right) = tubes[-1][-1].y, plan.columns[-1]
    weights = [math.sqrt(sum(widths) / len(widths)) for _, widths in plan.profiles]
    usual = sum(weights) / len(weights)
    for kids, rows, column, weight in zip(plan.children, tubes, plan.columns, weights, strict=True):
        foot, top, weight = rows[0], rows[-1], 0.3 + 0.7 * weight / usual
        program.squares.append((top.middle - foot.middle) * math.sqrt(weight / max(top.y - foot.y, 0.5)))
        if kids:
            program.squares.append(
                (foot.middle - sum(column) / 2) * math.sqrt(ANCHOR * weight / max(foot.y, tall / 50))
            )
            notches = [tubes[b][-1].left - tubes[a][-1].right - plan.notch for a, b in pairwise(kids)]
            program.costs += [notch * NOTCH_PRICE for notch in notches]
            program.squares += [notch * math.sqrt(NOTCH_PRICE / BROAD_NOTCH / 2) for notch in notches]
    tubes = [guide + rows for guide, rows in zip(guides, tubes, strict=True)]
    for one, other, low, high in _neighbours(plan, tubes):
        rows = [row for branch in (one, other) if branch is not None for row in tubes[branch]]
        for y in {high, *(row.y for row in rows if low < row.y < high)} | ({low} if low else set()):
            start = constant(left) if one is None else _wall(tubes[one], y, 2)
            stop = constant(right) if other is None else _wall(tubes[other], y, 1)
            room = 0.0
            if one is not None and other is not None:  # sisters close in on the notch as they near their parent
                share = min((max(tubes[one][-1].y, tubes[other][-1].y) - y) / (6 * plan.clearance + 1e-9), 1.0)
                room = plan.notch + share * (plan.clearance - plan.notch)
            program.floors.append(stop - start - room + 1e-6)
    for one, other, y in plan.bridges:
        if all(tubes[branch][0].y <= y <= tubes[branch][-1].y for branch in (one, other)):
            short = program.variable(BRIDGE)
            program.floors += [short, _wall(tubes[other], y, 1) - _wall(tubes[one], y, 2) + short - BRIDGE]
            program.costs.append(short * BRIDGE_PRICE)
    return program.solve()


def _neighbours(plan: Plan, tubes: Sequence[Sequence[_Row]]) -> Iterator[tuple[int | None, int | None, float, float]]:
    """Each two branches that are side by side, and from which y to which. None is a side of the drawing."""
    tips = sorted((tip for tip, kids in enumerate(plan.children) if not kids), key=plan.columns.__getitem__)
    pairs = list(pairwise([None, *tips, None]))
    after, before, since = dict(pairs), {b: a for a, b in pairs}, {a: 0.0 for a, _ in pairs}
    for node in sorted(range(len(tips), len(tubes)), key=lambda node: tubes[node][0].y):
        kids, y = plan.children[node], tubes[node][0].y
        first, last = before[kids[0]], after[kids[-1]]
        yield from ((one, after[one], since[one], y) for one in (first, *kids))
        after[first], after[node], before[node], before[last] = node, last, first, node
        since[first] = since[node] = y
    root = len(tubes) - 1
    yield from ((one, after[one], since[one], tubes[root][-1].y) for one in (None, root))


def _wall(rows: Sequence[_Row], y: float, side: int) -> Linear:
    i = bisect_left(rows, y, key=lambda row: row.y)
    above: Linear = rows[i][side]  # type: ignore[assignment]
    if rows[i].y == y:
        return above
    share = (rows[i].y - y) / (rows[i].y - rows[i - 1].y)
    return (above * (1 - share)).plus(rows[i - 1][side], share)


def _outline(rows: Sequence[_Row], values: Sequence[float]) -> Outline:
    return Outline(
        [row.y for row in rows], [row.left.at(values) for row in rows], [row.right.at(values) for row in rows]
    )
