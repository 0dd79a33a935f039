"""The coalescent density of a gene tree's paths, as weights on the variables of its routes.

Each two lineages in one branch fail to meet with the probability exp(-rate * time), and each coalescence has the rate
of its branch as a factor. What is the same on all paths is left out, and so needs no population size.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.elimination import MOST_BITS, EntangledError, Field, Table
from toytree_msc.model.gene_flow.possible_paths import FIXED, Leg, Routes
from toytree_msc.model.trees.tree import Tree

Stay = tuple[int, float, float]
"""A lineage is in a branch from one height to another."""
MOST_STAYS = 2000
"""Of the stays in one branch that depend on the path."""


class UnsizedError(Exception):
    """A size that matters is unknown, or zero."""


def weighed(routes: Routes, embedding: Embedding, gene: Tree) -> Field:
    """Raises UnsizedError, or EntangledError."""
    singles = [table.copy() for table in routes.field.singles]
    starts = list(accumulate(map(len, singles), initial=0))
    stays: dict[int, list[tuple[int, float, float]]] = {}
    """For each branch: the place of a variable's value among all values, or FIXED, and the stay's two heights."""
    for leg in routes.legs:
        by_value = [set(_stays(embedding, branch, leg)) for branch in leg.place.branches]
        always = set.intersection(*by_value)
        for value, found in ((FIXED, always), *enumerate(each - always for each in by_value)):
            for branch, low, high in sorted(found):
                key = FIXED if value == FIXED else starts[leg.place.variable] + value
                stays.setdefault(branch, []).append((key, low, high))
    pairs, owner = dict(routes.field.pairs), np.repeat(range(len(singles)), [len(table) for table in singles]).tolist()
    for branch, rows in stays.items():
        for one, other, cost in _costs(embedding, branch, np.array(rows)):
            first, second = owner[one], owner[other]
            if one == other:
                singles[first][one - starts[first]] -= cost
            elif first != second:
                table = np.zeros((len(singles[first]), len(singles[second])))
                table[one - starts[first], other - starts[second]] = -cost
                pairs[first, second] = table + pairs.get((first, second), 0.0)
    for vertex in gene.inner:
        variable, branches = routes.places[vertex]
        if len(set(branches)) > 1:
            sizes = [embedding.size_at(branch, routes.heights[vertex]) for branch in branches]
            if not all(size > 0 for size in sizes):
                raise UnsizedError
            singles[variable] -= (len(gene.children[vertex]) - 1) * np.log(sizes)
    return Field(singles, pairs)


def _stays(embedding: Embedding, branch: int, leg: Leg) -> Iterator[Stay]:
    """In the root, every lineage is on every path."""
    while branch != embedding.species.root and embedding.heights[branch] < leg.high:
        low, high = max(leg.low, embedding.heights[branch]), min(leg.high, embedding.tops[branch])
        if low < high:
            yield branch, low, high
        branch = embedding.species.parent[branch]


def _costs(embedding: Embedding, branch: int, stays: Table) -> Iterator[tuple[int, int, float]]:
    """The expected meetings in a branch that come with two values, the lower first, or with one by itself."""
    open_ = stays[:, 0] != FIXED
    if not open_.any():
        return
    if open_.sum() > MOST_STAYS:
        raise EntangledError
    keys, place = np.unique(stays[open_, 0].astype(int), return_inverse=True)
    units, unknown = _units(embedding, branch, stays[:, 1:])
    shared, unsized = (_overlaps(ends[open_], ends, np.flatnonzero(open_)) for ends in (units, unknown))
    if unsized.any() or math.isnan(embedding.pair_rate):
        raise UnsizedError
    member = np.eye(len(keys))[place]
    costs = np.triu(member.T @ shared[:, open_] @ member)
    costs[np.diag_indices_from(costs)] = costs.diagonal() / 2 + shared[:, ~open_].sum(axis=1) @ member
    if np.count_nonzero(costs) > 2**MOST_BITS // 32:
        raise EntangledError
    for one, other in np.argwhere(costs).tolist():
        yield int(keys[one]), int(keys[other]), embedding.pair_rate * float(costs[one, other])


def _overlaps(some: Table, every: Table, own: NDArray[np.intp]) -> Table:
    """Of some intervals with all others. `own` has their places among those."""
    shared = np.minimum.outer(some[:, 1], every[:, 1]) - np.maximum.outer(some[:, 0], every[:, 0])
    shared[np.arange(len(some)), own] = 0
    return np.asarray(shared.clip(0))


def _units(embedding: Embedding, branch: int, heights: Table) -> tuple[Table, Table]:
    """From the branch's foot up to each height: the integral of 1 / size, and the time without a size."""
    epochs = embedding.epochs(branch)
    lows, sized = [epoch.low for epoch in epochs], [epoch.size_low > 0 and epoch.size_high > 0 for epoch in epochs]

    def within(number: int, height: float) -> tuple[float, float]:
        return (epochs[number].units(height), 0.0) if sized[number] else (0.0, height - lows[number])

    before = np.cumsum([(0.0, 0.0), *(within(number, epoch.high) for number, epoch in enumerate(epochs))], axis=0)
    numbers = [max(bisect_right(lows, height) - 1, 0) for height in heights.ravel().tolist()]
    found = before[numbers] + [within(*pair) for pair in zip(numbers, heights.ravel().tolist(), strict=True)]
    return found[:, 0].reshape(-1, 2), found[:, 1].reshape(-1, 2)
