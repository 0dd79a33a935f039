"""One panel's branches and lines, ready to be painted."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

from toytree_msc.geometry import spacing
from toytree_msc.geometry.branches import Branches, Outline, Point, Rectangles, Trapezoids
from toytree_msc.geometry.timescale import TimeScale
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.count import positions
from toytree_msc.order.problem import Panel


@dataclass(frozen=True)
class Shape:
    """The drawing options that geometry depends on."""

    style: str
    gap: float
    min_width: float
    spacing: float


@dataclass(frozen=True)
class Scene:
    """What lies wholly above the top of the time scale has no outline, and an empty line."""

    outlines: list[Outline | None]
    nodes: list[Point]
    """A point at the foot of each branch, from which a straight line up stays in it if any does."""
    feet: list[tuple[float, float]]
    """The left and right end of each species' room at the present."""
    guides: list[list[Point]]
    """From the present up to each species that ends before it."""
    lines: list[list[Point]]
    """For each vertex of the panel: up from it, then along its share of the parent's horizontal."""
    leaves: list[float]
    """The x of each leaf's slot at the present."""
    left: float
    right: float


def build_scene(
    msc: Embedding,
    panel: Panel,
    species: Sequence[int],
    leaves: Sequence[int],
    scale: TimeScale,
    shape: Shape,
    pixel: float,
) -> Scene:
    """`pixel` is about how much y one pixel will be."""
    branches: Branches
    if shape.style == "proportional":
        branches = Trapezoids(msc, panel, species, scale, shape.gap, shape.min_width, pixel)
    else:
        branches = Rectangles(msc, panel, species, scale, shape.gap)
    lanes = branches.lanes
    outlines = [
        lane.between(floor, min(lane.ys[-1], scale.top)) if floor < scale.top else None
        for lane, floor in zip(lanes, branches.floors, strict=True)
    ]
    tips = range(len(species))
    feet = [lanes[tip].at(0.0) for tip in tips]
    guides = [
        _centre_line(lanes[tip].between(0.0, min(branches.floors[tip], scale.top)))
        for tip in tips
        if branches.floors[tip]
    ]
    shown = [lane.between(lane.ys[0], min(lane.ys[-1], scale.top)) for lane in lanes if lane.ys[0] < scale.top]
    left, right = min(min(lane.lefts) for lane in shown), max(max(lane.rights) for lane in shown)
    nodes = [_node(lane, floor, scale.top) for lane, floor in zip(lanes, branches.floors, strict=True)]
    lines, starts = _lines(msc, panel, positions(panel, species, leaves), branches, scale, shape, pixel)
    return Scene(outlines, nodes, feet, guides, lines, starts, left, right)


def _centre_line(lane: Outline) -> list[Point]:
    return [((left + right) / 2, y) for y, left, right in zip(*lane, strict=True)]


def _node(lane: Outline, floor: float, top: float) -> Point:
    foot, waist = lane.at(floor), lane.at((floor + min(lane.ys[-1], max(top, floor))) / 2)
    left, right = max(foot[0], waist[0]), min(foot[1], waist[1])
    return (left + right) / 2 if left <= right else sum(foot) / 2, floor


def _lines(
    msc: Embedding,
    panel: Panel,
    x: list[float],
    branches: Branches,
    scale: TimeScale,
    shape: Shape,
    pixel: float,
) -> tuple[list[list[Point]], list[float]]:
    top, root = len(x), msc.species.root
    slots = [branches.slot(branch) for branch in range(len(msc.species))]

    def slot_in(a: int, b: int) -> float:
        """The wider of where the later of two lines starts and where the earlier one ends."""
        end = min(panel.parent[a], panel.parent[b])
        start = slots[panel.branch[max(a, b)]]
        return max(start, slots[root if end == top else panel.branch[end]])

    order = spacing.left_to_right(panel, x)
    u = spacing.spread(panel, x, order, shape.spacing, slot_in)
    true_ys = scale.y([msc.loci[locus].heights[node] for locus, node in panel.origin])
    ys = spacing.stagger(panel, true_ys, order, [*branches.floors, scale.top], branches.rows, pixel, shape.spacing > 0)
    ends = [min(ys[up], scale.top) if up < top else scale.top for up in panel.parent]
    lines = [branches.line(panel.branch[v], u[v], ys[v], ends[v]) if ys[v] <= scale.top else [] for v in range(top)]
    for vertex in panel.inner:
        if lines[vertex]:
            joint = lines[vertex][0][0]
            stops = sorted([joint, *(lines[child][-1][0] for child in panel.children[vertex])])
            for child in panel.children[vertex]:  # in a polytomy, each child reaches to the next one inward
                end = lines[child][-1][0]
                if end != joint:
                    inward = bisect_right(stops, end) if end < joint else bisect_left(stops, end) - 1
                    lines[child].append((stops[inward], ys[vertex]))
    starts = [branches.line(panel.branch[leaf], u[leaf], 0.0, 0.0)[0][0] for leaf in range(panel.nleaves)]
    return lines, starts
