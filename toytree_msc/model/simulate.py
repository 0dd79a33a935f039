"""Make the gene trees of the bundled example and the gallery, also with introgression, and write them as Newick.

All randomness comes from the generator `rng` that the caller passes, so one seed always gives the same trees.
"""

from __future__ import annotations

import math
import random
import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from toytree_msc.model.coalescent.gene_trees import GrowingTree, Populations, simulate_locus
from toytree_msc.model.embedding import branch_tops
from toytree_msc.model.gene_flow.events import Epoch, Event
from toytree_msc.model.trees.heights import node_heights
from toytree_msc.model.trees.tree import Tree


def gene_tree(species: Tree, leaves: Sequence[int], rng: random.Random) -> Tree:
    """Return a random gene tree with `leaves[tip]` leaves in each species, named as in A_1, A_2 and B_1.

    Every branch needs the annotation `Ne`. Two lineages in it coalesce at the rate 1 / 2 Ne.
    """
    heights = node_heights(species, "the species tree")
    epochs = []
    for bottom, top, features in zip(heights, branch_tops(species, heights, math.inf), species.features, strict=True):
        epochs.append([Epoch(low=bottom, high=top, size_low=features["Ne"], size_high=features["Ne"])])
    return simulate_locus("", Populations(species, epochs, pair_rate=0.5), leaves, rng).tree


def introgressed_tree(species: Tree, leaves: Mapping[str, int], rng: random.Random) -> Tree:
    """Return a random gene tree in a species tree with pulses of gene flow, with `leaves[name]` leaves in a species.

    Every branch needs the annotation `theta`. Two lineages in it coalesce at the rate 2 / theta.
    """
    assert species.network is not None
    heights, pulses = species.network.heights, species.network.events
    gene = GrowingTree()
    lineages = [
        gene.add_leaves(name, leaves.get(name, 0), height=0.0, branch=branch)
        for branch, name in enumerate(species.names)
    ]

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
    """Return a simulated tree as Newick text. Its annotations must be numbers."""
    subtrees: list[str] = []
    for node, children in enumerate(tree.children):
        text = f"({','.join(subtrees[child] for child in children)})" if children else _quoted(tree.names[node])
        text += "".join(f"[&{key}={value:.4g}]" for key, value in tree.features[node].items())
        if node != tree.root:
            text += f":{tree.lengths[node]:.12g}"
        subtrees.append(text)
    return subtrees[tree.root] + ";"


def _quoted(name: str) -> str:
    """Return a name as Newick has it: in quotes if it holds a space or punctuation."""
    if re.search(r"[][\s(),:;']", name):
        return "'" + name.replace("'", "''") + "'"
    return name


def _pass_pulse(lineages: list[list[int]], pulse: Event, rng: random.Random) -> None:
    """Move each lineage in a pulse's destination back into its source, with the pulse's strength as the probability."""
    moved = [lineage for lineage in lineages[pulse.destination] if rng.random() < pulse.strength]
    lineages[pulse.destination] = [lineage for lineage in lineages[pulse.destination] if lineage not in moved]
    lineages[pulse.source] += moved
