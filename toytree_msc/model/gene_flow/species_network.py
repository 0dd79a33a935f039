"""Prepare a species tree with gene flow for its loci: cut it to the species that are kept, and give it its sizes.

A species that is not kept cannot always be removed. If A and B are kept, and a pulse goes from C into B, the lineages
of B may have been in C. So C stays, as a ghost: a branch without leaves.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Embedding, Lifetime
from toytree_msc.model.gene_flow.events import Epoch, Event, Network
from toytree_msc.model.trees.heights import is_rounded
from toytree_msc.model.trees.population_sizes import PopulationSizes, find_branch, population_sizes
from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import Tree

_THETA_PAIR_RATE = 2.0
"""If sizes are thetas, two lineages coalesce at the rate 2 / theta."""

_DEFAULT_PLOIDY = 2
"""Any other size counts individuals, which are diploid unless a simulation says otherwise."""

_OLDEST_EPOCH_SHARE = 0.15
"""The root's branch reaches past its oldest change of size by this share of that change's height."""


class GeneFlowModel(NamedTuple):
    """A species tree with gene flow, ready for its loci to be placed."""

    embedding: Embedding
    """The tree with its heights, sizes and events, and no loci yet."""
    populations: Mapping[str, int]
    """The lowest branch of each population, by the name that a record of moves may use for it."""


def build_model(
    species: Tree, network: Network, pop_sizes: Any, wanted_tips: Collection[int], sampled_tips: Collection[int]
) -> GeneFlowModel:
    """Return the model of the wanted tips, with the other tips that their lineages can reach as ghosts.

    `pop_sizes` is the caller's option. The `sampled_tips` are those that have leaves, which makes a ghost a species.
    """
    sizes = population_sizes(species, pop_sizes)
    epochs = _epochs_by_branch(species, network, sizes, pop_sizes)
    kept_tips = _reachable_tips(species, network, wanted_tips)
    # Each branch of the pruned tree merges a chain of old ones, which are listed from the lowest.
    tree, chains = prune(species, sorted(kept_tips))
    new_branch = {old: new for new, chain in enumerate(chains) for old in chain}
    heights = tuple(network.heights[chain[0]] for chain in chains)

    root_length = max(network.root_length if tree is species else 0.0, sizes.root_length)
    root_epochs = _merge_equal_epochs(epochs[chains[-1][0]])
    root_length = _length_showing_all_epochs(root_epochs, heights[tree.root], root_length)
    tops = [heights[tree.parent[node]] for node in range(tree.root)]
    tops.append(heights[tree.root] + root_length)

    model_ghosts = _ghosts_of_model(species, network)
    ghosts = [tip for tip in kept_tips if tip not in wanted_tips or (tip in model_ghosts and tip not in sampled_tips)]
    unwanted_species = [species.names[tip] for tip in sorted(kept_tips.difference(wanted_tips, model_ghosts))]
    notes = []
    if unwanted_species:
        notes.append(
            f"Kept {comma_list(unwanted_species)} without leaves, as ghosts, because gene flow comes from there."
        )

    embedding = Embedding(
        species=replace(tree.with_heights(heights), network=None),
        heights=heights,
        tops=tuple(tops),
        sizes=_sizes_of_chains(chains, epochs, feature=sizes.feature, root_length=root_length),
        loci=(),
        lifetimes=tuple(
            Lifetime(name, new_branch[network.populations[name]], low, high)
            for name, (low, high) in network.lifetimes.items()
            if network.populations[name] in new_branch
        ),
        fit="strict",
        species_are_dated=True,
        lengths_are_rounded=is_rounded(species),
        notes=tuple(notes),
        events=_renumber_events(network.events, new_branch),
        ghosts=frozenset(new_branch[tip] for tip in ghosts),
        pair_rate=_pair_rate(species, network, sizes),
    )
    return GeneFlowModel(embedding, _branches_by_population(species, network, chains, new_branch))


def _length_showing_all_epochs(epochs: Sequence[Epoch], bottom: float, length: float) -> float:
    """Return the `length` of a root's branch that starts at `bottom`, or a greater one if an epoch starts beyond it."""
    oldest_change = epochs[-1].low
    if len(epochs) == 1 or bottom + length > oldest_change:
        return length
    return oldest_change * (1 + _OLDEST_EPOCH_SHARE) - bottom


def _ghosts_of_model(species: Tree, network: Network) -> set[int]:
    """Return the tips that are ghosts unless they have leaves: those marked so, and sources that die out first."""
    sources = {event.source for event in network.events}
    youngest_height = min(network.heights)
    extinct_sources = {tip for tip in range(species.ntips) if tip in sources and network.heights[tip] > youngest_height}
    return extinct_sources | network.ghosts


def _reachable_tips(species: Tree, network: Network, wanted_tips: Collection[int]) -> set[int]:
    """Return the wanted tips, and a tip below each other branch that must stay for their lineages' sake.

    Lineages are followed up to the root, and through every event on the way. Both branches of such an event stay.
    """
    tips = set(wanted_tips)
    visited: set[int] = set()
    pending = list(wanted_tips)
    while pending:
        branch = pending.pop()
        if not tips.intersection(species.tips[branch]):
            tips.add(species.tips[branch].start)
        while branch >= 0 and branch not in visited:
            visited.add(branch)
            for event in network.events:
                if _flows_into(event, branch, species, network.heights):
                    pending += [event.source, event.destination]
            branch = species.parent[branch]
    return tips


def _flows_into(event: Event, branch: int, species: Tree, heights: Sequence[float]) -> bool:
    """Return whether a branch is an event's destination, or an ancestor of that into which the event reaches up."""
    if math.isnan(event.end):  # The event's branches never exist together.
        return False
    if branch == event.destination:
        return True
    return heights[branch] < event.start and species.is_below(event.destination, branch)


def _renumber_events(events: Sequence[Event], new_branch: Mapping[int, int]) -> tuple[Event, ...]:
    """Return the events whose two branches are both kept, with the new numbers of those."""
    return tuple(
        event._replace(source=new_branch[event.source], destination=new_branch[event.destination])
        for event in events
        if event.source in new_branch and event.destination in new_branch
    )


def _branches_by_population(
    species: Tree, network: Network, chains: Sequence[Sequence[int]], new_branch: Mapping[int, int]
) -> dict[str, int]:
    """Return the branch of the pruned tree for each name of a node or a population that is left.

    The old branches above the new root count as that root.
    """
    old_branch_by_name = {name: node for node, name in enumerate(species.names) if name}
    old_branch_by_name.update(network.populations)
    new_root = len(chains) - 1
    old_number_of_root = chains[new_root][0]
    branch_by_name = {}
    for name, old_branch in old_branch_by_name.items():
        if species.is_below(old_number_of_root, old_branch):
            branch_by_name[name] = new_root
        elif old_branch in new_branch:
            branch_by_name[name] = new_branch[old_branch]
    return branch_by_name


def _pair_rate(species: Tree, network: Network, sizes: PopulationSizes) -> float:
    """Return the rate at which two lineages coalesce in a population of size 1."""
    if network.pair_rate is not None:
        return network.pair_rate
    return usual_pair_rate(species, sizes.feature)


def usual_pair_rate(species: Tree, size_feature: str | None) -> float:
    """Return the rate at which two lineages coalesce at the size 1, going by the annotation that has the sizes."""
    if size_feature == "theta":
        return _THETA_PAIR_RATE
    return 1 / (species.process.ploidy or _DEFAULT_PLOIDY)


def _epochs_by_branch(species: Tree, network: Network, sizes: PopulationSizes, pop_sizes: Any) -> list[Sequence[Epoch]]:
    """Return the epochs of each branch: the model's own, or else a single one with the branch's `sizes`.

    The model's epochs hold unless the option `pop_sizes` replaces them. A mapping replaces only those that it names.
    """
    if not network.epochs:
        replaced: Collection[int] = range(len(species))
    elif hasattr(pop_sizes, "items"):
        replaced = {find_branch(species, key, "pop_sizes") for key, _ in pop_sizes.items()}
    elif pop_sizes is None or pop_sizes == population_sizes(species, pop_sizes=None).feature:
        replaced = ()
    else:
        replaced = range(len(species))

    epochs: list[Sequence[Epoch]] = []
    for branch, low in enumerate(network.heights):
        if branch not in replaced and network.epochs[branch]:
            epochs.append(network.epochs[branch])
        else:
            high = low + sizes.root_length if branch == species.root else network.heights[species.parent[branch]]
            epochs.append([Epoch(low, high, size_low=sizes.bottom[branch], size_high=sizes.top[branch])])
    return epochs


def _sizes_of_chains(
    chains: Sequence[Sequence[int]], epochs: Sequence[Sequence[Epoch]], feature: str | None, root_length: float
) -> PopulationSizes:
    """Return the sizes of the pruned tree, each of whose branches has the epochs of a chain of old ones."""
    bottom_sizes = []
    top_sizes = []
    nonlinear_epochs = {}
    for branch, chain in enumerate(chains):
        merged = _merge_equal_epochs([epoch for old_branch in chain for epoch in epochs[old_branch]])
        bottom_sizes.append(merged[0].size_low)
        top_sizes.append(merged[-1].size_high)
        if len(merged) > 1 or merged[0].exponential:
            nonlinear_epochs[branch] = merged
    return PopulationSizes(
        bottom=tuple(bottom_sizes),
        top=tuple(top_sizes),
        feature=feature,
        root_length=root_length,
        epochs=nonlinear_epochs,
    )


def _merge_equal_epochs(epochs: Sequence[Epoch]) -> tuple[Epoch, ...]:
    """Merge neighbouring epochs that have the same constant size, or that both have none."""
    merged = [epochs[0]]
    for epoch in epochs[1:]:
        previous = merged[-1]
        sizes = (previous.size_low, previous.size_high, epoch.size_low, epoch.size_high)
        if len(set(sizes)) == 1 or all(math.isnan(size) for size in sizes):
            merged[-1] = previous._replace(high=epoch.high)
        else:
            merged.append(epoch)
    return tuple(merged)
