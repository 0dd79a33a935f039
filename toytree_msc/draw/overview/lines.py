"""Paint the branches of an overview as thin lines, in the colours and widths that the options ask for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.overview.tree_shape import TreeShape
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.coloring import ColorDefaults
from toytree_msc.draw.styling.css import CssProperties, Stroke
from toytree_msc.draw.styling.item_values import SizeRange
from toytree_msc.draw.trees.branch_colors import choose_branch_colors
from toytree_msc.draw.trees.branches import GHOST_DASHES, common_stroke, outline_widths
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.options.drawing import BranchOptions

LINE_COLOR = "#3a3f4b"
COLORED_WIDTH_FACTOR = 2.0
"""Lines whose colour means something are this many times as wide by default, so that it can be seen."""
TRIANGLE_PER_PITCH = 0.6
"""The base of a collapsed clade's triangle is this share of the distance between two tips."""
TRIANGLE_OPACITY = 0.2
_COLOR_DEFAULTS = ColorDefaults(
    option="edge_colors",
    legend_symbol="line",
    categories=palettes.LINE_CATEGORIES,
    gradient=palettes.LINE_GRADIENT,
    missing_color="#a6a6ad",
    missing_label="unknown",
)


class BranchLines:
    """Paints the lines. `colors` and `widths` have a value for each branch, and `legend` explains the colours."""

    def __init__(self, panel: PanelContent, options: BranchOptions, default_width: float) -> None:
        """Read the branch options, or raise an error for the first that cannot be used."""
        self._panel = panel
        self.are_colored = options.edge_colors is not None and options.edge_colors is not False
        if self.are_colored:
            default_width *= COLORED_WIDTH_FACTOR
        css = CssProperties("edge_style", options.edge_style, (*Stroke.KEYS, "fill-opacity"))
        self._stroke = common_stroke(options, css, Stroke(LINE_COLOR, default_width))
        (self.widths,) = outline_widths([panel], options, self._stroke.width)

        self.legend: list[LegendItem] = []
        self.colors = [self._stroke.color] * len(self.widths)
        if self.are_colored:
            chosen = choose_branch_colors([panel], options, _COLOR_DEFAULTS)
            values = [value.mean if isinstance(value, SizeRange) else value for value in chosen.values[0]]
            self.colors = [chosen.coloring.color(value) for value in values]
            self.legend += chosen.legend
        if panel.embedding.ghosts:
            self.legend.append(LegendEntry("ghost: not sampled", LINE_COLOR, "line", dashes=GHOST_DASHES))

    def paint(
        self, parent: Element, transform: PanelTransform, geometry: PanelGeometry, hovers: Sequence[str | None]
    ) -> None:
        """Paint one path for each branch, with the branch's number as its `data-idx`."""
        group = svg.group(parent, "msc-species-lines", "fill:none;stroke-linecap:round;stroke-linejoin:round")
        for branch, course in self._courses(geometry).items():
            if not self.widths[branch]:
                continue
            stroke = replace(self._stroke, color=self.colors[branch], width=self.widths[branch])
            if self._panel.embedding.is_ghost(branch):
                stroke = replace(stroke, dashes=GHOST_DASHES)
            path = svg.path(group, transform.to_page(course), stroke.style, hovers[branch])
            path.set("data-idx", str(branch))

    def paint_triangles(
        self, parent: Element, transform: PanelTransform, shape: TreeShape, hovers: Sequence[str | None]
    ) -> None:
        """Paint the triangle of each collapsed clade, and the line that leads there from the clade's ancestor."""
        if not shape.triangles:
            return
        group = svg.group(parent, "msc-collapsed-clades", "stroke-linejoin:round")
        for tip, box in triangle_boxes(transform, shape).items():
            stroke = replace(self._stroke, color=self.colors[tip], width=self.widths[tip])
            middle, _ = box.center
            point = transform.page_point(middle, box.high)
            _, ancestor_y = shape.geometry.nodes[tip]
            ancestor = transform.page_point(middle, transform.along(min(ancestor_y, shape.scale.top)))
            svg.line(group, ancestor, point, stroke.style)
            corners = [point, transform.page_point(box.left, box.low), transform.page_point(box.right, box.low)]
            fill = svg.color_style("fill", svg.faded(self.colors[tip], TRIANGLE_OPACITY))
            svg.polygon(group, corners, f"{fill};{stroke.style}", hovers[tip]).set("data-idx", str(tip))

    def boxes(self, transform: PanelTransform, geometry: PanelGeometry) -> list[LocalBox]:
        """Return the box that each straight piece of the lines covers."""
        boxes = []
        for branch, course in self._courses(geometry).items():
            half_width = self.widths[branch] / 2
            for (start_x, start_y), (end_x, end_y) in pairwise(course):
                left, right = sorted((transform.across(start_x), transform.across(end_x)))
                low, high = sorted((transform.along(start_y), transform.along(end_y)))
                boxes.append(LocalBox(left - half_width, right + half_width, low - half_width, high + half_width))
        return boxes

    def _courses(self, geometry: PanelGeometry) -> dict[int, list[Point]]:
        """Return the points of each branch that is in the drawing: from its parent's node sideways, then to its own."""
        species = self._panel.embedding.species
        courses = {}
        for branch, outline in enumerate(geometry.outlines):
            if outline is None:
                continue
            course = outline.centre_line()[::-1]
            if branch != species.root and geometry.outlines[species.parent[branch]]:
                course.insert(0, geometry.nodes[species.parent[branch]])
            courses[branch] = course
        return courses


def triangle_boxes(transform: PanelTransform, shape: TreeShape) -> dict[int, LocalBox]:
    """Return the box around the triangle of each collapsed clade, by its tip."""
    boxes = {}
    for tip, triangle in shape.triangles.items():
        x, _ = shape.geometry.nodes[tip]
        boxes[tip] = LocalBox(
            left=transform.across(x - TRIANGLE_PER_PITCH / 2),
            right=transform.across(x + TRIANGLE_PER_PITCH / 2),
            low=transform.along(triangle.base_y),
            high=transform.along(triangle.point_y),
        )
    return boxes
