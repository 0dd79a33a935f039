"""Give every branch of the species tree a length in coalescent units, so that gene trees can be simulated in it.

A length comes from the branch's times and population size if those are known, and otherwise from the loci's quartets.
It matters only where two lineages can meet, which in a tip's branch takes a species with several leaves.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.coalescent.units_from_quartets import QuartetLength, tip_units_from_quartets, units_from_quartets
from toytree_msc.model.coalescent.units_from_sizes import units_from_sizes, why_sizes_give_no_rate
from toytree_msc.model.embedding import Embedding

SUSPECT_SHORTNESS = 100
"""Sizes are suspected of another unit of time if they make the branches this many times shorter than quartets do."""


class SortingModel(NamedTuple):
    """The lengths under which lineage sorting is simulated."""

    units: list[float]
    """The length of each branch in coalescent units. The root's is infinite."""
    assumed: frozenset[int]
    """The branches whose length matters, but is told by neither sizes nor quartets."""
    notes: list[str]
    """Sentences for the caller to warn with."""


def sorting_model(embedding: Embedding, most_leaves: Sequence[int], rng: np.random.Generator) -> SortingModel:
    """Return the lengths for gene trees that have up to `most_leaves[tip]` leaves in each species.

    Quartets cannot tell the length of the branch that is sister to an outgroup of one leaf. It is taken to be infinite,
    as rooting on that outgroup does. Any other unknown length is taken to be the median of the known ones.
    """
    species = embedding.species
    leaves_below = [sum(most_leaves[tip] for tip in tips) for tips in species.tips]
    all_leaves = leaves_below[species.root]
    # Where all leaves have met, nothing is left to be sorted among branches, however long they take to coalesce.
    mattering = [branch for branch, count in enumerate(leaves_below) if 1 < count < all_leaves]

    units = units_from_sizes(embedding)
    notes = []
    if embedding.loci:
        estimates = units_from_quartets(embedding)
        notes += _notes_on_unit_of_time(embedding, units, estimates)
        _fill_in(units, estimates, embedding)
        if any(branch < species.ntips and math.isnan(units[branch]) for branch in mattering):
            _fill_in(units, tip_units_from_quartets(embedding, rng), embedding)

    assumed = [branch for branch in mattering if math.isnan(units[branch])]
    known = [units[branch] for branch in mattering if not math.isnan(units[branch])]
    if assumed and not (known and embedding.loci):
        raise _unknown_lengths_error(embedding, assumed)
    guessed = [branch for branch in assumed if leaves_below[branch] < all_leaves - 1 or branch < species.ntips]
    for branch in guessed:
        units[branch] = statistics.median(known)
    if guessed:
        notes.append(
            f"Neither sizes nor quartets tell the length of {len(guessed)} branch(es), as at a polytomy: "
            f"{comma_list(map(species.label, guessed), 3, str)}. They get no numbers, and are simulated with the "
            "median length of the others."
        )
    units = [math.inf if math.isnan(length) else length for length in units]
    return SortingModel(units=units, assumed=frozenset(assumed), notes=notes)


def _fill_in(units: list[float], estimates: Mapping[int, QuartetLength], embedding: Embedding) -> None:
    """Put estimates in place of the NaNs in `units`. One that is for several branches is shared out among them.

    The shares go by the branches' times in a dated species tree, and are equal in any other.
    """
    for estimate in estimates.values():
        weights = [embedding.tops[branch] - embedding.heights[branch] for branch in estimate.branches]
        if not (embedding.species_are_dated and any(weights)):
            weights = [1.0] * len(weights)
        for branch, weight in zip(estimate.branches, weights, strict=True):
            if math.isnan(units[branch]):
                units[branch] = estimate.units * weight / sum(weights)


def _notes_on_unit_of_time(
    embedding: Embedding, units: Sequence[float], estimates: Mapping[int, QuartetLength]
) -> list[str]:
    """Return a note if the sizes make the branches far shorter than the loci show them to be."""
    compared = [branch for branch in estimates if not math.isnan(units[branch])]
    by_sizes = sum(units[branch] for branch in compared)
    by_quartets = sum(estimates[branch].units for branch in compared)
    if by_quartets < max(SUSPECT_SHORTNESS * by_sizes, 1.0) or embedding.sizes.feature == "theta":
        return []
    return [
        f"The population sizes make the inner branches {by_sizes:.2g} coalescent units long in all, but the loci show "
        f"{by_quartets:.2g}. If the species tree's times are not generations, pass generation_time=."
    ]


def _unknown_lengths_error(embedding: Embedding, branches: Sequence[int]) -> MSCError:
    """Return the error for a species tree that lacks the lengths to simulate with, which says what to add."""
    listed = comma_list(map(embedding.species.label, branches), 3, str)
    for_sizes = why_sizes_give_no_rate(embedding) or "Give those a population size with pop_sizes=."
    return MSCError(
        f"Lineage sorting cannot be simulated, since the length in coalescent units of {len(branches)} branch(es) is "
        f"unknown: {listed}. {for_sizes} Or else pass loci of four or more species, whose quartets tell the lengths."
    )
