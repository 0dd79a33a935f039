"""What a panel's geometry is made from."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from toytree_msc.geometry.spacing import left_to_right, ranks
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.crossings import positions
from toytree_msc.order.problem.definition import Panel


@dataclass(frozen=True, eq=False)
class Arranged:
    """One panel, with its species and leaves from left to right."""

    msc: Embedding
    panel: Panel
    species: tuple[int, ...]
    leaves: tuple[int, ...]

    @cached_property
    def u(self) -> list[float]:
        """Each vertex's x in the ordering problem."""
        return positions(self.panel, self.species, self.leaves)

    @cached_property
    def order(self) -> list[int]:
        """The vertices by the left-to-right order of their lines, which every style keeps."""
        return left_to_right(self.panel, self.u)

    @cached_property
    def rank(self) -> list[int]:
        """Each vertex's place in `order`."""
        return ranks(self.order)

    @cached_property
    def heights(self) -> list[float]:
        return [self.msc.loci[locus].heights[node] for locus, node in self.panel.origin]

    @cached_property
    def children(self) -> list[list[int]]:
        """Each species node's children, from left to right."""
        tree, place = self.msc.species, ranks(self.species)
        return [sorted(kids, key=lambda child: place[tree.tips[child].start]) for kids in tree.children]
