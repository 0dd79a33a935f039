"""What one panel shows."""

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
    title: str = ""
    whole: Embedding | None = None
    numbers: tuple[int, ...] = ()
    """Where the embedding has only some of the loci: that of all, and the places of these among them."""
    layers: tuple[PanelContent, ...] = ()
    """In a cloud, a view for each locus. This one then has none of its own."""

    @property
    def study(self) -> Embedding:
        return self.whole or self.embedding

    @property
    def slots(self) -> int:
        return max(view.problem.slots for view in (self, *self.layers))

    @cached_property
    def shown(self) -> Embedding:
        """The embedding with the loci that this panel stands for."""
        return self.study if self.layers else self.embedding.only(self.problem.loci)

    @cached_property
    def vertex_names(self) -> list[str]:
        return [self.embedding.loci[locus].tree.names[node] for locus, node in self.problem.origin]


@dataclass(frozen=True, eq=False)
class FigureContent:
    """The panels of one figure or page."""

    views: Sequence[PanelContent]
    order: LeafOrder | None = None
    caption: str = ""
    remark: str = ""
    """For the legend."""


def panel_contents_of(embedding: Embedding, problem: Problem, arrangement: Arrangement) -> list[PanelContent]:
    """With several panels, each is titled by its locus."""
    titled = len(problem.panels) > 1
    return [
        PanelContent(
            embedding, panel, arrangement.species, leaves, embedding.loci[panel.loci[0]].name if titled else ""
        )
        for panel, leaves in zip(problem.panels, arrangement.leaves, strict=True)
    ]
