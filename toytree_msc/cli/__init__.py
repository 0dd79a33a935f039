"""The command `toytree-msc`. Heavy libraries are imported only by the command that needs them."""

from __future__ import annotations

import argparse
import json
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from toytree_msc import __version__
from toytree_msc.cli.flags import Arguments, add_flags, branch_of, flags_of, loci_of, unambiguous
from toytree_msc.cli.messages import with_flags
from toytree_msc.errors import MSCError, MSCWarning, listener
from toytree_msc.options.drawing import DRAWING, LociOptions
from toytree_msc.options.group import OptionGroup
from toytree_msc.options.ordering import SteadyOptions, WorkOptions
from toytree_msc.options.output import FontOptions, PagingOptions, SaveOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions, FileOptions, ModelOptions
from toytree_msc.options.signatures import ORDERING, READING, keywords_of

PROGRAM = "toytree-msc"
MISFIT, BAD_INPUT, INTERRUPTED = 1, 2, 130
_TABLES = (".tsv", ".txt", ".tab")
_OUTPUT: dict[str, tuple[type[OptionGroup], ...]] = {
    "draw": (SaveOptions,),
    "book": (PagingOptions, FontOptions),
    "view": (ViewerOptions,),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise MSCError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=PROGRAM, description="Draw gene trees inside a species tree, with the fewest crossings.")
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, text, ending in (
        ("draw", "draw one sample", ".pdf, .svg, .png or .html"),
        ("check", "print the map, the sizes, whether each locus fits, and the tables of the branches", ""),
        ("book", "write a PDF with a page per sample or per locus", ".pdf"),
        ("view", "write an offline page to step through the samples", ".html"),
        ("introgression", "print each locus's probability of gene flow, over all samples", ""),
    ):
        command = commands.add_parser(name, help=text, description=text, argument_default=argparse.SUPPRESS)
        command.usage = f"{PROGRAM} {name} {{FOLDER | SPECIES [GENES ...]}}{' -o FILE' * bool(ending)} [options]"
        command.add_argument("species", metavar="SPECIES", help="the species tree's file, or a run's folder")
        command.add_argument("genes", metavar="GENES", nargs="*", default=[], help="the gene trees' files, or patterns")
        paged = name in ("book", "view")
        groups: dict[str, Sequence[type[OptionGroup]]] = {"reading": (*READING, *[ChainOptions] * paged)}
        if name == "introgression":
            command.add_argument("--per-event", action="store_true", help="a row for each locus and event")
            command.add_argument("--tsv", metavar="FILE", help="write the table to a file too")
            groups = {"reading": (ModelOptions, FileOptions, ChainOptions), "work": (WorkOptions,)}
        elif ending:
            command.add_argument("-o", "--output", metavar="FILE", required=True, help=f"ends in {ending}")
            groups |= {
                "output": _OUTPUT[name],
                "ordering": (*[SteadyOptions, WorkOptions] * paged, *ORDERING),
                "drawing": (*DRAWING, *[LociOptions] * (not paged)),
            }
        else:
            command.add_argument("--json", action="store_true", help="print JSON, for scripts")
            tables = command.add_mutually_exclusive_group()
            tables.add_argument("--support", metavar="BRANCH", type=branch_of, help="list how each locus resolves it")
            tables.add_argument("--topologies", action="store_true", help="list the loci's distinct topologies")
            tables.add_argument(
                "--transfers", action="store_true", help="list the lineages that pass through gene flow"
            )
            command.add_argument("--tsv", metavar="FILE", help="write the concordance table, or that list, to a file")
        for title, kinds in groups.items():
            add_flags(command.add_argument_group(title), flags_of(kinds))
    example = commands.add_parser("example", help="write simulated example files into a folder")
    example.add_argument("folder", type=Path)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """What was taken and all warnings are printed at the end, so that an error is the only line."""
    taken, warned = list[str](), list[str]()
    token = listener.set(taken.append)
    with warnings.catch_warnings():
        warnings.simplefilter("default", MSCWarning)
        warnings.showwarning = lambda message, *_, **__: warned.append(f"warning: {with_flags(str(message))}")
        try:
            arguments = vars(build_parser().parse_args(unambiguous(sys.argv[1:] if argv is None else argv)))
            if "loci" in arguments:
                arguments["loci"] = loci_of(arguments["loci"])
            status, lines = _COMMANDS[arguments.pop("command")](arguments) or 0, [*taken, *dict.fromkeys(warned)]
        except MSCError as error:
            status, lines = (
                BAD_INPUT,
                [" ".join([f"error: {with_flags(str(error))}", *(f"({line})" for line in taken)])],
            )
        except KeyboardInterrupt:
            status, lines = INTERRUPTED, ["interrupted; nothing was written."]
        except BrokenPipeError:  # as under `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status, lines = 0, []
        finally:
            listener.reset(token)
    for line in lines:
        print(f"{PROGRAM}: {' '.join(line.splitlines())}", file=sys.stderr)
    return status


def _take(arguments: Arguments, *groups: type[OptionGroup]) -> Arguments:
    return {name: arguments.pop(name) for name in keywords_of(groups) if name in arguments}


def _draw(arguments: Arguments) -> None:
    from toytree_msc.export.files import FORMATS, check_target
    from toytree_msc.tree import read

    target, saving = check_target(arguments.pop("output"), FORMATS), _take(arguments, SaveOptions)
    msc = read(arguments.pop("species"), arguments.pop("genes"), **_take(arguments, *READING))
    canvas = msc.draw_msc(**arguments)[0]
    from toytree_msc.export.save import save

    save(canvas, target, **saving)


def _check(arguments: Arguments) -> int:
    from toytree_msc.cli import report, tables
    from toytree_msc.export.files import check_target, write_whole
    from toytree_msc.model.gene_flow.tables import transfer_rows
    from toytree_msc.model.many_loci.topologies import topology_rows

    target = check_target(arguments["tsv"], _TABLES) if "tsv" in arguments else None
    found, drawn = report.check(arguments["species"], arguments["genes"], _take(arguments, *READING))
    found["concordance"] = tables.concordance(drawn)
    name = next((name for name in ("support", "topologies", "transfers") if name in arguments), "concordance")
    if drawn is None and (target or name != "concordance"):
        raise MSCError(
            f"There are no gene trees to make the {name} table from. {found['auto']['message'] or 'Pass some.'}"
        )
    if drawn is not None and name != "concordance":
        lists = {"topologies": topology_rows, "transfers": transfer_rows}
        found[name] = tables.support(drawn, arguments[name]) if name == "support" else lists[name](drawn)
    if target:
        write_whole(target, tables.as_tsv(tables.HEADS[name], found[name]).encode())
    for part, key in (*((locus, "error") for locus in found["loci"]), (found["auto"], "message")):
        part[key] = part[key] and with_flags(part[key])
    _print(json.dumps(found, indent=2) if arguments.get("json") else report.as_text(found))
    return 0 if all(locus["fits"] for locus in found["loci"]) else MISFIT


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _posterior(arguments: Arguments) -> Any:
    from toytree_msc.posterior import Posterior

    samples = Posterior(
        arguments.pop("species"), arguments.pop("genes"), **_take(arguments, ModelOptions, FileOptions, ChainOptions)
    )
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


def _introgression(arguments: Arguments) -> None:
    from toytree_msc.cli import tables
    from toytree_msc.export.files import check_target, write_whole

    target = check_target(arguments.pop("tsv"), _TABLES) if "tsv" in arguments else None
    rows = tables.without_nan(_posterior(arguments).introgression(**arguments).to_dict("records"))
    if target:
        write_whole(target, tables.as_tsv(list(rows[0]), rows).encode())
    _print("\n".join(tables.as_lines(rows, 3)))


def _example(arguments: Arguments) -> None:
    from toytree_msc.cli.example import write_example

    write_example(arguments["folder"])


_COMMANDS: dict[str, Callable[[Arguments], int | None]] = {
    "draw": _draw,
    "check": _check,
    "book": _book,
    "view": _view,
    "introgression": _introgression,
    "example": _example,
}
