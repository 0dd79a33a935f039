"""All valid orders as one forest: any order of each node's children is valid, and there are no others.

Each panel has a copy of the species tree, with each species' blocks (maximal gene subtrees within one
species) hung below its tip. The copies of an inner species node must keep the same order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from toytree_msc.order.problem.definition import MIXED, Arrangement, Panel, Problem
from toytree_msc.order.problem.solution import Budget

MAX_PAIRS = 500_000
"""Problems with more possible crossings than this are left to the heuristics."""


class Pair(NamedTuple):
    """A horizontal and a vertical that are level in one branch, and so may cross."""

    horizontal: int
    vertical: int
    node: int
    """The lowest node whose subtree decides it."""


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
        """For each vertex, the lowest node that has all its leaves."""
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

    def _add(self, panel: Panel, base: int) -> None:
        species, first = self.problem.species, len(self.home)
        home: list[int] = []
        for vertex, kids in enumerate(panel.children):
            if panel.pure[vertex] == MIXED:
                nodes = (home[c] - base if panel.pure[c] == MIXED else panel.pure[c] for c in kids)
                home.append(base + species.ancestor(nodes))
                continue
            home.append(len(self.children))
            self.children.append([home[child] for child in kids])
            self.width.append(sum(self.width[home[c]] for c in kids) or panel.slot[panel.pure[vertex]])
        self.leaf_at.update((home[leaf], leaf) for leaf in range(panel.nleaves))
        for block in panel.leaves_below:
            self.children[base + panel.pure[block]].append(home[block])
        for node, kids in enumerate(species.children):
            self.width[base + node] = sum(self.width[base + c] for c in kids) or panel.width[node]
        self._homes.append(home)
        self.home += home
        self.below += [[first + child for child in kids] for kids in panel.children]
        for u, v, node in self._level_pairs(panel, [node - base for node in home]):
            self.pairs.append(Pair(first + u, first + v, base + node))
            self.check_size(len(self.pairs))

    def _level_pairs(self, panel: Panel, home: Sequence[int]) -> Iterator[tuple[int, int, int]]:
        """Two lines can cross only if one joins several species, among them those of the other."""
        species = self.problem.species
        tips, pure = species.tips, panel.pure
        over = [home[v] if pure[v] == MIXED else pure[v] for v in range(len(home))]
        held: list[list[int]] = [[] for _ in species.children]
        for vertex, branch in enumerate(panel.branch):
            held[branch].append(vertex)
        leaving: list[tuple[dict[int, None], dict[int, None]]] = []
        for branch, kids in enumerate(species.children):
            lines = {v: None for child in kids for v in leaving[child][0]}
            mixed = {v: None for child in kids for v in leaving[child][1]}
            for u in held[branch]:
                for child in panel.children[u]:
                    del lines[child]
                    mixed.pop(child, None)
                for v in lines if pure[u] == MIXED else mixed:
                    low, high = sorted((over[u], over[v]))
                    if tips[low].start in tips[high]:
                        yield u, v, high
                lines[u] = None
                if pure[u] == MIXED:
                    mixed[u] = None
            leaving.append((lines, mixed))
