"""What one panel shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from toytree_msc.geometry.arranged import Arranged
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.leaf_order import LeafOrder


@dataclass(frozen=True, eq=False)
class View(Arranged):
    title: str = ""

    @cached_property
    def shown(self) -> Embedding:
        """The embedding with this panel's loci only."""
        return self.msc.only(self.panel.loci)

    @cached_property
    def vertex_names(self) -> list[str]:
        return [self.msc.loci[locus].tree.names[node] for locus, node in self.panel.origin]


@dataclass(frozen=True, eq=False)
class Sheet:
    """The panels of one figure or page."""

    views: Sequence[View]
    order: LeafOrder | None = None
    caption: str = ""


def views_of(msc: Embedding, problem: Problem, arrangement: Arrangement) -> list[View]:
    """With several panels, each is titled by its locus."""
    titled = len(problem.panels) > 1
    return [
        View(msc, panel, arrangement.species, leaves, msc.loci[panel.loci[0]].name if titled else "")
        for panel, leaves in zip(problem.panels, arrangement.leaves, strict=True)
    ]
