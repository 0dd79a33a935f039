"""The ordering problem as flat arrays, in which the annealing kernel can quickly recount the crossings after a move.

Vertices belong to the gene trees, and nodes are the clades and subtrees whose children can be reordered. A *landing* is
the vertex at which a lineage arrives by gene flow, and its *pull* is how far short of the branch's edge it stops.

A vertex's *span* is the x of the two ends of its horizontal, and its vertical stands in the middle of that. Each node
of the forest (`OrderForest`) keeps the spans of just those vertices that matter at it or above it, measured from its
own left side. The place for one vertex's span in one node is a *cell*. A node is recounted in three steps:

1. *Copies* bring spans from its children's cells into its own, shifted and perhaps mirrored.
2. *Joins* make the spans of the vertices whose home is this node from those of their children.
3. The candidate crossings that this node decides are tested.

So a move needs only the nodes on one path to the root recounted, however much it shifts or mirrors below.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.order.engines.forest import OrderForest

Int32Array = NDArray[np.int32]

# The columns of `AnnealingTables.starts`, each named for the array that it points into.
CHILDREN = 0
COPIES = 1
JOINS = 2
CANDIDATES = 3

# The columns of `AnnealingTables.copies`, and with JOIN_KIND those of `AnnealingTables.joins`.
FROM_CELL = 0
TO_CELL = 1
JOIN_KIND = 2

# The kinds of join.
LATER_CHILD = 0
"""Widen the span so that it reaches this child."""
FIRST_CHILD = 1
"""Start the span at this child."""
PORT = 2
"""Move a landing from the x of its transfer's child to the near end of this port, the branch that it enters."""

# The columns of `AnnealingTables.candidates`.
HORIZONTAL_CELL = 0
VERTICAL_CELL = 1

# The last axis of `AnnealingState.spans`.
LEFT = 0
RIGHT = 1

# The entries of `AnnealingState.counters`.
CROSSINGS = 0
"""The crossings of the current order."""
BEST_CROSSINGS = 1
"""The crossings of the best order."""
RANDOM_STATE = 2
"""The last number of the random generator."""
WORK = 3
"""The work done so far, in positions computed and pairs of lines compared."""
NCOUNTERS = 4

NBUFFERS = 2
"""Each node has its cells and its count twice: the current ones, and spare ones for trying a move."""
NOT_NEEDED = -1
"""Stands in place of a node for a vertex on which no candidate crossing depends."""


class AnnealingTables(NamedTuple):
    """What never changes during a search."""

    starts: Int32Array
    """Row n says where the children, copies, joins and candidates of node n begin, and row n + 1 where they end."""
    parent: Int32Array
    """The parent of each node."""
    width: NDArray[np.float64]
    """The width of each node."""
    inner_nodes: Int32Array
    """The nodes that have children, each after its children."""
    nodes_per_panel: int
    """The step from a node of the species tree to its copy in the next panel."""
    copies: Int32Array
    """For each copy, a node's cell and the cell in its parent that takes the span. They are listed under the child."""
    joins: Int32Array
    """For each join, the cell of a vertex's child, the cell of that vertex, and the kind of join."""
    pulls: NDArray[np.float64]
    """For each join of the kind PORT, at its row, the `pull` of its landing. It is empty if there is no such join."""
    candidates: Int32Array
    """For each candidate crossing, the cells of its horizontal and its vertical."""


class AnnealingState(NamedTuple):
    """What a search changes. A move is tried in the nodes' spare buffers, so it is undone by switching back."""

    children: Int32Array
    """The children of all nodes in the current order, one node after another."""
    mirrored: NDArray[np.bool_]
    """Whether each node's whole subtree is mirrored within its parent, in the current order."""
    best_children: Int32Array
    """The `children` of the best order so far."""
    best_mirrored: NDArray[np.bool_]
    """The `mirrored` of the best order so far."""
    buffer: Int32Array
    """For each node, which of its two buffers is the current one: 0 or 1."""
    spans: NDArray[np.float64]
    """By buffer and cell, the LEFT and RIGHT end of a span."""
    node_crossings: Int32Array
    """By buffer and node, how many of the node's candidates cross."""
    path: Int32Array
    """Room for the nodes that a move makes it necessary to recount."""
    counters: NDArray[np.int64]
    """The entries CROSSINGS, BEST_CROSSINGS, RANDOM_STATE and WORK."""


def build_arrays(forest: OrderForest) -> tuple[AnnealingTables, AnnealingState]:
    """Return the tables of a forest, and a state that has no order yet. Raises TooLargeError for too many cells."""
    layout = _CellLayout(forest)
    nnodes = len(forest.children)
    starts = np.zeros((nnodes + 1, 4), np.int32)
    starts[1:, CHILDREN] = np.cumsum([len(children) for children in forest.children])
    starts[1:, COPIES] = np.cumsum([len(rows) for rows in layout.copies])
    starts[1:, JOINS] = np.cumsum([len(rows) for rows in layout.joins])
    starts[1:, CANDIDATES] = np.cumsum([len(rows) for rows in layout.candidates])
    joins = int32_table(list(chain.from_iterable(layout.joins)), ncolumns=3)
    pulls = [layout.pulls.get(cell, 0.0) for cell in joins[:, TO_CELL].tolist()] if layout.pulls else []
    tables = AnnealingTables(
        starts=starts,
        parent=np.array(forest.parent, np.int32),
        width=np.array(forest.width),
        inner_nodes=np.array([node for node in forest.children_first if forest.children[node]], np.int32),
        nodes_per_panel=forest.nodes_per_panel,
        copies=int32_table(list(chain.from_iterable(layout.copies)), ncolumns=2),
        joins=joins,
        pulls=np.array(pulls, float),
        candidates=int32_table(list(chain.from_iterable(layout.candidates)), ncolumns=2),
    )
    state = _blank_state(nnodes=nnodes, nchildren=starts[-1, CHILDREN], ncells=len(layout.cell_of))
    for cell, span in layout.constant_spans.items():
        state.spans[:, cell] = span
    return tables, state


def example_arrays() -> tuple[AnnealingTables, AnnealingState]:
    """Return empty tables and an empty state, which show the compiler the types of the real ones."""
    row = np.zeros(0, np.int32)
    table = np.zeros((0, 0), np.int32)
    tables = AnnealingTables(
        starts=table,
        parent=row,
        width=np.zeros(0),
        inner_nodes=row,
        nodes_per_panel=1,
        copies=table,
        joins=table,
        pulls=np.zeros(0),
        candidates=table,
    )
    return tables, _blank_state(nnodes=0, nchildren=0, ncells=0)


def int32_table(rows: Sequence[Sequence[int]], *, ncolumns: int) -> Int32Array:
    """Return rows of numbers as an array, which has its columns even if there are no rows."""
    return np.array(rows, np.int32).reshape(-1, ncolumns)


def _blank_state(*, nnodes: int, nchildren: int, ncells: int) -> AnnealingState:
    """Return a state that is all zeros. `nchildren` is the number of nodes that have a parent."""
    return AnnealingState(
        children=np.zeros(nchildren, np.int32),
        mirrored=np.zeros(nnodes, np.bool_),
        best_children=np.zeros(nchildren, np.int32),
        best_mirrored=np.zeros(nnodes, np.bool_),
        buffer=np.zeros(nnodes, np.int32),
        spans=np.zeros((NBUFFERS, ncells, 2)),
        node_crossings=np.zeros((NBUFFERS, nnodes), np.int32),
        path=np.zeros(nnodes, np.int32),
        counters=np.zeros(NCOUNTERS, np.int64),
    )


class _CellLayout:
    """Numbers the cells, and lists for each node the rows that it has in the tables."""

    def __init__(self, forest: OrderForest) -> None:
        """Give each vertex that matters a cell in its home, and in each node above that as far as it is read."""
        self._forest = forest
        self.cell_of: dict[tuple[int, int], int] = {}
        """The cell for each (vertex, node)."""
        self.copies: list[list[tuple[int, ...]]] = [[] for _ in forest.children]
        self.joins: list[list[tuple[int, ...]]] = [[] for _ in forest.children]
        self.candidates: list[list[tuple[int, ...]]] = [[] for _ in forest.children]
        self.pulls: dict[int, float] = {}
        """The pull of each landing, by its cell in its home."""
        self.constant_spans: dict[int, tuple[float, float]] = {}
        """The span of each leaf and port, by its cell in its home. No order changes these."""
        for vertex, highest_node in enumerate(_highest_readers(forest)):
            if highest_node != NOT_NEEDED:
                self._add_home_cell(vertex)
                self._add_copies(vertex, highest_node)
        for horizontal, vertical, node in forest.candidates:
            self.candidates[node].append((self.cell_of[horizontal, node], self.cell_of[vertical, node]))
            forest.check_size(len(self.candidates[node]))

    def _add_home_cell(self, vertex: int) -> None:
        """Give a vertex a cell in its home, with the joins that fill it, or else with a constant span."""
        forest = self._forest
        home = forest.vertex_home[vertex]
        cell = self.cell_of[vertex, home] = len(self.cell_of)
        if not forest.vertex_children[vertex]:
            inset = forest.port_inset.get(vertex, forest.width[home] / 2)  # a leaf is a point in the middle
            self.constant_spans[cell] = (inset, forest.width[home] - inset)
            return
        first_child, *later_children = forest.vertex_children[vertex]
        later_kind = LATER_CHILD
        if vertex in forest.landings:
            later_kind = PORT
            self.pulls[cell] = forest.landings[vertex].pull
        self.joins[home].append((self.cell_of[first_child, home], cell, FIRST_CHILD))
        self.joins[home] += [(self.cell_of[child, home], cell, later_kind) for child in later_children]

    def _add_copies(self, vertex: int, highest_node: int) -> None:
        """Give a vertex a cell in each node above its home up to `highest_node`, with the copies that fill them."""
        forest = self._forest
        node = forest.vertex_home[vertex]
        cell = self.cell_of[vertex, node]
        while node != highest_node:
            parent = forest.parent[node]
            parent_cell = self.cell_of[vertex, parent] = len(self.cell_of)
            self.copies[node].append((cell, parent_cell))
            forest.check_size(len(self.cell_of))
            node = parent
            cell = parent_cell


def _highest_readers(forest: OrderForest) -> list[int]:
    """Return for each vertex the highest node that reads its span, for a candidate or a join, or else NOT_NEEDED."""
    depth = forest.depth
    highest = [NOT_NEEDED] * len(forest.vertex_home)

    def note_reader(vertex: int, node: int) -> None:
        """Record that a node reads the span of a vertex."""
        if highest[vertex] == NOT_NEEDED or depth[node] < depth[highest[vertex]]:
            highest[vertex] = node

    for horizontal, vertical, node in forest.candidates:
        note_reader(horizontal, node)
        note_reader(vertical, node)
    for vertex in reversed(range(len(highest))):
        if highest[vertex] != NOT_NEEDED:
            for child in forest.vertex_children[vertex]:
                note_reader(child, forest.vertex_home[vertex])
    return highest
