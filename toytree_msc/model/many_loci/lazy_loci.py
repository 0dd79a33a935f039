"""Loci that are counted by compiled code, and placed one by one only when they are looked at."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from toytree_msc.model.embedding import Locus
from toytree_msc.model.many_loci.packed_trees import Ints, PackedTopologies, PackedTrees
from toytree_msc.model.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class LazyLoci(Sequence[Locus]):
    forest: PackedTrees
    shapes: PackedTopologies
    """As they were read, before any rooting."""
    merged: Ints
    """The coalescences of each locus in each branch."""
    place: Callable[[str, Tree], Locus]

    def __len__(self) -> int:
        return len(self.forest)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self.place(*self.forest[index])

    def counts(self, species: Tree) -> tuple[list[int], ...]:
        """For each branch, summed over the loci: lineages in and out, coalescences, and extra lineages."""
        entering = np.zeros(self.merged.shape, np.int32, order="F")
        entering[:, : species.ntips] = self.shapes.leaves(species.ntips)
        for branch, up in enumerate(species.parent[:-1]):
            entering[:, up] += entering[:, branch] - self.merged[:, branch]
        leaving = entering - self.merged
        return tuple(table.sum(axis=0).tolist() for table in (entering, leaving, self.merged, (leaving - 1).clip(0)))


def names_of(loci: Sequence[Locus]) -> tuple[str, ...]:
    return tuple(loci.forest.names if isinstance(loci, LazyLoci) else (locus.name for locus in loci))


def leaf_counts(loci: Sequence[Locus]) -> list[int]:
    return loci.shapes.ntips.tolist() if isinstance(loci, LazyLoci) else [locus.tree.ntips for locus in loci]


def shapes_of(loci: Sequence[Locus]) -> PackedTopologies:
    return (
        loci.shapes if isinstance(loci, LazyLoci) else PackedTopologies.of((locus.tree, locus.branch) for locus in loci)
    )


def with_every_leaf(loci: Sequence[Locus]) -> Sequence[Locus]:
    """Enough of them to show the names of all leaves."""
    return [loci[index] for index in loci.forest.covering] if isinstance(loci, LazyLoci) else loci
