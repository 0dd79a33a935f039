"""How BPP numbers and labels the nodes of a species tree, and how its taus and thetas are put on one.

For the species K, C and L, in the order of the control file, and the tree `((K, C), L)`:

    number                     1   2   3   4       5
    label                      K   C   L   K,C,L   K,C
    label before version 4.8   K   C   L   KCL     KC

The species come first, and then the inner nodes in preorder. An inner node that the user has named keeps that name.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from toytree_msc.model.trees.tree import NestedNames, Tree

TIME_UNIT = "substitutions per site"
"""The unit of BPP's taus and of the times in its gene trees, also in a run with tip dates."""

_LENGTH_DECIMALS = 12
"""A difference of two taus is rounded to this many decimals, which removes the noise of the subtraction."""


def nodes_in_bpp_order(tree: Tree, species: Sequence[str]) -> list[int]:
    """Return the tree's nodes in the order of BPP's numbers, given the species in theirs."""
    tip_by_name = {name: tip for tip, name in enumerate(tree.tip_names)}
    # Preorder: by the leftmost tip, and among nodes that share it, the larger clade first.
    inner_nodes = sorted(tree.inner, key=lambda node: (tree.tips[node].start, -len(tree.tips[node])))
    return [tip_by_name[name] for name in species] + inner_nodes


def node_labels(tree: Tree, separator: str) -> list[str]:
    """Return BPP's label of each node: its name, or else its children's labels joined by the separator."""
    labels = list(tree.tip_names)
    for node in tree.inner:
        labels.append(tree.names[node] or separator.join(labels[child] for child in tree.children[node]))
    return labels


def with_taus_and_thetas(tree: Tree, taus: Mapping[int, float], thetas: Mapping[int, float], where: str) -> Tree:
    """Return the tree with branch lengths from the nodes' taus, and with their thetas as the feature `theta`.

    A tip without a tau is at the present. `where` becomes the tree's source, for messages.
    """
    lengths = [round(taus[tree.parent[node]] - taus.get(node, 0.0), _LENGTH_DECIMALS) for node in range(tree.root)]
    features = tuple({"theta": thetas[node]} if node in thetas else {} for node in range(len(tree)))
    return with_time_unit(replace(tree, lengths=(*lengths, math.nan), features=features, source=where))


def with_time_unit(tree: Tree) -> Tree:
    """Return a tree of BPP with the unit of its heights, or unchanged if it has no lengths."""
    if any(math.isnan(length) for length in tree.lengths[:-1]):
        return tree
    return replace(tree, timing=tree.timing._replace(unit=TIME_UNIT))


def tree_from_joined_labels(labels: Sequence[str], known_species: Collection[str]) -> Tree | None:
    """Return the tree whose inner nodes have these labels in preorder, if each joins its children's with no separator.

    For example, KCL and KC give `((K, C), L)`. The `known_species`, which may be only some, tell where to cut a label
    such as KC. The result is None if the labels do not determine a tree that has those species.
    """
    if not labels:
        return None
    remaining_labels = deque(labels)
    clades = _take_clade(remaining_labels, known_species)
    if clades is None or remaining_labels:
        return None
    tree = Tree.from_nested_names(clades)
    return tree if set(known_species) <= set(tree.tip_names) else None


def _take_clade(labels: deque[str], known_species: Collection[str]) -> NestedNames | None:
    """Remove the labels of one clade from the front of the queue, and return the clade, or None if it is unclear.

    In preorder, a node is followed by its first child that is no tip. So if the next label is the start or the end of
    this one, it is that child's, and the rest of this label belongs to the other child.
    """
    label = labels.popleft()
    next_label = labels[0] if labels else ""
    may_be_child = 0 < len(next_label) < len(label)
    left: NestedNames | None
    right: NestedNames | None
    if may_be_child and label.startswith(next_label):
        left = _take_clade(labels, known_species)
        right_label = label.removeprefix(next_label)
        is_inner_node = bool(labels) and labels[0] == right_label
        right = _take_clade(labels, known_species) if is_inner_node else right_label
    elif may_be_child and label.endswith(next_label):
        left = label.removesuffix(next_label)
        right = _take_clade(labels, known_species)
    else:
        return _split_into_two_species(label, known_species)
    if left is None or right is None:
        return None
    return left, right


def _split_into_two_species(label: str, known_species: Collection[str]) -> tuple[str, str] | None:
    """Return the two names that a label joins, or None unless there is just one way to cut it.

    Both parts should be known species. If no cut gives that, one known part is enough.
    """
    cuts = [(label[:position], label[position:]) for position in range(1, len(label))]
    fitting_cuts = [(left, right) for left, right in cuts if left in known_species and right in known_species]
    if not fitting_cuts:
        fitting_cuts = [(left, right) for left, right in cuts if left in known_species or right in known_species]
    return fitting_cuts[0] if len(fitting_cuts) == 1 else None
