"""How the trees of all panels look."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.trees.bars import NodeBars
from toytree_msc.draw.trees.branches import BranchStyle
from toytree_msc.draw.trees.genes import GeneStyle
from toytree_msc.draw.trees.hovers import branch_hovers
from toytree_msc.draw.trees.nodes import NodeStyle
from toytree_msc.draw.view import View
from toytree_msc.geometry.scene import Scene
from toytree_msc.geometry.styles.base import Shape
from toytree_msc.options.drawing import Drawing


class Painter:
    def __init__(self, views: Sequence[View], options: Drawing, shape: Shape, breadth: float, ink: str) -> None:
        """Lines get widths that suit a panel of this `breadth` in pixels. `ink` is the colour of the species' names."""
        slot, hover = breadth / max(view.panel.slots for view in views), options.page.hover
        touching = shape.style == "rectangular" and shape.gap == 0
        wall = min(max(slot / 4, 1.4), 2.6) if touching else min(max((slot - 6) / 16, 0.3), 1.0)
        self.branches = BranchStyle(views, options.branches, shape.gap != 0, round(wall, 2))
        self.nodes = NodeStyle(views, options.nodes, options.labels.tip_labels_colors, ink)
        self.genes = GeneStyle(views, options.genes, hover, round(min(max(slot / 9, 0.5), 1.4), 2))
        self.bars = NodeBars(views, options.nodes.node_bars, hover)
        self.legend = [*self.branches.legend, *self.bars.legend, *self.nodes.legend, *self.genes.legend]
        self._hovers = [branch_hovers(view, options.branches.node_hover, hover) for view in views]

    def paint_species(self, parent: Element, frame: Frame, index: int, scene: Scene) -> None:
        self.branches.paint(parent, frame, index, scene, self._hovers[index])
        self.bars.paint(parent, frame, index, scene)

    def paint_genes(self, parent: Element, frame: Frame, index: int, scene: Scene) -> None:
        """With the species' markers and text, which lie on top."""
        self.genes.paint(parent, frame, index, scene)
        self.nodes.paint(parent, frame, index, scene, self._hovers[index])
