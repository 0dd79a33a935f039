"""The tables that `toytree-msc check` and `toytree-msc introgression` print and write."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.tables import TRANSFER_COLUMNS, Rows
from toytree_msc.model.many_loci.concordance import COLUMNS, concordance_of
from toytree_msc.model.many_loci.lazy_loci import names_of

HEADS = {
    "concordance": ("idx", "clade", *COLUMNS),
    "support": ("locus", "resolution"),
    "transfers": TRANSFER_COLUMNS,
    "topologies": ("count", "share", "topology", "loci"),
}
_FORMULA = ("=", "+", "-", "@")


def concordance(embedding: Embedding | None) -> Rows:
    rows = {} if embedding is None else concordance_of(embedding).rows
    return without_nan([{"idx": idx} | row for idx, row in rows.items()])


def support(embedding: Embedding, branch: Any) -> Rows:
    verdicts = concordance_of(embedding).verdicts(branch, "--support")
    return [{"locus": name, "resolution": each} for name, each in zip(names_of(embedding.loci), verdicts, strict=True)]


def without_nan(rows: Rows) -> Rows:
    """JSON has no NaN."""
    return [
        {key: None if isinstance(value, float) and math.isnan(value) else value for key, value in row.items()}
        for row in rows
    ]


def as_tsv(heads: Sequence[str], rows: Rows) -> str:
    """Lists are joined by commas. A name that a spreadsheet would run as a formula gets an apostrophe before it."""
    file = io.StringIO()
    writer = csv.writer(file, delimiter="\t", lineterminator="\n")
    writer.writerow(heads)
    for row in rows:
        cells = (",".join(row[key]) if isinstance(row[key], tuple) else row[key] for key in heads)
        writer.writerow(f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA) else cell for cell in cells)
    return file.getvalue()


def as_lines(rows: Sequence[Mapping[str, Any]], digits: int) -> list[str]:
    """Numbers in aligned columns, and then the names."""
    wordy = [key for key in rows[0] if any(isinstance(row[key], str | tuple) for row in rows)]
    numeric = [key for key in rows[0] if key not in wordy]
    cells = [numeric, *([_cell(row[key], digits) for key in numeric] for row in rows)]
    widths = [max(len(row[i]) for row in cells) for i in range(len(numeric))]
    words = [wordy, *([_cell(row[key], digits) for key in wordy] for row in rows)]
    return [
        "  " + "  ".join([*map(str.rjust, row, widths), " | ".join(names)])
        for row, names in zip(cells, words, strict=True)
    ]


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, tuple):
        return ",".join(value)
    return "-" if value is None else f"{value:.{digits}g}" if isinstance(value, float) else str(value)
