"""Solve the ordering problem with an outside solver, through PuLP 3 or 4. `main` does so in a process of its own.

The solver gets an integer linear program (ILP): the inequalities of `LinearModel` over variables that are 0 or 1, and
the number of crossings as the sum to minimise. One more inequality demands fewer crossings than a known order has. So
if the program is infeasible, which means that it has no solution, the known order is proved optimal.
"""

from __future__ import annotations

import copy
import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import pulp

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.order.engines.forest import OrderForest
from toytree_msc.order.engines.linear.model import LinearModel
from toytree_msc.order.engines.linear.system import CONSTANT, LinearSystem
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget

RESULT_FILE = "result.pickle"
"""The file in its working folder to which the worker writes its pickled answer."""
OPTIMAL = 1
"""PuLP's status for a solution that is proved the best."""
INFEASIBLE = -1
"""PuLP's status for a program that is proved to have no solution."""
MIN_SOLVER_SECONDS = 0.01
"""The time limit that a solver gets even if the deadline has passed."""
TRUSTED_SHARE_OF_LIMIT = 0.9
"""Near a time-out no status or bound can be trusted, so they count only if they came within this share of the limit."""
CBC_START_SECONDS = 30
"""How long CBC gets to show that it runs."""


class IlpJob(NamedTuple):
    """A problem for a solver, with an order to beat."""

    problem: Problem
    solver: Any
    """A PuLP solver object."""
    known_crossings: int
    """The crossings of the best order that is known."""
    seconds: float
    """The time limit, which may be infinite."""


class IlpAnswer(NamedTuple):
    """What a solver found out."""

    arrangement: Arrangement | None = None
    """The solver's order, if it gave one. It is valid, but need not be good if the solver was stopped."""
    lower_bound: int = 0
    """No order has fewer crossings than this."""
    failure: str = ""
    """The solver's error message, if it failed."""


def choose_solver(solver: Any) -> Any:
    """Return the PuLP solver for "cbc" or "highs", or for None the first of those that runs here.

    A PuLP solver object is only checked. Raises MSCError for anything else, and for a solver that is not installed.
    """
    if solver is None or isinstance(solver, str):
        return _named_solver(solver)
    if not isinstance(solver, pulp.LpSolver):
        raise MSCError(f'solver must be "cbc", "highs" or a PuLP solver object, not {solver!r}.')
    if not solver.available():
        raise MSCError(f'The solver {solver.name} is not installed. Install it, or pass solver="highs".')
    return solver


def _named_solver(name: str | None) -> Any:
    """Return CBC or HiGHS by its name in any case. Without a name, return CBC if it runs here and else HiGHS."""
    wanted = check_choice("solver", name.lower(), ("cbc", "highs")) if name else None
    if wanted != "highs":
        bundled_path = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)  # only PuLP 3 has one
        for cbc in (_cbc_solver(path=bundled_path), _cbc_solver(path=None)):
            if cbc.available() and _runs_here(cbc.path):
                return cbc
    if wanted == "cbc":
        raise MSCError('CBC is not installed, or does not run here. Pass solver="highs", or install toytree_msc[cbc].')
    return pulp.HiGHS(msg=False)


def _cbc_solver(path: str | None) -> Any:
    """Return a solver that runs the CBC at a path, or for None the one that PuLP finds.

    CBC's cuts, which are inequalities that it adds, and its heuristics cost more than they save on this model.
    """
    return pulp.COIN_CMD(msg=False, path=path, options=["cuts off", "heur off"])


@cache
def _runs_here(cbc_path: str) -> bool:
    """Return whether a CBC starts. PuLP 3 bundles one built only for x86, and calls it available on any processor."""
    try:
        process = subprocess.run(
            [cbc_path, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=CBC_START_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return process.returncode == 0


def solve_job(job: IlpJob) -> IlpAnswer:
    """Ask the job's solver, in this process, for an order that beats the known one."""
    deadline = time.monotonic() + job.seconds
    model = LinearModel(OrderForest(job.problem, Budget()))
    if not model.crossing_variables or model.unavoidable_crossings == job.known_crossings:
        return IlpAnswer(lower_bound=model.unavoidable_crossings)
    answer = _solve_for_fewer_than(job.known_crossings, model, job.solver, deadline)
    if answer.failure:
        # CBC 2.10 can crash on a program that is plainly infeasible. One that allows the known order is feasible.
        answer = _solve_for_fewer_than(job.known_crossings + 1, model, job.solver, deadline)
    return answer


def _solve_for_fewer_than(crossings: int, model: LinearModel, solver: Any, deadline: float) -> IlpAnswer:
    """Ask a solver for the best order with fewer than this many crossings, by a deadline of `time.monotonic`."""
    crossing_variables = [variable for group in model.crossing_variables.values() for variable in group]
    max_avoidable = crossings - model.unavoidable_crossings - 1
    program, pulp_variables = _build_program(model.system, crossing_variables, max_avoidable)

    seconds = min(max(deadline - time.monotonic(), MIN_SOLVER_SECONDS), solver.timeLimit or math.inf)
    limited_solver = _configured_copy(solver, seconds)
    started = time.monotonic()
    try:
        outcome = program.solve(limited_solver)
    except pulp.PulpSolverError as error:
        return IlpAnswer(failure=str(error))
    is_trusted = time.monotonic() - started < TRUSTED_SHARE_OF_LIMIT * seconds

    # PuLP 4 returns an object with the status, and PuLP 3 keeps two kinds of status in the program.
    status = int(outcome.status) if hasattr(outcome, "status") else program.sol_status
    if is_trusted and INFEASIBLE in (status, getattr(program, "status", None)):
        return IlpAnswer(lower_bound=crossings)
    values = _solution_values(pulp_variables, model.system.nvariables)
    lower_bound = model.unavoidable_crossings
    # With `mip` turned off, a solver lets the variables take fractions.
    if is_trusted and status == OPTIMAL and limited_solver.mip and not _accepts_gap(limited_solver, crossings):
        lower_bound += round(sum(values[variable] for variable in crossing_variables))
    return IlpAnswer(model.sibling_order.arrangement(values), lower_bound)


def _build_program(system: LinearSystem, objective: Sequence[int], max_sum: int) -> tuple[Any, dict[int, Any]]:
    """Return a PuLP problem that minimises the sum of the `objective` variables, and its variables by their numbers.

    The sum may be at most `max_sum`. Each constraint is scaled so that its largest coefficient is 1.
    """
    program = pulp.LpProblem("crossings", pulp.LpMinimize)
    used = {variable for constraint in system.constraints for variable in constraint} - {CONSTANT}
    pulp_variables = {}
    for variable in sorted(used):
        category = "Continuous" if variable in system.continuous else "Integer"
        pulp_variables[variable] = program.add_variable(f"v{variable}", 0, 1, category)
    program += pulp.lpSum(pulp_variables[variable] for variable in objective)
    program += pulp.lpSum(pulp_variables[variable] for variable in objective) <= max_sum
    for constraint in system.constraints:
        terms = {variable: factor for variable, factor in constraint.items() if variable != CONSTANT and factor}
        if terms:
            scale = max(map(abs, terms.values()))
            total = pulp.lpSum(pulp_variables[variable] * (factor / scale) for variable, factor in terms.items())
            program += total >= -constraint.get(CONSTANT, 0.0) / scale
    return program, pulp_variables


def _configured_copy(solver: Any, seconds: float) -> Any:
    """Return a copy of a solver with a time limit, which may be infinite. The caller's own object is not changed."""
    configured = copy.copy(solver)
    if isinstance(configured, pulp.COIN_CMD):  # CBC 2.10's preprocessing calls some feasible models infeasible
        configured.options = [*configured.options, "preprocess off"]
    if seconds < math.inf:
        configured.timeLimit = seconds
    return configured


def _solution_values(pulp_variables: Mapping[int, Any], nvariables: int) -> list[float]:
    """Return the value of each variable of the model, which is 0 where the solver gave none."""
    values = [0.0] * nvariables
    for variable, pulp_variable in pulp_variables.items():
        values[variable] = pulp_variable.varValue or 0.0
    return values


def _accepts_gap(solver: Any, crossings: int) -> bool:
    """Return whether a solver may call an order optimal that is a whole crossing from the best.

    Users can set a gap, by which a solution may miss the optimum. Where one is set among the solver's raw options, we
    do not read its size, and take it to be too large.
    """
    named_options = getattr(solver, "optionsDict", {})
    settings = vars(solver) | named_options
    relative_gap = settings.get("gapRel") or 0
    absolute_gap = settings.get("gapAbs") or 0
    if max(relative_gap * crossings, absolute_gap) >= 1:
        return True
    other_names = set(named_options) - {"gapRel", "gapAbs"}
    raw_options = f"{settings.get('options')} {other_names}".lower()
    return "gap" in raw_options or "ratio" in raw_options


def _die_with_parent() -> None:
    """Wait until the parent process is gone, and then end this one, outside of Windows together with its solver.

    Standard input is a pipe from the parent, which closes however the parent ends.
    """
    os.read(sys.stdin.fileno(), 1)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def main() -> None:
    """Run the worker: solve a pickled job, and write the answer to RESULT_FILE.

    The command line has the job's file and the deadline, in seconds on the clock of `time.time`.
    """
    _, job_path, deadline = sys.argv
    with open(job_path, "rb") as file:
        job = pickle.load(file)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    job.solver.tmpDir = "."  # CBC breaks on a space in the path
    answer = solve_job(job._replace(seconds=float(deadline) - time.time()))
    with open(RESULT_FILE, "wb") as file:
        pickle.dump(answer, file)
