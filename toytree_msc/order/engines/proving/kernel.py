"""Conflict-driven clause learning over weighted rows, compiled. All arithmetic is in integers.

`DECIDED + 0` makes a constant a plain integer, so that numba compiles each function once.
"""

from __future__ import annotations

from toytree_msc.order.engines.proving.arrays import (
    ACTIVITY,
    ASSIGNED,
    BUMP,
    CLAUSE_END,
    CONFLICTS,
    DECIDED,
    DEPTH,
    FIRST_USE,
    FULL,
    LEVEL,
    OPEN,
    PHASE,
    PLACE,
    PROPAGATED,
    REASON,
    REFUTED,
    ROOM,
    SEEN,
    SINCE_RESTART,
    SLACK,
    SOLVED,
    SPAN,
    START,
    VALUE,
    WATCHING,
    WORK,
    Solver,
)
from toytree_msc.support.kernels import jit

RESTART_EVERY = 100
MAX_BUMP = 1 << 34
PATIENCE = 30_000
"""A learnt clause is no longer watched once its length times the conflicts since its last use is this."""


@jit
def _assign(s: Solver, literal: int, reason: int) -> None:
    variable, place = literal >> 1, s.counters[ASSIGNED]
    s.literals[literal, VALUE], s.literals[literal ^ 1, VALUE] = 1, -1
    s.variables[variable, LEVEL], s.variables[variable, REASON] = s.counters[DEPTH], reason
    s.variables[variable, PLACE], s.trail[place] = place, literal
    s.counters[ASSIGNED] = place + 1


@jit
def _rank(s: Solver, variable: int, key: int) -> None:
    """Set a variable's key in the tournament tree, in logarithmic time."""
    node = len(s.trail) + variable
    while node and s.ranking[node] != key:
        s.ranking[node] = key
        rival = s.ranking[node ^ 1] if node > 1 else key
        node, key = node >> 1, rival if rival > key else key


@jit
def _tighten(s: Solver, row: int) -> None:
    """Set every open literal that the row cannot afford to lose."""
    k = s.rows[row, START]
    while k < s.rows[row + 1, START] and s.terms[k, 1] > s.rows[row, SLACK]:
        if s.literals[s.terms[k, 0], VALUE] == 0:
            _assign(s, s.terms[k, 0], row)
        k += 1


@jit
def _visit_watchers(s: Solver, false: int) -> int:
    """Find new watches for the clauses that watch a false literal. Returns a violated one, or DECIDED."""
    clauses, literals = s.clauses, s.literals
    clause, literals[false, WATCHING], conflict = literals[false, WATCHING], 0, DECIDED + 0
    while clause:
        side = 0 if clauses[clause + 3] == false else 1
        following, other, watch = clauses[clause + 1 + side], clauses[clause + 4 - side], false
        if (s.counters[CONFLICTS] - clauses[clause - 1]) * clauses[clause] > PATIENCE:
            clause = following
            continue
        if conflict == DECIDED and literals[other, VALUE] != 1:
            k, end = clause + 5, clause + 3 + clauses[clause]
            while k < end and literals[clauses[k], VALUE] < 0:
                k += 1
            s.counters[WORK] += k - clause
            if k < end:
                watch = clauses[k]
                clauses[clause + 3 + side], clauses[k] = watch, false
            elif literals[other, VALUE] == 0:
                _assign(s, other, -clause)
            else:
                conflict = -clause
        clauses[clause + 1 + side], literals[watch, WATCHING] = literals[watch, WATCHING], clause
        s.counters[WORK] += 2
        clause = following
    return conflict


@jit
def _propagate(s: Solver) -> int:
    """Draw all consequences of the trail. Returns a violated row or clause, or DECIDED."""
    conflict = DECIDED + 0
    while conflict == DECIDED and s.counters[PROPAGATED] < s.counters[ASSIGNED]:
        false = s.trail[s.counters[PROPAGATED]] ^ 1
        s.counters[PROPAGATED] += 1
        for k in range(s.literals[false, FIRST_USE], s.literals[false + 1, FIRST_USE]):
            row = s.uses[k, 0]
            s.rows[row, SLACK] -= s.uses[k, 1]
            if s.rows[row, SLACK] < 0:
                conflict = row
            elif s.terms[s.rows[row, START], 1] > s.rows[row, SLACK]:
                _tighten(s, row)
        s.counters[WORK] += 10 + 2 * (s.literals[false + 1, FIRST_USE] - s.literals[false, FIRST_USE])
        if conflict == DECIDED:
            conflict = _visit_watchers(s, false)
    return conflict


@jit
def _undo(s: Solver, depth: int) -> None:
    """Take back every assignment deeper than `depth`."""
    place = s.counters[ASSIGNED]
    while place and s.variables[s.trail[place - 1] >> 1, LEVEL] > depth:
        place -= 1
        literal = s.trail[place]
        if place < s.counters[PROPAGATED]:
            s.counters[PROPAGATED] = place
            for k in range(s.literals[literal ^ 1, FIRST_USE], s.literals[(literal ^ 1) + 1, FIRST_USE]):
                s.rows[s.uses[k, 0], SLACK] += s.uses[k, 1]
        s.literals[literal, VALUE] = s.literals[literal ^ 1, VALUE] = 0
        s.variables[literal >> 1, PHASE] = literal & 1
        _rank(s, literal >> 1, s.variables[literal >> 1, ACTIVITY] * SPAN + (literal >> 1))
    s.counters[ASSIGNED], s.counters[DEPTH] = place, depth


@jit
def _explain(s: Solver, reason: int, place: int) -> int:
    """List in scratch row 0 false literals that force the one at `place` on the trail, or a conflict.

    From a row it takes just enough: first those that the learnt clause has anyway, then the heaviest.
    """
    implied, count = s.trail[place] if place < s.counters[ASSIGNED] else -1, 0
    if reason < 0:
        s.clauses[-reason - 1] = s.counters[CONFLICTS]
        for k in range(3 - reason, 3 - reason + s.clauses[-reason]):
            s.scratch[0, count] = s.clauses[k]
            count += s.clauses[k] != implied
        return count
    room, start, end = s.rows[reason, ROOM], s.rows[reason, START], s.rows[reason + 1, START]
    for k in range(start, end):
        room -= s.terms[k, 1] * (s.terms[k, 0] == implied)
    for free in range(1, -1, -1):
        for k in range(start, end):
            literal, variable = s.terms[k, 0], s.terms[k, 0] >> 1
            known = (s.variables[variable, SEEN] == 1) | (s.variables[variable, LEVEL] == 0)
            usable = (s.literals[literal, VALUE] < 0) & (s.variables[variable, PLACE] < place)
            if usable & (room >= 0) & (known == free):
                s.scratch[0, count] = literal
                count, room = count + 1, room - s.terms[k, 1]
    s.counters[WORK] += 3 * (end - start)
    return count


@jit
def _resolve(s: Solver, conflict: int) -> int:
    """Resolve back to the first unique implication point. Returns the clause's length in scratch row 1."""
    variables, length, pending, place = s.variables, 1, 0, s.counters[ASSIGNED]
    while True:
        for i in range(_explain(s, conflict, place)):
            variable = s.scratch[0, i] >> 1
            if variables[variable, SEEN] == 0 and variables[variable, LEVEL]:
                variables[variable, SEEN] = 1
                variables[variable, ACTIVITY] += s.counters[BUMP]
                s.scratch[1, length] = s.scratch[0, i]
                newest = variables[variable, LEVEL] == s.counters[DEPTH]
                pending, length = pending + newest, length + 1 - newest
        place -= 1
        while variables[s.trail[place] >> 1, SEEN] == 0:
            place -= 1
        variables[s.trail[place] >> 1, SEEN] = 0
        conflict, pending = variables[s.trail[place] >> 1, REASON], pending - 1
        if pending == 0:
            s.scratch[1, 0] = s.trail[place] ^ 1
            return length


@jit
def _learn(s: Solver, length: int) -> None:
    """Store the clause without the literals that its others imply, jump back, and apply it."""
    variables, clause, size, depth = s.variables, s.counters[CLAUSE_END] + 1, 1, 0
    clauses = s.clauses
    clauses[clause + 3] = s.scratch[1, 0]
    for i in range(1, length):
        literal = s.scratch[1, i]
        reason, level = variables[literal >> 1, REASON], variables[literal >> 1, LEVEL]
        needed = reason == DECIDED
        for k in range(0 if needed else _explain(s, reason, variables[literal >> 1, PLACE])):
            cause = s.scratch[0, k] >> 1
            needed |= (variables[cause, SEEN] == 0) & (variables[cause, LEVEL] > 0)
        if needed:
            clauses[clause + 3 + size] = literal
            if level > depth:  # the deepest of the rest is watched second
                clauses[clause + 3 + size], clauses[clause + 4], depth = clauses[clause + 4], literal, level
            size += 1
    for i in range(1, length):
        variables[s.scratch[1, i] >> 1, SEEN] = 0
    for side in range(2 if size > 1 else 0):
        watch = clauses[clause + 3 + side]
        clauses[clause + 1 + side], s.literals[watch, WATCHING] = s.literals[watch, WATCHING], clause
    clauses[clause], s.counters[CLAUSE_END] = size, clause + 3 + size
    clauses[clause - 1] = s.counters[CONFLICTS]
    _undo(s, depth)
    _assign(s, clauses[clause + 3], -clause)


@jit
def solve(s: Solver, until: int) -> int:
    """Search until the rows are SOLVED or REFUTED, or the work counter passes `until`. Can be resumed."""
    counters, variables, count = s.counters, s.variables, len(s.trail)
    fresh = counters[WORK] == 0
    for row in range(len(s.rows) - 1 if fresh else 0):
        if s.rows[row, ROOM] < 0:
            return REFUTED
        _tighten(s, row)
    while counters[WORK] < until:
        if fresh or counters[BUMP] > MAX_BUMP:
            for variable in range(count):
                variables[variable, ACTIVITY] >>= 0 if fresh else 24
                _rank(s, variable, variables[variable, ACTIVITY] * SPAN + variable)
            fresh, counters[BUMP] = False, 1 << 10
        counters[WORK] += 1
        conflict = _propagate(s)
        if conflict != DECIDED:
            if counters[DEPTH] == 0:
                return REFUTED
            if counters[CLAUSE_END] + count + 5 > len(s.clauses):
                return FULL
            _learn(s, _resolve(s, conflict))
            counters[CONFLICTS] += 1
            counters[SINCE_RESTART] += 1
            counters[BUMP] += counters[BUMP] >> 6
        elif counters[ASSIGNED] == count:
            return SOLVED
        elif counters[SINCE_RESTART] >= RESTART_EVERY:
            counters[SINCE_RESTART] = 0
            _undo(s, counters[SINCE_RESTART])
        else:
            variable = s.ranking[1] % SPAN
            _rank(s, variable, -1)
            if s.literals[2 * variable, VALUE] == 0:
                counters[DEPTH] += 1
                _assign(s, 2 * variable + variables[variable, PHASE], DECIDED + 0)
    return OPEN
