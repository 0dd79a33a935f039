"""Paint the branches of the species tree: their fills and their outlines.

A ghost, which is a population that was not sampled and is there only as a source of gene flow, is pale and dashed.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.branch_values import branch_values
from toytree_msc.draw.styling.colors import WHITE, blend
from toytree_msc.draw.styling.css import CssProperties, Stroke
from toytree_msc.draw.styling.item_values import is_number
from toytree_msc.draw.styling.pixel_sizes import LINE_WIDTH_RANGE, pixel_sizes
from toytree_msc.draw.trees.branch_colors import choose_branch_colors
from toytree_msc.draw.trees.branch_fills import BranchFiller
from toytree_msc.errors import check_number
from toytree_msc.geometry.branches.outline import Outline
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.options.drawing import BranchOptions

GHOST_TINT = 0.35
"""A ghost's fill is this share of its colour, and white for the rest."""
GHOST_DASHES = "3,2"
"""The dash pattern of a ghost's outline."""
GHOST_MIN_OUTLINE_WIDTH = 1.1
"""The least width of a ghost's outline, in pixels."""
SAMPLED_ANCESTOR_RADIUS = 2.25
"""The radius in pixels of the circle at a sampled ancestor, whose branch has no length to be seen."""
SPLIT_LINE_WIDTH_SHARE = 0.6
"""The width of the line between a branch and its child, as a share of the outline's."""
SPLIT_LINE_OPACITY_SHARE = 0.7
"""The opacity of that line, as a share of the outline's."""


class BranchPainter:
    """Paints the branches in all panels, so that a colour means the same in each. `legend` explains the colours."""

    def __init__(
        self, panels: Sequence[PanelContent], options: BranchOptions, *, has_gaps: bool, default_outline_width: float
    ) -> None:
        """Read the branch options. `has_gaps` tells whether sister branches stand apart, or touch."""
        self._panels = panels
        self._has_gaps = has_gaps
        self._colors = choose_branch_colors(panels, options)
        self.legend: list[LegendItem] = list(self._colors.legend)
        if any(panel.embedding.ghosts for panel in panels):
            self.legend.append(LegendEntry("ghost: not sampled", WHITE, "fill", dashes=GHOST_DASHES))

        css = CssProperties("edge_style", options.edge_style, (*Stroke.KEYS, "fill-opacity"))
        self._stroke = common_stroke(options, css, Stroke(palettes.BRANCH_OUTLINE, default_outline_width))
        self._fill_opacity = css.opacity("fill")
        self._filler = BranchFiller(self._colors.coloring, self._fill_opacity)
        self._outline_widths = outline_widths(panels, options, self._stroke.width)

    def paint(
        self,
        parent: Element,
        transform: PanelTransform,
        panel_index: int,
        geometry: PanelGeometry,
        hovers: Sequence[str | None],
    ) -> None:
        """Paint one panel's branches: all fills, and then all outlines. `hovers` has each branch's hover text."""
        self._paint_fills(parent, transform, panel_index, geometry, hovers)
        self._paint_outlines(parent, transform, panel_index, geometry)

    def _paint_fills(
        self,
        parent: Element,
        transform: PanelTransform,
        panel_index: int,
        geometry: PanelGeometry,
        hovers: Sequence[str | None],
    ) -> None:
        """Paint the polygons that fill each branch, with the branch's number as their `data-idx`."""
        embedding = self._panels[panel_index].embedding
        values = self._colors.values[panel_index]
        group_style = "stroke-width:0.6;stroke-linejoin:round"
        if self._fill_opacity < 1:
            group_style += f";fill-opacity:{self._fill_opacity:g}"
        group = svg.group(parent, "msc-species", group_style)

        for branch, outline in enumerate(geometry.outlines):
            if outline is None:  # the branch lies above the top of the drawing
                continue
            for piece in self._filler.pieces(embedding, branch, values[branch], outline, transform):
                left, right = _sides_in_pixels(piece.outline, transform)
                style = _ghost_style(piece.style) if embedding.is_ghost(branch) else piece.style
                polygon = svg.polygon(group, left + right[::-1], style, hovers[branch])
                polygon.set("data-idx", str(branch))

    def _paint_outlines(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Paint the two sides of each branch, and the lines at its foot."""
        embedding = self._panels[panel_index].embedding
        species = embedding.species
        all_outlines = svg.group(parent, "msc-delimiters", f"fill:none;stroke-linejoin:round;{self._stroke.style}")

        for branch, outline in enumerate(geometry.outlines):
            width = self._outline_widths[panel_index][branch]
            if outline is None or not width:
                continue
            group = self._outline_group(all_outlines, width, is_ghost=embedding.is_ghost(branch))
            for side in _sides_in_pixels(outline, transform):
                svg.path(group, side)
            if branch < species.ntips:
                self._paint_tip_foot(group, transform, outline, geometry.nodes[branch])
            elif self._has_gaps:
                child_outlines = [geometry.outlines[child] for child in species.children[branch]]
                self._paint_split(group, transform, outline.ys[0], child_outlines, width)

    def _outline_group(self, all_outlines: Element, width: float, *, is_ghost: bool) -> Element:
        """Return the group for one branch's outline: the common one, or a new one in it if this outline differs."""
        group = all_outlines
        if width != self._stroke.width:
            group = svg.group(group, "msc-wall", f"stroke-width:{width:g}")
        if is_ghost:
            ghost_width = max(width, GHOST_MIN_OUTLINE_WIDTH)
            group = svg.group(group, "msc-ghost", f"stroke-dasharray:{GHOST_DASHES};stroke-width:{ghost_width:g}")
        return group

    def _paint_tip_foot(self, group: Element, transform: PanelTransform, outline: Outline, node: svg.Point) -> None:
        """Close the foot of a species that ends before the present. One that lives today stays open."""
        foot = outline.ys[0]
        if foot <= 0:
            return
        svg.path(group, transform.to_page([(outline.lefts[0], foot), (outline.rights[0], foot)]))
        is_sampled_ancestor = foot == outline.ys[-1]
        if is_sampled_ancestor and self._has_gaps:
            svg.circle(group, transform.to_page([node])[0], SAMPLED_ANCESTOR_RADIUS, "fill:#ffffff;stroke-width:1.1")

    def _paint_split(
        self,
        group: Element,
        transform: PanelTransform,
        foot: float,
        child_outlines: Sequence[Outline | None],
        width: float,
    ) -> None:
        """Paint the foot of an inner branch, which is at the y `foot`.

        The outline goes on across the gaps between the children. Across the children themselves the line is faint:
        it is there for where the colours do not show the split.
        """
        child_tops = sorted(outline.at(foot) for outline in child_outlines if outline)
        for (_, gap_left), (gap_right, _) in pairwise(child_tops):
            svg.path(group, transform.to_page([(gap_left, foot), (gap_right, foot)]))
        faint_width = SPLIT_LINE_WIDTH_SHARE * min(width, self._stroke.width)
        faint_opacity = SPLIT_LINE_OPACITY_SHARE * self._stroke.opacity
        faint_style = f"stroke-width:{faint_width:.3g};stroke-opacity:{faint_opacity:.3g}"
        for left, right in child_tops:
            svg.path(group, transform.to_page([(left, foot), (right, foot)]), faint_style)


def common_stroke(options: BranchOptions, css: CssProperties, default: Stroke) -> Stroke:
    """Return the default stroke as changed by `edge_widths`, if that is one number, and then by `edge_style`'s CSS."""
    if is_number(options.edge_widths):
        default = replace(default, width=check_number("edge_widths", options.edge_widths, allow_zero=True))
    return default.with_css(css)


def outline_widths(panels: Sequence[PanelContent], options: BranchOptions, common_width: float) -> list[list[float]]:
    """Return, for each panel, the width in pixels of each branch's outline.

    `common_width` is the stroke-width of `edge_style`, or else `edge_widths` if that is one number, or else the
    default. So a stroke-width overrides one number for all branches, unless that is 0, which removes the outlines.
    """
    value = options.edge_widths
    if value is False:
        value = 0
    elif is_number(value) and value != 0:
        value = common_width
    return pixel_sizes(
        panels, branch_values, "edge_widths", value, default=common_width, default_range=LINE_WIDTH_RANGE
    )


def _ghost_style(style: str) -> str:
    """Return a fill's style with each colour mixed with white. It is not made translucent, or a band would show."""
    return re.sub("#[0-9a-f]{6}", lambda color: blend((WHITE, color.group()), GHOST_TINT), style)


def _sides_in_pixels(outline: Outline, transform: PanelTransform) -> tuple[list[svg.Point], list[svg.Point]]:
    """Return the points of a branch's left side and of its right side, each from the foot upward."""
    left = transform.to_page(zip(outline.lefts, outline.ys, strict=True))
    right = transform.to_page(zip(outline.rights, outline.ys, strict=True))
    return left, right
