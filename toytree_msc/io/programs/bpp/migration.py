"""BPP's migration (MSC-M): a column for each band, and with `printlocus` a file of events beside each gene file."""

from __future__ import annotations

import math
import os
import re
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.text.source import Source
from toytree_msc.io.text.statements import split
from toytree_msc.model.gene_flow.events import Event, MigrationRecord, Network, RecordedMove
from toytree_msc.model.trees.tree import Tree

BAND = re.compile(r"([WM])(?::(\d{1,9})->(\d{1,9})(?::(.+)->(.+))?|_(.+)->(.+))")
"""`W:5->9:A->b`, forward in time, and before version 4.8 `M_A->b`."""
LOGGING = "Run BPP 4.8 or later with `printlocus`, and keep the .mig files that it writes beside the gene trees."
_MOVE = re.compile(r"(\d+\.(\d+))\*([^&]+)&(.+)")
"""`time*TO&FROM`, backward in time."""


class Band(NamedTuple):
    source: int
    destination: int
    symbol: str
    column: int


def bands_of(tree: Tree, columns: Sequence[str], numbered: Mapping[int, int], where: str) -> list[Band]:
    """`numbered` has the nodes by BPP's numbers, as far as those are known. Of a band's W and M, the first counts."""
    named, bands = _by_label(tree), dict[tuple[int, int], Band]()
    for column, name in enumerate(columns):
        if found := BAND.fullmatch(name):
            ends = [named.get(found[4 + i] or found[6 + i], numbered.get(int(found[2 + i] or 0), -1)) for i in (0, 1)]
            if min(ends) < 0 or tree.ancestor(ends) in ends:
                raise MSCError(
                    f"{where}: The migration {name!r} is not between two branches of the species tree. Put the run's "
                    "main output or control file beside this file."
                )
            bands.setdefault((ends[0], ends[1]), Band(ends[0], ends[1], found[1], column))
    return list(bands.values())


def with_bands(tree: Tree, taus: Mapping[int, float], bands: Sequence[Band], cells: Sequence[str]) -> Tree:
    """A band lasts while both of its branches do."""
    if not bands:
        return tree
    heights, events = [taus.get(node, 0.0) for node in range(len(tree))], []
    for source, destination, symbol, column in bands:
        start = min(heights[tree.parent[node]] for node in (source, destination))
        end = max(heights[source], heights[destination])
        span = (start, end) if start > end else (math.nan, math.nan)
        events.append(Event(source, destination, *span, float(cells[column]), symbol))
    network = Network(tuple(heights), tuple(events), populations=_by_label(tree), logging=LOGGING)
    return replace(tree, network=network)


def labels_of(tree: Tree, glue: str) -> list[str]:
    """BPP calls a node without a name after its children, with commas between them since version 4.8."""
    labels = list(tree.tip_names)
    for node in tree.inner:
        labels.append(tree.names[node] or glue.join(labels[child] for child in tree.children[node]))
    return labels


def _by_label(tree: Tree) -> dict[str, int]:
    return {label: node for glue in ("", ",") for node, label in enumerate(labels_of(tree, glue))}


class Line(NamedTuple):
    """One sample's events, unparsed."""

    text: str
    where: str

    def attached(self, tree: Tree) -> Tree:
        """It has `population:move$move;` for each node, in postorder."""
        entries, moves, digits = self.text.split(";")[:-1], [], 99
        if len(entries) != len(tree):
            raise self._error(f"lists {len(entries)} nodes, but its gene tree has {len(tree)}")
        postorder = sorted(range(len(tree)), key=lambda node: (tree.tips[node].stop, node))
        for node, entry in zip(postorder, entries, strict=True):
            for text in filter(None, entry.rpartition(":")[2].split("$")):
                if (found := _MOVE.fullmatch(text)) is None:
                    raise self._error(f"has {text[:40]!r}, which is no event")
                moves.append(RecordedMove(node, float(found[1]), found[4], found[3]))
                digits = min(digits, len(found[2]))
        return replace(tree, record=MigrationRecord(tuple(moves), self.where, 10.0**-digits))

    def _error(self, what: str) -> MSCError:
        return MSCError(f"{self.where}: This line {what}. Keep each .mig file with the gene trees of its own run.")


class EventFile:
    """Its n-th line belongs to the n-th gene tree."""

    def __init__(self, source: Source) -> None:
        self.source, self._ends = source, array("q")
        for piece in split(source, by_line=True):
            if piece.closed or piece.data.rstrip().endswith(b":;"):  # the root has no moves
                self._ends.extend((piece.offset, len(piece.data), piece.line) if piece.data.strip() else ())

    @classmethod
    def beside(cls, genes: Source) -> EventFile | None:
        name = re.sub(r"\.gtree(\.L\d+)(\.gz)?$", r".mig\1", genes.name)
        found = (path for path in (name, f"{name}.gz") if os.path.isfile(os.path.expanduser(path)))
        path = next(found, None) if genes.path and name != genes.name else None
        return cls(Source.from_path(path, genes.encoding)) if path else None

    def place(self, number: int) -> Sequence[int]:
        """The offset, the size and the number of the line for a sample; nothing if it is not written yet."""
        return self._ends[3 * number : 3 * number + 3]
