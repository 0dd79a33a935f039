"""The table of `Posterior.summary`: each species clade's support, and the means and HPD intervals of its values.

An HPD (highest posterior density) interval needs all of a clade's values at once. They wait in a temporary database on
disk, and only one quantity of one clade is in memory at a time.
"""

from __future__ import annotations

import contextlib
import math
import sqlite3
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.chain.work_items import WorkItem
from toytree_msc.chain.workers import Workers
from toytree_msc.model.branch_statistics import branch_columns
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.reading import ModelOptions

if TYPE_CHECKING:
    import pandas

Clade = tuple[str, ...]
"""The sorted names of the species below a branch."""

_HPD_MASS = 0.95
"""The share of the values that an HPD interval holds."""

_ROUNDING_SLACK = 1e-9
"""Taken off a number of values before it is rounded up, so that the rounding error of floats cannot add a value."""


class _CladeValues(NamedTuple):
    """What one sample says of a clade's branch. NaN, which the database stores as NULL, is what it does not say."""

    height: float
    """The height of the clade's node."""
    size: float
    """The mean of the population sizes that are known along the branch."""
    extra_lineages: float
    """The lineages that leave the branch beyond the first of each locus, summed over the loci."""


class MeanAndHpd(NamedTuple):
    """The mean of some values, and the two ends of their HPD interval."""

    mean: float
    hpd_low: float
    hpd_high: float


def summarise_clades(
    items: Iterable[WorkItem], total: int, model_options: ModelOptions, workers: Workers
) -> pandas.DataFrame:
    """Return a row for each clade of the `total` samples: the best supported first, and of equals the smallest."""
    import pandas

    sample_count = 0
    with contextlib.closing(sqlite3.connect("")) as database:  # an unnamed database is a temporary file
        database.execute(f"CREATE TABLE measured (clade, {', '.join(_CladeValues._fields)})")
        number_of_clade: dict[Clade, int] = {}  # the database knows a clade by this number
        for values_of_clade in workers.measure_each(_measure_clades, items, total, model_options, "Summarising"):
            sample_count += 1
            records = []
            for clade, values in values_of_clade.items():
                number = number_of_clade.setdefault(clade, len(number_of_clade))
                records.append((number, *values))
            database.executemany("INSERT INTO measured VALUES (?, ?, ?, ?)", records)
        database.execute("CREATE INDEX by_clade ON measured (clade)")
        rows = [_clade_row(database, clade, number, sample_count) for clade, number in number_of_clade.items()]
    rows.sort(key=lambda row: (-row["support"], len(row["clade"]), row["clade"]))
    columns = ["clade", "support"]
    for quantity in _CladeValues._fields:
        columns += [f"{quantity}_{statistic}" for statistic in MeanAndHpd._fields]
    return pandas.DataFrame(rows, columns=columns)


def mean_and_hpd(values: NDArray[np.float64]) -> MeanAndHpd:
    """Return the mean of the values, and the shortest interval that holds at least 95% of them.

    All three numbers are NaN if there are no values. The array is sorted in place.
    """
    if not len(values):
        return MeanAndHpd(math.nan, math.nan, math.nan)
    values.sort()
    count_inside = math.ceil(_HPD_MASS * len(values) - _ROUNDING_SLACK)
    # Each run of `count_inside` neighbours is a candidate, from lows[i] to highs[i].
    lows = values[: len(values) - count_inside + 1]
    highs = values[count_inside - 1 :]
    shortest = int(np.argmin(highs - lows))
    return MeanAndHpd(mean=float(values.mean()), hpd_low=float(lows[shortest]), hpd_high=float(highs[shortest]))


def _clade_row(database: sqlite3.Connection, clade: Clade, number: int, sample_count: int) -> dict[str, Any]:
    """Return the table's row for the clade that has this `number` in the database."""
    (samples_with_clade,) = database.execute("SELECT count(*) FROM measured WHERE clade = ?", (number,)).fetchone()
    row = {"clade": clade, "support": samples_with_clade / sample_count}
    for quantity in _CladeValues._fields:
        query = f"SELECT {quantity} FROM measured WHERE clade = ? AND {quantity} IS NOT NULL"
        values = np.fromiter((value for (value,) in database.execute(query, (number,))), dtype=float)
        for statistic, estimate in mean_and_hpd(values)._asdict().items():
            row[f"{quantity}_{statistic}"] = estimate
    return row


def _measure_clades(embedding: Embedding) -> dict[Clade, _CladeValues]:
    """Return the values of each clade of one sample. This runs in a worker."""
    columns = branch_columns(embedding)
    values_of_clade = {}
    for branch in reversed(range(len(embedding.species))):  # root first: of two with one clade, the lower counts
        sizes = embedding.sizes.known_of_branch(branch)
        values_of_clade[columns["clade"][branch]] = _CladeValues(
            height=columns["bottom"][branch] if embedding.coalescences_are_dated else math.nan,
            size=sum(sizes) / len(sizes) if sizes else math.nan,
            extra_lineages=columns["extra_lineages"][branch] if embedding.loci else math.nan,
        )
    return values_of_clade
