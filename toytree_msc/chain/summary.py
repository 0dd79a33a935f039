"""Support, means and HPD intervals by species clade. The values wait on disk, so memory stays flat."""

from __future__ import annotations

import contextlib
import math
import sqlite3
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from toytree_msc.chain.workers import Item, Workers
from toytree_msc.model.branch_statistics import branch_columns
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.reading import ModelOptions

if TYPE_CHECKING:
    import pandas

QUANTITIES = ("height", "size", "extra_lineages")
MASS = 0.95
Clade = tuple[str, ...]


def summarise(items: Iterable[Item], total: int, choices: ModelOptions, workers: Workers) -> pandas.DataFrame:
    import pandas

    clades: dict[Clade, int] = {}
    samples, rows = 0, []
    with contextlib.closing(sqlite3.connect("")) as store:  # an unnamed database is a temporary file
        store.execute(f"CREATE TABLE measured (clade, {', '.join(QUANTITIES)})")
        for measured in workers.measured(_measure, items, total, choices, "Summarising"):
            samples += 1
            values = [(clades.setdefault(clade, len(clades)), *rest) for clade, rest in measured.items()]
            store.executemany("INSERT INTO measured VALUES (?, ?, ?, ?)", values)
        store.execute("CREATE INDEX by_clade ON measured (clade)")
        for clade, number in clades.items():
            (count,) = store.execute("SELECT count(*) FROM measured WHERE clade = ?", (number,)).fetchone()
            row: list[Any] = [clade, count / samples]
            for name in QUANTITIES:
                query = f"SELECT {name} FROM measured WHERE clade = ? AND {name} IS NOT NULL"
                row += mean_and_hpd(np.fromiter((value for (value,) in store.execute(query, (number,))), float))
            rows.append(row)
    columns = [f"{name}_{part}" for name in QUANTITIES for part in ("mean", "hpd_low", "hpd_high")]
    rows.sort(key=lambda row: (-row[1], len(row[0]), row[0]))
    return pandas.DataFrame(rows, columns=["clade", "support", *columns])


def mean_and_hpd(values: Any) -> tuple[float, float, float]:
    """The mean, and the shortest interval that holds at least MASS of the values."""
    if not len(values):
        return math.nan, math.nan, math.nan
    values.sort()
    inside = math.ceil(MASS * len(values) - 1e-9)
    start = int(np.argmin(values[inside - 1 :] - values[: len(values) - inside + 1]))
    return float(values.mean()), float(values[start]), float(values[start + inside - 1])


def _measure(embedding: Embedding) -> dict[Clade, tuple[float, float, float]]:
    """NaN, which the database stores as NULL, stands for what the sample does not tell."""
    table = branch_columns(embedding)
    return {
        table["clade"][branch]: (
            table["bottom"][branch] if embedding.timed else math.nan,
            _mean(embedding.sizes.known_along(branch)),
            table["extra_lineages"][branch] if embedding.loci else math.nan,
        )
        for branch in reversed(range(len(embedding.species)))
    }


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else math.nan
