"""A small multispecies coalescent simulator, for the bundled example, the tests and the benchmarks."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from toytree_msc.model.trees.heights import node_heights
from toytree_msc.model.trees.tree import Tree


def species_tree(names: Sequence[str], rng: random.Random, size: float = 1.0, spread: float = 0.5) -> Tree:
    """A Yule tree of rate 1, with `Ne` log-normal around `size`. Two lineages meet at the rate 1 / Ne."""
    nodes = _Forest()
    lineages, height = [nodes.add(name, 0.0) for name in names], 0.0
    while len(lineages) > 1:
        height += rng.expovariate(len(lineages))
        nodes.join(lineages, height, rng)
    tree = nodes.tree(lineages[0])
    return replace(tree, features=tuple({"Ne": size * math.exp(rng.gauss(0, spread))} for _ in tree.names))


def gene_tree(species: Tree, leaves: Sequence[int], rng: random.Random) -> Tree:
    """A gene tree with `leaves[tip]` leaves in each species, named `species_1`, `species_2` and so on."""
    heights, nodes = node_heights(species, "the species tree"), _Forest()
    leaving: list[list[int]] = []
    for branch, up in enumerate(species.parent):
        lineages = [lineage for child in species.children[branch] for lineage in leaving[child]]
        if branch < species.ntips:
            names = (f"{species.names[branch]}_{i + 1}" for i in range(leaves[branch]))
            lineages = [nodes.add(name, heights[branch]) for name in names]
        height = heights[branch]
        while len(lineages) > 1:
            height += rng.expovariate(math.comb(len(lineages), 2) / species.features[branch]["Ne"])
            if up >= 0 and height >= heights[up]:
                break
            nodes.join(lineages, height, rng)
        leaving.append(lineages)
    return nodes.tree(leaving[-1][0])


def introgressed_tree(species: Tree, leaves: Mapping[str, int], rng: random.Random) -> Tree:
    """A gene tree in a species tree with pulses, with so many leaves by species. Lineages meet at 2 / theta."""
    assert species.network is not None
    heights, events, nodes = species.network.heights, species.network.events, _Forest()
    lineages = [[nodes.add(f"{name}_{i + 1}", 0.0) for i in range(leaves.get(name, 0))] for name in species.names]
    for low, high in pairwise([*sorted({*heights, *(event.end for event in events)}), math.inf]):
        for event in (event for event in events if event.end == low):
            moved = [lineage for lineage in lineages[event.destination] if rng.random() < event.strength]
            lineages[event.destination] = [each for each in lineages[event.destination] if each not in moved]
            lineages[event.source] += moved
        for branch, here in enumerate(lineages):
            for child in species.children[branch] if heights[branch] == low else ():
                here += lineages[child]
                lineages[child] = []
        for here, features in zip(lineages, species.features, strict=True):
            height, rate = low, 2 / features["theta"]
            while len(here) > 1 and (height := height + rng.expovariate(math.comb(len(here), 2) * rate)) < high:
                nodes.join(here, height, rng)
    return nodes.tree(lineages[-1][0])


def newick(tree: Tree) -> str:
    """A simulated tree as text, with its annotations."""
    texts: list[str] = []
    for node, kids in enumerate(tree.children):
        text = f"({','.join(texts[child] for child in kids)})" if kids else tree.names[node]
        text += "".join(f"[&{key}={value:.4g}]" for key, value in tree.features[node].items())
        texts.append(text if node == tree.root else f"{text}:{tree.lengths[node]:.12g}")
    return texts[-1] + ";"


class _Forest:
    def __init__(self) -> None:
        self._nodes: list[tuple[str, float, Sequence[int]]] = []
        self._lengths: dict[int, float] = {}

    def add(self, name: str, height: float, children: Sequence[int] = ()) -> int:
        self._lengths.update((child, height - self._nodes[child][1]) for child in children)
        self._nodes.append((name, height, children))
        return len(self._nodes) - 1

    def join(self, lineages: list[int], height: float, rng: random.Random) -> None:
        pair = [lineages.pop(int(rng.random() * len(lineages))) for _ in range(2)]
        lineages.append(self.add("", height, pair))

    def tree(self, root: int) -> Tree:
        return Tree.build(
            root,
            lambda n: self._nodes[n][2],
            lambda n: (self._nodes[n][0], self._lengths.get(n, math.nan), {}),
        )
