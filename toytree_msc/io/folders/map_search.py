"""Find the map among files that may be anything."""

from __future__ import annotations

import contextlib
import os
import re
import warnings
from collections.abc import Collection, Sequence

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.text.source import Source
from toytree_msc.model.fitting.leaf_mapping import loose, species_in, with_loose_keys

LARGEST_TABLE = 1 << 20
"""In bytes. A larger file is a map only if it is XML."""
_XML = re.compile(rb"\s*<")
_OTHER = re.compile(
    rb"\s*(>|\(|#nexus|\d+\s+\d+\s*\n|\{|\"?(gen|iteration|sample|state)\"?\t\"?(theta|posterior|lnl))", re.I
)


def find_map(
    paths: Sequence[str], species: Collection[str], leaves: Collection[str], encoding: str | None
) -> tuple[str, int] | None:
    """The file that maps most of the leaves, if that is over half of them, and how many it maps."""
    readings: dict[str, dict[str, str]] = {}
    for path in paths:
        with contextlib.suppress(MSCError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            source = Source.from_path(path, encoding)
            if _may_be_map(source):
                table, known = with_loose_keys(read_map(source, species, leaves)), set(map(loose, species))
                found = {leaf: species_in(table, leaf) for leaf in leaves}
                readings[path] = {leaf: loose(name) for leaf, name in found.items() if name and loose(name) in known}
    most = max(map(len, readings.values()), default=0)
    best = {path: table for path, table in readings.items() if len(table) == most > len(leaves) / 2}
    first = next(iter(best), None)
    if any(table != best[first] for table in best.values() if first):
        raise MSCError(f"The maps {comma_list(best)} disagree. Choose one, as with imap={first!r}.")
    return None if first is None else (first, most)


def _may_be_map(source: Source) -> bool:
    with source.open() as stream:
        head = stream.read(run.HEAD)
    small = os.path.getsize(source.path or "") <= LARGEST_TABLE
    return bool(_XML.match(head)) or (small and not _OTHER.match(head) and run.kind_of(head) is None)
