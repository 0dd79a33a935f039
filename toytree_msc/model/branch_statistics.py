"""Count what the loci do in each branch of the species tree, and find where they disagree with it.

Lineages are followed backward in time: they enter a branch at its bottom and leave it at its top. A transfer is the
move of one lineage through gene flow, which therefore takes it out of the event's destination and into its source.
In a gene family, a duplication joins two lineages as a coalescence does, but is counted by itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.model.embedding import Collapse, Embedding, Locus, youngest_branches
from toytree_msc.model.many_loci.lazy_loci import CollapsedLoci, LazyLoci
from toytree_msc.model.paralogs import lineages
from toytree_msc.model.paralogs.duplications import species_sets
from toytree_msc.model.trees.tree import NO_PARENT, Tree


class _LineageCounts(NamedTuple):
    """Five counts for each branch. The fields are named as the columns of the branch table."""

    lineages_in: list[int]
    """The lineages that enter the branch at its bottom, and those that are sampled along it."""
    lineages_out: list[int]
    """The lineages that leave it at its top."""
    coalescences: list[int]
    """The coalescences in it. A vertex with k children counts as k - 1, less its duplications."""
    extra_lineages: list[int]
    """The lineages that leave it beyond the first of each locus, or in a gene family of each gene copy."""
    duplications: list[int]
    """The duplications in it."""


LINEAGE_COLUMNS = _LineageCounts._fields
"""The columns of the branch table that count lineages, coalescences and duplications."""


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
        duplications=[0] * nbranches,
    )
    for locus in embedding.loci:
        _add_locus(totals, embedding, locus)
    return totals._asdict()


def _add_locus(totals: _LineageCounts, embedding: Embedding, locus: Locus) -> None:
    """Add the lineages, coalescences and duplications of one locus to the totals."""
    species = embedding.species
    entering = [0] * len(species)
    joined = [0] * len(species)  # the lineages that end in a coalescence or a duplication
    for branch, children in zip(locus.branch, locus.tree.children, strict=True):
        if children:
            joined[branch] += len(children) - 1
        else:
            entering[branch] += 1

    gained_by_transfer = [0] * len(species)
    for transfer in locus.transfers:
        source, destination = embedding.source_and_destination(transfer.event, transfer.height)
        gained_by_transfer[source] += 1
        gained_by_transfer[destination] -= 1

    for branch, parent in enumerate(species.parent):  # children come before their parent
        leaving = entering[branch] + gained_by_transfer[branch] - joined[branch]
        if parent != NO_PARENT:
            entering[parent] += leaving
        totals.lineages_in[branch] += entering[branch]
        totals.lineages_out[branch] += leaving
        totals.coalescences[branch] += joined[branch]
        if not locus.duplications:
            totals.extra_lineages[branch] += max(leaving - 1, 0)
    if locus.duplications:
        _add_copies(totals, species, locus)


def _add_copies(totals: _LineageCounts, species: Tree, family: Locus) -> None:
    """Add a family's extra lineages and duplications to the totals, and take the latter out of its coalescences."""
    for branch, leaving in enumerate(lineages.lineages_leaving(species, family)):
        totals.extra_lineages[branch] += lineages.count_extra_lineages(family, leaving)
    for vertex, count in family.duplications.items():
        totals.duplications[family.branch[vertex]] += count
        if vertex in family.tree.inner:  # those within a collapsed clade were not counted as coalescences
            totals.coalescences[family.branch[vertex]] -= count


def _count_lazy_loci(species: Tree, loci: LazyLoci) -> _LineageCounts:
    """Return the totals of loci that are held in arrays, without making a Locus of any. None is a family."""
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
        duplications=[0] * len(species),
    )


def _count_collapsed_loci(collapse: Collapse) -> _LineageCounts:
    """Return the totals from those of the whole tree.

    A collapsed clade has only the lineages that leave it, but all the duplications within it.
    """
    whole_counts = lineage_counts(collapse.whole)
    totals = _LineageCounts._make(
        [whole_counts[name][old] for old in collapse.whole_branch] for name in LINEAGE_COLUMNS
    )
    for tip in collapse.clades:
        totals.lineages_in[tip] = totals.lineages_out[tip]
        totals.coalescences[tip] = 0
        hidden = [old for old, branch in enumerate(collapse.drawn_branch) if branch == tip]
        totals.duplications[tip] = sum(whole_counts["duplications"][old] for old in hidden)
    return totals


def unsorted_lineages(embedding: Embedding, locus_index: int) -> set[int]:
    """Return the vertices of one locus whose edges show incomplete lineage sorting.

    Such an edge leaves some branch at its top beside another lineage of the same locus. In a gene family, that
    other lineage must be its ortholog.
    """
    locus = embedding.loci[locus_index]
    unsorted: set[int] = set()
    if locus.duplications:
        for side_by_side in lineages.lineages_leaving(embedding.species, locus):
            unsorted |= lineages.lineages_beside_orthologs(locus, side_by_side)
        return unsorted

    leaving = lineage_counts(embedding.with_loci([locus_index]))["lineages_out"]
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
    belongs to their clade, but to neither species. In a gene family, a duplication is never discordant, and only the
    orthologs of a vertex are compared with it.
    """
    if locus.discordant is not None:
        return set(locus.discordant)
    gene = locus.tree
    leaf_species = locus.branch[: gene.ntips]
    # A set of species is held as an integer, with bit i set for the branch i.
    species_below = species_sets(gene, leaf_species)
    compared = [species_below[gene.root]] * len(gene)
    if locus.duplications:
        compared = lineages.species_with_orthologs(locus)
    clades = [1 << branch for branch in range(len(species))]
    for branch, parent in enumerate(species.parent[:-1]):  # children come before their parent
        clades[parent] |= clades[branch]

    youngest = youngest_branches(species, gene, leaf_species)
    discordant = set()
    for vertex in gene.inner:
        if vertex in locus.duplications:
            continue
        for child_branch in species.children[youngest[vertex]]:
            clade = clades[child_branch] & compared[vertex]
            shared = species_below[vertex] & clade
            if shared and shared != clade:
                discordant.add(vertex)
    return discordant
