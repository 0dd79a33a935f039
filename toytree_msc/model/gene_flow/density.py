"""Weight the possible paths of a gene tree through pulses by their density under the multispecies coalescent.

Two lineages in a branch of size N coalesce at the rate r / N, where r is the embedding's `pair_rate`. The density of a
gene tree along one path is the product of

- the probability of each lineage's move or stay at each pulse, which the paths' factor graph has already;
- exp(-r t / N) for each two lineages that spend the time t in one branch without coalescing;
- r / N for each coalescence, with the size of its branch at its height.

For example, let b either stay in B, where it is alone, or take a pulse of strength 0.3 into C, where it spends the time
t beside c. The weights are 0.7 and 0.3 exp(-r t / N): that b and c did not coalesce speaks against the move.

A lineage's branch depends on one variable of the graph, so each of these terms depends on one or two, and becomes a
part of a unary or a pairwise factor. A term that is the same on all paths is left out, and so needs no population size.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.elimination import MAX_TABLE_BITS, FactorTooLargeError
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.factor_graph import FactorGraph
from toytree_msc.model.gene_flow.possible_paths import EdgeSegment, PossiblePaths
from toytree_msc.model.trees.tree import Tree

Intervals = NDArray[np.float64]
"""An array with a row for each interval: its low end and its high end."""

_MAX_CONDITIONAL_STAYS = 2000
"""The limit on the stays in one branch that depend on the path. Each is compared with every other stay there."""

_MAX_HAZARDS = 2**MAX_TABLE_BITS // 32
"""The limit on the terms that one branch adds to the factor graph."""


class UnknownSizeError(Exception):
    """A population size that matters to the weights is unknown or zero, or differs between loci."""


class _Condition(NamedTuple):
    """That a variable of the factor graph has a certain value."""

    variable: int
    value: int


class _Stay(NamedTuple):
    """A lineage's time in one branch, from one height up to another."""

    branch: int
    low: float
    high: float


class _ConditionalStay(NamedTuple):
    """A stay, and the paths on which it happens."""

    stay: _Stay
    condition: _Condition | None
    """None if it happens on all paths."""


class _Hazard(NamedTuple):
    """The sum of r t / N over the pairs of lineages that are in a branch together if two conditions hold.

    The probability that none of those pairs coalesces is exp(-amount). If one condition is enough, it is given twice.
    """

    first: _Condition
    second: _Condition
    amount: float


def weight_by_density(paths: PossiblePaths, embedding: Embedding, gene: Tree) -> FactorGraph:
    """Return a copy of the paths' factor graph in which each path has its density as its weight, up to a constant.

    Raises UnknownSizeError if the sizes do not suffice, and FactorTooLargeError if too many lineages may meet.
    """
    graph = FactorGraph(unary=[table.copy() for table in paths.graph.unary], pairwise=dict(paths.graph.pairwise))
    for branch, stays in _stays_by_branch(paths, embedding).items():
        for hazard in _hazards(embedding, branch, stays):
            _apply_hazard(graph, hazard)
    _apply_coalescence_rates(graph, paths, embedding, gene)
    return graph


def _apply_hazard(graph: FactorGraph, hazard: _Hazard) -> None:
    """Multiply the weight of the paths on which both conditions hold by exp(-amount).

    Two different values of one variable never hold together, so their hazard changes nothing.
    """
    first, second, amount = hazard
    if first == second:
        graph.unary[first.variable][first.value] -= amount
    elif first.variable != second.variable:
        table = np.zeros((len(graph.unary[first.variable]), len(graph.unary[second.variable])))
        table[first.value, second.value] = -amount
        pair = (first.variable, second.variable)
        graph.pairwise[pair] = table + graph.pairwise.get(pair, 0.0)


def _apply_coalescence_rates(graph: FactorGraph, paths: PossiblePaths, embedding: Embedding, gene: Tree) -> None:
    """Multiply the weights by 1 / N for each coalescence whose branch depends on the path.

    A vertex with k children counts as k - 1 coalescences.
    """
    for vertex in gene.inner:
        location = paths.locations[vertex]
        if len(set(location.branches)) > 1:
            sizes = [embedding.size_at(branch, paths.heights[vertex]) for branch in location.branches]
            if not all(size > 0 for size in sizes):
                raise UnknownSizeError
            graph.unary[location.variable] -= (len(gene.children[vertex]) - 1) * np.log(sizes)


def _stays_by_branch(paths: PossiblePaths, embedding: Embedding) -> dict[int, list[_ConditionalStay]]:
    """Return, for each branch, every stay that some lineage has in it on some path."""
    stays_by_branch: dict[int, list[_ConditionalStay]] = {}
    for segment in paths.segments:
        stays_by_value = [set(_stays_along(segment, branch, embedding)) for branch in segment.location.branches]
        certain_stays = set.intersection(*stays_by_value)
        for stay in sorted(certain_stays):
            stays_by_branch.setdefault(stay.branch, []).append(_ConditionalStay(stay, condition=None))
        for value, stays in enumerate(stays_by_value):
            for stay in sorted(stays - certain_stays):
                condition = _Condition(segment.location.variable, value)
                stays_by_branch.setdefault(stay.branch, []).append(_ConditionalStay(stay, condition))
    return stays_by_branch


def _stays_along(segment: EdgeSegment, branch: int, embedding: Embedding) -> Iterator[_Stay]:
    """Yield the stays of a lineage that starts a segment of its edge in a branch, and goes on through its ancestors.

    The root is left out: above it, all lineages are together on every path.
    """
    while branch != embedding.species.root and embedding.heights[branch] < segment.high:
        low = max(segment.low, embedding.heights[branch])
        high = min(segment.high, embedding.tops[branch])
        if low < high:
            yield _Stay(branch, low, high)
        branch = embedding.species.parent[branch]


def _hazards(embedding: Embedding, branch: int, stays: Sequence[_ConditionalStay]) -> Iterator[_Hazard]:
    """Yield the hazards in one branch that depend on the path, each with the lower of its conditions first."""
    stay_conditions = [condition for _, condition in stays if condition is not None]
    if not stay_conditions:
        return
    if len(stay_conditions) > _MAX_CONDITIONAL_STAYS:
        raise FactorTooLargeError
    is_conditional = np.array([condition is not None for _, condition in stays])
    heights = np.array([(stay.low, stay.high) for stay, _ in stays], dtype=float)

    # A row for each conditional stay, and a column for each stay: the t / N that the two spend together.
    scaled_times, times_without_size = _rescale_time(embedding.epochs(branch), heights)
    shared_time = _overlaps(scaled_times, is_conditional)
    if _overlaps(times_without_size, is_conditional).any() or math.isnan(embedding.pair_rate):
        raise UnknownSizeError

    # Add up the rows and columns of the stays that have the same condition.
    conditions = sorted(set(stay_conditions))
    condition_numbers = {condition: number for number, condition in enumerate(conditions)}
    has_condition = np.eye(len(conditions))[[condition_numbers[condition] for condition in stay_conditions]]
    totals = np.triu(has_condition.T @ shared_time[:, is_conditional] @ has_condition)
    # The diagonal has counted each pair twice. It also gets the time beside the lineages that are always there.
    beside_certain_stays = shared_time[:, ~is_conditional].sum(axis=1) @ has_condition
    totals[np.diag_indices_from(totals)] = totals.diagonal() / 2 + beside_certain_stays

    if np.count_nonzero(totals) > _MAX_HAZARDS:
        raise FactorTooLargeError
    for row, column in np.argwhere(totals).tolist():
        yield _Hazard(conditions[row], conditions[column], embedding.pair_rate * float(totals[row, column]))


def _overlaps(intervals: Intervals, is_selected: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Return how long each selected interval (a row) overlaps each interval (a column), with 0 for itself."""
    lows, highs = intervals.T
    overlaps = np.minimum.outer(highs[is_selected], highs) - np.maximum.outer(lows[is_selected], lows)
    overlaps[np.arange(len(overlaps)), np.flatnonzero(is_selected)] = 0
    return np.asarray(overlaps.clip(0))


def _rescale_time(epochs: Sequence[Epoch], heights: Intervals) -> tuple[Intervals, Intervals]:
    """Return intervals of heights on two other clocks, which start at the bottom of the branch with these epochs.

    The first is the integral of 1 / size, and stands still where there is no size. The second runs only there, so two
    intervals overlap on it just if a size that they need is missing.
    """
    epoch_lows = [epoch.low for epoch in epochs]
    whole_epochs = [_clocks_within(epoch, epoch.high) for epoch in epochs]
    clocks_at_epoch_lows = np.cumsum([(0.0, 0.0), *whole_epochs], axis=0)
    epoch_numbers = []
    clocks_within_epochs = []
    for height in heights.ravel().tolist():
        number = max(bisect_right(epoch_lows, height) - 1, 0)
        epoch_numbers.append(number)
        clocks_within_epochs.append(_clocks_within(epochs[number], height))
    scaled_times, times_without_size = (clocks_at_epoch_lows[epoch_numbers] + clocks_within_epochs).T
    return scaled_times.reshape(heights.shape), times_without_size.reshape(heights.shape)


def _clocks_within(epoch: Epoch, height: float) -> tuple[float, float]:
    """Return the integral of 1 / size, and the time without a size, from the low end of an epoch up to a height."""
    if epoch.size_low > 0 and epoch.size_high > 0:
        return epoch.scaled_time(height), 0.0
    return 0.0, height - epoch.low
