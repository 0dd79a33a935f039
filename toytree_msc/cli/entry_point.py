"""Run one command of `toytree-msc`, and turn what happens into lines on standard error and an exit status."""

from __future__ import annotations

import contextlib
import gc
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from toytree_msc.cli.commands import COMMANDS, ExitStatus
from toytree_msc.cli.messages import keywords_to_flags
from toytree_msc.cli.parser import PROGRAM, parse_arguments
from toytree_msc.errors import MSCError, MSCWarning, inform_listener

OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""A command looks for garbage after making this many objects. Python's own number is a few hundred or thousand."""


@dataclass
class _HeldMessages:
    """The messages that came up while a command ran, and are not printed yet."""

    information: list[str] = field(default_factory=list)
    """The messages of `inform`, which say what each file was taken for."""
    warnings: list[str] = field(default_factory=list)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` gives, by default that of the process, and return its exit status.

    Warnings and other messages are held back until the command ends, so that an error can be the only line.
    """
    with _hold_messages() as held, _collecting_garbage_rarely():
        try:
            arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
            run_command = COMMANDS[arguments.pop("command")]
            status = run_command(arguments)
            distinct_warnings = dict.fromkeys(f"warning: {keywords_to_flags(text)}" for text in held.warnings)
            lines = [*held.information, *distinct_warnings]
        except MSCError as error:
            status = ExitStatus.BAD_INPUT
            # What the files were taken for may explain the error, so it joins that line.
            remarks = "".join(f" ({text})" for text in held.information)
            lines = [f"error: {keywords_to_flags(str(error))}{remarks}"]
        except KeyboardInterrupt:
            status = ExitStatus.INTERRUPTED
            lines = ["interrupted; nothing was written."]
        except BrokenPipeError:  # the reader has seen enough, as under `| head`
            _discard_further_output()
            status = ExitStatus.SUCCESS
            lines = []
    for line in lines:
        print(f"{PROGRAM}: {' '.join(line.splitlines())}", file=sys.stderr)
    return int(status)


@contextlib.contextmanager
def _hold_messages() -> Iterator[_HeldMessages]:
    """Collect all warnings and the messages of `inform` inside a `with` block, instead of printing them."""
    held = _HeldMessages()
    token = inform_listener.set(held.information.append)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", MSCWarning)
            warnings.showwarning = lambda message, *_, **__: held.warnings.append(str(message))
            yield held
    finally:
        inform_listener.reset(token)


@contextlib.contextmanager
def _collecting_garbage_rarely() -> Iterator[None]:
    """Have Python look for garbage less often inside a `with` block.

    Loading libraries and drawing make a great many objects that stay, and looking through them again and again takes
    a good part of a short command's time.
    """
    usual_thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual_thresholds)


def _discard_further_output() -> None:
    """Send standard output to the null device, so that Python's last flush does not fail on the closed pipe too."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
