"""Many gene trees in a few arrays, with no Python object for any node.

The trees lie end to end. An array with an entry for every node has those of tree i from `starts[i]` up to
`starts[i + 1]`. Within its tree a node is numbered as in a Tree: leaves first, children before their parent, and
the root last.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.embedding import Locus
from toytree_msc.model.trees.tree import Features, Tree

DECIMALS_COLUMN = 0
"""The column of `PackedTrees.precision` with the most decimals that any length of a tree is written with."""
DIGITS_COLUMN = 1
"""The column of `PackedTrees.precision` with the most significant digits."""
_NO_FEATURES: Features = {}
"""The annotations of every leaf. One empty mapping serves them all."""


class PackedTopologies(NamedTuple):
    """The topologies of many gene trees and the species of their leaves, in arrays of numbers alone."""

    starts: NDArray[np.int64]
    """Where each tree starts in `parent` and `species`, and where the last one ends."""
    ntips: NDArray[np.int32]
    """The number of leaves of each tree."""
    parent: NDArray[np.int32]
    """The parent of each node, by its number within its tree; -1 for a root."""
    species: NDArray[np.int32]
    """The species tip of each leaf. The entries of other nodes mean nothing."""

    @classmethod
    def from_loci(cls, loci: Sequence[Locus]) -> PackedTopologies:
        """Return the topologies of loci that have been placed one by one."""
        return cls(
            starts=np.cumsum([0, *(len(locus.tree) for locus in loci)], dtype=np.int64),
            ntips=np.array([locus.tree.ntips for locus in loci], np.int32),
            parent=np.array([parent for locus in loci for parent in locus.tree.parent], np.int32),
            species=np.array([branch for locus in loci for branch in locus.branch], np.int32),
        )

    @property
    def most_nodes(self) -> int:
        """Return the number of nodes of the largest tree."""
        return int(np.diff(self.starts).max(initial=1))

    def leaves_per_species(self, nspecies: int) -> NDArray[np.int32]:
        """Return the number of leaves, with a row for each tree and a column for each species."""
        counts = np.zeros((len(self.ntips), nspecies), np.int32)
        for row, start, ntips in zip(counts, self.starts[:-1].tolist(), self.ntips.tolist(), strict=True):
            row[:] = np.bincount(self.species[start : start + ntips], minlength=nspecies)
        return counts


@dataclass(frozen=True, eq=False)
class PackedTrees(Sequence[tuple[str, Tree]]):
    """A sequence of (name of the locus, gene tree), in which a Tree is made anew each time that it is asked for.

    The trees have no unary nodes, and their leaves no annotations.
    """

    names: Sequence[str]
    """The name of each locus."""
    sources: Sequence[str]
    """Where each tree was read, for messages."""
    rooted: Sequence[bool | None]
    """Whether the file calls each tree rooted; None where it does not say."""
    starts: NDArray[np.int64]
    """Where each tree starts in `parent`, `length` and `label`, and where the last one ends."""
    ntips: NDArray[np.int32]
    """The number of leaves of each tree."""
    parent: NDArray[np.int32]
    """The parent of each node, by its number within its tree; -1 for a root."""
    length: NDArray[np.float64]
    """The length of the edge above each node; NaN if it has none."""
    label: NDArray[np.int32]
    """The Newick label of each node, as a position in `labels`."""
    labels: Sequence[str]
    """The distinct labels of all trees. That of a leaf is its name."""
    inner: Mapping[int, tuple[str, Features]]
    """The name and the support values that a label means on an inner node, by its position in `labels`."""
    precision: NDArray[np.int32]
    """How exactly the lengths are written: a row for each tree, with a DECIMALS_COLUMN and a DIGITS_COLUMN."""

    def __len__(self) -> int:
        """Return the number of trees."""
        return len(self.names)

    def __getitem__(self, index: Any) -> Any:
        """Return the name and the tree at a position, or a list of those for a slice."""
        if isinstance(index, slice):
            return [self[position] for position in range(len(self))[index]]
        position = range(len(self))[index]  # this resolves a negative index, and raises IndexError past the end
        return self.names[position], self._unpack(position)

    @property
    def as_written(self) -> PackedTrees:
        """Return the trees as their file has them, whose lengths show how they were rounded. Here, these are."""
        return self

    @cached_property
    def covering_positions(self) -> list[int]:
        """Return the positions of the trees in which some leaf's name first occurs. Together they have every name."""
        seen = np.zeros(len(self.labels), bool)
        positions = []
        for position, (start, ntips) in enumerate(zip(self.starts[:-1].tolist(), self.ntips.tolist(), strict=True)):
            leaf_labels = self.label[start : start + ntips]
            if not seen[leaf_labels].all():
                seen[leaf_labels] = True
                positions.append(position)
        return positions

    def _unpack(self, position: int) -> Tree:
        """Return the tree at a position, as a Tree."""
        nodes = slice(self.starts[position], self.starts[position + 1])
        ntips = self.ntips[position]
        labels = self.label[nodes].tolist()
        names = [self.labels[label] for label in labels[:ntips]]
        features = [_NO_FEATURES] * ntips
        for label in labels[ntips:]:
            name, supports = self.inner[label]
            names.append(name)
            features.append(supports)
        return Tree(
            children=_children_from_parents(self.parent[nodes].tolist(), ntips),
            names=tuple(names),
            lengths=tuple(self.length[nodes].tolist()),
            features=tuple(features),
            source=self.sources[position],
            rooted=self.rooted[position],
        )


def trees_covering_leaves(genes: Sequence[tuple[str, Tree]]) -> Sequence[tuple[str, Tree]]:
    """Return enough of these named trees to have every leaf's name: a few if they are packed, and otherwise all."""
    if isinstance(genes, PackedTrees):
        return [genes[position] for position in genes.covering_positions]
    return genes


def tip_counts(genes: Sequence[tuple[str, Tree]]) -> list[int]:
    """Return the number of leaves of each of these named trees, without unpacking any."""
    if isinstance(genes, PackedTrees):
        return genes.ntips.tolist()
    return [tree.ntips for _, tree in genes]


def _children_from_parents(parents: Sequence[int], ntips: int) -> tuple[tuple[int, ...], ...]:
    """Return the children of each node of one tree from left to right, which is the order of their first leaves."""
    children: list[list[int]] = [[] for _ in parents]
    for node, parent in enumerate(parents[:-1]):
        children[parent].append(node)
    first_leaf = list(range(len(parents)))
    for node in range(ntips, len(parents)):
        children[node].sort(key=first_leaf.__getitem__)
        first_leaf[node] = first_leaf[children[node][0]]
    return tuple(map(tuple, children))
