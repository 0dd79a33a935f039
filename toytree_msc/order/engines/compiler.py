"""Load the numba kernels when first needed, without breaking a time limit."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from toytree_msc.order.problem.solution import Budget

_loading: dict[Callable[[], Any], Future[Any]] = {}
_lock = threading.Lock()


def jit(function: Callable[..., Any]) -> Any:
    """Compile on first call, cached on disk if any cache folder can be written.

    Kernels allocate nothing, so they go without reference counts, which would dominate their calls.
    """
    import numba

    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        kernel = numba.njit(cache=True, **options)(function)
    except RuntimeError:
        return numba.njit(**options)(function)
    if hasattr(kernel, "_cache"):  # not under NUMBA_DISABLE_JIT
        _forgive(kernel._cache)
    return kernel


def _forgive(cache: Any) -> None:
    """Make numba's cache start afresh if its files are damaged, and go without if they cannot be written."""

    def forgiving(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            try:
                return method(*arguments)
            except Exception:  # unpickling raises whatever the damage leads to
                with contextlib.suppress(OSError):
                    cache.flush()
                return None

        return call

    cache.load_overload, cache.save_overload = forgiving(cache.load_overload), forgiving(cache.save_overload)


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
