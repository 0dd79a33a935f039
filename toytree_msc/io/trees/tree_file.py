"""Find the trees in a file without parsing them. The format is told from the content."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.formats import newick, nexus
from toytree_msc.io.programs.bpp import gene_trees as genes
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.migration import BAND, Line
from toytree_msc.io.programs.bpp.network import BppNetwork
from toytree_msc.io.programs.bpp.table import BppTable, is_bpp_table, rates_vary, table_of
from toytree_msc.io.text.cells import split_cells
from toytree_msc.io.text.source import Source
from toytree_msc.io.text.statements import Piece, skip_blank, split
from toytree_msc.model.trees.tree import Tree

NO_STATE = -1
_HEAD_SIZE = 1 << 16
_NEXUS = re.compile(rb"^\s*(#nexus\b|begin\s+\w+\s*;)", re.IGNORECASE | re.MULTILINE)
_HEADER = re.compile(  # of a trace: it has tabs, or a row that starts with a number follows
    rb'^"?(?:gen|iteration|sample|state)"?(?:(\t)[^(\n]*$|([ ,;])[^(\n]*(?=\n\s*"?\d))', re.IGNORECASE | re.MULTILINE
)
_TREE_STARTS = ("(", "[&")
_COMMAND = re.compile(rb"[a-zA-Z]+")
_TREE_NAME = re.compile(rb"\s*(?:\*\s*)?('[^']*'|[^\s=\[]*)")
_LOGGED_TREE = re.compile(rb"\s*tree STATE_(\d{1,18}) (?:\[[^\[\]]*\] )?=")
_STATE = re.compile(rb"(?:state_|gen\.|rep\.|tree_?state_?|(?-i:TREE_))(\d{1,18})", re.IGNORECASE)
"""RevBayes writes TREE_100 for a state, but FigTree tree_1 for any tree."""
_BPP_GENE_FILE = re.compile(r"\.gtree\.L\d+(\.gz)?$")
_BPP_GENE_TREE = re.compile(rb"\s*\([^;\[]*\^[^;\[]*\):0\.0{6,};\s*")
_LONE_TIP = re.compile(rb"('[^']*'|[^\s(),:\[]+)\s*(\[[^\]]*\]\s*)?(#\s*\S+\s*)?(:\s*\S+\s*)?")
_ALIGNMENT = re.compile(rb"\s*(>|\d+\s+\d+\s)|.*begin\s+(data|characters)", re.IGNORECASE | re.DOTALL)


class OtherTextError(MSCError):
    """For a file that is text of some other kind, such as a map."""


class Entry(NamedTuple):
    """Where one tree is in its file."""

    offset: int
    size: int
    line: int
    state: int = NO_STATE
    dialect: int = 0
    name: bytes = b""


class _Header(NamedTuple):
    """The row of a table that names its columns."""

    data: bytes
    offset: int
    separator: str | None


@dataclass(frozen=True)
class Dialect:
    """What a file's header says about the trees that follow."""

    translate: dict[str, str] = field(default_factory=dict)
    bpp_table: BppTable | BppNetwork | None = None
    separator: str | None = None
    bpp_genes: bool = False
    rates_vary: bool = False


@dataclass(frozen=True)
class TreeText:
    """One unparsed tree, with all that is needed to parse it in another process."""

    text: str
    where: str
    dialect: Dialect
    events: Line | None = None

    def parse(self) -> Tree:
        if self.dialect.bpp_table is not None:
            return self.dialect.bpp_table.tree(split_cells(self.text, self.dialect.separator), self.where)
        text, root_time = genes.split_root_time(self.text)
        tree = newick.parse_newick(text, self.where, self.dialect.translate)
        if root_time or self.dialect.bpp_genes:
            tree = genes.timed(tree, root_time, self.dialect.rates_vary)
        return self.events.attached(tree) if self.events else tree


class TreeFile:
    """A file of trees: Newick, NEXUS, or a table with a row per sample."""

    def __init__(self, source: Source, column: int = 0, companions: Sequence[str] = ()) -> None:
        """`column` counts the trees in a table's row. `companions` were passed with the file, and may describe it."""
        self.source, self._column, self._companions = source, column, companions
        self.name = source.name
        self.notes: dict[str, None] = {}
        self._dialects: dict[int, Dialect] = {0: Dialect()}
        with source.open() as stream:
            head = stream.read(_HEAD_SIZE)
        header = _HEADER.search(head, 0, _HEAD_SIZE)
        self._header = header and _Header(
            header[0], header.start(), (header[1] or header[2]).decode().strip(" ") or None
        )
        self._is_nexus = bool(_NEXUS.search(head, 0, _HEAD_SIZE))
        self.head = head
        plain = not self._is_nexus and header is None
        self.bpp_genes = plain and (b"[TH=" in head or bool(_BPP_GENE_FILE.search(self.name)) or _is_old_gtree(head))
        self.bpp_species = plain and newick.has_bpp_values(head.partition(b";")[0].decode("latin-1"))
        self.bpp_table = self._header is not None and is_bpp_table(self._columns)

    @cached_property
    def tree_columns(self) -> list[str]:
        """The names of the columns that hold a tree in a table's first row."""
        for _, cells in self._rows() if self._header and not self.bpp_table else ():
            named = zip(self._columns, cells, strict=False)
            return [name for name, cell in named if cell.startswith(_TREE_STARTS)]
        return []

    @cached_property
    def _run(self) -> list[run.RunDescription]:
        return run.descriptions(self.name, self._companions, self.source.encoding) if self.source.path else []

    @cached_property
    def _columns(self) -> list[str]:
        assert self._header is not None
        return split_cells(self.source.decode(self._header.data, 1), self._header.separator)

    def rates_vary(self) -> bool:
        """Whether this is BPP's, from a run in which the loci have rates of their own."""
        settings = (each.setting("locusrate")[:1] for each in self._run)
        return (self.bpp_table and rates_vary(self._columns)) or any(value not in ("", "0") for value in settings)

    @property
    def has_bands(self) -> bool:
        """Whether this is BPP's table of a run with migration."""
        return self.bpp_table and any(map(BAND.fullmatch, self._columns))

    def expect_rates(self, vary: bool) -> None:
        """For BPP's gene trees without their root times."""
        self._dialects[0] = Dialect(bpp_genes=True, rates_vary=vary)

    def entries(self) -> Iterator[Entry]:
        """Every complete tree, in file order. A file without one is an error."""
        scan = self._nexus if self._is_nexus else self._table if self._header else self._newick
        empty = True
        for entry in scan():
            empty = False
            yield entry
        if empty:
            raise self._no_trees()

    def text(self, entry: Entry, data: bytes) -> TreeText:
        dialect = self._dialects[entry.dialect]
        return TreeText(self.source.decode(data, entry.line), self.source.where(entry.line), dialect)

    def _newick(self) -> Iterator[Entry]:
        """Each tree with what BPP writes after its semicolon."""
        waiting = None
        for piece, entry in self._statements():
            if waiting is not None:
                trailer = genes.TRAILER.match(piece.data)
                if trailer:
                    yield waiting._replace(size=waiting.size + 1 + trailer.end())
                elif b"[TH=" in self.head and not piece.closed and b"[TH=".startswith(piece.data.strip()[:4]):
                    self._cut_off(piece)  # without its root's time, the tree could be misread
                else:
                    yield waiting
            waiting = entry
        if waiting is not None:
            yield waiting

    def _statements(self) -> Iterator[tuple[Piece, Entry | None]]:
        first = True
        for piece in split(self.source):
            start = _tree_start(piece.data)
            if start is None and first and piece.closed:
                lone = _LONE_TIP.fullmatch(piece.data, skip_blank(piece.data))
                start = lone.start() if lone and self.head.count(b";") == 1 else None
            if start is None:
                if b")" in piece.data[skip_blank(piece.data) :] and b"," in piece.data and piece.closed:
                    line = piece.after(skip_blank(piece.data)).line
                    raise MSCError(f"{self.source.where(line)}: A Newick tree must start with '('. Mend it.")
                yield piece, None
                continue
            tree = piece.after(start)
            if piece.closed or (first and newick.is_whole(tree.data.decode("latin-1"))):
                first = False
                yield piece, Entry(tree.offset, len(tree.data), tree.line)
            else:
                self._cut_off(tree)
                yield piece, None

    def _nexus(self) -> Iterator[Entry]:
        dialect, labels = 0, dict[str, str]()
        for whole in split(self.source):
            if whole.closed and (logged := _LOGGED_TREE.match(whole.data)):  # the short way for BEAST's rows
                start, line = logged.end(), whole.line + logged[0].count(b"\n")
                yield Entry(whole.offset + start, len(whole.data) - start, line, int(logged[1]), dialect)
                continue
            piece = whole.after(skip_blank(whole.data))
            command = _COMMAND.match(piece.data)
            word = command[0].lower() if command else b""
            if word in (b"tree", b"utree"):
                if piece.closed:
                    yield self._tree_command(piece.after(len(word)), dialect)
                else:
                    self._cut_off(piece)
            elif word in (b"taxlabels", b"translate") and piece.closed:
                dialect, where = piece.line, self.source.where(piece.line)
                text = self.source.decode(piece.data, piece.line)
                if word == b"taxlabels":
                    labels = nexus.taxlabels(text, where)
                if dialect not in self._dialects or word == b"translate":
                    table = labels if word == b"taxlabels" else nexus.translation(text, where)
                    self._dialects[dialect] = Dialect(table)
            elif not piece.closed and word and b"tree".startswith(word):
                self._cut_off(piece)

    def _tree_command(self, piece: Piece, dialect: int) -> Entry:
        name = _TREE_NAME.match(piece.data, skip_blank(piece.data))
        assert name is not None  # the pattern matches the empty string
        equals = skip_blank(piece.data, name.end())
        if not piece.data.startswith(b"=", equals):
            raise MSCError(f"{self.source.where(piece.line)}: Expected `tree NAME = (...);`. Mend the line.")
        state = _STATE.fullmatch(name[1].strip(b"'"))
        tree = piece.after(equals + 1)
        number = int(state[1]) if state else NO_STATE
        return Entry(tree.offset, len(tree.data), tree.line, number, dialect, name[1].strip(b"'"))

    def _rows(self) -> Iterator[tuple[Piece, list[str]]]:
        """With a character per byte in the cells."""
        assert self._header is not None
        for piece in split(self.source, by_line=True):
            cells = split_cells(piece.data.decode("latin-1"), self._header.separator)
            if (
                piece.offset > self._header.offset
                and any(cells)
                and not cells[0].startswith(("#", "[", self._columns[0]))
            ):
                yield piece, cells

    def _table(self) -> Iterator[Entry]:
        assert self._header is not None
        columns, bpp, count = self._columns, self.bpp_table, len(self.tree_columns)
        if bpp and self._dialects[0].bpp_table is None:
            where = self.source.where(self.head.count(b"\n", 0, self._header.offset) + 1)
            self._dialects[0] = Dialect(
                bpp_table=table_of(columns, where, lambda: self._run), separator=self._header.separator
            )
        for piece, cells in self._rows():
            where, row = self.source.where(piece.line), piece.data.decode("latin-1")
            trees = [cell for cell in cells if cell.startswith(_TREE_STARTS)]
            whole = len(cells) >= len(columns) and (cells[-1] not in trees or cells[-1].endswith(";"))
            if not piece.closed and not whole:
                self._cut_off(piece)
            elif not (bpp or trees):
                raise MSCError(f"{where}: The row holds no tree. Pass a tree file.")
            elif not re.fullmatch("[0-9]{1,18}", cells[0]) or (not bpp and len(trees) != max(count, 1)):
                raise MSCError(
                    f"{where}: A row must have its iteration, and as many trees as the first. Mend or delete it."
                )
            else:
                text = row if bpp else trees[self._column].rstrip("; ")
                start = 0 if bpp else row.find(trees[self._column])
                yield Entry(piece.offset + max(start, 0), len(text), piece.line, int(cells[0]))

    def _cut_off(self, piece: Piece) -> None:
        where = self.source.where(piece.line)
        self.notes[f"{where}: The file ends inside a tree, which was left out. Is the run still going?"] = None

    def _no_trees(self) -> MSCError:
        if self.notes:
            where = next(iter(self.notes)).partition(": The file ends")[0]
            return MSCError(f"{where}: The only tree is cut off, or has an unclosed (, [ or quote. Mend it.")
        if not self.head.strip():
            return MSCError(f"{self.name} is empty. Pass a file with trees.")
        advice = "Pass the tree file (Newick, NEXUS or a trace) of your analysis."
        if _ALIGNMENT.match(self.head):
            return MSCError(f"{self.name} is an alignment, with no trees. {advice}")
        return OtherTextError(f"{self.name} holds no trees. {advice}")


def _tree_start(data: bytes) -> int | None:
    """Where the tree in a statement starts, past titles and what trails the tree before it."""
    position = 0
    while position < len(data):
        start = skip_blank(data, position)
        if data.startswith(b"(", start):
            rooting = data.rfind(b"[&", position, start)
            return start if rooting < 0 else rooting
        end = data.find(b"\n", start)
        line = data[start:] if end < 0 else data[start:end]
        if end < 0 or (b"(" in line and b":" in line and not line.startswith(b"#") and line.count(b",") > 1):
            return None
        position = end + 1
    return None


def _is_old_gtree(head: bytes) -> bool:
    """Whether the trees are written as BPP's were before it added their root times, and have the same leaves."""
    first = _BPP_GENE_TREE.match(head)
    second = first and _BPP_GENE_TREE.match(head, first.end())
    leaves = [set(re.findall(rb"[(,]([^(),:]+):", tree[0])) for tree in (first, second) if tree]
    return len(leaves) == 2 and leaves[0] == leaves[1]
