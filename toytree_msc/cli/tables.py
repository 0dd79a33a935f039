"""Format the tables of `toytree-msc check` and `toytree-msc introgression`, for the terminal and as TSV files.

A table is a list of rows, and a row is a dict from the name of a column to its value. A value is a number, True or
False, a name, a tuple of names, or None where it is unknown.
"""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Sequence
from typing import Any

TableRows = list[dict[str, Any]]

_FORMULA_STARTS = ("=", "+", "-", "@")
"""A spreadsheet runs a cell that starts with one of these as a formula."""


def nan_to_none(rows: TableRows) -> TableRows:
    """Return the rows with None in place of each NaN, which JSON does not have."""
    return [{column: None if _is_nan(value) else value for column, value in row.items()} for row in rows]


def format_tsv(columns: Sequence[str], rows: TableRows) -> str:
    """Return these columns of a table as tab-separated text, under a line with their names."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        writer.writerow([_tsv_cell(row[column]) for column in columns])
    return text.getvalue()


def format_aligned(rows: TableRows, digits: int) -> list[str]:
    """Return a table as indented lines for the terminal, the first with the names of the columns.

    The numbers come first, aligned on the right and with this many significant digits. The columns with names follow
    unaligned, since a clade can be very long. There must be at least one row.
    """
    name_columns = [column for column in rows[0] if _holds_names(rows, column)]
    number_columns = [column for column in rows[0] if column not in name_columns]
    heading = {column: column for column in rows[0]}
    text_rows = [heading]
    for row in rows:
        text_rows.append({column: _terminal_cell(row[column], digits) for column in heading})
    width_of_column = {column: max(len(row[column]) for row in text_rows) for column in number_columns}
    lines = []
    for text_row in text_rows:
        numbers = [text_row[column].rjust(width_of_column[column]) for column in number_columns]
        names = " | ".join(text_row[column] for column in name_columns)
        lines.append("  " + "  ".join([*numbers, names]))
    return lines


def _is_nan(value: Any) -> bool:
    """Return whether a value of any type is NaN."""
    return isinstance(value, float) and math.isnan(value)


def _holds_names(rows: TableRows, column: str) -> bool:
    """Return whether some row has a name or a tuple of names in this column."""
    return any(isinstance(row[column], str | tuple) for row in rows)


def _tsv_cell(value: Any) -> Any:
    """Return a value for a TSV file, with a tuple of names joined by commas.

    A name that a spreadsheet would run as a formula gets an apostrophe before it.
    """
    cell = ",".join(value) if isinstance(value, tuple) else value
    if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell


def _terminal_cell(value: Any, digits: int) -> str:
    """Return a value as text for the terminal: "-" for None, and a float with this many significant digits."""
    if value is None:
        return "-"
    if isinstance(value, tuple):
        return ",".join(value)
    if isinstance(value, float):
        return f"{value:.{digits}g}"
    return str(value)
