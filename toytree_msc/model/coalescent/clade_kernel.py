"""Simulate the topologies of gene trees with compiled code, and find which clades of another tree each of them has.

That other tree is the *reference*: the species tree, or one gene tree that is to be judged. A set of leaves is a clade
of the reference if it holds all leaves below its last common ancestor there. So it is enough to know, for each lineage,
that ancestor and the number of leaves.

Compiled functions allocate nothing, so they are handed arrays to work in and to fill, and their random numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.kernels import jit, kernel_helper

NUMBERS_PER_BATCH = 250_000
"""Gene trees are simulated in batches that need about this many random numbers of each kind."""


class _SpeciesArrays(NamedTuple):
    """The species tree, with an entry for each branch."""

    postorder: NDArray[np.int64]
    """The branches in an order in which each follows right after all that lie below it."""
    parent: NDArray[np.int64]
    units: NDArray[np.float64]
    """The length in coalescent units."""


class _LeafArrays(NamedTuple):
    """The leaves of the gene trees to simulate, sorted by their species."""

    in_branch: NDArray[np.int64]
    """How many start in each species branch."""
    reference_tip: NDArray[np.int64]
    """The tip of the reference that each belongs to."""
    below: NDArray[np.int64]
    """How many belong to the tips below each node of the reference."""


class _GeneTreeWork(NamedTuple):
    """Room to work on one gene tree, which every tree overwrites. Vertices are numbered as they are made."""

    lineages: NDArray[np.int64]
    """A stack of the vertices that have no parent yet. Those of the current branch are on top."""
    arriving: NDArray[np.int64]
    """How many lineages have reached each species branch from below."""
    children: NDArray[np.int64]
    """The two children of each vertex."""
    leaf_count: NDArray[np.int64]
    ancestor: NDArray[np.int64]
    """For the leaves below each vertex: their number, and their last common ancestor in the reference."""
    outside_ancestor: NDArray[np.int64]
    """The last common ancestor of all the other leaves."""


class CladeCounter:
    """Simulates gene trees in one species tree, and compares them with one reference tree."""

    def __init__(self, species: Tree, units: Sequence[float], reference: Tree, *, rooted: bool) -> None:
        """Take the length of each species branch in coalescent units.

        Unless `rooted` is set, a gene tree also has a clade if those leaves are on the root's side of an edge.
        """
        postorder = sorted(range(len(species)), key=lambda branch: (species.tips[branch].stop, branch))
        self._species = _SpeciesArrays(np.array(postorder), np.array(species.parent), np.array(units, float))
        self._reference_parent = np.array(reference.parent)
        self._first_tips = np.array([tips.start for tips in reference.tips])
        self._stop_tips = np.array([tips.stop for tips in reference.tips])
        self._rooted = rooted

    def simulate(
        self, leaf_species: NDArray[np.int64], reference_tips: NDArray[np.int64], count: int, rng: np.random.Generator
    ) -> NDArray[np.bool_]:
        """Return whether each of `count` gene trees (a row) has the clade of each node of the reference (a column).

        The trees have a leaf for each entry of `leaf_species`, which belongs to that entry of `reference_tips`. Where
        several nodes have the same leaves below them, the lowest has the answer.
        """
        by_species = np.argsort(leaf_species, kind="stable")
        sorted_tips = np.sort(reference_tips)
        leaves = _LeafArrays(
            in_branch=np.bincount(leaf_species, minlength=len(self._species.parent)),
            reference_tip=reference_tips[by_species].astype(np.int64),
            below=np.searchsorted(sorted_tips, self._stop_tips) - np.searchsorted(sorted_tips, self._first_tips),
        )
        vertex_count = 2 * len(leaf_species) - 1
        work = _GeneTreeWork(
            lineages=np.zeros(vertex_count, np.int64),
            arriving=np.zeros(len(self._species.parent), np.int64),
            children=np.zeros((vertex_count, 2), np.int64),
            leaf_count=np.zeros(vertex_count, np.int64),
            ancestor=np.zeros(vertex_count, np.int64),
            outside_ancestor=np.zeros(vertex_count, np.int64),
        )
        has_clade = np.zeros((count, len(self._reference_parent)), np.bool_)
        batch_size = max(NUMBERS_PER_BATCH // len(leaf_species), 1)
        for first in range(0, count, batch_size):
            rows = has_clade[first : first + batch_size]
            shape = (len(rows), len(leaf_species))
            waits = rng.standard_exponential(shape)
            picks = rng.random(shape)
            _simulate_batch(
                self._species,
                leaves,
                reference_parent=self._reference_parent,
                rooted=self._rooted,
                waits=waits,
                picks=picks,
                work=work,
                has_clade=rows,
            )
        return has_clade


@jit
def _simulate_batch(
    species: _SpeciesArrays,
    leaves: _LeafArrays,
    reference_parent: NDArray[np.int64],
    rooted: bool,
    waits: NDArray[np.float64],
    picks: NDArray[np.float64],
    work: _GeneTreeWork,
    has_clade: NDArray[np.bool_],
) -> None:
    """Simulate a gene tree for each row of `has_clade`, and enter its clades there. The cost grows with its leaves."""
    leaf_count = len(leaves.reference_tip)
    root = 2 * leaf_count - 2
    for leaf in range(leaf_count):
        work.leaf_count[leaf] = 1
        work.ancestor[leaf] = leaves.reference_tip[leaf]
    for tree in range(len(has_clade)):
        _coalesce(species, leaves, waits[tree], picks[tree], work)
        for vertex in range(leaf_count, root + 1):
            first, second = work.children[vertex, 0], work.children[vertex, 1]
            work.leaf_count[vertex] = work.leaf_count[first] + work.leaf_count[second]
            ancestor = _common_ancestor(work.ancestor[first], work.ancestor[second], reference_parent)
            work.ancestor[vertex] = ancestor
            if work.leaf_count[vertex] == leaves.below[ancestor]:
                has_clade[tree, ancestor] = True
        if not rooted:
            _enter_clades_outside(leaves, reference_parent, work, has_clade[tree])


@kernel_helper
def _coalesce(
    species: _SpeciesArrays,
    leaves: _LeafArrays,
    waits: NDArray[np.float64],
    picks: NDArray[np.float64],
    work: _GeneTreeWork,
) -> None:
    """Follow the leaves back through the species tree, and fill in the `children` of each coalescence.

    Each coalescence takes one of the exponential `waits`, and one of the uniform `picks` to choose its pair. What is
    left of a wait at the top of a branch is again exponential, and so serves in the next branch.
    """
    leaf_count = len(leaves.reference_tip)
    for branch in range(len(work.arriving)):
        work.arriving[branch] = 0
    stack_size = 0
    next_leaf = 0
    coalescence = 0
    wait = waits[0]
    for branch in species.postorder:
        for _ in range(leaves.in_branch[branch]):
            work.lineages[stack_size] = next_leaf
            stack_size += 1
            next_leaf += 1
        count = work.arriving[branch] + leaves.in_branch[branch]
        units_left = species.units[branch]
        while count > 1:
            pair_count = count * (count - 1) / 2
            if wait > units_left * pair_count:
                wait -= units_left * pair_count
                break
            units_left -= wait / pair_count
            _join_pair(picks[coalescence], count, stack_size, leaf_count + coalescence, work)
            stack_size -= 1
            count -= 1
            coalescence += 1
            wait = waits[coalescence]
        if species.parent[branch] >= 0:
            work.arriving[species.parent[branch]] += count


@kernel_helper
def _join_pair(pick: float, count: int, stack_size: int, vertex: int, work: _GeneTreeWork) -> None:
    """Make a vertex the parent of two of the top `count` lineages, chosen by a number `pick` from 0 up to 1.

    The vertex takes the place of one of them, and the top lineage that of the other, so the stack is one shorter.
    """
    first = int(pick * count)
    second = int((pick * count - first) * (count - 1))
    if second >= first:
        second += 1
    first += stack_size - count
    second += stack_size - count
    work.children[vertex, 0] = work.lineages[first]
    work.children[vertex, 1] = work.lineages[second]
    work.lineages[first] = vertex
    work.lineages[second] = work.lineages[stack_size - 1]


@kernel_helper
def _enter_clades_outside(
    leaves: _LeafArrays, reference_parent: NDArray[np.int64], work: _GeneTreeWork, has_clade: NDArray[np.bool_]
) -> None:
    """Enter the clades that are all leaves but those below some vertex, going down from the gene tree's root."""
    leaf_count = len(leaves.reference_tip)
    root = 2 * leaf_count - 2
    for vertex in range(root, leaf_count - 1, -1):
        for side in range(2):
            child = work.children[vertex, side]
            ancestor = work.ancestor[work.children[vertex, 1 - side]]
            if vertex != root:
                ancestor = _common_ancestor(ancestor, work.outside_ancestor[vertex], reference_parent)
            work.outside_ancestor[child] = ancestor
            if leaf_count - work.leaf_count[child] == leaves.below[ancestor]:
                has_clade[ancestor] = True


@kernel_helper
def _common_ancestor(first: int, second: int, parent: NDArray[np.int64]) -> int:
    """Return the last common ancestor of two nodes of a tree in which ancestors have higher numbers."""
    root = len(parent) - 1
    if second == root:
        return root
    while first != second:
        if first < second:
            first = parent[first]
        else:
            second = parent[second]
    return first
