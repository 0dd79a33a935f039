"""Paint everything that is on the trees of a figure, layer by layer, by calling the painter of each part."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.placement import place_point_labels
from toytree_msc.draw.labels.tree_labels import paint_labels
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.trees.ancestor_names import place_ancestor_names
from toytree_msc.draw.trees.branches import BranchPainter
from toytree_msc.draw.trees.cloud import CloudPainter
from toytree_msc.draw.trees.collapsed_clades import collapsed_clades_legend
from toytree_msc.draw.trees.concordance_bars import ConcordanceBarPainter
from toytree_msc.draw.trees.conflict_labels import ConflictPainter
from toytree_msc.draw.trees.gene_flow import GeneFlowPainter
from toytree_msc.draw.trees.genes import GeneTreePainter, undated_coalescences_legend
from toytree_msc.draw.trees.hover_text import branch_hovers
from toytree_msc.draw.trees.node_bars import NodeBarPainter
from toytree_msc.draw.trees.nodes import LabelPlacement, NodePainter
from toytree_msc.draw.trees.unsampled import default_name_colors
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.inputs import GeometryOptions
from toytree_msc.model.trees.size_widths import is_bare_model
from toytree_msc.options.drawing import DrawingOptions

BOX_DECIMALS = 3
"""Two places of a drawing are the same if their pixels agree to this many decimals."""


class TreePainter:
    """Paints the species tree and the gene trees in all panels of a figure. `legend` explains how they look.

    The methods paint one panel: the one at `panel_index` in `panels`. Its `geometry` says where branches and lines
    lie, `transform` turns that into pixels, and `parent` is the SVG element to add to.
    """

    def __init__(
        self,
        panels: Sequence[PanelContent],
        options: DrawingOptions,
        geometry_options: GeometryOptions,
        breadth: float,
        name_color: str,
    ) -> None:
        """Read all options for how the trees look, or raise an error for the first that cannot be used.

        `breadth` is roughly a panel's size in pixels across the species, to which the widths of lines are suited.
        `name_color` is the colour of the species' names by default.
        """
        self._panels = panels
        self._placements: dict[tuple[int, tuple[float, ...]], LabelPlacement] = {}
        has_own_labels = options.nodes.edge_labels is not None or options.nodes.node_labels is not None
        self._names_ancestors = options.labels.tip_labels is True and not has_own_labels
        hover = options.page.hover
        slot_width = breadth / max(panel.slots for panel in panels)
        cloud_loci = panels[0].layers  # empty unless the figure is a cloud, which is one panel with many loci

        self._branches = BranchPainter(
            panels,
            options.branches,
            has_gaps=geometry_options.gap != 0,
            default_outline_width=_default_outline_width(geometry_options, slot_width),
        )
        name_colors = options.labels.tip_labels_colors
        if name_colors is None:
            name_colors = default_name_colors(panels[0], name_color)
        self.nodes = NodePainter(panels, options.nodes, name_colors, name_color)
        self._genes: CloudPainter | GeneTreePainter
        if cloud_loci:
            self._genes = CloudPainter(cloud_loci, options.genes, hover=hover)
        else:
            line_width = _default_gene_width(slot_width)
            self._genes = GeneTreePainter(panels, options.genes, hover=hover, default_width=line_width)
        self.node_bars = NodeBarPainter(panels, options.nodes.node_bars, hover=hover)
        show_concordance = options.nodes.kind_of_bars
        if show_concordance is None:
            show_concordance = bool(cloud_loci)
        self._concordance_bars = ConcordanceBarPainter(
            panels,
            shown=show_concordance,
            expected=options.nodes.expected,
            hover=hover,
            breadth=breadth,
            upright=options.page.upright,
        )
        self._conflicts = ConflictPainter(panels)
        self._gene_flow = GeneFlowPainter(panels, hover=hover)
        self._branch_hovers = [branch_hovers(panel, options.branches.node_hover, hover=hover) for panel in panels]

        self.legend = [
            *undated_coalescences_legend(panels),
            *collapsed_clades_legend(panels),
            *self._branches.legend,
            *self._gene_flow.legend,
            *self.node_bars.legend,
            *self.nodes.legend,
            *self._genes.legend,
            *self._conflicts.legend,
            *self._concordance_bars.legend,
        ]

    def paint_species(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Paint all that lies under the gene lines: the branches, the gene flow and the intervals of heights."""
        self._gene_flow.paint_bands(parent, transform, panel_index, geometry)
        self._branches.paint(parent, transform, panel_index, geometry, self._branch_hovers[panel_index])
        if isinstance(self._genes, CloudPainter):
            self._genes.paint_transfer_glow(parent, transform, geometry)
        else:
            self._genes.paint_transfer_glow(parent, transform, panel_index, geometry)
        self._gene_flow.paint_arrows(parent, transform, panel_index, geometry)
        if not isinstance(self._genes, CloudPainter):
            self.node_bars.paint(parent, transform, panel_index, geometry)

    def paint_genes(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Paint the gene trees, and on top of them the species tree's markers, concordance bars and labels."""
        if isinstance(self._genes, CloudPainter):
            self._genes.paint(parent, transform, geometry.layers)
            self.node_bars.paint(parent, transform, panel_index, geometry)  # a cloud would hide them
        else:
            self._genes.paint(parent, transform, panel_index, geometry)
        self.nodes.paint_markers(parent, transform, panel_index, geometry, self._branch_hovers[panel_index])
        self._conflicts.paint_dots(parent, transform, panel_index, geometry)

        labels = self.place_labels(transform, panel_index, geometry).labels
        bar_places = [label for label in labels if not label.text]
        self._concordance_bars.paint(parent, panel_index, bar_places)
        paint_labels(parent, [label for label in labels if label.text])

    def place_labels(self, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> LabelPlacement:
        """Return the places of the text on the tree and of the concordance bars, which count as labels without text.

        They are looked for only once, unless the drawing has moved on the page.
        """
        key = panel_index, tuple(round(edge, BOX_DECIMALS) for edge in transform.drawing_box)
        if key not in self._placements:
            self._placements[key] = self._find_room_for_labels(transform, panel_index, geometry)
        return self._placements[key]

    def _find_room_for_labels(
        self, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> LabelPlacement:
        """Find room for the labels of gene flow, the bars, the caller's labels, and then all other text."""
        bars = self._concordance_bars.room_needed(panel_index)
        arrow_labels = self._gene_flow.arrow_labels(transform, panel_index, geometry)
        placement = self.nodes.place_labels(transform, panel_index, geometry, bars, arrow_labels)
        probabilities = place_point_labels(
            self._conflicts.labels(panel_index, geometry),
            taken=[label.box for label in placement.labels],
            geometry=geometry,
            transform=transform,
        )
        placement = LabelPlacement(
            placement.labels + probabilities.labels, placement.unplaced_count + probabilities.unplaced_count
        )
        embedding = self._panels[panel_index].embedding
        if not (self._names_ancestors and is_bare_model(embedding)):
            return placement
        taken = [label.box for label in placement.labels]
        names = place_ancestor_names(embedding, geometry, transform, taken=taken, arrows=arrow_labels)
        return placement._replace(labels=placement.labels + names)


def _default_outline_width(geometry_options: GeometryOptions, slot_width: float) -> float:
    """Return the width in pixels of the branches' outlines, which grows within bounds with a leaf's `slot_width`.

    Where rectangular branches touch, the outline is all that parts them, and so is wider.
    """
    branches_touch = geometry_options.style == "rectangular" and geometry_options.gap == 0
    if branches_touch:
        return round(min(max(slot_width / 4, 1.4), 2.6), 2)
    return round(min(max((slot_width - 6) / 16, 0.3), 1.0), 2)


def _default_gene_width(slot_width: float) -> float:
    """Return the width in pixels of the gene lines, which grows within bounds with a leaf's `slot_width`."""
    return round(min(max(slot_width / 9, 0.5), 1.4), 2)
