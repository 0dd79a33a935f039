"""The strategy `ilp`: the exact model, given to an outside solver.

Solvers overrun their time limits and ignore Ctrl-C, so they run in a process that can be killed.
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
from toytree_msc.order.engines.forest import MAX_PAIRS, ChoiceForest, TooLargeError
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.search import search

if TYPE_CHECKING:
    from toytree_msc.order.engines.ilp_worker import Answer, Job

GRACE = 0.5
"""Seconds past the time limit that a solver gets to hand over its best order."""
START_EFFORT = 0.05
_WORKER = "from toytree_msc.order.engines.ilp_worker import main; main()"


def ilp(problem: Problem, budget: Budget, solver: Any = None) -> Solution:
    """Solve exactly with CBC, with HiGHS (`solver="highs"`), or with any PuLP solver object."""
    from toytree_msc.order.engines.ilp_worker import Job, choose_solver, solve_job

    solver = choose_solver(solver)
    best = search(problem, budget, START_EFFORT)
    if best.optimal or budget.expired:
        return best
    try:
        ChoiceForest(problem, budget)
    except TooLargeError:
        if budget.expired:
            return best
        raise MSCError(f'The ILP would have over {MAX_PAIRS:,} variables. Use strategy="auto".') from None
    job = Job(problem, solver, best.crossings, budget.remaining)
    # Another process might not be able to import a solver class of the caller's own.
    answer = _solve_apart(job, budget) if type(solver).__module__.startswith("pulp.") else solve_job(job)
    if answer is None:
        return best
    if answer.failure and not budget.expired:
        raise MSCError(f'The solver {solver.name} failed ({answer.failure}). Try another, or strategy="auto".')
    if answer.arrangement is not None:
        best = best.or_better(Solution.counted(problem, answer.arrangement))
    return best.bounded(answer.lower_bound) if answer.lower_bound <= best.crossings else best


def _solve_apart(job: Job, budget: Budget) -> Answer | None:
    """The worker's answer, or None if time ran out."""
    from toytree_msc.order.engines.ilp_worker import RESULT_FILE, Answer

    with tempfile.TemporaryDirectory(prefix="toytree_msc_", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / "job").write_bytes(pickle.dumps(job))
        with (folder / "errors").open("wb") as errors:
            worker = subprocess.Popen(
                [sys.executable, "-c", _WORKER, "job", str(time.time() + budget.remaining)],
                stdin=subprocess.PIPE,
                stdout=None if job.solver.msg else subprocess.DEVNULL,
                stderr=errors,
                cwd=folder,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                start_new_session=True,
            )
        try:
            while worker.poll() is None:
                if budget.remaining < -GRACE:
                    return None
                time.sleep(0.01)
                budget.report(job.at_most)
        finally:
            _kill(worker)
        if worker.returncode:
            lines = (folder / "errors").read_text(errors="replace").splitlines()
            return Answer(failure=lines[-1] if lines else f"exit status {worker.returncode}")
        answer: Answer = pickle.loads((folder / RESULT_FILE).read_bytes())
        return answer


def _kill(worker: subprocess.Popen[bytes]) -> None:
    """End the worker and any solver that it started."""
    if worker.poll() is None:
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(worker.pid)], capture_output=True, check=False)
        else:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(worker.pid, signal.SIGKILL)
    worker.communicate()
