"""Make single-copy trees of a gene family, in each of which all leaves are orthologs of each other.

An *ortholog tree* follows one child at every duplication, and all children at any other vertex. There can be
exponentially many, so only as many are taken as give every gene copy a tree:

    ((((a1,b1),(a2,b2)),c),d)   gives   (((a1,b1),c),d)  and  (((a2,b2),c),d)

DISCO (Willson et al. 2022) would cut off one of the two copies, and leave it without c and d. Here both keep their
orthologs, so that neither is favoured.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.embedding import Locus
from toytree_msc.model.many_loci.packed_trees import PackedTopologies
from toytree_msc.model.paralogs.duplications import species_sets, union
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import with_progress


class OrthologTrees(NamedTuple):
    """The ortholog trees of all families, with those of one family next to each other."""

    topologies: PackedTopologies
    family_starts: NDArray[np.int64]
    """The position of each family's first tree. Every family has at least one."""


class _Subtree(NamedTuple):
    """A part of an ortholog tree. Sorting these makes the result independent of the order of children in the file."""

    species: int
    """Its species, with bit i set for the tip i."""
    children: tuple[_Subtree, ...] = ()


def ortholog_trees(families: Sequence[Locus], nspecies: int) -> OrthologTrees:
    """Return the ortholog trees of these families, without any leaves that lie above the `nspecies` tips' branches."""
    single_copy_loci: list[Locus] = []
    starts = []
    for family in with_progress(families, "Finding orthologs", " loci"):
        starts.append(len(single_copy_loci))
        single_copy_loci += [_as_locus(subtree) for subtree in _trees_of_family(family, nspecies)]
    return OrthologTrees(PackedTopologies.from_loci(single_copy_loci), np.array(starts, np.int64))


def _trees_of_family(family: Locus, nspecies: int) -> list[_Subtree]:
    """Return the ortholog trees of one family. Copies within a single species count as one, as they resolve nothing."""
    gene = family.tree
    below = species_sets(gene, family.branch[: gene.ntips])
    trees_of_vertex: list[list[_Subtree]] = []
    for vertex, children in enumerate(gene.children):
        of_children = [trees_of_vertex[child] for child in children if trees_of_vertex[child]]
        if below[vertex].bit_count() == 1:
            is_from_tip = below[vertex].bit_length() <= nspecies
            trees_of_vertex.append([_Subtree(below[vertex])] if is_from_tip else [])
        elif vertex in family.duplications:
            trees_of_vertex.append(sorted(tree for trees in of_children for tree in trees))
        else:
            trees_of_vertex.append(_join_orthologs(of_children))
    return trees_of_vertex[gene.root] or [_Subtree(species=1)]  # One leaf, in any species, decides as little as none.


def _join_orthologs(of_children: Sequence[list[_Subtree]]) -> list[_Subtree]:
    """Return the trees of a vertex that is no duplication, given those of each of its children.

    The n-th tree joins the n-th of each child. A child that has fewer than the others starts again with its first.
    """
    if len(of_children) == 1:
        return of_children[0]
    joined = []
    for number in range(max(map(len, of_children), default=0)):
        parts = sorted(trees[number % len(trees)] for trees in of_children)
        joined.append(_Subtree(union(part.species for part in parts), tuple(parts)))
    return joined


def _as_locus(root: _Subtree) -> Locus:
    """Return an ortholog tree as a Locus, of which only the topology and the leaves' branches mean anything."""
    tree = Tree.build(
        root,
        children_of=lambda subtree: subtree.children,
        describe=lambda subtree: ("", math.nan, {"tip": subtree.species.bit_length() - 1}),
    )
    return Locus(name="", tree=tree, heights=(), branch=tuple(features["tip"] for features in tree.features))
