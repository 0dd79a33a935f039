"""The exact search behind `auto`: prove that no order has fewer crossings than the best so far, or find one that has.

The solver in `kernel` only tells whether constraints can all be satisfied. So it gets those of the linear model, and
further ones that limit the number of crossings. If it finds a solution, the limit is lowered. If it shows that there is
none, the limit is a lower bound.

The crossings are summed clade by clade, with a variable for "this clade has more than k". What the solver learns about
those variables is reused, much as a dynamic program over the species tree reuses its results for each clade.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from toytree_msc.order.engines import compiler
from toytree_msc.order.engines.forest import NO_PARENT, OrderForest
from toytree_msc.order.engines.linear.model import LinearModel
from toytree_msc.order.engines.linear.system import CONSTANT, LinearExpression, LinearSystem
from toytree_msc.order.engines.proving import arrays
from toytree_msc.order.engines.proving.kernel import run_solver
from toytree_msc.order.problem.solution import Solution

WORK_PER_CALL = 5_000_000
"""The kernel returns after this much work, so that the time limit and Ctrl-C are noticed."""
WORK_PER_PYTHON_CALL = 50_000
"""As plain Python it returns after this much, so that compiled code can take over."""
WORK_PER_CLAUSE_ENTRY = 20
"""The array of learnt clauses gets one entry for this much work that is left."""
MAX_CLAUSE_ENTRIES = 20_000_000
"""The most entries of that array, which take 8 bytes each."""
BINARY_DIGITS = 14
"""The number of binary digits that stand for a continuous variable."""


class _BinaryConstraints(NamedTuple):
    """Constraints whose variables are all 0 or 1."""

    constraints: list[LinearExpression]
    nvariables: int


class _CrossingLimit(NamedTuple):
    """The constraints that keep the number of crossings below a limit."""

    constraints: list[LinearExpression]
    nvariables: int
    """The number of all variables, with those that these constraints add."""
    total: list[int]
    """The variables whose sum is limited. It is at least the number of crossings, without the unavoidable ones."""


class Prover:
    """One problem, modelled once for any number of attempts at a proof."""

    def __init__(self, forest: OrderForest, max_constraints: float) -> None:
        """Build the linear model. Raises TooLargeError if it needs more than `max_constraints`, or time runs out."""
        self._forest = forest
        self._budget = forest.budget
        self._model = LinearModel(forest, max_constraints)
        self._binary = _without_continuous_variables(self._model.system)
        self._work_left = 0.0

    def minimise(self, best: Solution, work: float, fewer_than: int) -> Solution:
        """Return `best`, or a better order, with the lower bound that could be proved.

        Only orders with fewer crossings than `fewer_than` are looked for. The search goes on until no better one is
        left, or `work` is spent, which counts roughly the entries of arrays that the kernel visits.
        """
        self._work_left = work
        best = best.bounded(self._model.unavoidable_crossings)
        limit = min(best.crossings, fewer_than)
        while best.lower_bound < limit:
            best = self._search_below(limit, best)
            if best.crossings >= limit:
                break
            limit = best.crossings
        return best

    def _search_below(self, limit: int, best: Solution) -> Solution:
        """Return an order with fewer crossings than `limit`, or else `best` with the bound that could be shown."""
        model = self._model
        crossing_limit = self._limit_crossings(limit - model.unavoidable_crossings)
        clause_entries = min(int(self._work_left) // WORK_PER_CLAUSE_ENTRY, MAX_CLAUSE_ENTRIES)
        solver = arrays.build_solver(
            self._binary.constraints + crossing_limit.constraints,
            nvariables=crossing_limit.nvariables,
            first_guesses=model.sibling_order.values(best.arrangement),
            clause_entries=max(clause_entries, 0),
        )
        status = self._run_kernel(solver, best.crossings)
        if status == arrays.UNSATISFIABLE:
            return best.bounded(limit)

        # Even a search that did not end may have shown some crossings to be needed, without any guess.
        values = arrays.variable_values(solver)
        is_forced = (values == arrays.IS_TRUE) & (solver.variables[:, arrays.LEVEL] == 0)
        best = best.bounded(model.unavoidable_crossings + int(is_forced[crossing_limit.total].sum()))
        if status == arrays.SATISFIED:
            arrangement = model.sibling_order.arrangement(values.tolist())
            return best.or_better(Solution.counted(self._forest.problem, arrangement))
        return best

    def _run_kernel(self, solver: arrays.ClauseSolver, crossings: int) -> int:
        """Run the solver until it ends or the work or time is spent, and return its status.

        `crossings` is the number to show as progress meanwhile.
        """
        status = arrays.UNFINISHED
        counters = solver.counters
        work_limit = self._work_left + 1
        while status == arrays.UNFINISHED and counters[arrays.WORK] < self._work_left and not self._budget.expired:
            work_before = int(counters[arrays.WORK])
            if compiler.may_run_as_python(self._forest.problem, self._budget, WORK_PER_PYTHON_CALL):
                status = run_solver.run_as_python(solver, int(min(work_before + WORK_PER_PYTHON_CALL, work_limit)))
                compiler.count_python_work(int(counters[arrays.WORK]) - work_before)
            elif compiler.wait_for_kernel(_load_kernel, self._budget):
                status = run_solver(solver, int(min(work_before + WORK_PER_CALL, work_limit)))
            self._budget.report(crossings)
        self._work_left -= int(counters[arrays.WORK])
        return status

    def _limit_crossings(self, limit: int) -> _CrossingLimit:
        """Return constraints that keep the sum of the model's crossing variables below `limit`.

        From the tips up, each node of the species tree that decides crossings sums those with the sums of the clades
        below it. It hands its sum on as variables of which the k-th, counted from 0, is 1 if the sum is more than k.
        """
        forest = self._forest
        crossing_variables = self._model.crossing_variables
        nvariables = self._binary.nvariables
        constraints: list[LinearExpression] = []
        handed_to: dict[int, list[int]] = {NO_PARENT: []}
        for node in range(forest.nspecies_nodes):
            summands = handed_to.pop(node, []) + crossing_variables.get(node, [])
            if node in crossing_variables and len(summands) > 1:
                exceeds = range(nvariables, nvariables + min(len(summands), limit))
                nvariables += len(exceeds)
                constraints += _counting_constraints(summands, exceeds)
                if len(exceeds) == limit:  # no clade may reach the limit by itself
                    constraints.append({exceeds[-1]: -1.0})
                handed_to.setdefault(forest.parent[node], []).extend(exceeds)
            else:
                handed_to.setdefault(forest.parent[node], []).extend(summands)
        total = handed_to[NO_PARENT]
        constraints.append({**dict.fromkeys(total, -1.0), CONSTANT: limit - 1})  # sum(total) <= limit - 1
        return _CrossingLimit(constraints, nvariables, total)


def _counting_constraints(summands: Sequence[int], exceeds: Sequence[int]) -> list[LinearExpression]:
    """Return constraints that force the variable `exceeds[k]` to 1 if more than k of the `summands` are 1."""
    minus_sum: LinearExpression = dict.fromkeys(summands, -1.0)
    constraints = []
    for k, exceeds_k in enumerate(exceeds):
        # sum <= k if `exceeds_k` is 0, and else sum <= len(summands), which always holds
        constraints.append({**minus_sum, CONSTANT: k, exceeds_k: len(summands) - k})
        if k > 0:  # a sum that exceeds k also exceeds k - 1
            constraints.append({exceeds[k - 1]: 1.0, exceeds_k: -1.0})
    return constraints


def _without_continuous_variables(system: LinearSystem) -> _BinaryConstraints:
    """Return a system's constraints with each continuous variable written in binary digits, which are new variables.

    Each constraint is eased by the last digit's worth, so that no order is lost to rounding.
    """
    if not system.continuous:
        return _BinaryConstraints(system.constraints, system.nvariables)
    first_digit = {}
    nvariables = system.nvariables
    for variable in sorted(system.continuous):
        first_digit[variable] = nvariables
        nvariables += BINARY_DIGITS
    constraints = [dict(constraint) for constraint in system.constraints]
    for constraint in constraints:
        for variable in sorted(system.continuous.intersection(constraint)):
            factor = constraint.pop(variable)
            for digit in range(BINARY_DIGITS):
                constraint[first_digit[variable] + digit] = factor / 2 ** (digit + 1)
            constraint[CONSTANT] = constraint.get(CONSTANT, 0.0) + max(factor, 0) / 2**BINARY_DIGITS
    return _BinaryConstraints(constraints, nvariables)


def _load_kernel() -> Any:
    """Import numba, and return the solver's kernel compiled. Only the types of the example arguments matter."""
    solver = arrays.build_solver([{0: 1.0, 1: 1.0}], nvariables=2, first_guesses={}, clause_entries=0)
    run_solver.compile_for(solver, WORK_PER_CALL)
    return run_solver
