"""Compile kernels with numba. A kernel is an inner loop that works only on numbers and on the arrays it is given."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Callable
from typing import Any

from toytree_msc.errors import inform

_NUMBA_OPTIONS = {
    "_nrt": False,  # no reference counts, which would dominate the calls; kernels allocate nothing, so need none
    "error_model": "numpy",  # no check for division by zero
}
"""How kernels and their helpers are compiled."""

_KERNEL_OPTIONS = {
    **_NUMBA_OPTIONS,
    "nogil": True,  # other threads can run meanwhile
    "no_cfunc_wrapper": True,  # kernels are never passed as values, so that wrapper need not be compiled
}
"""How kernels, which Python calls, are compiled."""


def jit(function: Callable[..., Any]) -> Any:
    """Return the function as a kernel, which numba compiles on its first call. Use it as a decorator.

    The compiled code is cached on disk if any cache folder can be written. If none can, the user is told when
    the first kernel is compiled. A kernel must not allocate arrays.
    """
    import numba

    try:
        kernel = numba.njit(cache=True, **_KERNEL_OPTIONS)(function)
    except RuntimeError:  # numba found no folder for its cache
        kernel = numba.njit(**_KERNEL_OPTIONS)(function)
        kernel._cache.save_overload = lambda *arguments: _tell_of_unwritable_cache()
        return kernel
    if hasattr(kernel, "_cache"):  # under NUMBA_DISABLE_JIT the kernel is the plain function, and has none
        cache = kernel._cache
        cache.load_overload = _ignoring_cache_errors(cache.load_overload, cache)
        cache.save_overload = _ignoring_cache_errors(_telling_if_unwritable(cache.save_overload), cache)
    return kernel


def kernel_helper(function: Callable[..., Any]) -> Any:
    """Mark a function that only kernels call, so that it is compiled into them.

    Unlike a kernel, it gets no entry from Python and no cache of its own, and is not compiled anew for each constant
    that it is called with. So a kernel can be cut into short functions at little cost. Keep them in the kernel's file:
    numba notices changes only there. Like a kernel, a helper must not allocate arrays.
    """
    from numba.extending import register_jitable

    return register_jitable(**_NUMBA_OPTIONS, forceinline=True)(function)


@functools.cache
def _tell_of_unwritable_cache() -> None:
    """Say that compiled code cannot be kept. Only the first call in a process does anything."""
    inform(
        "No cache folder can be written, so every run compiles its code again, which is slow. "
        "Set the environment variable NUMBA_CACHE_DIR to a folder that you can write to."
    )


def _telling_if_unwritable(save: Callable[..., Any]) -> Callable[..., None]:
    """Wrap the method that saves compiled code, so that the user is told if it cannot write, as on a full disk."""

    def save_or_tell(*arguments: Any) -> None:
        """Save the code, or tell the user and pass the error on."""
        try:
            save(*arguments)
        except OSError:
            _tell_of_unwritable_cache()
            raise

    return save_or_tell


def _ignoring_cache_errors(method: Callable[..., Any], cache: Any) -> Callable[..., Any]:
    """Wrap a method of numba's cache so that a failure empties the cache and returns None, as a cache miss does.

    So the cache starts afresh if its files are damaged, and the kernel goes without if they cannot be written.
    """

    def call_method(*arguments: Any) -> Any:
        """Return the method's result, or None if it fails."""
        try:
            return method(*arguments)
        except Exception:  # unpickling raises whatever the damage leads to
            with contextlib.suppress(OSError):
                cache.flush()
            return None

    return call_method
