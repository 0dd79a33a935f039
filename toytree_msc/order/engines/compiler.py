"""Load the numba kernels when first needed, without breaking a time limit."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from toytree_msc.order.problem.solution import Budget

_loading: dict[Callable[[], Any], Future[Any]] = {}
_lock = threading.Lock()


def ready(load: Callable[[], Any], budget: Budget) -> Any | None:
    """What `load` returns, or None if time runs out first. Loading then goes on for the next call."""
    with _lock:
        if load not in _loading:
            _loading[load] = Future()
            threading.Thread(target=_fulfil, args=(load, _loading[load]), name="toytree_msc compiler").start()
    future = _loading[load]
    while not future.done():
        if budget.expired:
            return None
        wait([future], timeout=min(budget.remaining, 0.1))
    return future.result()


def compile_for(kernel: Any, *example: Any) -> Any:
    """Compile a kernel for arguments like these. Under NUMBA_DISABLE_JIT it stays a Python function."""
    import numba

    if hasattr(kernel, "compile"):
        kernel.compile(tuple(map(numba.typeof, example)))
    return kernel


def _fulfil(load: Callable[[], Any], future: Future[Any]) -> None:
    try:
        future.set_result(load())
    except BaseException as error:
        future.set_exception(error)
