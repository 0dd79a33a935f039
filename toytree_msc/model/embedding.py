"""The embedding: gene trees placed in the branches of a species tree. Ordering, drawing and the tables start from it.

A species tree has nodes and branches, and a branch has the number of the node below it. A gene tree has vertices
and edges. A height is a time before the present. An event is a pulse or a band of gene flow, and a ghost is a tip
that is no species, but only a source of gene flow.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from toytree_msc.model.gene_flow.events import GHOST_PREFIX, Epoch, Event, History, Passage
from toytree_msc.model.trees.population_sizes import PopulationSizes
from toytree_msc.model.trees.tree import Tree


@dataclass(frozen=True, eq=False)
class Locus:
    """One gene tree, placed in a species tree."""

    name: str
    tree: Tree
    heights: tuple[float, ...]
    """The height of each vertex, in the unit of the species tree."""
    branch: tuple[int, ...]
    """The species branch in which each vertex lies. For a leaf, that is its species, unless it is ancestral."""
    moved: frozenset[int] = frozenset()
    """The vertices that were moved to make the locus fit, as `fit="lift"` does."""
    root_guessed: bool = False
    """Whether the gene tree came unrooted, and no outgroup told where its root is."""
    history: History | None = None
    """The ways of its lineages through the gene flow, if the species tree has any."""
    ancestral_leaves: Mapping[int, str] = field(default_factory=dict)
    """The leaves that were sampled from an ancestor of the tips, each with the name of its population.

    They lie in an inner branch, or in a stretch of a tip's branch that is an older population.
    """
    discordant: frozenset[int] | None = None
    """If clades are collapsed: the vertices that contradict the whole species tree, which the rest cannot tell."""
    duplications: Mapping[int, int] = field(default_factory=dict)
    """In a gene family, the vertices that are duplications, each with their number: 1, or more at a polytomy.

    A leaf that stands for a lineage of a collapsed clade has the number of those that are hidden below it.
    """

    def population_of(self, leaf: int, species: Tree) -> str:
        """Return the name of the species, or of the ancestral population, that a leaf was sampled from."""
        return self.ancestral_leaves.get(leaf) or species.names[self.branch[leaf]]

    @property
    def transfers(self) -> list[Passage]:
        """Return the moves of its lineages through events that are drawn. The `history` also has less likely ones."""
        return self.history.transfers if self.history else []


@dataclass(frozen=True)
class Lifetime:
    """A population of a model, which lives from the height `low`, in this branch, up to `high`."""

    name: str
    branch: int
    low: float
    high: float


@dataclass(frozen=True)
class SpeciesGroup:
    """A named group of species, which need not be a clade."""

    name: str
    tips: frozenset[int]

    def on_tips(self, members_of_tip: Sequence[Collection[int]]) -> SpeciesGroup:
        """Return the group in a tree whose tips stand for several species each. It has the tips with only its own."""
        tips = [tip for tip, members in enumerate(members_of_tip) if self.tips.issuperset(members)]
        return SpeciesGroup(self.name, frozenset(tips))


@dataclass(frozen=True)
class CollapsedClade:
    """A clade that is drawn as one tip."""

    name: str
    species: tuple[str, ...]
    ancestor_height: float
    """The height of the last common ancestor of its species. It means something only in a dated tree."""

    def label(self, name: str) -> str:
        """Return a name for the clade with its number of species, as in "Mosses (11)"."""
        return f"{name} ({len(self.species)})"


@dataclass(frozen=True, eq=False)
class Collapse:
    """How a species tree in which clades are collapsed corresponds to the whole one."""

    whole: Embedding
    """The embedding before its clades were collapsed."""
    whole_branch: tuple[int, ...]
    """For each branch that is drawn, its number in the whole tree. A collapsed clade has that of its ancestor."""
    drawn_branch: tuple[int, ...]
    """For each branch of the whole tree, the one that is drawn for it. All those of a collapsed clade have its tip."""
    clades: Mapping[int, CollapsedClade]
    """The collapsed clades, by their tips."""


@dataclass(frozen=True, eq=False)
class Embedding:
    """A species tree with its loci. It has been checked, so code that takes one may trust it.

    Heights are times, or else are made up to express the topology. That is settled for the species tree and for the
    loci separately:

    | How the loci were placed                 | `species_are_dated` | `coalescences_are_dated` |
    | by their heights ("strict" or "lift")    | True                | True                     |
    | by topology, in a dated species tree     | True                | False                    |
    | by topology, in an undated species tree  | False               | False                    |
    """

    species: Tree
    heights: tuple[float, ...]
    """The height of each species node, which is the bottom of its branch."""
    tops: tuple[float, ...]
    """The height at which each branch ends. The root's reaches the tallest gene root, or as far as the file says."""
    sizes: PopulationSizes
    loci: Sequence[Locus]
    fit: str
    """How the loci were placed: "strict", "lift" or "topology"."""
    species_are_dated: bool
    """Whether the heights of the species nodes are times."""
    lengths_are_rounded: bool
    """Whether the species tree's lengths have so many digits that a zero may be a rounded number."""
    notes: tuple[str, ...] = ()
    """What was changed, guessed or left out, in sentences for the caller to warn with."""
    events: tuple[Event, ...] = ()
    """The pulses and bands of gene flow."""
    ghosts: frozenset[int] = frozenset()
    """The tips that are no species, but only sources of gene flow."""
    lifetimes: tuple[Lifetime, ...] = ()
    """Where and when each population of a model lives. Several may follow each other in one branch."""
    pair_rate: float = 0.0
    """With gene flow: two lineages coalesce at this rate divided by the population size. NaN if it differs by locus."""
    unrecorded_loci: tuple[str, ...] = ()
    """The names of the loci that were left out, since their migration events are not known."""
    time_unit: str = ""
    """The unit of the heights, as an axis names it: "generations". "" if no file states it."""
    generation_time: float | None = None
    """The length of a generation in that unit, if the caller gave one."""
    pruned_species: frozenset[str] = frozenset()
    """The names of the tips that were read but left out, as by the option `keep`."""
    groups: tuple[SpeciesGroup, ...] = ()
    """The groups of species that a figure marks beside its tips."""
    collapse: Collapse | None = None
    """If some tips stand for whole clades, what they stand for."""
    has_paralogs: bool = False
    """Whether the loci were read as gene families, and some of them had a duplication."""

    @property
    def collapsed_clades(self) -> Mapping[int, CollapsedClade]:
        """Return the clades that are drawn as one tip each, by those tips."""
        return {} if self.collapse is None else self.collapse.clades

    @property
    def coalescences_are_dated(self) -> bool:
        """Return whether the heights of the gene trees' vertices are times."""
        return self.fit != "topology"

    @cached_property
    def gene_annotations(self) -> list[str]:
        """Return the sorted names of all annotations that any gene tree has."""
        names: set[str] = set()
        for locus in self.loci:
            for features in locus.tree.features:
                names.update(features)
        return sorted(names)

    @cached_property
    def opposite_bands(self) -> dict[int, int]:
        """Return the pairs of bands that differ only in direction, as {lower event number: higher event number}."""
        band_numbers = {event: number for number, event in enumerate(self.events) if not event.is_pulse}
        pairs = {}
        for band, number in band_numbers.items():
            opposite = band_numbers.get(band._replace(source=band.destination, destination=band.source))
            if opposite is not None and number < opposite:
                pairs[number] = opposite
        return pairs

    def with_loci(self, positions: Sequence[int]) -> Embedding:
        """Return a copy that has only the loci at these positions, in this order. The branches stay as they are."""
        return replace(self, loci=tuple(self.loci[position] for position in positions))

    def with_root_top(self, height: float) -> Embedding:
        """Return a copy in which the root's branch ends at this height."""
        return replace(self, tops=(*self.tops[:-1], height))

    def is_ghost(self, branch: int) -> bool:
        """Return whether all tips below a branch are ghosts."""
        return bool(self.ghosts) and self.ghosts.issuperset(self.species.tips[branch])

    def is_nameless(self, tip: int) -> bool:
        """Return whether a tip is a ghost that only stands for a hybrid's parent edge, and so has a made-up name."""
        return tip in self.ghosts and self.species.names[tip].startswith(GHOST_PREFIX)

    def clade(self, branch: int) -> tuple[str, ...]:
        """Return the sorted names of the species below a branch.

        Ghosts are named only where the clade would otherwise be empty, or the same as that of the branch below.
        """
        if self.collapse is not None:
            return self.collapse.whole.clade(self.collapse.whole_branch[branch])
        species = self.species
        if self.ghosts:
            real_children = [child for child in species.children[branch] if not self.is_ghost(child)]
            if len(real_children) >= 2:
                return tuple(sorted(species.names[tip] for tip in species.tips[branch] if tip not in self.ghosts))
        return species.clade(branch)

    def branch_at(self, branch: int, height: float, older_at_split: bool) -> int:
        """Return the branch in which a lineage from `branch` is at a height: that branch, or one of its ancestors.

        At the very height of a split, it is the older branch if `older_at_split` is set, and otherwise the younger.
        """
        species = self.species
        while branch != species.root and (
            self.tops[branch] < height or (older_at_split and self.tops[branch] == height)
        ):
            branch = species.parent[branch]
        return branch

    def source_and_destination(self, event: int, height: float) -> tuple[int, int]:
        """Return the two branches that an event joins at a height. Genes flow from the source, forward in time.

        They depend on the height because a band goes on in the ancestors of its branches if it outlasts a split.
        """
        source = self.branch_at(self.events[event].source, height, older_at_split=False)
        destination = self.branch_at(self.events[event].destination, height, older_at_split=False)
        return source, destination

    def epochs(self, branch: int) -> Sequence[Epoch]:
        """Return a branch's epochs from the bottom up: the stretches in which its size follows one rule."""
        epochs = self.sizes.epochs.get(branch)
        if epochs:
            return epochs
        whole_branch = Epoch(
            low=self.heights[branch],
            high=self.tops[branch],
            size_low=self.sizes.bottom[branch],
            size_high=self.sizes.top[branch],
        )
        return [whole_branch]

    def size_at(self, branch: int, height: float) -> float:
        """Return a branch's population size at a height. Beyond either end, the size stays what it is at that end."""
        epochs = self.epochs(branch)
        for epoch in epochs:
            if height < epoch.high:
                return epoch.size_at(height)
        return epochs[-1].size_at(height)


def youngest_branches(species: Tree, gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """Return, for each vertex of a gene tree, the youngest species branch that holds all of its leaves.

    `leaf_species` has the branch of each leaf. This is the LCA mapping of gene tree reconciliation: without gene
    flow, no coalescence can lie below that branch.
    """
    branches = list(leaf_species)
    for vertex in gene.inner:
        branches.append(species.common_ancestor(branches[child] for child in gene.children[vertex]))
    return branches


def branches_without_leaves(species: Tree, loci: Sequence[Locus]) -> set[int]:
    """Return the branches that have no leaf of any of these loci, either in them or below them."""
    sampled = {branch for locus in loci for branch in locus.branch[: locus.tree.ntips]}
    for branch, parent in enumerate(species.parent[:-1]):  # children come before their parent
        if branch in sampled:
            sampled.add(parent)
    return set(range(len(species))) - sampled


def branch_tops(species: Tree, heights: Sequence[float], root_top: float) -> tuple[float, ...]:
    """Return the height at which each branch ends: that of its parent node, or `root_top` for the root's branch."""
    return (*(heights[parent] for parent in species.parent[:-1]), root_top)
