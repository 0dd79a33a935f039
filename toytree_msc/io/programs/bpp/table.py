"""Turn the rows of BPP's table of samples, the mcmc.txt of a run with a fixed species tree, into dated trees.

    Gen  theta:1:K  theta:2:C  theta:3:K,C  tau:3:K,C  lnL
    2    0.003      0.009      0.002        0.0016     -4420.1

A tau is a node's height and a theta the size of the population above it. The header is worked out once, after which
each row only fills in the numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp.description import RunDescription
from toytree_msc.io.programs.bpp.linked_thetas import linked_theta_positions
from toytree_msc.io.programs.bpp.migration import BandColumn, find_band_columns, with_bands
from toytree_msc.io.programs.bpp.network import PHI_COLUMN, BppNetwork
from toytree_msc.io.programs.bpp.network_nodes import NetworkNode
from toytree_msc.io.programs.bpp.species_tree import nodes_in_bpp_order, with_taus_and_thetas
from toytree_msc.io.programs.bpp.table_layout import (
    MAX_LABELLED_SPECIES,
    NodeColumns,
    TableLayout,
    find_layout,
    parse_node_columns,
)
from toytree_msc.model.trees.tree import Tree

DescribeRun = Callable[[], Sequence[RunDescription]]
"""Reads the run's other files. It is called only for what the header does not tell."""


def is_bpp_table(header: Sequence[str]) -> bool:
    """Return whether the names of a table's columns are those of BPP."""
    return any(name.lower().startswith(("theta:", "tau:", "theta_", "tau_")) for name in header)


def make_row_parser(header: Sequence[str], where: str, describe_run: DescribeRun) -> BppTable | BppNetwork:
    """Return the object whose `parse_row` reads this table's rows. A column of a phi shows that there are hybrids."""
    if any(PHI_COLUMN.fullmatch(name) for name in header):
        return BppNetwork(header, where, describe_run())
    return BppTable(header, where, describe_run)


class BppTable:
    """Turns a row of a table without hybrid nodes into a species tree, with bands if the run has migration."""

    def __init__(self, header: Sequence[str], where: str, describe_run: DescribeRun) -> None:
        """Work out the species tree and the meaning of each column. `where` names the header's line in messages."""
        if list(header[1:3]) == ["np", "tree"]:  # They follow `Gen`.
            raise MSCError(
                f"{where}: This is from species delimitation (A10), whose rows have different species. "
                "Pass the mcmc.txt of a run with the species fixed."
            )
        columns = parse_node_columns(header)
        layout = find_layout(columns, where, describe_run)
        self._tree = replace(layout.tree, rooted=True)
        self._tau_positions = layout.tau_positions
        self._theta_positions = dict(layout.theta_positions)
        self._bands = find_band_columns(layout.tree, header, _nodes_by_number(columns, layout, describe_run), where)
        if 0 < len(layout.theta_positions) < len(layout.tree):
            self._theta_positions |= _linked_theta_positions(layout, self._bands, describe_run(), where)

    def parse_row(self, cells: Sequence[str], where: str) -> Tree:
        """Return the species tree of one sample. `where` names the row in messages."""
        try:
            taus = {node: float(cells[position]) for node, position in self._tau_positions.items()}
            thetas = {node: float(cells[position]) for node, position in self._theta_positions.items()}
            return with_bands(with_taus_and_thetas(self._tree, taus, thetas, where), taus, self._bands, cells)
        except (ValueError, IndexError):
            raise MSCError(
                f"{where}: A tau, theta or rate is missing or is not a number. Delete that row from the file."
            ) from None


def _nodes_by_number(columns: NodeColumns, layout: TableLayout, describe_run: DescribeRun) -> dict[int, int]:
    """Return the tree's node for each of BPP's numbers that is known.

    A node's own column tells its number. With many species, the columns of bands have no labels either and may name a
    species that has no theta, so the species' numbers are taken from the run's other files.
    """
    node_by_position = {}
    for positions in (layout.tau_positions, layout.theta_positions):
        for node, position in positions.items():
            node_by_position[position] = node
    node_by_number = {
        column.number: node_by_position[column.position]
        for column in (*columns.taus, *columns.thetas)
        if column.position in node_by_position
    }
    tree = layout.tree
    if tree.ntips > MAX_LABELLED_SPECIES:
        for description in describe_run():
            if set(description.species) == set(tree.tip_names):
                for number, name in enumerate(description.species, 1):
                    node_by_number[number] = tree.names.index(name)
    return node_by_number


def _linked_theta_positions(
    layout: TableLayout, bands: Sequence[BandColumn], descriptions: Sequence[RunDescription], where: str
) -> dict[int, int]:
    """Return the position of the column for each node of the tree that shares another node's theta."""
    tree = layout.tree
    order = nodes_in_bpp_order(tree, tree.tip_names)
    number_of = {node: number for number, node in enumerate(order)}
    nodes = [
        NetworkNode(tree.names[node], number_of.get(tree.parent[node], -1), takes_no_time=False, mirrored_hybrid=None)
        for node in order
    ]
    theta_positions = {number_of[node]: position for node, position in layout.theta_positions.items()}
    migrating = {number_of[node] for band in bands for node in (band.source, band.destination)}
    links = linked_theta_positions(nodes, theta_positions, descriptions, migrating=migrating, where=where)
    return {order[number]: position for number, position in links.items()}
