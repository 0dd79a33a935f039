"""Paint many loci, translucent, in one set of tubes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.genes import GeneStyle
from toytree_msc.draw.trees.transfers import transferred
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.branch_statistics import discordant_coalescences
from toytree_msc.options.drawing import GeneOptions

WIDTH = 0.7
INK, LEAST_OPACITY = 5.0, 0.03
"""All loci together have this many times the ink of one line, within bounds."""
STRONGER = 1.8
"""Discordant lines are fewer, and so this much less translucent."""


class CloudStyle:
    """The gene options apply as ever. Unless they give colours, discordant coalescences have their own."""

    def __init__(self, layers: Sequence[PanelContent], options: GeneOptions, hover: bool) -> None:
        self._layers, self._hover, self._genes = layers, hover, GeneStyle(layers, options, hover, WIDTH)
        self._opacity = min(max(INK / len(layers) ** 0.85, LEAST_OPACITY), 0.8)
        usual = isinstance(options.gene_colors, str) and options.gene_colors == "locus"
        self._diagnosed = usual and options.highlight is None and options.gene_colormap is None
        own = (
            Entry("gene trees", palettes.CONCORDANT, "line"),
            Entry("discordant coalescences", palettes.DISCORDANT, "line"),
        )
        self.legend: list[Item] = [*own * self._diagnosed, *self._genes.legend]

    def paint(self, parent: Element, frame: Frame, panel_geometries: Sequence[PanelGeometry]) -> None:
        """A path for each locus and look, with the discordant ones on top."""
        group = svg.group(parent, "msc-genes", "fill:none;stroke-linejoin:round")
        strokes = [self._strokes(index, frame, geometry) for index, geometry in enumerate(panel_geometries)]
        for on_top in (False, True):
            for view, found in zip(self._layers, strokes, strict=True):
                (locus,) = view.problem.loci
                for (color, width, dashes), lines in found.items():
                    if (color in (palettes.DISCORDANT, palettes.TRANSFER)) == on_top:
                        faded = svg.faded(color, self._opacity * (STRONGER if on_top else 1))
                        style = f"{svg.paint('stroke', faded)};stroke-width:{width:.3g}"
                        style += f";stroke-dasharray:{dashes}" * bool(dashes)
                        path = svg.paths(group, lines, style, view.embedding.loci[locus].name * self._hover)
                        path.set("data-locus", str(view.numbers[locus]))
        for index, geometry in enumerate(panel_geometries):
            self._genes.paint_markers(parent, frame, index, geometry)

    def _strokes(
        self, index: int, frame: Frame, geometry: PanelGeometry
    ) -> dict[tuple[str, float, str], list[list[svg.Point]]]:
        """A discordant coalescence colours its horizontal and the lineage that it starts."""
        view, look = self._layers[index], self._genes.lines[index]
        colors, found = list(look.colors), defaultdict(list)
        if self._diagnosed:
            nodes = discordant_coalescences(view.embedding.species, view.embedding.loci[view.problem.loci[0]])
            colors = [palettes.DISCORDANT if node in nodes else palettes.CONCORDANT for _, node in view.problem.origin]
            for vertex in transferred(view):
                colors[vertex] = palettes.TRANSFER
        for vertex, line in enumerate(geometry.lines):
            up, points = view.problem.ends[vertex], frame.points(line)
            joins = self._diagnosed and len(line) > 2 and line[-1][1] == line[-2][1] and up < len(colors)
            if joins and colors[up] != colors[vertex]:
                found[colors[up], look.widths[vertex], look.dashes[vertex]].append(points[-2:])
                points.pop()
            if points:
                found[colors[vertex], look.widths[vertex], look.dashes[vertex]].append(points)
        return found
