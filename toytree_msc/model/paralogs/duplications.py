"""Find the duplications of a rooted gene family: the vertices whose children share a species.

They are found before species are pruned, since a species that is not drawn may be the only one to show a duplication.
To outlast pruning, which renumbers the vertices, they travel as an annotation of the gene tree until it is placed.

A set of species is held as an integer, with one bit for each species.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.tree import Tree

DUPLICATIONS_FEATURE = "duplications"
"""The annotation of a family's inner vertex that holds its number of duplications."""


def species_sets(gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """Return the set of species below each vertex. `leaf_species` has the number of each leaf's species."""
    sets = [1 << species for species in leaf_species]
    for vertex in gene.inner:
        sets.append(union(sets[child] for child in gene.children[vertex]))
    return sets


def union(sets: Iterable[int]) -> int:
    """Return the set of the species that are in any of these sets."""
    together = 0
    for species_set in sets:
        together |= species_set
    return together


def count_duplications(child_sets: Iterable[int]) -> int:
    """Return the fewest duplications at a vertex whose children have these sets of species.

    That is 1 if two children share a species. At a polytomy it is one less than the most children that any species has.
    """
    seen_more_than = [0]  # at position n, the species that more than n of the children so far have
    for species_set in child_sets:
        carried = species_set
        for times, seen in enumerate(seen_more_than):
            seen_more_than[times] = seen | carried
            carried &= seen
        if carried:
            seen_more_than.append(carried)
    return len(seen_more_than) - 1


def annotate_duplications(gene: Tree, species_of_leaf: Mapping[str, str], kept_species: Collection[str]) -> Tree:
    """Return a rooted family with the DUPLICATIONS_FEATURE on each inner vertex.

    `species_of_leaf` has the name of the species by that of the leaf, and lacks the leaves of no species. A child
    without a leaf of the `kept_species` is about to be pruned, and so is disregarded.
    """
    bit_of_species = {name: 1 << number for number, name in enumerate(set(species_of_leaf.values()))}
    kept = union(bit for name, bit in bit_of_species.items() if name in kept_species)
    sets = [bit_of_species[species_of_leaf[name]] if name in species_of_leaf else 0 for name in gene.tip_names]
    features = list(gene.features)
    for vertex in gene.inner:
        child_sets = [sets[child] for child in gene.children[vertex]]
        sets.append(union(child_sets))
        count = count_duplications(child_set for child_set in child_sets if child_set & kept)
        features[vertex] = {**features[vertex], DUPLICATIONS_FEATURE: count}
    return replace(gene, features=tuple(features))


def with_duplications(embedding: Embedding) -> Embedding:
    """Return the embedding of annotated families with `Locus.duplications` and `has_paralogs` filled in."""
    loci = []
    for locus in embedding.loci:
        counts = {vertex: locus.tree.features[vertex][DUPLICATIONS_FEATURE] for vertex in locus.tree.inner}
        loci.append(replace(locus, duplications={vertex: count for vertex, count in counts.items() if count}))
    return replace(embedding, loci=tuple(loci), has_paralogs=any(locus.duplications for locus in loci))
