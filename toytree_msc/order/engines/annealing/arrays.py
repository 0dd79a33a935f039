"""The forest of choices as flat arrays for the annealing kernel.

Each node keeps, measured from its own left edge, the spans of just those vertices that matter at it or
above it. A move then recomputes one path to the root, however much it shifts or mirrors below.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.order.engines.forest import ChoiceForest

Ints = NDArray[np.int32]
FloatArray = NDArray[np.float64]


class Wiring(NamedTuple):
    """What never changes. Row `n` of `start` has where node n's children, lifts, joins and pairs begin."""

    start: Ints
    parent: Ints
    width: FloatArray
    lifts: Ints
    """(cell in a node, cell in its parent)."""
    joins: Ints
    """(cell of a child vertex, cell of its parent, FURTHER, FIRST or PORT for the kind of child)."""
    pulls: FloatArray
    """For each join of a port, that of its landing."""
    pairs: Ints
    """(cell of a horizontal, cell of a vertical)."""


class State(NamedTuple):
    """Nodes have two sets of cells, so a rejected move is undone by switching back."""

    order: Ints
    """All nodes' children, then whether each node is mirrored within its parent."""
    best: Ints
    spans: FloatArray
    """(set, cell) to the left and right end of a vertex's horizontal."""
    cost: Ints
    """(set, node) to the crossings decided there."""
    side: Ints
    path: Ints
    totals: NDArray[np.int64]
    """Crossings now, crossings of `best`, the random generator, and work done."""


CHILDREN, LIFTS, JOINS, PAIRS = range(4)
FURTHER, FIRST, PORT = range(3)
NOW, BEST, RANDOM, WORK = range(4)


def wire(forest: ChoiceForest) -> tuple[Wiring, State]:
    nodes, home, parent, depth = range(len(forest.children)), forest.home, forest.parent, forest.depth
    needed = [-1] * len(home)  # the highest node that reads each vertex

    def need(vertex: int, node: int) -> None:
        if needed[vertex] < 0 or depth[node] < depth[needed[vertex]]:
            needed[vertex] = node

    for u, v, node in forest.pairs:
        need(u, node)
        need(v, node)
    for vertex in reversed(range(len(home))):
        for child in forest.below[vertex] if needed[vertex] >= 0 else ():
            need(child, home[vertex])

    cell: dict[tuple[int, int], int] = {}
    lifts, joins, pairs = ([list[tuple[int, ...]]() for _ in nodes] for _ in range(3))
    tips, pulls = [], dict[int, float]()
    for vertex, node in enumerate(home):
        if needed[vertex] < 0:
            continue
        here = cell[vertex, node] = len(cell)
        later = FURTHER
        if vertex in forest.landings:
            later, pulls[here] = PORT, forest.landings[vertex].pull
        joins[node] += [
            (cell[child, node], here, later if i else FIRST) for i, child in enumerate(forest.below[vertex])
        ]
        if not forest.below[vertex]:
            inset = forest.ports.get(vertex, forest.width[node] / 2)
            tips.append((here, (inset, forest.width[node] - inset)))
        while node != needed[vertex]:
            above = cell[vertex, parent[node]] = len(cell)
            lifts[node].append((here, above))
            node, here = parent[node], above
            forest.check_size(len(cell))
    for u, v, node in forest.pairs:
        pairs[node].append((cell[u, node], cell[v, node]))
        forest.check_size(len(pairs[node]))

    groups: Sequence[Sequence[Sequence[Any]]] = (forest.children, lifts, joins, pairs)
    start = ints(list(zip(*(accumulate(map(len, group), initial=0) for group in groups), strict=True)))
    lifted, joined, paired = (
        ints(list(chain(*group))).reshape(-1, n) for group, n in ((lifts, 2), (joins, 3), (pairs, 2))
    )
    pulled = np.array([pulls.get(here, 0.0) for here in joined[:, 1].tolist()] if pulls else [], float)
    spans = np.zeros((2, len(cell), 2))
    for here, span in tips:
        spans[:, here] = span
    order = np.zeros(start[-1, CHILDREN] + len(nodes), np.int32)
    side, cost = np.zeros(len(nodes), np.int32), np.zeros((2, len(nodes)), np.int32)
    state = State(order, order.copy(), spans, cost, side, side.copy(), np.zeros(4, np.int64))
    return Wiring(start, ints(parent), np.array(forest.width), lifted, joined, pulled, paired), state


def ints(values: Sequence[Any]) -> Ints:
    return np.array(values, np.int32)
