"""The cells of one row of a table, as programs and spreadsheets write them."""

from __future__ import annotations

import csv
import re


def split_cells(line: str, separator: str | None) -> list[str]:
    """Cells without their padding and quotes. With no separator, white space divides them."""
    if separator is None:
        cells = re.findall(r"\"[^\"]*\"|'[^']*'(?!\S)|\S+", line)
    elif line.startswith('"') or re.search(re.escape(separator) + ' *"', line):
        try:
            cells = next(csv.reader([line.rstrip("\r")], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    return [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] in "'\"" else cell for cell in cells]
