"""One panel's branches and lines, ready to be painted."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Outline, Point
from toytree_msc.geometry.gene_flow_arrows import Arrow
from toytree_msc.geometry.ordered_panel import OrderedPanel

Trace = Callable[[Sequence[float]], list[list[Point]]]
"""Gives each vertex's line up to the y that is passed for it."""


class TipRow(NamedTuple):
    """A panel at the present, which is all that its labels need."""

    feet: list[Interval]
    """The left and right end of each species' room."""
    leaves: list[float]
    left: float
    right: float
    """The x of the panel's two sides."""


@dataclass(frozen=True)
class PanelGeometry:
    """What lies wholly above the top of the time scale has no outline, and an empty line."""

    tip_row: TipRow
    outlines: list[Outline | None]
    nodes: list[Point]
    middles: list[Point]
    """A point at the foot of each branch, and one halfway up."""
    guides: list[list[Point]]
    """From the present up to each species that ends before it."""
    lines: list[list[Point]]
    """For each vertex of the panel: up from it, then along its share of the parent's horizontal.

    A gene edge is one line, through all its transfers, which have none of their own.
    """
    layers: Sequence[PanelGeometry] = ()
    """Of the loci in a cloud."""
    events: Sequence[Arrow] = ()

    @property
    def feet(self) -> list[Point]:
        """Where each species meets the row of names."""
        return [((left + right) / 2, 0.0) for left, right in self.tip_row.feet]

    def course(self, branch: int, parent: int) -> list[Point]:
        """From the parent's node down the middle of the branch, as far as these are in the drawing."""
        outline = self.outlines[branch]
        down = _centre_line(outline)[::-1] if outline else [self.nodes[branch]]
        return [self.nodes[parent] if self.outlines[parent] else down[0], *down]


def build_geometry(
    view: OrderedPanel,
    tip_row: TipRow,
    lanes: Sequence[Outline],
    floors: Sequence[float],
    top: float,
    ys: Sequence[float],
    trace: Trace,
) -> PanelGeometry:
    """`ys` has the y of each vertex."""
    outlines = [
        lane.between(floor, min(lane.ys[-1], top)) if floor < top else None
        for lane, floor in zip(lanes, floors, strict=True)
    ]
    tips = range(len(view.species))
    named = [tip for tip in tips if floors[tip] and not view.embedding.is_nameless(tip)]
    guides = [_centre_line(lanes[tip].between(0.0, min(floors[tip], top))) for tip in named]
    waists = [(floor + min(lane.ys[-1], max(top, floor))) / 2 for lane, floor in zip(lanes, floors, strict=True)]
    nodes, middles = (
        [(sum(lane.at(y)) / 2, y) for lane, y in zip(lanes, levels, strict=True)] for levels in (floors, waists)
    )
    return PanelGeometry(tip_row, outlines, nodes, middles, guides, _joined(view, ys, top, trace))


def _centre_line(lane: Outline) -> list[Point]:
    return [((left + right) / 2, y) for y, left, right in zip(*lane, strict=True)]


def _joined(view: OrderedPanel, ys: Sequence[float], top: float, trace: Trace) -> list[list[Point]]:
    panel = view.problem
    ends = [min(ys[up], top) if up < len(ys) else top for up in panel.parent]
    lines = trace(ends)
    for vertex in panel.inner:
        if lines[vertex]:
            joint = lines[vertex][0][0]
            stops = sorted([joint, *(lines[child][-1][0] for child in panel.children[vertex])])
            for child in panel.children[vertex]:  # in a polytomy, each child reaches to the next one inward
                end = lines[child][-1][0]
                if end != joint:
                    inward = bisect_right(stops, end) if end < joint else bisect_left(stops, end) - 1
                    lines[child].append((stops[inward], ys[vertex]))
    for vertex in sorted(panel.transfers, reverse=True):
        lines[panel.children[vertex][0]] += lines[vertex][1:]
        lines[vertex] = []
    return lines
