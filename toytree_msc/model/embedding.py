"""Gene trees placed in the branches of a species tree. A branch has the number of its lower node."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from toytree_msc.model.gene_flow.events import GHOST, Epoch, Event, History, Passage
from toytree_msc.model.trees.population_sizes import Sizes
from toytree_msc.model.trees.tree import Tree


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
    history: History | None = None
    """Its way through the gene flow, if the species tree has any."""

    @property
    def transfers(self) -> list[Passage]:
        """The passages that are drawn."""
        return self.history.transfers if self.history else []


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
    events: tuple[Event, ...] = ()
    ghosts: frozenset[int] = frozenset()
    """The tips that are no species, but only sources of gene flow."""
    pair_rate: float = 0.0
    """With gene flow: two lineages meet at this rate over the population size. NaN if it differs by locus."""
    unrecorded_loci: tuple[str, ...] = ()
    """The loci that were left out, since their migration events are not known."""

    @property
    def timed(self) -> bool:
        """False when the coalescences' heights only express the topology."""
        return self.fit != "topology"

    @cached_property
    def gene_annotations(self) -> list[str]:
        return sorted({key for locus in self.loci for features in locus.tree.features for key in features})

    @cached_property
    def opposite_bands(self) -> dict[int, int]:
        """Of two bands that differ only in their direction, the second by the first."""
        first = {event: number for number, event in enumerate(self.events) if not event.is_pulse}
        turned = {n: first.get(e._replace(source=e.destination, destination=e.source), -1) for e, n in first.items()}
        return {number: other for number, other in turned.items() if number < other}

    def only(self, loci: Sequence[int]) -> Embedding:
        return replace(self, loci=tuple(self.loci[i] for i in loci))

    def is_ghost(self, branch: int) -> bool:
        return bool(self.ghosts) and self.ghosts.issuperset(self.species.tips[branch])

    def is_nameless(self, tip: int) -> bool:
        """Whether it is a ghost that only stands for a hybrid's parent edge."""
        return tip in self.ghosts and self.species.names[tip].startswith(GHOST)

    def clade(self, branch: int) -> tuple[str, ...]:
        """Its species. Ghosts are named only where nothing else tells the branch from the one below it."""
        tree = self.species
        if not self.ghosts or sum(not self.is_ghost(child) for child in tree.children[branch]) < 2:
            return tree.clade(branch)
        return tuple(sorted(tree.names[tip] for tip in tree.tips[branch] if tip not in self.ghosts))

    def branch_at(self, branch: int, height: float, past: bool) -> int:
        """The branch or its ancestor that lives at a height. At a split, that is the older one if `past` is set."""
        tree = self.species
        while branch != tree.root and (self.tops[branch] < height or (past and self.tops[branch] == height)):
            branch = tree.parent[branch]
        return branch

    def ends_of(self, event: int, height: float) -> tuple[int, int]:
        """The source and the destination that an event has at a height."""
        source, destination = self.events[event][:2]
        return self.branch_at(source, height, past=False), self.branch_at(destination, height, past=False)

    def epochs(self, branch: int) -> Sequence[Epoch]:
        own = Epoch(self.heights[branch], self.tops[branch], self.sizes.bottom[branch], self.sizes.top[branch])
        return self.sizes.epochs.get(branch) or [own]

    def size_at(self, branch: int, height: float) -> float:
        """The population size at a height, which is constant beyond the branch's ends."""
        epochs = self.epochs(branch)
        return next((epoch for epoch in epochs if height < epoch.high), epochs[-1]).size_at(height)


def youngest_branches(species: Tree, gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """For each gene vertex, the youngest species branch that holds all of its leaves."""
    branch = list(leaf_species)
    for vertex in gene.inner:
        branch.append(species.ancestor(branch[child] for child in gene.children[vertex]))
    return branch
