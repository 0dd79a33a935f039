"""List the nodes of a network of BPP (its model MSC-I) in the order of BPP's numbers.

    ((A, H[&tau-parent=yes])S, ((B)H[&phi=0.5,&tau-parent=no], C)T)R;

The hybrid node H has two parents, so it stands twice: once with its child B, and once as a mirror node, which stands
for its second parent edge. `tau-parent=no` says that the parent has no height of its own, so that the edge takes no
time. In a bidirectional introgression, each of two hybrids is such a parent of the other's mirror node.

The order is: the species, the inner nodes in preorder, and a mirror node for each hybrid. Here it is A B C R S T H H.
The columns of the table of samples count these from 1; the main output and this package count from 0.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.io.programs.bpp.description import NetworkRow, RunDescription
from toytree_msc.model.trees.tree import Tree

_MIRROR_REMARK = re.compile(r"\[Hybrid = .* \((?P<hybrid>\d+)\)\]")
"""Names the hybrid of a mirror node: `Mirrored hybridization node [Hybrid = H (10)]`."""

_NO_TIME_REMARK = "[tau = 0"
"""How the main output says `tau-parent=no`."""

_MISSING = "N/A"
"""What the main output has in place of a missing name or parent."""


class NetworkNode(NamedTuple):
    """A node of the network, with the edge above it."""

    label: str
    """Its name, or ""."""
    parent: int
    """Its parent's place in the list, or -1 for the root."""
    takes_no_time: bool
    """Whether its parent is at the same height."""
    mirrored_hybrid: int | None
    """For a mirror node, its hybrid's place in the list."""

    @property
    def is_mirror(self) -> bool:
        """Whether the node stands for the second parent edge of a hybrid."""
        return self.mirrored_hybrid is not None


def list_network_nodes(description: RunDescription, species: Sequence[str]) -> list[NetworkNode]:
    """Return the nodes of a run's network, given its species in the order of their numbers.

    From version 4.8 on, the main output has a table of them. Otherwise they are numbered from the Newick.
    """
    if description.network_rows:
        return [_node_from_row(row) for row in description.network_rows]
    return _nodes_from_newick(description, species)


def _node_from_row(row: NetworkRow) -> NetworkNode:
    """Return the node that a row of the main output's table describes."""
    mirror_remark = _MIRROR_REMARK.search(row.remark)
    return NetworkNode(
        label="" if row.label == _MISSING else row.label,
        parent=-1 if row.parent == _MISSING else int(row.parent),
        takes_no_time=_NO_TIME_REMARK in row.remark,
        mirrored_hybrid=int(mirror_remark["hybrid"]) if mirror_remark else None,
    )


def _nodes_from_newick(description: RunDescription, species: Sequence[str]) -> list[NetworkNode]:
    """Parse the Newick of a network, and put its nodes in BPP's order."""
    tree = parse_newick(description.newick, description.path, translate={})
    children, hybrid_of_mirror = _find_mirror_nodes(tree)
    tip_by_name = {tree.names[tip]: tip for tip in range(tree.ntips) if tip not in hybrid_of_mirror}
    if set(tip_by_name) != set(species):
        raise MSCError(
            f"{description.path}: This species network does not have the run's species. Pass the files of one run."
        )
    inner_nodes = _inner_nodes_in_preorder(children, tree.root)
    mirrors = sorted(hybrid_of_mirror, key=lambda mirror: inner_nodes.index(hybrid_of_mirror[mirror]))
    bpp_order = [tip_by_name[name] for name in species] + inner_nodes + mirrors
    place = {node: position for position, node in enumerate(bpp_order)}
    parent_of = {child: node for node in range(len(tree)) for child in children[node]}

    nodes = []
    for node in bpp_order:
        hybrid = hybrid_of_mirror.get(node)
        # The second child of a hybrid is the mirror node of its partner in a bidirectional introgression.
        is_bidirectional = hybrid is not None and len(children[hybrid]) > 1
        nodes.append(
            NetworkNode(
                label=tree.names[node],
                parent=place[parent_of[node]] if node in parent_of else -1,
                takes_no_time=is_bidirectional or tree.features[node].get("tau-parent") == "no",
                mirrored_hybrid=None if hybrid is None else place[hybrid],
            )
        )
    return nodes


def _inner_nodes_in_preorder(children: Sequence[Sequence[int]], root: int) -> list[int]:
    """Return the nodes that have children, each before its descendants, from left to right."""
    inner_nodes = []
    stack = [root]
    while stack:
        node = stack.pop()
        if children[node]:
            inner_nodes.append(node)
            stack.extend(reversed(children[node]))
    return inner_nodes


def _find_mirror_nodes(tree: Tree) -> tuple[list[list[int]], dict[int, int]]:
    """Return the children of each node, and the hybrid of each mirror node. A name that stands twice is a hybrid's.

    A bidirectional introgression may be written as `(A,(B)Y)X,(X)Y`, where both nodes called Y have a child. That is
    short for `(A,Y)X,(B,X)Y`, and the children are moved to match, so that no mirror node has any.
    """
    nodes_by_name: dict[str, list[int]] = {}
    for node, name in enumerate(tree.names):
        nodes_by_name.setdefault(name, []).append(node)
    nodes_by_hybrid_name = {name: nodes for name, nodes in nodes_by_name.items() if name and len(nodes) == 2}

    children = [list(node_children) for node_children in tree.children]
    hybrid_of_mirror = {}
    for mirror, hybrid in nodes_by_hybrid_name.values():  # Tips have the lower numbers, so a tip is the mirror.
        if children[mirror]:
            first_child = children[mirror][0]
            if first_child < tree.ntips and tree.names[first_child] in nodes_by_hybrid_name:  # This is the `(X)Y`.
                mirror, hybrid = hybrid, mirror
            children[hybrid] = children[mirror] + children[hybrid]
            children[mirror] = []
        hybrid_of_mirror[mirror] = hybrid
    return children, hybrid_of_mirror
