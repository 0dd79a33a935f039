"""Find how each locus resolves each inner branch, and count its quartets, with operations on whole arrays.

This gives the same results as `quartet_kernel`, which explains the four groups A, B, C and D around a branch and the
formula for the quartets. It takes one branch at a time, and all loci at once. That is several times as slow as the
kernel, but an ordinary study is done before the kernel would have been loaded, let alone compiled.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.many_loci.comparisons import (
    ALTERNATIVE1,
    ALTERNATIVE2,
    CONCORDANT,
    OTHER,
    BranchComparisons,
    GroupBounds,
)
from toytree_msc.model.many_loci.packed_trees import PackedTopologies

Integers = NDArray[np.int64]


class _GroupArrays(NamedTuple):
    """The number of leaves from each of the four groups, in each of some parts of the gene trees."""

    a: Integers
    b: Integers
    c: Integers
    d: Integers

    def at(self, positions: Integers) -> _GroupArrays:
        """Return the numbers of the parts at these positions."""
        return _GroupArrays._make(counts[positions] for counts in self)


class _AllVertices:
    """The vertices of all gene trees, numbered by their positions in the packed arrays."""

    def __init__(self, topologies: PackedTopologies) -> None:
        """Find the locus and the parent of each vertex, and what lies below it."""
        starts = topologies.starts[:-1]
        sizes = np.diff(topologies.starts)
        self.roots = starts + sizes - 1
        self.locus = np.repeat(np.arange(len(sizes)), sizes)
        positions = np.arange(len(self.locus))
        is_leaf = positions < (starts + topologies.ntips)[self.locus]
        self.parent = starts[self.locus] + topologies.parent
        self.parent[self.roots] = self.roots
        self.is_edge = self.parent != positions
        """Whether each vertex has an edge above it, as all but the roots do."""

        # For the leaves below each vertex: the range of their numbers, counted over all loci, and the lowest and the
        # highest number of their species. Inner vertices start with values that any leaf replaces.
        self._leaf_species = topologies.species[is_leaf]
        leaf_numbers = np.cumsum(is_leaf) - 1
        self._first_leaf = np.where(is_leaf, leaf_numbers, len(positions))
        self._stop_leaf = np.where(is_leaf, leaf_numbers + 1, 0)
        self._least = np.where(is_leaf, topologies.species, self._leaf_species.max())
        self._greatest = np.where(is_leaf, topologies.species, 0)
        for number in range(topologies.most_nodes - 1):  # In each locus, children come before their parent.
            children = starts[sizes - 1 > number] + number
            parents = self.parent[children]
            self._first_leaf[parents] = np.minimum(self._first_leaf[parents], self._first_leaf[children])
            self._stop_leaf[parents] = np.maximum(self._stop_leaf[parents], self._stop_leaf[children])
            self._least[parents] = np.minimum(self._least[parents], self._least[children])
            self._greatest[parents] = np.maximum(self._greatest[parents], self._greatest[children])

    def may_join_groups(self, groups: GroupBounds) -> NDArray[np.bool_]:
        """Return whether the leaves below each vertex may be from several groups. Nothing happens at the others."""
        joins = np.zeros(len(self.locus), bool)
        for boundary in set(groups):
            joins |= (self._least < boundary) & (boundary <= self._greatest)
        return joins

    def leaves_below(self, vertices: Integers, groups: GroupBounds) -> _GroupArrays:
        """Return the number of leaves from each group below some vertices."""
        first, stop = self._first_leaf[vertices], self._stop_leaf[vertices]
        counts = []
        for start_tip, stop_tip in groups.ranges():
            before = np.zeros(len(self._leaf_species) + 1, np.int64)
            np.cumsum((start_tip <= self._leaf_species) & (self._leaf_species < stop_tip), out=before[1:])
            counts.append(before[stop] - before[first])
        a, b, c = counts
        return _GroupArrays(a, b, c, d=stop - first - a - b - c)


def compare_with_arrays(
    topologies: PackedTopologies, bounds: Sequence[GroupBounds], sharing: NDArray[np.int32], result: BranchComparisons
) -> None:
    """Enter all loci in the `result`, for the branches with these groups. `sharing` divides each share of quartets."""
    vertices = _AllVertices(topologies)
    for branch, groups in enumerate(bounds):
        joins = vertices.may_join_groups(groups)
        forks = np.flatnonzero(joins)
        edges = np.flatnonzero(joins[vertices.parent] & vertices.is_edge)
        leaves = vertices.leaves_below(np.concatenate([vertices.roots, forks, edges]), groups)
        parts = np.split(np.arange(len(leaves.a)), np.cumsum([len(vertices.roots), len(forks)]))
        total, below_forks, below_edges = map(leaves.at, parts)

        edge_loci = vertices.locus[edges]
        total_of_edges = total.at(edge_loci)
        result.resolutions[:, branch] = OTHER
        for resolution, shows_it in reversed(_edges_that_resolve(below_edges, total_of_edges).items()):
            result.resolutions[edge_loci[shows_it], branch] = resolution
        result.contradicted[edge_loci[_edges_that_contradict(below_edges, total_of_edges)], branch] = True

        # From a fork, leaves lie in several directions: towards the root, and below each child.
        total_of_forks = total.at(vertices.locus[forks])
        directions = _GroupArrays._make(
            np.concatenate([in_tree - below_fork, below_edge])
            for in_tree, below_fork, below_edge in zip(total_of_forks, below_forks, below_edges, strict=True)
        )
        fork_of_direction = np.concatenate([np.arange(len(forks)), (np.cumsum(joins) - 1)[vertices.parent[edges]]])
        quartets = _quartets_at_forks(directions, total_of_forks.at(fork_of_direction), fork_of_direction)
        all_quartets = total.a * total.b * total.c * total.d
        for resolution, at_forks in enumerate(quartets):
            of_loci = np.bincount(vertices.locus[forks], weights=at_forks, minlength=len(all_quartets))
            shares = of_loci / all_quartets.clip(min=1) / sharing[:, branch]
            result.quartet_sums[branch, resolution] = np.cumsum(shares)[-1]  # added in the kernel's order


def _edges_that_resolve(below: _GroupArrays, total: _GroupArrays) -> dict[int, NDArray[np.bool_]]:
    """Return, for each resolution, which edges have below them all leaves of two of its groups and no others."""
    all_a, all_b, all_c, all_d = (count == in_tree for count, in_tree in zip(below, total, strict=True))
    no_a, no_b, no_c, no_d = (count == 0 for count in below)
    return {
        CONCORDANT: (all_a & all_b & no_c & no_d) | (all_c & all_d & no_a & no_b),
        ALTERNATIVE1: (all_a & all_c & no_b & no_d) | (all_b & all_d & no_a & no_c),
        ALTERNATIVE2: (all_b & all_c & no_a & no_d) | (all_a & all_d & no_b & no_c),
    }


def _edges_that_contradict(below: _GroupArrays, total: _GroupArrays) -> NDArray[np.bool_]:
    """Return which edges rule out AB|CD, since each of their sides has leaves from both ends of the branch."""
    near, far = below.a + below.b, below.c + below.d
    return (near > 0) & (near < total.a + total.b) & (far > 0) & (far < total.c + total.d)


def _quartets_at_forks(directions: _GroupArrays, total: _GroupArrays, fork: Integers) -> list[NDArray[np.float64]]:
    """Return the quartets that are counted at each fork, for each of the three resolutions.

    The arguments have an entry for each direction from a fork: its leaves, those of its whole tree, and its fork.
    """

    def sum_by_fork(values: Integers) -> NDArray[np.float64]:
        """Return the sum over the directions from each fork."""
        return np.asarray(np.bincount(fork, weights=values), np.float64)

    def count(first: Integers, first_total: Integers, second: Integers, second_total: Integers, pairs: Integers) -> Any:
        """Return the quartets with one of the `pairs` in one direction, and a leaf of two groups in two others."""
        together = first * second
        outside = (first_total - first) * (second_total - second)
        return sum_by_fork(pairs * (outside + together)) - sum_by_fork(pairs) * sum_by_fork(together)

    a, b, c, d = directions
    return [
        count(a, total.a, b, total.b, pairs=c * d),
        count(a, total.a, c, total.c, pairs=b * d),
        count(b, total.b, c, total.c, pairs=a * d),
    ]
