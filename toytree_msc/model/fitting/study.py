"""The study: a species tree and its loci on their way to being fitted, with each leaf assigned to its species.

`check_inputs` and `map_leaves` make a Study of the trees that were read. `prune_study` cuts it down to the species that
are drawn. Once its loci are placed, `PrunedStudy.to_embedding` makes the result.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding, Locus, branch_tops
from toytree_msc.model.fitting.ancestral_demes import Deme, find_demes, population_names
from toytree_msc.model.fitting.leaf_mapping import NO_SPECIES, LeafMapper
from toytree_msc.model.fitting.stray_leaves import with_nearest_species
from toytree_msc.model.gene_flow.undated_network import UndatedNetwork
from toytree_msc.model.paralogs.copies import with_numbered_copies
from toytree_msc.model.paralogs.duplications import annotate_duplications
from toytree_msc.model.trees.heights import is_rounded
from toytree_msc.model.trees.population_sizes import PopulationSizes, override_sizes, population_sizes
from toytree_msc.model.trees.pruning import merge_sizes, prune
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.keywords import one_or_more

NamedTrees = Sequence[tuple[str, Tree]]
"""Gene trees as they were read, each after the name of its locus."""


class MappedLocus(NamedTuple):
    """A gene tree whose leaves have been assigned to species, but which has not been placed."""

    name: str
    tree: Tree
    species_of_leaf: dict[str, str]
    """The name of the species or ancestral population, by the name of the leaf. A leaf that has none is missing."""
    demes: Mapping[str, Deme]
    """Those of its populations that are more than a tip's branch, by name."""
    root_guessed: bool = False
    """Whether the gene tree came unrooted, and no outgroup told where its root is."""
    is_family: bool = False
    """Whether several leaves of a species are gene copies, and not individuals."""
    written_names: Mapping[str, str] = MappingProxyType({})
    """For each leaf that was numbered to tell it from its copies, the name that it has in its file."""

    @property
    def has_copies(self) -> bool:
        """Return whether it is a family in which some species has several leaves."""
        if not self.is_family:
            return False
        species = [self.species_of_leaf[name] for name in self.tree.tip_names if name in self.species_of_leaf]
        return len(set(species)) < len(species)

    def leaf_demes(self) -> dict[int, Deme]:
        """Return the Deme of each leaf that has one. Leaves of no species must have been pruned."""
        if not self.demes:
            return {}
        populations = (self.species_of_leaf[name] for name in self.tree.tip_names)
        return {leaf: self.demes[name] for leaf, name in enumerate(populations) if name in self.demes}

    def leaf_branches(self, species: Tree) -> list[int]:
        """Return the lowest branch of each leaf's population. Leaves of no species must have been pruned."""
        branch_of = {name: tip for tip, name in enumerate(species.tip_names)}
        for deme in set(self.leaf_demes().values()):
            branch_of[deme.name] = deme.lowest_branch(species)
        return [branch_of[self.species_of_leaf[leaf]] for leaf in self.tree.tip_names]

    def prune_to(self, species_names: Collection[str]) -> MappedLocus | None:
        """Return the locus with only the leaves of these species, or None if it has none."""
        leaves = enumerate(self.tree.tip_names)
        kept = [leaf for leaf, name in leaves if self.species_of_leaf.get(name) in species_names]
        if not kept:
            return None
        return self._replace(tree=prune(self.tree, kept).tree)


@dataclass(frozen=True)
class Study:
    """A species tree, and loci whose leaves have been assigned to its species."""

    species: Tree
    loci: Sequence[MappedLocus]
    notes: tuple[str, ...]
    """What has been changed, guessed or left out so far, in sentences for the caller to warn with."""

    def leaf_species(self) -> list[list[int]]:
        """Return, for each locus, the lowest branch of each leaf's population, which for a species is its tip."""
        return [locus.leaf_branches(self.species) for locus in self.loci]

    def sampled_species(self) -> set[str]:
        """Return the names of the species to which some locus assigns a leaf, even one that has since been pruned.

        A species counts too if a leaf is from an older population along its own branch.
        """
        names = {name for locus in self.loci for name in locus.species_of_leaf.values()}
        names.update(deme.clade[0] for locus in self.loci for deme in locus.demes.values() if len(deme.clade) == 1)
        return names

    def names_without_ghosts(self, ghosts: Collection[int]) -> list[str] | None:
        """Return the value of `keep` that prunes these tips, but for those that leaves need; None if all are needed.

        A tip is needed if it has leaves, or if an ancestor that has leaves would be left without a descendant.
        """
        sampled = self.sampled_species()
        kept = {name for tip, name in enumerate(self.species.tip_names) if tip not in ghosts or name in sampled}
        for deme in sorted({deme for locus in self.loci for deme in locus.demes.values()}):
            if kept.isdisjoint(deme.clade):
                kept.add(deme.clade[0])
        if kept.issuperset(self.species.tip_names):
            return None
        return sorted(kept | sampled)


@dataclass(frozen=True)
class PrunedStudy(Study):
    """A study that has only the species to be drawn, and only their leaves."""

    sizes: PopulationSizes
    """The population sizes of the pruned species tree."""
    whole: Study
    """The study before it was pruned, whose trees show best how they were made."""

    def to_embedding(
        self, *, loci: Sequence[Locus], heights: Sequence[float], root_top: float, fit: str, species_are_dated: bool
    ) -> Embedding:
        """Return the Embedding of the placed `loci`, with the species nodes at `heights`.

        The root's branch ends at `root_top`. `fit` and `species_are_dated` are the fields of Embedding.
        """
        return Embedding(
            species=replace(self.species.with_heights(heights), network=None),
            heights=tuple(heights),
            tops=branch_tops(self.species, heights, root_top),
            sizes=self.sizes,
            loci=loci,
            fit=fit,
            species_are_dated=species_are_dated,
            lengths_are_rounded=fit != "topology" and is_rounded(self.species),
            notes=self.notes,
        )


def check_inputs(species: Tree, genes: NamedTrees, options: ModelOptions) -> None:
    """Raise an MSCError for what no way of fitting could use: bad names, a network as a locus, options that clash."""
    if options.outgroup is not None and options.fit in ("strict", "lift"):
        raise outgroup_error()
    if isinstance(species, UndatedNetwork):
        raise species.refusal()
    species.check_names("the species tree")
    for name, gene in genes:
        gene.check_names(f"locus {name!r}", may_repeat=True)
        if gene.has_repeated_names and options.copies != "paralogs":
            repeated = [leaf for leaf, count in Counter(gene.tip_names).items() if count > 1]
            raise gene.error(
                f"Duplicate names in locus {name!r}: {comma_list(repeated)}. Give each individual its own name, or "
                'pass copies="paralogs" if they are gene copies.'
            )
        if gene.network is not None or isinstance(gene, UndatedNetwork):
            raise gene.error(f"Locus {name!r} is a species network. Pass it first, as the species tree.")


def outgroup_error() -> MSCError:
    """Return the error for an `outgroup` that is given although the trees are to be placed by their heights."""
    return MSCError(
        "These trees are dated, and their heights would mean nothing after rooting on an outgroup. "
        'Pass fit="topology" too.'
    )


def map_leaves(
    species: Tree, genes: NamedTrees, imap: Any, *, drop_unmapped: bool, are_families: bool = False
) -> Study:
    """Return the study of these trees, with leaves assigned by the option `imap`, and gene trees without unary nodes.

    A leaf of no species raises an MSCError, unless `drop_unmapped` is set. Then it stays in its tree until the study
    is pruned, so that it can still serve as the outgroup. If the loci `are_families`, leaves of one name are numbered.
    """
    mapper = LeafMapper(species, imap)
    names = population_names(species)
    loci = []
    unmapped: dict[str, None] = {}  # an ordered set
    for name, gene in genes:
        tree = gene.without_unary_nodes()
        species_of_leaf = {}
        try:
            numbers = mapper.species_of(name, tree, drop=drop_unmapped)
        except MSCError as error:
            raise with_nearest_species(error, species, genes, imap) from None
        numbered = with_numbered_copies(tree, names) if are_families else tree
        written_names = {}
        for leaf, written_name, number in zip(numbered.tip_names, tree.tip_names, numbers, strict=True):
            if leaf != written_name:
                written_names[leaf] = written_name
            if number == NO_SPECIES:
                unmapped[written_name] = None
            else:
                species_of_leaf[leaf] = names[number]
        demes = find_demes(species, set(species_of_leaf.values()))
        loci.append(
            MappedLocus(name, numbered, species_of_leaf, demes, is_family=are_families, written_names=written_names)
        )

    if loci and not any(locus.species_of_leaf for locus in loci):
        # Nothing would be left, so raise the error that the first leaf gives when it may not be dropped.
        mapper.species_of(*genes[0], drop=False)
    if not unmapped:
        return Study(species, loci, notes=())
    return Study(
        species, loci, notes=(f"Left out {len(unmapped)} leaf name(s) of no species: {comma_list(unmapped)}.",)
    )


def species_to_keep(species: Tree, keep: Any) -> set[str]:
    """Return the names of the species that the option `keep` asks for: one name, several, or None for all.

    Ancestral populations count as species here: their leaves stay only if they are named.
    """
    known = population_names(species)
    if keep is None:
        return set(known)
    names = {str(name) for name in one_or_more(keep)}
    unknown = names.difference(known)
    if unknown or not names:
        listed = comma_list(sorted(unknown)) if unknown else "nothing"
        raise MSCError(
            f"keep= names {listed}, but takes species of the species tree. Choose among {comma_list(known)}."
        )
    for deme in find_demes(species, names).values():
        if names.isdisjoint(deme.clade):
            raise MSCError(
                f"keep= names the ancestral population {deme.name!r}, but no species that descends from it. "
                f"Add one of {comma_list(deme.clade)}."
            )
    return names


def prune_study(whole: Study, keep: Any, pop_sizes: Any) -> PrunedStudy:
    """Return the study with only the species in the option `keep`, and with the sizes in the option `pop_sizes`.

    A mapping of sizes that names only kept species describes the pruned tree. Any other `pop_sizes` describes the whole
    tree, and branches that pruning merges get a mean.
    """
    kept = species_to_keep(whole.species, keep)
    species, pieces = prune(whole.species, [tip for tip, name in enumerate(whole.species.tip_names) if name in kept])

    sizes_describe_pruned_tree = keep is not None and _is_keyed_by_species(pop_sizes, kept)
    whole_sizes = population_sizes(whole.species, None if sizes_describe_pruned_tree else pop_sizes)
    sizes, averaged_branches = merge_sizes(whole_sizes, whole.species.lengths, pieces)
    notes = list(whole.notes)
    if averaged_branches:
        notes.append(
            f"Pruning merged branches of different population sizes in {averaged_branches} place(s). Each now has the "
            "harmonic mean of its pieces' sizes over its length, or none where a size or length is unknown."
        )

    with_pruned_loci = prune_loci(replace(whole, notes=tuple(notes)), kept)
    if sizes_describe_pruned_tree:
        sizes = override_sizes(species, sizes, pop_sizes)
    return PrunedStudy(species, with_pruned_loci.loci, notes=with_pruned_loci.notes, sizes=sizes, whole=whole)


def prune_loci(study: Study, species_names: Collection[str]) -> Study:
    """Return the study with only the leaves of these species, and a note of any loci that go. The species all stay.

    A family's duplications are annotated first, while it has all the leaves that show them.
    """
    loci = []
    emptied = []
    for locus in study.loci:
        tree = locus.tree
        if locus.is_family:
            tree = annotate_duplications(tree, locus.species_of_leaf, species_names)
        pruned = locus._replace(tree=tree).prune_to(species_names)
        if pruned is None:
            emptied.append(locus.name)
        else:
            loci.append(pruned)
    notes = study.notes
    if emptied:
        notes += (f"Left out {len(emptied)} locus(es) without a leaf in the species drawn: {comma_list(emptied)}.",)
    return Study(study.species, loci, notes)


def _is_keyed_by_species(pop_sizes: Any, species_names: set[str]) -> bool:
    """Return whether `pop_sizes` is a mapping in which each key is one of these species, or a tuple or set of them."""
    if not hasattr(pop_sizes, "items"):
        return False
    for key, _ in pop_sizes.items():
        named = key if isinstance(key, tuple | frozenset) else [key]
        if not species_names.issuperset(named):
            return False
    return True
