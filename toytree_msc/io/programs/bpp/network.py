"""BPP's networks (MSC-I). Nodes count from 1: the species, inner nodes in preorder, and a mirror node for each hybrid.

A mirror node stands for its hybrid's second parent edge. `tau-parent=no` makes an edge level. In a bidirectional
introgression, each of two hybrids is the level parent of the other's mirror.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.io.programs.bpp.run import RunDescription
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.hybrids import Hybrid, network_of, top_of
from toytree_msc.model.gene_flow.populations import Population
from toytree_msc.model.trees.tree import Tree

_PARAMETER = re.compile(r"(theta|tau)(?::(\d{1,9})(?::(.*))?|_(\d{1,9}.*))")
PHI = re.compile(r"phi(?::(\d{1,9})<-\d+(?::([^<]*).*)?|_([^<]+)(?:<-(.*))?)")


class Node(NamedTuple):
    label: str
    parent: int
    level: bool = False
    """Whether the edge above it takes no time."""
    hybrid: int = -1
    """That of a mirror node."""


class BppNetwork:
    """Turns a row of parameters into a species tree with pulses. Here, nodes count from 0."""

    def __init__(self, columns: Sequence[str], where: str, run: Sequence[RunDescription]) -> None:
        described = [each for each in run if each.is_network]
        if not described:
            raise MSCError(
                f"{where}: This run has a species network, which the columns do not spell out. Put its main output or "
                "its control file beside this file."
            )
        species = next((each.species for each in run if each.species), ())
        self._nodes = _tabled(described[0]) or _written(described[0], species)
        self._where = f"{where}: The columns do not match the network in {described[0].path}"
        self._mirrors = {node.hybrid: mirror for mirror, node in enumerate(self._nodes) if node.hybrid >= 0}
        self._places: dict[str, dict[int, int]] = {"tau": {}, "theta": {}, "phi": {}}
        for place, name in enumerate(columns):
            if found := _PARAMETER.fullmatch(name):
                self._places[found[1]][self._node_of(found, max(self._places[found[1]], default=-1))] = place
            elif found := PHI.fullmatch(name):
                self._places["phi"][self._edge_of(found)] = place
        if any(node.parent not in self._places["tau"] for node in self._nodes if node.parent >= 0):
            raise self._mismatch("some tau")
        self._places["theta"] |= self._linked(run)
        unlike = any(name.startswith("heredity") for name in columns)
        self._one_rate = not (unlike or any(each.setting("heredity")[:1] not in ("", "0") for each in run))

    def tree(self, cells: Sequence[str], where: str) -> Tree:
        try:
            taus, thetas, phis = ({n: float(cells[at]) for n, at in row.items()} for row in self._places.values())
        except (ValueError, IndexError):
            raise MSCError(f"{where}: A tau, theta or phi is missing or no number. Mend or delete the row.") from None
        nodes, hybrids = self._nodes, []
        heights = [taus.get(node.hybrid if node.hybrid >= 0 else n, 0.0) for n, node in enumerate(nodes)]
        parents = [node.parent for node in nodes]
        for own, mirror in self._mirrors.items():
            main, side = (mirror, own) if nodes[own].level and not nodes[mirror].level else (own, mirror)
            share = phis[side] if side in phis else 1 - phis.get(main, math.nan)
            parents = [main if up == own and nodes[n].hybrid < 0 else up for n, up in enumerate(parents)]
            hybrids.append(Hybrid(main, side, share, nodes[side].level))
        ordered = all(0 <= heights[n] <= heights[up] < math.inf for n, up in enumerate(parents) if up >= 0)
        if not ordered or any(hybrid.share < 0 or hybrid.share > 1 for hybrid in hybrids):
            raise MSCError(
                f"{where}: A tau is above its parent's, or a phi is not from 0 to 1. Mend or delete the row."
            )
        edges = []
        for n, (node, up) in enumerate(zip(nodes, parents, strict=True)):
            ends, size = (heights[n], top_of(heights, up)), thetas[n] if thetas.get(n, 0) > 0 else math.nan
            edges.append(Population(node.label, *ends, up, [Epoch(*ends, size, size)]))
        return network_of(edges, hybrids, "theta", where, pair_rate=None if self._one_rate else math.nan)

    def _node_of(self, column: re.Match[str], last: int) -> int:
        """Before version 4.8, nothing parts the number from the label, but the numbers rise."""
        splits = [(column[2], column[3] or "")]
        if column[4]:
            splits = [(column[4][:i], column[4][i:]) for i in range(1, 5) if column[4][:i].isdigit()]
        for digits, label in splits:
            if last < int(digits) - 1 < len(self._nodes) and self._is_called(int(digits) - 1, label):
                return int(digits) - 1
        raise self._mismatch(column[0])

    def _edge_of(self, column: re.Match[str]) -> int:
        """The node, own or mirror, whose edge a phi belongs to."""
        nodes, every = self._nodes, [*self._mirrors, *self._mirrors.values()]
        if column[1]:
            found = [n for n in every if n == int(column[1]) - 1 and self._is_called(n, column[2] or "")]
        else:
            found = [n for n in every if nodes[n].label == column[3]]
            if column[4]:
                named = [n for n in found if nodes[nodes[n].parent].label == column[4]]
                found = named or [n for n in found if not nodes[nodes[n].parent].label]
            else:
                found = [n for n in found if nodes[n].hybrid >= 0 and nodes[n].parent in self._mirrors]
            found = [n for n in found if nodes[n].level] if len(found) > 1 else found
        if len(found) != 1:
            raise self._mismatch(column[0])
        return found[0]

    def _is_called(self, node: int, label: str) -> bool:
        return not label or self._nodes[node].label in ("", label)

    def _mismatch(self, what: str) -> MSCError:
        return MSCError(f"{self._where} ({what}). Keep only the files of one run of BPP 4.4 or later in the folder.")

    def _linked(self, run: Sequence[RunDescription]) -> dict[int, int]:
        """The columns of the nodes that share another's theta, which the main output shows by their equal means."""
        own = self._places["theta"]
        for each in run:
            if len(each.nodes) == len(self._nodes):
                column = {each.nodes[node][1]: place for node, place in own.items()}
                return {n: column[mean] for n, (_, mean, _) in enumerate(each.nodes) if n not in own and mean in column}
        return {}


def summary_network(run: RunDescription) -> Tree:
    """From the main output alone, with the posterior means."""
    columns = {name: mean for name, mean in run.means if PHI.fullmatch(name)}
    for number, (tau, theta, _) in enumerate(run.nodes, 1):
        columns |= {f"tau:{number}": tau, f"theta:{number}": theta}
    if not run.nodes:
        raise MSCError(f"{run.path} holds a species network, but not yet its times. Pass the run's mcmc.txt.")
    tree = BppNetwork(list(columns), run.path, [run]).tree([str(mean) for mean in columns.values()], run.path)
    return tree.as_summary()


def _tabled(run: RunDescription) -> list[Node]:
    """As the main output lists them, from version 4.8 on."""
    nodes = []
    for label, parent, remark in run.network:
        mirror = re.search(r"\[Hybrid = .* \((\d+)\)\]", remark)
        up = -1 if parent == "N/A" else int(parent)
        nodes.append(Node(label * (label != "N/A"), up, "[tau = 0" in remark, int(mirror[1]) if mirror else -1))
    return nodes


def _written(run: RunDescription, species: Sequence[str]) -> list[Node]:
    """From Newick, in which each hybrid's name stands twice."""
    tree = parse_newick(run.newick, run.path, {})
    children, mirrors = _mirrored(tree)
    tips = {tree.names[tip]: tip for tip in range(tree.ntips) if tip not in mirrors}
    if set(tips) != set(species):
        raise MSCError(f"{run.path}: This species network does not have the run's species. Pass the files of one run.")
    inner, stack = [], [tree.root]
    while stack:
        node = stack.pop()
        inner += [node] * bool(children[node])
        stack += reversed(children[node])
    order = [
        *(tips[name] for name in species),
        *inner,
        *sorted(mirrors, key=lambda mirror: inner.index(mirrors[mirror])),
    ]
    number = {node: i for i, node in enumerate(order)} | {-1: -1}
    parent = {child: node for node, kids in enumerate(children) for child in kids}
    both_ways = {mirror for mirror in mirrors if len(children[mirrors[mirror]]) > 1}
    return [
        Node(
            tree.names[node],
            number[parent.get(node, -1)],
            node in both_ways or tree.features[node].get("tau-parent") == "no",
            number[mirrors.get(node, -1)],
        )
        for node in order
    ]


def _mirrored(tree: Tree) -> tuple[list[list[int]], dict[int, int]]:
    """Each node's children, and the hybrid of each mirror node. `(A,(B)Y)X,(X)Y` is short for `(A,Y)X,(B,X)Y`."""
    children, named, mirrors = [list(kids) for kids in tree.children], dict[str, list[int]](), {}
    for node, name in enumerate(tree.names):
        named.setdefault(name, []).append(node)
    twice = {name: nodes for name, nodes in named.items() if name and len(nodes) == 2}
    for mirror, own in twice.values():
        if kids := children[mirror]:
            if kids[0] < tree.ntips and tree.names[kids[0]] in twice:
                mirror, own = own, mirror
            children[own], children[mirror] = children[mirror] + children[own], []
        mirrors[mirror] = own
    return children, mirrors
