"""Linear rows over 0/1 variables as flat arrays for the prover's kernel.

Literal 2v is variable v, and 2v + 1 is its negation. Each row becomes a sum of literals with positive
whole weights, heaviest first, which may lose at most its `room` to false literals.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.order.engines.linear_model import ONE, Terms

Longs = NDArray[np.int64]
WEIGHT_BITS = 40


class Solver(NamedTuple):
    """The rows, and the state of a search that can be stopped and resumed."""

    rows: Longs
    """Per row: START, ROOM, and SLACK, which is the room left."""
    terms: Longs
    """Per term of a row: its literal and weight."""
    uses: Longs
    """Per use of a literal, from its FIRST_USE: the row and the weight."""
    literals: Longs
    """Per literal: VALUE (1 true, -1 false, 0 open), FIRST_USE, and the first clause that is WATCHING it."""
    variables: Longs
    """Per variable: LEVEL, REASON, PLACE on the trail, saved PHASE, SEEN, ACTIVITY."""
    trail: Longs
    clauses: Longs
    """Learnt clauses, one after another: last use, length, the next watchers of literals 0 and 1, the literals.

    A clause is known by the place of its length.
    """
    scratch: Longs
    """Two rows: an explanation, and the clause being learnt."""
    ranking: Longs
    """A tournament tree of activity * SPAN + variable, or -1, to find the most active open variable."""
    counters: Longs


START, ROOM, SLACK = range(3)
VALUE, FIRST_USE, WATCHING = range(3)
LEVEL, REASON, PLACE, PHASE, SEEN, ACTIVITY = range(6)
ASSIGNED, PROPAGATED, DEPTH, CLAUSE_END, CONFLICTS, BUMP, WORK, SINCE_RESTART = range(8)
OPEN, SOLVED, REFUTED, FULL = range(4)
SPAN = 1 << 20
DECIDED = 1 << 40
"""The reason of a literal that has none. Row r is reason r, and the clause at c is reason -c."""


def load_rows(rows: Sequence[Terms], count: int, phases: Mapping[int, bool], clause_room: int) -> Solver:
    """Round the rows to whole weights, always so that a row gets easier to satisfy."""
    sizes = np.fromiter(map(len, rows), np.int64, len(rows))
    row = np.repeat(np.arange(len(rows)), sizes)
    variable = np.fromiter(chain.from_iterable(rows), np.int64, len(row))
    factor = np.fromiter(chain.from_iterable(terms.values() for terms in rows), float, len(row))
    largest = np.zeros(len(rows))
    np.maximum.at(largest, row, np.abs(factor))
    whole = np.ceil(np.ldexp(factor, WEIGHT_BITS - np.frexp(largest)[1][row])).astype(np.int64)
    room = np.zeros(len(rows), np.int64)
    np.add.at(room, row, np.where(variable == ONE, whole, np.maximum(whole, 0)))

    kept = np.flatnonzero((variable != ONE) & (whole != 0))
    kept = kept[np.lexsort((-np.abs(whole[kept]), row[kept]))]
    row, literal, weight = row[kept], 2 * variable[kept] + (whole[kept] < 0), np.abs(whole[kept])
    by_literal = np.argsort(literal, kind="stable")

    table = np.zeros((len(rows) + 1, 3), np.int64)
    table[:, START] = np.searchsorted(row, np.arange(len(rows) + 1))
    table[:-1, ROOM] = table[:-1, SLACK] = room
    literals = np.zeros((2 * count + 1, 3), np.int64)
    literals[:, FIRST_USE] = np.searchsorted(literal[by_literal], np.arange(2 * count + 1))
    variables = np.zeros((count, 6), np.int64)
    variables[:, PHASE] = 1
    variables[list(phases), PHASE] = [not value for value in phases.values()]
    variables[list(phases), ACTIVITY] = 1
    counters = np.zeros(8, np.int64)
    counters[CLAUSE_END], counters[BUMP] = 1, 1 << 10
    return Solver(
        table,
        np.column_stack((literal, weight)),
        np.column_stack((row[by_literal], weight[by_literal])),
        literals,
        variables,
        np.zeros(count, np.int64),
        np.empty(clause_room + count + 5, np.int64),
        np.zeros((2, count + 1), np.int64),
        np.full(2 * max(count, 1), -1, np.int64),
        counters,
    )
