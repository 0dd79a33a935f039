"""The species tree with its events, dated and cut to the species that are kept, before any locus is placed."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.events import Epoch, Network
from toytree_msc.model.trees.heights import is_rounded
from toytree_msc.model.trees.population_sizes import Sizes, find_branch, population_sizes
from toytree_msc.model.trees.pruning import pruned
from toytree_msc.model.trees.tree import Tree

PAIR_RATES = {"theta": 2.0}
DIPLOID = 0.5
"""Two lineages meet at the rate 2 / theta. Any other size counts diploid individuals, which gives 1 / 2N."""


class Model(NamedTuple):
    embedding: Embedding
    """Without loci."""
    populations: Mapping[str, int]


def model_of(
    species: Tree, network: Network, pop_sizes: Any, wanted: Collection[int], sampled: Collection[int]
) -> Model:
    """With the `wanted` tips, and as ghosts those that their lineages can reach. The `sampled` tips have leaves."""
    heights, sizes = network.heights, population_sizes(species, pop_sizes)
    epochs = _epochs(species, network, sizes, pop_sizes)
    donors = {event.source for event in network.events}
    ghosts = {tip for tip in range(species.ntips) if tip in network.ghosts or (tip in donors and heights[tip] > 0)}
    tips = _reachable(species, network, wanted)
    tree, chains = pruned(species, sorted(tips))
    branch = {old: new for new, chain in enumerate(chains) for old in chain}
    floors = tuple(heights[chain[0]] for chain in chains)
    events = tuple(
        event._replace(source=branch[event.source], destination=branch[event.destination])
        for event in network.events
        if event.source in branch and event.destination in branch
    )
    stem = network.stem if tree is species else 0.0
    merged = [_joined([epoch for old in chain for epoch in epochs[old]]) for chain in chains]
    bottom, top = zip(*((row[0].size_low, row[-1].size_high) for row in merged), strict=True)
    stepped = {node: row for node, row in enumerate(merged) if len(row) > 1 or row[0].exponential}
    extra = [species.names[tip] for tip in sorted(tips.difference(wanted, ghosts))]
    embedding = Embedding(
        replace(tree.with_heights(floors), network=None),
        floors,
        (*(floors[up] for up in tree.parent[:-1]), floors[-1] + max(stem, sizes.root_length)),
        Sizes(bottom, top, sizes.feature, max(stem, sizes.root_length), stepped),
        (),
        "strict",
        True,
        is_rounded(species),
        (f"Kept {comma_list(extra)} without leaves, as ghosts, because gene flow comes from there.",) * bool(extra),
        events,
        frozenset(branch[tip] for tip in tips if tip not in wanted or (tip in ghosts and tip not in sampled)),
        PAIR_RATES.get(sizes.feature or "", DIPLOID) if network.pair_rate is None else network.pair_rate,
    )
    named = {name: node for node, name in enumerate(species.names) if name} | dict(network.populations)
    branch |= {node: tree.root for node in species.inner if species.is_below(chains[-1][0], node)}
    return Model(embedding, {name: branch[node] for name, node in named.items() if node in branch})


def _epochs(species: Tree, network: Network, sizes: Sizes, pop_sizes: Any) -> list[Sequence[Epoch]]:
    """Each branch's own, unless the caller gives its size."""
    replaced = {find_branch(species, key, "pop_sizes") for key, _ in getattr(pop_sizes, "items", tuple)()}
    own = network.epochs and (
        pop_sizes is None or hasattr(pop_sizes, "items") or pop_sizes == population_sizes(species, None).feature
    )
    tops = [*(network.heights[up] for up in species.parent[:-1]), network.heights[-1] + sizes.root_length]
    rows = zip(network.heights, tops, sizes.bottom, sizes.top, strict=True)
    return [
        (own and node not in replaced and network.epochs[node]) or [Epoch(*row)]  # type: ignore[list-item]
        for node, row in enumerate(rows)
    ]


def _joined(epochs: Sequence[Epoch]) -> tuple[Epoch, ...]:
    """With neighbours of one constant size, or of none, as one."""
    joined = [epochs[0]]
    for epoch in epochs[1:]:
        sizes = (*joined[-1][2:4], *epoch[2:4])
        if len(set(sizes)) == 1 or all(map(math.isnan, sizes)):
            joined[-1] = joined[-1]._replace(high=epoch.high)
        else:
            joined.append(epoch)
    return tuple(joined)


def _reachable(species: Tree, network: Network, wanted: Collection[int]) -> set[int]:
    """These tips, and one below each other branch that their lineages can enter."""
    tips, entered, waiting = set(wanted), set[int](), list(wanted)
    while waiting:
        node = waiting.pop()
        if not tips.intersection(species.tips[node]):
            tips.add(species.tips[node].start)
        while node >= 0 and node not in entered:
            entered.add(node)
            for event in network.events:
                lasts = node == event.destination or network.heights[node] < event.start
                if lasts and species.is_below(event.destination, node) and not math.isnan(event.end):
                    waiting += [event.source, event.destination]
            node = species.parent[node]
    return tips
