"""A sparse matrix in the form that Clarabel reads, made without SciPy, which takes long to import."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import accumulate
from typing import Any, NamedTuple


class SparseMatrix(NamedTuple):
    """A matrix in compressed columns. The fields are those that Clarabel reads from SciPy's `csc_matrix`."""

    data: list[float]
    """The entries, column after column, and in each from the top."""
    indices: list[int]
    """The row of each entry."""
    indptr: list[int]
    """Where each column's entries begin, and at last where those of the last column end."""
    shape: tuple[int, int]
    """The numbers of rows and of columns."""
    has_canonical_format: bool = True
    """Says that the entries are sorted, and that no two have one place."""

    @classmethod
    def from_entries(cls, entries: Mapping[tuple[int, int], float], shape: tuple[int, int]) -> SparseMatrix:
        """Return the matrix that has these entries, each by its (row, column), and zeros elsewhere."""
        _, column_count = shape
        columns: list[list[tuple[int, float]]] = [[] for _ in range(column_count)]
        for (row, column), value in sorted(entries.items()):
            columns[column].append((row, value))
        return cls(
            data=[value for column in columns for _, value in column],
            indices=[row for column in columns for row, _ in column],
            indptr=list(accumulate(map(len, columns), initial=0)),
            shape=shape,
        )

    def to_scipy(self) -> Any:
        """Return the same matrix as SciPy's `csc_matrix`."""
        from scipy.sparse import csc_matrix

        return csc_matrix((self.data, self.indices, self.indptr), shape=self.shape, dtype=float)
