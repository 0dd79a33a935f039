"""The input of geometry: one panel, with its species and its leaves in their order from left to right.

Each vertex of a gene tree has a *line*, which runs up from it to its parent. Each inner vertex also has a
*horizontal*, which joins it to the lines of its children. A transfer is an inner vertex with one child: its horizontal
carries that child's line into another branch, where it *lands*.

            |             A vertex's *position* is its x in the ordering problem, where crossings are counted.
        +---e-----+       Its *rank* is the place of its line among all lines from the left: here
        |         |       a, d, b, e, c have the ranks 0 to 4. Styles move lines away from their positions,
      +-d-+       |       but keep the order of those that run side by side, and so the crossings.
      a   b       c
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from toytree_msc.geometry.lines.line_order import inverse_permutation, lines_left_to_right
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.crossings import vertex_positions
from toytree_msc.order.problem.definition import PanelProblem


class ExtraLines(NamedTuple):
    """The number of lines that a species needs room for on either side of its leaves."""

    left: int
    right: int


class _SpeciesSide(NamedTuple):
    """The room to one side of a species' leaves."""

    tip: int
    side: str
    """Either "left" or "right"."""


@dataclass(frozen=True, eq=False)
class OrderedPanel:
    """One panel's trees, and the order in which they are drawn."""

    embedding: Embedding
    problem: PanelProblem
    """The panel's gene trees, with all their vertices numbered: the leaves first, and then the rest from the lowest."""
    species: tuple[int, ...]
    """The tips of the species tree, from left to right."""
    leaves: tuple[int, ...]
    """The leaves of the gene trees, from left to right."""

    @cached_property
    def positions(self) -> list[float]:
        """Each vertex's x in the ordering problem."""
        return vertex_positions(self.problem, self.species, self.leaves)

    @cached_property
    def vertex_by_rank(self) -> list[int]:
        """The vertices in the left-to-right order of their lines."""
        return lines_left_to_right(self.problem, self.positions)

    @cached_property
    def rank(self) -> list[int]:
        """Each vertex's index in `vertex_by_rank`."""
        return inverse_permutation(self.vertex_by_rank)

    @cached_property
    def tip_place(self) -> list[int]:
        """Each tip's index in `species`."""
        return inverse_permutation(self.species)

    @cached_property
    def children(self) -> list[list[int]]:
        """The children of each node of the species tree, from left to right."""
        places = [self.tip_place[tips.start] for tips in self.embedding.species.tips]
        return [sorted(children, key=places.__getitem__) for children in self.embedding.species.children]

    @cached_property
    def heights(self) -> list[float]:
        """Each vertex's height, that of transfers included."""
        heights = [self.embedding.loci[locus].heights[vertex] for locus, vertex in self.problem.origin]
        for vertex, transfer in self.problem.transfers.items():
            heights[vertex] = transfer.height
        return heights

    @cached_property
    def leaf_populations(self) -> list[str]:
        """The name of the species, or of the ancestral population, that each leaf was sampled from."""
        embedding = self.embedding
        leaves = self.problem.origin[: self.problem.nleaves]
        return [embedding.loci[locus].population_of(leaf, embedding.species) for locus, leaf in leaves]

    @cached_property
    def ancestral_leaves(self) -> list[int]:
        """The leaves that were sampled from an ancestor of the tips."""
        loci = self.embedding.loci
        leaves = self.problem.origin[: self.problem.nleaves]
        return [number for number, (locus, leaf) in enumerate(leaves) if leaf in loci[locus].ancestral_leaves]

    @cached_property
    def inner_vertices_upward(self) -> Sequence[int]:
        """The inner vertices in the order in which their horizontals are drawn, from the lowest.

        That is the order of their numbers, except within a bundle (the transfers through one event at one height).
        There the line that is nearest to the branch that it enters goes first, so that the others pass over it.
        """
        problem = self.problem
        if not problem.transfers:
            return problem.inner

        def sort_key(vertex: int) -> tuple[int, int]:
            """Return the number of the vertex or of its bundle's first, and then its turn within the bundle."""
            if vertex not in problem.transfers:
                return vertex, 0
            start_rank = self.rank[problem.children[vertex][0]]
            goes_right = start_rank < self.rank[vertex]
            return problem.transfers[vertex].bundle.start, -start_rank if goes_right else start_rank

        return sorted(problem.inner, key=sort_key)

    def branch_place(self, branch: int) -> int:
        """Return the index in `species` of a tip below a branch. Branches that are side by side sort by it."""
        return self.tip_place[self.embedding.species.tips[branch].start]

    def horizontal_ranks(self, vertex: int) -> tuple[int, int]:
        """Return the ranks of the leftmost and the rightmost line that a vertex's horizontal joins."""
        ranks = [self.rank[joined] for joined in (vertex, *self.problem.children[vertex])]
        return min(ranks), max(ranks)

    def extra_lines(self, upright: bool) -> list[ExtraLines]:
        """Return for each species the most lines that run at one time to the left of its leaves, and to the right.

        Those are lines that a transfer has brought. Where lines are `upright`, a species also needs room for those
        that run above it, in its ancestors.
        """
        if not self.problem.transfers and not self.embedding.ghosts:
            return [ExtraLines(left=0, right=0)] * len(self.species)
        most_lines = self._most_lines_beside_leaves(upright)
        extra = []
        for tip, leaves in enumerate(self.problem.species_leaves):
            left = most_lines.get(_SpeciesSide(tip, "left"), 0)
            right = most_lines.get(_SpeciesSide(tip, "right"), 0)
            if not leaves:
                left = max(left - 1, 0)  # its one empty slot holds the first line
                right = 1 if tip in self.embedding.ghosts else 0  # a ghost's outline is to be seen beside its lines
            extra.append(ExtraLines(left, right))
        return extra

    def _most_lines_beside_leaves(self, upright: bool) -> dict[_SpeciesSide, int]:
        """Return the most lines that run at one time on each side of a species, for the sides that have any.

        In a species without leaves, they are all counted on the left.
        """
        problem = self.problem
        if not problem.transfers:
            return {}
        left_edges = problem.species_lefts(self.species)
        sorted_edges = [left_edges[tip] for tip in self.species]
        side_of_line: dict[int, _SpeciesSide] = {}
        running: Counter[_SpeciesSide] = Counter()
        most_lines: dict[_SpeciesSide, int] = {}
        for vertex in problem.inner:
            for child in problem.children[vertex]:
                if child in side_of_line:
                    running[side_of_line[child]] -= 1
            tip = self.species[bisect_right(sorted_edges, self.positions[vertex]) - 1]
            leaf_count = len(problem.species_leaves[tip])
            slots_from_edge = (self.positions[vertex] - left_edges[tip]) / problem.slot_width[tip]
            is_among_leaves = 0.5 <= slots_from_edge <= leaf_count - 0.5  # a leaf is in the middle of its slot
            if not is_among_leaves and (upright or problem.branch[vertex] == tip):
                side = _SpeciesSide(tip, "right" if leaf_count and slots_from_edge > 0.5 else "left")
                side_of_line[vertex] = side
                running[side] += 1
                most_lines[side] = max(most_lines.get(side, 0), running[side])
        return most_lines
