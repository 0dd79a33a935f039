"""A network with hybrid nodes, as BPP and extended Newick have them, as a species tree with pulses.

One parent edge of each hybrid stays in the tree, and the other becomes a pulse. If that one takes time, the pulse
comes from a ghost: a branch without leaves that ends at the hybrid's height.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import comma_list
from toytree_msc.model.gene_flow.events import GHOST, PHI, Event
from toytree_msc.model.gene_flow.populations import Population, tree_of
from toytree_msc.model.trees.tree import Tree


class Hybrid(NamedTuple):
    """Its two parent edges, as populations. Its children have the first as their parent."""

    main: int
    side: int
    share: float
    """Of its genes, those that come by the side edge."""
    level: bool
    """Whether the side edge takes no time."""
    symbol: str = PHI


def network_of(edges: Sequence[Population], hybrids: Sequence[Hybrid], feature: str, source: str, **more: Any) -> Tree:
    gone = {hybrid.side for hybrid in hybrids if hybrid.level}
    sides = {hybrid.side for hybrid in hybrids}
    kept = [number for number in range(len(edges)) if number not in gone]
    place = {number: i for i, number in enumerate(kept)} | {-1: -1}
    barren = {edges[side].parent for side in gone}.difference(edges[number].parent for number in kept)
    populations = []
    for number in kept:
        edge = edges[number]._replace(parent=place[edges[number].parent])
        is_ghost = number in sides or number in barren
        populations.append(edge._replace(name=f"{GHOST} {edge.name}".strip(), ghost=True) if is_ghost else edge)
    flows = [
        Event(
            place[edges[side].parent if level else side], place[main], edges[main].low, edges[main].low, share, symbol
        )
        for main, side, share, level, symbol in hybrids
    ]
    return _with_named_ghosts(tree_of(populations, flows, feature, source, **more))


def _with_named_ghosts(tree: Tree) -> Tree:
    """A hybrid's tag differs from sample to sample, so one without a name calls its ghost after the nearest species."""
    assert tree.network is not None
    names, ghosts = list(tree.names), tree.network.ghosts
    for ghost in sorted(ghosts):
        node = ghost
        while names[ghost] == GHOST and (node := tree.parent[node]) >= 0:
            if near := sorted(tree.names[tip] for tip in tree.tips[node] if tip not in ghosts):
                names[ghost] = f"{GHOST} beside {comma_list(near, 3, str).replace(', ', '+')}"
        while names[ghost] in names[:ghost] or names[ghost] in tree.tip_names[ghost + 1 :]:
            names[ghost] += "'"
    return replace(tree, names=tuple(names))


def top_of(heights: Sequence[float], parent: int) -> float:
    return heights[parent] if parent >= 0 else math.inf
