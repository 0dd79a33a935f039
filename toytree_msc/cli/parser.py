"""The commands of `toytree-msc` and their arguments, for argparse.

Most flags are made from the groups of options that the Python calls take. A flag that is not passed is absent from the
parsed arguments, so its default is that of the Python call.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from toytree_msc import __version__
from toytree_msc.cli.flag_values import parse_any_value, parse_branch, parse_loci, parse_locus_or_tree
from toytree_msc.cli.flags import add_flags, resolve_ambiguous_words
from toytree_msc.errors import MSCError
from toytree_msc.options.drawing import DRAWING_GROUPS, LociOptions
from toytree_msc.options.group import OptionGroup
from toytree_msc.options.ordering import WorkOptions
from toytree_msc.options.output import FontOptions, PagingOptions, SaveOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions, FileOptions, ModelOptions, SampleOptions
from toytree_msc.options.signatures import MANY_SAMPLES_GROUPS, ORDERING_GROUPS, READING_GROUPS

PROGRAM = "toytree-msc"

Arguments = dict[str, Any]
"""The parsed command line: the value of each argument that was passed, under the name of its Python keyword."""


class _RaisingArgumentParser(argparse.ArgumentParser):
    """A parser whose errors are MSCErrors, so that they are printed in one line like any other bad input."""

    def error(self, message: str) -> NoReturn:
        """Raise an MSCError, where argparse would print the usage and exit."""
        raise MSCError(f"{message}. See `{self.prog} --help`.")


def parse_arguments(words: Sequence[str]) -> Arguments:
    """Return the arguments that the words of a command line give. The command's name is under "command"."""
    arguments = vars(build_parser().parse_args(resolve_ambiguous_words(words)))
    if "loci" in arguments:  # its words are read together, which argparse cannot do
        arguments["loci"] = parse_loci(arguments["loci"])
    return arguments


def build_parser() -> argparse.ArgumentParser:
    """Return the parser for all commands."""
    parser = _RaisingArgumentParser(
        prog=PROGRAM, description="Draw gene trees inside a species tree, with the fewest crossings."
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_draw(commands)
    _add_check(commands)
    _add_paged_command(
        commands,
        "book",
        "write a PDF with a page per sample or per locus",
        output_endings=".pdf",
        output_groups=(PagingOptions, FontOptions),
    )
    _add_paged_command(
        commands,
        "view",
        "write an offline page to step through the samples",
        output_endings=".html",
        output_groups=(ViewerOptions,),
    )
    _add_introgression(commands)
    _add_simulate(commands)
    example = commands.add_parser("example", help="write simulated example files into a folder")
    example.add_argument("folder", type=Path)
    return parser


def _add_draw(commands: argparse._SubParsersAction[Any]) -> None:
    """Add the command `draw`."""
    command = _add_tree_command(commands, "draw", "draw one sample", output_endings=".pdf, .svg, .png or .html")
    add_flags(command, "reading", READING_GROUPS)
    add_flags(command, "output", (SaveOptions,))
    add_flags(command, "ordering", ORDERING_GROUPS)
    add_flags(command, "drawing", (*DRAWING_GROUPS, LociOptions))


def _add_check(commands: argparse._SubParsersAction[Any]) -> None:
    """Add the command `check`."""
    summary = "print the map, the sizes, whether each locus fits, and the tables of the branches"
    command = _add_tree_command(commands, "check", summary)
    command.add_argument("--json", action="store_true", help="print JSON, for scripts")
    tables = command.add_mutually_exclusive_group()
    tables.add_argument("--support", metavar="BRANCH", type=parse_branch, help="list how each locus resolves it")
    tables.add_argument("--topologies", action="store_true", help="list the loci's distinct topologies")
    tables.add_argument("--transfers", action="store_true", help="list the lineages that pass through gene flow")
    tables.add_argument("--expected", action="store_true", help="list each gCF beside what lineage sorting would give")
    tables.add_argument(
        "--conflicts",
        metavar="TREE",
        type=parse_locus_or_tree,
        help="list the clades of a locus or a further tree that contradict the species tree, with their probabilities",
    )
    command.add_argument("--replicates", metavar="N", type=int, help="for --expected; the default is 200")
    command.add_argument("--relative-size", metavar="X", type=float, help="for --conflicts; 0.25 for an organelle")
    command.add_argument("--seed", metavar="N", type=int, help="for the simulations of those two; the default is 0")
    command.add_argument("--tsv", metavar="FILE", help="write the concordance table, or that list, to a file")
    command.add_argument("--tree", metavar="FILE", help="write the species tree with the tables' columns, as NEXUS")
    add_flags(command, "reading", READING_GROUPS)


def _add_paged_command(
    commands: argparse._SubParsersAction[Any],
    name: str,
    summary: str,
    *,
    output_endings: str,
    output_groups: Sequence[type[OptionGroup]],
) -> None:
    """Add `book` or `view`, which draw many pages and differ only in the file that they write."""
    command = _add_tree_command(commands, name, summary, output_endings=output_endings)
    add_flags(command, "reading", (*READING_GROUPS, ChainOptions))
    add_flags(command, "output", output_groups)
    add_flags(command, "ordering", (*MANY_SAMPLES_GROUPS, *ORDERING_GROUPS))
    add_flags(command, "drawing", DRAWING_GROUPS)


def _add_introgression(commands: argparse._SubParsersAction[Any]) -> None:
    """Add the command `introgression`."""
    summary = "print each locus's probability of gene flow, over all samples"
    command = _add_tree_command(commands, "introgression", summary)
    command.add_argument("--per-event", action="store_true", help="a row for each locus and event")
    command.add_argument("--tsv", metavar="FILE", help="write the table to a file too")
    add_flags(command, "reading", (ModelOptions, FileOptions, ChainOptions))
    add_flags(command, "work", (WorkOptions,))


def _add_simulate(commands: argparse._SubParsersAction[Any]) -> None:
    """Add the command `simulate`."""
    summary = "simulate gene trees in a species tree, and draw them or write them as Newick"
    command = commands.add_parser("simulate", help=summary, description=summary, argument_default=argparse.SUPPRESS)
    command.usage = f"{PROGRAM} simulate SPECIES -o FILE [options]"
    command.add_argument("species", metavar="SPECIES", help="a dated species tree: its file, or a run's folder")
    command.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=True,
        help="a figure if it ends in .pdf, .svg, .png or .html, and the gene trees if it ends in .nwk, .tre or .trees",
    )
    command.add_argument("--loci", dest="locus_count", metavar="N", type=int, help="how many loci; the default is 1")
    command.add_argument(
        "--leaves", metavar="N", type=parse_any_value, help="the leaves of each species, as in 4 or A=4,B=2"
    )
    add_flags(command, "reading", (ModelOptions, SampleOptions))
    add_flags(command, "output", (SaveOptions,))
    add_flags(command, "ordering (--seed also seeds the simulation)", ORDERING_GROUPS)
    add_flags(command, "drawing", (*DRAWING_GROUPS, LociOptions))


def _add_tree_command(
    commands: argparse._SubParsersAction[Any], name: str, summary: str, *, output_endings: str | None = None
) -> argparse.ArgumentParser:
    """Add a command that reads a species tree and gene trees, and return its parser.

    With `output_endings`, which lists the kinds of file for the help, the command also requires `-o FILE`.
    """
    command = commands.add_parser(name, help=summary, description=summary, argument_default=argparse.SUPPRESS)
    output_usage = " -o FILE" if output_endings else ""
    command.usage = f"{PROGRAM} {name} {{FOLDER | SPECIES [GENES ...]}}{output_usage} [options]"
    command.add_argument("species", metavar="SPECIES", help="the species tree's file, or a run's folder")
    command.add_argument("genes", metavar="GENES", nargs="*", default=[], help="the gene trees' files, or patterns")
    if output_endings:
        command.add_argument("-o", "--output", metavar="FILE", required=True, help=f"ends in {output_endings}")
    return command
