"""Score the edges of a gene family as places for its root, by the duplications and losses that each implies.

The score is ASTRAL-Pro's (Zhang et al. 2020). A duplication counts 1, and each of its copies that lacks a species of
the other counts 1 more, as a loss. It does not use the species tree, whose own root may be arbitrary.

An edge has the number of the vertex below it, in the tree as it is written. A set of species is held as an integer.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.model.paralogs.duplications import count_duplications, species_sets, union
from toytree_msc.model.trees.tree import Tree


def duplication_loss_score(gene: Tree, leaf_species: Sequence[int]) -> int:
    """Return the duplications and losses of a family with the root that it has."""
    below = species_sets(gene, leaf_species)
    return sum(_vertex_score([below[child] for child in gene.children[vertex]]) for vertex in gene.inner)


def duplication_loss_scores(gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """Return, for each edge of a family, its duplications and losses with the root on that edge.

    A root on an edge has two subtrees: the one below the edge, and the one beyond it. One pass from the leaves scores
    all subtrees of the first kind, and one pass from the old root all of the second.
    """
    below = species_sets(gene, leaf_species)
    score_below = [0] * gene.ntips
    for children in gene.children[gene.ntips :]:
        own_score = _vertex_score([below[child] for child in children])
        score_below.append(own_score + sum(score_below[child] for child in children))

    beyond = [0] * len(gene)
    score_beyond = [0] * len(gene)
    for vertex in reversed(gene.inner):
        for child in gene.children[vertex]:
            sisters = [other for other in gene.children[vertex] if other != child]
            child_sets = [below[sister] for sister in sisters]
            if vertex != gene.root:
                child_sets.append(beyond[vertex])
            beyond[child] = union(child_sets)
            score_of_sisters = sum(score_below[sister] for sister in sisters)
            score_beyond[child] = _vertex_score(child_sets) + score_of_sisters + score_beyond[vertex]
    return [
        _vertex_score([below[edge], beyond[edge]]) + score_below[edge] + score_beyond[edge] for edge in range(gene.root)
    ]


def _vertex_score(child_sets: Sequence[int]) -> int:
    """Return the duplications and losses at a vertex whose children have these sets of species."""
    duplications = count_duplications(child_sets)
    if not duplications:
        return 0
    copies = duplications + 1
    complete_copies = child_sets.count(union(child_sets))
    return duplications + copies - complete_copies
