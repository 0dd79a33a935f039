"""Part of a tree, and the population sizes of the branches that pruning merges."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from toytree_msc.model.trees.heights import heights_if_any, rounding
from toytree_msc.model.trees.population_sizes import UNKNOWN, Pair, Sizes
from toytree_msc.model.trees.rooting import is_unrooted
from toytree_msc.model.trees.tree import NodeData, Tree


def pruned(tree: Tree, tips: Collection[int]) -> tuple[Tree, list[list[int]]]:
    """The tree of these tips, at their old heights; and for each of its branches the old ones, from the lowest.

    A merged branch has the annotations of its lowest piece. The new root's is its own old branch alone.
    """
    if len(tips) == tree.ntips:
        return tree, [[node] for node in range(len(tree))]
    chains: dict[int, list[int]] = {tip: [tip] for tip in tips}
    kids: dict[int, list[int]] = {}
    lowest = {tip: tip for tip in tips}
    for node in tree.inner:
        below = [lowest[child] for child in tree.children[node] if child in lowest]
        if len(below) == 1:
            lowest[node] = below[0]
            chains[below[0]].append(node)
        elif below:
            lowest[node], kids[node], chains[node] = node, below, [node]
    root = lowest[tree.root]
    chains[root] = [root]

    def describe(node: int) -> NodeData:
        return tree.names[node], sum(tree.lengths[piece] for piece in chains[node]), tree.features[node]

    part = tree.rebuilt(root, lambda node: kids.get(node, []), describe)
    if (heights := heights_if_any(tree)) is not None:
        timing = tree.timing._replace(rounding=rounding(tree, max(heights)), lowest=min(heights[tip] for tip in tips))
        part = replace(part, timing=timing)
    rooted = False if is_unrooted(tree) else True if is_unrooted(part) else tree.rooted
    return replace(part, rooted=rooted), [chains[node] for node in sorted(chains)]


def merged_sizes(sizes: Sizes, lengths: Sequence[float], chains: Sequence[Sequence[int]]) -> tuple[Sizes, int]:
    """The sizes of a pruned tree, and how many of its branches had pieces of different sizes.

    Those get the harmonic mean over their length, under which lineages coalesce as often as before.
    """
    pairs, mixed = [], 0
    for chain in chains:
        pieces = [(sizes.bottom[node], sizes.top[node]) for node in chain]
        known = {size for piece in pieces for size in piece if not math.isnan(size)}
        if len(chain) == 1 or not known or all(size == min(known) for piece in pieces for size in piece):
            pairs.append(pieces[0])
        else:
            pairs.append(_harmonic_mean(pieces, [lengths[node] for node in chain]))
            mixed += 1
    bottom, top = zip(*pairs, strict=True)
    return Sizes(bottom, top, sizes.feature, sizes.root_length * (chains[-1] == [len(lengths) - 1])), mixed


def _harmonic_mean(pieces: Sequence[Pair], lengths: Sequence[float]) -> Pair:
    if not (all(0 <= length < math.inf for length in lengths) and sum(lengths) > 0):
        return UNKNOWN
    units = 0.0
    for (bottom, top), length in zip(pieces, lengths, strict=True):
        if length and min(bottom, top) == 0:
            return 0.0, 0.0
        if length:
            units += length * (1 / bottom if bottom == top else math.log(top / bottom) / (top - bottom))
    return sum(lengths) / units, sum(lengths) / units
