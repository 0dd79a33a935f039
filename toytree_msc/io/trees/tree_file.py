"""A file of trees: tell its format from its content, list where its trees are, and hand out their text.

The formats are Newick, NEXUS and the trace (a table with a row for each sample). Each has a module that scans it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.formats.newick_dialects import has_bpp_values
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.clock import ClockFinder
from toytree_msc.io.programs.bpp.description import FIGTREE_FILE, MAIN_OUTPUT, RunDescription
from toytree_msc.io.programs.bpp.migration import BAND_COLUMN
from toytree_msc.io.programs.bpp.table import make_row_parser
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.statements import TextPiece
from toytree_msc.io.trees.missing_trees import MissingTree, MissingTreeFinder
from toytree_msc.io.trees.newick_scan import BPP_TRAILER_START, is_snaq_report, scan_newick
from toytree_msc.io.trees.nexus_scan import is_nexus, scan_nexus
from toytree_msc.io.trees.table_scan import TraceTable, find_trace_table
from toytree_msc.io.trees.tree_text import DEFAULT_DIALECT_KEY, Dialect, TreeLocation, TreeText

_HEAD_BYTES = 1 << 16
"""How much of the start of a file is examined to tell its format."""

_BPP_GENE_FILE_NAME = re.compile(r"\.gtree\.L\d+(\.gz)?$")
"""The ending of the file in which BPP logs the gene trees of one locus."""

_OLD_BPP_GENE_TREE = re.compile(rb"\s*\([^;\[]*\^[^;\[]*\):0\.0{6,};\s*")
"""A gene tree as BPP wrote it before it added root times: `^` in the names, no comments, and a root of length zero."""

_LEAF_NAME = re.compile(rb"[(,]([^(),:]+):")
"""A leaf's name in such a gene tree."""

_ALIGNMENT = re.compile(rb"\s*(>|\d+\s+\d+\s)|.*begin\s+(data|characters)", re.IGNORECASE | re.DOTALL)
"""The start of an alignment in FASTA, PHYLIP or NEXUS."""


class OtherTextError(MSCError):
    """The error for a file that is text of some other kind than trees or sequences, and so may be the map."""


class TreeFile:
    """A file of trees, of which only the start has been read."""

    def __init__(self, source: TextSource, tree_column: int = 0, companions: Sequence[str] = ()) -> None:
        """Read the start of the file, and tell its format from that.

        `tree_column` chooses among the columns of trees in a trace, counting from 0. `companions` are the paths that
        were passed together with this file; BPP's main output or control file may be among them.
        """
        self.source = source
        self.name = source.name
        self._tree_column = tree_column
        self._companions = companions
        self._dialects = {DEFAULT_DIALECT_KEY: Dialect()}
        self._cut_off_lines: list[int] = []
        self.missing_trees: list[MissingTree] = []
        """The lines that stand in place of a tree, such as `NA`. They are known once a scan has reached the end."""
        self.tree_count: int | None = None
        """The number of complete trees, once a scan has reached the end."""
        with source.open() as stream:
            self.head = stream.read(_HEAD_BYTES)
        self._is_nexus = is_nexus(self.head)
        self._table = find_trace_table(source, self.head)

        is_newick = not self._is_nexus and self._table is None
        first_statement = self.head.partition(b";")[0].decode("latin-1")
        self.is_bpp_gene_trees = is_newick and (
            self.has_root_times or bool(_BPP_GENE_FILE_NAME.search(self.name)) or _is_old_bpp_gene_log(self.head)
        )
        """Whether this is BPP's log of the gene trees of one locus."""
        self.is_bpp_species_trees = is_newick and has_bpp_values(first_statement)
        """Whether this is Newick with BPP's `#theta` values, as from a run that estimates the species tree."""
        self.is_bpp_table = self._table is not None and self._table.is_bpp
        """Whether this is BPP's table of taus and thetas, from a run with a fixed species tree."""
        self._has_bpp_taus = self.is_bpp_species_trees or (self._is_nexus and run.file_kind(self.head) == FIGTREE_FILE)

    @property
    def has_root_times(self) -> bool:
        """Whether the trees are followed by the times of their roots, as in `; [TH=0.0015, TL=0.05]` from BPP."""
        return BPP_TRAILER_START in self.head

    @property
    def has_bands(self) -> bool:
        """Whether this is BPP's table from a run with migration, which has a column for each band of gene flow."""
        return any(BAND_COLUMN.fullmatch(title) for title in self._bpp_titles)

    @property
    def tree_titles(self) -> list[str]:
        """The titles of a trace's columns that hold trees. Other formats have none."""
        return [] if self._table is None else self._table.tree_titles

    @property
    def notes(self) -> list[str]:
        """The warnings for trees that the scans so far found to be cut off or missing."""
        notes = [
            f"{self.source.where(line)}: The file ends inside a tree, which was left out. Is the run still going?"
            for line in self._cut_off_lines
        ]
        if self.missing_trees:
            lines = comma_list(missing.line for missing in self.missing_trees)
            noun = "line" if len(self.missing_trees) == 1 else "lines"
            notes.append(
                f"{self.name}: Left out {noun} {lines}, where other text such as NA stands in place of a tree."
            )
        return notes

    @property
    def is_cut_off(self) -> bool:
        """Whether a scan has found that the file ends inside a tree."""
        return bool(self._cut_off_lines)

    @property
    def is_from_stopped_run(self) -> bool:
        """Whether this file of BPP is cut off, or the main output of its run lacks the summary that ends a run."""
        outputs = [description for description in self._run_descriptions if description.kind == MAIN_OUTPUT]
        lacks_summary = bool(outputs) and not any(output.node_means or output.best_newick for output in outputs)
        return self.is_cut_off or lacks_summary

    def unused_parts(self) -> list[tuple[str, str]]:
        """Return each part of the file that the scans so far have left out, with the reason."""
        parts = [(f"line {missing.line}", "no tree stands on that line") for missing in self.missing_trees]
        parts += [(f"line {line}", "the file ends inside that tree") for line in self._cut_off_lines]
        if is_snaq_report(self.head):
            parts.append(("all after the first network", "SNaQ writes its best network first"))
        return parts

    def locations(self) -> Iterator[TreeLocation]:
        """Scan the file, and yield the location of every complete tree in order. A file without one is an error."""
        finder = MissingTreeFinder()
        tree_count = 0
        for location in self._start_scan(finder):
            tree_count += 1
            yield location
        if tree_count == 0:
            raise self._no_trees_error()
        self.missing_trees = finder.missing
        self.tree_count = tree_count

    def tree_text(self, location: TreeLocation, data: bytes) -> TreeText:
        """Return the unparsed tree at a location, given the bytes that were read there."""
        return TreeText(
            text=self.source.decode(data, location.line),
            where=self.source.where(location.line),
            dialect=self._dialects[location.dialect_key],
            has_bpp_taus=self._has_bpp_taus,
        )

    def set_bpp_clock(self, clocks: ClockFinder) -> None:
        """Have the trees parsed as BPP's gene trees, whose lengths mean what the clock of their run says."""
        self._dialects[DEFAULT_DIALECT_KEY] = Dialect(bpp_clock=clocks.clock_of(self.source, self._companions))

    @property
    def _bpp_titles(self) -> list[str]:
        """The titles of the columns if this is BPP's table, and otherwise none."""
        if self._table is not None and self._table.is_bpp:
            return self._table.titles
        return []

    @cached_property
    def _run_descriptions(self) -> list[RunDescription]:
        """What BPP's other files, beside this one or passed with it, say about the run."""
        if not self.source.path:
            return []
        return run.find_descriptions(self.name, self._companions, self.source.encoding)

    def _start_scan(self, missing_trees: MissingTreeFinder) -> Iterator[TreeLocation]:
        """Return an iterator over the trees' locations, from the scan for this file's format."""
        if self._is_nexus:
            return scan_nexus(self.source, self._dialects, self._note_cut_off)
        if self._table is None:
            return scan_newick(self.source, self.head, self._note_cut_off, missing_trees)
        if self._table.is_bpp and self._dialects[DEFAULT_DIALECT_KEY].bpp_table is None:
            self._dialects[DEFAULT_DIALECT_KEY] = self._bpp_table_dialect(self._table)
        return self._table.scan(self._tree_column, self._note_cut_off)

    def _bpp_table_dialect(self, table: TraceTable) -> Dialect:
        """Return the dialect that turns a row of BPP's table into a species tree."""
        where = self.source.where(table.header_line)
        bpp_table = make_row_parser(table.titles, where, lambda: self._run_descriptions)
        return Dialect(bpp_table=bpp_table, separator=table.separator)

    def _note_cut_off(self, piece: TextPiece) -> None:
        """Remember that the file ends inside the tree that starts with this piece, once however often it is scanned."""
        if piece.line not in self._cut_off_lines:
            self._cut_off_lines.append(piece.line)

    def _no_trees_error(self) -> MSCError:
        """Return the error for a file without a complete tree, which says what the file seems to be instead."""
        if self._cut_off_lines:
            place = self.source.where(self._cut_off_lines[0])
            return MSCError(
                f"{place}: The only tree is cut off, or has an unclosed (, [ or quote. "
                "Copy the whole tree again, or add the closing ), ] or quote."
            )
        if not self.head.strip():
            return MSCError(f"{self.name} is empty. Pass a file with trees.")
        advice = "Pass the tree file (Newick, NEXUS or a trace) of your analysis."
        if _ALIGNMENT.match(self.head):
            return MSCError(f"{self.name} is an alignment, with no trees. {advice}")
        return OtherTextError(f"{self.name} holds no trees. {advice}")


def _is_old_bpp_gene_log(head: bytes) -> bool:
    """Return whether a file starts with two gene trees in BPP's form without root times, which have the same leaves."""
    first = _OLD_BPP_GENE_TREE.match(head)
    if first is None:
        return False
    second = _OLD_BPP_GENE_TREE.match(head, first.end())
    if second is None:
        return False
    return set(_LEAF_NAME.findall(first[0])) == set(_LEAF_NAME.findall(second[0]))
