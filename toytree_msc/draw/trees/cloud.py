"""Paint a cloud: many loci, translucent, on top of each other in one species tree.

Each locus is a layer, with a panel content and a geometry of its own. The gene options apply as in any figure. Unless
they choose colours, lines are coloured by whether they agree with the species tree.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.gene_styles import GeneStyles
from toytree_msc.draw.trees.genes import paint_vertex_markers
from toytree_msc.draw.trees.transfers import transferred_vertices
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.branch_statistics import discordant_coalescences
from toytree_msc.options.drawing import GeneOptions

LINE_WIDTH = 0.7
"""The default width of a cloud's lines, in pixels."""
TOTAL_OPACITY = 5.0
"""Each of n loci has the opacity TOTAL_OPACITY / n ** OPACITY_EXPONENT, within the two bounds below."""
OPACITY_EXPONENT = 0.85
"""As this is a little under 1, a cloud darkens only slowly as loci are added."""
MIN_OPACITY = 0.03
"""No locus is fainter than this, however many there are."""
MAX_OPACITY = 0.8
"""No ordinary line is stronger than this, however few loci there are."""
FOREGROUND_COLORS = (palettes.DISCORDANT, palettes.TRANSFER)
"""Lines of these colours are painted after all others."""
FOREGROUND_OPACITY_FACTOR = 1.8
"""Those lines are fewer, and so have this many times the opacity of the others."""


class _CloudStroke(NamedTuple):
    """How a line looks. All lines of a locus that look alike are painted as one SVG path."""

    color: str
    width: float
    dashes: str


LinesByStroke = dict[_CloudStroke, list[list[svg.Point]]]
"""The lines of one locus, each a list of points in pixels, grouped by how they look."""


class CloudPainter:
    """Paints the loci of a cloud. `legend` explains how they look."""

    def __init__(self, layers: Sequence[PanelContent], options: GeneOptions, *, hover: bool) -> None:
        """Read the gene options for all `layers`, each of which holds one locus."""
        self._layers = layers
        self._hover = hover
        self._styles = GeneStyles(layers, options, default_width=LINE_WIDTH)
        self._opacity = min(max(TOTAL_OPACITY / len(layers) ** OPACITY_EXPONENT, MIN_OPACITY), MAX_OPACITY)
        has_default_colors = isinstance(options.gene_colors, str) and options.gene_colors == "locus"
        self._shows_discordance = has_default_colors and options.highlight is None and options.gene_colormap is None

        self.legend: list[LegendItem] = []
        if self._shows_discordance:
            self.legend.append(LegendEntry("gene trees", palettes.CONCORDANT, "line"))
            self.legend.append(LegendEntry("discordant coalescences", palettes.DISCORDANT, "line"))
        self.legend += self._styles.legend

    def paint(self, parent: Element, transform: PanelTransform, geometries: Sequence[PanelGeometry]) -> None:
        """Paint all layers, given the geometry of each: first the ordinary lines, then the foreground, then markers."""
        group = svg.group(parent, "msc-genes", "fill:none;stroke-linejoin:round")
        lines_by_layer = [
            self._lines_by_stroke(index, transform, geometry) for index, geometry in enumerate(geometries)
        ]
        for layer, lines in zip(self._layers, lines_by_layer, strict=True):
            self._paint_lines(group, layer, lines, foreground=False)
        for layer, lines in zip(self._layers, lines_by_layer, strict=True):
            self._paint_lines(group, layer, lines, foreground=True)
        for layer, geometry, styles in zip(self._layers, geometries, self._styles.by_panel, strict=True):
            paint_vertex_markers(parent, transform, layer, geometry, styles.markers, hover=self._hover)

    def _paint_lines(
        self, group: Element, layer: PanelContent, lines_by_stroke: LinesByStroke, *, foreground: bool
    ) -> None:
        """Paint either those lines of one locus that have the FOREGROUND_COLORS, or all its others."""
        (locus,) = layer.problem.loci
        opacity = self._opacity * FOREGROUND_OPACITY_FACTOR if foreground else self._opacity
        for stroke, lines in lines_by_stroke.items():
            if (stroke.color in FOREGROUND_COLORS) != foreground:
                continue
            style = f"{svg.color_style('stroke', svg.faded(stroke.color, opacity))};stroke-width:{stroke.width:.3g}"
            if stroke.dashes:
                style += f";stroke-dasharray:{stroke.dashes}"
            hover = layer.embedding.loci[locus].name if self._hover else None
            path = svg.compound_path(group, lines, style, hover)
            path.set("data-locus", str(layer.locus_indices[locus]))

    def _lines_by_stroke(self, layer_index: int, transform: PanelTransform, geometry: PanelGeometry) -> LinesByStroke:
        """Return one layer's lines, grouped by how they look.

        A vertex's line runs up from it, and then sideways along its share of its parent's horizontal. Where colours
        show discordance, that last segment takes the parent's colour. So a discordant coalescence colours its own
        horizontal and the lineage above it.
        """
        layer = self._layers[layer_index]
        styles = self._styles.by_panel[layer_index]
        colors = _discordance_colors(layer) if self._shows_discordance else styles.colors
        lines: LinesByStroke = defaultdict(list)
        for vertex, line in enumerate(geometry.lines):
            points = transform.to_page(line)
            stroke = _CloudStroke(colors[vertex], styles.widths[vertex], styles.dashes[vertex])
            parent = layer.problem.next_coalescence[vertex]
            is_root = parent >= len(colors)
            if self._shows_discordance and not is_root and colors[parent] != stroke.color and _ends_sideways(line):
                lines[stroke._replace(color=colors[parent])].append(points[-2:])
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
