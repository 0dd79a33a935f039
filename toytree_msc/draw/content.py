"""What one panel shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from toytree_msc.geometry.ordered_panel import Arranged
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.leaf_order import LeafOrder


@dataclass(frozen=True, eq=False)
class View(Arranged):
    title: str = ""
    whole: Embedding | None = None
    numbers: tuple[int, ...] = ()
    """Where the embedding has only some of the loci: that of all, and the places of these among them."""
    layers: tuple[View, ...] = ()
    """In a cloud, a view for each locus. This one then has none of its own."""

    @property
    def study(self) -> Embedding:
        return self.whole or self.msc

    @property
    def slots(self) -> int:
        return max(view.panel.slots for view in (self, *self.layers))

    @cached_property
    def shown(self) -> Embedding:
        """The embedding with the loci that this panel stands for."""
        return self.study if self.layers else self.msc.only(self.panel.loci)

    @cached_property
    def vertex_names(self) -> list[str]:
        return [self.msc.loci[locus].tree.names[node] for locus, node in self.panel.origin]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The panels of one figure or page."""

    views: Sequence[View]
    order: LeafOrder | None = None
    caption: str = ""
    remark: str = ""
    """For the legend."""


def views_of(msc: Embedding, problem: Problem, arrangement: Arrangement) -> list[View]:
    """With several panels, each is titled by its locus."""
    titled = len(problem.panels) > 1
    return [
        View(msc, panel, arrangement.species, leaves, msc.loci[panel.loci[0]].name if titled else "")
        for panel, leaves in zip(problem.panels, arrangement.leaves, strict=True)
    ]
