"""A species tree and its loci with their leaves mapped, on their way to being fitted: rooted, and cut to a part."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.fitting.by_topology import dated_heights
from toytree_msc.model.fitting.leaf_mapping import NO_SPECIES, LeafMapper
from toytree_msc.model.trees import rooting
from toytree_msc.model.trees.inspection import has_arbitrary_root
from toytree_msc.model.trees.population_sizes import Sizes, overridden, population_sizes
from toytree_msc.model.trees.pruning import merged_sizes, pruned
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.keywords import one_or_more
from toytree_msc.support.progress import with_progress

NamedTrees = Sequence[tuple[str, Tree]]


class Gene(NamedTuple):
    name: str
    tree: Tree
    owners: dict[str, str]
    """The species of each leaf that has one."""
    root_guessed: bool = False

    def without_others(self, species: Collection[str]) -> Gene | None:
        """With the leaves of these species only, if it has any."""
        kept = [leaf for leaf, name in enumerate(self.tree.tip_names) if self.owners.get(name) in species]
        return self._replace(tree=pruned(self.tree, kept)[0]) if kept else None


@dataclass(frozen=True)
class Study:
    species: Tree
    genes: Sequence[Gene]
    notes: tuple[str, ...] = ()

    @classmethod
    def mapped(cls, species: Tree, genes: NamedTrees, imap: Any, drop: bool) -> Study:
        mapper, mapped = LeafMapper(species, imap), []
        for name, tree in genes:
            pairs = zip(tree.tip_names, mapper.species_of(name, tree, drop), strict=True)
            mapped.append(Gene(name, tree, {leaf: species.names[tip] for leaf, tip in pairs if tip != NO_SPECIES}))
        strays = {leaf: None for gene in mapped for leaf in gene.tree.tip_names if leaf not in gene.owners}
        if mapped and not any(gene.owners for gene in mapped):
            mapper.species_of(*genes[0])  # raises, as nothing would be left
        note = f"Left out {len(strays)} leaf name(s) of no species: {comma_list(strays)}."
        return cls(species, mapped, (note,) * bool(strays))

    def tips(self) -> list[list[int]]:
        """For each locus, the species tip of each leaf."""
        number = {name: tip for tip, name in enumerate(self.species.tip_names)}
        return [[number[gene.owners[leaf]] for leaf in gene.tree.tip_names] for gene in self.genes]

    def part(self, keep: Any, pop_sizes: Any) -> tuple[Study, Sizes]:
        """With only the species to `keep`, and only their leaves; and the sizes of its branches."""
        names = self.kept(keep)
        species, chains = pruned(
            self.species, [tip for tip, name in enumerate(self.species.tip_names) if name in names]
        )
        afterwards = keep is not None and hasattr(pop_sizes, "items") and _names_only(pop_sizes, names)
        whole = population_sizes(self.species, None if afterwards else pop_sizes)
        sizes, mixed = merged_sizes(whole, self.species.lengths, chains)
        genes, left_out = self.genes_of(names)
        notes = list(self.notes)
        if mixed:
            notes.append(
                f"Pruning merged branches of different population sizes in {mixed} place(s). Each now has the "
                "harmonic mean of its pieces' sizes over its length, or none where a size or length is unknown."
            )
        study = Study(species, genes, (*notes, *left_out))
        return study, overridden(species, sizes, pop_sizes) if afterwards else sizes

    def genes_of(self, species: Collection[str]) -> tuple[list[Gene], list[str]]:
        """With the leaves of these species only; and a note of the loci that have none."""
        genes = [gene.without_others(species) for gene in self.genes]
        emptied = [gene.name for gene, left in zip(self.genes, genes, strict=True) if left is None]
        note = f"Left out {len(emptied)} locus(es) without a leaf in the species drawn: {comma_list(emptied)}."
        return [gene for gene in genes if gene], [note] * bool(emptied)

    def rooted(self, outgroup: Any) -> Study:
        """With every tree rooted on the outgroup if there is one, and unrooted gene trees rooted in any case."""
        study, names = self.with_species_rooted(outgroup)
        found = [rooted_gene(study.species, gene, names) for gene in with_progress(self.genes, "Rooting", " loci")]
        guessed, scattered = [g.name for g, _ in found if g.root_guessed], [g.name for g, apart in found if not apart]
        notes = rooting_notes(guessed, scattered, bool(names), len(study.notes) > len(self.notes))
        return replace(study, genes=[gene for gene, _ in found], notes=(*study.notes, *notes))

    def with_species_rooted(self, outgroup: Any) -> tuple[Study, set[str]]:
        """And the outgroup's names."""
        names, species, notes = self._outgroup(outgroup), self.species, list(self.notes)
        if dated_heights(species) is None or species.rooted is False:  # as unrooted as its gene trees
            outside = [tip for tip, name in enumerate(species.tip_names) if name in names]
            if outside:
                species = _root_species(species, outside)
            elif has_arbitrary_root(species):
                notes.append(
                    "The species tree seems to be unrooted, so its root means nothing. Pass outgroup= with one or more "
                    "species to root it."
                )
        return replace(self, species=species, notes=tuple(notes)), names

    def kept(self, keep: Any) -> set[str]:
        every = self.species.tip_names
        names = set(every if keep is None else map(str, one_or_more(keep)))
        if not names or not names.issubset(every):
            wrong = comma_list(sorted(names.difference(every))) or "nothing"
            raise MSCError(f"keep= names {wrong}: no species. Choose among {comma_list(every)}.")
        return names

    def _outgroup(self, outgroup: Any) -> set[str]:
        names = set() if outgroup is None else {str(name) for name in one_or_more(outgroup)}
        if unknown := names.difference(self.species.tip_names, *(gene.tree.tip_names for gene in self.genes)):
            raise MSCError(
                f"outgroup names {comma_list(sorted(unknown))}: no species or leaf. "
                f"The species are {comma_list(self.species.tip_names)}."
            )
        return names


def rooted_gene(species: Tree, gene: Gene, outgroup: set[str]) -> tuple[Gene, bool]:
    """And whether its root sets the outgroup apart, as far as it has one."""
    number = {name: tip for tip, name in enumerate(species.tip_names)}
    tree, strays = gene.tree, set(gene.tree.tip_names).difference(gene.owners)
    if 0 < len(strays & outgroup) < tree.ntips:  # an outgroup of no species roots the tree before it is left out
        misses = rooting.outgroup_misses(tree, _marked(gene, outgroup))
        gene = gene._replace(tree=rooting.reroot(tree, misses.index(min(misses))))
    if (left := gene.without_others(number)) is None:
        return gene, True
    tree, marked = left.tree, _marked(left, outgroup)
    split = 0 < len(marked) < tree.ntips
    if not (split or rooting.is_unrooted(tree)):
        return left, True
    misses = rooting.outgroup_misses(tree, marked) if split else [0] * tree.root
    costs = rooting.deep_coalescence_costs(species, tree, [number[gene.owners[name]] for name in tree.tip_names])
    edge = min(range(tree.root), key=list(zip(misses, costs, strict=True)).__getitem__)
    return gene._replace(tree=rooting.reroot(tree, edge), root_guessed=not split), not misses[edge]


def rooting_notes(guessed: Sequence[str], scattered: Sequence[str], outgroup: bool, asked: bool) -> list[str]:
    """`asked` is whether another note already asks for an outgroup."""
    advice = " They lack the outgroup." if outgroup else " Pass outgroup= to choose the root." * (not asked)
    return [
        f"{len(guessed)} unrooted gene tree(s) ({comma_list(guessed, 3)}) were rooted where deep "
        f"coalescences are fewest, which can understate discordance.{advice}"
    ] * bool(guessed) + [
        f"The outgroup is no clade in {len(scattered)} gene tree(s) ({comma_list(scattered, 3)}). "
        "They were rooted on the branch that sets it apart best."
    ] * bool(scattered)


def _marked(gene: Gene, outgroup: set[str]) -> set[int]:
    return {leaf for leaf, name in enumerate(gene.tree.tip_names) if {name, gene.owners.get(name)} & outgroup}


def _names_only(mapping: Any, species: set[str]) -> bool:
    """Whether its keys are these species, or tuples of them, and so mean branches of the pruned tree."""
    return all(species.issuperset(key if isinstance(key, tuple | frozenset) else [key]) for key, _ in mapping.items())


def _root_species(species: Tree, outside: Sequence[int]) -> Tree:
    misses = rooting.outgroup_misses(species, set(outside))
    if len(outside) == species.ntips or min(misses) > 0:
        names = comma_list(species.names[tip] for tip in outside)
        raise species.error(
            f"No branch of the species tree sets the outgroup ({names}) apart. Name one species or a clade."
        )
    return rooting.reroot(species, misses.index(0))
