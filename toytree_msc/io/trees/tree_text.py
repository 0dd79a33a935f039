"""A tree before it is parsed: where it is in its file, its text, and what else is needed to make sense of that."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from toytree_msc.io.formats import extended_newick, newick
from toytree_msc.io.programs.bpp import gene_trees
from toytree_msc.io.programs.bpp.clock import Clock
from toytree_msc.io.programs.bpp.migration_log import MigrationLogLine
from toytree_msc.io.programs.bpp.network import BppNetwork
from toytree_msc.io.programs.bpp.species_tree import with_time_unit
from toytree_msc.io.programs.bpp.table import BppTable
from toytree_msc.io.text.cells import split_cells
from toytree_msc.model.trees.tree import Tree

NO_STATE = -1
"""The state of a tree for which its file gives no MCMC iteration."""

DEFAULT_DIALECT_KEY = 0
"""The key of the dialect that holds from the start of a file. Only NEXUS files have further ones."""


class TreeLocation(NamedTuple):
    """Where one tree is in its file.

    All fields but the last are integers, so that `Posterior` can keep the locations of a long run in one array.
    """

    offset: int
    """Where its text starts, in bytes of the file's stream. For trees in memory, its position in their list."""
    size: int
    """The length of its text, in bytes."""
    line: int
    """The line on which its text starts, counted from 1."""
    state: int = NO_STATE
    """The iteration of the MCMC at which it was sampled."""
    dialect_key: int = DEFAULT_DIALECT_KEY
    """Which of the file's dialects it is written in: in NEXUS, the line of the command that names its tips."""
    name: bytes = b""
    """The name that NEXUS or another library gives the tree, if any."""


@dataclass(frozen=True)
class Dialect:
    """What must be known about a file to parse the text of one of its trees. The defaults mean plain Newick."""

    translate: dict[str, str] = field(default_factory=dict)
    """The tips' names by the keys that stand for them in the trees, from NEXUS's Translate or Taxlabels."""
    bpp_table: BppTable | BppNetwork | None = None
    """For BPP's table of parameters, where a tree's text is a row of numbers: what turns a row into a tree."""
    separator: str | None = None
    """What divides the cells of such a row. None is any white space."""
    bpp_clock: Clock | None = None
    """For BPP's gene trees, how their lengths relate to times."""


@dataclass(frozen=True)
class TreeText:
    """One unparsed tree, with all that is needed to parse it in another process."""

    text: str
    where: str
    """The file and line, for messages."""
    dialect: Dialect
    migrations: MigrationLogLine | None = None
    """For a gene tree of BPP, the line of the .mig file that records how its lineages migrated."""
    has_bpp_taus: bool = False
    """Whether this is a species tree that BPP wrote as Newick, whose heights are in substitutions per site."""

    def parse(self) -> Tree:
        """Parse the text. Hybrid nodes of extended Newick stay as they are written; `parse_tree` resolves them."""
        dialect = self.dialect
        if dialect.bpp_table is not None:
            return dialect.bpp_table.parse_row(split_cells(self.text, dialect.separator), self.where)
        newick_text, root_time = gene_trees.split_root_time(self.text)
        tree = newick.parse_newick(newick_text, self.where, dialect.translate)
        if root_time or dialect.bpp_clock is not None:
            tree = gene_trees.with_times(tree, root_time, dialect.bpp_clock or Clock.PLAIN)
        elif self.has_bpp_taus:
            tree = with_time_unit(tree)
        if self.migrations is not None:
            tree = self.migrations.attach_to(tree)
        return tree


def parse_tree(tree: Tree | TreeText) -> Tree:
    """Return a tree ready for use: parsed if it is still text, and with any hybrid nodes turned into gene flow."""
    return extended_newick.resolve_hybrids(tree.parse() if isinstance(tree, TreeText) else tree)
