"""Read a table that says one thing of each species: its group for `clades=`, or its new name for `tip_labels=`.

    Homo_sapiens  Apes              group,species
    Mus_musculus  Rodents           Apes,Homo sapiens

The table may have a title, a header, its columns in any order, and one of several separators. As with a map file, the
form is not guessed from the text: the reading that finds most of the tree's species wins.
"""

from __future__ import annotations

from collections.abc import Collection, Container
from typing import NamedTuple

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io import limits
from toytree_msc.io.formats.map_file import SEPARATORS, LooseNameSet, content_lines
from toytree_msc.io.text.cells import split_cells
from toytree_msc.io.text.source import TextSource

_SPECIES_TITLES = {"species", "sp", "taxon", "taxa", "tip", "tips", "name", "old", "old name", "tip label", "id"}
"""Usual titles of the column of species."""
_NO_BREAK_SPACE = "\xa0"
"""Text that is copied from a web page has these. They are read as spaces, so that names which look alike are so."""
_MAX_COLUMNS = 50
"""Only so many columns are searched for the species."""


class TableKind(NamedTuple):
    """What a table says of each species."""

    value: str
    """The word for it in messages."""
    titles: tuple[str, ...]
    """Usual titles of its column, the likeliest first."""


GROUPS = TableKind("group", titles=("group", "clade", "groups", "clades"))
NEW_NAMES = TableKind("new name", titles=("new", "new name", "label", "new label"))


class _Reading(NamedTuple):
    """One way to cut a table into cells, with the column in which that puts the species."""

    rows: list[list[str]]
    species_column: int


def read_species_table(source: TextSource, species: Collection[str], kind: TableKind) -> list[tuple[str, str]]:
    """Return the (species, value) pair of each row that has both, also where the species is not one of `species`."""
    with source.open() as stream:
        data = stream.read(limits.MAX_MAP_BYTES + 1)
    if len(data) > limits.MAX_MAP_BYTES:
        raise MSCError(
            f"{source.name} is past the limit of {limits.MAX_MAP_BYTES >> 20} MB for a table. "
            f"Pass one with a species and its {kind.value} in each row."
        )
    known = LooseNameSet(species)
    lines = [line.replace(_NO_BREAK_SPACE, " ") for line in content_lines(source, data)]
    readings = _readings(lines, known)
    best = max(readings, key=lambda reading: _count_species(reading, known), default=None)
    if best is None or not _count_species(best, known):
        raise MSCError(
            f"{source.name} gives no {kind.value} to any of the species {comma_list(species)}. "
            f"Write a species and its {kind.value} in each row, with a tab or a comma between them."
        )

    header, rows = _split_off_header(best, known, kind)
    column = _value_column(source, _Reading(rows, best.species_column), header, kind)
    pairs = [(_cell(row, best.species_column), _cell(row, column)) for row in rows]
    return [(name, value) for name, value in pairs if name and value]


def _readings(lines: list[str], known: Container[str]) -> list[_Reading]:
    """Return every way to read the lines, the preferred ones first."""
    readings = []
    for separator in SEPARATORS:
        rows = [split_cells(line, separator) for line in lines]
        width = min(max(map(len, rows), default=0), _MAX_COLUMNS)
        if separator is None:  # A name of several words is not taken for several columns.
            readings.append(_Reading([_species_and_rest(row, known) for row in rows], species_column=0))
            readings.append(_Reading([_rest_and_species(row, known) for row in rows], species_column=1))
        else:
            readings += [_Reading(rows, column) for column in range(width)]
    return readings


def _species_and_rest(words: list[str], known: Container[str]) -> list[str]:
    """Return a row's words as two cells: the most first words that name a species, or else one word, and the rest."""
    count = max((count for count in range(1, len(words)) if " ".join(words[:count]) in known), default=1)
    return [" ".join(words[:count]), " ".join(words[count:])]


def _rest_and_species(words: list[str], known: Container[str]) -> list[str]:
    """Return a row's words as two cells, of which the second has the most last words that name a species, or one."""
    start = min((start for start in range(1, len(words)) if " ".join(words[start:]) in known), default=len(words) - 1)
    return [" ".join(words[:start]), " ".join(words[start:])]


def _count_species(reading: _Reading, known: Container[str]) -> int:
    """Return how many different species of the tree a reading finds in rows that have another cell too."""
    names = {_cell(row, reading.species_column) for row in reading.rows if sum(1 for cell in row if cell) > 1}
    return sum(1 for name in names if name in known)


def _split_off_header(reading: _Reading, known: Container[str], kind: TableKind) -> tuple[list[str], list[list[str]]]:
    """Return the header in lower case, or nothing if there is none, and the rows below it.

    A header stands above the first species and has a usual title. Any other row is data, so that a misspelt species in
    the first row is reported and not passed over.
    """
    for number, row in enumerate(reading.rows):
        if _cell(row, reading.species_column) in known:
            break
        titles = [cell.lower().replace("_", " ").replace(".", " ") for cell in row]
        if _cell(titles, reading.species_column) in _SPECIES_TITLES or set(titles).intersection(kind.titles):
            return titles, reading.rows[number + 1 :]
    return [], reading.rows


def _value_column(source: TextSource, reading: _Reading, header: list[str], kind: TableKind) -> int:
    """Return the column with a fitting title, or else the first that is filled after the species', or before it."""
    filled = {column for row in reading.rows for column, cell in enumerate(row) if cell} - {reading.species_column}
    for title in kind.titles:
        if title in header and header.index(title) in filled:
            return header.index(title)
    column = min(filled, key=lambda column: (column < reading.species_column, abs(column - reading.species_column)))
    if len(filled) > 1:
        warn(
            f"{source.name} has several columns beside the species. Column {column + 1} was taken for the "
            f"{kind.value}. To choose another, give it the title {kind.titles[0]!r}."
        )
    return column


def _cell(row: list[str], column: int) -> str:
    """Return a cell of a row, which is empty if the row ends before it."""
    return row[column] if column < len(row) else ""
