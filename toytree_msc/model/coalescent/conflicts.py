"""Find the clades of one gene tree that contradict the species tree, and how likely lineage sorting is to make each.

A clade contradicts the species tree if it has some leaves of a species, or of a clade of species, together with other
leaves, but not all of them. Its probability is the share of simulated gene trees, with the same leaves, that have it.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.errors import MSCError, check_integer, check_number
from toytree_msc.model.coalescent.sorting_model import sorting_model
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import progress_bar

CONFLICT_COLUMNS = ("leaves", "probability")
"""The columns of the table."""
PROBABILITY_FEATURE = "conflict_probability"
"""The annotation in which a gene tree carries the probabilities to the figure."""
SIMULATED_TREES = 50_000
"""With this many, a probability has a standard error of at most 0.0023, and so is right to within 0.01."""
TREES_PER_STEP = 1000
"""The progress bar moves on after this many."""


class Conflicts(NamedTuple):
    """The clades of one locus that contradict the species tree."""

    locus: Locus
    probabilities: dict[int, float]
    """The probability of each, by its vertex. It is NaN if it depends on a branch whose length is unknown."""
    notes: list[str]
    """Sentences for the caller to warn with."""

    def rows(self) -> list[dict[str, Any]]:
        """Return the CONFLICT_COLUMNS of each clade, the smallest first."""
        rows = [{"leaves": self.locus.tree.clade(vertex), "probability": p} for vertex, p in self.probabilities.items()]
        return sorted(rows, key=lambda row: (len(row["leaves"]), row["leaves"]))  # type: ignore[arg-type]

    def annotated_locus(self) -> Locus:
        """Return the locus with each probability as an annotation of its vertex."""
        features = list(self.locus.tree.features)
        for vertex, probability in self.probabilities.items():
            features[vertex] = {**features[vertex], PROBABILITY_FEATURE: probability}
        return replace(self.locus, tree=replace(self.locus.tree, features=tuple(features)))


def find_conflicts(embedding: Embedding, locus: Locus, *, relative_size: Any, seed: Any) -> Conflicts:
    """Return the conflicts of a locus, which need not be one of the embedding's, with that one's species tree.

    Its populations are `relative_size` times as large as those of the embedding's loci.
    """
    from toytree_msc.model.coalescent.clade_kernel import CladeCounter

    size = check_number("relative_size", relative_size)
    rng = np.random.default_rng(check_integer("seed", seed, least=0))
    species = embedding.species
    gene = locus.tree
    if locus.ancestral_leaves:
        raise MSCError(
            f"{locus.name!r} has leaves from ancestral populations, whose conflicts cannot be judged. Leave them out "
            "by naming only species in keep=."
        )
    leaf_species = np.array(locus.branch[: gene.ntips])
    leaf_counts = np.bincount(leaf_species, minlength=species.ntips)
    if embedding.has_paralogs and leaf_counts.max() > 1:
        raise MSCError(
            f"{locus.name!r} has paralogs, which lineage sorting alone cannot make. Pass a tree with one copy of the "
            "gene in each species."
        )
    model = sorting_model(embedding, leaf_counts.tolist(), rng)
    contradicted = _contradicted_branches(species, gene, leaf_species.tolist())
    if not contradicted:
        return Conflicts(locus, probabilities={}, notes=[])

    counter = CladeCounter(species, [units / size for units in model.units], reference=gene, rooted=True)
    counts = np.zeros(len(gene), np.int64)
    with progress_bar(SIMULATED_TREES, "Simulating", show=None, unit=" trees") as bar:
        for _ in range(SIMULATED_TREES // TREES_PER_STEP):
            counts += counter.simulate(leaf_species, np.arange(gene.ntips), TREES_PER_STEP, rng).sum(axis=0)
            bar.update(TREES_PER_STEP)

    probabilities = {}
    for vertex, branches in contradicted.items():
        is_known = model.assumed.isdisjoint(branches)
        probabilities[vertex] = int(counts[vertex]) / SIMULATED_TREES if is_known else math.nan
    notes = list(model.notes)
    unknown_count = sum(map(math.isnan, probabilities.values()))
    if unknown_count:
        notes.append(
            f"{unknown_count} clade(s) get no probability. They contradict a branch whose length the quartets cannot "
            "tell, such as the sister of the outgroup. A dated species tree with pop_sizes= would tell it."
        )
    return Conflicts(locus, probabilities, notes)


def _contradicted_branches(species: Tree, gene: Tree, leaf_species: list[int]) -> dict[int, list[int]]:
    """Return the species branches whose leaves each clade splits, by the vertex of each clade that splits any."""
    first_tips = np.array([tips.start for tips in species.tips])
    stop_tips = np.array([tips.stop for tips in species.tips])

    def leaves_under_branches(leaves: range) -> Any:
        """Return how many of some leaves lie under each species branch."""
        sorted_species = np.sort(leaf_species[leaves.start : leaves.stop])
        return np.searchsorted(sorted_species, stop_tips) - np.searchsorted(sorted_species, first_tips)

    all_leaves = leaves_under_branches(gene.tips[gene.root])
    contradicted = {}
    for vertex in gene.inner:
        own_leaves = leaves_under_branches(gene.tips[vertex])
        is_split = (own_leaves > 0) & (own_leaves < all_leaves) & (own_leaves < len(gene.tips[vertex]))
        if is_split.any():
            contradicted[vertex] = np.flatnonzero(is_split).tolist()
    return contradicted
