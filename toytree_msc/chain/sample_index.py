"""Remember where the trees of every sample are in their files, in little memory.

An Entry says where one tree is. A Row has the entries of one sample: one for each file whose tree changes from sample
to sample. A long run of many loci has very many entries, so their numbers are kept in one flat array, not as objects.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable

from toytree_msc.io.samples.pairing import SampleRow
from toytree_msc.io.trees.tree_text import TreeLocation

_NUMBERS_PER_ENTRY = len(TreeLocation._fields) - 1
"""The fields of an Entry that are stored: all but the last, which is the tree's name and not needed to read it."""


class SampleIndex:
    """The Row of each sample of a run, by the sample's position from 0."""

    def __init__(self, rows: Iterable[SampleRow]) -> None:
        """Store the rows. There must be at least one, and all must have the same length."""
        self._numbers = array("q")  # 64-bit integers
        self._sample_count = 0
        for row in rows:
            self._sample_count += 1
            for entry in row:
                self._numbers.extend(entry[:_NUMBERS_PER_ENTRY])  # type: ignore[arg-type]
        self._numbers_per_row = len(self._numbers) // self._sample_count

    def __len__(self) -> int:
        """Return the number of samples."""
        return self._sample_count

    @property
    def has_sampled_trees(self) -> bool:
        """Whether some file has a tree for each sample. If not, the files are plain trees that make one sample."""
        return self._numbers_per_row > 0

    def row(self, position: int) -> SampleRow:
        """Return the entries of one sample, without the names of its trees."""
        row_start = position * self._numbers_per_row
        entries = []
        for start in range(row_start, row_start + self._numbers_per_row, _NUMBERS_PER_ENTRY):
            numbers = self._numbers[start : start + _NUMBERS_PER_ENTRY]
            entries.append(TreeLocation(*numbers))  # type: ignore[arg-type]
        return tuple(entries)
