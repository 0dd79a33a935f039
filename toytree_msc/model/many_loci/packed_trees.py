"""Many trees in a few arrays."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.trees.tree import Features, Tree

Ints = NDArray[np.int32]
_NO_FEATURES: Features = {}


class PackedTopologies(NamedTuple):
    """Gene trees end to end. Within each, nodes are numbered as in a Tree."""

    starts: NDArray[np.int64]
    """Where each tree starts in the two arrays below, and where the last one ends."""
    ntips: Ints
    parent: Ints
    species: Ints
    """The species of each leaf, and anything for other nodes."""

    @classmethod
    def of(cls, trees: Iterable[tuple[Tree, Sequence[int]]]) -> PackedTopologies:
        """From trees, each with a number for every node that starts with its leaves' species."""
        pairs = list(trees)
        return cls(
            np.cumsum([0, *(len(tree) for tree, _ in pairs)], dtype=np.int64),
            np.array([tree.ntips for tree, _ in pairs], np.int32),
            np.array([up for tree, _ in pairs for up in tree.parent], np.int32),
            np.array([number for _, numbers in pairs for number in numbers], np.int32),
        )

    @property
    def largest(self) -> int:
        return int(np.diff(self.starts).max(initial=1))

    def leaves(self, species: int) -> Ints:
        """How many each tree has in each of this many species."""
        counts = np.zeros((len(self.ntips), species), np.int32)
        for row, start, ntips in zip(counts, self.starts.tolist(), self.ntips.tolist(), strict=False):
            row[:] = np.bincount(self.species[start : start + ntips], minlength=species)
        return counts


@dataclass(frozen=True, eq=False)
class PackedTrees(Sequence[tuple[str, Tree]]):
    """Named trees without knuckles, each of which becomes a Tree when it is asked for."""

    names: Sequence[str]
    sources: Sequence[str]
    rooted: Sequence[bool | None]
    starts: NDArray[np.int64]
    ntips: Ints
    parent: Ints
    length: NDArray[np.float64]
    label: Ints
    labels: Sequence[str]
    inner: Mapping[int, tuple[str, Features]]
    """What the labels of inner nodes mean: a name, and supports."""
    precision: Ints
    """For each tree, the most decimals and the most significant digits of a length."""

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        index = range(len(self))[index]
        nodes, ntips = slice(*self.starts[index : index + 2]), self.ntips[index]
        labels = self.label[nodes].tolist()
        children: list[list[int]] = [[] for _ in labels]
        for node, up in enumerate(self.parent[nodes][:-1].tolist()):
            children[up].append(node)
        first = list(range(len(labels)))
        for node in range(ntips, len(labels)):
            children[node].sort(key=first.__getitem__)
            first[node] = first[children[node][0]]
        inner = [self.inner[label] for label in labels[ntips:]]
        names = (*(self.labels[label] for label in labels[:ntips]), *(name for name, _ in inner))
        features = (_NO_FEATURES,) * ntips + tuple(features for _, features in inner)
        lengths = tuple(self.length[nodes].tolist())
        tree = Tree(tuple(map(tuple, children)), names, lengths, features, self.sources[index], self.rooted[index])
        return self.names[index], tree

    @cached_property
    def covering(self) -> list[int]:
        """The trees in which some leaf's name occurs for the first time."""
        seen, found = np.zeros(len(self.labels), bool), []
        for index, (start, ntips) in enumerate(zip(self.starts.tolist(), self.ntips.tolist(), strict=False)):
            if not seen[leaves := self.label[start : start + ntips]].all():
                seen[leaves] = True
                found.append(index)
        return found


def with_every_name(genes: Sequence[tuple[str, Tree]]) -> Sequence[tuple[str, Tree]]:
    """Enough of the trees to show the names of all leaves."""
    return [genes[index] for index in genes.covering] if isinstance(genes, PackedTrees) else genes


def tip_counts(genes: Sequence[tuple[str, Tree]]) -> list[int]:
    return genes.ntips.tolist() if isinstance(genes, PackedTrees) else [tree.ntips for _, tree in genes]
