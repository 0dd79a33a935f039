"""What `conflicts=` adds: a dot and a probability at each coalescence that contradicts the species tree."""

from __future__ import annotations

import math
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tree_labels import PointLabel
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling import palettes
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.coalescent.conflicts import PROBABILITY_FEATURE

FONT = Font(9, color="#a33005")
DOT_RADIUS = 2.6
"""In pixels."""
SMALLEST_SHOWN = 0.001
"""A smaller probability is written as less than this."""


class ConflictPainter:
    """Paints the conflicts of the gene trees that carry probabilities. Other gene trees get nothing."""

    def __init__(self, panels: Sequence[PanelContent]) -> None:
        """Find the vertices with a probability in each panel."""
        self._probabilities = [_probabilities_of(panel) for panel in panels]
        self.legend = []
        if any(self._probabilities):
            label = "clade that contradicts the species tree, with its probability by lineage sorting"
            self.legend.append(LegendEntry(label, palettes.DISCORDANT, "o"))

    def labels(self, panel_index: int, geometry: PanelGeometry) -> list[PointLabel]:
        """Return the probabilities that need a place in one panel."""
        return [
            PointLabel(_probability_text(probability), geometry.lines[vertex][0], FONT, DOT_RADIUS)
            for vertex, probability in self._probabilities[panel_index].items()
            if geometry.lines[vertex]
        ]

    def paint_dots(self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> None:
        """Add the dots of one panel to the SVG element `parent`."""
        points = [label.point for label in self.labels(panel_index, geometry)]
        if not points:
            return
        group = svg.group(parent, "msc-conflicts", f"fill:{palettes.DISCORDANT};stroke:#ffffff;stroke-width:0.6")
        for at in transform.to_page(points):
            svg.circle(group, at, DOT_RADIUS, "")


def _probabilities_of(panel: PanelContent) -> dict[int, float]:
    """Return the probability of each of a panel's vertices that has one."""
    if len(panel.embedding.loci) != 1:  # A figure of conflicts has one tree.
        return {}
    features = panel.embedding.loci[0].tree.features
    probabilities = {}
    for vertex, (_, gene_vertex) in enumerate(panel.problem.origin):
        if PROBABILITY_FEATURE in features[gene_vertex] and vertex not in panel.problem.transfers:
            probabilities[vertex] = features[gene_vertex][PROBABILITY_FEATURE]
    return probabilities


def _probability_text(probability: float) -> str:
    """Return a probability with as many decimals as its simulation can bear, or "?" if it is unknown."""
    if math.isnan(probability):
        return "?"
    if probability < SMALLEST_SHOWN:
        return f"<{SMALLEST_SHOWN}"
    if probability < 0.01:
        return f"{probability:.3f}"
    return f"{probability:.2f}"
