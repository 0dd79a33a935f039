"""Work out the species tree of BPP's table of samples, and which column belongs to which node.

Each tau (a node's height) and theta (a population's size) has a column, named by the node's number and label:

    Gen  theta:1:K  theta:2:C  theta:4:K,C,L  theta:5:K,C  tau:4:K,C,L  tau:5:K,C  lnL
    Gen  theta_1K   theta_2C   theta_4KCL     theta_5KC    tau_4KCL     tau_5KC    lnL     (before version 4.8)

The numbers count the species as the control file lists them, and then the inner nodes in preorder. Some nodes may
have no theta, like L here. The labels spell out the tree, unless inner nodes have names or there are more than ten
species. Then the tree must come from another file of the run.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp.description import MAIN_OUTPUT, RunDescription
from toytree_msc.io.programs.bpp.species_tree import node_labels, nodes_in_bpp_order, tree_from_joined_labels
from toytree_msc.io.programs.bpp.summary import summary_tree
from toytree_msc.model.trees.tree import NestedNames, Tree

MAX_LABELLED_SPECIES = 10
"""With more species than this, BPP names its columns by numbers alone."""

_NODE_COLUMN = re.compile(
    r"""
    (?P<parameter>theta|tau)
    (?: : (?P<number>\d{1,9}) (?: : (?P<label>.+) )?    # tau:5:K,C or tau:5
      | _ (?P<old_digits>\d{1,9}) (?P<old_label>.*)     # tau_5KC or tau_5
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)

_LABEL_SEPARATOR = re.compile("[,|]")
"""What may join the species in a label: `K,C` in the table, and `K|C` in FigTree.tre."""


class NodeColumn(NamedTuple):
    """The column of one node's tau or theta."""

    position: int
    """Its place in a row, from 0."""
    number: int
    """BPP's number of the node, from 1."""
    label: str
    """BPP's label of the node, or ""."""


class NodeColumns(NamedTuple):
    """All columns of taus and of thetas, in the table's order."""

    taus: list[NodeColumn]
    thetas: list[NodeColumn]

    @property
    def species_count(self) -> int:
        """The number of species, which is one more than that of the inner nodes. Only those have a tau."""
        return len(self.taus) + 1


class TableLayout(NamedTuple):
    """The species tree of a table, without lengths, and where its nodes' values stand in a row."""

    tree: Tree
    tau_positions: dict[int, int]
    theta_positions: dict[int, int]


def parse_node_columns(header: Sequence[str]) -> NodeColumns:
    """Return the columns of taus and thetas among the names in a table's header."""
    matches: dict[str, dict[int, re.Match[str]]] = {"tau": {}, "theta": {}}
    for position, name in enumerate(header):
        if match := _NODE_COLUMN.fullmatch(name):
            matches[match["parameter"].lower()][position] = match
    species_count = len(matches["tau"]) + 1
    return NodeColumns(
        taus=_parse_columns(matches["tau"], species_count, first_number=species_count + 1),
        thetas=_parse_columns(matches["theta"], species_count, first_number=1),
    )


def _parse_columns(matches: dict[int, re.Match[str]], species_count: int, first_number: int) -> list[NodeColumn]:
    """Return the columns of one parameter, given the match of each one's name by its position.

    In the old form, nothing parts the number from the label: `theta_12A` is node 12 with the label A, or node 1 with
    the label 2A. Numbers rise from `first_number`, and end at the number of nodes. So the number is taken to have two
    digits only if one would be too low, and two are not too high.
    """
    columns: list[NodeColumn] = []
    for position, match in matches.items():
        digits = match["number"] or match["old_digits"]
        label = match["label"] or match["old_label"] or ""
        if match["old_digits"] and species_count <= MAX_LABELLED_SPECIES and len(digits) > 1:
            lowest_number = columns[-1].number + 1 if columns else first_number
            has_two_digits = int(digits[0]) < lowest_number and int(digits[:2]) < 2 * species_count
            digit_count = 2 if has_two_digits else 1
            label = digits[digit_count:] + label
            digits = digits[:digit_count]
        columns.append(NodeColumn(position, number=int(digits), label=label))
    return columns


def find_layout(columns: NodeColumns, where: str, describe_run: Callable[[], Sequence[RunDescription]]) -> TableLayout:
    """Return the layout of a table from the first of three sources that gives one.

    `describe_run` reads the run's other files, and is not called if labels with commas are enough.
    """
    layout = (
        _layout_from_comma_labels(columns)
        or _layout_from_run(columns, describe_run(), where)
        or _layout_from_joined_labels(columns)
    )
    if layout is None:
        raise MSCError(
            f"{where}: The column names do not spell out the species tree. Put the run's main output, control "
            "file or FigTree.tre beside this file."
        )
    return layout


def _layout_from_comma_labels(columns: NodeColumns) -> TableLayout | None:
    """Return the layout if each inner node's label lists its species, as in `K,C`, and otherwise None."""
    tree = _tree_from_comma_labels(columns)
    if tree is None:
        return None
    node_by_clade = {tree.clade(node): node for node in range(len(tree))}

    def positions_by_node(parameter_columns: Sequence[NodeColumn]) -> dict[int, int]:
        """Return the position of each node's column. A label that is no clade of the tree raises KeyError."""
        positions = {}
        for column in parameter_columns:
            clade = tuple(sorted(column.label.split(",")))
            positions[node_by_clade[clade]] = column.position
        return positions

    try:
        layout = TableLayout(tree, positions_by_node(columns.taus), positions_by_node(columns.thetas))
    except KeyError:
        return None
    has_one_tau_per_node = len(layout.tau_positions) == len(tree.inner) == len(columns.taus)
    return layout if has_one_tau_per_node else None


def _tree_from_comma_labels(columns: NodeColumns) -> Tree | None:
    """Return the tree of the clades that the taus' labels list, or None if they are no lists of its species."""
    clades = [column.label.split(",") for column in columns.taus]
    if clades:
        species = max(clades, key=len)
    elif columns.thetas:  # A single species has no tau.
        species = columns.thetas[0].label.split(",")
    else:
        return None
    if "" in species or len(species) != columns.species_count:
        return None
    if not all(set(clade) <= set(species) for clade in clades):
        return None
    # From the smallest clade up, each joins the largest subtrees that its species are in so far.
    subtree_of: dict[str, NestedNames] = {name: name for name in species}
    for clade in sorted(clades, key=len):
        children = tuple(dict.fromkeys(subtree_of[name] for name in species if name in clade))
        for name in clade:
            subtree_of[name] = children
    return Tree.from_nested_names(subtree_of[species[0]])


def _layout_from_joined_labels(columns: NodeColumns) -> TableLayout | None:
    """Return the layout if the labels run their species' names together, as in `KC`, and otherwise None."""
    species_by_number = {
        column.number: column.label for column in columns.thetas if column.number <= columns.species_count
    }
    tree = tree_from_joined_labels([column.label for column in columns.taus], set(species_by_number.values()))
    if tree is None:
        return None
    return _match_columns(columns, tree, species_order=())


def _layout_from_run(columns: NodeColumns, descriptions: Sequence[RunDescription], where: str) -> TableLayout | None:
    """Return the layout by the tree of the most trusted description that fits the columns, or None if none does.

    `descriptions` must come with the most trusted kind of file first. If equally trusted files fit with different
    trees, nothing says which is of this run, and that is an error.
    """
    species_orders = [
        description.species for description in descriptions if len(description.species) == columns.species_count
    ]
    layouts_by_kind: dict[str, dict[str, TableLayout]] = {}
    for description in descriptions:
        tree = _fixed_species_tree(description)
        if tree is None:
            continue
        species_order = next((order for order in species_orders if set(order) == set(tree.tip_names)), ())
        layout = _match_columns(columns, tree, species_order)
        if layout is not None:
            layouts_by_kind.setdefault(description.kind, {})[description.path] = layout
    if not layouts_by_kind:
        return None
    layouts_by_path = next(iter(layouts_by_kind.values()))
    layouts = list(layouts_by_path.values())
    topologies = {(layout.tree.children, layout.tree.tip_names) for layout in layouts}
    if len(topologies) > 1:
        raise MSCError(
            f"{where}: {' and '.join(layouts_by_path)} give different species trees. Move those of other runs away."
        )
    return layouts[0]


def _fixed_species_tree(description: RunDescription) -> Tree | None:
    """Return the tree that a run was given, never one that it estimated, or None if the file yields none."""
    try:
        if description.kind == MAIN_OUTPUT:
            # Hide the tree that the run estimated, since the columns are those of the tree that it was given.
            return summary_tree(replace(description, best_newick=""))
        return description.species_tree()
    except MSCError:
        return None


def _match_columns(columns: NodeColumns, tree: Tree, species_order: Sequence[str]) -> TableLayout | None:
    """Return the layout of the columns on a tree, or None if their numbers or labels disagree with it.

    `species_order` has the species in the order of their numbers. If it is empty, a species' column needs a label.
    """
    species_count = tree.ntips
    inner_numbers = list(range(species_count + 1, 2 * species_count))
    is_binary = len(tree) == 2 * species_count - 1
    if not is_binary or [column.number for column in columns.taus] != inner_numbers:
        return None
    node_by_number = dict(enumerate(nodes_in_bpp_order(tree, species_order or tree.tip_names), 1))
    labels = node_labels(tree, separator="")

    def node_of(column: NodeColumn) -> int | None:
        """Return the node that a column belongs to, or None if the tree has no such node."""
        if species_count < column.number <= len(tree):
            node = node_by_number[column.number]
            agrees = not column.label or _without_separators(column.label) == _without_separators(labels[node])
            return node if agrees else None
        if column.label:
            return tree.tip_names.index(column.label) if column.label in tree.tip_names else None
        has_nameless_tip = "" in tree.tip_names  # Such a tree is refused later, with a message that says so.
        if has_nameless_tip or (species_order and 0 < column.number <= species_count):
            return node_by_number.get(column.number)
        return None

    node_of_column = {}
    for column in (*columns.taus, *columns.thetas):
        node = node_of(column)
        if node is None:
            return None
        node_of_column[column] = node
    return TableLayout(
        _without_generated_names(tree),
        tau_positions={node_of_column[column]: column.position for column in columns.taus},
        theta_positions={node_of_column[column]: column.position for column in columns.thetas},
    )


def _without_generated_names(tree: Tree) -> Tree:
    """Return the tree without the names of inner nodes that only list their species, such as FigTree.tre's `K|C`."""
    names = list(tree.names)
    for node in tree.inner:
        joined_species = "".join(tree.tip_names[tip] for tip in tree.tips[node])
        if _without_separators(names[node]) == joined_species:
            names[node] = ""
    return replace(tree, names=tuple(names))


def _without_separators(label: str) -> str:
    """Return a label in the form that all of BPP's versions and files agree on: `K,C` and `K|C` as `KC`."""
    return _LABEL_SEPARATOR.sub("", label)
