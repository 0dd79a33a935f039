"""Paint a cloud: many loci, translucent, on top of each other in one species tree.

Each locus is a layer, with a panel content and a geometry of its own. The gene options apply as in any figure. Unless
they choose colours, lines are coloured by whether they agree with the species tree.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry, LegendGroup
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.cloud_opacity import horizontals_opacity, line_opacity
from toytree_msc.draw.trees.gene_styles import GeneStyles
from toytree_msc.draw.trees.genes import paint_vertex_markers
from toytree_msc.draw.trees.transfers import transferred_vertices, uncertain_vertices
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.branch_statistics import discordant_coalescences
from toytree_msc.options.drawing import GeneOptions

LINE_WIDTH = 0.7
"""The default width of a cloud's lines, in pixels."""
FOREGROUND_COLORS = (palettes.DISCORDANT, palettes.TRANSFER)
"""Lines of these colours are painted after all others."""
DISCORDANT_OPACITY_FACTOR = 1.5
"""Discordant lines have this many times the opacity of the others, which makes up for their lighter colour."""
TRANSFER_OPACITY_FACTOR = 2.2
"""Transferred lines are few, and have this many times the opacity of the others."""
UNCERTAIN_OPACITY_FACTOR = 2.5
"""A line whose path is uncertain has this many times the opacity that it would have, so that its dashes show."""
GLOW_WIDTH = 4.5
"""The width of the glow under a transferred line, in pixels."""
GLOW_OPACITY_FACTOR = 2.0
"""The glow has this many times the opacity of an ordinary line."""
DUPLICATION_COLOR = "#7a1f6e"
"""The colour of the squares at duplications, which stands out from both colours of the lines."""
DUPLICATION_OPACITY = 0.6
"""The squares are translucent, so that they are darker where many lie on each other."""
_OPACITY_FACTORS = {palettes.DISCORDANT: DISCORDANT_OPACITY_FACTOR, palettes.TRANSFER: TRANSFER_OPACITY_FACTOR}


class _CloudStroke(NamedTuple):
    """How a line looks. All lines of a locus that look alike are painted as one SVG path."""

    color: str
    width: float
    dashes: str
    opacity: float


LinesByStroke = dict[_CloudStroke, list[list[svg.Point]]]
"""The lines of one locus, each a list of points in pixels, grouped by how they look."""


class CloudPainter:
    """Paints the loci of a cloud. `legend` explains how they look."""

    def __init__(self, layers: Sequence[PanelContent], options: GeneOptions, *, hover: bool) -> None:
        """Read the gene options for all `layers`, each of which holds one locus."""
        self._layers = layers
        self._hover = hover
        square_color = svg.faded(DUPLICATION_COLOR, DUPLICATION_OPACITY)
        self._styles = GeneStyles(layers, options, default_width=LINE_WIDTH, duplication_color=square_color)
        has_default_colors = isinstance(options.gene_colors, str) and options.gene_colors == "locus"
        self._shows_discordance = has_default_colors and options.highlight is None and options.gene_colormap is None

        self.legend: list[LegendItem] = []
        if self._shows_discordance:
            ordinary = LegendEntry("gene trees", palettes.CONCORDANT, "line")
            discordant = LegendEntry("discordant coalescences", palettes.DISCORDANT, "line")
            self.legend.append(LegendGroup((ordinary, discordant)))
        self.legend += self._styles.legend

    def paint(self, parent: Element, transform: PanelTransform, geometries: Sequence[PanelGeometry]) -> None:
        """Paint all layers, given the geometry of each: first the ordinary lines, then the foreground, then markers."""
        group = svg.group(parent, "msc-genes", "fill:none;stroke-linejoin:round")
        opacity = self._usual_opacity(transform)
        horizontal_opacities = self._horizontal_opacities(transform, geometries, opacity)
        lines_by_layer = [
            self._lines_by_stroke(index, transform, geometry, opacity, horizontal_opacities)
            for index, geometry in enumerate(geometries)
        ]
        for layer, lines in zip(self._layers, lines_by_layer, strict=True):
            self._paint_lines(group, layer, lines, foreground=False)
        for layer, lines in zip(self._layers, lines_by_layer, strict=True):
            self._paint_lines(group, layer, lines, foreground=True)
        for layer, geometry, styles in zip(self._layers, geometries, self._styles.by_panel, strict=True):
            paint_vertex_markers(parent, transform, layer, geometry, styles.markers, hover=self._hover)

    def paint_transfer_glow(self, parent: Element, transform: PanelTransform, geometry: PanelGeometry) -> None:
        """Paint a wide, faint line in the colour of gene flow where each transferred edge will be.

        An edge whose path is uncertain gets no glow, which would fill the gaps of its dashes.
        """
        edges_by_layer = []
        for layer, layer_geometry in zip(self._layers, geometry.layers, strict=True):
            certain = transferred_vertices(layer).difference(uncertain_vertices(layer))
            edges = [layer_geometry.lines[vertex] for vertex in sorted(certain) if layer_geometry.lines[vertex]]
            if edges:
                edges_by_layer.append(edges)
        if not edges_by_layer:
            return
        color = svg.faded(palettes.FLOW, GLOW_OPACITY_FACTOR * self._usual_opacity(transform))
        style = f"fill:none;{svg.color_style('stroke', color)};stroke-linejoin:round"
        group = svg.group(parent, "msc-transfers", style)
        for edges in edges_by_layer:
            svg.compound_path(group, map(transform.to_page, edges), f"stroke-width:{GLOW_WIDTH:g}", hover=None)

    def _usual_opacity(self, transform: PanelTransform) -> float:
        """Return the opacity of an ordinary line, which depends on how much room the lines have."""
        pitch = transform.across(1) - transform.across(0)
        if self._layers[0].embedding.collapsed_clades:
            # The tubes have room for the loci with most lineages, and so the lines of a usual locus lie farther apart.
            line_counts = [layer.problem.nleaves for layer in self._layers]
            pitch *= max(line_counts) * len(line_counts) / sum(line_counts)
        return line_opacity(len(self._layers), pitch, LINE_WIDTH)

    def _paint_lines(
        self, group: Element, layer: PanelContent, lines_by_stroke: LinesByStroke, *, foreground: bool
    ) -> None:
        """Paint either those lines of one locus that have the FOREGROUND_COLORS, or all its others."""
        (locus,) = layer.problem.loci
        for stroke, lines in lines_by_stroke.items():
            if (stroke.color in FOREGROUND_COLORS) != foreground:
                continue
            opacity = stroke.opacity * _OPACITY_FACTORS.get(stroke.color, 1.0)
            style = f"{svg.color_style('stroke', svg.faded(stroke.color, opacity))};stroke-width:{stroke.width:.3g}"
            if stroke.dashes:
                style += f";stroke-dasharray:{stroke.dashes}"
            hover = layer.embedding.loci[locus].name if self._hover else None
            path = svg.compound_path(group, lines, style, hover)
            path.set("data-locus", str(layer.locus_indices[locus]))

    def _horizontal_opacities(
        self, transform: PanelTransform, geometries: Sequence[PanelGeometry], usual: float
    ) -> dict[int, float]:
        """Return the opacity of the horizontals in each branch that has any. It is less than `usual` if they crowd."""
        places: dict[int, list[float]] = defaultdict(list)
        for layer, geometry in zip(self._layers, geometries, strict=True):
            for vertex in layer.problem.inner:
                if geometry.lines[vertex]:
                    _, y = geometry.lines[vertex][0]
                    places[layer.problem.branch[vertex]].append(transform.along(y))
        return {branch: horizontals_opacity(along, LINE_WIDTH, usual) for branch, along in places.items()}

    def _lines_by_stroke(
        self,
        layer_index: int,
        transform: PanelTransform,
        geometry: PanelGeometry,
        opacity: float,
        horizontal_opacities: Mapping[int, float],
    ) -> LinesByStroke:
        """Return one layer's lines, grouped by how they look.

        A vertex's line runs up from it, and then sideways along its share of its parent's horizontal. Where colours
        show discordance, that last segment takes the parent's colour, and the opacity of the horizontals in the
        parent's branch. So a discordant coalescence colours its own horizontal and the lineage above it.
        """
        layer = self._layers[layer_index]
        styles = self._styles.by_panel[layer_index]
        colors = _discordance_colors(layer) if self._shows_discordance else styles.colors
        uncertain = set(uncertain_vertices(layer))
        lines: LinesByStroke = defaultdict(list)
        for vertex, line in enumerate(geometry.lines):
            points = transform.to_page(line)
            stroke = _CloudStroke(colors[vertex], styles.widths[vertex], styles.dashes[vertex], opacity)
            if vertex in uncertain:
                stroke = stroke._replace(opacity=UNCERTAIN_OPACITY_FACTOR * opacity)
            parent = layer.problem.next_coalescence[vertex]
            is_root = parent >= len(colors)
            if self._shows_discordance and not is_root and _ends_sideways(line):
                sideways_opacity = horizontal_opacities.get(layer.problem.branch[parent], opacity)
                sideways_stroke = stroke._replace(color=colors[parent], opacity=sideways_opacity)
                if sideways_stroke != stroke:
                    lines[sideways_stroke].append(points[-2:])
                    points.pop()
            if points:
                lines[stroke].append(points)
        return lines


def _discordance_colors(layer: PanelContent) -> list[str]:
    """Return a colour for each vertex of a layer: that of a transfer, of a discordant coalescence, or of the rest."""
    (locus,) = layer.problem.loci
    discordant = discordant_coalescences(layer.embedding.species, layer.embedding.loci[locus])
    colors = [palettes.DISCORDANT if node in discordant else palettes.CONCORDANT for _, node in layer.problem.origin]
    for vertex in transferred_vertices(layer):
        colors[vertex] = palettes.TRANSFER
    return colors


def _ends_sideways(line: Sequence[svg.Point]) -> bool:
    """Return whether a line has several segments, of which the last stays at one height."""
    if len(line) <= 2:
        return False
    (_, y_before), (_, y_last) = line[-2:]
    return y_before == y_last
