"""What an overview shows, with all options read and checked. Nothing here depends on the size of the page."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tip_style import TipLabelStyle
from toytree_msc.draw.overview.lines import BranchLines
from toytree_msc.draw.overview.shares import BranchShares
from toytree_msc.draw.overview.species_order import order_species
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.trees.hover_text import branch_hovers
from toytree_msc.draw.trees.node_bars import NodeBarPainter
from toytree_msc.draw.trees.nodes import NodePainter
from toytree_msc.draw.trees.unsampled import UNSAMPLED_NAME_COLOR
from toytree_msc.model.embedding import Embedding, branches_without_leaves
from toytree_msc.model.many_loci.lazy_loci import loci_covering_leaves
from toytree_msc.options.drawing import DrawingOptions
from toytree_msc.order.solve import OrderRequest

LINE_WIDTH = 1.0
THIN_LINE_WIDTH = 0.75
MANY_SPECIES = 60
"""A tree of more species than this has the thin lines. Both widths are in pixels."""


@dataclass(frozen=True, eq=False)
class _OverviewPanel(PanelContent):
    """A panel that draws the species tree alone, and stands for all the loci."""

    @cached_property
    def represented_embedding(self) -> Embedding:
        """Return the embedding with all the loci, from which features such as `extra_lineages` are counted."""
        return self.full_embedding


class OverviewParts:
    """The ordered species tree of an overview, and the painters of all that is on it."""

    def __init__(
        self, embedding: Embedding, options: DrawingOptions, request: OrderRequest, order: Any, remark: str
    ) -> None:
        """Order the species and read the options, or raise an error for the first that cannot be used."""
        self.options = options
        species_alone = embedding.with_loci([]).with_root_top(embedding.heights[-1])
        groups = [group.tips for group in embedding.groups]
        ordered = order_species(species_alone, request, order, groups, upright=options.page.upright)
        self.order = ordered.order
        self.panel: PanelContent = _OverviewPanel(
            embedding=species_alone, problem=ordered.problem, species=ordered.tips, leaves=(), selected_from=embedding
        )

        panels = [self.panel]
        hover = options.page.hover
        self.label_style = TipLabelStyle(panels, options.labels, options.page.layout)
        line_width = THIN_LINE_WIDTH if embedding.species.ntips > MANY_SPECIES else LINE_WIDTH
        self.lines = BranchLines(self.panel, options.branches, line_width)
        name_color = self.label_style.species_font.color
        self.nodes = NodePainter(panels, options.nodes, options.labels.tip_labels_colors, name_color)
        self.name_colors = self.nodes.tip_colors[0]
        self.node_bars = NodeBarPainter(panels, options.nodes.node_bars, hover=hover)
        self.shares = BranchShares(embedding, options.nodes.kind_of_bars, expected=options.nodes.expected, hover=hover)
        self.hovers = branch_hovers(self.panel, options.branches.node_hover, hover=hover)

        self.legend: list[LegendItem] = list(self.shares.legend)
        self.numbers = self.shares.marks()
        if options.nodes.edge_labels is None:  # The caller's own labels take the place of the numbers.
            self.numbers = self.shares.numbers()
            self.legend += self.shares.number_legend()
        self.legend += [*self.lines.legend, *self.node_bars.legend, *self.nodes.legend]
        if self.shares.segments and options.labels.tip_labels_colors is None and not embedding.events:
            self._grey_names_without_leaves(embedding)
        if embedding.events:
            self.legend.append(LegendEntry.remark("gene flow is not shown"))
        if embedding.collapsed_clades:
            self.legend.append(LegendEntry.remark("(n): a clade of n species"))
        self.legend += [LegendEntry.remark(line) for line in remark.splitlines()]

    def _grey_names_without_leaves(self, embedding: Embedding) -> None:
        """Set in grey the names of the species that no locus has, which tells why their branches lack a bar."""
        unsampled = branches_without_leaves(embedding.species, loci_covering_leaves(embedding.loci))
        if unsampled and any(self.label_style.texts[0].species):
            colors = enumerate(self.name_colors)
            self.name_colors = [UNSAMPLED_NAME_COLOR if tip in unsampled else color for tip, color in colors]
            self.legend.append(LegendEntry.remark("Grey names: in no locus"))
