"""Compile the kernels when they are first needed, without breaking a time limit.

A kernel is an inner loop that numba turns into machine code. That takes seconds unless the code is cached on disk, and
cannot be interrupted. So it runs in a thread of its own, for which a search waits only as long as it may.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from toytree_msc.order.problem.solution import Budget

POLL_SECONDS = 0.1
"""The longest that one wait for the compiler lasts."""
_kernels: dict[Callable[[], Any], Future[Any]] = {}
"""The kernels that are compiled or being compiled, by the function that loads each."""
_kernels_lock = threading.Lock()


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


def compile_for(kernel: Any, *example_arguments: Any) -> Any:
    """Compile a kernel for arguments like these, and return it. Under NUMBA_DISABLE_JIT it stays a Python function."""
    import numba

    if hasattr(kernel, "compile"):
        kernel.compile(tuple(map(numba.typeof, example_arguments)))
    return kernel


def _load_into(load: Callable[[], Any], future: Future[Any]) -> None:
    """Call `load`, and hand its result or its error to whoever waits for `future`."""
    try:
        future.set_result(load())
    except BaseException as error:
        future.set_exception(error)
