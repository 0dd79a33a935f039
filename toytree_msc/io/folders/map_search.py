"""Find the map, the file that says which species each leaf belongs to, among files that may be anything.

Maps have no typical name or header. So each file that could be one is read as one, and the best reading wins.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.fitting.leaf_mapping import look_up_species, normalize_name, with_normalized_keys

_MAX_TABLE_BYTES = 1 << 20
"""The largest size on the disk at which a file is tried as a table of leaves and species. XML may be larger."""

_START_OF_XML = re.compile(rb"\s*<")

_START_OF_OTHER_FORMAT = re.compile(
    rb"\s*("
    rb">"  # FASTA
    rb"|\("  # Newick
    rb"|#nexus"
    rb"|\d+\s+\d+\s*\n"  # PHYLIP
    rb"|\{"  # JSON
    rb'|"?(gen|iteration|sample|state)"?\t"?(theta|posterior|lnl)'  # the trace of an MCMC
    rb")",
    re.IGNORECASE,
)
"""How a file begins that is certainly no map."""


class FoundMap(NamedTuple):
    """The result of a search for the map."""

    path: str
    mapped_leaves: int
    """How many of the leaves it assigns to one of the species."""


def find_map(
    paths: Sequence[str], species: Collection[str], leaves: Collection[str], encoding: str | None
) -> FoundMap | None:
    """Return the file that assigns the most `leaves` to `species`, or None if no file assigns over half of them.

    Of several files that are equally good, the first is returned if they agree. If they do not, that is an error.
    """
    readings = {path: _read_as_map(path, species, leaves, encoding) for path in paths}
    most_leaves = max(map(len, readings.values()), default=0)
    if most_leaves <= len(leaves) / 2:
        return None
    best_paths = [path for path, reading in readings.items() if len(reading) == most_leaves]
    first = best_paths[0]
    if any(readings[path] != readings[first] for path in best_paths):
        raise MSCError(f"The maps {comma_list(best_paths)} disagree. Choose one, as with imap={first!r}.")
    return FoundMap(first, most_leaves)


def _read_as_map(path: str, species: Collection[str], leaves: Collection[str], encoding: str | None) -> dict[str, str]:
    """Return {leaf: species} for those leaves that a file assigns to one of the species.

    A file that is no map assigns none, and gives no error or warning. The species' names are returned in their loose
    form, with spaces for underscores, so that two maps that differ only in spelling agree.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            source = TextSource.from_path(path, encoding)
            if not _may_be_map(source):
                return {}
            table = with_normalized_keys(read_map(source, species, leaves))
        except MSCError:
            return {}
    known_species = set(map(normalize_name, species))
    reading = {}
    for leaf in leaves:
        name = look_up_species(table, leaf)
        if name and normalize_name(name) in known_species:
            reading[leaf] = normalize_name(name)
    return reading


def _may_be_map(source: TextSource) -> bool:
    """Return whether a file is worth reading as a map: XML such as BEAST's, or a small file of no other known kind."""
    assert source.path is not None
    with source.open() as stream:
        head = stream.read(run.HEAD_BYTES)
    if _START_OF_XML.match(head):
        return True
    is_small = os.path.getsize(source.path) <= _MAX_TABLE_BYTES
    return is_small and not _START_OF_OTHER_FORMAT.match(head) and run.file_kind(head) is None
