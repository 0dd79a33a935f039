"""Run kernels, compiled by numba or as Python. A kernel is an inner loop on numbers and on the arrays it is given."""

from __future__ import annotations

import contextlib
import functools
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from toytree_msc.errors import inform

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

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


_helpers_to_register: list[Callable[..., Any]] = []
"""The helpers that numba has not been told of yet."""
_numba_lock = threading.Lock()


class Kernel:
    """A function that can be run as compiled code, by calling it, or as plain Python. The results are the same.

    Loading numba takes most of a second, and compiling several seconds unless the code is cached on disk. So neither
    happens until the kernel is called, and a small job is done sooner by `run_as_python`.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        """Keep the function, which must not allocate arrays."""
        self._function = function
        self._compiled: Any = None

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Run the compiled code."""
        return self._numba_function()(*arguments, **keywords)

    def compile_for(self, *example_arguments: Any) -> None:
        """Have the code ready for arguments of these types, so that a later call need not wait."""
        import numba

        compiled = self._numba_function()
        if hasattr(compiled, "compile"):  # under NUMBA_DISABLE_JIT it is the plain function
            compiled.compile(tuple(map(numba.typeof, example_arguments)))

    def run_as_python(self, *arguments: Any, **keywords: Any) -> Any:
        """Run the function as it is written, which is about a hundred times as slow as the compiled code.

        It may index its arrays, and slice those of one dimension, but do nothing else with them.
        """
        plain_keywords = {name: _with_plain_numbers(value) for name, value in keywords.items()}
        return self._function(*map(_with_plain_numbers, arguments), **plain_keywords)

    def for_job(self, *, is_small: bool) -> Callable[..., Any]:
        """Return the faster way to run the kernel: as Python for a small job, unless numba is loaded anyway."""
        return self.run_as_python if is_small and not numba_is_loaded() else self

    def _numba_function(self) -> Any:
        """Return numba's version of the function, which compiles itself on its first call."""
        with _numba_lock:
            if self._compiled is None:
                self._compiled = _hand_to_numba(self._function)
        return self._compiled


def numba_is_loaded() -> bool:
    """Return whether this process has paid for loading numba already, so that compiled code costs little more."""
    return "numba" in sys.modules


def jit(function: Callable[..., Any]) -> Kernel:
    """Return the function as a kernel. Use it as a decorator."""
    return Kernel(function)


def kernel_helper(function: FunctionT) -> FunctionT:
    """Mark a function that only kernels call, so that it is compiled into them.

    Unlike a kernel, it gets no entry from Python and no cache of its own, and is not compiled anew for each constant
    that it is called with. So a kernel can be cut into short functions at little cost. Keep them in the kernel's file:
    numba notices changes only there. Like a kernel, a helper must not allocate arrays.
    """
    _helpers_to_register.append(function)
    return function


def _with_plain_numbers(value: Any) -> Any:
    """Return an argument with each array as a view that gives Python's numbers, which are faster than NumPy's."""
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple) and hasattr(value, "_make"):  # a NamedTuple
        return value._make(map(_with_plain_numbers, value))
    if isinstance(value, np.generic):
        return value.item()
    return value


def _hand_to_numba(function: Callable[..., Any]) -> Any:
    """Return numba's version of a kernel's function, with its code cached on disk if any cache folder can be written.

    If none can, the user is told when the first kernel is compiled.
    """
    import numba
    from numba.extending import register_jitable

    while _helpers_to_register:
        register_jitable(**_NUMBA_OPTIONS, forceinline=True)(_helpers_to_register.pop())
    try:
        compiled = numba.njit(cache=True, **_KERNEL_OPTIONS)(function)
    except RuntimeError:  # numba found no folder for its cache
        compiled = numba.njit(**_KERNEL_OPTIONS)(function)
        compiled._cache.save_overload = lambda *arguments: _tell_of_unwritable_cache()
        return compiled
    if hasattr(compiled, "_cache"):  # under NUMBA_DISABLE_JIT it is the plain function, and has none
        cache = compiled._cache
        cache.load_overload = _telling_if_missing(_ignoring_cache_errors(cache.load_overload, cache))
        cache.save_overload = _ignoring_cache_errors(_telling_if_unwritable(cache.save_overload), cache)
    return compiled


def _telling_if_missing(load: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap the method that loads compiled code, so that the user is told if there is none and it has to be made."""

    def load_or_tell(*arguments: Any) -> Any:
        """Return the cached code, or tell the user and return None."""
        code = load(*arguments)
        if code is None:
            _tell_of_compiling()
        return code

    return load_or_tell


@functools.cache
def _tell_of_compiling() -> None:
    """Say on a terminal why there is a wait. Only the first call in a process does anything."""
    if sys.stderr and sys.stderr.isatty():
        # This does not go through `inform`, whose messages the command holds back until it has ended.
        print("toytree_msc is compiling, which takes a few seconds. Later runs will not wait.", file=sys.stderr)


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
