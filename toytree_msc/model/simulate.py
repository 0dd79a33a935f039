"""A small simulator of gene trees under the multispecies coalescent, for the bundled example and the gallery.

All randomness comes from the generator `rng` that the caller passes, so one seed always gives the same trees.
"""

from __future__ import annotations

import math
import random
from collections.abc import Mapping, Sequence
from itertools import pairwise

from toytree_msc.model.gene_flow.events import Event
from toytree_msc.model.trees.heights import node_heights
from toytree_msc.model.trees.tree import NO_PARENT, Tree


class GrowingTree:
    """A tree that is built from its tips up, by joining lineages. A lineage is known by the node at its lower end."""

    def __init__(self) -> None:
        """Start without any nodes."""
        self._names: list[str] = []
        self._heights: list[float] = []
        self._children: list[Sequence[int]] = []
        self._lengths: list[float] = []

    def add_node(self, name: str, height: float, children: Sequence[int] = ()) -> int:
        """Add a tip, or the parent of `children`, and return its number."""
        for child in children:
            self._lengths[child] = height - self._heights[child]
        self._names.append(name)
        self._heights.append(height)
        self._children.append(children)
        self._lengths.append(math.nan)
        return len(self._names) - 1

    def join_random_pair(self, lineages: list[int], height: float, rng: random.Random) -> None:
        """Take two lineages out of the list at random, and append their new parent at this height."""
        first = lineages.pop(int(rng.random() * len(lineages)))
        second = lineages.pop(int(rng.random() * len(lineages)))
        lineages.append(self.add_node("", height, children=[first, second]))

    def to_tree(self, root: int) -> Tree:
        """Return the finished tree below a node."""
        return Tree.build(
            root,
            children_of=lambda node: self._children[node],
            describe=lambda node: (self._names[node], self._lengths[node], {}),
        )


def gene_tree(species: Tree, leaves: Sequence[int], rng: random.Random) -> Tree:
    """Return a random gene tree with `leaves[tip]` leaves in each species, named as in A_1, A_2 and B_1.

    Every branch needs the annotation `Ne`. Two lineages in it coalesce at the rate 1 / Ne.
    """
    heights = node_heights(species, "the species tree")
    gene = GrowingTree()
    leaving: list[list[int]] = []  # the lineages that reach the top of each branch
    for branch, parent in enumerate(species.parent):
        if branch < species.ntips:
            lineages = _add_leaves(gene, species.names[branch], leaves[branch], heights[branch])
        else:
            lineages = [lineage for child in species.children[branch] for lineage in leaving[child]]
        height = heights[branch]
        while len(lineages) > 1:
            height += rng.expovariate(math.comb(len(lineages), 2) / species.features[branch]["Ne"])
            if parent != NO_PARENT and height >= heights[parent]:
                break
            gene.join_random_pair(lineages, height, rng)
        leaving.append(lineages)
    return gene.to_tree(root=leaving[species.root][0])


def introgressed_tree(species: Tree, leaves: Mapping[str, int], rng: random.Random) -> Tree:
    """Return a random gene tree in a species tree with pulses of gene flow, with `leaves[name]` leaves in a species.

    Every branch needs the annotation `theta`. Two lineages in it coalesce at the rate 2 / theta.
    """
    assert species.network is not None
    heights, pulses = species.network.heights, species.network.events
    gene = GrowingTree()
    lineages = [_add_leaves(gene, name, leaves.get(name, 0), height=0.0) for name in species.names]  # by branch

    # Lineages change branch only at splits and pulses, so go back in time from each of those to the next.
    change_heights = sorted({*heights, *(pulse.end for pulse in pulses)})
    for low, high in pairwise([*change_heights, math.inf]):
        for pulse in pulses:
            if pulse.end == low:
                _pass_pulse(lineages, pulse, rng)
        for node in species.inner:
            if heights[node] == low:
                for child in species.children[node]:
                    lineages[node] += lineages[child]
                    lineages[child] = []
        for in_branch, features in zip(lineages, species.features, strict=True):
            pair_rate = 2 / features["theta"]
            height = low
            while len(in_branch) > 1:
                height += rng.expovariate(math.comb(len(in_branch), 2) * pair_rate)
                if height >= high:
                    break
                gene.join_random_pair(in_branch, height, rng)
    return gene.to_tree(root=lineages[species.root][0])


def newick(tree: Tree) -> str:
    """Return a simulated tree as Newick text. Names are not quoted, and annotations must be numbers."""
    subtrees: list[str] = []
    for node, children in enumerate(tree.children):
        text = f"({','.join(subtrees[child] for child in children)})" if children else tree.names[node]
        text += "".join(f"[&{key}={value:.4g}]" for key, value in tree.features[node].items())
        if node != tree.root:
            text += f":{tree.lengths[node]:.12g}"
        subtrees.append(text)
    return subtrees[tree.root] + ";"


def _add_leaves(gene: GrowingTree, species_name: str, count: int, height: float) -> list[int]:
    """Add the leaves of one species to a gene tree, and return them."""
    return [gene.add_node(f"{species_name}_{i + 1}", height) for i in range(count)]


def _pass_pulse(lineages: list[list[int]], pulse: Event, rng: random.Random) -> None:
    """Move each lineage in a pulse's destination back into its source, with the pulse's strength as the probability."""
    moved = [lineage for lineage in lineages[pulse.destination] if rng.random() < pulse.strength]
    lineages[pulse.destination] = [lineage for lineage in lineages[pulse.destination] if lineage not in moved]
    lineages[pulse.source] += moved
