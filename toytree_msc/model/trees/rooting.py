"""Score the edges of an unrooted tree as places for its root, and move the root to one of them.

An edge has the number of the node below it, in the tree as it is written. `many_loci/topology_counts.py` repeats the
two scores for many loci at once. Change both together.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import accumulate

from toytree_msc.model.embedding import youngest_branches
from toytree_msc.model.trees.tree import NO_PARENT, NodeData, Tree

_NO_LEAVES = -1
"""Stands for the common ancestor of no leaves at all."""


def is_unrooted(tree: Tree) -> bool:
    """Return whether the source calls a tree unrooted or, if it does not say, the base has over two branches.

    A tree with fewer than three tips has only one place for a root, and so is never unrooted.
    """
    if tree.ntips < 3:
        return False
    if tree.rooted is None:
        return len(tree.children[tree.root]) > 2
    return not tree.rooted


def count_misplaced_tips(tree: Tree, outgroup: Collection[int]) -> list[int]:
    """Return, for each edge, how many tips a root on it would leave on the wrong side.

    The count is 0 for an edge that has exactly the tips of the `outgroup` on one side.
    """
    outgroup_before = [0, *accumulate(tip in outgroup for tip in range(tree.ntips))]
    counts = []
    for tips_below in tree.tips[:-1]:
        outgroup_below = outgroup_before[tips_below.stop] - outgroup_before[tips_below.start]
        ingroup_below = len(tips_below) - outgroup_below
        outgroup_above = len(outgroup) - outgroup_below
        # These tips are misplaced if the outgroup's side is below the edge. If it is above, all the others are.
        misplaced = ingroup_below + outgroup_above
        counts.append(min(misplaced, tree.ntips - misplaced))
    return counts


def deep_coalescence_costs(species: Tree, gene: Tree, leaf_species: Sequence[int]) -> list[int]:
    """Return, for each edge of a gene tree, its deep coalescences with the root on that edge, up to a constant.

    `leaf_species` has the species tip of each leaf. A coalescence removes a lineage from every branch between it and
    the species root, so the total falls with the summed depth of the coalescences. Moving the root across one vertex
    changes the leaves below that vertex only, so each edge's cost follows from that of the edge above, in one pass.
    """
    depths = species.depths
    # These are the youngest species branches that hold all leaves below an edge, and all leaves on its other side.
    branch_below = youngest_branches(species, gene, leaf_species)
    branch_beyond = [_NO_LEAVES] * len(gene)
    costs = [0] * gene.root
    for vertex in reversed(gene.inner):
        children = gene.children[vertex]
        beyond_children = _ancestors_of_others(species, [branch_below[c] for c in children], branch_beyond[vertex])
        for child, beyond in zip(children, beyond_children, strict=True):
            branch_beyond[child] = beyond
            if vertex == gene.root:  # the old root loses this child, and keeps the coalescences of the others
                costs[child] = -(len(children) - 2) * depths[beyond]
            else:
                costs[child] = costs[vertex] + (len(children) - 1) * (depths[branch_below[vertex]] - depths[beyond])
    return costs


def _ancestors_of_others(species: Tree, branches: Sequence[int], outside: int) -> list[int]:
    """Return, for each of these species branches, the common ancestor of all the others and of the branch `outside`.

    `outside` may be _NO_LEAVES. Running ancestors from either end keep the cost linear at a large polytomy.
    """

    def join(first: int, second: int) -> int:
        """Return the common ancestor of two branches, either of which may be _NO_LEAVES."""
        if first == _NO_LEAVES:
            return second
        if second == _NO_LEAVES:
            return first
        return species.common_ancestor((first, second))

    before = list(accumulate(branches, join, initial=outside))
    from_here_on = list(accumulate(reversed(branches), join, initial=_NO_LEAVES))[::-1]
    return [join(before[i], from_here_on[i + 1]) for i in range(len(branches))]


def reroot(tree: Tree, edge: int) -> Tree:
    """Return the tree with its root on an edge.

    A branch keeps its length and annotations, but an inner node whose clade changes loses its name. Of the two branches
    at the new root, the one above the node `edge` keeps the whole length, and the other has none. Both have the edge's
    annotations, unless it leads to a tip.
    """
    if tree.parent[edge] == tree.root and len(tree.children[tree.root]) == 2:
        return replace(tree, rooted=True)
    new_root = len(tree)
    new_children = {new_root: [edge, tree.parent[edge]]}
    new_data: dict[int, NodeData] = {new_root: ("", math.nan, {})}

    # Turn the path from the edge to the old root upside down: each node on it becomes the child of its former child.
    former_child, node = edge, tree.parent[edge]
    while node != NO_PARENT:
        former_parent = tree.parent[node]
        new_children[node] = [child for child in tree.children[node] if child != former_child]
        if former_parent != NO_PARENT:
            new_children[node].append(former_parent)
        length = math.nan if former_child == edge else tree.lengths[former_child]
        features = tree.features[former_child] if former_child >= tree.ntips else {}
        new_data[node] = ("", length, features)
        former_child, node = node, former_parent

    if len(new_children[tree.root]) == 1:
        # The old root's two branches will be merged into the lower one, which must have the annotations of both.
        (lower,) = new_children[tree.root]
        _, _, upper_features = new_data[tree.root]
        inherited = upper_features if lower >= tree.ntips else {}
        new_data[lower] = (tree.names[lower], tree.lengths[lower], {**inherited, **tree.features[lower]})

    rerooted = tree.rebuild(
        new_root,
        children_of=lambda node: new_children[node] if node in new_children else tree.children[node],
        describe=lambda node: new_data[node] if node in new_data else tree.node_data(node),
    )
    return replace(rerooted.without_unary_nodes(), rooted=True)
