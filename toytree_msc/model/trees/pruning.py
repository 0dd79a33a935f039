"""Cut a tree down to some of its tips, and find the population sizes of what is left.

Pruning C from ((A,C),B) leaves the parent of A with one child. That node goes, and the two branches above A become
one. We call the old branches the pieces of the new one.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.population_sizes import UNKNOWN_SIZE, BranchSize, PopulationSizes
from toytree_msc.model.trees.rooting import is_unrooted
from toytree_msc.model.trees.tree import NodeData, Tree


class PrunedTree(NamedTuple):
    """What is left of a tree after pruning, and where its branches came from."""

    tree: Tree
    pieces: list[list[int]]
    """For each branch of `tree`, the branches of the whole tree that it is made of, from the lowest up."""


class MergedSizes(NamedTuple):
    """The population sizes of a pruned species tree."""

    sizes: PopulationSizes
    averaged_branches: int
    """How many branches had pieces of different sizes, and so got a mean."""


def prune(tree: Tree, tips: Collection[int]) -> PrunedTree:
    """Return the tree of these tips, with every node at its old height.

    A merged branch has the name and annotations of its lowest piece. The new root's branch is its old one alone,
    without those that lay above it.
    """
    if len(tips) == tree.ntips:
        return PrunedTree(tree, pieces=[[node] for node in range(len(tree))])

    # All three use the old numbers. `survivor` has every node with a kept tip below it, and the others those that stay.
    survivor = {tip: tip for tip in tips}
    pieces = {tip: [tip] for tip in tips}
    children: dict[int, list[int]] = {}
    for node in tree.inner:
        survivors_below = [survivor[child] for child in tree.children[node] if child in survivor]
        if len(survivors_below) == 1:
            survivor[node] = survivors_below[0]
            pieces[survivors_below[0]].append(node)
        elif survivors_below:
            survivor[node] = node
            pieces[node] = [node]
            children[node] = survivors_below
    root = survivor[tree.root]
    pieces[root] = [root]

    def describe(node: int) -> NodeData:
        """Return the data of a node that stays, with the length of all its pieces together."""
        return tree.names[node], sum(tree.lengths[piece] for piece in pieces[node]), tree.features[node]

    part = tree.rebuild(root, children_of=lambda node: children.get(node, []), describe=describe)
    return PrunedTree(_inherit_from_whole(part, tree, tips), pieces=[pieces[node] for node in sorted(pieces)])


def _inherit_from_whole(part: Tree, whole: Tree, tips: Collection[int]) -> Tree:
    """Return a pruned tree marked with what only the whole one shows: its rounding, heights and whether it is rooted.

    `tips` are the tips of `whole` that were kept.
    """
    timing = whole.timing
    heights = heights_if_any(whole)
    if heights is not None:
        timing = timing._replace(
            rounding=rounding_error(whole, max(heights)), youngest_tip_height=min(heights[tip] for tip in tips)
        )
    if is_unrooted(whole):
        rooted: bool | None = False
    elif is_unrooted(part):  # a polytomy of a rooted tree has become the root
        rooted = True
    else:
        rooted = whole.rooted
    return replace(part, timing=timing, rooted=rooted)


def merge_sizes(sizes: PopulationSizes, lengths: Sequence[float], pieces: Sequence[Sequence[int]]) -> MergedSizes:
    """Return the sizes of a pruned species tree, given the `sizes` and `lengths` of the whole and `PrunedTree.pieces`.

    A branch whose pieces differ in size gets their harmonic mean over its length, under which lineages coalesce as
    often as before.
    """
    branches = []
    averaged_branches = 0
    for old_branches in pieces:
        old_sizes = [BranchSize(sizes.bottom[old], sizes.top[old]) for old in old_branches]
        if len(old_sizes) == 1 or _are_all_alike(old_sizes):
            branches.append(old_sizes[0])
        else:
            mean = _harmonic_mean(old_sizes, [lengths[old] for old in old_branches])
            branches.append(mean)
            averaged_branches += 1
    old_root = len(lengths) - 1
    root_length = sizes.root_length if pieces[-1] == [old_root] else 0.0
    return MergedSizes(PopulationSizes.from_branches(branches, sizes.feature, root_length), averaged_branches)


def _are_all_alike(sizes: Sequence[BranchSize]) -> bool:
    """Return whether these branches have one and the same size at all their ends, or are all of unknown size."""
    values = [value for size in sizes for value in size]
    return all(map(math.isnan, values)) or all(value == values[0] for value in values)


def _harmonic_mean(sizes: Sequence[BranchSize], lengths: Sequence[float]) -> BranchSize:
    """Return the constant size that gives these pieces together the length in coalescent units that they have.

    It is unknown unless the lengths are, and zero if a piece that has a length reaches the size zero.
    """
    total_length = sum(lengths)
    if not (all(0 <= length < math.inf for length in lengths) and total_length > 0):
        return UNKNOWN_SIZE
    coalescent_units = 0.0
    for (bottom, top), length in zip(sizes, lengths, strict=True):
        if not length:
            continue
        if min(bottom, top) == 0:
            return BranchSize(0.0, 0.0)
        # This is the mean of 1 / size along a piece whose size changes linearly.
        mean_inverse = 1 / bottom if bottom == top else math.log(top / bottom) / (top - bottom)
        coalescent_units += length * mean_inverse
    mean = total_length / coalescent_units
    return BranchSize(mean, mean)
