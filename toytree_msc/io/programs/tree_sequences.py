"""Read tskit's trees as gene trees, with the moves of their lineages where msprime recorded those.

A tree sequence has a tree for each stretch of a genome, and each becomes a locus. The leaf of tskit's sample node 7 is
named `n7`, and has the name of its population as the feature `population`. Its times are ages, in the
sequence's `time_units`, so a tree of ancient samples starts above zero.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.programs.library_types import is_instance_of
from toytree_msc.io.programs.provenance import read_simulation
from toytree_msc.io.programs.tskit_migrations import TskitMigrations
from toytree_msc.io.programs.unit_names import unit_name
from toytree_msc.model.fitting.time_units import UNCALIBRATED
from toytree_msc.model.trees.heights import ARITHMETIC_NOISE
from toytree_msc.model.trees.tree import CoalescentProcess, NodeData, Timing, Tree

TSKIT_MAGIC_BYTES = b"\x89KAS\r\n\x1a\n"
"""How every file of tskit starts."""

_TSKIT_MODULE = "tskit.trees"
"""The module that defines tskit's classes."""

_COPY_ADVICE = "Pass the tree sequence itself, or a copy() of each tree."


def is_tree_sequence(value: Any) -> bool:
    """Return whether `value` is a tskit TreeSequence."""
    return is_instance_of(value, _TSKIT_MODULE, "TreeSequence")


def read_tskit(path: str) -> Any:
    """Load the TreeSequence in a file."""
    try:
        import tskit
    except ImportError:
        raise MSCError(f"{path} is a tree sequence. Install tskit to read it.") from None
    try:
        return tskit.load(os.path.expanduser(path))
    except (tskit.TskitException, OSError, EOFError) as error:
        raise MSCError(f"{path} is a damaged tree sequence ({error}). Copy or download the file again.") from None


def trees_from_tskit(value: Any) -> list[Tree] | None:
    """Return the gene trees in a tskit tree, a tree sequence or its `trees()`, or None if `value` is none of those.

    A deleted interval of a sequence has no edges, and gives no tree.
    """
    if is_instance_of(value, _TSKIT_MODULE, "Tree"):
        return [_from_tskit(value, TskitMigrations(value.tree_sequence), read_simulation(value.tree_sequence).process)]
    if is_tree_sequence(value):
        tskit_trees = value.trees()
    elif is_instance_of(value, _TSKIT_MODULE, "TreeIterator"):
        tskit_trees = value
    else:
        return None
    gene_trees = []
    migrations = None
    process = CoalescentProcess()
    for tree in tskit_trees:
        if tree.num_edges:
            if migrations is None:
                migrations = TskitMigrations(tree.tree_sequence)
                process = read_simulation(tree.tree_sequence).process
            gene_trees.append(_from_tskit(tree, migrations, process))
    return gene_trees


def with_tskit_trees_copied(values: Iterable[Any]) -> list[Any]:
    """Return the values as a list, in which each tskit tree is a copy that stays at its place in the genome.

    Iterating over a tree sequence moves one and the same Tree object along it. So each tree is copied as it passes.
    In `list(sequence.trees())` that object has already moved past the end, and the trees are fetched anew.
    Trees without edges, from deleted intervals, are left out, unless there is only one value.
    """
    results = []
    positions_by_object: dict[int, list[int]] = {}
    originals = []  # They are kept alive, so that no two share an id().
    for position, value in enumerate(values):
        if is_instance_of(value, _TSKIT_MODULE, "Tree"):
            originals.append(value)
            positions_by_object.setdefault(id(value), []).append(position)
            results.append(value.copy())
        else:
            results.append(value)

    has_repeats = False
    for positions in positions_by_object.values():
        trees = _refetched_if_past_the_end([results[position] for position in positions])
        for position, tree in zip(positions, trees, strict=True):
            results[position] = tree
        if len({tree.index for tree in trees}) < len(trees):
            has_repeats = True
    if has_repeats:
        warn(
            f"Several loci are one and the same tskit Tree: tskit reuses that object while it iterates. {_COPY_ADVICE}"
        )
    if len(results) == 1:
        return results
    return [value for value in results if not is_instance_of(value, _TSKIT_MODULE, "Tree") or value.num_edges]


def _refetched_if_past_the_end(copies: list[Any]) -> list[Any]:
    """Return the copies of one Tree object or, if it had moved past the end, all trees of its sequence.

    Those can stand in only if there is a copy for each of them. Otherwise it is unknown which trees were meant.
    """
    if all(tree.index >= 0 for tree in copies):
        return copies
    sequence = copies[0].tree_sequence
    if len(copies) != sequence.num_trees:
        raise MSCError(
            "The tskit trees have moved past their sequence's end: tskit reuses one Tree while it iterates. "
            f"{_COPY_ADVICE}"
        )
    return sequence.aslist()


def _from_tskit(tree: Any, migrations: TskitMigrations, process: CoalescentProcess) -> Tree:
    """Copy one tskit tree, without the parts that have no sample below them.

    A sample that is also an ancestor gets a leaf of its own, on an edge of length 0. During the copying, that leaf goes
    by the negative number `~node`.
    """
    root = _only_root(tree)
    node_of_vertex: list[int] = []

    def children_of(node: int) -> list[int]:
        """Return the children that lead to samples, and the node's own leaf if it is a sampled ancestor."""
        if node < 0:
            return []
        children = [child for child in tree.children(node) if tree.num_samples(child)]
        if children and tree.is_sample(node):
            children.append(~node)
        return children

    def describe(node: int) -> NodeData:
        """Return a node's name, length and features. Tree.build asks in the order of the new vertices."""
        node_of_vertex.append(node)
        if children_of(node):
            return "", tree.branch_length(node), {}
        sample = _tskit_id(node)
        population = migrations.population_names.get(tree.population(sample))
        features = {} if population is None else {"population": population}
        length = 0.0 if node < 0 else tree.branch_length(node)
        return f"n{sample}", length, features

    gene_tree = Tree.build(root, children_of, describe, rooted=True)
    youngest_height = min(tree.time(_tskit_id(node)) for node in node_of_vertex)
    timing = _timing(tree.tree_sequence.time_units, youngest_height, root_height=tree.time(root))
    gene_tree = replace(gene_tree, timing=timing, process=process)
    if not migrations.is_recorded:
        return gene_tree
    vertex_of_node = {node: vertex for vertex, node in enumerate(node_of_vertex)}
    return replace(gene_tree, record=migrations.record_for(tree, vertex_of_node, youngest_height))


def _timing(time_units: str, youngest_height: float, root_height: float) -> Timing:
    """Return what is known of a tskit tree's lengths. They are not rounded, however many digits they have."""
    timing = Timing(rounding=ARITHMETIC_NOISE * (root_height - min(youngest_height, 0)))
    if time_units == "uncalibrated":
        timing = timing._replace(why_undated=UNCALIBRATED)
    else:
        timing = timing._replace(unit=unit_name(time_units))
    if youngest_height < 0:
        warn(f"A tskit tree has a sample at the time {youngest_height:g}, so heights are measured from that sample.")
        return timing
    return timing._replace(youngest_tip_height=youngest_height, is_absolute=True)


def _tskit_id(node: int) -> int:
    """Return tskit's id of a node. The leaf `~node` of a sampled ancestor has the ancestor's id."""
    return ~node if node < 0 else node


def _only_root(tree: Any) -> int:
    """Return the root of a tskit tree, and refuse a tree that has several.

    tskit marks missing data by a sample that is joined to nothing. Such a root is left out, with a warning.
    """
    roots = [root for root in tree.roots if tree.num_children(root)] or tree.roots
    if len(roots) != 1:
        if tree.num_edges:
            raise MSCError(f"A tskit tree has {len(roots)} roots. Simulate until it coalesces, or recapitate.")
        raise MSCError("This tskit tree has no edges. Pass the tree sequence, or a tree outside its deleted intervals.")
    if tree.num_roots > 1:
        warn(f"Left out {tree.num_roots - 1} sample(s) that the tskit tree at {tree.interval.left:g} lacks.")
    return roots[0]
