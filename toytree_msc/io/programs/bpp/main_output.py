"""Parse BPP's main output, the copy of what it prints during a run.

The file is a report for people, so each fact is found by the text around it. The tables of means are written when the
run ends; whatever is not found stays empty in the RunDescription.
"""

from __future__ import annotations

import re
from dataclasses import replace

from toytree_msc.io.programs.bpp.description import MAIN_OUTPUT, NetworkRow, NodeMeans, RunDescription

_INITIAL_TREE = re.compile(r"Initial species tree: *(?P<text>[^;\n]*)")
"""`Initial species tree: (((K, C), L), H);`"""

_INITIAL_NETWORK = re.compile(r"Species tree network:\s*(?P<text>[^;\n]*)")
"""`Species tree network:`, and Newick on that line or the next."""

_BEST_TREE = re.compile(r"^\(D\) Best tree.*\n\s*(?P<text>\([^;]*);", re.MULTILINE)
"""A line that starts with `(D) Best tree`, and Newick on the next."""

# Label        Node  Child1  Child2  Parent
# Scer            0     N/A     N/A       8
# H              10       4     N/A       9   [tau = 0, phi = 0.500000, prop_tau = 1, has_phi = 1]
_NETWORK_TABLE = re.compile(r"\nLabel +Node +Child1 +Child2 +Parent\s*\n(?P<text>.*?)\n\s*\n", re.DOTALL)
_NETWORK_ROW = re.compile(
    r"""
    ^ (?P<label>\S+)
    [ ]+ \d+                  # the node's own number
    [ ]+ (?:\d+|N/A)          # its first child
    [ ]+ (?:\d+|N/A)          # its second child
    [ ]+ (?P<parent>\d+|N/A)
    (?P<remark>.*) $
    """,
    re.MULTILINE | re.VERBOSE,
)

# List of nodes, taus and thetas:
# Node (+1)       Tau      Theta    Label
# 0          0.000000  -1.000000                     Scer [ Scer ]
# 8          0.037491   0.009481                Scer,Spar [ Scer Spar ]
_NODE_TABLE_TITLE = "List of nodes, taus and thetas"
_NODE_ROW = re.compile(
    r"""
    ^ \d+                              # the node's number
    [ ]+ (?P<tau>-?[\d.]+)
    [ ]+ (?P<theta>-?[\d.]+)
    [ ]+ (?P<label>\S+)
    (?: [ ]+ \[ [ ]* .*? [ ]* \] )?    # the species below it
    [ ]* \r? $
    """,
    re.MULTILINE | re.VERBOSE,
)

# C.File | Data |                Status                | Population
#      1 |    1 | [OK]                                 | Scer
_POPULATION_TABLE_TITLE = "| Population"
_POPULATION_ROW = re.compile(r"^ *(?P<count>\d+) \| +\d+ \| .*\| (?P<species>\S+) *\r?$", re.MULTILINE)

_PROPOSAL = re.compile(r"^ *(?P<name>\w+): [^\n:]* proposal\b", re.MULTILINE)
"""A line of the index of terms: `  hrdt: heredity proposal`."""

_TREE_MOVE = re.compile(r"^ *stree(?: proposal)?: .*Sspr", re.MULTILINE)
"""A line of the index of terms: ` stree: Sspr (0.8000) & Ssnl (0.2000)`."""

_CONTROL_FILE_NAME = re.compile(r"^Command: .*--cfile[ =]+(?:\S*[/\\])?(?P<text>\S+)", re.MULTILINE)
"""`Command: bpp --cfile runs/bpp.ctl`"""

_MEAN_ROW = re.compile(r"^(?P<name>(?:phi|W|M)[:_]\S+) +(?P<mean>\d+\.\d+) ", re.MULTILINE)
"""A parameter of gene flow and its mean, which other statistics follow: `phi:8<-7  0.530672  0.529390 ...`."""

_OLD_MEANS_TABLE = re.compile(r"^ +(?P<names>\S+\t.*)\nmean +(?P<means>.*)", re.MULTILINE)
"""Before version 4.8, a line of names such as `  tau_4R<tab>phi_H`, and below it `mean  0.03  0.25`."""

_BLANK_LINE = re.compile(r"\n\s*\n")

_COMMENT_OR_SPACE = re.compile(r"\[[^\]]*\]|\s")

_TIP_NAME = re.compile(r"[(,](?P<name>[^(),:#]+)")
"""The A and the B in `(A,B)H`."""

_INNER_NAME = re.compile(r"\)(?P<name>[^(),:#]+)")
"""The H in `(A,B)H`."""


def parse_main_output(text: str, path: str) -> RunDescription:
    """Return what the text of a main output says about its run."""
    sequence_counts = _sequence_counts(text)
    network_rows = [
        NetworkRow(label=row["label"], parent=row["parent"], remark=row["remark"])
        for row in _NETWORK_ROW.finditer(_find_text(_NETWORK_TABLE, text))
    ]
    description = RunDescription(
        path=path,
        kind=MAIN_OUTPUT,
        newick=_find_text(_INITIAL_TREE, text) or _find_text(_INITIAL_NETWORK, text),
        node_means=_node_means(text),
        best_newick=_find_text(_BEST_TREE, text),
        network_rows=tuple(network_rows),
        gene_flow_means=_gene_flow_means(text),
        sequence_counts=sequence_counts,
        proposals=frozenset(_PROPOSAL.findall(text)),
        estimates_tree=bool(_TREE_MOVE.search(text)),
        control_file_name=_find_text(_CONTROL_FILE_NAME, text),
    )
    species = list(sequence_counts) or _species_from_nodes(description)
    return replace(description, species=tuple(species))


def _find_text(pattern: re.Pattern[str], text: str) -> str:
    """Return the group `text` of a pattern's first match, or "" if there is no match."""
    match = pattern.search(text)
    return match["text"] if match else ""


def _node_means(text: str) -> tuple[NodeMeans, ...]:
    """Return the rows of the table of nodes, which ends at a blank line."""
    _, _, after_title = text.partition(_NODE_TABLE_TITLE)
    table = _BLANK_LINE.split(after_title, maxsplit=1)[0]
    return tuple(
        NodeMeans(tau=float(row["tau"]), theta=float(row["theta"]), label=row["label"])
        for row in _NODE_ROW.finditer(table)
    )


def _gene_flow_means(text: str) -> dict[str, float]:
    """Return the mean of each parameter of gene flow.

    If a parameter is in two tables, the first counts: that is the summary of the samples.
    """
    if old_table := _OLD_MEANS_TABLE.search(text):
        # That table has a column for each parameter. Each is rewritten as a row of the newer form.
        columns = zip(old_table["names"].split(), old_table["means"].split(), strict=False)
        text = "\n".join(f"{name} {mean} " for name, mean in columns)
    means: dict[str, float] = {}
    for row in _MEAN_ROW.finditer(text):
        means.setdefault(row["name"], float(row["mean"]))
    return means


def _species_from_nodes(description: RunDescription) -> list[str]:
    """Return the species, which are the first rows of either table of nodes. The list is empty without a table."""
    labels = [row.label for row in description.network_rows] or [node.label for node in description.node_means]
    if description.is_network:
        return labels[: _count_species(description.newick)]
    return labels[: (len(labels) + 1) // 2]  # A binary tree of n species has 2n - 1 nodes.


def _sequence_counts(text: str) -> dict[str, int]:
    """Return each species' number of sequences, from a table that is written before the sampling starts.

    The result is empty if the file ends inside that table, since species may then be missing.
    """
    _, _, after_title = text.partition(_POPULATION_TABLE_TITLE)
    table, *after_table = _BLANK_LINE.split(after_title, maxsplit=1)
    if not after_table:
        return {}
    return {row["species"]: int(row["count"]) for row in _POPULATION_ROW.finditer(table)}


def _count_species(network_newick: str) -> int:
    """Count the species of a network. A tip with the name of an inner node is none: it refers to that hybrid."""
    bare_newick = _COMMENT_OR_SPACE.sub("", network_newick)
    return len(set(_TIP_NAME.findall(bare_newick)) - set(_INNER_NAME.findall(bare_newick)))
