"""Count what the loci do in each branch of the species tree, and find where they disagree with it.

Lineages are followed backward in time: they enter a branch at its bottom and leave it at its top. A transfer is the
move of one lineage through gene flow, which therefore takes it out of the event's destination and into its source.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.model.embedding import Collapse, Embedding, Locus, youngest_branches
from toytree_msc.model.many_loci.lazy_loci import CollapsedLoci, LazyLoci
from toytree_msc.model.trees.tree import NO_PARENT, Tree


class _LineageCounts(NamedTuple):
    """Four counts for each branch. The fields are named as the columns of the branch table."""

    lineages_in: list[int]
    """The lineages that enter the branch at its bottom, and those that are sampled along it."""
    lineages_out: list[int]
    """The lineages that leave it at its top."""
    coalescences: list[int]
    """The coalescences in it. A vertex with k children counts as k - 1."""
    extra_lineages: list[int]
    """The lineages that leave it beyond the first of each locus."""


LINEAGE_COLUMNS = _LineageCounts._fields
"""The columns of the branch table that count lineages and coalescences."""


class _EdgeStretch(NamedTuple):
    """A gene tree's edge, or the part of it between transfers, which only goes from branches into their parents."""

    vertex: int
    """The vertex below the edge."""
    first_branch: int
    last_branch: int


def branch_columns(embedding: Embedding) -> dict[str, Sequence[Any]]:
    """Return the columns of the branch table by their names, each with a value for every branch."""
    return {
        "clade": [embedding.clade(branch) for branch in range(len(embedding.species))],
        "bottom": embedding.heights,
        "top": embedding.tops,
        "size_bottom": embedding.sizes.bottom,
        "size_top": embedding.sizes.top,
        **lineage_counts(embedding),
    }


def deep_coalescences(embedding: Embedding) -> int:
    """Return the number of deep coalescences: the extra lineages that leave a branch, over all branches and loci."""
    return sum(lineage_counts(embedding)["extra_lineages"])


def lineage_counts(embedding: Embedding) -> dict[str, list[int]]:
    """Return the LINEAGE_COLUMNS by their names, each with a count for every branch that is summed over the loci."""
    if isinstance(embedding.loci, CollapsedLoci):
        return _count_collapsed_loci(embedding.loci.collapse)._asdict()
    if isinstance(embedding.loci, LazyLoci):
        return _count_lazy_loci(embedding.species, embedding.loci)._asdict()
    nbranches = len(embedding.species)
    totals = _LineageCounts(
        lineages_in=[0] * nbranches,
        lineages_out=[0] * nbranches,
        coalescences=[0] * nbranches,
        extra_lineages=[0] * nbranches,
    )
    for locus in embedding.loci:
        _add_locus(totals, embedding, locus)
    return totals._asdict()


def _add_locus(totals: _LineageCounts, embedding: Embedding, locus: Locus) -> None:
    """Add the lineages and coalescences of one locus to the totals."""
    species = embedding.species
    entering = [0] * len(species)
    coalescences = [0] * len(species)
    for branch, children in zip(locus.branch, locus.tree.children, strict=True):
        if children:
            coalescences[branch] += len(children) - 1
        else:
            entering[branch] += 1

    gained_by_transfer = [0] * len(species)
    for transfer in locus.transfers:
        source, destination = embedding.source_and_destination(transfer.event, transfer.height)
        gained_by_transfer[source] += 1
        gained_by_transfer[destination] -= 1

    for branch, parent in enumerate(species.parent):  # children come before their parent
        leaving = entering[branch] + gained_by_transfer[branch] - coalescences[branch]
        if parent != NO_PARENT:
            entering[parent] += leaving
        totals.lineages_in[branch] += entering[branch]
        totals.lineages_out[branch] += leaving
        totals.coalescences[branch] += coalescences[branch]
        totals.extra_lineages[branch] += max(leaving - 1, 0)


def _count_lazy_loci(species: Tree, loci: LazyLoci) -> _LineageCounts:
    """Return the totals of loci that are held in arrays, without making a Locus of any. They have no transfers."""
    entering = np.zeros(loci.coalescences.shape, np.int32, order="F")  # a row for each locus, a column for each branch
    entering[:, : species.ntips] = loci.topologies.leaves_per_species(species.ntips)
    for branch, parent in enumerate(species.parent[:-1]):
        entering[:, parent] += entering[:, branch] - loci.coalescences[:, branch]
    leaving = entering - loci.coalescences
    return _LineageCounts(
        lineages_in=entering.sum(axis=0).tolist(),
        lineages_out=leaving.sum(axis=0).tolist(),
        coalescences=loci.coalescences.sum(axis=0).tolist(),
        extra_lineages=(leaving - 1).clip(0).sum(axis=0).tolist(),
    )


def _count_collapsed_loci(collapse: Collapse) -> _LineageCounts:
    """Return the totals from those of the whole tree. A collapsed clade has only the lineages that leave it."""
    whole_counts = lineage_counts(collapse.whole)
    totals = _LineageCounts._make(
        [whole_counts[name][old] for old in collapse.whole_branch] for name in LINEAGE_COLUMNS
    )
    for tip in collapse.clades:
        totals.lineages_in[tip] = totals.lineages_out[tip]
        totals.coalescences[tip] = 0
    return totals


def unsorted_lineages(embedding: Embedding, locus_index: int) -> set[int]:
    """Return the vertices of one locus whose edges show incomplete lineage sorting.

    Such an edge leaves some branch at its top beside another lineage of the same locus.
    """
    locus = embedding.loci[locus_index]
    leaving = lineage_counts(embedding.with_loci([locus_index]))["lineages_out"]
    unsorted = set()
    for stretch in _edge_stretches(embedding, locus):
        branch = stretch.first_branch
        while branch < stretch.last_branch:  # an ancestor has a higher number
            if leaving[branch] >= 2:
                unsorted.add(stretch.vertex)
                break
            branch = embedding.species.parent[branch]
    return unsorted


def _edge_stretches(embedding: Embedding, locus: Locus) -> list[_EdgeStretch]:
    """Return the edges of a locus, cut at their transfers. The root's edge counts only up to its last transfer."""
    current_branch = list(locus.branch)
    stretches = []
    for transfer in locus.transfers:
        source, destination = embedding.source_and_destination(transfer.event, transfer.height)
        stretches.append(_EdgeStretch(transfer.vertex, current_branch[transfer.vertex], last_branch=destination))
        current_branch[transfer.vertex] = source
    for vertex, parent in enumerate(locus.tree.parent[:-1]):
        stretches.append(_EdgeStretch(vertex, current_branch[vertex], last_branch=locus.branch[parent]))
    return stretches


def discordant_coalescences(species: Tree, locus: Locus) -> set[int]:
    """Return the vertices whose leaves come from a part of some species clade, and also from outside that clade.

    In the species tree ((A,B),C), a vertex that joins leaves of A and C is discordant. It is not if the locus has no
    leaf of B, because species that the locus lacks are left out of the comparison. A leaf from the ancestor of A and B
    belongs to their clade, but to neither species.
    """
    if locus.discordant is not None:
        return set(locus.discordant)
    gene = locus.tree
    leaf_species = locus.branch[: gene.ntips]
    # A set of species is held as an integer, with bit i set for the branch i.
    species_below = [1 << tip for tip in leaf_species]
    for children in gene.children[gene.ntips :]:
        union = 0
        for child in children:
            union |= species_below[child]
        species_below.append(union)
    sampled = species_below[gene.root]
    sampled_clades = [(1 << branch) & sampled for branch in range(len(species))]
    for branch, parent in enumerate(species.parent[:-1]):  # children come before their parent
        sampled_clades[parent] |= sampled_clades[branch]

    youngest = youngest_branches(species, gene, leaf_species)
    discordant = set()
    for vertex in gene.inner:
        for child_branch in species.children[youngest[vertex]]:
            clade = sampled_clades[child_branch]
            shared = species_below[vertex] & clade
            if shared and shared != clade:
                discordant.add(vertex)
    return discordant
