"""Linear constraints and the state of a clause-learning search, as flat arrays for the prover's kernel.

These are the usual words for such a solver:

- A *literal* states that a variable is true, or that it is false. Literal `2 * v` is "v is true" and `2 * v + 1` is
  "v is false". So `literal >> 1` is its variable, and `literal ^ 1` its opposite.
- A *clause* is a list of literals of which at least one must hold.
- A *decision* is a guess at a variable. A variable's *level* is the number of decisions in force when it was set, so
  what is set at level 0 holds in every solution.
- The *trail* lists the literals that are true, in the order in which they were set.
- A literal's *reason* is the constraint or clause that forced it. A *conflict* is one that can no longer be satisfied.

Each constraint becomes a sum of literals with positive whole weights, heaviest first, together with the weight that it
can afford to lose to false literals. For example, `2a - 3b + 1 >= 0` becomes `3 (not b) + 2a >= 2`, which can lose 3.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.order.engines.linear.system import CONSTANT, LinearExpression

Int64Array = NDArray[np.int64]

WEIGHT_BITS = 40
"""Each constraint is scaled so that its largest number has this many bits, before it is rounded to whole numbers."""

# The columns of `ClauseSolver.constraints`.
FIRST_TERM = 0
"""The constraint's first row in `terms`."""
FULL_SLACK = 1
"""The weight that the constraint can lose to false literals and still be satisfied."""
SLACK = 2
"""What is left of that, given the false literals whose consequences have been drawn."""

# The columns of `ClauseSolver.terms` are LITERAL and WEIGHT, and those of `ClauseSolver.uses` CONSTRAINT and WEIGHT.
LITERAL = 0
CONSTRAINT = 0
WEIGHT = 1

# The columns of `ClauseSolver.literals`.
VALUE = 0
"""IS_TRUE, IS_FALSE or UNASSIGNED."""
FIRST_USE = 1
"""The literal's first row in `uses`."""
FIRST_WATCHER = 2
"""The first clause in the list of those that watch the literal, and so are visited when it becomes false."""

# The values of a literal.
IS_TRUE = 1
IS_FALSE = -1
UNASSIGNED = 0

# The columns of `ClauseSolver.variables`. The first three have a meaning only while the variable is assigned.
LEVEL = 0
"""The number of decisions that were in force when the variable was set."""
REASON = 1
"""What forced the variable: `r` for constraint r, `-c` for clause c, or DECISION."""
TRAIL_PLACE = 2
"""The variable's place on the trail."""
PHASE = 3
"""The value to try when the variable is next guessed, which is the one that it last had: 0 for true, 1 for false."""
SEEN = 4
"""1 while the variable is part of the conflict that is being analysed, and else 0."""
ACTIVITY = 5
"""How much the variable took part in recent conflicts. The most active variable is guessed first."""

# A clause is known by a place in `ClauseSolver.clauses`, and its entries are at these offsets from that place.
CLAUSE_LAST_USE = -1
"""The number of conflicts at the time when the clause was learnt, or last explained something."""
CLAUSE_LENGTH = 0
"""The number of the clause's literals."""
CLAUSE_NEXT_WATCHERS = 1
"""Two entries: the next clause that watches this clause's first literal, and the next that watches its second."""
CLAUSE_LITERALS = 3
"""The clause's literals. It watches the first two."""
CLAUSE_MARGIN = 5
"""With this many entries more than there are variables, any clause has room."""

# The entries of `ClauseSolver.counters`.
TRAIL_LENGTH = 0
"""The number of variables that are assigned."""
NPROPAGATED = 1
"""The number of literals at the start of the trail whose consequences have been drawn."""
CURRENT_LEVEL = 2
"""The number of decisions in force."""
CLAUSES_END = 3
"""The first free entry of `clauses`."""
NCONFLICTS = 4
"""The number of conflicts so far."""
ACTIVITY_BUMP = 5
"""The activity that a variable gains in the next conflict. It grows, so that recent conflicts count most."""
WORK = 6
"""The work done so far, which counts roughly the entries of arrays that were visited."""
CONFLICTS_SINCE_RESTART = 7
"""The number of conflicts since the search last took back all decisions."""
NCOUNTERS = 8

# The statuses that the kernel returns.
UNFINISHED = 0
"""The allowed work is done, and the search can be resumed."""
SATISFIED = 1
"""Every variable has a value, and all constraints hold."""
UNSATISFIABLE = 2
"""It is proved that the constraints cannot all hold."""
OUT_OF_ROOM = 3
"""There is no room for another learnt clause."""

DECISION = 1 << 40
"""The reason of a literal that was guessed. It is larger than the number of any constraint."""
NO_CLAUSE = 0
"""The end of a list of watching clauses."""
UNRANKED = -1
"""The key in `ClauseSolver.ranking` of a variable that is not waiting to be guessed."""
FIRST_ACTIVITY_BUMP = 1 << 10
"""The activity that a variable gains in the first conflict."""


class ClauseSolver(NamedTuple):
    """The constraints, and the state of a search that can be stopped and resumed."""

    constraints: Int64Array
    """A row for each constraint, and a last one that says where the terms end."""
    terms: Int64Array
    """A row for each literal in each constraint, ordered by constraint and then from the heaviest."""
    uses: Int64Array
    """The same, ordered by literal."""
    literals: Int64Array
    """A row for each literal, and a last one that says where the uses end."""
    variables: Int64Array
    """A row for each variable."""
    trail: Int64Array
    """The true literals, in the order in which they were set."""
    clauses: Int64Array
    """The learnt clauses, one after another."""
    explanation: Int64Array
    """Room for the false literals that forced a literal, or that made a conflict."""
    new_clause: Int64Array
    """Room for the literals of the clause that is being learnt."""
    ranking: Int64Array
    """A tournament tree that finds the most active variable.

    The second half has a key for each variable. Each entry `i` before that has the larger of entries `2i` and `2i + 1`,
    so entry 1 has the largest of all.
    """
    counters: Int64Array
    """The numbers that describe the whole search."""


class _WeightedTerms(NamedTuple):
    """The columns of a table of all terms, which are ordered by constraint and then from the heaviest."""

    constraint: Int64Array
    literal: Int64Array
    weight: Int64Array


def build_solver(
    constraints: Sequence[LinearExpression], *, nvariables: int, first_guesses: Mapping[int, bool], clause_entries: int
) -> ClauseSolver:
    """Return a solver that has not yet started, for linear expressions that must each be at least 0.

    The variables in `first_guesses` are guessed first, with those values, and all others are first tried as false.
    `clause_entries` is the room for learnt clauses.
    """
    terms, full_slack = _whole_number_terms(constraints)
    by_literal = np.argsort(terms.literal, kind="stable")

    constraint_table = np.zeros((len(constraints) + 1, 3), np.int64)
    constraint_table[:, FIRST_TERM] = np.searchsorted(terms.constraint, np.arange(len(constraints) + 1))
    constraint_table[:-1, FULL_SLACK] = full_slack
    constraint_table[:-1, SLACK] = full_slack

    literals = np.zeros((2 * nvariables + 1, 3), np.int64)
    literals[:, FIRST_USE] = np.searchsorted(terms.literal[by_literal], np.arange(2 * nvariables + 1))

    variables = np.zeros((nvariables, 6), np.int64)
    variables[:, PHASE] = 1
    variables[list(first_guesses), PHASE] = [0 if value else 1 for value in first_guesses.values()]
    variables[list(first_guesses), ACTIVITY] = 1

    counters = np.zeros(NCOUNTERS, np.int64)
    counters[CLAUSES_END] = 1
    counters[ACTIVITY_BUMP] = FIRST_ACTIVITY_BUMP
    return ClauseSolver(
        constraints=constraint_table,
        terms=np.column_stack((terms.literal, terms.weight)),
        uses=np.column_stack((terms.constraint[by_literal], terms.weight[by_literal])),
        literals=literals,
        variables=variables,
        trail=np.zeros(nvariables, np.int64),
        clauses=np.empty(clause_entries + nvariables + CLAUSE_MARGIN, np.int64),
        explanation=np.zeros(nvariables + 1, np.int64),
        new_clause=np.zeros(nvariables + 1, np.int64),
        ranking=np.full(2 * max(nvariables, 1), UNRANKED, np.int64),
        counters=counters,
    )


def variable_values(solver: ClauseSolver) -> Int64Array:
    """Return IS_TRUE, IS_FALSE or UNASSIGNED for each variable, which is the value of its literal "is true"."""
    return solver.literals[:-1:2, VALUE]


def _whole_number_terms(constraints: Sequence[LinearExpression]) -> tuple[_WeightedTerms, Int64Array]:
    """Return the constraints as weighted literals, and for each constraint the weight that it can afford to lose.

    Coefficients are rounded up, which only makes a constraint easier to satisfy, so that no solution is lost.
    """
    lengths = np.fromiter(map(len, constraints), np.int64, len(constraints))
    owner = np.repeat(np.arange(len(constraints)), lengths)  # the constraint that each term is in
    variable = np.fromiter(chain.from_iterable(constraints), np.int64, len(owner))
    factor = np.fromiter(chain.from_iterable(constraint.values() for constraint in constraints), float, len(owner))

    # Scaling by a power of two is exact.
    largest = np.zeros(len(constraints))
    np.maximum.at(largest, owner, np.abs(factor))
    _, exponent = np.frexp(largest)
    whole_factor = np.ceil(np.ldexp(factor, WEIGHT_BITS - exponent[owner])).astype(np.int64)

    # A constraint can lose as much as its expression's largest value: the constant and all positive coefficients.
    full_slack = np.zeros(len(constraints), np.int64)
    np.add.at(full_slack, owner, np.where(variable == CONSTANT, whole_factor, np.maximum(whole_factor, 0)))

    weight = np.abs(whole_factor)
    literal = np.where(whole_factor < 0, 2 * variable + 1, 2 * variable)
    kept = np.flatnonzero((variable != CONSTANT) & (weight != 0))
    in_order = kept[np.lexsort((-weight[kept], owner[kept]))]
    return _WeightedTerms(owner[in_order], literal[in_order], weight[in_order]), full_slack
