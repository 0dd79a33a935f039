"""Carry out the options `generation_time` and `pop_sizes="quartets"`, once the loci are placed.

A branch that lasts T generations in a population of N diploid individuals is T / 2N coalescent units long. A dated
species tree gives T, and the quartets of the loci give the units. So N follows.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.coalescent.units_from_quartets import units_from_quartets
from toytree_msc.model.coalescent.units_from_sizes import pair_rate
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.population_sizes import ESTIMATED_SIZES, UNKNOWN_SIZE, BranchSize, PopulationSizes
from toytree_msc.model.trees.tree import Tree


def asks_for_estimates(species: Tree, pop_sizes: Any) -> bool:
    """Return whether the option `pop_sizes` is "quartets", and that is not also an annotation of the species tree."""
    return isinstance(pop_sizes, str) and pop_sizes == ESTIMATED_SIZES and not species.has_feature([ESTIMATED_SIZES])


def with_generation_time(embedding: Embedding, generation_time: float | None) -> Embedding:
    """Return the embedding with the length of a generation, or raise an MSCError if that has no meaning for it."""
    if generation_time is None:
        return embedding
    if not embedding.species_are_dated:
        raise MSCError(
            "generation_time= needs a species tree whose branch lengths are times, and these are not. Pass a dated "
            'species tree, or show lengths in coalescent units with edge_colors="coalescent_units".'
        )
    if embedding.time_unit == "generations" and generation_time != 1:
        raise MSCError("The species tree's times are generations already. Leave out generation_time=.")
    if embedding.sizes.feature == "theta":
        raise MSCError("The population sizes are thetas, which need no generations. Leave out generation_time=.")
    return replace(embedding, generation_time=generation_time)


def with_sizes_from_quartets(embedding: Embedding) -> Embedding:
    """Return the embedding with an estimated size for each inner branch that has one, and notes on the rest."""
    _check_estimable(embedding)
    embedding = replace(embedding, pair_rate=0.0)  # The estimates count individuals, whatever the file's sizes did.
    species = embedding.species
    sizes = [UNKNOWN_SIZE] * len(species)
    upper_bounds = []
    unbounded = []
    for branch, estimate in units_from_quartets(embedding).items():
        duration = sum(embedding.tops[part] - embedding.heights[part] for part in estimate.branches)
        if estimate.units == 0 or duration == 0:
            unbounded.append(species.label(branch))
            continue
        size = pair_rate(embedding) * duration / estimate.units
        if estimate.is_lower_bound:
            upper_bounds.append(f"{size:.3g} for {species.label(branch)}")
            continue
        for part in estimate.branches:
            sizes[part] = BranchSize(bottom=size, top=size)

    notes = list(embedding.notes)
    if upper_bounds:
        notes.append(
            f"No locus disagrees with {len(upper_bounds)} branch(es), so their sizes are left unknown. They are at "
            f"most about {comma_list(upper_bounds, 3, str)}."
        )
    if unbounded:
        notes.append(
            f"{len(unbounded)} branch(es) have no length, in time or by their quartets, so their sizes are left "
            f"unknown: {comma_list(unbounded, 3, str)}."
        )
    return replace(embedding, sizes=PopulationSizes.from_branches(sizes, ESTIMATED_SIZES), notes=tuple(notes))


def _check_estimable(embedding: Embedding) -> None:
    """Raise an MSCError that says what to add, if sizes cannot be estimated for this embedding."""
    if not embedding.loci:
        raise MSCError('pop_sizes="quartets" estimates sizes from gene trees, and there are none. Pass some.')
    if not embedding.species_are_dated:
        raise MSCError(
            'pop_sizes="quartets" needs a species tree whose branch lengths are times, and these are not. Pass a dated '
            'species tree, or show lengths in coalescent units with edge_colors="coalescent_units".'
        )
    if embedding.events:
        raise MSCError('pop_sizes="quartets" assumes that there is no gene flow. Pass gene_flow=False too.')
    if embedding.generation_time is None and embedding.time_unit != "generations":
        raise MSCError(
            'pop_sizes="quartets" needs generation_time=: the length of a generation in the species tree\'s unit of '
            "time. For 5 years in a tree in millions of years, that is 5e-6."
        )
