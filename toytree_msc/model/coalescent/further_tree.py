"""Place a further gene tree, such as a plastid tree, in a species tree whose own loci are placed already."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding, Locus, branch_tops, youngest_branches
from toytree_msc.model.fitting.by_heights import HeightFitter
from toytree_msc.model.fitting.by_topology import (
    DATED_ROOT_SHARE,
    SpeciesHeights,
    make_undated_heights,
    place_by_topology,
)
from toytree_msc.model.fitting.leaf_mapping import NO_SPECIES, LeafMapper
from toytree_msc.model.fitting.study import MappedLocus
from toytree_msc.model.fitting.study_rooting import extend_with_rooting_notes, names_in_outgroup, root_locus
from toytree_msc.model.many_loci.lazy_loci import loci_covering_leaves
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions


class FurtherTree(NamedTuple):
    """A gene tree that is none of the loci, placed in their species tree."""

    embedding: Embedding
    """The species tree with this tree as its only locus."""
    notes: list[str]
    """Sentences for the caller to warn with."""


def place_further_tree(embedding: Embedding, name: str, tree: Tree, options: ModelOptions) -> FurtherTree:
    """Return a tree placed by its heights if it is dated like the loci and fits, and otherwise by its topology.

    `options` are those that the loci were placed with, of which the map, the outgroup and the scale count here too.
    """
    tree.check_names(f"the tree {name!r}")
    tree = tree.without_unary_nodes()
    species = embedding.species
    species_of_leaf, notes = _map_leaves(embedding, name, tree, options)
    mapped = MappedLocus(name, tree, species_of_leaf, demes={})
    pruned = mapped.prune_to(species.tip_names)
    if pruned is None:
        raise tree.error(f"{name!r} has no leaf in the species that are drawn. Pass a tree of those species.")

    dated = _place_by_heights(embedding, pruned, options.gene_scale)
    if dated is not None:
        root_top = max(dated.heights[-1], embedding.heights[-1] + embedding.sizes.root_length)
        return FurtherTree(replace(embedding.with_root_top(root_top), loci=(dated,)), notes)

    outgroup = names_in_outgroup(options.outgroup)
    rooting = root_locus(species, mapped, outgroup)
    rooting_notes = extend_with_rooting_notes(
        notes,
        guessed=[name] if rooting.locus.root_guessed else [],
        scattered=[name] if rooting.outgroup_scattered else [],
        has_outgroup=bool(outgroup),
    )
    return FurtherTree(_place_by_topology(embedding, rooting.locus), list(rooting_notes))


def _map_leaves(embedding: Embedding, name: str, tree: Tree, options: ModelOptions) -> tuple[dict[str, str], list[str]]:
    """Return the species of each leaf by its name, and a note of any leaves that are left out.

    A leaf that a locus has too keeps its species. Any other goes by the map, or else by its name.
    """
    names = [*embedding.species.tip_names, *sorted(embedding.pruned_species)]
    all_species = Tree.from_nested_names(tuple(names))
    species_of_leaf = {
        leaf_name: locus.population_of(leaf, embedding.species)
        for locus in loci_covering_leaves(embedding.loci)
        for leaf, leaf_name in enumerate(locus.tree.tip_names)
    }
    for imap in (options.imap, None):
        mapper = LeafMapper(all_species, imap)
        for leaf_name in tree.tip_names:
            if leaf_name not in species_of_leaf:
                (tip,) = mapper.species_of(name, Tree.from_nested_names(leaf_name), drop=True)
                if tip != NO_SPECIES:
                    species_of_leaf[leaf_name] = names[tip]

    unmapped = [leaf_name for leaf_name in tree.tip_names if species_of_leaf.get(leaf_name) not in names]
    if not unmapped:
        return species_of_leaf, []
    if options.unmapped != "drop":
        raise tree.error(
            f"{len(unmapped)} leaf name(s) of {name!r} fit none of the species: {comma_list(unmapped)}. Add them to "
            'imap=, or leave them out with unmapped="drop".'
        )
    return species_of_leaf, [f"Left out {len(unmapped)} leaf name(s) of no species: {comma_list(unmapped)}."]


def _place_by_heights(embedding: Embedding, locus: MappedLocus, gene_scale: float) -> Locus | None:
    """Return a gene tree placed by its heights, or None if there are no times to go by or it does not fit."""
    if not embedding.coalescences_are_dated or embedding.events:
        return None
    fitter = HeightFitter(embedding.species, gene_scale, lift=False)
    try:
        return fitter.place(locus.name, locus.tree, locus.leaf_branches(embedding.species), demes={}, lift=False)
    except MSCError:
        return None


def _place_by_topology(embedding: Embedding, locus: MappedLocus) -> Embedding:
    """Return the species tree with only this locus, placed by its topology. An undated tree gets room for it."""
    species = embedding.species
    leaf_species = locus.leaf_branches(species)
    if embedding.species_are_dated:
        heights = SpeciesHeights(list(embedding.heights), (1 + DATED_ROOT_SHARE) * embedding.heights[-1], dated=True)
    else:
        vertex_counts = Counter(youngest_branches(species, locus.tree, leaf_species)[locus.tree.ntips :])
        heights = make_undated_heights(species, [vertex_counts[branch] for branch in range(len(species))])
    placed = place_by_topology(species, heights, locus.name, locus.tree, leaf_species)
    return replace(
        embedding,
        species=species.with_heights(heights.nodes),
        heights=tuple(heights.nodes),
        tops=branch_tops(species, heights.nodes, heights.root_top),
        loci=(replace(placed, root_guessed=locus.root_guessed),),
        fit="topology",
    )
