"""How the trees of all panels look."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels import notes
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.trees.bars import NodeBars
from toytree_msc.draw.trees.branches import BranchStyle
from toytree_msc.draw.trees.cloud import CloudStyle
from toytree_msc.draw.trees.events import EventStyle
from toytree_msc.draw.trees.factors import FactorBars
from toytree_msc.draw.trees.genes import GeneStyle
from toytree_msc.draw.trees.hovers import branch_hovers
from toytree_msc.draw.trees.nodes import NodeStyle
from toytree_msc.draw.trees.transfers import paint_glow
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.base import GeometryOptions
from toytree_msc.options.drawing import DrawingOptions


class Painter:
    def __init__(
        self, views: Sequence[PanelContent], options: DrawingOptions, shape: GeometryOptions, breadth: float, ink: str
    ) -> None:
        """Lines get widths that suit a panel of this `breadth` in pixels. `ink` is the colour of the species' names."""
        slot, hover = breadth / max(view.slots for view in views), options.page.hover
        touching = shape.style == "rectangular" and shape.gap == 0
        wall = min(max(slot / 4, 1.4), 2.6) if touching else min(max((slot - 6) / 16, 0.3), 1.0)
        self.branches = BranchStyle(views, options.branches, shape.gap != 0, round(wall, 2))
        self.nodes = NodeStyle(views, options.nodes, options.labels.tip_labels_colors, ink)
        self.genes = (
            CloudStyle(views[0].layers, options.genes, hover)
            if views[0].layers
            else GeneStyle(views, options.genes, hover, round(min(max(slot / 9, 0.5), 1.4), 2))
        )
        self.bars = NodeBars(views, options.nodes.node_bars, hover)
        layers, asked = views[0].layers, options.nodes.concordance_bars
        self._factors = FactorBars(views, bool(layers) if asked is None else bool(asked), hover, breadth)
        self._views, self._events = views, EventStyle(views, hover)
        parts = self.branches, self._events, self.bars, self.nodes, self.genes, self._factors
        self.legend = [item for part in parts for item in part.legend]
        self._hovers = [branch_hovers(view, options.branches.node_hover, hover) for view in views]

    def paint_species(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        self._events.paint_bands(parent, frame, index, geometry)
        self.branches.paint(parent, frame, index, geometry, self._hovers[index])
        if isinstance(self.genes, GeneStyle):
            paint_glow(parent, frame, self._views[index], geometry, self.genes.lines[index].widths)
        self._events.paint_arrows(parent, frame, index, geometry)
        self.bars.paint(parent, frame, index, geometry)

    def paint_genes(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        """With the species' markers and text, which lie on top."""
        if isinstance(self.genes, CloudStyle):
            self.genes.paint(parent, frame, geometry.layers)
        else:
            self.genes.paint(parent, frame, index, geometry)
        self.nodes.paint_markers(parent, frame, index, geometry, self._hovers[index])
        placed = self.placed(frame, index, geometry)[0]
        self._factors.paint(parent, index, [note for note in placed if not note.text])
        notes.paint(parent, [note for note in placed if note.text])

    def placed(self, frame: Frame, index: int, geometry: PanelGeometry) -> tuple[list[notes.Note], int]:
        """The text and bars on the tree, and how many found no room."""
        return self.nodes.placed_notes(
            frame, index, geometry, self._factors.wanted(index), self._events.tags(frame, index, geometry)
        )
