"""Find the trees in a trace: a table with a row for each sample, whose first column is the MCMC iteration.

There are two kinds. In RevBayes's, some columns hold Newick trees. In BPP's, the species tree is fixed and a row holds
its times (tau) and population sizes (theta), so the whole row is the tree's text.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cached_property

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp.table import is_bpp_table
from toytree_msc.io.text.cells import split_cells
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.statements import TextPiece, read_pieces
from toytree_msc.io.trees.tree_text import TreeLocation

_HEADER_ROW = re.compile(
    rb'^"?(?:gen|iteration|sample|state)"?'  # the title of the first column
    rb"(?:(?P<tab>\t)[^(\n]*$"  # then either a tab,
    rb'|(?P<other_separator>[ ,;])[^(\n]*(?=\n\s*"?\d))',  # or another separator, and a number on the next line
    re.IGNORECASE | re.MULTILINE,
)
"""The row that names a trace's columns. Without a tab it could be a title, such as "Sample tree", hence the number."""

_ITERATION = re.compile("[0-9]{1,18}")
"""The first cell of a row. Up to 18 digits fit into a 64-bit integer."""

_TREE_STARTS = ("(", "[&")
"""How a cell that holds a tree begins."""


def find_trace_table(source: TextSource, head: bytes) -> TraceTable | None:
    """Return the file as a trace, or None if `head`, the start of the file, has no header row of one."""
    header = _HEADER_ROW.search(head)
    return TraceTable(source, head, header) if header else None


class TraceTable:
    """A table with a row for each sample. Any lines above its header row are ignored."""

    def __init__(self, source: TextSource, head: bytes, header: re.Match[bytes]) -> None:
        """Read the titles of the columns. `header` is the match of the header row in `head`, the start of the file."""
        self._source = source
        self._header_offset = header.start()
        self.header_line = head.count(b"\n", 0, header.start()) + 1
        separator = (header["tab"] or header["other_separator"]).decode()
        self.separator = None if separator == " " else separator
        """What divides the cells. None is any white space."""
        self.titles = split_cells(source.decode(header[0], line=1), self.separator)
        self.is_bpp = is_bpp_table(self.titles)
        """Whether this is BPP's table of taus and thetas."""

    @cached_property
    def tree_titles(self) -> list[str]:
        """The titles of the columns that hold a tree in the first row. BPP's table has none."""
        if self.is_bpp:
            return []
        for _, cells in self._rows():
            return [title for title, cell in zip(self.titles, cells, strict=False) if cell.startswith(_TREE_STARTS)]
        return []

    def scan(self, tree_column: int, note_cut_off: Callable[[TextPiece], None]) -> Iterator[TreeLocation]:
        """Yield the location of one tree in each complete row.

        `tree_column` says which, counting from 0 over the columns that hold trees. `note_cut_off` is called with the
        last row if the file ends inside it.
        """
        trees_per_row = max(len(self.tree_titles), 1)
        for row, cells in self._rows():
            trees = [cell for cell in cells if cell.startswith(_TREE_STARTS)]
            if not row.terminated and not self._is_complete(cells):
                note_cut_off(row)
                continue
            if not self.is_bpp and not trees:
                raise MSCError(f"{self._source.where(row.line)}: The row holds no tree. Pass a tree file.")
            if not _ITERATION.fullmatch(cells[0]) or (not self.is_bpp and len(trees) != trees_per_row):
                raise MSCError(
                    f"{self._source.where(row.line)}: A row must have its iteration, and as many trees as the first. "
                    "Delete that row, or add the cells that it lacks."
                )
            state = int(cells[0])
            if self.is_bpp:
                yield TreeLocation(row.offset, len(row.data), row.line, state)
            else:
                tree = trees[tree_column]
                start = max(row.data.decode("latin-1").find(tree), 0)
                yield TreeLocation(row.offset + start, len(tree.rstrip("; ")), row.line, state)

    def _is_complete(self, cells: list[str]) -> bool:
        """Return whether a row has a cell for each column and, if its last cell is a tree, that tree's semicolon."""
        if len(cells) < len(self.titles):
            return False
        return cells[-1].endswith(";") or not cells[-1].startswith(_TREE_STARTS)

    def _rows(self) -> Iterator[tuple[TextPiece, list[str]]]:
        """Yield each row below the header with its cells, passing over blank lines, comments and repeated headers.

        The cells are decoded as Latin-1, which has one character for each byte, so their lengths are sizes in bytes.
        """
        starts_of_other_lines = ("#", "[", self.titles[0])
        for row in read_pieces(self._source, by_line=True):
            cells = split_cells(row.data.decode("latin-1"), self.separator)
            if row.offset > self._header_offset and any(cells) and not cells[0].startswith(starts_of_other_lines):
                yield row, cells
