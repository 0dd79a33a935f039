"""From parsed trees and the caller's choices to a checked Embedding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, check_choice, check_number, listing
from toytree_msc.keywords import one_or_more
from toytree_msc.model import rooting, topology
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fit import Fitter
from toytree_msc.model.heights import is_rounded
from toytree_msc.model.mapping import LeafMapper
from toytree_msc.model.sizes import population_sizes
from toytree_msc.model.tree import Tree

FITS = ("strict", "lift", "topology")
NamedTrees = Sequence[tuple[str, Tree]]


class _Fitted(NamedTuple):
    species: Tree
    heights: Sequence[float]
    top: float
    loci: list[Locus]
    dated: bool
    notes: list[str]


@dataclass(frozen=True)
class Choices:
    """How to combine the trees: the keywords of MSCTree, with any map file already read."""

    imap: Any = None
    pop_sizes: Any = None
    fit: str = "strict"
    gene_scale: float = 1.0
    outgroup: Any = None

    def __post_init__(self) -> None:
        check_choice("fit", self.fit, FITS)
        check_number("gene_scale", self.gene_scale)
        if self.outgroup is not None and self.fit != "topology":
            raise MSCError('outgroup= roots trees anew, which voids their heights. Pass fit="topology" too.')


def embed(species: Tree, genes: NamedTrees, choices: Choices) -> Embedding:
    """Place the loci in the species tree, or say why they do not go there."""
    species.check_names("the species tree")
    for name, gene in genes:
        gene.check_names(f"locus {name!r}")
    genes = [(name, gene.without_knuckles()) for name, gene in genes]
    try:
        return _embed(species, genes, choices)
    except MSCError as error:
        if genes and _swapped(species, genes[0][1], choices):
            hint = "The species and gene trees seem to be swapped: pass the species tree first. As they are:"
            raise MSCError(f"{hint} {error}") from None
        raise


def _swapped(species: Tree, gene: Tree, choices: Choices) -> bool:
    """Whether the trees go together the other way round. With the same names, heights prove little."""
    if set(species.tip_names) == set(gene.tip_names):
        return False
    try:
        LeafMapper(gene, choices.imap).species_of("", species)
        if species.ntips <= gene.ntips:
            _embed(gene, [("", species.without_knuckles())], replace(choices, pop_sizes=False))
    except MSCError:
        return False
    return True


def _embed(species: Tree, genes: NamedTrees, choices: Choices) -> Embedding:
    timed = choices.fit != "topology"
    species, heights, top, loci, dated, notes = (_by_heights if timed else _by_topology)(species, genes, choices)
    sizes = population_sizes(species, choices.pop_sizes)
    if timed:
        top = max(top, heights[-1] + sizes.root_length)
    tops = (*(heights[up] for up in species.parent[:-1]), top)
    placed, rounded = species.with_heights(heights), timed and is_rounded(species)
    return Embedding(placed, tuple(heights), tops, sizes, tuple(loci), timed, dated, rounded, tuple(notes))


def _by_heights(species: Tree, genes: NamedTrees, choices: Choices) -> _Fitted:
    fitter = Fitter(species, choices.fit == "lift", choices.gene_scale)
    mapper = LeafMapper(species, choices.imap)
    loci = [fitter.place(name, gene, mapper.species_of(name, gene)) for name, gene in genes]
    top = max([fitter.heights[-1], *(locus.heights[-1] for locus in loci)])
    return _Fitted(species, fitter.heights, top, loci, True, fitter.notes())


def _by_topology(species: Tree, genes: NamedTrees, choices: Choices) -> _Fitted:
    outgroup = _outgroup_names(choices.outgroup, species, genes)
    heights = topology.dated_heights(species)
    outside = [tip for tip, name in enumerate(species.tip_names) if name in outgroup]
    if heights is None and outside:  # an undated species tree is as unrooted as its gene trees
        species = _root_species(species, outside)

    mapper = LeafMapper(species, choices.imap)
    rooted, guessed, scattered = [], [], []
    for name, gene in genes:
        tips = mapper.species_of(name, gene)
        marked = {i for i, tip in enumerate(tips) if {gene.names[i], species.names[tip]} & outgroup}
        split = 0 < len(marked) < gene.ntips
        if split or rooting.is_unrooted(gene):
            misses = rooting.outgroup_misses(gene, marked) if split else [0] * gene.root
            costs = rooting.deep_coalescence_costs(species, gene, tips)
            edge = min(range(gene.root), key=lambda edge: (misses[edge], costs[edge]))
            guessed += [name] * (not split)
            scattered += [name] * (misses[edge] > 0)
            gene = rooting.reroot(gene, edge)
            tips = mapper.species_of(name, gene)
        rooted.append((name, gene, tips))

    dated, needed = heights is not None, topology.needed_lengths(species, (locus[1:] for locus in rooted))
    heights = heights or topology.undated_heights(species, needed)
    top = heights[-1] + topology.root_room(species, heights, None if dated else needed[-1])
    loci = [topology.place_by_topology(species, heights, top, *locus) for locus in rooted]

    notes = []
    if guessed:
        advice = "They lack the outgroup." if outgroup else "Pass outgroup= to choose the root."
        notes.append(
            f"{len(guessed)} unrooted gene tree(s) ({listing(guessed, 3)}) were rooted where deep "
            f"coalescences are fewest, which can understate discordance. {advice}"
        )
    if scattered:
        notes.append(
            f"The outgroup is no clade in {len(scattered)} gene tree(s) ({listing(scattered, 3)}). "
            "They were rooted on the branch that sets it apart best."
        )
    return _Fitted(species, heights, top, loci, dated, notes)


def _outgroup_names(outgroup: Any, species: Tree, genes: NamedTrees) -> set[str]:
    if outgroup is None:
        return set()
    names = {str(name) for name in one_or_more(outgroup)}
    unknown = names.difference(species.tip_names, *(gene.tip_names for _, gene in genes))
    if unknown:
        raise MSCError(
            f"outgroup names {listing(sorted(unknown))}: no species or leaf. "
            f"The species are {listing(species.tip_names)}."
        )
    return names


def _root_species(species: Tree, outside: Sequence[int]) -> Tree:
    misses = rooting.outgroup_misses(species, set(outside))
    if len(outside) == species.ntips or min(misses) > 0:
        names = listing(species.names[tip] for tip in outside)
        raise species.error(
            f"No branch of the species tree sets the outgroup ({names}) apart. Name one species or a clade."
        )
    return rooting.reroot(species, misses.index(0))
