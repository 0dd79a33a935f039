"""List the moves that annealing draws from: the small changes to an order that can change its crossings.

A move acts on one node of the forest (`OrderForest`): a clade of species, a block (a maximal gene subtree within one
species), or a part of a block. It mirrors the node, or gives it another place among its siblings, or both. The kernel
draws each listed move equally often, so a move that is listed twice is tried twice as often.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from toytree_msc.order.engines.annealing.arrays import COPIES, AnnealingTables, Int32Array, int32_table
from toytree_msc.order.engines.forest import NO_PARENT, OrderForest

# The kind of a move is made of these bits.
MIRROR = 1
"""Mirror the node's whole subtree."""
SHIFT = 2
"""Move the node to the place of a random sibling, and shift those in between."""
SWAP = 4
"""Exchange the node with a random sibling."""

# The columns of the table of moves.
MOVE_NODE = 0
"""The node that is moved."""
MOVE_KIND = 1
"""What is done to it."""
MOVE_PANELS = 2
"""In how many panels it is done. A change to the species order is made in every panel's copy of the species tree."""


class MoveList(NamedTuple):
    """The moves of one problem."""

    moves: Int32Array
    """A row for each move, with the columns MOVE_NODE, MOVE_KIND and MOVE_PANELS."""
    branches: Int32Array
    """For each move, the branch of the species tree that it moves, or the species that it acts within."""


def list_moves(forest: OrderForest, tables: AnnealingTables) -> MoveList:
    """Return every move that can matter, from the roots of the forest down."""
    # A node without copies has no vertex whose position matters outside of it.
    matters_outside = (np.diff(tables.starts[:, COPIES]) > 0).tolist()
    npanels = len(forest.problem.panels)
    branch_of = [node % forest.nodes_per_panel for node in range(len(forest.children))]
    moves = []
    branches = []
    for node in reversed(forest.children_first):
        parent = forest.parent[node]
        if parent == NO_PARENT:
            continue
        if node >= forest.nspecies_nodes:
            branch_of[node] = branch_of[parent]
        node_moves = [(node, kind, 1) for kind in _leaf_order_kinds(forest, node, matters_outside)]
        if node < forest.nodes_per_panel and not forest.problem.fixed:
            node_moves += [(node, kind, npanels) for kind in _species_order_kinds(forest, node)]
        moves += node_moves
        branches += [branch_of[node]] * len(node_moves)
    return MoveList(int32_table(moves, ncolumns=3), np.array(branches, np.int32))


def _species_order_kinds(forest: OrderForest, node: int) -> list[int]:
    """Return the kinds of move for a node of the species tree that are made in all panels together."""
    kinds = []
    if len(forest.children[forest.parent[node]]) > 1:
        kinds += [SHIFT, SHIFT | MIRROR, SHIFT]
    if forest.children[node]:
        kinds += [MIRROR, MIRROR]
    return kinds


def _leaf_order_kinds(forest: OrderForest, node: int, matters_outside: list[bool]) -> list[int]:
    """Return the kinds of move for a node that change only the order of the leaves within one species and panel."""
    if forest.is_inner_species_node(node):
        return []
    children = forest.children[node]
    is_species = node < forest.nspecies_nodes
    # Mirroring changes nothing in a leaf, in a species without leaves, or in a coalescence of leaves only.
    is_symmetric = not children or (not is_species and all(child in forest.leaf_at for child in children))
    kinds = [MIRROR] if matters_outside[node] and not is_symmetric else []
    if is_species:
        return kinds

    parent = forest.parent[node]
    siblings = forest.children[parent]  # the node is one of them
    is_block = parent < forest.nspecies_nodes
    if is_block:
        # The more blocks share a species, the more of these each one gets.
        block_kinds = [SHIFT, SWAP, SHIFT if is_symmetric else SHIFT | MIRROR]
        kinds += block_kinds[: len(siblings) - 1]
    elif matters_outside[parent]:
        # To exchange two siblings takes a move of only one. If the higher is a leaf, both are, and nothing changes.
        exchanges_pair = node == max(siblings) and len(children) > 0
        if len(siblings) > 2 or exchanges_pair:
            kinds.append(SHIFT)
    return kinds
