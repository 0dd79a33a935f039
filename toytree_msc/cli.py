"""The command `toytree-msc`. Heavy libraries are imported only by the command that needs them."""

from __future__ import annotations

import argparse
import json
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from toytree_msc import __version__
from toytree_msc.draw.options import Options
from toytree_msc.errors import MSCError, MSCWarning

PROGRAM = "toytree-msc"
MISFIT, BAD_INPUT, INTERRUPTED = 1, 2, 130
Arguments = dict[str, Any]
_SWITCH = argparse.BooleanOptionalAction


def _value(text: str) -> Any:
    """A number if it reads as one."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _names(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _one_or_more(text: str) -> Any:
    """One value, a list `a,b`, or a mapping `key=a,key=b`."""
    parts = [text] if "(" in text else _names(text)
    if all("=" in part for part in parts):
        return {key: _value(value) for key, _, value in (part.partition("=") for part in parts)}
    return _value(text) if len(parts) == 1 else [_value(part) for part in parts]


def _loci(words: Sequence[str]) -> Any:
    keys = [_value(name) if name.lstrip("-").isdigit() else name for word in words for name in _names(word)]
    ends = str(keys[0]).split(":")
    if len(keys) == 1 and len(ends) == 2 and all(end.isdigit() or not end for end in ends):
        return slice(*(int(end) if end else None for end in ends))
    return keys


_READING: dict[str, Arguments] = {
    "imap": {
        "metavar": "FILE",
        "help": "a map of individuals to species; by default inferred from the names",
    },
    "pop_sizes": {"type": _one_or_more, "help": "a feature's name, or a number"},
    "fit": {"help": "strict (the default), lift or topology"},
    "gene_scale": {"type": float, "help": "multiply the gene trees' lengths by this"},
    "outgroup": {
        "type": _names,
        "help": "with --fit topology: species or leaves to root on, separated by commas",
    },
    "loci": {"nargs": "+", "help": "positions from 0, names, or a range such as 0:6"},
    "encoding": {"help": "the files' code page, if they are not UTF-8"},
}
_ONE_SAMPLE: dict[str, Arguments] = {
    "sample": {"type": int, "help": "take this sample: a position from 0, or -1 for the last"}
}
_MANY_SAMPLES: dict[str, Arguments] = {
    "burnin": {"type": _value, "help": "samples to drop: a count, or a fraction below 1"},
    "thin": {"type": int, "help": "keep every n-th sample"},
}
_PAGES: dict[str, Arguments] = {
    "per": {"help": "sample or locus; by default sample, if there are several"},
    "steadiness": {"type": float, "help": "crossings to accept for keeping the previous species order"},
    "jobs": {"type": int, "help": "processes to use; -1 for all cores"},
    "skip_bad": {"action": "store_true", "help": "leave out samples that cannot be drawn"},
}
_ORDERING: dict[str, Arguments] = {
    "style": {"help": "rectangular, tubes or proportional; by default rectangular, and tubes without genes"},
    "width_scale": {"help": "where widths show sizes: linear (the default), sqrt or log"},
    "min_width": {"type": float, "help": "where widths show sizes: the least, as a share of the largest"},
    "panels": {"action": _SWITCH, "help": "a panel per locus; the default above three loci"},
    "strategy": {"help": "auto (the default), input, ftt, vtt, restarts, planar, search or ilp"},
    "fixed_species": {"action": "store_true", "help": "keep the species tree's own tip order"},
    "fixed_order": {"type": _names, "help": "the species order to use, separated by commas"},
    "seed": {"type": int, "help": "for the search"},
    "time_limit": {"type": float, "help": "seconds for ordering one sample"},
    "effort": {"type": float, "help": "auto and search: multiplies the work"},
    "solver": {"help": "ilp: cbc or highs"},
    "progress": {"action": _SWITCH, "help": "show progress"},
}
_FONT: dict[str, Arguments] = {"font": {"metavar": "FILE", "help": "a TrueType font for all text"}}
_OUTPUT: dict[str, dict[str, Arguments]] = {
    "draw": {"dpi": {"type": float, "help": "the resolution of a PNG (300)"}, **_FONT},
    "book": _FONT,
    "view": {"frames": {"type": int, "help": "thin to at most this many samples (100)"}},
}


def _drawing_flags() -> dict[str, Arguments]:
    special: dict[str, Callable[[str], Any]] = {"highlight": _names, "gene_dashes": str}
    flags: dict[str, Arguments] = {}
    for option in fields(Options):
        if text := option.metadata["help"]:
            switch = isinstance(option.default, bool) or option.name == "leaf_labels"
            kind = special.get(option.name, str if str(option.type).startswith("str") else _one_or_more)
            flags[option.name] = {"help": text, **({"action": _SWITCH} if switch else {"type": kind})}
    return flags


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise MSCError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=PROGRAM, description="Draw gene trees inside a species tree, with the fewest crossings.")
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, text, ending in (
        ("draw", "draw one sample", ".pdf, .svg, .png or .html"),
        ("check", "print the map, the sizes, whether each locus fits, and the branch table", ""),
        ("book", "write a PDF with a page per sample or per locus", ".pdf"),
        ("view", "write an offline page to step through the samples", ".html"),
    ):
        command = commands.add_parser(name, help=text, description=text, argument_default=argparse.SUPPRESS)
        command.usage = f"{PROGRAM} {name} SPECIES [GENES ...]{' -o FILE' * bool(ending)} [options]"
        command.add_argument("species", metavar="SPECIES", help="the species tree's file")
        command.add_argument("genes", metavar="GENES", nargs="*", default=[], help="the gene trees' files")
        paged = name in ("book", "view")
        groups = {"reading": _READING | _ONE_SAMPLE | (_MANY_SAMPLES | _PAGES if paged else {})}
        if ending:
            command.add_argument("-o", "--output", metavar="FILE", required=True, help=f"ends in {ending}")
            groups |= {"output": _OUTPUT[name], "ordering": _ORDERING, "drawing": _drawing_flags()}
        else:
            command.add_argument("--json", action="store_true", help="print JSON, for scripts")
        for title, flags in groups.items():
            group = command.add_argument_group(title)
            for flag, settings in flags.items():
                takes_value: Arguments = {} if "action" in settings else {"metavar": "X"}
                group.add_argument(f"--{flag.replace('_', '-')}", **takes_value | settings)
    example = commands.add_parser("example", help="write simulated example files into a folder")
    example.add_argument("folder", type=Path)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    with warnings.catch_warnings():
        warnings.simplefilter("default", MSCWarning)
        warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
        try:
            arguments = vars(build_parser().parse_args(argv))
            if "loci" in arguments:
                arguments["loci"] = _loci(arguments["loci"])
            return _COMMANDS[arguments.pop("command")](arguments) or 0
        except MSCError as error:
            _say(f"error: {_with_flags(str(error))}")
            return BAD_INPUT
        except KeyboardInterrupt:
            _say("interrupted; nothing was written.")
            return INTERRUPTED
        except BrokenPipeError:  # as under `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0


def _say(message: str) -> None:
    print(f"{PROGRAM}: {' '.join(message.splitlines())}", file=sys.stderr)


def _with_flags(message: str) -> str:
    """Add the flags for the keywords that a message recommends."""
    flags = []
    for name, value in re.findall(r'(?<![\w\'"])([a-z_]+)=(?:"(\w+)")?', message):
        if name in _READING | _ORDERING | _PAGES | _FONT or name in _drawing_flags():
            flags.append(f"--{name.replace('_', '-')} {value}".strip())
    return f"{message} (As flags: {', '.join(dict.fromkeys(flags))}.)" if flags else message


def _take(arguments: Arguments, *tables: dict[str, Arguments]) -> Arguments:
    return {name: arguments.pop(name) for table in tables for name in table if name in arguments}


def _draw(arguments: Arguments) -> None:
    from toytree_msc.export.files import FORMATS, check_target
    from toytree_msc.tree import read

    target, saving = check_target(arguments.pop("output"), FORMATS), _take(arguments, _OUTPUT["draw"])
    msc = read(arguments.pop("species"), arguments.pop("genes"), **_take(arguments, _READING, _ONE_SAMPLE))
    canvas = msc.draw_msc(**arguments)[0]
    from toytree_msc.export.save import save

    save(canvas, target, **saving)


def _check(arguments: Arguments) -> int:
    from toytree_msc import report

    found = report.check(arguments["species"], arguments["genes"], _take(arguments, _READING, _ONE_SAMPLE))
    text, encoding = (
        json.dumps(found, indent=2) if arguments.get("json") else report.as_text(found),
        sys.stdout.encoding,
    )
    print(text.encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8"))
    return 0 if all(locus["fits"] for locus in found["loci"]) else MISFIT


def _posterior(arguments: Arguments) -> Any:
    from toytree_msc.posterior import Posterior

    samples = Posterior(arguments.pop("species"), arguments.pop("genes"), **_take(arguments, _READING, _MANY_SAMPLES))
    if "sample" not in arguments:
        return samples
    position = arguments.pop("sample")
    if not -len(samples) <= position < len(samples):
        raise MSCError(f"--sample {position} is out of range. Use 0 to {len(samples) - 1}.")
    return samples[position : position + 1 or None]


def _book(arguments: Arguments) -> None:
    _posterior(arguments).book(arguments.pop("output"), **arguments)


def _view(arguments: Arguments) -> None:
    _posterior(arguments).view(arguments.pop("output"), **arguments)


def _example(arguments: Arguments) -> None:
    from toytree_msc.example import write_example

    write_example(arguments["folder"])


_COMMANDS: dict[str, Callable[[Arguments], int | None]] = {
    "draw": _draw,
    "check": _check,
    "book": _book,
    "view": _view,
    "example": _example,
}
