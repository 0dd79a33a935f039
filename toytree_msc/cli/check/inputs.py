"""Write the account of the input for `toytree-msc check`: summed up as text, and in full for JSON."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from toytree_msc.cli.messages import keywords_to_flags
from toytree_msc.errors import comma_list
from toytree_msc.io.samples.account import AccountEntry

_MOST_NAMES_IN_LINE = 3
"""The most files or parts that a line of the text names. The rest are only counted."""


def input_rows(entries: Sequence[AccountEntry]) -> list[dict[str, Any]]:
    """Return every entry as an object for JSON, with null for a part or a reason that it lacks."""
    return [
        {
            "file": entry.file,
            "part": entry.part or None,
            "use": entry.use,
            "loci": list(entry.loci),
            "reason": keywords_to_flags(entry.reason) or None,
        }
        for entry in entries
    ]


def inputs_section(entries: Sequence[AccountEntry]) -> list[str]:
    """Return a line for each use, and then one for each reason why something was left out."""
    entries_by_fate = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.use == "left out"):
        entries_by_fate[entry.use, entry.reason].append(entry)
    lines = ["Input"]
    for (use, reason), group in entries_by_fate.items():
        places = [f"{entry.file} ({entry.part})" if entry.part else entry.file for entry in group]
        listed = comma_list(places, most=_MOST_NAMES_IN_LINE, show=str)
        if use == "left out":
            lines.append(f"  Left out: {listed}\n    Reason: {keywords_to_flags(reason)}")
        elif use == "loci":
            count = sum(len(entry.loci) for entry in group)
            lines.append(f"  {count:,} {'locus' if count == 1 else 'loci'}: {listed}")
        else:
            lines.append(f"  {use.capitalize()}: {listed}")
    return lines
