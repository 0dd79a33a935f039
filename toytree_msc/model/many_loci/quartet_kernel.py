"""Find with compiled code how each locus resolves each inner branch of the species tree, and count its quartets.

Around a branch lie four groups of species: A and B at one end, C and D at the other. A, B and C are each a range of
species tips, and D is the rest. A locus can pair them in three ways, which are called its resolutions: AB|CD as the
species tree does, AC|BD (alternative 1) or BC|AD (alternative 2). The same goes for a quartet: a leaf from each group.

For each locus, a table of running totals gives the leaves of any group below any vertex in constant time. A gene
subtree with leaves of one group only holds nothing of interest, so few vertices are visited for each branch.
Compiled functions allocate nothing, so they are handed arrays to work in and to fill. `quartet_arrays` gives the same
results for smaller studies, so change both together.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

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
from toytree_msc.support.kernels import jit, kernel_helper
from toytree_msc.support.progress import progress_bar

LOCI_PER_BATCH = 250
"""The progress bar moves on after this many loci."""
_NO_VERTEX = -1
"""Stands for the first child of a leaf, and for the next sibling of a last child."""


class _GroupLeaves(NamedTuple):
    """The number of leaves from each of the four groups, in some part of a gene tree."""

    a: int
    b: int
    c: int
    d: int


class _QuartetCounts(NamedTuple):
    """The number of quartets with each of the three resolutions."""

    ab_cd: int
    ac_bd: int
    bc_ad: int


class _QuartetWork(NamedTuple):
    """Room to work on one gene tree: arrays with a row or an entry for each vertex, which every locus overwrites."""

    leaves_before: NDArray[np.int32]
    """At [v, s], the number of leaves below vertex v whose species tip is less than s. The last column counts all."""
    first_child: NDArray[np.int64]
    next_sibling: NDArray[np.int64]
    stack: NDArray[np.int64]
    """The vertices that are waiting for a visit."""


def compare_with_kernel(
    topologies: PackedTopologies, branches: Sequence[GroupBounds], sharing: NDArray[np.int32], result: BranchComparisons
) -> None:
    """Enter all loci in the `result`, for the branches with these groups. `sharing` divides each share of quartets."""
    nloci = len(topologies.ntips)
    nspecies = max(int(topologies.species.max()) + 1, *(max(groups) for groups in branches))
    bounds = np.array(branches, np.int64)
    size = topologies.most_nodes
    work = _QuartetWork(
        leaves_before=np.zeros((size, nspecies + 1), np.int32),
        first_child=np.zeros(size, np.int64),
        next_sibling=np.zeros(size, np.int64),
        stack=np.zeros(size, np.int64),
    )
    with progress_bar(nloci, "Comparing", show=None, unit=" loci") as bar:
        for first_locus in range(0, nloci, LOCI_PER_BATCH):
            stop_locus = min(first_locus + LOCI_PER_BATCH, nloci)
            _compare_batch(
                topologies, first_locus, stop_locus, bounds=bounds, sharing=sharing, work=work, result=result
            )
            bar.update(stop_locus - first_locus)


@jit
def _compare_batch(
    topologies: PackedTopologies,
    first_locus: int,
    stop_locus: int,
    bounds: NDArray[np.int64],
    sharing: NDArray[np.int32],
    work: _QuartetWork,
    result: BranchComparisons,
) -> None:
    """Enter a range of loci in the `result`. `bounds` has a row for each branch, with the fields of GroupBounds."""
    for locus in range(first_locus, stop_locus):
        start, stop = topologies.starts[locus], topologies.starts[locus + 1]
        root = stop - start - 1
        leaf_species = topologies.species[start : start + topologies.ntips[locus]]
        _index_gene_tree(topologies.parent[start:stop], leaf_species, work)
        for branch in range(len(bounds)):
            a_start, a_stop, b_start, b_stop, c_start, c_stop = bounds[branch]
            groups = GroupBounds(a_start, a_stop, b_start, b_stop, c_start, c_stop)
            sums = result.quartet_sums[branch]
            resolution, contradicted = _compare_branch(root, groups, work, sums, sharing[locus, branch])
            result.resolutions[locus, branch] = resolution
            result.contradicted[locus, branch] = contradicted


@kernel_helper
def _index_gene_tree(parents: NDArray[np.int32], leaf_species: NDArray[np.int32], work: _QuartetWork) -> None:
    """Fill in `leaves_before`, `first_child` and `next_sibling` for one gene tree."""
    leaves_before = work.leaves_before
    ncolumns = leaves_before.shape[1]
    for vertex in range(len(parents)):
        work.first_child[vertex] = _NO_VERTEX
        # A leaf counts in the columns after its species. An inner vertex starts with no leaves in any.
        last_empty_column = leaf_species[vertex] if vertex < len(leaf_species) else ncolumns
        for column in range(ncolumns):
            leaves_before[vertex, column] = 1 if column > last_empty_column else 0
    for vertex in range(len(parents) - 1):  # children come before their parent
        parent = parents[vertex]
        work.next_sibling[vertex] = work.first_child[parent]
        work.first_child[parent] = vertex
        for column in range(ncolumns):
            leaves_before[parent, column] += leaves_before[vertex, column]


@kernel_helper
def _compare_branch(
    root: int, groups: GroupBounds, work: _QuartetWork, quartet_sums: NDArray[np.float64], sharing: int
) -> tuple[int, bool]:
    """Return how one gene tree resolves one branch, and whether it has an edge that contradicts the branch.

    The shares of its quartets, divided by `sharing`, are added to the branch's three sums.
    """
    total = _leaves_below(root, groups, work.leaves_before)
    resolution = OTHER
    contradicted = False
    ab_cd = ac_bd = bc_ad = 0
    work.stack[0] = root
    waiting = 1
    while waiting:
        waiting -= 1
        vertex = work.stack[waiting]
        quartets = _quartets_at(vertex, total, groups, work)
        ab_cd += quartets.ab_cd
        ac_bd += quartets.ac_bd
        bc_ad += quartets.bc_ad
        child = work.first_child[vertex]
        while child != _NO_VERTEX:
            below = _leaves_below(child, groups, work.leaves_before)
            resolution = min(resolution, _resolution_of_edge(below, total))
            has_several_groups = max(below.a, below.b, below.c, below.d) < below.a + below.b + below.c + below.d
            if has_several_groups:
                contradicted = contradicted or _edge_contradicts(below, total)
                work.stack[waiting] = child
                waiting += 1
            child = work.next_sibling[child]

    all_quartets = total.a * total.b * total.c * total.d
    if all_quartets:
        quartet_sums[CONCORDANT] += ab_cd / all_quartets / sharing
        quartet_sums[ALTERNATIVE1] += ac_bd / all_quartets / sharing
        quartet_sums[ALTERNATIVE2] += bc_ad / all_quartets / sharing
    return resolution, contradicted


@kernel_helper
def _quartets_at(vertex: int, total: _GroupLeaves, groups: GroupBounds, work: _QuartetWork) -> _QuartetCounts:
    """Return the quartets that are counted at one vertex. `total` has the leaves of the whole gene tree.

    From a vertex, leaves lie in several directions: towards the root, and below each child. A quartet ab|cd has exactly
    one vertex at which c and d lie in one direction, a in a second and b in a third. So for each direction, its pairs
    cd are multiplied by the pairs ab outside it, less the pairs ab that share a direction. With sums over directions:

        sum(c * d * ((total.a - a) * (total.b - b) + a * b)) - sum(c * d) * sum(a * b)
    """
    below = _leaves_below(vertex, groups, work.leaves_before)
    a, b, c, d = _GroupLeaves(total.a - below.a, total.b - below.b, total.c - below.c, total.d - below.d)
    ab_cd = ac_bd = bc_ad = 0
    ab = ac = bc = cd = bd = ad = 0  # the pairs that share a direction
    next_child = work.first_child[vertex]
    while True:  # first for the direction of the root, and then for that of each child
        ab_cd += c * d * ((total.a - a) * (total.b - b) + a * b)
        ac_bd += b * d * ((total.a - a) * (total.c - c) + a * c)
        bc_ad += a * d * ((total.b - b) * (total.c - c) + b * c)
        ab += a * b
        ac += a * c
        bc += b * c
        cd += c * d
        bd += b * d
        ad += a * d
        if next_child == _NO_VERTEX:
            return _QuartetCounts(ab_cd=ab_cd - cd * ab, ac_bd=ac_bd - bd * ac, bc_ad=bc_ad - ad * bc)
        a, b, c, d = _leaves_below(next_child, groups, work.leaves_before)
        next_child = work.next_sibling[next_child]


@kernel_helper
def _leaves_below(vertex: int, groups: GroupBounds, leaves_before: NDArray[np.int32]) -> _GroupLeaves:
    """Return the number of leaves from each group below a vertex."""
    a = int(leaves_before[vertex, groups.a_stop] - leaves_before[vertex, groups.a_start])
    b = int(leaves_before[vertex, groups.b_stop] - leaves_before[vertex, groups.b_start])
    c = int(leaves_before[vertex, groups.c_stop] - leaves_before[vertex, groups.c_start])
    all_leaves = int(leaves_before[vertex, leaves_before.shape[1] - 1])
    return _GroupLeaves(a, b, c, d=all_leaves - a - b - c)


@kernel_helper
def _edge_contradicts(below: _GroupLeaves, total: _GroupLeaves) -> bool:
    """Return whether no tree can have both this edge and AB|CD: each side of the edge has leaves from both ends."""
    return 0 < below.a + below.b < total.a + total.b and 0 < below.c + below.d < total.c + total.d


@kernel_helper
def _resolution_of_edge(below: _GroupLeaves, total: _GroupLeaves) -> int:
    """Return the resolution that an edge shows, if it has below it all leaves of two groups and no others; or OTHER."""
    a, b, c, d = below
    if (a == total.a and b == total.b and c + d == 0) or (c == total.c and d == total.d and a + b == 0):
        return CONCORDANT
    if (a == total.a and c == total.c and b + d == 0) or (b == total.b and d == total.d and a + c == 0):
        return ALTERNATIVE1
    if (b == total.b and c == total.c and a + d == 0) or (a == total.a and d == total.d and b + c == 0):
        return ALTERNATIVE2
    return OTHER
