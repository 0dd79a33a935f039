"""Root thousands of gene trees at once, and count their coalescences in each branch by topology alone.

This repeats `root_locus` of `fitting/study_rooting.py`, with the two scores of `trees/rooting.py`, and must change with
them; tests compare the two. A root goes on the edge that sets the outgroup apart best, and then gives the fewest deep
coalescences. Each coalescence lies in the youngest species branch that holds all of its leaves. No tree is rebuilt.

The trees are laid side by side in *tables*, with a column for each locus and a row for each vertex. A loop over the
rows then takes the same step in all loci. Shorter columns are filled up with unused vertices. The last row is unused in
every column, and is the parent of the roots and of all unused vertices. An edge has the number of the vertex below it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.many_loci.packed_trees import PackedTopologies, PackedTrees
from toytree_msc.model.trees.tree import Tree

Table = NDArray[np.int32]
"""A number for each vertex (a row) of each locus (a column)."""

CELLS_PER_BATCH = 300_000
"""Loci are taken in batches whose tables have about this many cells. This bounds the working memory."""
_WORST = np.iinfo(np.int32).max
"""A score that no edge has."""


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


def count_by_topology(
    genes: PackedTrees, topologies: PackedTopologies, species: Tree, in_outgroup: NDArray[np.bool_]
) -> TopologyCounts:
    """Return the counts of all loci, once they are rooted. `in_outgroup` flags the outgroup among the packed nodes."""
    # If the file does not say whether a tree is rooted, more than two branches at its base mean that it is not.
    most_children_if_rooted_is = {True: topologies.most_nodes, False: 0, None: 2}
    most_root_children = np.array([most_children_if_rooted_is[rooted] for rooted in genes.rooted])
    counts = TopologyCounts(
        coalescences=np.zeros((len(genes), len(species)), np.int32),
        vertices=np.zeros((len(genes), len(species)), np.int32),
        root_guessed=np.zeros(len(genes), bool),
        outgroup_scattered=np.zeros(len(genes), bool),
    )
    ancestors = _ancestors_of_tip_pairs(species)
    for loci in _batches(np.diff(topologies.starts)):
        batch = _GeneTables(topologies, loci, in_outgroup, ancestors)
        batch_counts = batch.root_and_count(most_root_children[loci], np.array(species.depths, np.int32))
        for of_all, of_batch in zip(counts, batch_counts, strict=True):
            of_all[loci] = of_batch
    return counts


def _ancestors_of_tip_pairs(species: Tree) -> NDArray[np.int32]:
    """Return the common ancestor of the species tips i and j at [i, j], for i up to j.

    Tips are numbered from left to right, so the common ancestor of any of them is that of the lowest and the highest.
    """
    ancestors = np.diag(np.arange(species.ntips, dtype=np.int32))
    for node in species.inner:
        for child in species.children[node]:
            tips = species.tips[child]
            ancestors[tips.start : tips.stop, tips.stop : species.tips[node].stop] = node
    return ancestors


def _batches(vertex_counts: NDArray[np.int64]) -> Iterator[NDArray[np.int64]]:
    """Yield the positions of the loci in batches of similar size, so that their tables have few unused cells."""
    largest_first = np.argsort(-vertex_counts, kind="stable")
    start = 0
    while start < len(largest_first):
        stop = start + max(CELLS_PER_BATCH // int(vertex_counts[largest_first[start]]), 1)
        yield largest_first[start:stop]
        start = stop


class _GeneTables:
    """The gene trees of one batch, with what lies below each vertex as the trees are written."""

    def __init__(
        self,
        topologies: PackedTopologies,
        loci: NDArray[np.int64],
        in_outgroup: NDArray[np.bool_],
        ancestors: NDArray[np.int32],
    ) -> None:
        """Lay out the loci at these positions. `ancestors` has the common ancestor of each pair of species."""
        starts = topologies.starts[loci]
        self._ancestors = ancestors
        self._columns = np.arange(len(loci))
        self._roots = topologies.starts[loci + 1] - starts - 1
        self._leaf_counts = topologies.ntips[loci]
        self._unused = int(self._roots.max()) + 1
        rows = np.arange(self._unused + 1, dtype=np.int32)[:, None]
        self._is_edge = rows < self._roots
        is_leaf = rows < self._leaf_counts
        packed = starts + np.minimum(rows, self._roots)  # each cell's position in the packed arrays
        self._parent = np.where(self._is_edge, topologies.parent[packed], self._unused)

        # For the leaves below each vertex: the lowest and the highest number of their species, the range of their own
        # numbers, and how many are in the outgroup. Cells that are no leaves start with values that any leaf replaces.
        self._leaf_least = np.where(is_leaf, topologies.species[packed], len(ancestors) - 1)
        self._leaf_greatest = np.where(is_leaf, topologies.species[packed], 0)
        least, greatest = self._leaf_least.copy(), self._leaf_greatest.copy()
        self._first_leaf = np.where(is_leaf, rows, self._unused)
        self._stop_leaf = np.where(is_leaf, rows + 1, 0)
        self._outgroup_leaves = (is_leaf & in_outgroup[packed]).astype(np.int32)
        self._child_counts = np.zeros_like(least)
        for vertex in range(self._unused):  # children come before their parent
            parents = self._parent[vertex], self._columns
            least[parents] = np.minimum(least[parents], least[vertex])
            greatest[parents] = np.maximum(greatest[parents], greatest[vertex])
            self._first_leaf[parents] = np.minimum(self._first_leaf[parents], self._first_leaf[vertex])
            self._stop_leaf[parents] = np.maximum(self._stop_leaf[parents], self._stop_leaf[vertex])
            self._outgroup_leaves[parents] += self._outgroup_leaves[vertex]
            self._child_counts[parents] += 1
        self._child_counts[self._unused] = 0
        self._branch = ancestors[least, greatest]
        """The youngest species branch that holds all leaves below each vertex."""

    def root_and_count(self, most_root_children: NDArray[np.int64], depths: NDArray[np.int32]) -> TopologyCounts:
        """Return the counts of the loci, each rooted anew if it is unrooted or has leaves of the outgroup.

        A locus counts as rooted if its root has at most `most_root_children`. `depths` are those of the species nodes.
        """
        roots = self._roots, self._columns
        all_outgroup = self._outgroup_leaves[roots]
        has_both_groups = (all_outgroup > 0) & (all_outgroup < self._leaf_counts)
        is_unrooted = (self._leaf_counts > 2) & (self._child_counts[roots] > most_root_children)
        needs_root = has_both_groups | is_unrooted

        beyond = self._branches_beyond()
        misplaced = np.where(self._is_edge, np.where(has_both_groups, self._misplaced_leaves(), 0), _WORST)
        fewest_misplaced = misplaced.min(axis=0)
        costs = np.where(misplaced == fewest_misplaced, self._deep_coalescence_costs(beyond, depths), _WORST)
        best_edges = costs.argmin(axis=0)  # the lowest number wins a tie
        is_rooted_there = (self._parent[best_edges, self._columns] == self._roots) & (self._child_counts[roots] <= 2)
        moved = np.flatnonzero(needs_root & ~is_rooted_there)
        self._move_roots(moved, best_edges[moved], beyond)

        coalescences = np.zeros((len(self._columns), len(depths)), np.int32)
        vertices = np.zeros_like(coalescences)
        rows, columns = np.nonzero(self._child_counts > 1)  # an old root may be left with one child
        np.add.at(coalescences, (columns, self._branch[rows, columns]), self._child_counts[rows, columns] - 1)
        np.add.at(vertices, (columns, self._branch[rows, columns]), 1)
        return TopologyCounts(
            coalescences=coalescences,
            vertices=vertices,
            root_guessed=needs_root & ~has_both_groups,
            outgroup_scattered=has_both_groups & (fewest_misplaced > 0),
        )

    def _branches_beyond(self) -> Table:
        """Return, for each edge, the youngest species branch that holds all the leaves that are not below it."""
        least_before, least_from = _running_extremes(np.minimum, self._leaf_least, len(self._ancestors) - 1)
        greatest_before, greatest_from = _running_extremes(np.maximum, self._leaf_greatest, 0)
        first, stop = (self._first_leaf, self._columns), (self._stop_leaf, self._columns)
        least = np.minimum(least_before[first], least_from[stop])
        greatest = np.maximum(greatest_before[first], greatest_from[stop])
        return self._ancestors[least, greatest]

    def _misplaced_leaves(self) -> Table:
        """Return, for each edge, how many leaves a root on it would leave on the wrong side of the outgroup's edge."""
        ingroup_below = self._stop_leaf - self._first_leaf - self._outgroup_leaves
        outgroup_above = self._outgroup_leaves[self._roots, self._columns] - self._outgroup_leaves
        # These leaves are misplaced if the outgroup's side is below the edge. If it is above, all the others are.
        misplaced = ingroup_below + outgroup_above
        return np.minimum(misplaced, self._leaf_counts - misplaced)

    def _deep_coalescence_costs(self, beyond: Table, depths: NDArray[np.int32]) -> Table:
        """Return, for each edge, the deep coalescences with the root on it, up to a constant for each locus.

        Moving the root onto an edge moves the coalescences of its parent vertex into the branch `beyond` it. Each
        branch by which a coalescence is further from the species root saves one deep coalescence. The old root loses a
        child to the new root, and so keeps two coalescences fewer than it has children.
        """
        parents = self._parent, self._columns
        at_old_root = -(self._child_counts[parents] - 2) * depths[beyond]
        further_down = (self._child_counts[parents] - 1) * (depths[self._branch[parents]] - depths[beyond])
        costs = np.where(self._is_edge, np.where(self._parent == self._roots, at_old_root, further_down), 0)
        for edge in reversed(range(self._unused)):
            costs[edge] += costs[self._parent[edge], self._columns]
        return costs

    def _move_roots(self, columns: NDArray[np.int64], edges: NDArray[np.int64], beyond: Table) -> None:
        """Change the branches and the numbers of children of some loci to what they are with roots on these edges.

        The path from the edge to the old root turns upside down. Each vertex on it then has below it the leaves that
        lay beyond its former child, and the old root has one child fewer. The new root takes the last row.
        """
        old_roots = self._roots[columns], columns
        self._branch[self._unused, columns] = self._branch[old_roots]
        self._child_counts[self._unused, columns] = 2
        self._child_counts[old_roots] -= 1
        children = edges
        while len(columns):
            parents = self._parent[children, columns]
            self._branch[parents, columns] = beyond[children, columns]
            goes_on = parents != self._roots[columns]
            children, columns = parents[goes_on], columns[goes_on]


def _running_extremes(extreme: np.ufunc, table: Table, neutral: int) -> tuple[Table, Table]:
    """Return the minimum or maximum of each column over the rows before each row, and over those from it on.

    `extreme` is `np.minimum` or `np.maximum`, and `neutral` is the result for no rows at all.
    """
    before = np.vstack([np.full_like(table[:1], neutral), extreme.accumulate(table[:-1], axis=0)])
    from_here_on = extreme.accumulate(table[::-1], axis=0)[::-1]
    return before, from_here_on
