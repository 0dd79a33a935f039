"""Simulated annealing from the heuristics' result, clade by clade."""

from __future__ import annotations

import math
import random
from itertools import chain
from typing import Any

import numpy as np

from toytree_msc.order.engines import compiler
from toytree_msc.order.engines.annealing.arrays import (
    BEST,
    CHILDREN,
    LIFTS,
    RANDOM,
    WORK,
    Ints,
    State,
    Wiring,
    ints,
    wire,
)
from toytree_msc.order.engines.forest import ChoiceForest
from toytree_msc.order.problem.definition import Arrangement
from toytree_msc.order.problem.solution import Solution

HOT, COLD = 0.3, 0.01
"""The odds of taking a move that adds one crossing, at the start and the end of a round."""
SWEEPS = 60
"""Tries per move in one round."""
ROUNDS = 24
"""How often a full search anneals each move."""
WORK_BASE, WORK_PER_LEAF, WORK_CAP = 30e6, 0.4e6, 5e8
"""The budget of a full search, in cells computed and pairs compared."""
SLICE_WORK = 10e6
"""The kernel returns after about this much work, for the time limit and Ctrl-C."""


class Annealer:
    """One problem, wired once for any number of searches."""

    def __init__(self, forest: ChoiceForest) -> None:
        self._forest, self._budget = forest, forest.budget
        self._wiring, self._state = wire(forest)
        self._rng = random.Random(forest.budget.seed)
        self._state.totals[RANDOM] = 1 + int(self._rng.random() * 2**30)
        self._reset = ints([node for node in forest.upward if forest.children[node]])
        leaves = sum(panel.nleaves for panel in forest.problem.panels)
        self._full_work = min(WORK_BASE + WORK_PER_LEAF * leaves, WORK_CAP)
        self._step_work = 10.0 + 2 * len(forest.pairs)

    def improve(self, start: Solution, effort: float) -> Solution:
        """Anneal everything, then clades of all sizes, each from the best order so far.

        Clades hardly depend on each other, so a gain in one is kept whatever becomes of the next.
        """
        kernel = compiler.ready(_load, self._budget)
        moves, branch = self._moves()
        if kernel is None or not len(moves):
            return start
        state, species = self._state, self._forest.problem.species
        state.best[:] = [*chain(*self._forest.children_in(start.arrangement)), *[0] * len(state.side)]
        first_tip = np.array([tips.start for tips in species.tips])[branch]
        stop = state.totals[WORK] + effort * self._full_work
        tries, part = effort * ROUNDS * SWEEPS * len(moves), moves
        while tries > 0 and state.totals[WORK] < stop and not self._budget.expired:
            affordable = (stop - state.totals[WORK]) / self._step_work
            steps = int(min(SWEEPS * len(part), max(tries, len(part)), affordable)) + 1
            self._round(kernel, part, steps, stop)
            if state.totals[BEST] <= start.lower_bound:
                break
            tries -= steps
            clade = species.inner[int(self._rng.random() * len(species.inner))] if species.inner else 0
            tips = species.tips[clade]
            inside = (tips.start <= first_tip) & (first_tip < tips.stop) & (branch <= clade)
            part = moves[inside] if inside.any() else moves
        return start.or_better(Solution.counted(self._forest.problem, self._best()))

    def _round(self, kernel: Any, moves: Ints, steps: int, stop: float) -> None:
        totals, odds, reset = self._state.totals, HOT, self._reset
        cooling = max(1 - round(math.log(HOT / COLD), 2) / steps, 0.5)
        while steps > 0 and totals[WORK] < stop and not self._budget.expired:
            count, before = min(steps, int(SLICE_WORK / self._step_work) + 1), totals[WORK]
            odds = kernel(self._wiring, self._state, reset, moves, self._forest.stride, count, odds, cooling)
            self._step_work = max(float(totals[WORK] - before) / count, 10.0)
            steps, reset = steps - count, reset[:0]
            self._budget.report(int(totals[BEST]))

    def _moves(self) -> tuple[Ints, Ints]:
        """Rows of (node, kind, copies) for every change that can matter, and the species branch of each."""
        from toytree_msc.order.engines.annealing.kernel import MIRROR, SHIFT, SWAP

        forest = self._forest
        lifted = np.diff(self._wiring.start[:, LIFTS]).tolist()
        rows, branches, branch_of = [], [], list(range(len(forest.children)))
        for node in reversed(forest.upward):
            up, kids = forest.parent[node], forest.children[node]
            if up < 0:
                continue
            branch = branch_of[node] = branch_of[up] if node >= forest.species_nodes else node % forest.stride
            in_order = node < forest.species_nodes
            siblings = len(forest.children[up])
            symmetric = not kids or (node >= forest.species_nodes and all(k in forest.leaf_at for k in kids))
            found = []
            if lifted[node] and not symmetric and not forest.is_shared(node):
                found.append((node, MIRROR, 1))
            if in_order and node < forest.stride and not forest.problem.fixed:
                kinds = [SHIFT, SHIFT | MIRROR, SHIFT] * (siblings > 1) + [MIRROR, MIRROR] * bool(kids)
                found += [(node, kind, len(forest.problem.panels)) for kind in kinds]
            elif not in_order and up < forest.species_nodes:
                kinds = [SHIFT, SWAP, SHIFT | MIRROR * (not symmetric)]
                found += [(node, kind, 1) for kind in kinds[: siblings - 1]]
            elif not in_order and lifted[up] and (siblings > 2 or (node == max(forest.children[up]) and kids)):
                found.append((node, SHIFT, 1))
            rows += found
            branches += [branch] * len(found)
        return ints(rows).reshape(-1, 3), ints(branches)

    def _best(self) -> Arrangement:
        forest, order = self._forest, self._state.best.tolist()
        start = self._wiring.start[:, CHILDREN].tolist()
        children = [order[start[node] : start[node + 1]] for node in range(len(forest.children))]
        mirrored = order[start[-1] :]
        for node in reversed(forest.upward):
            if mirrored[node]:
                children[node].reverse()
                for child in children[node]:
                    mirrored[child] ^= 1
        return forest.arrangement(children)


def _load() -> Any:
    from toytree_msc.order.engines.annealing.kernel import anneal

    row, table = ints([]), ints([[]])
    wiring = Wiring(table, row, np.zeros(0), table, table, np.zeros(0), table)
    state = State(row, row, np.zeros((0, 0, 0)), table, row, row, np.zeros(0, np.int64))
    return compiler.compile_for(anneal, wiring, state, row, table, 1, 1, 1.0, 1.0)
