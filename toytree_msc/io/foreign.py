"""Trees of toytree, DendroPy and tskit, in and out. A library that was never imported made no tree."""

from __future__ import annotations

import copy
import math
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.annotations import parse_comments, parse_inner_label
from toytree_msc.model.tree import Description, Tree

TSKIT_MARK = b"\x89KAS\r\n\x1a\n"
_COPY = "Pass the tree sequence itself, or a copy() of each tree."


def copy_trees(value: Any) -> list[tuple[str, Tree]] | None:
    """Copies of the trees in another library's object, with their labels; None for anything else."""
    if _is(value, "toytree", "ToyTree"):
        return [("", _from_toytree(value))]
    if _is(value, "toytree", "MultiTree"):
        return [("", _from_toytree(tree)) for tree in value.treelist]
    if _is(value, "dendropy", "Tree"):
        return [(value.label or "", _from_dendropy(value))]
    if _is(value, "dendropy", "TreeList"):
        return [(tree.label or "", _from_dendropy(tree)) for tree in value]
    if _is(value, "tskit", "Tree"):
        return [("", _from_tskit(value))]
    if _is(value, "tskit", "TreeSequence") or _is(value, "tskit.trees", "TreeIterator"):
        trees = value.trees() if hasattr(value, "trees") else value
        return [("", _from_tskit(tree)) for tree in trees if tree.num_edges]  # a deleted interval has no tree
    return None


def read_tskit(path: str) -> Any:
    try:
        import tskit
    except ImportError:
        raise MSCError(f"{path} is a tree sequence. Install tskit to read it.") from None
    try:
        return tskit.load(os.path.expanduser(path))
    except (tskit.TskitException, OSError, EOFError) as error:
        raise MSCError(f"{path} is a damaged tree sequence ({error}). Copy it anew.") from None


def steadied(values: Iterable[Any]) -> list[Any]:
    """The values as a list, undoing tskit's habit of moving one Tree object along its sequence.

    From an iterator, each tree is copied as it passes. A list made of the whole iteration is made anew.
    """
    found = [(value, value.copy() if _is(value, "tskit", "Tree") else value) for value in values]
    stale = [value for value, copy in found if copy is not value and copy.index < 0]
    for tree in {id(tree): tree for tree in stale}.values():
        places = [i for i, (value, _) in enumerate(found) if value is tree]
        if len(places) != tree.tree_sequence.num_trees:
            raise MSCError(f"The tskit trees have moved past their sequence's end. {_COPY}")
        for i, fresh in zip(places, tree.tree_sequence.aslist(), strict=True):
            found[i] = tree, fresh
    if any(count > 1 for count in Counter((id(a), b.index) for a, b in found if a is not b).values()):
        warn(f"Several loci are one and the same tskit Tree, which iterating moves along. {_COPY}")
    return [copy for value, copy in found if copy is value or copy.num_edges or len(found) == 1]


def is_foreign(value: Any) -> bool:
    """Whether `value` is one of those libraries' objects, which are iterable but no lists of inputs."""
    return any(kind.__module__.partition(".")[0] in ("toytree", "dendropy", "tskit") for kind in type(value).__mro__)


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


def _is(value: Any, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_toytree(tree: Any) -> Tree:
    def describe(node: Any) -> Description:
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
    def describe(node: Any) -> Description:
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


def _from_tskit(tree: Any) -> Tree:
    roots = [root for root in tree.roots if tree.num_children(root)] or tree.roots  # a lone sample is missing data
    if len(roots) != 1:
        empty = "This tskit tree has no edges. Pass the tree sequence, or a tree outside its deleted intervals."
        raise MSCError(
            f"A tskit tree has {len(roots)} roots. Simulate until it coalesces, or recapitate."
            if tree.num_edges
            else empty
        )
    if tree.num_roots > 1:
        warn(f"Left out {tree.num_roots - 1} sample(s) that the tskit tree at {tree.interval.left:g} lacks.")
    sequence = tree.tree_sequence
    populations = {
        population.id: str(population.metadata.get("name", population.id))
        if isinstance(population.metadata, dict)
        else str(population.id)
        for population in sequence.populations()
    }

    def children_of(node: int) -> list[int]:
        """A negative number stands for the leaf of a sample that is also an ancestor."""
        if node < 0:
            return []
        kids = [child for child in tree.children(node) if tree.num_samples(child)]
        return kids + [~node] * bool(kids and tree.is_sample(node))

    def describe(node: int) -> Description:
        if children_of(node):
            return "", tree.branch_length(node), {}
        sample = max(node, ~node)
        population = populations.get(tree.population(sample))
        features = {} if population is None else {"population": population}
        return f"n{sample}", 0.0 if node < 0 else tree.branch_length(node), features

    return Tree.build(roots[0], children_of, describe, rooted=True)
