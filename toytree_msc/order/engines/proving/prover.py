"""The exact search behind `auto`: prove that no order has fewer crossings, or find one that has.

The crossings are summed clade by clade, with a variable for "this clade has at least k". What the
solver learns about those variables is reused, much as a dynamic program over the species tree would.
"""

from __future__ import annotations

from typing import Any

from toytree_msc.order.engines import compiler
from toytree_msc.order.engines.forest import ChoiceForest
from toytree_msc.order.engines.linear_model import ONE, LinearModel, Terms
from toytree_msc.order.engines.proving import arrays
from toytree_msc.order.problem.solution import Solution

SLICE_WORK = 5_000_000
"""The kernel returns after this much work, for the time limit and Ctrl-C."""
WORK_PER_CLAUSE_CELL = 20
DIGITS = 14


class Prover:
    """One problem, modelled once for any number of attempts."""

    def __init__(self, forest: ChoiceForest, max_rows: float) -> None:
        self._forest, self._budget, self._work = forest, forest.budget, 0.0
        self._model = LinearModel(forest, max_rows)
        self._rows, self._count = _in_binary(self._model)

    def minimise(self, best: Solution, work: float, below: int) -> Solution:
        """Look for orders with fewer crossings than `below`, until there are no more or the work is spent."""
        self._work = work
        best = best.bounded(self._model.certain)
        while best.lower_bound < (limit := min(best.crossings, below)):
            best = self._fewer_than(limit, best)
            if best.crossings >= limit:
                break
        return best

    def _fewer_than(self, limit: int, best: Solution) -> Solution:
        """An order with fewer crossings than `limit`, or `best` with the bound that could be shown."""
        model, kernel = self._model, compiler.ready(_load, self._budget)
        if kernel is None:
            return best
        rows, count, at_least = self._sums(limit - model.certain)
        cells = min(int(self._work) // WORK_PER_CLAUSE_CELL, 20_000_000)
        solver = arrays.load_rows(self._rows + rows, count, model.assignment(best.arrangement), max(cells, 0))
        status, counters = arrays.OPEN, solver.counters
        while status == arrays.OPEN and counters[arrays.WORK] < self._work and not self._budget.expired:
            status = kernel(solver, int(min(counters[arrays.WORK] + SLICE_WORK, self._work + 1)))
            self._budget.report(best.crossings)
        self._work -= int(counters[arrays.WORK])
        if status == arrays.REFUTED:
            return best.bounded(limit)
        values = solver.literals[:-1:2, arrays.VALUE]
        settled = (values > 0) & (solver.variables[:, arrays.LEVEL] == 0)
        best = best.bounded(model.certain + int(settled[at_least].sum()))
        if status == arrays.SOLVED:
            return best.or_better(Solution.counted(self._forest.problem, model.arrangement(values.tolist())))
        return best

    def _sums(self, limit: int) -> tuple[list[Terms], int, list[int]]:
        """Rows that keep the crossing variables' sum under `limit`; the number of variables; the last terms."""
        forest, count = self._forest, self._count
        rows: list[Terms] = []
        terms: dict[int, list[int]] = {-1: []}
        for node in range(forest.species_nodes):
            inputs = terms.pop(node, []) + self._model.crossing.get(node, [])
            if node in self._model.crossing and len(inputs) > 1:
                outputs = list(range(count, count + min(len(inputs), limit)))
                count += len(outputs)
                negated: Terms = dict.fromkeys(inputs, -1.0)
                for k, output in enumerate(outputs):
                    rows.append({**negated, ONE: k, output: len(inputs) - k})
                    rows += [{output - 1: 1.0, output: -1.0}] * (k > 0)
                rows += [{outputs[-1]: -1.0}] * (len(outputs) == limit)
                inputs = outputs
            terms.setdefault(forest.parent[node], []).extend(inputs)
        rows.append({**dict.fromkeys(terms[-1], -1.0), ONE: limit - 1})
        return rows, count, terms[-1]


def _in_binary(model: LinearModel) -> tuple[list[Terms], int]:
    """The rows with each continuous variable written in binary digits, and the number of variables.

    Each row is eased by the last digit's worth, so that no order is lost to rounding.
    """
    first = {variable: model.count + DIGITS * i for i, variable in enumerate(sorted(model.continuous))}
    rows = [dict(row) for row in model.rows] if first else model.rows
    for row in rows if first else ():
        for variable in sorted(model.continuous.intersection(row)):
            factor = row.pop(variable)
            row.update((first[variable] + k, factor / 2 ** (k + 1)) for k in range(DIGITS))
            row[ONE] = row.get(ONE, 0.0) + max(factor, 0) / 2**DIGITS
    return rows, model.count + DIGITS * len(first)


def _load() -> Any:
    from toytree_msc.order.engines.proving.kernel import solve

    return compiler.compile_for(solve, arrays.load_rows([{0: 1.0, 1: 1.0}], 2, {}, 0), 1)
