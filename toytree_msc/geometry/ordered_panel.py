"""What a panel's geometry is made from."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from toytree_msc.geometry.lines.minimum_spacing import left_to_right, ranks
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.crossings import positions
from toytree_msc.order.problem.definition import PanelProblem


@dataclass(frozen=True, eq=False)
class OrderedPanel:
    """One panel, with its species and leaves from left to right."""

    embedding: Embedding
    problem: PanelProblem
    species: tuple[int, ...]
    leaves: tuple[int, ...]

    @cached_property
    def u(self) -> list[float]:
        """Each vertex's x in the ordering problem."""
        return positions(self.problem, self.species, self.leaves)

    @cached_property
    def order(self) -> list[int]:
        """The vertices by the left-to-right order of their lines, which every style keeps."""
        return left_to_right(self.problem, self.u)

    @cached_property
    def rank(self) -> list[int]:
        """Each vertex's place in `order`."""
        return ranks(self.order)

    @cached_property
    def place(self) -> list[int]:
        """Each species' place in `species`."""
        return ranks(self.species)

    @cached_property
    def heights(self) -> list[float]:
        heights = [self.embedding.loci[locus].heights[node] for locus, node in self.problem.origin]
        for vertex, transfer in self.problem.transfers.items():
            heights[vertex] = transfer.height
        return heights

    @cached_property
    def sweep(self) -> Sequence[int]:
        """The inner vertices from the lowest. Of a bundle, the transfer that is nearest to its goal goes first."""
        panel, rank = self.problem, self.rank

        def key(vertex: int) -> tuple[int, int]:
            if vertex not in panel.transfers:
                return vertex, 0
            start = rank[panel.children[vertex][0]]
            return panel.transfers[vertex].bundle.start, -start if start < rank[vertex] else start

        return sorted(panel.inner, key=key) if panel.transfers else panel.inner

    def span(self, vertex: int) -> tuple[int, int]:
        """The first and the last rank that a vertex's horizontal touches."""
        ranks = [self.rank[each] for each in (vertex, *self.problem.children[vertex])]
        return min(ranks), max(ranks)

    def margins(self, upright: bool) -> list[tuple[int, int]]:
        """For each species, the most lines that run at one time to the left of its leaves, and to the right.

        Those are lines that a transfer has brought. `upright` ones also count while they are above the species.
        """
        panel, most = self.problem, [[0, 0] for _ in self.species]
        edges, outside = panel.edges(self.species), dict[int, tuple[int, int]]()
        starts = [edges[tip] for tip in self.species]
        for vertex in panel.inner if panel.transfers else ():
            for child in panel.children[vertex]:
                outside.pop(child, None)
            tip = self.species[bisect_right(starts, self.u[vertex]) - 1]
            x = (self.u[vertex] - edges[tip]) / panel.slot[tip]
            if (upright or panel.branch[vertex] == tip) and not 0.5 <= x <= len(panel.members[tip]) - 0.5:
                side = outside[vertex] = tip, int(x > 0.5 and bool(panel.members[tip]))
                most[tip][side[1]] = max(most[tip][side[1]], list(outside.values()).count(side))
        for tip, own in enumerate(panel.members):
            if not own:  # its one slot holds the first line, and a ghost's outline is to be seen beside them
                most[tip] = [max(most[tip][0] - 1, 0), int(tip in self.embedding.ghosts)]
        return [(left, right) for left, right in most]

    @cached_property
    def children(self) -> list[list[int]]:
        """Each species node's children, from left to right."""
        tree, place = self.embedding.species, self.place
        return [sorted(kids, key=lambda child: place[tree.tips[child].start]) for kids in tree.children]
