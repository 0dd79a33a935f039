"""All left-to-right orders of species and leaves that may be drawn, as one forest.

Any order of each node's children gives such a valid order, and there are no others.

The forest has two kinds of things, which are numbered separately.

Its *nodes* are what can be reordered. Each panel has a copy of the species tree, with each species' blocks (maximal
gene subtrees within one species) hung below its tip. The copies of an inner species node must keep the same order.
Every node covers a stretch of x whose width never changes.

Its *vertices* are what can cross: the gene vertices of all panels. Each has a *horizontal*, the line that joins its
children, and a *vertical*, which rises to its parent. A transfer, which is a lineage's move to another branch, becomes
three vertices, so that its horizontal too runs between its children:

- a port, which spans the branch that the lineage enters;
- a landing, which is at the end of the port that faces the transfer's child, and has the transfer's vertical;
- the horizontal, which has that child and the landing as its children.

                               |  the transfer's vertical
            +------------------+  the landing
            |  the horizontal  [======= the port =======]
            |                  the branch that is entered
        the child
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.engines.level_pairs import level_pairs
from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget

MAX_CANDIDATES = 500_000
"""Problems with more possible crossings than this are left to the heuristics."""
CLOCK_INTERVAL = 1024
"""How many items are listed between two looks at the clock."""
NO_PARENT = -1
"""The parent of each panel's root."""


class CandidateCrossing(NamedTuple):
    """A horizontal and a vertical that are level with each other, and may cross in some order."""

    horizontal: int
    """The vertex that has the horizontal."""
    vertical: int
    """The vertex that the vertical stands on."""
    node: int
    """The lowest node such that the order within its subtree decides whether they cross."""


class TransferLanding(NamedTuple):
    """What places a landing, besides its port."""

    from_node: int
    """The node of the branch that the lineage leaves."""
    pull: float
    """The tiny share of its way by which the line stops short of the port's end. It keeps parallel ones in order."""


class TooLargeError(Exception):
    """A problem is too large to be set up for an engine: it has too many items, or time ran out in listing them."""


class OrderForest:
    """The nodes that can be reordered, the vertices that they move, and the crossings that may result.

    The copies of the species tree come first: its node `s` in panel `p` is node `p * nodes_per_panel + s`. The nodes
    of the blocks follow, children before their parents.
    """

    def __init__(self, problem: Problem, budget: Budget) -> None:
        """Build the forest of a problem. Raises TooLargeError if it has too many candidate crossings."""
        self.problem = problem
        self.budget = budget
        self.nodes_per_panel = len(problem.species)
        """The number of nodes in one copy of the species tree."""
        self.nspecies_nodes = self.nodes_per_panel * len(problem.panels)
        """The number of nodes in all copies of the species tree, and so the first node of a block."""
        self.children: list[list[int]] = []
        """The children of each node. Those of a species node are in the preferred order."""
        self.width = [0.0] * self.nspecies_nodes
        """The width of each node, in the unit of the slots' widths."""
        self.leaf_at: dict[int, int] = {}
        """The nodes that are leaves of gene trees, each with its number in its panel."""

        self.vertex_children: list[list[int]] = []
        """The children of each vertex. Those of a landing are the transfer's child and the port."""
        self.vertex_home: list[int] = []
        """For each vertex, the lowest node that has all its leaves, and all branches that its lineages enter.

        The order within that node's subtree decides where the vertex is, measured from the node's left side.
        """
        self.vertex_container: list[int] = []
        """For each vertex, the lowest node whose stretch of x it is always in. Without transfers, that is its home."""
        self.port_inset: dict[int, float] = {}
        """The vertices that are ports, each with how far its ends stay from the sides of its home."""
        self.landings: dict[int, TransferLanding] = {}
        """The vertices that are landings, each with what places it."""
        self.candidates: list[CandidateCrossing] = []
        """All pairs of a horizontal and a vertical that may cross."""
        self._leaf_nodes: list[list[int]] = []
        """For each panel, the node of each leaf."""

        panel_offsets = range(0, self.nspecies_nodes, self.nodes_per_panel)
        preferred_children = problem.children_in(problem.preferred)
        for offset in panel_offsets:
            for children in preferred_children:
                self.children.append([offset + child for child in children])
        for panel, offset in zip(problem.panels, panel_offsets, strict=True):
            self._add_panel(panel, offset)

        self.children_first = [*range(self.nspecies_nodes, len(self.children)), *range(self.nspecies_nodes)]
        """Every node, each after its children."""
        self.parent = [NO_PARENT] * len(self.children)
        """The parent of each node."""
        self.depth = [0] * len(self.children)
        """The number of nodes above each node."""
        for node in reversed(self.children_first):
            for child in self.children[node]:
                self.parent[child] = node
                self.depth[child] = self.depth[node] + 1

    @property
    def has_transfers(self) -> bool:
        """Whether any lineage moves to another branch."""
        return bool(self.landings)

    def check_size(self, count: int) -> None:
        """Raise TooLargeError if `count` items are too many, or time is up. Call it while listing anything long."""
        if count > MAX_CANDIDATES or ((count + 1) % CLOCK_INTERVAL == 0 and self.budget.expired):
            raise TooLargeError

    def is_inner_species_node(self, node: int) -> bool:
        """Return whether the order of a node's children is part of the species order, which all panels share."""
        return node < self.nspecies_nodes and node % self.nodes_per_panel >= self.problem.species.ntips

    def diverging_ancestors(self, first: int, second: int) -> tuple[int, int]:
        """Return the two siblings that are at or above two nodes, or twice the node that is above the other."""
        parent = self.parent
        depth = self.depth
        while depth[first] != depth[second] or parent[first] != parent[second]:
            if depth[first] >= depth[second]:
                first = parent[first]
            else:
                second = parent[second]
        return first, second

    def children_in(self, arrangement: Arrangement) -> list[list[int]]:
        """Return each node's children from left to right, as they stand in an arrangement."""
        # Species nodes get places in the species order, and the others among the leaves. Siblings are of one kind.
        place_of = [0] * len(self.children)
        for panel_index, leaves in enumerate(arrangement.leaves):
            for place, tip in enumerate(arrangement.species):
                place_of[panel_index * self.nodes_per_panel + tip] = place
            for place, leaf in enumerate(leaves):
                place_of[self._leaf_nodes[panel_index][leaf]] = place
        for node in self.children_first:
            if self.children[node] and (node >= self.nspecies_nodes or self.is_inner_species_node(node)):
                place_of[node] = place_of[self.children[node][0]]
        return [sorted(children, key=place_of.__getitem__) for children in self.children]

    def arrangement(self, children: Sequence[Sequence[int]]) -> Arrangement:
        """Return the arrangement in which each node has its children in the given order."""
        species = self.problem.species
        leaf_orders = []
        for root in range(species.root, self.nspecies_nodes, self.nodes_per_panel):
            leaves = []
            stack = [root]
            while stack:
                node = stack.pop()
                if node in self.leaf_at:
                    leaves.append(self.leaf_at[node])
                stack.extend(reversed(children[node]))
            leaf_orders.append(tuple(leaves))
        return Arrangement(tuple(species.tip_order(children)), tuple(leaf_orders))

    def _add_panel(self, panel: PanelProblem, offset: int) -> None:
        """Add the blocks, vertices and candidate crossings of a panel whose species nodes start at `offset`."""
        species = self.problem.species
        block_node = self._add_blocks(panel, offset)
        home_clade, container_clade = _clades_of_vertices(species, panel)

        # For each vertex of the panel, the vertex of the forest that has its vertical, and the one with its horizontal.
        vertical_of: list[int] = []
        horizontal_of: list[int] = []
        for vertex, panel_children in enumerate(panel.children):
            children = [vertical_of[child] for child in panel_children]
            if vertex in block_node:
                home = container = block_node[vertex]
            else:
                home = offset + home_clade[vertex]
                container = offset + container_clade[vertex]
            transfer = panel.transfers.get(vertex)
            if transfer is None:
                vertical = horizontal = self._add_vertex(children, home=home, container=container)
            else:
                port = self._add_vertex([], home=container, container=container)
                vertical = self._add_vertex([*children, port], home=home, container=container)
                horizontal = self._add_vertex([*children, vertical], home=home, container=home)
                self.port_inset[port] = transfer.inset
                self.landings[vertical] = TransferLanding(from_node=offset + transfer.from_branch, pull=transfer.pull)
            vertical_of.append(vertical)
            horizontal_of.append(horizontal)

        for upper, lower in level_pairs(species, panel, container_clade):
            # One of the two clades holds the other, and has the higher number.
            deciding_node = offset + max(home_clade[upper], home_clade[lower])
            self.candidates.append(CandidateCrossing(horizontal_of[upper], vertical_of[lower], deciding_node))
            self.check_size(len(self.candidates))

    def _add_blocks(self, panel: PanelProblem, offset: int) -> dict[int, int]:
        """Hang a panel's blocks below its species, and set the widths. Return the node of each vertex in a block."""
        block_node: dict[int, int] = {}
        for vertex, tip in enumerate(panel.sole_species):
            if tip == MIXED:
                continue
            children = [block_node[child] for child in panel.children[vertex]]
            block_node[vertex] = len(self.children)
            self.children.append(children)
            self.width.append(sum(self.width[child] for child in children) if children else panel.slot_width[tip])
        self._leaf_nodes.append([block_node[leaf] for leaf in range(panel.nleaves)])
        self.leaf_at.update((block_node[leaf], leaf) for leaf in range(panel.nleaves))
        for block in panel.blocks:
            self.children[offset + panel.sole_species[block]].append(block_node[block])
        for node, species_children in enumerate(self.problem.species.children):
            if species_children:
                self.width[offset + node] = sum(self.width[offset + child] for child in species_children)
            else:
                self.width[offset + node] = panel.species_width[node]
        return block_node

    def _add_vertex(self, children: list[int], *, home: int, container: int) -> int:
        """Add a vertex to the forest and return its number."""
        self.vertex_children.append(children)
        self.vertex_home.append(home)
        self.vertex_container.append(container)
        return len(self.vertex_home) - 1


def _clades_of_vertices(species: Tree, panel: PanelProblem) -> tuple[list[int], list[int]]:
    """Return two species clades for each vertex of a panel: its home clade, and the clade that contains it.

    The order within the home clade decides the vertex's x. The other is the smallest clade within whose width that x
    lies in every order. The two differ only at and above a transfer. There the x is within the branch that was entered,
    but also depends on where the lineage came from.
    """
    home_clade: list[int] = []
    container_clade: list[int] = []
    for vertex, children in enumerate(panel.children):
        if panel.sole_species[vertex] != MIXED:
            home = container = panel.sole_species[vertex]
        elif vertex in panel.transfers:
            container = panel.branch[vertex]
            home = species.common_ancestor((container, home_clade[children[0]]))
        else:
            home = species.common_ancestor([home_clade[child] for child in children])
            container = (
                species.common_ancestor([container_clade[child] for child in children]) if panel.transfers else home
            )
        home_clade.append(home)
        container_clade.append(container)
    return home_clade, container_clade
