"""Root thousands of gene trees with compiled code, and count their coalescences in each branch by topology alone.

This repeats `root_locus` of `fitting/study_rooting.py`, with the two scores of `trees/rooting.py`, and must change with
them; tests compare the two. A root goes on the edge that sets the outgroup apart best, and then gives the fewest deep
coalescences. Each coalescence lies in the youngest species branch that holds all of its leaves. No tree is rebuilt:
a locus takes a few passes over its vertices, and walks up the species tree.

An edge has the number of the vertex below it. Compiled functions allocate nothing, so they are handed arrays to work
in and to fill.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.many_loci.heights_kernel import common_ancestor
from toytree_msc.model.many_loci.packed_trees import PackedTopologies, PackedTrees
from toytree_msc.model.trees.tree import NO_PARENT, Tree
from toytree_msc.support.kernels import jit

_NOT_SET = -1
"""Stands for a branch or an edge that has not been found yet."""


class TopologyCounts(NamedTuple):
    """What is found by placing all loci by their topology. Each array has a row or an entry for each locus."""

    coalescences: NDArray[np.int32]
    """The number of coalescences in each species branch. A vertex with k children counts as k - 1."""
    vertices: NDArray[np.int32]
    """The number of inner vertices in each species branch."""
    root_guessed: NDArray[np.bool_]
    """Whether the locus came unrooted, and no outgroup told where its root is."""
    outgroup_scattered: NDArray[np.bool_]
    """Whether the locus has leaves of the outgroup, but no edge sets them apart from the rest."""


class _SpeciesTopology(NamedTuple):
    """The species tree, as the compiled functions take it."""

    parent: NDArray[np.int64]
    depths: NDArray[np.int64]
    """The number of branches between each node and the root."""


class _RootingEvidence(NamedTuple):
    """What tells whether each gene tree needs a new root."""

    in_outgroup: NDArray[np.bool_]
    """For each node of the packed trees that is a leaf, whether it belongs to the outgroup."""
    most_root_children: NDArray[np.int64]
    """For each locus, the most children that its root may have for the tree to count as rooted."""


class _GeneTopology(NamedTuple):
    """One gene tree, as slices of the packed arrays."""

    parent: NDArray[np.int32]
    leaf_species: NDArray[np.int32]
    """The species tip of each leaf."""
    in_outgroup: NDArray[np.bool_]
    """Whether each leaf belongs to the outgroup."""


class _RootingWork(NamedTuple):
    """Room to work on one gene tree: arrays with an entry for each vertex, which every locus overwrites."""

    nchildren: NDArray[np.int64]
    first_leaf: NDArray[np.int64]
    stop_leaf: NDArray[np.int64]
    """The leaves below a vertex are those from `first_leaf` up to, but without, this one."""
    outgroup_leaves: NDArray[np.int64]
    """How many of those belong to the outgroup."""
    branch: NDArray[np.int64]
    """The youngest species branch that holds all leaves below the vertex."""
    branch_beyond: NDArray[np.int64]
    """The youngest species branch that holds all the other leaves."""
    cost: NDArray[np.int64]
    """The deep coalescences with the root on the edge above the vertex, up to a constant."""
    least_before: NDArray[np.int64]
    """At i, the lowest number of a species among the leaves before leaf i."""
    greatest_before: NDArray[np.int64]
    """At i, the highest number of a species among the leaves before leaf i."""
    least_from: NDArray[np.int64]
    """At i, the lowest number of a species among the leaves from leaf i on."""
    greatest_from: NDArray[np.int64]
    """At i, the highest number of a species among the leaves from leaf i on."""


def count_by_topology(
    genes: PackedTrees, topologies: PackedTopologies, species: Tree, in_outgroup: NDArray[np.bool_]
) -> TopologyCounts:
    """Return the counts of all loci, once they are rooted. `in_outgroup` flags the outgroup among the packed nodes."""
    # If the file does not say whether a tree is rooted, more than two branches at its base mean that it is not.
    most_children_if_rooted_is = {True: topologies.most_nodes, False: 0, None: 2}
    evidence = _RootingEvidence(
        in_outgroup=in_outgroup,
        most_root_children=np.array([most_children_if_rooted_is[rooted] for rooted in genes.rooted]),
    )
    counts = TopologyCounts(
        coalescences=np.zeros((len(genes), len(species)), np.int32),
        vertices=np.zeros((len(genes), len(species)), np.int32),
        root_guessed=np.zeros(len(genes), bool),
        outgroup_scattered=np.zeros(len(genes), bool),
    )
    work = _RootingWork._make(np.zeros(topologies.most_nodes + 1, np.int64) for _ in _RootingWork._fields)
    species_arrays = _SpeciesTopology(parent=np.array(species.parent), depths=np.array(species.depths))
    _root_and_count_all(topologies, evidence, species_arrays, work, counts)
    return counts


@jit
def _root_and_count_all(
    topologies: PackedTopologies,
    evidence: _RootingEvidence,
    species: _SpeciesTopology,
    work: _RootingWork,
    counts: TopologyCounts,
) -> None:
    """Fill in the `counts` of each locus, rooted anew if it is unrooted or has leaves of the outgroup."""
    for locus in range(len(topologies.ntips)):
        start, stop = topologies.starts[locus], topologies.starts[locus + 1]
        ntips = topologies.ntips[locus]
        root = stop - start - 1
        gene = _GeneTopology(
            parent=topologies.parent[start:stop],
            leaf_species=topologies.species[start : start + ntips],
            in_outgroup=evidence.in_outgroup[start : start + ntips],
        )
        _describe_subtrees(gene, species, work)

        has_both_groups = 0 < work.outgroup_leaves[root] < ntips
        is_unrooted = ntips > 2 and work.nchildren[root] > evidence.most_root_children[locus]
        if has_both_groups or is_unrooted:
            edge = _best_edge(gene, has_both_groups, species, work)
            counts.root_guessed[locus] = not has_both_groups
            counts.outgroup_scattered[locus] = has_both_groups and _misplaced_leaves(gene, edge, work) > 0
            is_rooted_there = gene.parent[edge] == root and work.nchildren[root] <= 2
            if not is_rooted_there:
                # The new root is one more vertex, with two children, in the branch that holds all leaves.
                counts.coalescences[locus, work.branch[root]] += 1
                counts.vertices[locus, work.branch[root]] += 1
                _move_root(gene, edge, work)

        for vertex in range(ntips, root + 1):
            if work.nchildren[vertex] > 1:  # the old root may be left with one child
                counts.coalescences[locus, work.branch[vertex]] += work.nchildren[vertex] - 1
                counts.vertices[locus, work.branch[vertex]] += 1


@jit
def _describe_subtrees(gene: _GeneTopology, species: _SpeciesTopology, work: _RootingWork) -> None:
    """Fill in the fields of `work` from `nchildren` to `branch`, for the gene tree as it is written."""
    ntips = len(gene.leaf_species)
    for leaf in range(ntips):
        work.nchildren[leaf] = 0
        work.first_leaf[leaf] = leaf
        work.stop_leaf[leaf] = leaf + 1
        work.outgroup_leaves[leaf] = 1 if gene.in_outgroup[leaf] else 0
        work.branch[leaf] = gene.leaf_species[leaf]
    for vertex in range(ntips, len(gene.parent)):
        work.nchildren[vertex] = 0
        work.first_leaf[vertex] = ntips
        work.stop_leaf[vertex] = 0
        work.outgroup_leaves[vertex] = 0
        work.branch[vertex] = _NOT_SET
    for vertex in range(len(gene.parent) - 1):  # children come before their parent
        parent = gene.parent[vertex]
        work.nchildren[parent] += 1
        work.first_leaf[parent] = min(work.first_leaf[parent], work.first_leaf[vertex])
        work.stop_leaf[parent] = max(work.stop_leaf[parent], work.stop_leaf[vertex])
        work.outgroup_leaves[parent] += work.outgroup_leaves[vertex]
        if work.branch[parent] == _NOT_SET:
            work.branch[parent] = work.branch[vertex]
        else:
            work.branch[parent] = common_ancestor(species.parent, work.branch[parent], work.branch[vertex])


@jit
def _best_edge(gene: _GeneTopology, use_outgroup: bool, species: _SpeciesTopology, work: _RootingWork) -> int:
    """Return the edge for the root, and fill in `work.branch_beyond` and `work.cost`. The lowest number wins a tie."""
    _find_extreme_species(gene, len(species.parent), work)
    root = len(gene.parent) - 1
    best = _NOT_SET
    fewest_misplaced = 0
    for edge in range(root - 1, -1, -1):
        # Species are numbered from left to right, so the common ancestor of any of them is that of the two with the
        # lowest and the highest number.
        first, stop = work.first_leaf[edge], work.stop_leaf[edge]
        least = min(work.least_before[first], work.least_from[stop])
        greatest = max(work.greatest_before[first], work.greatest_from[stop])
        beyond = common_ancestor(species.parent, least, greatest)
        work.branch_beyond[edge] = beyond

        # Moving the root onto this edge moves the coalescences of its parent vertex into the branch `beyond`.
        # Each branch by which a coalescence is further from the species root saves one deep coalescence. The old root
        # loses a child to the new root, and so keeps nchildren - 2 coalescences.
        parent = gene.parent[edge]
        if parent == root:
            work.cost[edge] = -(work.nchildren[parent] - 2) * species.depths[beyond]
        else:
            lost_depth = species.depths[work.branch[parent]] - species.depths[beyond]
            work.cost[edge] = work.cost[parent] + (work.nchildren[parent] - 1) * lost_depth

        misplaced = _misplaced_leaves(gene, edge, work) if use_outgroup else 0
        if best == _NOT_SET or (misplaced, work.cost[edge]) <= (fewest_misplaced, work.cost[best]):
            best = edge
            fewest_misplaced = misplaced
    return best


@jit
def _find_extreme_species(gene: _GeneTopology, above_all_species: int, work: _RootingWork) -> None:
    """Fill in the last four fields of `work`. `above_all_species` is a number higher than that of any species."""
    ntips = len(gene.leaf_species)
    work.least_before[0] = work.least_from[ntips] = above_all_species
    work.greatest_before[0] = work.greatest_from[ntips] = -1
    for leaf in range(ntips):
        work.least_before[leaf + 1] = min(work.least_before[leaf], gene.leaf_species[leaf])
        work.greatest_before[leaf + 1] = max(work.greatest_before[leaf], gene.leaf_species[leaf])
    for leaf in range(ntips - 1, -1, -1):
        work.least_from[leaf] = min(work.least_from[leaf + 1], gene.leaf_species[leaf])
        work.greatest_from[leaf] = max(work.greatest_from[leaf + 1], gene.leaf_species[leaf])


@jit
def _misplaced_leaves(gene: _GeneTopology, edge: int, work: _RootingWork) -> int:
    """Return how many leaves a root on this edge would leave on the wrong side, for the outgroup to be on one side."""
    root = len(gene.parent) - 1
    ingroup_below = work.stop_leaf[edge] - work.first_leaf[edge] - work.outgroup_leaves[edge]
    outgroup_above = work.outgroup_leaves[root] - work.outgroup_leaves[edge]
    # These leaves are misplaced if the outgroup's side is below the edge. If it is above, all the others are.
    misplaced = ingroup_below + outgroup_above
    return min(misplaced, len(gene.leaf_species) - misplaced)


@jit
def _move_root(gene: _GeneTopology, edge: int, work: _RootingWork) -> None:
    """Change `work.branch` and `work.nchildren` to what they are with the root on this edge.

    The path from the edge to the old root turns upside down. Each vertex on it then has below it the leaves that lay
    beyond its former child, and the old root has one child fewer.
    """
    work.nchildren[len(gene.parent) - 1] -= 1
    child = edge
    while gene.parent[child] != NO_PARENT:
        work.branch[gene.parent[child]] = work.branch_beyond[child]
        child = gene.parent[child]
