"""Cut one row of a table into its cells, as programs and spreadsheets write them."""

from __future__ import annotations

import csv
import re

_QUOTED_TEXT_OR_WORD = re.compile(r"\"[^\"]*\"|'[^']*'(?!\S)|\S+")
"""One cell of a row whose cells are divided by white space."""


def split_cells(line: str, separator: str | None) -> list[str]:
    """Return the cells of a row, without the white space and the quotes around each.

    With `separator=None`, any white space outside quotes divides the cells.
    """
    if separator is None:
        cells = _QUOTED_TEXT_OR_WORD.findall(line)
    elif line.startswith('"') or re.search(re.escape(separator) + ' *"', line):
        cells = _split_as_csv(line, separator)
    else:
        cells = line.split(separator)
    return [_without_quotes(cell.strip()) for cell in cells]


def _split_as_csv(line: str, separator: str) -> list[str]:
    """Split a row in which a cell in double quotes may hold the separator. A row that is not valid CSV is one cell."""
    try:
        return next(csv.reader([line.rstrip("\r")], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _without_quotes(cell: str) -> str:
    """Return a cell without the pair of single or double quotes around it, if it has one."""
    if len(cell) > 1 and cell[0] in "'\"" and cell[-1] == cell[0]:
        return cell[1:-1]
    return cell
