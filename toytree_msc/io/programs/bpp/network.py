"""Turn the rows of BPP's table of samples under introgression (its model MSC-I) into species trees with pulses.

    Gen  theta:4:R  tau:4:R  tau:5:S  tau:6:H  tau:7:T  phi:6<-5:H<-S  lnL

A tau is a node's height, and a theta the size of the population above it. `phi:6<-5` is the share of the genes of the
hybrid node 6 that come from its parent 5. A hybrid's second parent edge belongs to an extra node, its mirror node.

Labels repeat, and do not spell out the network. So that comes from the main output or the control file, and columns are
matched to its nodes by their numbers. Those count from 1 in the header, and from 0 in this module.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp.description import RunDescription
from toytree_msc.io.programs.bpp.heredity import shared_heredity_scalar
from toytree_msc.io.programs.bpp.linked_thetas import linked_theta_positions
from toytree_msc.io.programs.bpp.network_nodes import list_network_nodes
from toytree_msc.io.programs.bpp.species_tree import with_time_unit
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.hybrids import Hybrid, edge_top, tree_from_network
from toytree_msc.model.gene_flow.populations import Population
from toytree_msc.model.trees.tree import Tree

_NODE_COLUMN = re.compile(
    r"""
    (?P<parameter>theta|tau)
    (?: : (?P<number>\d{1,9}) (?: : (?P<label>.*) )?    # tau:5:S or tau:5
      | _ (?P<number_and_label>\d{1,9}.*)               # tau_5S, before version 4.8
    )
    """,
    re.VERBOSE,
)

PHI_COLUMN = re.compile(
    r"""
    phi
    (?: : (?P<number>\d{1,9}) <- \d+ (?: : (?P<label>[^<]*) .* )?    # phi:6<-5:H<-S or phi:6<-5
      | _ (?P<old_label>[^<]+) (?: <- (?P<old_parent_label>.*) )?    # phi_H<-S or phi_H, before version 4.8
    )
    """,
    re.VERBOSE,
)
"""The name of the column that holds an inheritance probability."""

_THETA_PAIR_RATE = 2.0
"""Two lineages coalesce at the rate 2 / theta, where theta is multiplied by the heredity scalar of their locus."""

_MAX_NUMBER_DIGITS = 4
"""How many digits of a name such as `tau_5S` are tried as the node's number."""


class BppNetwork:
    """Turns a row of a table with hybrid nodes into a species tree with pulses."""

    def __init__(self, header: Sequence[str], where: str, descriptions: Sequence[RunDescription]) -> None:
        """Match the columns to the network in the most trusted description that has one.

        `where` names the header's line in messages.
        """
        with_network = next((description for description in descriptions if description.is_network), None)
        if with_network is None:
            raise MSCError(
                f"{where}: This run has a species network, which the columns do not spell out. Put its main output or "
                "its control file beside this file."
            )
        species = next((description.species for description in descriptions if description.species), ())
        self._nodes = list_network_nodes(with_network, species)
        self._mismatch_message = f"{where}: The columns do not match the network in {with_network.path}"
        self._mirror_of_hybrid = {
            node.mirrored_hybrid: mirror for mirror, node in enumerate(self._nodes) if node.mirrored_hybrid is not None
        }
        # For each node that has the parameter, the place of its column in a row.
        self._tau_positions: dict[int, int] = {}
        self._theta_positions: dict[int, int] = {}
        self._phi_positions: dict[int, int] = {}
        self._match_columns(header)
        self._theta_positions |= linked_theta_positions(self._nodes, self._theta_positions, descriptions, where=where)
        self._heredity_scalar = shared_heredity_scalar(header, descriptions)

    def parse_row(self, cells: Sequence[str], where: str) -> Tree:
        """Return the species tree of one sample. `where` names the row in messages."""
        try:
            taus = {node: float(cells[position]) for node, position in self._tau_positions.items()}
            thetas = {node: float(cells[position]) for node, position in self._theta_positions.items()}
            phis = {node: float(cells[position]) for node, position in self._phi_positions.items()}
        except (ValueError, IndexError):
            raise MSCError(
                f"{where}: A tau, theta or phi is missing or is not a number. Delete that row from the file."
            ) from None
        heights = self._heights(taus)
        parents, hybrids = self._choose_pulse_edges(phis)
        _check_row(heights, parents, hybrids, where)

        edges = []
        for node, parent in enumerate(parents):
            low = heights[node]
            high = edge_top(heights, parent)
            size = thetas[node] if thetas.get(node, 0) > 0 else math.nan
            epoch = Epoch(low, high, size_low=size, size_high=size)
            edges.append(Population(self._nodes[node].label, low, high, parent=parent, epochs=[epoch]))
        pair_rate = None if self._heredity_scalar == 1 else _THETA_PAIR_RATE / self._heredity_scalar
        return with_time_unit(tree_from_network(edges, hybrids, size_feature="theta", where=where, pair_rate=pair_rate))

    def _heights(self, taus: Mapping[int, float]) -> list[float]:
        """Return the height of each node. A mirror node has its hybrid's, and a species is at the present."""
        heights = []
        for number, node in enumerate(self._nodes):
            tau_owner = number if node.mirrored_hybrid is None else node.mirrored_hybrid
            heights.append(taus.get(tau_owner, 0.0))
        return heights

    def _choose_pulse_edges(self, phis: Mapping[int, float]) -> tuple[list[int], list[Hybrid]]:
        """Decide which parent edge of each hybrid becomes a pulse. Return each node's parent, and the hybrids.

        The mirror node's edge does, unless only the hybrid's own takes no time. Then the mirror node takes over the
        hybrid's place in the tree, and its children.
        """
        nodes = self._nodes
        parents = [node.parent for node in nodes]
        hybrids = []
        for hybrid, mirror in self._mirror_of_hybrid.items():
            if nodes[hybrid].takes_no_time and not nodes[mirror].takes_no_time:
                tree_edge = mirror
                pulse_edge = hybrid
                for child, node in enumerate(nodes):
                    if parents[child] == hybrid and not node.is_mirror:
                        parents[child] = mirror
            else:
                tree_edge = hybrid
                pulse_edge = mirror
            strength = phis[pulse_edge] if pulse_edge in phis else 1 - phis.get(tree_edge, math.nan)
            hybrids.append(Hybrid(tree_edge, pulse_edge, strength, pulse_takes_no_time=nodes[pulse_edge].takes_no_time))
        return parents, hybrids

    def _match_columns(self, header: Sequence[str]) -> None:
        """Note the position of each tau, theta and phi, and check that every parent has a tau."""
        for position, name in enumerate(header):
            if match := _NODE_COLUMN.fullmatch(name):
                positions = self._tau_positions if match["parameter"] == "tau" else self._theta_positions
                node = self._node_of_column(match, previous_node=max(positions, default=-1))
                positions[node] = position
            elif match := PHI_COLUMN.fullmatch(name):
                self._phi_positions[self._node_of_phi_column(match)] = position
        if any(node.parent not in self._tau_positions for node in self._nodes if node.parent >= 0):
            raise self._mismatch_error("an inner node has no tau column")

    def _node_of_column(self, match: re.Match[str], previous_node: int) -> int:
        """Return the node that the column of a tau or theta belongs to.

        Before version 4.8, nothing parts the number from the label, so `tau_12A` may be node 1 or node 12. But the
        numbers rise, so the shortest number counts that is past the `previous_node` and agrees with the label.
        """
        if text := match["number_and_label"]:
            cuts = [cut for cut in range(1, _MAX_NUMBER_DIGITS + 1) if text[:cut].isdigit()]
            readings = [(text[:cut], text[cut:]) for cut in cuts]
        else:
            readings = [(match["number"], match["label"] or "")]
        for digits, label in readings:
            node = int(digits) - 1
            if previous_node < node < len(self._nodes) and self._may_have_label(node, label):
                return node
        raise self._mismatch_error(match.group())

    def _node_of_phi_column(self, match: re.Match[str]) -> int:
        """Return the node, a hybrid or a mirror node, below the parent edge that a phi belongs to."""
        hybrids_and_mirrors = [*self._mirror_of_hybrid, *self._mirror_of_hybrid.values()]
        if match["number"]:
            numbered = [node for node in hybrids_and_mirrors if node == int(match["number"]) - 1]
            candidates = [node for node in numbered if self._may_have_label(node, match["label"] or "")]
        else:
            labelled = [node for node in hybrids_and_mirrors if self._nodes[node].label == match["old_label"]]
            candidates = self._narrow_by_parent(labelled, match["old_parent_label"])
        if len(candidates) != 1:
            raise self._mismatch_error(match.group())
        return candidates[0]

    def _narrow_by_parent(self, candidates: Sequence[int], parent_label: str | None) -> list[int]:
        """Return those of a hybrid and its mirror node that a phi without numbers can mean.

        `phi_H<-S` means the one whose parent is S, or else one whose parent has no name. A bare `phi_H` is of a
        bidirectional introgression, and means the mirror node whose parent is a hybrid. If both are still possible, the
        one whose edge takes no time is meant.
        """
        nodes = self._nodes
        if parent_label:
            parent_labels = {node: nodes[nodes[node].parent].label for node in candidates}
            fitting = [node for node in candidates if parent_labels[node] == parent_label]
            if not fitting:
                fitting = [node for node in candidates if not parent_labels[node]]
        else:
            mirrors = [node for node in candidates if nodes[node].is_mirror]
            fitting = [node for node in mirrors if nodes[node].parent in self._mirror_of_hybrid]
        if len(fitting) > 1:
            return [node for node in fitting if nodes[node].takes_no_time]
        return fitting

    def _may_have_label(self, node: int, label: str) -> bool:
        """Return whether a column's label agrees with a node's name, which it does if either is missing."""
        return not label or self._nodes[node].label in ("", label)

    def _mismatch_error(self, column: str) -> MSCError:
        """Return the error for a column that is missing, or that the network has no node for."""
        return MSCError(
            f"{self._mismatch_message} ({column}). Keep only the files of one run of BPP 4.4 or later in the folder."
        )


def _check_row(heights: Sequence[float], parents: Sequence[int], hybrids: Sequence[Hybrid], where: str) -> None:
    """Refuse a sample in which a node is above its parent, or a phi is no probability."""
    heights_are_ordered = all(
        0 <= heights[node] <= heights[parent] < math.inf for node, parent in enumerate(parents) if parent >= 0
    )
    if not heights_are_ordered or any(hybrid.strength < 0 or hybrid.strength > 1 for hybrid in hybrids):
        raise MSCError(
            f"{where}: A tau is above its parent's, or a phi is not from 0 to 1. Delete that row from the file."
        )
