"""What each command of `toytree-msc` does.

A command gets the parsed arguments, removes those that it handles itself, and passes the rest to a Python call as
keywords. It imports what it needs only when it runs, since the plotting and table libraries are slow to load.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING

from toytree_msc.cli.parser import Arguments
from toytree_msc.errors import MSCError
from toytree_msc.options.group import OptionGroup, options_by_name
from toytree_msc.options.output import SaveOptions
from toytree_msc.options.signatures import POSTERIOR_GROUPS, READING_GROUPS

if TYPE_CHECKING:
    from toytree_msc.posterior import Posterior

_TSV_ENDINGS = (".tsv", ".txt", ".tab")
"""The endings that the file of `--tsv` may have."""

_NEWICK_ENDINGS = (".nwk", ".tre", ".trees")
"""The endings for which `simulate` writes gene trees, and no figure."""

_INTROGRESSION_DIGITS = 3
"""The significant digits of the numbers that `introgression` prints."""


class ExitStatus(IntEnum):
    """The statuses with which `toytree-msc` exits."""

    SUCCESS = 0
    MISFIT = 1
    """`check` found a locus that does not fit."""
    BAD_INPUT = 2
    INTERRUPTED = 130
    """The status that shells give to a program that Ctrl-C has stopped."""


def run_draw(arguments: Arguments) -> ExitStatus:
    """Draw one sample, and save the figure."""
    from toytree_msc.export.files import FORMATS, check_target
    from toytree_msc.tree import draw_for_command, read

    target = check_target(arguments.pop("output"), FORMATS)
    save_options = _pop_options(arguments, (SaveOptions,))
    msc = read(arguments.pop("species"), arguments.pop("genes"), **_pop_options(arguments, READING_GROUPS))
    canvas = draw_for_command(msc, arguments)

    from toytree_msc.export.save import save  # only now, so that bad input is reported without waiting for it

    save(canvas, target, **save_options)
    return ExitStatus.SUCCESS


def run_simulate(arguments: Arguments) -> ExitStatus:
    """Simulate loci in a species tree, and save their figure or their gene trees."""
    from toytree_msc.export.files import FORMATS, check_target, write_atomically
    from toytree_msc.io.folders.paths import is_same_file
    from toytree_msc.simulation import gene_trees_as_newick, simulate
    from toytree_msc.tree import draw_for_command, read

    target = check_target(arguments.pop("output"), (*FORMATS, *_NEWICK_ENDINGS))
    if is_same_file(arguments["species"], str(target)):
        raise MSCError(f"-o would overwrite {target}, which is the species tree. Name a new file.")
    species = read(arguments.pop("species"), **_pop_options(arguments, READING_GROUPS))
    msc = simulate(
        species, loci=arguments.pop("locus_count", 1), leaves=arguments.pop("leaves", 1), seed=arguments.get("seed", 0)
    )
    if target.suffix.lower() in _NEWICK_ENDINGS:
        write_atomically(target, gene_trees_as_newick(msc).encode())
        return ExitStatus.SUCCESS

    from toytree_msc.export.save import save

    save_options = _pop_options(arguments, (SaveOptions,))
    save(draw_for_command(msc, arguments), target, **save_options)
    return ExitStatus.SUCCESS


def run_check(arguments: Arguments) -> ExitStatus:
    """Print what was read from one sample and whether each locus fits, and write the files of `--tsv` and `--tree`."""
    from toytree_msc.cli.check.annotated_tree import TREE_ENDINGS, write_annotated_tree
    from toytree_msc.cli.check.locus_tables import TSV_COLUMNS, choose_table, make_locus_tables
    from toytree_msc.cli.check.printing import format_json, format_text
    from toytree_msc.cli.check.report import check_sample
    from toytree_msc.cli.tables import format_tsv
    from toytree_msc.export.files import check_target, write_atomically

    tsv_path = _pop_tsv_path(arguments)
    tree_path = check_target(arguments.pop("tree"), TREE_ENDINGS) if "tree" in arguments else None
    chosen_table = choose_table(arguments)
    report = check_sample(arguments["species"], arguments["genes"], _pop_options(arguments, READING_GROUPS))
    needs_loci = chosen_table != "conflicts" and (tsv_path or chosen_table != "concordance")
    if report.all_loci is None and needs_loci:
        reason = report.auto_message or "Pass some."
        raise MSCError(f"There are no gene trees to make the {chosen_table} table from. {reason}")
    locus_tables = make_locus_tables(report, chosen_table, arguments)
    if tsv_path:
        write_atomically(tsv_path, format_tsv(TSV_COLUMNS[chosen_table], locus_tables[chosen_table]).encode())
    if tree_path:
        write_annotated_tree(tree_path, report)
    format_report = format_json if arguments.get("json") else format_text
    _print_escaped(format_report(report, locus_tables))
    return ExitStatus.SUCCESS if all(locus.fits for locus in report.loci) else ExitStatus.MISFIT


def run_book(arguments: Arguments) -> ExitStatus:
    """Write a PDF with a page for each sample or locus."""
    posterior = _open_posterior(arguments)
    posterior.book(arguments.pop("output"), **arguments)
    return ExitStatus.SUCCESS


def run_view(arguments: Arguments) -> ExitStatus:
    """Write a web page on which to step through the samples."""
    posterior = _open_posterior(arguments)
    posterior.view(arguments.pop("output"), **arguments)
    return ExitStatus.SUCCESS


def run_introgression(arguments: Arguments) -> ExitStatus:
    """Print each locus's probability of gene flow, and write the same table to `--tsv`."""
    from toytree_msc.cli.tables import format_aligned, format_tsv, nan_to_none
    from toytree_msc.export.files import write_atomically

    tsv_path = _pop_tsv_path(arguments)
    posterior = _open_posterior(arguments)
    rows = nan_to_none(posterior.introgression(**arguments).to_dict("records"))
    if tsv_path:
        columns = list(rows[0])
        write_atomically(tsv_path, format_tsv(columns, rows).encode())
    _print_escaped("\n".join(format_aligned(rows, _INTROGRESSION_DIGITS)))
    return ExitStatus.SUCCESS


def run_example(arguments: Arguments) -> ExitStatus:
    """Write the simulated example files into a folder."""
    from toytree_msc.cli.example import write_example

    write_example(arguments["folder"])
    return ExitStatus.SUCCESS


COMMANDS: dict[str, Callable[[Arguments], ExitStatus]] = {
    "draw": run_draw,
    "check": run_check,
    "book": run_book,
    "view": run_view,
    "introgression": run_introgression,
    "simulate": run_simulate,
    "example": run_example,
}
"""The function that runs each command, by the command's name."""


def _pop_options(arguments: Arguments, groups: Sequence[type[OptionGroup]]) -> Arguments:
    """Remove the options of these groups from the arguments, and return them."""
    return {name: arguments.pop(name) for name in options_by_name(groups) if name in arguments}


def _pop_tsv_path(arguments: Arguments) -> Path | None:
    """Remove `--tsv` from the arguments, check that a table could be written there, and return the path, if any."""
    from toytree_msc.export.files import check_target

    if "tsv" not in arguments:
        return None
    return check_target(arguments.pop("tsv"), _TSV_ENDINGS)


def _open_posterior(arguments: Arguments) -> Posterior:
    """Remove the files and the options for reading them from the arguments, and return their samples.

    With `--sample`, the Posterior holds only that one. It is counted after burn-in and thinning.
    """
    from toytree_msc.posterior import Posterior

    samples = Posterior(arguments.pop("species"), arguments.pop("genes"), **_pop_options(arguments, POSTERIOR_GROUPS))
    if "sample" not in arguments:
        return samples
    position = arguments.pop("sample")
    if not -len(samples) <= position < len(samples):
        raise MSCError(f"--sample {position} is out of range. Use 0 to {len(samples) - 1}, or -1 for the last.")
    return samples[position:][:1]


def _print_escaped(text: str) -> None:
    """Print text, with backslash escapes for the characters that the encoding of standard output lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
