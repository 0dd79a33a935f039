"""A solver by conflict-driven clause learning, for constraints with weighted literals, which numba compiles.

It repeats these steps until every variable has a value, or a conflict arises without any guess:

1. *Propagate*: set each literal that a constraint or a learnt clause now forces.
2. If there is no conflict, *decide*: guess the variable that took most part in recent conflicts.
3. If there is one, trace it back to its causes, and *learn* the clause that they must not all hold again. Then *jump
   back* to the earliest level at which that clause forces a literal.

`arrays` explains the words and the tables; in short, `literal >> 1` is a literal's variable, and `literal ^ 1` its
opposite. The time is exponential at worst, so the caller limits the work. All arithmetic is in integers, so the result
is the same on every machine. The steps stay in one file because numba's cache notices changes only in the kernel's own.
"""

from __future__ import annotations

from toytree_msc.order.engines.proving.arrays import (
    ACTIVITY,
    ACTIVITY_BUMP,
    CLAUSE_LAST_USE,
    CLAUSE_LENGTH,
    CLAUSE_LITERALS,
    CLAUSE_MARGIN,
    CLAUSE_NEXT_WATCHERS,
    CLAUSES_END,
    CONFLICTS_SINCE_RESTART,
    CONSTRAINT,
    CURRENT_LEVEL,
    DECISION,
    FIRST_ACTIVITY_BUMP,
    FIRST_TERM,
    FIRST_USE,
    FIRST_WATCHER,
    FULL_SLACK,
    IS_FALSE,
    IS_TRUE,
    LEVEL,
    LITERAL,
    NCONFLICTS,
    NO_CLAUSE,
    NPROPAGATED,
    OUT_OF_ROOM,
    PHASE,
    REASON,
    SATISFIED,
    SEEN,
    SLACK,
    TRAIL_LENGTH,
    TRAIL_PLACE,
    UNASSIGNED,
    UNFINISHED,
    UNRANKED,
    UNSATISFIABLE,
    VALUE,
    WEIGHT,
    WORK,
    ClauseSolver,
)
from toytree_msc.support.kernels import jit, kernel_helper

NO_CONFLICT = DECISION
"""Stands in place of a conflict, which is otherwise numbered like a reason."""
NO_LITERAL = -1
"""Stands in place of the forced literal when a conflict is explained."""
CONFLICTS_PER_RESTART = 100
"""After this many conflicts all decisions are taken back, so that early bad guesses do not last. Clauses are kept."""
BUMP_GROWTH_BITS = 6
"""With each conflict, the gain in activity grows by one part in 2 to this power."""
MAX_ACTIVITY_BUMP = 1 << 34
"""When the gain in activity passes this, it and all activities are scaled down, so that nothing overflows."""
RESCALE_BITS = 24
"""They are then divided by 2 to this power."""
MAX_VARIABLES = 1 << 20
"""A key in the ranking is `activity * MAX_VARIABLES + variable`, so that the largest key tells its variable."""
MAX_CLAUSE_IDLENESS = 30_000
"""A learnt clause is no longer watched once its length times the conflicts since its last use is more than this."""
WORK_PER_LITERAL = 10
"""The work that is charged for propagating a literal, besides that for its uses and its watchers."""
WORK_PER_VISIT = 2
"""The work that is charged for each constraint or clause that propagation visits."""
WORK_PER_EXPLAINED_TERM = 3
"""The work that is charged for each term of a constraint that has to explain something."""


@jit
def run_solver(solver: ClauseSolver, work_limit: int) -> int:
    """Search until the answer is known or the work counter reaches `work_limit`, and return the status.

    After the status UNFINISHED, another call with a higher limit resumes the search.
    """
    counters = solver.counters
    nvariables = len(solver.variables)
    if counters[WORK] == 0 and not _start_search(solver):
        return UNSATISFIABLE
    while counters[WORK] < work_limit:
        if counters[ACTIVITY_BUMP] > MAX_ACTIVITY_BUMP:
            _rescale_activities(solver)
        counters[WORK] += 1
        conflict = _propagate(solver)
        if conflict != NO_CONFLICT:
            if counters[CURRENT_LEVEL] == 0:
                return UNSATISFIABLE
            if counters[CLAUSES_END] + nvariables + CLAUSE_MARGIN > len(solver.clauses):
                return OUT_OF_ROOM
            _learn_clause(solver, _analyse_conflict(solver, conflict))
            counters[NCONFLICTS] += 1
            counters[CONFLICTS_SINCE_RESTART] += 1
            counters[ACTIVITY_BUMP] += counters[ACTIVITY_BUMP] >> BUMP_GROWTH_BITS
        elif counters[TRAIL_LENGTH] == nvariables:
            return SATISFIED
        elif counters[CONFLICTS_SINCE_RESTART] >= CONFLICTS_PER_RESTART:
            counters[CONFLICTS_SINCE_RESTART] = 0
            _jump_back(solver, 0)
        else:
            _decide(solver)
    return UNFINISHED


@kernel_helper
def _start_search(solver: ClauseSolver) -> bool:
    """Set the literals that single constraints force, and rank the variables. Return False if one can never hold."""
    for constraint in range(len(solver.constraints) - 1):
        if solver.constraints[constraint, FULL_SLACK] < 0:
            return False
        _assign_forced_literals(solver, constraint)
    for variable in range(len(solver.variables)):
        _set_rank(solver, variable, solver.variables[variable, ACTIVITY] * MAX_VARIABLES + variable)
    return True


# Setting variables, and taking them back.


@kernel_helper
def _assign(solver: ClauseSolver, literal: int, reason: int) -> None:
    """Make a literal true at the current level, and put it on the trail."""
    variable = literal >> 1
    place = solver.counters[TRAIL_LENGTH]
    solver.literals[literal, VALUE] = IS_TRUE
    solver.literals[literal ^ 1, VALUE] = IS_FALSE
    solver.variables[variable, LEVEL] = solver.counters[CURRENT_LEVEL]
    solver.variables[variable, REASON] = reason
    solver.variables[variable, TRAIL_PLACE] = place
    solver.trail[place] = literal
    solver.counters[TRAIL_LENGTH] = place + 1


@kernel_helper
def _decide(solver: ClauseSolver) -> None:
    """Take the most active variable out of the ranking, and unless it has a value, guess the one that it last had."""
    variable = solver.ranking[1] % MAX_VARIABLES
    _set_rank(solver, variable, UNRANKED)
    if solver.literals[2 * variable, VALUE] == UNASSIGNED:
        solver.counters[CURRENT_LEVEL] += 1
        _assign(solver, 2 * variable + solver.variables[variable, PHASE], DECISION)


@kernel_helper
def _jump_back(solver: ClauseSolver, level: int) -> None:
    """Take back every literal that was set above a level, and put its variable back into the ranking."""
    place = solver.counters[TRAIL_LENGTH]
    while place > 0 and solver.variables[solver.trail[place - 1] >> 1, LEVEL] > level:
        place -= 1
        literal = solver.trail[place]
        variable = literal >> 1
        opposite = literal ^ 1
        if place < solver.counters[NPROPAGATED]:  # constraints get back the slack that they lost to it
            solver.counters[NPROPAGATED] = place
            for use in range(solver.literals[opposite, FIRST_USE], solver.literals[opposite + 1, FIRST_USE]):
                solver.constraints[solver.uses[use, CONSTRAINT], SLACK] += solver.uses[use, WEIGHT]
        solver.literals[literal, VALUE] = UNASSIGNED
        solver.literals[opposite, VALUE] = UNASSIGNED
        solver.variables[variable, PHASE] = literal & 1
        _set_rank(solver, variable, solver.variables[variable, ACTIVITY] * MAX_VARIABLES + variable)
    solver.counters[TRAIL_LENGTH] = place
    solver.counters[CURRENT_LEVEL] = level


@kernel_helper
def _set_rank(solver: ClauseSolver, variable: int, key: int) -> None:
    """Set a variable's key in the tournament tree, and the winners above it, in logarithmic time."""
    entry = len(solver.variables) + variable
    winner = key
    while entry > 0 and solver.ranking[entry] != winner:
        solver.ranking[entry] = winner
        if entry > 1:
            sibling_key = solver.ranking[entry ^ 1]
            winner = sibling_key if sibling_key > winner else winner
        entry >>= 1


@kernel_helper
def _rescale_activities(solver: ClauseSolver) -> None:
    """Scale all activities down, together with the gain that a conflict brings, and rank every variable anew."""
    for variable in range(len(solver.variables)):
        solver.variables[variable, ACTIVITY] >>= RESCALE_BITS
        _set_rank(solver, variable, solver.variables[variable, ACTIVITY] * MAX_VARIABLES + variable)
    solver.counters[ACTIVITY_BUMP] = FIRST_ACTIVITY_BUMP


# Propagation.


@kernel_helper
def _propagate(solver: ClauseSolver) -> int:
    """Draw all consequences of the literals on the trail. Return a conflict as soon as there is one, or NO_CONFLICT."""
    constraints = solver.constraints
    counters = solver.counters
    conflict = NO_CONFLICT
    while conflict == NO_CONFLICT and counters[NPROPAGATED] < counters[TRAIL_LENGTH]:
        false_literal = solver.trail[counters[NPROPAGATED]] ^ 1
        counters[NPROPAGATED] += 1
        first_use = solver.literals[false_literal, FIRST_USE]
        end_of_uses = solver.literals[false_literal + 1, FIRST_USE]
        # Even after a conflict every use must lose its slack, since jumping back returns it to all.
        for use in range(first_use, end_of_uses):
            constraint = solver.uses[use, CONSTRAINT]
            slack = constraints[constraint, SLACK] - solver.uses[use, WEIGHT]
            constraints[constraint, SLACK] = slack
            if slack < 0:
                conflict = constraint
            elif solver.terms[constraints[constraint, FIRST_TERM], WEIGHT] > slack:
                _assign_forced_literals(solver, constraint)
        counters[WORK] += WORK_PER_LITERAL + WORK_PER_VISIT * (end_of_uses - first_use)
        if conflict == NO_CONFLICT:
            conflict = _visit_watchers(solver, false_literal)
    return conflict


@kernel_helper
def _assign_forced_literals(solver: ClauseSolver, constraint: int) -> None:
    """Make true every unassigned literal of a constraint that weighs more than the constraint can still lose."""
    slack = solver.constraints[constraint, SLACK]
    term = solver.constraints[constraint, FIRST_TERM]
    while term < solver.constraints[constraint + 1, FIRST_TERM] and solver.terms[term, WEIGHT] > slack:
        literal = solver.terms[term, LITERAL]
        if solver.literals[literal, VALUE] == UNASSIGNED:
            _assign(solver, literal, constraint)
        term += 1


@kernel_helper
def _visit_watchers(solver: ClauseSolver, false_literal: int) -> int:
    """Update the learnt clauses that watch a literal which has become false. Return a conflict, or NO_CONFLICT.

    A clause forces nothing while two of its literals are not false. So it watches two, and is visited only when one of
    those fails. It then watches another, or if none is left, forces the second. Idle clauses are dropped on the way.
    """
    clauses = solver.clauses
    literals = solver.literals
    conflict = NO_CONFLICT
    next_clause = literals[false_literal, FIRST_WATCHER]
    literals[false_literal, FIRST_WATCHER] = NO_CLAUSE  # clauses that go on watching it are added again
    while next_clause != NO_CLAUSE:
        clause = next_clause
        first_entry = clause + CLAUSE_LITERALS
        watch = 0 if clauses[first_entry] == false_literal else 1
        next_clause = clauses[clause + CLAUSE_NEXT_WATCHERS + watch]
        idle_conflicts = solver.counters[NCONFLICTS] - clauses[clause + CLAUSE_LAST_USE]
        if idle_conflicts * clauses[clause + CLAUSE_LENGTH] > MAX_CLAUSE_IDLENESS:
            continue
        other_watched = clauses[first_entry + 1 - watch]
        if conflict == NO_CONFLICT and literals[other_watched, VALUE] != IS_TRUE:
            entry = first_entry + 2
            end = first_entry + clauses[clause + CLAUSE_LENGTH]
            while entry < end and literals[clauses[entry], VALUE] == IS_FALSE:
                entry += 1
            solver.counters[WORK] += entry - clause
            if entry < end:
                clauses[first_entry + watch] = clauses[entry]
                clauses[entry] = false_literal
            elif literals[other_watched, VALUE] == UNASSIGNED:
                _assign(solver, other_watched, -clause)
            else:
                conflict = -clause
        _add_watcher(solver, clause, watch)
        solver.counters[WORK] += WORK_PER_VISIT
    return conflict


@kernel_helper
def _add_watcher(solver: ClauseSolver, clause: int, watch: int) -> None:
    """Put a clause at the head of the watchers of its first literal if `watch` is 0, or of its second if it is 1."""
    literal = solver.clauses[clause + CLAUSE_LITERALS + watch]
    solver.clauses[clause + CLAUSE_NEXT_WATCHERS + watch] = solver.literals[literal, FIRST_WATCHER]
    solver.literals[literal, FIRST_WATCHER] = clause


# Learning from a conflict.


@kernel_helper
def _analyse_conflict(solver: ClauseSolver, conflict: int) -> int:
    """Write the clause that a conflict teaches into `solver.new_clause`, and return its length.

    The causes that were set at the current level are replaced by their own causes, latest first, until one is left:
    the "first unique implication point". The clause is that one's opposite, followed by the false literals of earlier
    levels. All variables on the way gain activity, and those of earlier levels stay marked as SEEN.
    """
    variables = solver.variables
    length = 1  # the first literal is known last
    nopen_causes = 0  # those of the current level that are not yet replaced
    reason = conflict
    place = solver.counters[TRAIL_LENGTH]
    while True:
        for index in range(_explain(solver, reason, place)):
            cause = solver.explanation[index]
            variable = cause >> 1
            if variables[variable, SEEN] == 0 and variables[variable, LEVEL] > 0:
                variables[variable, SEEN] = 1
                variables[variable, ACTIVITY] += solver.counters[ACTIVITY_BUMP]
                if variables[variable, LEVEL] == solver.counters[CURRENT_LEVEL]:
                    nopen_causes += 1
                else:
                    solver.new_clause[length] = cause
                    length += 1
        place -= 1
        while variables[solver.trail[place] >> 1, SEEN] == 0:
            place -= 1
        latest_cause = solver.trail[place]
        variables[latest_cause >> 1, SEEN] = 0
        nopen_causes -= 1
        if nopen_causes == 0:
            solver.new_clause[0] = latest_cause ^ 1
            return length
        reason = variables[latest_cause >> 1, REASON]


@kernel_helper
def _explain(solver: ClauseSolver, reason: int, place: int) -> int:
    """Write into `solver.explanation` false literals by which `reason` forced the literal at a place on the trail.

    Return their number. If `place` is the end of the trail, `reason` is a conflict, and the literals explain that.
    """
    forced = solver.trail[place] if place < solver.counters[TRAIL_LENGTH] else NO_LITERAL
    if reason >= 0:
        return _explain_by_constraint(solver, reason, forced, place)
    clause = -reason
    solver.clauses[clause + CLAUSE_LAST_USE] = solver.counters[NCONFLICTS]
    first_entry = clause + CLAUSE_LITERALS
    count = 0
    for entry in range(first_entry, first_entry + solver.clauses[clause + CLAUSE_LENGTH]):
        if solver.clauses[entry] != forced:
            solver.explanation[count] = solver.clauses[entry]
            count += 1
    return count


@kernel_helper
def _explain_by_constraint(solver: ClauseSolver, constraint: int, forced: int, place: int) -> int:
    """Do the work of `_explain` for a constraint, with just enough literals that were false before `place`.

    To keep the learnt clause short, a first pass takes the literals that cost nothing, since the clause has them anyway
    or they are false at level 0. A second pass takes the others, from the heaviest.
    """
    variables = solver.variables
    first_term = solver.constraints[constraint, FIRST_TERM]
    end_of_terms = solver.constraints[constraint + 1, FIRST_TERM]
    slack = solver.constraints[constraint, FULL_SLACK]
    for term in range(first_term, end_of_terms):
        if solver.terms[term, LITERAL] == forced:
            slack -= solver.terms[term, WEIGHT]
    count = 0
    for pass_number in range(2):
        takes_free = pass_number == 0
        for term in range(first_term, end_of_terms):
            if slack < 0:
                break
            literal = solver.terms[term, LITERAL]
            variable = literal >> 1
            # Unlike `and` and `or`, these operators leave the processor no branch to guess.
            is_free = (variables[variable, SEEN] == 1) | (variables[variable, LEVEL] == 0)
            was_false = (solver.literals[literal, VALUE] == IS_FALSE) & (variables[variable, TRAIL_PLACE] < place)
            if was_false & (is_free == takes_free):
                solver.explanation[count] = literal
                count += 1
                slack -= solver.terms[term, WEIGHT]
    solver.counters[WORK] += WORK_PER_EXPLAINED_TERM * (end_of_terms - first_term)
    return count


@kernel_helper
def _is_redundant(solver: ClauseSolver, variable: int) -> bool:
    """Return whether the new clause can do without a variable, since all its causes are in the clause or of level 0."""
    variables = solver.variables
    if variables[variable, REASON] == DECISION:
        return False
    for index in range(_explain(solver, variables[variable, REASON], variables[variable, TRAIL_PLACE])):
        cause = solver.explanation[index] >> 1
        if variables[cause, SEEN] == 0 and variables[cause, LEVEL] > 0:
            return False
    return True


@kernel_helper
def _learn_clause(solver: ClauseSolver, length: int) -> None:
    """Store `solver.new_clause` without its redundant literals, jump back, and set the literal that it then forces.

    That is its first literal. The jump goes to the highest level among the others, and a literal of that level is
    stored second, so that the clause watches the two literals that are taken back first.
    """
    clauses = solver.clauses
    clause = solver.counters[CLAUSES_END] - CLAUSE_LAST_USE  # so that its first entry is the first free one
    first_entry = clause + CLAUSE_LITERALS
    clauses[first_entry] = solver.new_clause[0]
    nstored = 1
    jump_level = 0
    for index in range(1, length):
        literal = solver.new_clause[index]
        if _is_redundant(solver, literal >> 1):
            continue
        clauses[first_entry + nstored] = literal
        level = solver.variables[literal >> 1, LEVEL]
        if level > jump_level:
            jump_level = level
            clauses[first_entry + nstored] = clauses[first_entry + 1]
            clauses[first_entry + 1] = literal
        nstored += 1
    for index in range(1, length):
        solver.variables[solver.new_clause[index] >> 1, SEEN] = 0

    clauses[clause + CLAUSE_LENGTH] = nstored
    clauses[clause + CLAUSE_LAST_USE] = solver.counters[NCONFLICTS]
    solver.counters[CLAUSES_END] = first_entry + nstored
    if nstored > 1:
        for watch in range(2):
            _add_watcher(solver, clause, watch)
    _jump_back(solver, jump_level)
    _assign(solver, clauses[first_entry], -clause)
