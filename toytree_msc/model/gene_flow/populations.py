"""Build a species tree with events from populations that descend from each other, as programs describe them.

A population is not the same as a branch, which runs from one split to the next:

- A population without descendants is a tip.
- If just one descendant starts where a population ends, there is no split. The population becomes older epochs of that
  descendant's branch.
- A population that outlives a split is cut there. If G splits off from A at the height 600, and A lives from 800 to the
  present, then A gives two branches: the tip A, up to 600, and the ancestor of A and G above it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple

from toytree_msc.model.gene_flow.events import Epoch, Event, Network
from toytree_msc.model.trees.tree import Features, NodeData, Timing, Tree

_LENGTH_DECIMALS = 15
"""A branch length is rounded to this many decimals, against the noise of subtracting two heights."""


class Population(NamedTuple):
    """A population of a program's model. Populations refer to each other by their places in a list."""

    name: str
    low: float
    """The height at which it ends, which is 0 if it lives today."""
    high: float
    """The height at which it descends from its parent. The root's is infinite."""
    parent: int
    """The population that it descends from, or -1 for the root."""
    epochs: Sequence[Epoch]
    """Its sizes, from the youngest epoch."""
    ghost: bool = False
    """Whether, if it becomes a tip, it is no species but only a source of gene flow."""
    features: Features = MappingProxyType({})
    """The annotations that its branches get."""


@dataclass(eq=False)
class _GrowingBranch:
    """A branch of the tree that is being built. It grows upward as the populations above it are added."""

    name: str
    low: float
    children: list[_GrowingBranch]
    features: Features
    ghost: bool = False
    high: float = math.inf
    epochs: list[Epoch] = field(default_factory=list)


def tree_from_populations(
    populations: Sequence[Population],
    events: Sequence[Event],
    *,
    size_feature: str,
    where: str,
    root_length: float = 0.0,
    pair_rate: float | None = None,
    recording_advice: str = "",
    notes: Sequence[str] = (),
) -> Tree:
    """Return the species tree of the populations, with the events and the epochs in its Network.

    The sources and destinations of the `events` are places in `populations`. Each branch gets its mean size as the
    feature `size_feature`. `where` names the model in messages. The last four arguments are fields of the Network.
    """
    root = next(number for number, population in enumerate(populations) if population.parent < 0)
    branches_of = _branches_by_population(populations, root)
    branches: list[_GrowingBranch] = []

    def describe(branch: _GrowingBranch) -> NodeData:
        """Return a branch's name, length and features. Tree.build asks in the order of the new nodes."""
        branches.append(branch)
        features = {key: value for key, value in branch.features.items() if key != size_feature}
        size = _mean_size(branch.epochs)
        if not math.isnan(size):
            features[size_feature] = size
        length = round(branch.high - branch.low, _LENGTH_DECIMALS) if branch.high < math.inf else math.nan
        return branch.name, length, features

    tree = Tree.build(branches_of[root][-1], lambda branch: branch.children, describe, source=where, rooted=True)
    node_of = {branch: node for node, branch in enumerate(branches)}
    events_on_branches = [
        event._replace(
            source=node_of[_branch_of_event(event, branches_of[event.source])],
            destination=node_of[_branch_of_event(event, branches_of[event.destination])],
        )
        for event in events
    ]
    network = Network(
        heights=tuple(branch.low for branch in branches),
        events=tuple(events_on_branches),
        epochs=tuple(tuple(branch.epochs) for branch in branches),
        lifetimes={population.name: (population.low, population.high) for population in populations},
        ghosts=frozenset(node_of[branch] for branch in branches if branch.ghost),
        populations={population.name: node_of[branches_of[number][0]] for number, population in enumerate(populations)},
        root_length=root_length,
        pair_rate=pair_rate,
        recording_advice=recording_advice,
        notes=tuple(notes),
    )
    return replace(tree, network=network, timing=Timing(youngest_tip_height=min(network.heights)))


def _branches_by_population(populations: Sequence[Population], root: int) -> Mapping[int, list[_GrowingBranch]]:
    """Build all branches, and return for each population those that it runs through, from the youngest."""
    children_of: list[list[int]] = [[] for _ in populations]
    for number, population in enumerate(populations):
        if population.parent >= 0:
            children_of[population.parent].append(number)
    parents_first = []
    stack = [root]
    while stack:
        number = stack.pop()
        parents_first.append(number)
        stack.extend(children_of[number])

    branches_of: dict[int, list[_GrowingBranch]] = {}
    for number in reversed(parents_first):
        oldest_of_children = [branches_of[child][-1] for child in children_of[number]]
        branches_of[number] = _add_population(populations[number], oldest_of_children)
    return branches_of


def _add_population(population: Population, descendants: Sequence[_GrowingBranch]) -> list[_GrowingBranch]:
    """Return the branches that a population runs through, from the youngest, given each child population's oldest.

    If just one of those starts where the population ends, that branch is extended, and is the first of the result.
    """
    successors = [branch for branch in descendants if branch.high <= population.low]
    if len(successors) == 1:
        youngest = successors[0]
    else:
        youngest = _GrowingBranch(
            name=population.name,
            low=population.low,
            children=successors,
            features=population.features,
            ghost=population.ghost and not successors,
        )
    branches = [youngest]
    splits = sorted({branch.high for branch in descendants if branch.high > population.low})
    for split in splits:
        split_off = [branch for branch in descendants if branch.high == split]
        children = [branches[-1], *split_off]
        branches.append(_GrowingBranch(name="", low=split, children=children, features=population.features))

    lows = [population.low, *splits]
    highs = [*splits, population.high]
    for branch, low, high in zip(branches, lows, highs, strict=True):
        branch.high = high
        for epoch in population.epochs:
            part = epoch.between(max(epoch.low, low), min(epoch.high, high))
            if part.low < part.high:
                branch.epochs.append(part)
    return branches


def _branch_of_event(event: Event, branches: Sequence[_GrowingBranch]) -> _GrowingBranch:
    """Return the one of a population's branches that lives at the younger end of an event.

    A pulse exactly at a split is taken to be below it, and a band that ends there to be above it.
    """
    for branch in branches:
        if branch.high > event.end or (event.is_pulse and branch.high == event.end):
            return branch
    return branches[-1]


def _mean_size(epochs: Sequence[Epoch]) -> float:
    """Return the harmonic mean of a branch's size over time, or NaN if some size is unknown or zero.

    The last epoch of the root has no end, so the root gets the size in that epoch.
    """
    sizes = [size for epoch in epochs for size in (epoch.size_low, epoch.size_high)]
    if not sizes or not all(size > 0 for size in sizes):
        return math.nan
    oldest = epochs[-1]
    if oldest.high == math.inf or len(set(sizes)) == 1:
        return oldest.size_high
    return (oldest.high - epochs[0].low) / sum(epoch.scaled_time(epoch.high) for epoch in epochs)
