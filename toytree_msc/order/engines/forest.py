"""All valid orders as one forest: any order of each node's children is valid, and there are no others.

Each panel has a copy of the species tree, with each species' blocks (maximal gene subtrees within one
species) hung below its tip. The copies of an inner species node must keep the same order.

A transfer is three vertices: a port, which spans the branch that it enters; its landing, on the port's end that faces
its child; and its horizontal, which has that child and the landing as children.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.order.engines.levels import level_pairs
from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget

MAX_PAIRS = 500_000
"""Problems with more possible crossings than this are left to the heuristics."""


class Pair(NamedTuple):
    """A horizontal and a vertical that are level with each other, and may cross."""

    horizontal: int
    vertical: int
    node: int
    """The lowest node whose subtree decides it."""


class Landing(NamedTuple):
    origin: int
    """The node of the branch that the lineage leaves."""
    pull: float


class TooLargeError(Exception):
    """There are more than MAX_PAIRS pairs, or more than can be listed within the time limit."""


class ChoiceForest:
    """Species node `s` of panel `p` is node `p * len(species) + s`. Vertices are numbered across panels."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget = problem, budget
        species, panels = problem.species, problem.panels
        self.stride = len(species)
        self.species_nodes = self.stride * len(panels)
        self.children: list[list[int]] = [
            [base + child for child in kids]
            for base in range(0, self.species_nodes, self.stride)
            for kids in problem.children_in(problem.preferred)
        ]
        self.width = [0.0] * self.species_nodes
        self.home: list[int] = []
        """For each vertex, the lowest node that has all its leaves, and all branches that its lineages enter."""
        self.within: list[int] = []
        """For each vertex, the lowest node whose stretch it is always in. Without transfers, that is its home."""
        self.ports: dict[int, float] = {}
        """How far each stays from the edges of its home."""
        self.landings: dict[int, Landing] = {}
        """Their children are the transfer's child and the port."""
        self.below: list[list[int]] = []
        """The children of each vertex."""
        self.leaf_at: dict[int, int] = {}
        self.pairs: list[Pair] = []
        self._homes: list[list[int]] = []
        for p, panel in enumerate(panels):
            self._add(panel, p * self.stride)
        self.parent = [-1] * len(self.children)
        for node, kids in enumerate(self.children):
            for child in kids:
                self.parent[child] = node
        self.upward = [*range(self.species_nodes, len(self.children)), *range(self.species_nodes)]
        """Every node, after its children."""
        self.depth = [0] * len(self.children)
        for node in reversed(self.upward):
            self.depth[node] = self.depth[self.parent[node]] + 1 if self.parent[node] >= 0 else 0

    def check_size(self, count: int) -> None:
        """Call while building anything from the pairs, with the number of items so far."""
        if count > MAX_PAIRS or (count % 1024 == 1023 and self.budget.expired):
            raise TooLargeError

    def is_shared(self, node: int) -> bool:
        """Whether the order of this node's children is part of the species order."""
        return node < self.species_nodes and node % self.stride >= self.problem.species.ntips

    def children_in(self, arrangement: Arrangement) -> list[list[int]]:
        """Each node's children as they stand in an arrangement."""
        place = [0] * len(self.children)
        for p, leaves in enumerate(arrangement.leaves):
            for i, tip in enumerate(arrangement.species):
                place[p * self.stride + tip] = i
            for i, leaf in enumerate(leaves):
                place[self._homes[p][leaf]] = i
        for node in self.upward:
            if self.children[node] and (node >= self.species_nodes or self.is_shared(node)):
                place[node] = place[self.children[node][0]]
        return [sorted(kids, key=place.__getitem__) for kids in self.children]

    def arrangement(self, children: Sequence[Sequence[int]]) -> Arrangement:
        leaves = []
        for root in range(self.stride - 1, self.species_nodes, self.stride):
            order, stack = [], [root]
            while stack:
                node = stack.pop()
                if node in self.leaf_at:
                    order.append(self.leaf_at[node])
                stack.extend(reversed(children[node]))
            leaves.append(tuple(order))
        return Arrangement(tuple(self.problem.species.tip_order(children)), tuple(leaves))

    def _add(self, panel: PanelProblem, base: int) -> None:
        species = self.problem.species
        home: list[int] = []
        above, over = list[int](), list[int]()  # the species nodes that hold each vertex's home, and its x
        for vertex, kids in enumerate(panel.children):
            if panel.pure[vertex] == MIXED:
                entered = [panel.branch[vertex]] * (vertex in panel.transfers)
                above.append(species.ancestor([*entered, *(above[child] for child in kids)]))
                over.append(species.ancestor(entered or [over[c] for c in kids]) if panel.transfers else above[-1])
                home.append(base + above[-1])
                continue
            above.append(panel.pure[vertex])
            over.append(panel.pure[vertex])
            home.append(len(self.children))
            self.children.append([home[child] for child in kids])
            self.width.append(sum(self.width[home[c]] for c in kids) or panel.slot[panel.pure[vertex]])
        self.leaf_at.update((home[leaf], leaf) for leaf in range(panel.nleaves))
        for block in panel.leaves_below:
            self.children[base + panel.pure[block]].append(home[block])
        for node, kids in enumerate(species.children):
            self.width[base + node] = sum(self.width[base + c] for c in kids) or panel.width[node]
        self._homes.append(home)
        within = [base + node if pure == MIXED else own for node, pure, own in zip(over, panel.pure, home, strict=True)]
        vertical, horizontal = self._add_vertices(panel, base, home, within)
        for u, v in level_pairs(species, panel, over):
            self.pairs.append(Pair(horizontal[u], vertical[v], base + max(above[u], above[v])))
            self.check_size(len(self.pairs))

    def _add_vertices(
        self, panel: PanelProblem, base: int, home: Sequence[int], within: Sequence[int]
    ) -> tuple[list[int], list[int]]:
        """For each vertex of the panel, the one that has its vertical, and the one that has its horizontal."""
        vertical, horizontal = list[int](), list[int]()

        def add(home: int, within: int, below: list[int]) -> int:
            self.home.append(home)
            self.within.append(within)
            self.below.append(below)
            return len(self.home) - 1

        for vertex, kids in enumerate(panel.children):
            below, transfer = [vertical[child] for child in kids], panel.transfers.get(vertex)
            if transfer is None:
                vertical.append(add(home[vertex], within[vertex], below))
                horizontal.append(vertical[-1])
                continue
            port = add(within[vertex], within[vertex], [])
            vertical.append(add(home[vertex], within[vertex], [*below, port]))
            horizontal.append(add(home[vertex], home[vertex], [*below, vertical[-1]]))
            self.ports[port], self.landings[vertical[-1]] = (
                transfer.inset,
                Landing(base + transfer.origin, transfer.pull),
            )
        return vertical, horizontal
