"""From populations that descend from each other, as programs describe them, to a species tree with events.

A population with one descendant at its end is an older epoch of that one's branch. One that outlives a split is cut
there. One without descendants is a tip.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any, NamedTuple

from toytree_msc.model.gene_flow.events import Epoch, Event, Network
from toytree_msc.model.trees.tree import Features, NodeData, Tree


class Population(NamedTuple):
    name: str
    low: float
    high: float
    """Where it starts and ends, going back in time. The root's end is infinite."""
    parent: int
    epochs: Sequence[Epoch]
    """From the youngest."""
    ghost: bool = False
    features: Features = MappingProxyType({})


@dataclass(eq=False)
class _Branch:
    low: float
    name: str
    children: list[_Branch]
    features: Features
    ghost: bool = False
    high: float = math.inf
    epochs: list[Epoch] = field(default_factory=list)


def tree_of(populations: Sequence[Population], flows: Sequence[Event], feature: str, source: str, **more: Any) -> Tree:
    """The `flows` name populations by their places. Sizes become this `feature`, and `more` goes to the Network."""
    below: list[list[int]] = [[] for _ in populations]
    for number, population in enumerate(populations):
        if population.parent >= 0:
            below[population.parent].append(number)
    downward = [next(number for number, population in enumerate(populations) if population.parent < 0)]
    for number in downward:
        downward += below[number]
    pieces: dict[int, list[_Branch]] = {}
    for number in reversed(downward):
        pieces[number] = _branches(populations[number], [pieces[child][-1] for child in below[number]])
    branches: list[_Branch] = []

    def describe(branch: _Branch) -> NodeData:
        branches.append(branch)
        size = _mean_size(branch.epochs)
        features = {key: value for key, value in branch.features.items() if key != feature}
        length = round(branch.high - branch.low, 15) if branch.high < math.inf else math.nan
        return branch.name, length, features if math.isnan(size) else {**features, feature: size}

    tree = Tree.build(pieces[downward[0]][-1], lambda branch: branch.children, describe, source, rooted=True)
    node = {branch: i for i, branch in enumerate(branches)}
    network = Network(
        tuple(branch.low for branch in branches),
        tuple(_event(flow, pieces, node) for flow in flows),
        tuple(tuple(branch.epochs) for branch in branches),
        frozenset(node[branch] for branch in branches if branch.ghost),
        {population.name: node[pieces[number][0]] for number, population in enumerate(populations)},
        **more,
    )
    return replace(tree, network=network)


def _branches(population: Population, offspring: Sequence[_Branch]) -> list[_Branch]:
    """Those that the population runs through, from the youngest. The first may go on from a descendant's."""
    name, low, high, _, epochs, ghost, features = population
    first = [branch for branch in offspring if branch.high <= low]
    made = first if len(first) == 1 else [_Branch(low, name, first, features, ghost and not first)]
    splits = sorted({branch.high for branch in offspring if branch.high > low})
    for split in splits:
        made.append(_Branch(split, "", [made[-1], *(each for each in offspring if each.high == split)], features))
    for branch, start, stop in zip(made, [low, *splits], [*splits, high], strict=True):
        branch.high = stop
        cut = (epoch.between(max(epoch.low, start), min(epoch.high, stop)) for epoch in epochs)
        branch.epochs += [epoch for epoch in cut if epoch.low < epoch.high]
    return made


def _event(flow: Event, pieces: dict[int, list[_Branch]], node: dict[_Branch, int]) -> Event:
    """A pulse at a split is taken to be below it, and a band that ends there above."""
    source, destination = (
        next((each for each in row if each.high > flow.end or (flow.is_pulse and each.high == flow.end)), row[-1])
        for row in (pieces[flow.source], pieces[flow.destination])
    )
    return flow._replace(source=node[source], destination=node[destination])


def _mean_size(epochs: Sequence[Epoch]) -> float:
    """The harmonic mean over the branch. For the root, whose last epoch has no end, the size in that one."""
    if not epochs or not all(size > 0 for epoch in epochs for size in (epoch.size_low, epoch.size_high)):
        return math.nan
    if epochs[-1].high == math.inf or len({size for epoch in epochs for size in epoch[2:4]}) == 1:
        return epochs[-1].size_high
    return (epochs[-1].high - epochs[0].low) / sum(epoch.units(epoch.high) for epoch in epochs)
