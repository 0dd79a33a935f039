"""What one of BPP's files says about its run, beyond the samples: the species tree, the settings, and the means.

The table of samples does not always spell out the species tree, so the run's other files are asked too.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from toytree_msc.io.formats.newick import parse_newick
from toytree_msc.model.trees.tree import Tree

MAIN_OUTPUT = "output"
"""The kind of the file to which BPP copies what it prints, such as `out.txt`."""

FIGTREE_FILE = "figtree"
"""The kind of `FigTree.tre`, which has the species tree with its mean taus."""

CONTROL_FILE = "control"
"""The kind of the file with the user's settings, such as `bpp.ctl`."""

SAMPLE_TABLE = "table"
"""The kind of `mcmc.txt` from a run with a fixed species tree, of which only the header describes the run."""

GENE_TREES = "genes"
"""The kind of a file such as `out.gtree.L1`, of which only the number of leaves describes the run."""

_COMMENT_OR_NUMBER = re.compile(r"\[[^\]]*\]|[:#]\s*[\d.e-]+")
"""In Newick, a comment such as `[&phi=0.5]`, a length such as `: 0.01`, or a theta such as `#0.002`."""

_NODE_NAME = re.compile(r"[^\s(),;]+")
"""A name in Newick that has neither comments nor numbers."""


class NodeMeans(NamedTuple):
    """The posterior means of one node, from the main output."""

    tau: float
    theta: float
    """Negative if the node has no theta."""
    label: str


class NetworkRow(NamedTuple):
    """One row of the main output's table of a network's nodes, as it is written."""

    label: str
    """The node's name, or "N/A"."""
    parent: str
    """The number of its parent, counted from 0, or "N/A" for the root."""
    remark: str
    """What is said of a hybrid, such as `[tau = 0, phi = 0.5, ...]`."""


@dataclass(frozen=True)
class RunDescription:
    """What one file says about a run. A field is empty if the file does not have it.

    Species and nodes are in the order of BPP's numbers: the species, and then the inner nodes in preorder.
    """

    path: str
    kind: str
    """MAIN_OUTPUT, FIGTREE_FILE, CONTROL_FILE, SAMPLE_TABLE or GENE_TREES."""
    newick: str = ""
    """The species tree or network that the run started from, or kept fixed."""
    species: tuple[str, ...] = ()
    node_means: tuple[NodeMeans, ...] = ()
    best_newick: str = ""
    """The best species tree of a run that estimated it."""
    settings: Mapping[str, str] = field(default_factory=dict)
    """The control file's values, by their names in lower case and without hyphens."""
    network_rows: tuple[NetworkRow, ...] = ()
    gene_flow_means: Mapping[str, float] = field(default_factory=dict)
    """The posterior means of the parameters of gene flow, by names such as `phi:8<-7` or `W:5->9`."""
    sequence_counts: Mapping[str, int] = field(default_factory=dict)
    """The number of sequences that the user stated for each species. An unphased one counts as two."""
    proposals: frozenset[str] = frozenset()
    """The main output's names for the moves of the MCMC, which show what was estimated: `hrdt` for heredity."""
    estimates_tree: bool = False
    """Whether the main output shows moves that change the species tree."""
    control_file_name: str = ""
    """The name of the control file in the main output's copy of the command, without its folder."""
    columns: tuple[str, ...] = ()
    """The names of the columns of the table of samples."""
    leaf_count: int = 0
    """The number of leaves of the first gene tree."""

    @property
    def is_network(self) -> bool:
        """Whether the run has hybrid nodes: they are listed in a table, or a name stands twice in the Newick."""
        if self.network_rows:
            return True
        if self.kind == FIGTREE_FILE:
            return False
        names = _NODE_NAME.findall(_COMMENT_OR_NUMBER.sub("", self.newick))
        return len(set(names)) < len(names)

    def setting(self, name: str) -> str:
        """Return a value of the control file, such as "1 0 0 2 iid" for "locusrate", or "" if it is not set."""
        return self.settings.get(name, "")

    def choice(self, name: str) -> str:
        """Return the first word of a value of the control file, such as "1" for "locusrate", or "" if it is not set."""
        words = self.setting(name).split()
        return words[0] if words else ""

    def species_tree(self) -> Tree | None:
        """Parse the species tree. The result is None if the file has none, or has a network."""
        if not self.newick or self.is_network:
            return None
        return parse_newick(self.newick, self.path, translate={})
