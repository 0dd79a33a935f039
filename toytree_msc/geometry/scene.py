"""One panel's branches and lines, ready to be painted."""

from __future__ import annotations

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
    """The left and right end of each species' tip."""
    lines: list[list[Point]]
    """For each vertex of the panel: up from it, then along its share of the parent's horizontal."""
    leaves: list[float]
    """The x of each leaf."""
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
    outlines = [
        whole.between(whole.ys[0], min(whole.ys[-1], scale.top)) if whole.ys[0] < scale.top else None
        for whole in branches.outlines
    ]
    feet = [(whole.lefts[0], whole.rights[0]) for whole in branches.outlines[: len(species)]]
    edges = [x for o in outlines if o for x in (min(o.lefts), max(o.rights))] + [x for foot in feet for x in foot]
    nodes = [_node(shown or whole) for shown, whole in zip(outlines, branches.outlines, strict=True)]
    lines, starts = _lines(msc, panel, positions(panel, species, leaves), branches, scale, shape, pixel)
    return Scene(outlines, nodes, feet, lines, starts, min(edges), max(edges))


def _node(outline: Outline) -> Point:
    foot, waist = outline.at(outline.ys[0]), outline.at((outline.ys[0] + outline.ys[-1]) / 2)
    left, right = max(foot[0], waist[0]), min(foot[1], waist[1])
    return (left + right) / 2 if left <= right else sum(foot) / 2, outline.ys[0]


def _lines(
    msc: Embedding, panel: Panel, x: list[float], branches: Branches, scale: TimeScale, shape: Shape, pixel: float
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
    ys = spacing.stagger(panel, true_ys, order, [*branches.floors, scale.top], pixel, shape.spacing > 0)
    ends = [min(ys[up], scale.top) if up < top else scale.top for up in panel.parent]
    lines = [
        branches.line(panel.branch[v], u[v], ys[v], ends[v]) if ys[v] <= scale.top else [] for v in range(top)
    ]
    for vertex in panel.inner:
        if lines[vertex]:
            joint = lines[vertex][0][0]
            stops = sorted([joint, *(lines[child][-1][0] for child in panel.children[vertex])])
            for child in panel.children[vertex]:  # in a polytomy, each child reaches to the next one inward
                end = lines[child][-1][0]
                inward = [stop for stop in stops if (end < stop <= joint) or (joint <= stop < end)]
                if inward:
                    lines[child].append((inward[0] if end < joint else inward[-1], ys[vertex]))
    starts = [
        (lines[leaf] or branches.line(panel.branch[leaf], u[leaf], ys[leaf], ys[leaf]))[0][0]
        for leaf in range(panel.nleaves)
    ]
    return lines, starts
