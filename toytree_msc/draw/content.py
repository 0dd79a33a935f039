"""What a panel shows, and what a page of panels shows.

A *panel* is one drawing of the species tree, with the loci that are drawn inside it. An *embedding* is a species tree
with loci placed in its branches. A *cloud* is a panel in which many loci lie on top of each other, each with its own
order of leaves.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.leaf_order import LeafOrder


@dataclass(frozen=True, eq=False)
class PanelContent(OrderedPanel):
    """The trees of one panel in their order, with what is needed to label and colour them."""

    title: str = ""
    selected_from: Embedding | None = None
    """If `embedding` holds only a selection of the loci, the embedding with all of them."""
    locus_indices: tuple[int, ...] = ()
    """For each locus of such a selection, its index among all the loci."""
    layers: tuple[PanelContent, ...] = ()
    """In a cloud, a panel for each locus. This panel then has the species tree alone."""

    @property
    def full_embedding(self) -> Embedding:
        """Return the embedding with all the loci, including those that a selection has left out."""
        return self.embedding if self.selected_from is None else self.selected_from

    @property
    def slots(self) -> int:
        """Return how many leaf slots stand side by side in this panel; for a cloud, in its fullest layer."""
        return max(panel.problem.nslots for panel in (self, *self.layers))

    @cached_property
    def represented_embedding(self) -> Embedding:
        """Return the embedding with the loci that this panel stands for: those it draws, or all loci for a cloud."""
        if self.layers:
            return self.full_embedding
        return self.embedding.with_loci(self.problem.loci)

    @cached_property
    def vertex_names(self) -> list[str]:
        """Return the name that each of the panel's vertices has in its gene tree. The leaves come first."""
        return [self.embedding.loci[locus].tree.names[vertex] for locus, vertex in self.problem.origin]


@dataclass(frozen=True, eq=False)
class FigureContent:
    """The panels of a figure, or of one page of a book."""

    panels: Sequence[PanelContent]
    order: LeafOrder | None = None
    """The order in which they are drawn, which the caller gets back as `mark.order`."""
    caption: str = ""
    """Text for the page's title, such as which sample this is."""
    remark: str = ""
    """Text for the legend, such as which loci were selected."""


def panel_contents_of(embedding: Embedding, problem: Problem, arrangement: Arrangement) -> list[PanelContent]:
    """Return the panels of an ordering problem, in the order that `arrangement` gives their species and leaves.

    If there are several, each is titled with the name of its locus.
    """
    panels = []
    for panel_problem, leaves in zip(problem.panels, arrangement.leaves, strict=True):
        title = embedding.loci[panel_problem.loci[0]].name if len(problem.panels) > 1 else ""
        panels.append(PanelContent(embedding, panel_problem, arrangement.species, leaves, title=title))
    return panels


def distinct_embeddings(panels: Sequence[PanelContent]) -> list[Embedding]:
    """Return the embeddings of some panels, each once. The panels of one sample share theirs."""
    return list(dict.fromkeys(panel.embedding for panel in panels))
