"""Other libraries' trees and models, in and out."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import Any

from toytree_msc.io.formats.annotations import parse_comments, parse_inner_label
from toytree_msc.io.programs import tree_sequences as sequences
from toytree_msc.io.programs.demography import model_in
from toytree_msc.io.programs.library_types import is_a
from toytree_msc.model.trees.tree import NodeData, Tree


def copy_trees(value: Any) -> list[tuple[str, Tree]] | None:
    """Copies of the trees in another library's object, with their labels; None for anything else."""
    if is_a(value, "toytree", "ToyTree"):
        return [("", _from_toytree(value))]
    if is_a(value, "toytree", "MultiTree"):
        return [("", _from_toytree(tree)) for tree in value.treelist]
    if is_a(value, "dendropy", "Tree"):
        return [(value.label or "", _from_dendropy(value))]
    if is_a(value, "dendropy", "TreeList"):
        return [(tree.label or "", _from_dendropy(tree)) for tree in value]
    if model := model_in(value):
        return [("", model)]
    trees = sequences.trees_in(value)
    return None if trees is None else [("", tree) for tree in trees]


def is_foreign(value: Any) -> bool:
    """Whether `value` is one of those libraries' objects, which are iterable but no lists of inputs."""
    return any(
        kind.__module__.partition(".")[0] in ("toytree", "dendropy", "tskit", "demes", "msprime")
        for kind in type(value).__mro__
    )


def to_toytree(tree: Tree, add_child: Callable[[Any, Any], None]) -> Any:
    """A new ToyTree with the same node numbers. toytree has no public way to link nodes, hence `add_child`."""
    import toytree

    nodes: list[Any] = []
    for name, length, features, kids in zip(tree.names, tree.lengths, tree.features, tree.children, strict=True):
        support = features.get("support")
        support = support if isinstance(support, float) else math.nan
        node = toytree.Node(name=name, dist=0.0 if math.isnan(length) else length, support=support)
        for key, value in features.items():
            if not hasattr(node, key) and not key.startswith("_"):
                setattr(node, key, copy.deepcopy(value))
        for child in kids:
            add_child(node, nodes[child])
        nodes.append(node)
    return toytree.ToyTree(nodes[-1])


def _from_toytree(tree: Any) -> Tree:
    def describe(node: Any) -> NodeData:
        own = {key: value for key, value in vars(node).items() if not key.startswith("_")}
        features = {
            key: copy.deepcopy(value) if isinstance(value, list | dict | set) or hasattr(value, "ndim") else value
            for key, value in (own | {"support": node.support}).items()
            if value is not None and not (isinstance(value, float) and math.isnan(value))  # toytree's "missing"
        }
        if node.children and ("/" in node.name or "=" in node.name):
            features = parse_inner_label(node.name)[1] | features
        return node.name, float(node.dist), features

    return Tree.build(tree.treenode, lambda node: node.children, describe)


def _from_dendropy(tree: Any) -> Tree:
    def describe(node: Any) -> NodeData:
        label = str((node.taxon.label if node.taxon is not None else node.label) or "")
        features = parse_comments(node.comments)
        for holder in (node.edge, node):
            features |= {note.name: _annotation(note.value) for note in holder.annotations}
            if getattr(holder, "pop_size", None) is not None:
                features["pop_size"] = holder.pop_size
        if not node.is_leaf():
            label, more = parse_inner_label(label)
            features |= more
        return label, math.nan if node.edge.length is None else float(node.edge.length), features

    return Tree.build(tree.seed_node, lambda node: node.child_nodes(), describe, rooted=tree.is_rooted)


def _annotation(value: Any) -> Any:
    """DendroPy leaves numbers as text."""
    if isinstance(value, list | tuple):
        return tuple(map(_annotation, value))
    return parse_comments([f"&value={value}"])["value"] if isinstance(value, str) else value
