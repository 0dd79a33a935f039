"""The package's error and warning, and the checks that word them alike everywhere."""

from __future__ import annotations

import difflib
import inspect
import math
import numbers
import os
import sys
import warnings
from collections.abc import Callable, Collection, Iterable
from contextvars import ContextVar

_PACKAGE_FOLDER = os.path.dirname(__file__) + os.sep


class MSCError(ValueError):
    """Base of every error about input."""


class MSCWarning(UserWarning):
    """The input was usable, but something was changed, guessed or left out."""


def warn(message: str) -> None:
    """Issue an MSCWarning that points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MSCWarning, stacklevel=level)


listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)
"""Takes what `say` would print."""


def inform(message: str) -> None:
    """Tell the user something that is no cause for a warning, in a line on standard error."""
    (listener.get() or (lambda line: print(line, file=sys.stderr)))(message)


def comma_list(items: Iterable[object], most: int = 6, show: Callable[[object], str] = repr) -> str:
    """Quote the first few items, and count the rest."""
    every = list(items)
    shown = ", ".join(map(show, every[:most]))
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"


def check_choice(what: str, value: object, valid: Collection[str]) -> str:
    """Return `value` if it is one of `valid`; otherwise list them."""
    if isinstance(value, str) and value in valid:
        return value
    close = difflib.get_close_matches(str(value), list(valid), n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise MSCError(f"Unknown {what} {value!r}.{hint} Valid: {', '.join(valid) or 'none'}.")


def check_number(what: str, value: object, *, zero: bool = False) -> float:
    """Return `value` as a finite float above zero, or from zero up if `zero` is set."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (zero and number == 0)):
            return number
    raise MSCError(f"{what} must be a number {'of zero or more' if zero else 'above zero'}, not {value!r}.")


def check_integer(what: str, value: object, least: int | None = None) -> int:
    """Return `value` as an int that is at least `least`."""
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if whole and (least is None or int(value) >= least):  # type: ignore[call-overload]
        return int(value)  # type: ignore[call-overload]
    bound = "" if least is None else f" of {least} or more"
    raise MSCError(f"{what} must be a whole number{bound}, not {value!r}.")
