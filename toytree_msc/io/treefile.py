"""Find the trees in a file without parsing them. The format is told from the content."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from dendropy.dataio.nexusprocessing import NexusTokenizer
from dendropy.utility.error import DataParseError

from toytree_msc.errors import MSCError
from toytree_msc.io import newick
from toytree_msc.io.bpp import BppTable, is_bpp_table
from toytree_msc.io.cells import split_cells
from toytree_msc.io.statements import Piece, skip_blank, split
from toytree_msc.io.text import Source
from toytree_msc.model.tree import Tree

NO_STATE = -1
_HEAD_SIZE = 1 << 16
_NEXUS = re.compile(rb"^\s*(#nexus\b|begin\s+\w+\s*;)", re.IGNORECASE | re.MULTILINE)
_HEADER = re.compile(  # of a trace: it has tabs, or a row that starts with a number follows
    rb'^"?(?:gen|iteration|sample|state)"?(?:(\t)[^(\n]*$|([ ,;])[^(\n]*(?=\n\s*"?\d))', re.IGNORECASE | re.MULTILINE
)
_COMMAND = re.compile(rb"[a-zA-Z]+")
_TREE_NAME = re.compile(rb"\s*(?:\*\s*)?('[^']*'|[^\s=\[]*)")
_LOGGED_TREE = re.compile(rb"\s*tree STATE_(\d{1,18}) (?:\[[^\[\]]*\] )?=")
_STATE = re.compile(rb"(?:state_|gen\.|rep\.|tree_?state_?)(\d{1,18})", re.IGNORECASE)
_LONE_TIP = re.compile(rb"('[^']*'|[^\s(),:\[]+)\s*(\[[^\]]*\]\s*)?(#\s*\S+\s*)?(:\s*\S+\s*)?")
_ALIGNMENT = re.compile(rb"\s*(>|\d+\s+\d+\s)|.*begin\s+(data|characters)", re.IGNORECASE | re.DOTALL)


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
    bpp_table: BppTable | None = None
    separator: str | None = None


@dataclass(frozen=True)
class TreeText:
    """One unparsed tree, with all that is needed to parse it in another process."""

    text: str
    where: str
    dialect: Dialect

    def parse(self) -> Tree:
        if self.dialect.bpp_table is not None:
            return self.dialect.bpp_table.tree(split_cells(self.text, self.dialect.separator), self.where)
        return newick.parse_newick(self.text, self.where, self.dialect.translate)


class TreeFile:
    """A file of trees: Newick, NEXUS, or a table with a row per sample."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.name = source.name
        self.notes: dict[str, None] = {}
        self._dialects: dict[int, Dialect] = {0: Dialect()}
        with source.open() as stream:
            head = stream.read()
        header = _HEADER.search(head, 0, _HEAD_SIZE)
        self._header = header and _Header(
            header[0], header.start(), (header[1] or header[2]).decode().strip(" ") or None
        )
        self._is_nexus = bool(_NEXUS.search(head, 0, _HEAD_SIZE))
        self._head = head[:_HEAD_SIZE]
        plain = not self._is_nexus and header is None
        self.bpp_genes = plain and b"[TH=" in head
        self.bpp_species = plain and newick.has_bpp_values(head.partition(b";")[0].decode("latin-1"))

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
        first = True
        for piece in split(self.source):
            start = _tree_start(piece.data)
            if start is None and first and piece.closed:
                lone = _LONE_TIP.fullmatch(piece.data, skip_blank(piece.data))
                start = lone.start() if lone and self._head.count(b";") == 1 else None
            if start is None:
                if b")" in piece.data[skip_blank(piece.data) :] and b"," in piece.data and piece.closed:
                    line = piece.after(skip_blank(piece.data)).line
                    raise MSCError(f"{self.source.where(line)}: A Newick tree must start with '('. Mend it.")
                continue
            tree = piece.after(start)
            if piece.closed or (first and newick.is_whole(tree.data.decode("latin-1"))):
                first = False
                yield Entry(tree.offset, len(tree.data), tree.line)
            else:
                self._cut_off(tree)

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
                dialect = piece.line
                if word == b"taxlabels":
                    labels = _numbered_labels(self._tokens(piece))
                if dialect not in self._dialects or word == b"translate":
                    table = labels if word == b"taxlabels" else self._translation(piece)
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

    def _tokens(self, piece: Piece) -> list[str | None]:
        """The words after the command's name, with None for a comma."""
        text = self.source.decode(piece.data, piece.line)
        tokenizer = NexusTokenizer(io.StringIO(text), preserve_unquoted_underscores=True)
        try:
            return [None if t == "," and not tokenizer.is_token_quoted else t for t in tokenizer][1:]
        except (DataParseError, RecursionError):
            raise MSCError(f"{self.source.where(piece.line)}: A quote is not closed. Mend it.") from None

    def _translation(self, piece: Piece) -> dict[str, str]:
        tokens = self._tokens(piece)
        keys, names, commas = tokens[0::3], tokens[1::3], tokens[2::3]
        if not len(set(keys)) == len(keys) == len(names) or None in keys or None in names or any(commas):
            raise MSCError(
                f"{self.source.where(piece.line)}: Translate must list each key once, as `1 A, 2 B;`. "
                "Put names with spaces or punctuation in single quotes."
            )
        return {str(key): str(name) for key, name in zip(keys, names, strict=True)}

    def _table(self) -> Iterator[Entry]:
        assert self._header is not None
        separator = self._header.separator
        columns = split_cells(self.source.decode(self._header.data, 1), separator)
        bpp = is_bpp_table(columns)
        for piece in split(self.source, by_line=True):
            where, row = self.source.where(piece.line), piece.data.decode("latin-1")  # a character per byte
            if bpp and piece.offset == self._header.offset:
                self._dialects[0] = Dialect(bpp_table=BppTable(columns, where), separator=separator)
            cells = split_cells(row, separator)
            if piece.offset <= self._header.offset or not any(cells) or cells[0].startswith(("#", "[", columns[0])):
                continue
            trees = [cell for cell in cells if cell.startswith(("(", "[&"))]
            whole = len(cells) >= len(columns) and (cells[-1] not in trees or cells[-1].endswith(";"))
            if not piece.closed and not whole:
                self._cut_off(piece)
            elif not (bpp or trees):
                raise MSCError(f"{where}: The row holds no tree. Pass a tree file.")
            elif not re.fullmatch("[0-9]{1,18}", cells[0]) or len(trees) > 1:
                raise MSCError(f"{where}: A row must start with its iteration and hold one tree. Mend or delete it.")
            else:
                text = row if bpp else trees[0].rstrip("; ")
                yield Entry(piece.offset + max(row.find(text), 0), len(text), piece.line, int(cells[0]))

    def _cut_off(self, piece: Piece) -> None:
        where = self.source.where(piece.line)
        self.notes[f"{where}: The file ends inside a tree, which was left out. Is the run still going?"] = None

    def _no_trees(self) -> MSCError:
        if self.notes:
            where = next(iter(self.notes)).partition(": The file ends")[0]
            return MSCError(f"{where}: The only tree is cut off, or has an unclosed (, [ or quote. Mend it.")
        if not self._head.strip():
            return MSCError(f"{self.name} is empty. Pass a file with trees.")
        kind = "is an alignment, with no trees" if _ALIGNMENT.match(self._head) else "holds no trees"
        return MSCError(f"{self.name} {kind}. Pass the tree file (Newick, NEXUS or a trace) of your analysis.")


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


def _numbered_labels(tokens: list[str | None]) -> dict[str, str]:
    """Taxlabels by number, for trees without Translate. Some programs write the numbers out."""
    words = [token for token in tokens if token is not None]
    numbers = [str(i) for i in range(1, len(words) + 1)]
    if len(words) % 2 == 0 and words[::2] == numbers[: len(words) // 2]:
        words = words[1::2]
    taken = set(words)
    return {number: word for number, word in zip(numbers, words, strict=False) if number not in taken}
