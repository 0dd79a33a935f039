"""What the loci do in each branch, and where they disagree with the species tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from toytree_msc.model.embedding import Embedding, Locus, youngest_branches
from toytree_msc.model.many_loci.lazy_loci import LazyLoci
from toytree_msc.model.trees.tree import Tree

COUNTS = ("lineages_in", "lineages_out", "coalescences", "extra_lineages")


def lineage_counts(embedding: Embedding) -> dict[str, list[int]]:
    """The COUNTS of each branch, summed over loci. A vertex with k children is k - 1 coalescences."""
    species, loci = embedding.species, embedding.loci
    if isinstance(loci, LazyLoci):
        return dict(zip(COUNTS, loci.counts(species), strict=True))
    totals = {name: [0] * len(species) for name in COUNTS}
    for locus in loci:
        entering, merged = [0] * len(species), [0] * len(species)
        for branch, kids in zip(locus.branch, locus.tree.children, strict=True):
            if kids:
                merged[branch] += len(kids) - 1
            else:
                entering[branch] += 1
        gained = [0] * len(species)
        for transfer in locus.transfers:
            source, destination = embedding.ends_of(transfer.event, transfer.height)
            gained[source] += 1
            gained[destination] -= 1
        for branch, up in enumerate(species.parent):
            leaving = entering[branch] + gained[branch] - merged[branch]
            if up >= 0:
                entering[up] += leaving
            counts = entering[branch], leaving, merged[branch], max(leaving - 1, 0)
            for name, count in zip(COUNTS, counts, strict=True):
                totals[name][branch] += count
    return totals


def deep_coalescences(embedding: Embedding) -> int:
    return sum(lineage_counts(embedding)["extra_lineages"])


def branch_columns(embedding: Embedding) -> dict[str, Sequence[Any]]:
    """The columns of the branch table."""
    species = embedding.species
    return {
        "clade": [embedding.clade(node) for node in range(len(species))],
        "bottom": embedding.heights,
        "top": embedding.tops,
        "size_bottom": embedding.sizes.bottom,
        "size_top": embedding.sizes.top,
        **lineage_counts(embedding),
    }


def unsorted_lineages(embedding: Embedding, number: int) -> set[int]:
    """The vertices of a locus whose lineage leaves some branch at its top, beside another lineage of that locus."""
    locus, leaving = embedding.loci[number], lineage_counts(embedding.only([number]))["lineages_out"]
    since, legs = list(locus.branch), []
    for transfer in locus.transfers:
        source, destination = embedding.ends_of(transfer.event, transfer.height)
        legs.append((transfer.vertex, since[transfer.vertex], destination))
        since[transfer.vertex] = source
    legs += [(vertex, since[vertex], locus.branch[up]) for vertex, up in enumerate(locus.tree.parent[:-1])]
    found = set()
    for vertex, branch, last in legs:
        while branch < last and leaving[branch] < 2:
            branch = embedding.species.parent[branch]
        if branch < last:
            found.add(vertex)
    return found


def discordant_coalescences(species: Tree, locus: Locus) -> set[int]:
    """The vertices whose species are part of a species clade plus something outside it.

    Species that the locus lacks are left out of the comparison.
    """
    gene = locus.tree
    below = [1 << tip for tip in locus.branch[: gene.ntips]]
    for kids in gene.children[gene.ntips :]:
        below.append(0)
        for child in kids:
            below[-1] |= below[child]
    sampled = [((1 << tips.stop) - (1 << tips.start)) & below[-1] for tips in species.tips]
    youngest = youngest_branches(species, gene, locus.branch[: gene.ntips])
    return {
        vertex
        for vertex in gene.inner
        if any(below[vertex] & sampled[c] not in (0, sampled[c]) for c in species.children[youngest[vertex]])
    }
