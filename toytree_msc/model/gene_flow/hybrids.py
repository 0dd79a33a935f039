"""Turn a network with hybrid nodes, as BPP and extended Newick have them, into a species tree with pulses.

A hybrid node has two parent edges. One stays in the tree, and the other becomes a pulse at the hybrid's height.

- If that edge takes no time, the pulse comes straight from the branch of its parent.
- If it takes time, it becomes a ghost: a branch without leaves that ends at the hybrid's height. The pulse comes from
  there. So in `((A:2,(B:1)#H1:1):1,(#H1:1,C:2):1)`, B stays the sister of A, and C gets a ghost as its sister, which
  lives from the height 2 down to 1, and then sends a pulse into B.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import comma_list
from toytree_msc.model.gene_flow.events import GHOST_PREFIX, PULSE_SYMBOL, Event
from toytree_msc.model.gene_flow.populations import Population, tree_from_populations
from toytree_msc.model.trees.tree import Tree

_MAX_SPECIES_IN_NAME = 3
"""How many species the name of a ghost lists."""


class Hybrid(NamedTuple):
    """A hybrid node. Its two parent edges are given by their places in the list of the network's edges."""

    tree_edge: int
    """The edge that stays in the tree. The hybrid's children must have it as their parent."""
    pulse_edge: int
    """The edge that becomes a pulse."""
    strength: float
    """The share of the hybrid's genes that come by the pulse edge, or NaN if it is unknown."""
    pulse_takes_no_time: bool
    """Whether both ends of the pulse edge are at one height."""
    symbol: str = PULSE_SYMBOL
    """The letter that labels the strength."""


def tree_from_network(
    edges: Sequence[Population],
    hybrids: Sequence[Hybrid],
    *,
    size_feature: str,
    where: str,
    root_length: float = 0.0,
    pair_rate: float | None = None,
) -> Tree:
    """Return the species tree with pulses for a network, each of whose edges is given as a population.

    Each branch gets its mean size as the feature `size_feature`. `where` names the network in messages. The last two
    arguments are fields of the tree's Network.
    """
    removed_edges = {hybrid.pulse_edge for hybrid in hybrids if hybrid.pulse_takes_no_time}
    kept_edges = [number for number in range(len(edges)) if number not in removed_edges]
    new_number = {number: position for position, number in enumerate(kept_edges)}
    new_number[-1] = -1  # The root still has no parent.
    # An edge that has lost its only child leads to no species either, and so is a ghost too.
    childless = {edges[number].parent for number in removed_edges} - {edges[number].parent for number in kept_edges}
    ghosts = childless | {hybrid.pulse_edge for hybrid in hybrids}

    populations = []
    for number in kept_edges:
        population = edges[number]._replace(parent=new_number[edges[number].parent])
        if number in ghosts:
            population = population._replace(name=f"{GHOST_PREFIX} {population.name}".strip(), ghost=True)
        populations.append(population)

    pulses = []
    for hybrid in hybrids:
        source = edges[hybrid.pulse_edge].parent if hybrid.pulse_takes_no_time else hybrid.pulse_edge
        height = edges[hybrid.tree_edge].low
        pulse = Event(
            source=new_number[source],
            destination=new_number[hybrid.tree_edge],
            start=height,
            end=height,
            strength=hybrid.strength,
            symbol=hybrid.symbol,
        )
        pulses.append(pulse)
    tree = tree_from_populations(
        populations, pulses, size_feature=size_feature, where=where, root_length=root_length, pair_rate=pair_rate
    )
    return _with_named_ghosts(tree)


def edge_top(heights: Sequence[float], parent: int) -> float:
    """Return the height at which the edge below `parent` starts. The root's edge, with the parent -1, has no top."""
    return heights[parent] if parent >= 0 else math.inf


def _with_named_ghosts(tree: Tree) -> Tree:
    """Return the tree with a name for each ghost that no other tip has. Primes are added where that needs them.

    The ghost of a hybrid without a name is called after its nearest species, as in "ghost beside C". The hybrid's tag
    would not do, since it differs from sample to sample.
    """
    assert tree.network is not None
    ghosts = tree.network.ghosts
    names = list(tree.names)
    for ghost in sorted(ghosts):
        name = names[ghost]
        if name == GHOST_PREFIX and (species := _nearest_species(tree, ghost, ghosts)):
            species_list = comma_list(species, _MAX_SPECIES_IN_NAME, str).replace(", ", "+")
            name = f"{GHOST_PREFIX} beside {species_list}"
        while name in names[:ghost] or name in tree.tip_names[ghost + 1 :]:
            name += "'"
        names[ghost] = name
    return replace(tree, names=tuple(names))


def _nearest_species(tree: Tree, ghost: int, ghosts: Collection[int]) -> list[str]:
    """Return the sorted species of the smallest clade around a ghost that has any."""
    node = tree.parent[ghost]
    while node >= 0:
        species = sorted(tree.names[tip] for tip in tree.tips[node] if tip not in ghosts)
        if species:
            return species
        node = tree.parent[node]
    return []
