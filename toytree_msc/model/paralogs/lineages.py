"""Tell the lineages that a family's duplications make from those that fail to coalesce.

Two lineages that meet at a duplication are different gene copies, which could not have coalesced. Only orthologous
lineages, which meet at any other vertex, show incomplete lineage sorting when they leave a branch side by side.
"""

from __future__ import annotations

from collections.abc import Collection

from toytree_msc.model.embedding import Locus
from toytree_msc.model.paralogs.duplications import species_sets, union
from toytree_msc.model.trees.tree import Tree


def lineages_leaving(species: Tree, locus: Locus) -> list[list[int]]:
    """Return, for each branch, the vertices whose edges leave it at its top. The root's edge is in none."""
    leaving: list[list[int]] = [[] for _ in range(len(species))]
    for vertex, parent in enumerate(locus.tree.parent[:-1]):
        branch = locus.branch[vertex]
        while branch != locus.branch[parent]:
            leaving[branch].append(vertex)
            branch = species.parent[branch]
    return leaving


def count_extra_lineages(locus: Locus, lineages: Collection[int]) -> int:
    """Return how many of the `lineages` that leave one branch are beyond the first of each gene copy.

    The number of copies is the most lineages that are all paralogs of each other.
    """
    if len(lineages) < 2:
        return 0
    return len(lineages) - _copies_below(locus, lineages)[locus.tree.root]


def lineages_beside_orthologs(locus: Locus, lineages: Collection[int]) -> set[int]:
    """Return those of the `lineages` that leave one branch which have an ortholog among the others."""
    gene = locus.tree
    copies = _copies_below(locus, lineages)
    has_ortholog: set[int] = set()
    for vertex in sorted(copies, reverse=True):  # parents before their children
        children = [child for child in gene.children[vertex] if child in copies]
        if vertex in has_ortholog or (len(children) > 1 and vertex not in locus.duplications):
            has_ortholog.update(children)
    return has_ortholog.intersection(lineages)


def species_with_orthologs(locus: Locus) -> list[int]:
    """Return, for each vertex, the species that are below it or have an ortholog of it, with bit i for the branch i.

    Any other species has lost the vertex's gene copy, or was not sampled for it. Without duplications, every vertex has
    all the species of the locus.
    """
    gene = locus.tree
    below = species_sets(gene, locus.branch[: gene.ntips])
    outside = [0] * len(gene)
    for vertex in reversed(gene.inner):
        for child in gene.children[vertex]:
            outside[child] = outside[vertex]
            if vertex not in locus.duplications:
                outside[child] |= below[vertex] & ~below[child]
    return [union(sets) for sets in zip(below, outside, strict=True)]


def _copies_below(locus: Locus, lineages: Collection[int]) -> dict[int, int]:
    """Return the number of gene copies among the `lineages` below a vertex, for these and all their ancestors.

    The copies of a duplication's children add up. Any other vertex has as many as its child with the most.
    """
    gene = locus.tree
    ancestors: set[int] = set()
    for lineage in lineages:
        vertex = lineage
        while vertex != gene.root and gene.parent[vertex] not in ancestors:
            vertex = gene.parent[vertex]
            ancestors.add(vertex)

    copies = dict.fromkeys(lineages, 1)
    for vertex in sorted(ancestors):  # children before their parents
        of_children = [copies.get(child, 0) for child in gene.children[vertex]]
        copies[vertex] = sum(of_children) if vertex in locus.duplications else max(of_children)
    return copies
