"""The output of geometry: one panel's branches and gene lines, ready to be painted.

Each style shapes the branches and runs the lines through them in its own way. What is left is the same for all, and is
done here: branches are cut to the part that is drawn, and lines are joined by horizontals.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Outline, Point
from toytree_msc.geometry.gene_flow_arrows import EventArrow
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.definition import PanelProblem

LineMaker = Callable[[Sequence[float]], list[list[Point]]]
"""A style's function that takes a y for each vertex, and returns the points of each vertex's line up to that y."""


class TipRow(NamedTuple):
    """Where things are in a panel at the present (y = 0), which is all that its labels need."""

    species_extents: list[Interval]
    """The left and right x of each species."""
    leaves: list[float]
    """The x of each leaf."""
    left: float
    """The x of the panel's left side."""
    right: float
    """The x of the panel's right side."""


@dataclass(frozen=True)
class PanelGeometry:
    """The coordinates of all that is drawn in one panel."""

    tip_row: TipRow
    outlines: list[Outline | None]
    """The outline of each branch, or None if it lies wholly above the top of the time scale."""
    nodes: list[Point]
    """The middle of each branch's bottom."""
    middles: list[Point]
    """The middle of each branch, halfway up."""
    guides: list[list[Point]]
    """Lines that lead from the present up to each named species that ends before it, such as a fossil."""
    lines: list[list[Point]]
    """For each vertex, the line up from it and then along its share of its parent's horizontal.

    A gene edge is one line, through all its transfers. So a transfer's own entry is empty, as is that of a vertex
    above the top of the time scale.
    """
    layers: Sequence[PanelGeometry] = ()
    """In a cloud, the geometry of each locus."""
    arrows: Sequence[EventArrow] = ()
    """The arrows of gene flow."""

    @property
    def tip_points(self) -> list[Point]:
        """The point where each species meets the row of names."""
        return [((left + right) / 2, 0.0) for left, right in self.tip_row.species_extents]

    def branch_path(self, branch: int, parent: int) -> list[Point]:
        """Return the points from the parent's node down the middle of a branch, as far as these are in the drawing."""
        outline = self.outlines[branch]
        downward = outline.centre_line()[::-1] if outline else [self.nodes[branch]]
        start = self.nodes[parent] if self.outlines[parent] else downward[0]
        return [start, *downward]


class DrawnBranches(NamedTuple):
    """The species tree's part of a `PanelGeometry`, whose fields these are. Panels in one set of tubes share it."""

    outlines: list[Outline | None]
    nodes: list[Point]
    middles: list[Point]
    guides: list[list[Point]]


def cut_branches(
    embedding: Embedding, outlines: Sequence[Outline], *, branch_bottoms: Sequence[float], top: float
) -> DrawnBranches:
    """Return the branches that a style has made, cut to the part that is drawn.

    A style's `outlines` may be longer than what is drawn: that of a tip starts at the present even if the species ends
    before it, and any may reach above `top`, the y where the drawing ends. `branch_bottoms` has the y of each node.
    """
    drawn_outlines: list[Outline | None] = []
    nodes = []
    middles = []
    for outline, bottom in zip(outlines, branch_bottoms, strict=True):
        drawn_top = min(outline.ys[-1], max(top, bottom))
        drawn_outlines.append(outline.between(bottom, drawn_top) if bottom < top else None)
        nodes.append(outline.centre_at(bottom))
        middles.append(outline.centre_at((bottom + drawn_top) / 2))

    guides = []
    for tip in range(embedding.species.ntips):
        if branch_bottoms[tip] and not embedding.is_nameless(tip):
            guides.append(outlines[tip].between(0.0, min(branch_bottoms[tip], top)).centre_line())
    return DrawnBranches(outlines=drawn_outlines, nodes=nodes, middles=middles, guides=guides)


def build_geometry(
    panel: OrderedPanel,
    *,
    tip_row: TipRow,
    branches: DrawnBranches,
    top: float,
    vertex_ys: Sequence[float],
    make_lines: LineMaker,
) -> PanelGeometry:
    """Return the geometry of a panel, without its arrows, from its branches and the lines that a style makes.

    `top` is the y where the drawing ends.
    """
    lines = make_lines(_line_tops(panel.problem, vertex_ys, top))
    _add_horizontals(panel.problem, lines, vertex_ys)
    _join_lines_across_transfers(panel.problem, lines)
    return PanelGeometry(
        tip_row=tip_row,
        outlines=branches.outlines,
        nodes=branches.nodes,
        middles=branches.middles,
        guides=branches.guides,
        lines=lines,
    )


def _line_tops(problem: PanelProblem, vertex_ys: Sequence[float], top: float) -> list[float]:
    """Return the y where each vertex's line ends: at its parent, or at the top of the drawing if that comes first."""
    no_parent = len(vertex_ys)
    return [top if parent == no_parent else min(vertex_ys[parent], top) for parent in problem.parent]


def _add_horizontals(problem: PanelProblem, lines: list[list[Point]], vertex_ys: Sequence[float]) -> None:
    """Extend each line sideways toward the start of its parent's line.

    In a polytomy each child reaches only to the next child inward, so that no piece of a horizontal is drawn twice.
    """
    for vertex in problem.inner:
        if not lines[vertex]:
            continue
        vertex_x, _ = lines[vertex][0]
        children = problem.children[vertex]
        child_xs = [lines[child][-1][0] for child in children]
        stops = sorted([vertex_x, *child_xs])
        for child, child_x in zip(children, child_xs, strict=True):
            if child_x < vertex_x:
                lines[child].append((stops[bisect_right(stops, child_x)], vertex_ys[vertex]))
            elif child_x > vertex_x:
                lines[child].append((stops[bisect_left(stops, child_x) - 1], vertex_ys[vertex]))


def _join_lines_across_transfers(problem: PanelProblem, lines: list[list[Point]]) -> None:
    """Move each transfer's line onto the end of its child's, from the highest, so that a gene edge is one line."""
    for vertex in sorted(problem.transfers, reverse=True):
        child = problem.children[vertex][0]
        lines[child] += lines[vertex][1:]
        lines[vertex] = []
