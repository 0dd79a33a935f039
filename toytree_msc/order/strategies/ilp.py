"""The strategy `ilp`: hand the exact problem to an outside solver.

An integer linear program (ILP) states a problem as linear inequalities over whole numbers, a form for which general
solvers exist. A short search by annealing comes first, and the solver is asked for an order that beats its result.

Solvers overrun their time limits and ignore Ctrl-C, so they run in a worker process that can be killed. This module
starts and watches that process, and `engines.ilp_worker` is what runs in it.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from toytree_msc.errors import MSCError
from toytree_msc.order.engines.forest import MAX_CANDIDATES, OrderForest, TooLargeError
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.search import search

if TYPE_CHECKING:  # the worker's module imports PuLP, which only this strategy needs
    from toytree_msc.order.engines.ilp_worker import IlpAnswer, IlpJob

START_EFFORT = 0.05
"""The effort of the search that gives the solver an order to beat."""
GRACE_SECONDS = 0.5
"""The time past the time limit that a solver gets to hand over its best order."""
POLL_SECONDS = 0.01
"""The time between two looks at whether the worker has ended."""
WORKER_SCRIPT = "from toytree_msc.order.engines.ilp_worker import main; main()"
"""The Python code that the worker process runs."""
JOB_FILE = "job"
"""The file in the worker's folder that holds its pickled job."""
ERRORS_FILE = "errors"
"""The file in the worker's folder that takes its standard error."""


def ilp(problem: Problem, budget: Budget, solver: Any = None) -> Solution:
    """Return the best order that a solver finds, which is proved optimal if the solver finishes in time.

    `solver` is "cbc", "highs", any PuLP solver object, or None for CBC where it runs and else HiGHS. Raises MSCError
    if the problem is too large or the solver fails.
    """
    from toytree_msc.order.engines.ilp_worker import IlpJob, choose_solver, solve_job

    pulp_solver = choose_solver(solver)
    best = search(problem, budget, effort=START_EFFORT)
    if best.optimal or budget.expired:
        return best
    try:
        OrderForest(problem, budget)  # built only to learn whether it is too large
    except TooLargeError:
        if budget.expired:
            return best
        raise MSCError(f'The ILP would have over {MAX_CANDIDATES:,} variables. Use strategy="auto".') from None

    job = IlpJob(problem, pulp_solver, known_crossings=best.crossings, seconds=budget.remaining)
    # Another process might not be able to import a solver class of the caller's own.
    comes_with_pulp = type(pulp_solver).__module__.startswith("pulp.")
    answer = _solve_in_worker(job, budget) if comes_with_pulp else solve_job(job)
    if answer is None:
        return best
    if answer.failure and not budget.expired:
        raise MSCError(f'The solver {pulp_solver.name} failed ({answer.failure}). Try another, or strategy="auto".')
    if answer.arrangement is not None:
        best = best.or_better(Solution.counted(problem, answer.arrangement))
    if answer.lower_bound > best.crossings:  # an order in hand disproves the solver's claim
        return best
    return best.bounded(answer.lower_bound)


def _solve_in_worker(job: IlpJob, budget: Budget) -> IlpAnswer | None:
    """Solve a job in a process of its own, and return the answer, or None if time ran out."""
    from toytree_msc.order.engines.ilp_worker import RESULT_FILE, IlpAnswer

    with tempfile.TemporaryDirectory(prefix="toytree_msc_", ignore_cleanup_errors=True) as folder_name:
        folder = Path(folder_name)
        worker = _start_worker(job, budget, folder)
        try:
            while worker.poll() is None:
                if budget.remaining < -GRACE_SECONDS:
                    return None
                time.sleep(POLL_SECONDS)
                budget.report(job.known_crossings)
        finally:
            _end_worker(worker)
        if worker.returncode:
            error_lines = (folder / ERRORS_FILE).read_text(errors="replace").splitlines()
            return IlpAnswer(failure=error_lines[-1] if error_lines else f"exit status {worker.returncode}")
        answer: IlpAnswer = pickle.loads((folder / RESULT_FILE).read_bytes())
        return answer


def _start_worker(job: IlpJob, budget: Budget, folder: Path) -> subprocess.Popen[bytes]:
    """Write a job into a folder, and return a new process that solves it there."""
    (folder / JOB_FILE).write_bytes(pickle.dumps(job))
    import_path = os.pathsep.join(map(os.path.abspath, sys.path))
    deadline = time.time() + budget.remaining
    with (folder / ERRORS_FILE).open("wb") as errors:
        return subprocess.Popen(
            [sys.executable, "-c", WORKER_SCRIPT, JOB_FILE, str(deadline)],
            stdin=subprocess.PIPE,  # the worker ends itself when this closes
            stdout=None if job.solver.msg else subprocess.DEVNULL,
            stderr=errors,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": import_path},
            start_new_session=True,  # so that the worker and its solver can be killed as a group
        )


def _end_worker(worker: subprocess.Popen[bytes]) -> None:
    """Kill the worker and any solver that it started, if it still runs, and wait until it is gone."""
    if worker.poll() is None:
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(worker.pid)], capture_output=True, check=False)
        else:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(worker.pid, signal.SIGKILL)
    worker.communicate()
