"""The trees of tskit, with the moves of their lineages where msprime recorded those."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.programs.library_types import is_a
from toytree_msc.model.gene_flow.events import MigrationRecord, RecordedMove
from toytree_msc.model.trees.tree import NodeData, Tree

TSKIT_MARK = b"\x89KAS\r\n\x1a\n"
_TSKIT = "tskit.trees"
_COPY = "Pass the tree sequence itself, or a copy() of each tree."


def is_sequence(value: Any) -> bool:
    return is_a(value, _TSKIT, "TreeSequence")


def trees_in(value: Any) -> list[Tree] | None:
    """Of a tree, a tree sequence or its iterator; None for anything else. A deleted interval has no tree."""
    if is_a(value, _TSKIT, "Tree"):
        return [_from_tskit(value, _Migrations(value.tree_sequence))]
    if not (is_sequence(value) or is_a(value, _TSKIT, "TreeIterator")):
        return None
    trees, rows = [], None
    for tree in value.trees() if is_sequence(value) else value:
        if tree.num_edges:
            rows = rows or _Migrations(tree.tree_sequence)
            trees.append(_from_tskit(tree, rows))
    return trees


def read_tskit(path: str) -> Any:
    try:
        import tskit
    except ImportError:
        raise MSCError(f"{path} is a tree sequence. Install tskit to read it.") from None
    try:
        return tskit.load(os.path.expanduser(path))
    except (tskit.TskitException, OSError, EOFError) as error:
        raise MSCError(f"{path} is a damaged tree sequence ({error}). Copy it anew.") from None


def copied(values: Iterable[Any]) -> list[Any]:
    """The values as a list, undoing tskit's habit of moving one Tree object along its sequence.

    From an iterator, each tree is copied as it passes. A list made of the whole iteration is made anew.
    """
    found = [(value, value.copy() if is_a(value, _TSKIT, "Tree") else value) for value in values]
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


class _Migrations:
    """A sequence's populations, and its table of splits, pulses and migrations, which are all backward in time."""

    def __init__(self, sequence: Any) -> None:
        self.names = {
            each.id: str(each.metadata.get("name", each.id) if isinstance(each.metadata, dict) else each.id)
            for each in sequence.populations()
        }
        self._sequence, self.recorded = sequence, bool(sequence.num_migrations) or _never_left(sequence)

    def record(self, tree: Any, nodes: Sequence[int]) -> MigrationRecord:
        """`nodes` are tskit's, in the order of their new numbers. A row holds for a stretch of the genome only."""
        sequence, (left, right) = self._sequence, tree.interval
        starts, stops, owners = sequence.migrations_left, sequence.migrations_right, sequence.migrations_node
        near = np.flatnonzero((starts < right) & (stops > left))
        near = near[np.isin(owners[near], nodes)]
        first, vertex = near[starts[near] <= left], {node: i for i, node in enumerate(nodes)}
        rows = {row: sequence.migration(row) for row in near.tolist()}
        moves = [self._move(vertex, rows[row]) for row in first.tolist()]
        base, where = min(tree.time(max(node, ~node)) for node in nodes), f"The migrations at {left:g}"
        others = {self._move(vertex, row) for row in rows.values()}.difference(moves)
        return MigrationRecord(tuple(_chained(moves)), where, base=base, partial=bool(others))

    def _move(self, vertex: dict[int, int], row: Any) -> RecordedMove:
        return RecordedMove(vertex[row.node], row.time, self.names[row.source], self.names[row.dest])


def _never_left(sequence: Any) -> bool:
    """Whether the table is empty though it was kept, since no lineage left its population. Simplifying empties it."""
    if not sequence.num_provenances or len(set(sequence.nodes_population.tolist())) > 1:
        return False
    records = [provenance.record for provenance in sequence.provenances()]
    return '"record_migrations": true' in records[0] and not any('"simplify"' in record for record in records)


def _chained(moves: Sequence[RecordedMove]) -> list[RecordedMove]:
    """By vertex and height, and at one height so that each starts where the one before ends."""
    ordered: list[RecordedMove] = []
    for _, group in groupby(sorted(moves, key=lambda move: move[:2]), key=lambda move: move[:2]):
        left = list(group)
        while left:
            ordered.append(next((one for one in left if all(one.origin != other.target for other in left)), left[0]))
            left.remove(ordered[-1])
    return ordered


def _from_tskit(tree: Any, rows: _Migrations) -> Tree:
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

    nodes: list[int] = []

    def children_of(node: int) -> list[int]:
        """A negative number stands for the leaf of a sample that is also an ancestor."""
        if node < 0:
            return []
        kids = [child for child in tree.children(node) if tree.num_samples(child)]
        return kids + [~node] * bool(kids and tree.is_sample(node))

    def describe(node: int) -> NodeData:
        nodes.append(node)
        if children_of(node):
            return "", tree.branch_length(node), {}
        sample = max(node, ~node)
        population = rows.names.get(tree.population(sample))
        features = {} if population is None else {"population": population}
        return f"n{sample}", 0.0 if node < 0 else tree.branch_length(node), features

    copy = Tree.build(roots[0], children_of, describe, rooted=True)
    return replace(copy, record=rows.record(tree, nodes)) if rows.recorded else copy
