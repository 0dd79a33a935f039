"""Loci that were checked and counted all at once, and that are placed one by one only when they are looked at.

A figure of 10,000 loci draws a few hundred at most, and the branch table needs only counts. The functions here answer
questions about any sequence of loci, and do so without placing them all if it is a LazyLoci or a CollapsedLoci.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.embedding import Collapse, Locus
from toytree_msc.model.many_loci.packed_trees import PackedTopologies, PackedTrees
from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class LazyLoci(Sequence[Locus]):
    """A sequence of loci, in which a Locus is made anew each time that it is asked for."""

    trees: PackedTrees
    """The gene trees as they were read."""
    topologies: PackedTopologies
    """The same trees with the species of their leaves, still before any rooting."""
    coalescences: NDArray[np.int32]
    """The number of coalescences, with a row for each locus and a column for each species branch."""
    place: Callable[[str, Tree], Locus]
    """The function that places one gene tree, given its name and the tree. It can be pickled."""

    def __len__(self) -> int:
        """Return the number of loci."""
        return len(self.trees)

    def __getitem__(self, index: Any) -> Any:
        """Return the placed locus at a position, or a list of those for a slice."""
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        name, tree = self.trees[index]
        return self.place(name, tree)


@dataclass(frozen=True, eq=False)
class CollapsedLoci(Sequence[Locus]):
    """The loci of a species tree in which clades are collapsed. Each is cut to match only when it is asked for."""

    collapse: Collapse
    leaf_counts: Sequence[int]
    """The number of leaves that each locus has after it is cut."""
    cut: Callable[[Locus], Locus]
    """The function that cuts one locus of the whole tree."""

    def __len__(self) -> int:
        """Return the number of loci."""
        return len(self.leaf_counts)

    def __getitem__(self, index: Any) -> Any:
        """Return the cut locus at a position, or a list of those for a slice."""
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        return self.cut(self.collapse.whole.loci[index])


def locus_names(loci: Sequence[Locus]) -> tuple[str, ...]:
    """Return the name of each locus."""
    if isinstance(loci, CollapsedLoci):
        return locus_names(loci.collapse.whole.loci)
    if isinstance(loci, LazyLoci):
        return tuple(loci.trees.names)
    return tuple(locus.name for locus in loci)


def leaf_counts(loci: Sequence[Locus]) -> list[int]:
    """Return the number of leaves of each locus."""
    if isinstance(loci, CollapsedLoci):
        return list(loci.leaf_counts)
    if isinstance(loci, LazyLoci):
        return loci.topologies.ntips.tolist()
    return [locus.tree.ntips for locus in loci]


def coalescence_counts(loci: Sequence[Locus], nbranches: int) -> NDArray[np.int32]:
    """Return the coalescences of each locus (a row) in each branch (a column). A vertex of k children is k - 1."""
    if isinstance(loci, LazyLoci):
        return loci.coalescences
    counts = np.zeros((len(loci), nbranches), np.int32)
    for row, locus in zip(counts, loci, strict=True):
        for vertex in locus.tree.inner:
            row[locus.branch[vertex]] += len(locus.tree.children[vertex]) - 1
    return counts


def packed_topologies(loci: Sequence[Locus], nspecies: int) -> PackedTopologies:
    """Return the topologies of the loci as arrays, without any leaves that lie above the `nspecies` tips' branches.

    Their roots need not be those that are drawn.
    """
    if isinstance(loci, LazyLoci):
        return loci.topologies
    return PackedTopologies.from_loci([_without_inner_leaves(locus, nspecies) for locus in loci])


def _without_inner_leaves(locus: Locus, nspecies: int) -> Locus:
    """Return a locus with only its leaves in tips' branches. Only the topology and the leaves' branches still hold."""
    if not locus.ancestral_leaves:
        return locus
    kept = [leaf for leaf in range(locus.tree.ntips) if locus.branch[leaf] < nspecies]
    if not kept:  # A tree cannot be empty. One leaf, in any species, decides as little as none.
        return Locus(name=locus.name, tree=prune(locus.tree, [0]).tree, heights=(), branch=(0,))
    tree = prune(locus.tree, kept).tree
    branches = [locus.branch[leaf] for leaf in kept] + [0] * len(tree.inner)
    return Locus(name=locus.name, tree=tree, heights=(), branch=tuple(branches))


def loci_covering_leaves(loci: Sequence[Locus]) -> Sequence[Locus]:
    """Return enough of the loci to have every leaf's name: a few if they are lazy, and otherwise all."""
    if isinstance(loci, CollapsedLoci):
        return [loci.cut(locus) for locus in loci_covering_leaves(loci.collapse.whole.loci)]
    if isinstance(loci, LazyLoci):
        return [loci[position] for position in loci.trees.covering_positions]
    return loci
