"""Gene trees placed in the branches of a species tree. A branch has the number of its lower node."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from toytree_msc.model.sizes import Sizes
from toytree_msc.model.tree import Tree


@dataclass(frozen=True, eq=False)
class Locus:
    """One gene tree. `heights` and `branch` have an entry per vertex; a leaf's branch is its species."""

    name: str
    tree: Tree
    heights: tuple[float, ...]
    branch: tuple[int, ...]
    moved: frozenset[int] = frozenset()
    """The vertices that `fit="lift"` moved."""
    root_guessed: bool = False
    """Whether it came unrooted, and no outgroup told where its root is."""


@dataclass(frozen=True, eq=False)
class Embedding:
    """A species tree with its loci, checked: code that takes one may trust it."""

    species: Tree
    heights: tuple[float, ...]
    tops: tuple[float, ...]
    """Where each branch ends. The root's ends at the tallest gene root, or where the file says."""
    sizes: Sizes
    loci: Sequence[Locus]
    fit: str
    """The mode that was used: "strict", "lift" or "topology"."""
    dated: bool
    """False when the species' heights only express the topology."""
    rounded: bool
    """Whether the species tree's lengths have so many digits that a zero may be a rounded number."""
    notes: tuple[str, ...] = ()
    """What was changed or guessed, for the caller to warn of."""

    @property
    def timed(self) -> bool:
        """False when the coalescences' heights only express the topology."""
        return self.fit != "topology"

    @cached_property
    def gene_annotations(self) -> list[str]:
        return sorted({key for locus in self.loci for features in locus.tree.features for key in features})

    def only(self, loci: Sequence[int]) -> Embedding:
        return replace(self, loci=tuple(self.loci[i] for i in loci))

    def size_at(self, branch: int, height: float) -> float:
        """The population size at a height: linear along the branch, and constant beyond its ends."""
        bottom, top = self.sizes.bottom[branch], self.sizes.top[branch]
        length = self.tops[branch] - self.heights[branch]
        if bottom == top or math.isnan(bottom) or length <= 0:
            return bottom
        return bottom + (top - bottom) * min(max((height - self.heights[branch]) / length, 0), 1)


def youngest_branches(species: Tree, gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """For each gene vertex, the youngest species branch that holds all of its leaves."""
    branch = list(leaf_species)
    for vertex in gene.inner:
        branch.append(species.ancestor(branch[child] for child in gene.children[vertex]))
    return branch
