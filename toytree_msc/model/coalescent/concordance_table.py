"""The table of `MSCTree.concordance`: how the loci resolve each inner branch, with its length in coalescent units."""

from __future__ import annotations

import math
from typing import Any
from weakref import WeakKeyDictionary

from toytree_msc.model.coalescent.units_from_quartets import units_from_quartets
from toytree_msc.model.coalescent.units_from_sizes import units_from_sizes
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.concordance import CONCORDANCE_COLUMNS, concordance_of

TABLE_COLUMNS = (*CONCORDANCE_COLUMNS, "coalescent_units", "is_lower_bound", "anomaly_zone")
"""The columns of the table that follow `clade`."""
LONGEST_ANOMALOUS_PARENT = 0.27
"""No branch under one of more coalescent units than this is in the anomaly zone."""

_cache: WeakKeyDictionary[Embedding, dict[int, dict[str, Any]]] = WeakKeyDictionary()
"""The tables so far, each kept for as long as its embedding lives."""


def concordance_table(embedding: Embedding) -> dict[int, dict[str, Any]]:
    """Return a row with `clade` and the TABLE_COLUMNS for each inner branch, by the branch's number.

    A length comes from the branch's times and sizes if those are known, and otherwise from its quartets.
    """
    if embedding in _cache:
        return _cache[embedding]
    units = units_from_sizes(embedding)
    lower_bounds = set()
    parts_of_one_length = {}
    for branch, estimate in units_from_quartets(embedding).items():
        if math.isnan(units[branch]):
            units[branch] = estimate.units
            parts_of_one_length[branch] = estimate.branches
            if estimate.is_lower_bound:
                lower_bounds.add(branch)

    rows = {}
    for branch, row in concordance_of(embedding).rows.items():
        parent = embedding.species.parent[branch]
        while parent in parts_of_one_length.get(branch, ()):
            parent = embedding.species.parent[parent]
        both_are_known = branch not in lower_bounds and parent not in lower_bounds
        rows[branch] = {
            **row,
            "coalescent_units": units[branch],
            "is_lower_bound": branch in lower_bounds,
            "anomaly_zone": both_are_known and is_in_anomaly_zone(units[branch], parent_units=units[parent]),
        }
    _cache[embedding] = rows
    return rows


def is_in_anomaly_zone(units: float, parent_units: float) -> bool:
    """Return whether a branch and the one above it are so short that the likeliest gene tree is not the species tree.

    The limit is that of Degnan and Rosenberg (2006) for four species. The answer is False if a length is NaN.
    """
    if math.isnan(units) or math.isnan(parent_units) or parent_units > LONGEST_ANOMALOUS_PARENT:
        return False
    if parent_units == 0:  # The limit grows without bound as the parent's length goes to zero.
        return math.isfinite(units)
    limit = math.log(2 / 3 + (3 - 2 * math.exp(-2 * parent_units)) / (18 * math.expm1(parent_units)))
    return units < limit
