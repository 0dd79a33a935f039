"""Estimate the lengths of the species tree's branches in coalescent units, from the quartets of the loci.

Around a branch of t units, the share q1 = 1 - 2/3 exp(-t) of the quartets agree with the species tree. So t follows
from q1, as in ASTRAL (Sayyari and Mirarab 2016). The lengths in the species tree's file are never used, since
ASTRAL-IV's are substitutions and cannot be told from ASTRAL-III's coalescent units.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.concordance import Concordance, concordance_of
from toytree_msc.model.many_loci.lazy_loci import packed_topologies
from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import NodeData, Tree


class QuartetLength(NamedTuple):
    """The estimated length of one branch of the unrooted species tree."""

    units: float
    is_lower_bound: bool
    """Whether no quartet disagrees, so that the branch may be any amount longer."""
    branches: tuple[int, ...]
    """The branches of the rooted tree that have this length together.

    They are several at the root, and where the species beside them are in no locus.
    """


def units_from_quartets(embedding: Embedding) -> dict[int, QuartetLength]:
    """Return the length of each inner branch that some locus has a resolved quartet for, by the branch's number."""
    concordance = concordance_of(embedding)
    leaf_counts = packed_topologies(embedding.loci, embedding.species.ntips).leaves_per_species(embedding.species.ntips)
    joined = _unrooted_branches(embedding.species, np.flatnonzero(leaf_counts.any(axis=0)).tolist())
    lengths = {}
    for branch, (agreeing, first_alternative, second_alternative) in concordance.quartet_sums.items():
        if not math.isnan(concordance.rows[branch]["q1"]):
            disagreeing = first_alternative + second_alternative
            lengths[branch] = QuartetLength(
                units=_units(agreeing, disagreeing), is_lower_bound=disagreeing == 0, branches=joined[branch]
            )
    return lengths


def tip_units_from_quartets(embedding: Embedding, rng: np.random.Generator) -> dict[int, QuartetLength]:
    """Return the length of each tip's branch, for the species of which some locus has several leaves.

    Each species is split in two, with its leaves dealt out at random. Its branch is then an inner one like any other.
    """
    species = embedding.species
    topologies = packed_topologies(embedding.loci, species.ntips)
    halves = topologies.species.copy()
    for start, leaf_count in zip(topologies.starts[:-1].tolist(), topologies.ntips.tolist(), strict=True):
        leaf_species = topologies.species[start : start + leaf_count]
        shuffled_by_species = np.lexsort((rng.random(leaf_count), leaf_species))
        halves[start + shuffled_by_species] = 2 * leaf_species[shuffled_by_species] + np.arange(leaf_count) % 2
    split_tree = _with_tips_split(species)
    concordance = Concordance(split_tree, topologies._replace(species=halves), ghosts=())

    leaf_counts = topologies.leaves_per_species(species.ntips)
    joined = _unrooted_branches(species, np.flatnonzero(leaf_counts.any(axis=0)).tolist())
    lengths = {}
    for tip in np.flatnonzero(leaf_counts.max(axis=0) > 1).tolist():
        branch = split_tree.parent[2 * tip]
        if branch in concordance.rows and not math.isnan(concordance.rows[branch]["q1"]):
            agreeing, *alternatives = concordance.quartet_sums[branch]
            lengths[tip] = QuartetLength(
                units=_units(agreeing, sum(alternatives)), is_lower_bound=not any(alternatives), branches=joined[tip]
            )
    return lengths


def _units(agreeing: float, disagreeing: float) -> float:
    """Return the length of a branch, given how many loci agree and disagree by their quartets.

    As in ASTRAL, one locus is added to those that disagree, which keeps the length finite.
    """
    q1 = agreeing / (agreeing + disagreeing + 1)
    return max(0.0, -math.log(1.5 * (1 - q1)))


def _unrooted_branches(species: Tree, sampled_tips: list[int]) -> dict[int, tuple[int, ...]]:
    """Return, for each branch, all that are one with it in the unrooted tree of the sampled species."""
    sampled_tree, pieces = prune(species, sampled_tips)
    root_children = sampled_tree.children[sampled_tree.root]
    joined = {}
    for branch, own_pieces in enumerate(pieces):
        together = own_pieces
        if len(root_children) == 2 and branch in root_children:
            together = pieces[root_children[0]] + pieces[root_children[1]]
        joined.update(dict.fromkeys(own_pieces, tuple(together)))
    return joined


def _with_tips_split(species: Tree) -> Tree:
    """Return the species tree with two new tips under each old one. Those of the tip i are 2 i and 2 i + 1."""
    first_new_node = len(species)

    def children_of(node: int) -> tuple[int, ...]:
        """Return the children of an old or a new node."""
        if node >= first_new_node:
            return ()
        return species.children[node] or (first_new_node + 2 * node, first_new_node + 2 * node + 1)

    def describe(node: int) -> NodeData:
        """Return a node's number as its name, without a length or annotations."""
        return str(node), math.nan, {}

    return Tree.build(species.root, children_of, describe)
