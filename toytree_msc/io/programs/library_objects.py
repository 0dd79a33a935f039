"""Copy other libraries' trees and models into our Tree, and a Tree into a ToyTree.

Everything is copied, so the caller's objects are never changed, and later changes to them do not reach ours.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from toytree_msc.io.formats.annotations import parse_comments, parse_inner_label
from toytree_msc.io.formats.concordance_labels import count_factors
from toytree_msc.io.programs.demography import tree_from_model
from toytree_msc.io.programs.library_types import is_instance_of
from toytree_msc.io.programs.tree_sequences import trees_from_tskit
from toytree_msc.model.trees.tree import NodeData, Timing, Tree

_LIBRARIES = ("toytree", "dendropy", "tskit", "demes", "msprime")
"""The packages whose objects `copy_trees` reads."""


def copy_trees(value: Any) -> list[tuple[str, Tree]] | None:
    """Return a (label, tree) pair for each tree in another library's object, or None if it is no such object.

    Only DendroPy's trees have labels; the others get "". A demographic model gives its species tree.
    """
    if is_instance_of(value, "toytree", "ToyTree"):
        return [("", _from_toytree(value))]
    if is_instance_of(value, "toytree", "MultiTree"):
        return [("", _from_toytree(tree)) for tree in value.treelist]
    if is_instance_of(value, "dendropy", "Tree"):
        return [(value.label or "", _from_dendropy(value))]
    if is_instance_of(value, "dendropy", "TreeList"):
        return [(tree.label or "", _from_dendropy(tree)) for tree in value]
    species_tree = tree_from_model(value)
    if species_tree is not None:
        return [("", species_tree)]
    gene_trees = trees_from_tskit(value)
    if gene_trees is not None:
        return [("", tree) for tree in gene_trees]
    return None


def is_library_object(value: Any) -> bool:
    """Return whether `value` is an object of toytree, DendroPy, tskit, demes or msprime, or of a subclass.

    Many of those can be iterated over, but must not be taken for a list of inputs.
    """
    packages = (base.__module__.partition(".")[0] for base in type(value).__mro__)
    return any(package in _LIBRARIES for package in packages)


def to_toytree(tree: Tree, add_child: Callable[[Any, Any], None]) -> Any:
    """Return a new ToyTree with the same node numbers, names, lengths and features. A missing length becomes 0.

    `add_child(parent, child)` links two of toytree's nodes, for which toytree has no public way.
    """
    import toytree

    nodes: list[Any] = []
    for number, children in enumerate(tree.children):
        length = tree.lengths[number]
        features = tree.features[number]
        support = features.get("support")
        node = toytree.Node(
            name=tree.names[number],
            dist=0.0 if math.isnan(length) else length,
            support=support if isinstance(support, float) else math.nan,
        )
        for key, value in features.items():
            if not hasattr(node, key) and not key.startswith("_"):
                setattr(node, key, copy.deepcopy(value))
        for child in children:
            add_child(node, nodes[child])
        nodes.append(node)
    return toytree.ToyTree(nodes[tree.root])


def _from_toytree(tree: Any) -> Tree:
    """Copy a ToyTree. Its heights are ages if none is zero, as in one of `MSCTree.genes` with only ancient leaves."""
    factors = count_factors(node.name for node in tree.treenode.traverse() if node.children)
    copied = Tree.build(tree.treenode, lambda node: node.children, lambda node: _describe_toytree_node(node, factors))
    youngest_height = min(float(node.height) for node in tree.traverse())
    if youngest_height > 0:
        return replace(copied, timing=Timing(youngest_tip_height=youngest_height, is_absolute=True))
    return copied


def _describe_toytree_node(node: Any, factors: int) -> NodeData:
    """Return the name, the branch length and the features of one of toytree's nodes.

    `factors` is how many of the last numbers in a label such as `100/68.3/49.4` are concordance factors.
    """
    attributes = {key: value for key, value in vars(node).items() if not key.startswith("_")}
    attributes["support"] = node.support
    features = {}
    for key, value in attributes.items():
        is_missing = value is None or (isinstance(value, float) and math.isnan(value))
        if not is_missing:
            is_mutable = isinstance(value, list | dict | set) or hasattr(value, "ndim")
            features[key] = copy.deepcopy(value) if is_mutable else value
    if node.children and ("/" in node.name or "=" in node.name):  # toytree keeps a label such as `95/100` as a name.
        _, label_features = parse_inner_label(node.name, factors)
        features = label_features | features
    return node.name, float(node.dist), features


def _from_dendropy(tree: Any) -> Tree:
    """Copy a DendroPy tree."""
    return Tree.build(tree.seed_node, lambda node: node.child_nodes(), _describe_dendropy_node, rooted=tree.is_rooted)


def _describe_dendropy_node(node: Any) -> NodeData:
    """Return the name, the branch length and the features of one of DendroPy's nodes.

    Features come from its comments, from the annotations and the `pop_size` of its edge and itself, and from its label.
    """
    label = node.label if node.taxon is None else node.taxon.label
    name = str(label or "")
    features = parse_comments(node.comments)
    for annotated in (node.edge, node):
        for annotation in annotated.annotations:
            features[annotation.name] = _parse_annotation(annotation.value)
        if getattr(annotated, "pop_size", None) is not None:
            features["pop_size"] = annotated.pop_size
    if not node.is_leaf():
        name, label_features = parse_inner_label(name)
        features |= label_features
    length = math.nan if node.edge.length is None else float(node.edge.length)
    return name, length, features


def _parse_annotation(value: Any) -> Any:
    """Return the value of a DendroPy annotation as it would be read from a comment. DendroPy leaves numbers as text."""
    if isinstance(value, list | tuple):
        return tuple(_parse_annotation(item) for item in value)
    if isinstance(value, str):
        return parse_comments([f"&value={value}"])["value"]
    return value
