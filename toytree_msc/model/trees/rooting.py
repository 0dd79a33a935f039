"""Choose a root for an unrooted tree. An edge has the number of the node below it."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import accumulate

from toytree_msc.model.embedding import youngest_branches
from toytree_msc.model.trees.tree import NodeData, Tree


def is_unrooted(tree: Tree) -> bool:
    """Whether the file says so or, saying nothing, has more than two branches at the base."""
    if tree.ntips < 3:
        return False
    return len(tree.children[tree.root]) > 2 if tree.rooted is None else not tree.rooted


def outgroup_misses(tree: Tree, outgroup: Collection[int]) -> list[int]:
    """For each edge, how many tips a root on it would put on the wrong side."""
    before = [0, *accumulate(tip in outgroup for tip in range(tree.ntips))]
    misses = []
    for tips in tree.tips[:-1]:
        wrong = len(tips) + len(outgroup) - 2 * (before[tips.stop] - before[tips.start])
        misses.append(min(wrong, tree.ntips - wrong))
    return misses


def deep_coalescence_costs(species: Tree, gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """For each edge, the deep coalescences with the root on it, up to a constant.

    A coalescence removes lineages from every branch between it and the species root, so the total
    falls with the summed depth of the coalescences. Moving the root across one vertex changes that
    vertex's leaves only, which gives all edges in one pass.
    """
    depth, below = species.depths, youngest_branches(species, gene, leaf_species)
    above, cost = [0] * gene.root, [0] * gene.root

    def meet(one: int, other: int) -> int:
        return max(one, other) if min(one, other) < 0 else species.ancestor((one, other))

    for vertex in reversed(gene.inner):
        kids, at_root = gene.children[vertex], vertex == gene.root
        left = list(accumulate((below[k] for k in kids), meet, initial=-1 if at_root else above[vertex]))
        right = list(accumulate((below[k] for k in reversed(kids)), meet, initial=-1))[::-1]
        for i, child in enumerate(kids):
            above[child] = meet(left[i], right[i + 1])
            if at_root:
                cost[child] = -(len(kids) - 2) * depth[above[child]]
            else:
                cost[child] = cost[vertex] + (len(kids) - 1) * (depth[below[vertex]] - depth[above[child]])
    return cost


def reroot(tree: Tree, edge: int) -> Tree:
    """Put the root on an edge. A branch keeps its length and annotations, but an inner node whose clade changes
    loses its name. The two branches at the new root share the annotations of an inner edge.
    """
    if tree.parent[edge] == tree.root and len(tree.children[tree.root]) == 2:
        return replace(tree, rooted=True)
    new_root = len(tree)
    children = {new_root: [edge, tree.parent[edge]]}
    changed: dict[int, NodeData] = {new_root: ("", math.nan, {})}
    came_from, node = edge, tree.parent[edge]
    while node >= 0:
        up = tree.parent[node]
        children[node] = [child for child in tree.children[node] if child != came_from] + [up] * (up >= 0)
        length = math.nan if came_from == edge else tree.lengths[came_from]
        changed[node] = "", length, tree.features[came_from] if came_from >= tree.ntips else {}
        came_from, node = node, up
    if len(children[tree.root]) == 1:  # the old root's two branches are one
        (other,), (_, length, features) = children[tree.root], changed[tree.root]
        joint = {**(features if other >= tree.ntips else {}), **tree.features[other]}
        changed[other], changed[tree.root] = (tree.names[other], tree.lengths[other], joint), ("", length, {})

    def children_of(node: int) -> Sequence[int]:
        return children[node] if node in children else tree.children[node]

    rerooted = tree.rebuilt(new_root, children_of, lambda node: changed.get(node) or tree.describe(node))
    return replace(rerooted.without_unary_nodes(), rooted=True)
