"""Paint the gene trees: a line for the edge above each vertex, and markers at the vertices.

A vertex has no line if it lies above the top of the drawing, or if it is a transfer: a lineage's move between
branches by gene flow, which is part of the line of the vertex below it.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.gene_styles import GeneStyles, VertexMarker
from toytree_msc.draw.trees.hover_text import vertex_hover
from toytree_msc.draw.trees.transfers import transferred_vertices
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.options.drawing import GeneOptions

GLOW_EXTRA_WIDTH = 4.0
"""By how many pixels the glow under a transferred line is wider than the line."""


class GeneTreePainter:
    """Paints the gene trees in all panels of a figure that is no cloud. `legend` explains how they look."""

    def __init__(
        self, panels: Sequence[PanelContent], options: GeneOptions, *, hover: bool, default_width: float
    ) -> None:
        """Read the gene options. `default_width` is that of the lines, in pixels."""
        self._panels = panels
        self._hover = hover
        self._styles = GeneStyles(panels, options, default_width=default_width)
        self.legend = self._styles.legend

    def paint(self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> None:
        """Paint one panel's lines and then its markers. Each line has the numbers of its two ends as attributes."""
        panel = self._panels[panel_index]
        styles = self._styles.by_panel[panel_index]
        group = svg.group(parent, "msc-genes", "fill:none;stroke-linecap:round;stroke-linejoin:round")
        for vertex, line in enumerate(geometry.lines):
            if not line:
                continue
            style = f"{svg.color_style('stroke', styles.colors[vertex])};stroke-width:{styles.widths[vertex]:.3g}"
            if styles.dashes[vertex]:
                style += f";stroke-dasharray:{styles.dashes[vertex]}"
            hover = vertex_hover(panel, vertex) if self._hover else None
            path = svg.path(group, transform.to_page(line), style, hover)
            path.set("data-vertex", str(vertex))
            path.set("data-parent", str(panel.problem.next_coalescence[vertex]))
        paint_vertex_markers(parent, transform, panel, geometry, styles.markers, hover=self._hover)

    def paint_transfer_glow(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Paint a wide line in the colour of gene flow where each transferred edge will be. Call it before `paint`."""
        transferred = sorted(transferred_vertices(self._panels[panel_index]))
        visible = [vertex for vertex in transferred if geometry.lines[vertex]]
        if not visible:
            return
        widths = self._styles.by_panel[panel_index].widths
        group_style = f"fill:none;stroke:{palettes.FLOW};stroke-linecap:round;stroke-linejoin:round"
        group = svg.group(parent, "msc-transfers", group_style)
        for vertex in visible:
            glow_width = widths[vertex] + GLOW_EXTRA_WIDTH
            svg.path(group, transform.to_page(geometry.lines[vertex]), f"stroke-width:{glow_width:.3g}")


def undated_coalescences_legend(panels: Sequence[PanelContent]) -> list[LegendEntry]:
    """Return a remark for the legend if gene trees lie in a dated species tree at heights that are no times."""
    for panel in panels:
        embedding = panel.embedding
        if embedding.loci and embedding.species_are_dated and not embedding.coalescences_are_dated:
            return [LegendEntry.remark("Coalescences are not dated")]
    return []


def paint_vertex_markers(
    parent: Element,
    transform: PanelTransform,
    panel: PanelContent,
    geometry: PanelGeometry,
    vertex_markers: Sequence[VertexMarker],
    *,
    hover: bool,
) -> None:
    """Paint each marker at the start of its vertex's line. A vertex without a line gets none."""
    if not vertex_markers:
        return
    group = svg.group(parent, "msc-markers")
    for marker in vertex_markers:
        line = geometry.lines[marker.vertex]
        if line:
            (at,) = transform.to_page([line[0]])
            hover_text = vertex_hover(panel, marker.vertex) if hover else None
            markers.paint(group, at, marker.shape, marker.size, marker.colors, hover=hover_text)
