"""Simulate gene trees with their times under the multispecies coalescent, in a dated species tree with sizes.

Lineages are followed back in time. While k of them share a branch, the wait for their next coalescence is exponential
with the rate k (k - 1) / 2 in coalescent units, and any two are as likely to be the ones. Those that are left at the
top of a branch go on into its parent. All randomness comes from the generator `rng`, so one seed gives the same trees.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.model.coalescent.units_from_sizes import height_after
from toytree_msc.model.embedding import Locus
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.trees.tree import Tree


class Populations(NamedTuple):
    """A species tree as the coalescent sees it."""

    species: Tree
    epochs: Sequence[Sequence[Epoch]]
    """The epochs of each branch from the bottom up. The root's must have no end."""
    pair_rate: float
    """Two lineages coalesce at this rate divided by the population size."""


class GrowingTree:
    """A tree that is built from its tips up, by joining lineages. A lineage is known by the node at its lower end."""

    def __init__(self) -> None:
        """Start without any nodes."""
        self._names: list[str] = []
        self._heights: list[float] = []
        self._branches: list[int] = []
        self._children: list[Sequence[int]] = []
        self._lengths: list[float] = []

    def add_leaves(self, species_name: str, count: int, *, height: float, branch: int) -> list[int]:
        """Add the leaves of one species, named as in A_1 and A_2, and return them."""
        return [self.add_node(f"{species_name}_{number + 1}", height, branch=branch) for number in range(count)]

    def add_node(self, name: str, height: float, children: Sequence[int] = (), branch: int = 0) -> int:
        """Add a tip, or the parent of `children`, and return its number. `branch` is the species branch it lies in."""
        for child in children:
            self._lengths[child] = height - self._heights[child]
        self._names.append(name)
        self._heights.append(height)
        self._branches.append(branch)
        self._children.append(children)
        self._lengths.append(math.nan)
        return len(self._names) - 1

    def join_random_pair(self, lineages: list[int], height: float, rng: random.Random, branch: int = 0) -> None:
        """Take two lineages out of the list at random, and append their new parent at this height."""
        first = lineages.pop(int(rng.random() * len(lineages)))
        second = lineages.pop(int(rng.random() * len(lineages)))
        lineages.append(self.add_node("", height, children=[first, second], branch=branch))

    def to_tree(self, root: int) -> Tree:
        """Return the finished tree below a node."""
        return Tree.build(
            root,
            children_of=lambda node: self._children[node],
            describe=lambda node: (self._names[node], self._lengths[node], {}),
            rooted=True,
        )

    def to_locus(self, name: str, root: int) -> Locus:
        """Return the finished tree below a node, with the height and the species branch of each vertex."""
        tree = self.to_tree(root)
        node_of_vertex = [root] * len(tree)  # A Tree has its own numbers, but its children in the same order.
        for vertex in reversed(tree.inner):
            for child_vertex, child in zip(tree.children[vertex], self._children[node_of_vertex[vertex]], strict=True):
                node_of_vertex[child_vertex] = child
        heights = tuple(self._heights[node] for node in node_of_vertex)
        branches = tuple(self._branches[node] for node in node_of_vertex)
        return Locus(name=name, tree=tree.with_heights(heights), heights=heights, branch=branches)


def simulate_locus(name: str, populations: Populations, leaf_counts: Sequence[int], rng: random.Random) -> Locus:
    """Return a random gene tree with `leaf_counts[tip]` leaves in each species, placed in the species tree."""
    species = populations.species
    gene = GrowingTree()
    leaving: list[list[int]] = []  # the lineages that reach the top of each branch
    for branch, epochs in enumerate(populations.epochs):  # children come before their parent
        if branch < species.ntips:
            lineages = gene.add_leaves(species.names[branch], leaf_counts[branch], height=epochs[0].low, branch=branch)
        else:
            lineages = [lineage for child in species.children[branch] for lineage in leaving[child]]
        units = 0.0
        while len(lineages) > 1:
            units += rng.expovariate(math.comb(len(lineages), 2))
            height = height_after(epochs, units / populations.pair_rate)
            if math.isinf(height):
                break
            gene.join_random_pair(lineages, height, rng, branch)
        leaving.append(lineages)
    return gene.to_locus(name, root=leaving[species.root][0])
