"""Collapse the branches of a gene tree that have too little support, which is the option `min_support`.

The vertex below a weak branch goes, and its children join the vertex above. With a threshold of 70,
(((A,B)40,C)90,D) becomes ((A,B,C)90,D).

`many_loci/collapsing.py` repeats this for trees that are held in arrays. Change both together.
"""

from __future__ import annotations

import math
import numbers
from dataclasses import replace

from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.inspection import is_summary
from toytree_msc.model.trees.rooting import is_unrooted
from toytree_msc.model.trees.tree import Features, Tree

SUPPORT_NAMES = ("support", "posterior", "prob")
"""The annotations that hold a branch's support, of which the first counts: a Newick label, BEAST's and MrBayes's."""


def support_in(features: Features) -> float:
    """Return the support among the annotations of an inner vertex, or NaN if there is none."""
    for name in SUPPORT_NAMES:
        value = features.get(name)
        if isinstance(value, numbers.Real) and math.isfinite(value):
            return float(value)
    return math.nan


def branch_supports(tree: Tree) -> list[float]:
    """Return the support of the branch above each vertex. It is NaN where there is none, and for leaves and the root.

    The two inner branches at a root are the halves of one unrooted branch, and programs often label only one of them.
    The other then has the same support.
    """
    supports = [math.nan] * len(tree)
    for vertex in tree.inner[:-1]:
        supports[vertex] = support_in(tree.features[vertex])
    halves = tree.children[tree.root]
    if len(halves) == 2 and min(halves) >= tree.ntips:
        for half, other_half in (halves, halves[::-1]):
            if math.isnan(supports[half]):
                supports[half] = supports[other_half]
    return supports


def collapse_weak_branches(gene: Tree, min_support: float) -> Tree:
    """Return a gene tree without the branches whose support is below `min_support`. Those that have none stay.

    The length of a collapsed branch is added to those of its children, so every vertex that stays keeps its height.
    """
    if gene.record is not None or gene.network is not None:  # these know the vertices by their numbers
        return gene
    tree = gene.without_unary_nodes()
    is_weak = [support < min_support for support in branch_supports(tree)]
    if not any(is_weak):
        return gene

    lengths = list(tree.lengths)
    for vertex in reversed(range(tree.root)):
        if is_weak[tree.parent[vertex]]:
            lengths[vertex] += lengths[tree.parent[vertex]]

    def strong_children(vertex: int) -> list[int]:
        """Return the children of a vertex from left to right, with each weak one replaced by its own children."""
        children = []
        waiting = list(reversed(tree.children[vertex]))
        while waiting:
            child = waiting.pop()
            if is_weak[child]:
                waiting.extend(reversed(tree.children[child]))
            else:
                children.append(child)
        return children

    collapsed = tree.rebuild(
        tree.root,
        children_of=strong_children,
        describe=lambda vertex: (tree.names[vertex], lengths[vertex], tree.features[vertex]),
    )
    return _with_traits_of_original(collapsed, tree)


def _with_traits_of_original(collapsed: Tree, original: Tree) -> Tree:
    """Return a collapsed tree marked with what only the original shows.

    That is how its lengths were rounded, whether it is a summary, and that a polytomy at its base is a root.
    """
    timing = original.timing._replace(summary=is_summary(original))
    heights = heights_if_any(original)
    if heights is not None:
        timing = timing._replace(rounding=rounding_error(original, max(heights)))
    if is_unrooted(collapsed) and not is_unrooted(original):
        return replace(collapsed, timing=timing, rooted=True)
    return replace(collapsed, timing=timing)
