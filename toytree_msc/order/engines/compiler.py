"""Compile the kernels when they are first needed, without breaking a time limit.

A kernel is an inner loop that numba turns into machine code. That takes seconds unless the code is cached on disk, and
cannot be interrupted. So it runs in a thread of its own, for which a search waits only as long as it may.

Most single loci need so little work that they are ordered sooner without that, by running the kernels as plain Python.
The results are the same, so a search can change over whenever a process has used up its allowance for that.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.solution import Budget
from toytree_msc.support.kernels import numba_is_loaded

MAX_PYTHON_LEAVES = 64
"""A problem with more leaves, in all panels together, is unlikely to be solved within the allowance."""
PYTHON_ALLOWANCE = 2_000_000
"""The work that the kernels may do as plain Python in one process, in their own units. It takes a second or two."""
POLL_SECONDS = 0.1
"""The longest that one wait for the compiler lasts."""
_kernels: dict[Callable[[], Any], Future[Any]] = {}
"""The kernels that are compiled or being compiled, by the function that loads each."""
_kernels_lock = threading.Lock()
_python_work_done = 0


def may_run_as_python(problem: Problem, budget: Budget, work: float) -> bool:
    """Return whether a kernel should do about this much work on a problem as plain Python, and not as compiled code.

    It never does under a time limit, in which the compiled code would get much further.
    """
    if numba_is_loaded() or math.isfinite(budget.remaining):
        return False
    is_small = sum(panel.nleaves for panel in problem.panels) <= MAX_PYTHON_LEAVES
    return is_small and _python_work_done + work <= PYTHON_ALLOWANCE


def count_python_work(work: int) -> None:
    """Take work that a kernel has done as plain Python from the allowance."""
    global _python_work_done
    _python_work_done += work


def wait_for_kernel(load: Callable[[], Any], budget: Budget) -> Any | None:
    """Return the kernel that `load` compiles, or None if time runs out first.

    `load` is called only once in a process. If time runs out it goes on, so that a later search finds the kernel ready.
    """
    with _kernels_lock:
        if load not in _kernels:
            _kernels[load] = Future()
            threading.Thread(target=_load_into, args=(load, _kernels[load]), name="toytree_msc compiler").start()
    future = _kernels[load]
    while not future.done():
        if budget.expired:
            return None
        wait([future], timeout=min(budget.remaining, POLL_SECONDS))
    return future.result()


def _load_into(load: Callable[[], Any], future: Future[Any]) -> None:
    """Call `load`, and hand its result or its error to whoever waits for `future`."""
    try:
        future.set_result(load())
    except BaseException as error:
        future.set_exception(error)
