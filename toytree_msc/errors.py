"""The package's error and warning, the ways to tell the user something, and the checks of simple values.

Every module checks its numbers and words here, so that one kind of mistake always gets the same message.
"""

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

inform_listener: ContextVar[Callable[[str], None] | None] = ContextVar("inform_listener", default=None)
"""A function that receives the messages of `inform` in place of standard error. The command line sets one."""


class MSCError(ValueError):
    """The error that is raised for any fault in the trees, files or options.

    It is a ``ValueError``. Where it can, its message names the file, locus or option at fault, and what to pass
    instead.

    Examples
    --------
    >>> import toytree_msc
    >>> try:
    ...     toytree_msc.MSCTree("((A:1,B:1):1,C:2);", fit="lifted")
    ... except toytree_msc.MSCError as error:
    ...     print("Did you mean 'lift'?" in str(error))
    True
    """


class MSCWarning(UserWarning):
    """The warning that the input could be used, but something in it was changed, guessed or left out.

    It is a ``UserWarning``, so the filters of Python's ``warnings`` module can hide it or make it an error.

    Examples
    --------
    Lift a coalescence that is too young, without being told so:

    >>> import warnings
    >>> import toytree_msc
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", toytree_msc.MSCWarning)
    ...     msc = toytree_msc.MSCTree("(A:1,B:1);", "(A_1:0.5,B_1:0.5);", fit="lift")
    """


def warn(message: str) -> None:
    """Issue an MSCWarning that points at the user's own line: the first caller outside this package."""
    frame = inspect.currentframe()
    stack_level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE_FOLDER):
        frame = frame.f_back
        stack_level += 1
    warnings.warn(message, MSCWarning, stacklevel=stack_level)


def inform(message: str) -> None:
    """Tell the user something that is no cause for a warning, in a line on standard error.

    If an `inform_listener` is set, it gets the message and nothing is printed.
    """
    listener = inform_listener.get()
    if listener is None:
        print(message, file=sys.stderr)
    else:
        listener(message)


def comma_list(items: Iterable[object], most: int = 6, show: Callable[[object], str] = repr) -> str:
    """Return the first `most` items for a message, and a count of the rest: "'a', 'b' and 3 more".

    `show` turns an item into text. The default puts names in quotes.
    """
    all_items = list(items)
    shown = ", ".join(show(item) for item in all_items[:most])
    if len(all_items) <= most:
        return shown
    return f"{shown} and {len(all_items) - most} more"


def check_choice(what: str, value: object, valid: Collection[str]) -> str:
    """Return `value` if it is one of the `valid` words. Otherwise raise an MSCError that lists them.

    `what` names the value in the message, which also suggests a valid word if one is spelt much alike.
    """
    if isinstance(value, str) and value in valid:
        return value
    similar_words = difflib.get_close_matches(str(value), list(valid), n=1)
    hint = f" Did you mean {similar_words[0]!r}?" if similar_words else ""
    raise MSCError(f"Unknown {what} {value!r}.{hint} Valid: {', '.join(valid) or 'none'}.")


def check_number(what: str, value: object, *, allow_zero: bool = False) -> float:
    """Return `value` as a float if it is a finite number above zero. Otherwise raise an MSCError.

    `what` names the value in the message, and `allow_zero=True` allows zero too. True and False are not numbers here.
    """
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and (number > 0 or (allow_zero and number == 0)):
            return number
    bound = "of zero or more" if allow_zero else "above zero"
    raise MSCError(f"{what} must be a number {bound}, not {value!r}.")


def check_integer(what: str, value: object, least: int | None = None) -> int:
    """Return `value` as an int if it is an integer of `least` or more. Otherwise raise an MSCError.

    `what` names the value in the message. True and False are not integers here.
    """
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        integer = int(value)
        if least is None or integer >= least:
            return integer
    bound = "" if least is None else f" of {least} or more"
    raise MSCError(f"{what} must be a whole number{bound}, not {value!r}.")
