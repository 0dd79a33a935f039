"""Read BPP's log of how the lineages of a locus moved between populations.

With `printlocus`, BPP writes out.mig.L1 beside the gene trees in out.gtree.L1. Its n-th line belongs to the n-th tree,
and has an entry `population:move$move;` for each vertex, in postorder:

    A:0.020000*A,B&A$0.030000*A,B,C&A,B;B:0.010000*C&B;C:;C:0.030000*A,B,C&C;A,B,C:;

The moves are those of the lineage above the vertex, backward in time, each as `height*TO&FROM`. Here the lineage of the
second leaf goes from B to C at the height 0.01. A move into an ancestor at a split is written in the same way.
"""

from __future__ import annotations

import os
import re
from array import array
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.statements import read_pieces
from toytree_msc.model.gene_flow.events import MigrationRecord, RecordedMove
from toytree_msc.model.trees.tree import Tree

_MOVE = re.compile(r"(?P<height>\d+\.(?P<decimals>\d+))\*(?P<to_population>[^&]+)&(?P<from_population>.+)")
"""`0.010000*C&B`"""

_GENE_FILE_ENDING = re.compile(r"\.gtree(?P<locus>\.L\d+)(?:\.gz)?$")
"""`.gtree.L1` or `.gtree.L1.gz`"""

_LAST_ENTRY_ENDING = b":;"
"""How a complete line ends: with the entry of the root, which has no moves."""

_EXACT_DECIMALS = 99
"""The decimals that a line without moves counts as having: so many that its rounding is negligible."""

_MAX_QUOTED_LENGTH = 40
"""How many characters of a faulty move are quoted in a message."""


class MigrationLogLine(NamedTuple):
    """The line of one sample, not yet parsed."""

    text: str
    where: str
    """Its file and line, for messages."""

    def attach_to(self, gene_tree: Tree) -> Tree:
        """Parse the line, and return the sample's gene tree with these moves as its record."""
        entries = self.text.split(";")[:-1]
        if len(entries) != len(gene_tree):
            raise self._error(f"lists {len(entries)} nodes, but its gene tree has {len(gene_tree)}")
        # Postorder: by the rightmost leaf, and among vertices that share it, the lower first.
        postorder = sorted(range(len(gene_tree)), key=lambda vertex: (gene_tree.tips[vertex].stop, vertex))
        moves = []
        fewest_decimals = _EXACT_DECIMALS
        for vertex, entry in zip(postorder, entries, strict=True):
            _, _, move_list = entry.rpartition(":")
            for move_text in move_list.split("$"):
                if not move_text:
                    continue
                match = _MOVE.fullmatch(move_text)
                if match is None:
                    raise self._error(f"has {move_text[:_MAX_QUOTED_LENGTH]!r}, which is no event")
                height = float(match["height"])
                moves.append(RecordedMove(vertex, height, match["from_population"], match["to_population"]))
                fewest_decimals = min(fewest_decimals, len(match["decimals"]))
        record = MigrationRecord(tuple(moves), source=self.where, rounding=10.0**-fewest_decimals)
        return replace(gene_tree, record=record)

    def _error(self, fault: str) -> MSCError:
        """Return the error for a line that does not fit. `fault` goes on from "This line"."""
        return MSCError(f"{self.where}: This line {fault}. Keep each .mig file with the gene trees of its own run.")


class LogLinePosition(NamedTuple):
    """Where a line is in its file."""

    offset: int
    """The bytes before it."""
    size: int
    """Its length in bytes."""
    line: int
    """Its number, from 1."""


class MigrationLog:
    """An index of the lines of one .mig file, so that any sample's can be read without the others."""

    def __init__(self, source: TextSource) -> None:
        """Scan the file. Blank lines are skipped, and so is a last one that BPP has not finished."""
        self.source = source
        self._offsets = array("q")
        self._sizes = array("q")
        self._line_numbers = array("q")
        for line in read_pieces(source, by_line=True):
            is_complete = line.terminated or line.data.rstrip().endswith(_LAST_ENTRY_ENDING)
            if is_complete and line.data.strip():
                self._offsets.append(line.offset)
                self._sizes.append(len(line.data))
                self._line_numbers.append(line.line)

    @classmethod
    def beside(cls, gene_file: TextSource) -> MigrationLog | None:
        """Return the log that belongs to a file of gene trees, zipped or not, or None if there is none."""
        log_name = _GENE_FILE_ENDING.sub(r".mig\g<locus>", gene_file.name)
        if not gene_file.path or log_name == gene_file.name:
            return None
        for path in (log_name, f"{log_name}.gz"):
            if os.path.isfile(os.path.expanduser(path)):
                return cls(TextSource.from_path(path, gene_file.encoding))
        return None

    def locate(self, sample: int) -> LogLinePosition | None:
        """Return where the line of a sample is, counting samples from 0, or None if it is not written yet."""
        if sample >= len(self._offsets):
            return None
        return LogLinePosition(offset=self._offsets[sample], size=self._sizes[sample], line=self._line_numbers[sample])
