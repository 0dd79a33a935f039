"""Compile kernels with numba."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any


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
