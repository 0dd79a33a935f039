"""Solve the linear model with PuLP 3 or 4. `main` does so in a process of its own."""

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
from functools import cache
from typing import Any, NamedTuple

import pulp

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.order.engines.forest import ChoiceForest
from toytree_msc.order.engines.linear_model import ONE, LinearModel
from toytree_msc.order.problem.definition import Arrangement, Problem
from toytree_msc.order.problem.solution import Budget

RESULT_FILE = "result.pickle"
OPTIMAL, INFEASIBLE = 1, -1


class Job(NamedTuple):
    problem: Problem
    solver: Any
    at_most: int
    """The crossings of an order that is known."""
    seconds: float


class Answer(NamedTuple):
    arrangement: Arrangement | None = None
    lower_bound: int = 0
    failure: str = ""


def choose_solver(solver: Any) -> Any:
    """A PuLP solver for None, "cbc" or "highs"; a solver object is only checked."""
    if solver is None or isinstance(solver, str):
        name = solver and check_choice("solver", solver.lower(), ("cbc", "highs"))
        bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)  # PuLP 3 only
        candidates = [] if name == "highs" else [_cbc(bundled), _cbc(None)]
        cbc = next((candidate for candidate in candidates if candidate.available() and _starts(candidate.path)), None)
        if name == "cbc" and cbc is None:
            raise MSCError(
                'CBC is not installed, or does not run here. Pass solver="highs", or install toytree_msc[cbc].'
            )
        return cbc or pulp.HiGHS(msg=False)
    if not isinstance(solver, pulp.LpSolver):
        raise MSCError(f'solver must be "cbc", "highs" or a PuLP solver object, not {solver!r}.')
    if not solver.available():
        raise MSCError(f'The solver {solver.name} is not installed. Install it, or pass solver="highs".')
    return solver


@cache
def _starts(program: str) -> bool:
    """PuLP 3 bundles a CBC that is built for x86 only, and calls it available on any processor."""
    try:
        ended = subprocess.run(
            [program, "-quit"], stdin=subprocess.DEVNULL, capture_output=True, timeout=30, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return ended.returncode == 0


def _cbc(path: str | None) -> Any:
    """CBC's cuts and heuristics cost more than they save on this model."""
    return pulp.COIN_CMD(msg=False, path=path, options=["cuts off", "heur off"])


def solve_job(job: Job) -> Answer:
    """Ask for an order that beats the known one."""
    deadline = time.monotonic() + job.seconds
    model = LinearModel(ChoiceForest(job.problem, Budget()))
    if not model.crossing or model.certain == job.at_most:
        return Answer(None, model.certain)
    answer = _fewer_than(job.at_most, model, job.solver, deadline)
    if answer.failure:  # CBC 2.10 can crash on a model that is plainly infeasible; the next one is not
        answer = _fewer_than(job.at_most + 1, model, job.solver, deadline)
    return answer


def _fewer_than(crossings: int, model: LinearModel, solver: Any, deadline: float) -> Answer:
    """Near a time-out, no status or bound can be trusted."""
    counted = [variable for group in model.crossing.values() for variable in group]
    ilp = pulp.LpProblem("crossings", pulp.LpMinimize)
    used = sorted({variable for row in model.rows for variable in row} - {ONE})
    variables = {v: ilp.add_variable(f"v{v}", 0, 1, "Continuous" if v in model.continuous else "Integer") for v in used}
    ilp += pulp.lpSum(variables[v] for v in counted)
    ilp += pulp.lpSum(variables[v] for v in counted) <= crossings - model.certain - 1
    for row in model.rows:
        terms = {v: factor for v, factor in row.items() if v != ONE and factor}
        if terms:
            scale = max(map(abs, terms.values()))
            total = pulp.lpSum(variables[v] * (factor / scale) for v, factor in terms.items())
            ilp += total >= -row.get(ONE, 0.0) / scale

    solver = copy.copy(solver)
    if isinstance(solver, pulp.COIN_CMD):  # CBC 2.10's preprocessing calls some feasible models infeasible
        solver.options = [*solver.options, "preprocess off"]
    limit = min(max(deadline - time.monotonic(), 0.01), solver.timeLimit or math.inf)
    if limit < math.inf:
        solver.timeLimit = limit
    started = time.monotonic()
    try:
        outcome = ilp.solve(solver)
    except pulp.PulpSolverError as error:
        return Answer(failure=str(error))
    in_time = time.monotonic() - started < 0.9 * limit
    status = int(outcome.status) if hasattr(outcome, "status") else ilp.sol_status  # PuLP 4, or 3
    if in_time and INFEASIBLE in (status, getattr(ilp, "status", None)):
        return Answer(None, crossings)
    values = [variables[v].varValue or 0.0 if v in variables else 0.0 for v in range(model.count)]
    proved = in_time and status == OPTIMAL and solver.mip and not _stops_early(solver, crossings)
    bound = model.certain + (round(sum(values[v] for v in counted)) if proved else 0)
    return Answer(model.arrangement(values), bound)


def _stops_early(solver: Any, objective: int) -> bool:
    """Whether the solver was told to accept a gap of a whole crossing."""
    settings = vars(solver) | getattr(solver, "optionsDict", {})
    gap = max((settings.get("gapRel") or 0) * objective, settings.get("gapAbs") or 0)
    raw = f"{settings.get('options')} {set(getattr(solver, 'optionsDict', {})) - {'gapRel', 'gapAbs'}}".lower()
    return gap >= 1 or "gap" in raw or "ratio" in raw


def _die_with_parent() -> None:
    """Standard input closes when the parent is gone, however it went."""
    os.read(sys.stdin.fileno(), 1)
    if sys.platform != "win32":
        os.killpg(0, signal.SIGKILL)
    os._exit(1)


def main() -> None:
    with open(sys.argv[1], "rb") as file:
        job = pickle.load(file)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    job.solver.tmpDir = "."  # CBC breaks on a space in the path
    answer = solve_job(job._replace(seconds=float(sys.argv[2]) - time.time()))
    with open(RESULT_FILE, "wb") as file:
        pickle.dump(answer, file)
