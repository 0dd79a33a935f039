"""Plan a search by simulated annealing: first on the whole species tree, and then clade by clade.

Annealing tries random moves, which are small changes to the order. It keeps a move that adds a crossing only with some
probability, the acceptance. A round starts from the best order so far with a high acceptance, and cools to a low one.

The search is limited by a count of work, not by time, so its result does not depend on the machine.
"""

from __future__ import annotations

import math
import random
from itertools import chain
from typing import Any

import numpy as np

from toytree_msc.order.engines import compiler
from toytree_msc.order.engines.annealing import arrays
from toytree_msc.order.engines.annealing.arrays import BEST_CROSSINGS, RANDOM_STATE, WORK, Int32Array
from toytree_msc.order.engines.annealing.kernel import anneal
from toytree_msc.order.engines.annealing.moves import list_moves
from toytree_msc.order.engines.forest import OrderForest
from toytree_msc.order.problem.definition import Arrangement
from toytree_msc.order.problem.solution import Solution

FIRST_ACCEPTANCE = 0.3
"""The probability of keeping a move that adds one crossing, at the start of a round."""
LAST_ACCEPTANCE = 0.01
"""About the same probability at the end of a round."""
FASTEST_COOLING = 0.5
"""The smallest factor by which the acceptance shrinks in one step, however short the round."""
TRIES_PER_MOVE = 60
"""The steps of one round, for each move that it draws from. A step tries one move."""
ROUNDS_PER_MOVE = 24
"""In how many rounds a full search anneals each move, on average."""
BASE_WORK = 30e6
"""The work that a full search may do on any problem, in positions computed and pairs of lines compared."""
WORK_PER_LEAF = 0.4e6
"""The further work that a full search may do for each leaf."""
MAX_WORK = 5e8
"""The most work of a full search, however many leaves there are."""
MIN_STEP_WORK = 10.0
"""The least work that a step is expected to take."""
WORK_PER_CALL = 10e6
"""The kernel returns after about this much work, so that the time limit and Ctrl-C are noticed."""
RANDOM_STATES = 2**30
"""The kernel's random generator starts from a number between 1 and this."""


class Annealer:
    """One problem, laid out once for any number of searches."""

    def __init__(self, forest: OrderForest) -> None:
        """Lay the problem out in arrays. Raises TooLargeError if they would be too large, or time runs out."""
        self._forest = forest
        self._budget = forest.budget
        self._tables, self._state = arrays.build_arrays(forest)
        self._rng = random.Random(forest.budget.seed)
        self._state.counters[RANDOM_STATE] = 1 + int(self._rng.random() * RANDOM_STATES)
        nleaves = sum(panel.nleaves for panel in forest.problem.panels)
        self._full_work = min(BASE_WORK + WORK_PER_LEAF * nleaves, MAX_WORK)
        self._step_work = MIN_STEP_WORK + 2 * len(forest.candidates)
        """The work that one step is expected to take: a guess at first, and then as last measured."""

    def improve(self, start: Solution, effort: float) -> Solution:
        """Return the best order that annealing finds from `start`. An `effort` of 1 is a full search.

        The first round draws from all moves, and each later one from those within a random clade. Clades hardly depend
        on each other, so a gain in one is kept whatever becomes of the next.
        """
        all_moves, move_branches = list_moves(self._forest, self._tables)
        if len(all_moves) == 0:
            return start
        self._set_best(start.arrangement)
        species = self._forest.problem.species
        move_first_tips = np.array([tips.start for tips in species.tips])[move_branches]
        counters = self._state.counters
        work_limit = counters[WORK] + effort * self._full_work
        steps_left = effort * ROUNDS_PER_MOVE * TRIES_PER_MOVE * len(all_moves)
        moves = all_moves
        while steps_left > 0 and self._may_go_on(work_limit):
            affordable_steps = (work_limit - counters[WORK]) / self._step_work
            nsteps = int(min(TRIES_PER_MOVE * len(moves), max(steps_left, len(moves)), affordable_steps)) + 1
            self._run_round(moves, nsteps, work_limit)
            if counters[BEST_CROSSINGS] <= start.lower_bound:
                break
            steps_left -= nsteps
            clade = self._random_clade()
            tips = species.tips[clade]
            # A branch above the clade can start with the same tip, but has a higher number.
            in_clade = (tips.start <= move_first_tips) & (move_first_tips < tips.stop) & (move_branches <= clade)
            moves = all_moves[in_clade] if in_clade.any() else all_moves
        return start.or_better(Solution.counted(self._forest.problem, self._best_arrangement()))

    def _may_go_on(self, work_limit: float) -> bool:
        """Return whether both work and time are left."""
        return self._state.counters[WORK] < work_limit and not self._budget.expired

    def _random_clade(self) -> int:
        """Return a random inner node of the species tree, or its only tip if it has none."""
        species = self._forest.problem.species
        if not species.inner:
            return species.root
        return species.inner[int(self._rng.random() * len(species.inner))]

    def _run_round(self, moves: Int32Array, nsteps: int, work_limit: float) -> None:
        """Anneal for `nsteps` from the best order so far, cooling from the first acceptance to the last."""
        self._state.children[:] = self._state.best_children
        self._state.mirrored[:] = self._state.best_mirrored
        counters = self._state.counters
        # The logarithm is rounded so that its last digit, which can differ between machines, has no effect.
        cooling = max(1 - round(math.log(FIRST_ACCEPTANCE / LAST_ACCEPTANCE), 2) / nsteps, FASTEST_COOLING)
        acceptance = FIRST_ACCEPTANCE
        steps_done = 0
        while steps_done < nsteps and self._may_go_on(work_limit):
            steps_in_call = min(nsteps - steps_done, int(WORK_PER_CALL / self._step_work) + 1)
            as_python = compiler.may_run_as_python(self._forest.problem, self._budget, steps_in_call * self._step_work)
            kernel = anneal.run_as_python if as_python else compiler.wait_for_kernel(_load_kernel, self._budget)
            if kernel is None:  # Time ran out.
                return
            work_before = counters[WORK]
            acceptance = kernel(
                self._tables,
                self._state,
                moves,
                nsteps=steps_in_call,
                acceptance=acceptance,
                cooling=cooling,
                recount_all=steps_done == 0,
            )
            if as_python:
                compiler.count_python_work(int(counters[WORK] - work_before))
            self._step_work = max(float(counters[WORK] - work_before) / steps_in_call, MIN_STEP_WORK)
            steps_done += steps_in_call
            self._budget.report(int(counters[BEST_CROSSINGS]))

    def _set_best(self, arrangement: Arrangement) -> None:
        """Store an arrangement as the best order so far, from which the next round starts."""
        self._state.best_children[:] = list(chain.from_iterable(self._forest.children_in(arrangement)))
        self._state.best_mirrored[:] = False

    def _best_arrangement(self) -> Arrangement:
        """Return the best order so far. The kernel only marks nodes as mirrored, which is carried out here."""
        forest = self._forest
        all_children = self._state.best_children.tolist()
        starts = self._tables.starts[:, arrays.CHILDREN].tolist()
        children = [all_children[starts[node] : starts[node + 1]] for node in range(len(forest.children))]
        mirrored = self._state.best_mirrored.tolist()
        for node in reversed(forest.children_first):
            if mirrored[node]:
                children[node].reverse()
                for child in children[node]:
                    mirrored[child] = not mirrored[child]
        return forest.arrangement(children)


def _load_kernel() -> Any:
    """Import numba, and return the annealing kernel compiled. Only the types of the example arguments matter."""
    tables, state = arrays.example_arrays()
    example = {
        "tables": tables,
        "state": state,
        "moves": np.zeros((0, 0), np.int32),
        "nsteps": 1,
        "acceptance": FIRST_ACCEPTANCE,
        "cooling": FASTEST_COOLING,
        "recount_all": True,
    }
    anneal.compile_for(*example.values())
    return anneal
