"""Write the findings of `toytree-msc check` as text for people, or as JSON for scripts.

In both, the messages name flags instead of Python's keywords.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

from toytree_msc.cli.check.inputs import input_rows, inputs_section
from toytree_msc.cli.check.report import CheckedLocus, CheckReport
from toytree_msc.cli.messages import keywords_to_flags
from toytree_msc.cli.tables import TableRows, format_aligned
from toytree_msc.options.drawing import MAX_PANELS

_MOST_LOCI_LISTED = MAX_PANELS
"""The most loci that the text lists one by one. Of more, it gives a count and the first few that do not fit."""

_MOST_MISFITS_LISTED = 5
"""How many loci that do not fit are listed then."""

_BRANCH_TABLE_DIGITS = 6
"""The significant digits of the numbers in the branch table."""

_OTHER_TABLE_DIGITS = 4
"""The significant digits of the numbers in all other tables."""

_ACTION_OF_AUTO_FIT = {
    None: "refuse the trees",
    "strict": "draw the trees as they are",
    "lift": "lift the trees",
    "topology": "draw by topology",
}
"""The end of the sentence "Drawing would ...", by the mode that `fit="auto"` picks."""


def format_json(report: CheckReport, locus_tables: Mapping[str, TableRows]) -> str:
    """Return the report and the tables that compare the loci as one JSON object. It lists every locus."""
    loci = [
        {"name": locus.name, "leaves": locus.leaf_count, "fits": locus.fits, "error": _with_flags(locus.error)}
        for locus in report.loci
    ]
    document: dict[str, Any] = {
        "state": report.state,
        "imap": report.imap,
        "sizes": {"model": report.size_model, "feature": report.size_feature},
        "loci": loci,
        "auto": {"fit": report.auto_fit, "message": _with_flags(report.auto_message)},
        "deep_coalescences": report.deep_coalescences,
        "branches": report.branches,
        "inputs": input_rows(report.inputs),
    }
    if report.gene_flow:
        document["gene_flow"] = report.gene_flow
    document.update(locus_tables)
    return json.dumps(document, indent=2)


def format_text(report: CheckReport, locus_tables: Mapping[str, TableRows]) -> str:
    """Return the report and the tables that compare the loci as sections of text. Empty tables are left out."""
    sections = []
    if report.state is not None:
        sections.append([f"State {report.state}"])
    sections += [
        inputs_section(report.inputs),
        _map_section(report),
        _sizes_section(report),
        _loci_section(report.loci),
        _auto_section(report),
        _branches_section(report),
        [f"Deep coalescences: {report.deep_coalescences}"],
    ]
    for name, rows in {"gene flow": report.gene_flow, **locus_tables}.items():
        if rows:
            sections.append([name.capitalize(), *format_aligned(rows, _OTHER_TABLE_DIGITS)])
    return "\n\n".join("\n".join(lines) for lines in sections)


def _map_section(report: CheckReport) -> list[str]:
    """Return the lines that list each species with its leaves."""
    lines = ["Map"]
    for species, leaves in report.imap.items():
        lines.append(f"  {species}: {', '.join(leaves) or '(no leaves)'}")
    return lines


def _sizes_section(report: CheckReport) -> list[str]:
    """Return the line that says which population sizes were found, and in which annotation."""
    line = f"Population sizes: {report.size_model or 'none found'}"
    if report.size_feature:
        line += f", from {report.size_feature}"
    return [line]


def _loci_section(loci: Sequence[CheckedLocus]) -> list[str]:
    """Return the lines that say whether each locus fits. Of many loci, only the first misfits are listed."""
    if len(loci) <= _MOST_LOCI_LISTED:
        return ["Loci", *(_locus_line(locus) for locus in loci)]
    misfits = [locus for locus in loci if not locus.fits]
    listed = misfits[:_MOST_MISFITS_LISTED]
    count_line = f"  {len(loci) - len(misfits):,} of {len(loci):,} fit."
    if listed:
        count_line += f" These are the first {len(listed)} that do not; --json has all."
    return ["Loci", count_line, *(_locus_line(locus) for locus in listed)]


def _locus_line(locus: CheckedLocus) -> str:
    """Return the line that says whether one locus fits, and if not, why."""
    verdict = "fits" if locus.fits else f"does not fit. {_with_flags(locus.error)}"
    return f"  {locus.name} ({locus.leaf_count} leaves): {verdict}"


def _auto_section(report: CheckReport) -> list[str]:
    """Return the lines that say what drawing would do by default, and with which error or warning."""
    lines = [f"By default (fit auto), drawing would {_ACTION_OF_AUTO_FIT[report.auto_fit]}."]
    if report.auto_message:
        lines.append(f"  {_with_flags(report.auto_message)}")
    return lines


def _branches_section(report: CheckReport) -> list[str]:
    """Return the lines of the branch table, under a title that says if some loci are not counted."""
    title = "Branches" if all(locus.fits for locus in report.loci) else "Branches (loci that fit only)"
    return [title, *format_aligned(report.branches, _BRANCH_TABLE_DIGITS)]


def _with_flags(message: str | None) -> str | None:
    """Return a message with flags in place of Python's keywords, or None if there is no message."""
    return None if message is None else keywords_to_flags(message)
