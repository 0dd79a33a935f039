"""Where the nodes of an overview lie, and where its tips end.

Points are in geometry coordinates. x runs across the species, which stand at 0, 1, 2 and so on, as in toytree. y runs
from the outermost tip toward the root: on the time scale if the tree is dated, and otherwise in *levels*, of which each
inner branch is one long.

A collapsed clade of several species has its node at their ancestor, and a triangle between there and its name.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.geometry.branches.outline import Outline, Point
from toytree_msc.geometry.panel_geometry import PanelGeometry, TipRow
from toytree_msc.geometry.time.scale import TimeScale

SHORT_TIP = 0.35
"""The length in levels of a tip's branch that ends near its node."""
TRIANGLE_LENGTH = 0.5
"""The length in levels of a collapsed clade's triangle."""
ROOT_STEM = 0.2
"""The length in levels of the root's branch."""
MIN_END_SHARE = 0.015
"""The root's branch is at least this share of the tree's length, and so are tips that stand in one row."""


class Triangle(NamedTuple):
    """The ys at which a collapsed clade's triangle has its point, and its base."""

    point_y: float
    base_y: float


class TreeShape(NamedTuple):
    """A species tree in thin lines."""

    scale: TimeScale
    geometry: PanelGeometry
    """Its branches have outlines without any width. A branch above the top of the scale has none."""
    name_points: list[Point]
    """Where the name of each species starts."""
    triangles: dict[int, Triangle]
    """The triangle of each collapsed clade, by its tip."""


def dated_shape(panel: PanelContent, scale: TimeScale) -> TreeShape:
    """Return the tree with its nodes at their heights, and all names at the present."""
    ys = list(scale.y(panel.embedding.heights))
    guides = _geometry(panel, ys, scale.top).guides
    triangles = {}
    for tip in _triangle_tips(panel):
        (ancestor_y,) = scale.y([panel.embedding.collapsed_clades[tip].ancestor_height])
        if ys[tip] < scale.top:
            triangles[tip] = Triangle(point_y=min(ancestor_y, scale.top), base_y=ys[tip])
        ys[tip] = ancestor_y
    geometry = replace(_geometry(panel, ys, scale.top), guides=guides)
    return TreeShape(scale, geometry, name_points=geometry.tip_points, triangles=triangles)


def aligned_shape(panel: PanelContent) -> TreeShape:
    """Return the tree with inner branches of one length, and with all tips running on to one row."""
    species = panel.embedding.species
    deepest = max(species.depths)
    tip_level = deepest - 1 + max(1.0, MIN_END_SHARE * deepest)
    if _triangle_tips(panel):
        tip_level += TRIANGLE_LENGTH
    return _shape_in_levels(panel, [tip_level] * species.ntips)


def ragged_shape(panel: PanelContent, tip_length: float, least_levels: Mapping[int, int]) -> TreeShape:
    """Return the tree with inner branches of one length, and with tips that are `tip_length` levels long.

    The tips in `least_levels` run on at least to that many levels from the root, and so do their sister tips.
    """
    species = panel.embedding.species
    tip_levels = [max(species.depths[tip] - 1 + tip_length, 0.0) for tip in range(species.ntips)]
    for tip in _triangle_tips(panel):
        tip_levels[tip] = species.depths[tip] + TRIANGLE_LENGTH
    for tip, least_level in least_levels.items():
        for sister in species.children[species.parent[tip]]:
            if sister < species.ntips:
                tip_levels[sister] = max(tip_levels[sister], least_level)
    return _shape_in_levels(panel, tip_levels)


def levels_past_texts(panel: PanelContent, branches: Sequence[int], *, side: int, clearance: float) -> dict[int, int]:
    """Return the tips whose names would touch the text beside a branch, each with the level at which that text ends.

    The `branches` have a text toward greater x if `side` is 1, and toward smaller x if it is -1. A name on that side
    must keep `clearance` from the branch, where 1 is the distance between two species.
    """
    species = panel.embedding.species
    xs = node_xs(panel)
    levels: dict[int, int] = {}
    for branch in branches:
        for step in range(1, int(clearance) + 2):
            place = round(xs[branch]) + side * step
            if 0 <= place < species.ntips and abs(place - xs[branch]) < clearance:
                tip = panel.species[place]
                levels[tip] = max(levels.get(tip, 0), species.depths[branch])
    return levels


def node_xs(panel: PanelContent) -> list[float]:
    """Return the x of each node. An inner node lies midway between its first child and its last."""
    xs = [float(place) for place in panel.tip_place]
    for node in panel.embedding.species.inner:
        children = panel.children[node]
        xs.append((xs[children[0]] + xs[children[-1]]) / 2)
    return xs


def _triangle_tips(panel: PanelContent) -> list[int]:
    """Return the tips that stand for several species."""
    return [tip for tip, clade in sorted(panel.embedding.collapsed_clades.items()) if len(clade.species) > 1]


def _shape_in_levels(panel: PanelContent, tip_levels: Sequence[float]) -> TreeShape:
    """Return the undated tree whose tips end at these numbers of levels from the root."""
    species = panel.embedding.species
    root_y = max(tip_levels)
    ys = [root_y - level for level in (*tip_levels, *species.depths[species.ntips :])]
    top = root_y + max(ROOT_STEM, MIN_END_SHARE * root_y)
    name_points = list(zip(node_xs(panel), ys, strict=True))[: species.ntips]
    triangles = {}
    for tip in _triangle_tips(panel):
        triangles[tip] = Triangle(point_y=ys[tip] + TRIANGLE_LENGTH, base_y=ys[tip])
        ys[tip] = root_y - species.depths[tip]
    geometry = replace(_geometry(panel, ys, top), guides=[])
    return TreeShape(TimeScale("linear", top=top), geometry, name_points=name_points, triangles=triangles)


def _geometry(panel: PanelContent, ys: Sequence[float], top: float) -> PanelGeometry:
    """Return the geometry of a tree with its nodes at `ys`, cut off at the y `top`."""
    species = panel.embedding.species
    xs = node_xs(panel)
    branch_tops = [*(min(ys[parent], top) for parent in species.parent[:-1]), top]
    outlines: list[Outline | None] = []
    middles = []
    for x, y, branch_top in zip(xs, ys, branch_tops, strict=True):
        outlines.append(Outline(ys=[y, branch_top], lefts=[x, x], rights=[x, x]) if y < top else None)
        middles.append((x, (y + max(y, branch_top)) / 2))

    guides = []
    for tip in range(species.ntips):
        if ys[tip] and not panel.embedding.is_nameless(tip):
            guides.append([(xs[tip], 0.0), (xs[tip], min(ys[tip], top))])
    extents = [(x - 0.5, x + 0.5) for x in xs[: species.ntips]]
    return PanelGeometry(
        tip_row=TipRow(species_extents=extents, leaves=[], left=-0.5, right=species.ntips - 0.5),
        outlines=outlines,
        nodes=list(zip(xs, ys, strict=True)),
        middles=middles,
        guides=guides,
        lines=[],
    )
