"""Tell supports from concordance factors in labels such as `100/68.3/49.4`, as IQ-TREE writes them.

A tree search lists its tests first and its bootstrap last, as in SH-aLRT/aBayes/UFBoot. `--gcf` and `--scf` then append
gCF, sCF or both to whatever label a branch had, and write PREFIX.cf.tree. The labels do not say which number is which,
so that is told from the file's name, from the table PREFIX.cf.stat beside it, and from the numbers:

- A bootstrap is a whole number. SH-aLRT, gCF and sCF are percentages with a decimal.
- aBayes, parametric aLRT and posterior probabilities are at most 1.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence

_FACTOR_TREE = re.compile(r"(?P<prefix>.*)\.cf\.tree(?:\.gz)?, line \d+")
"""The place of a tree in the file that `--gcf` and `--scf` write."""

_NUMBERS = re.compile(r"(?:\d+(?:\.\d*)?(?:e-\d+)?|NA|)(?:/(?:\d+(?:\.\d*)?(?:e-\d+)?|NA|))+")
"""A label of several numbers, any of which may be missing."""

_FACTORS = ("gCF", "sCF")
"""The titles in PREFIX.cf.stat of the factors that are appended to the labels."""

_MAX_TABLE_HEAD = 1 << 16
"""How many characters of PREFIX.cf.stat are searched for its header."""

Column = list[float]
"""The numbers that stand at one position in the labels of a tree."""


def count_factors(labels: Iterable[str], where: str = "") -> int:
    """Return how many numbers at the end of a tree's inner labels are concordance factors: 0, 1 or 2.

    `where` is the tree's place, such as "concord.cf.tree, line 1", if it is from a file.
    """
    rows = [label.split("/") for label in labels if "/" in label and _NUMBERS.fullmatch(label)]
    width = max(map(len, rows), default=0)
    factor_file = _FACTOR_TREE.fullmatch(where)
    if width < 2 or (width == 2 and factor_file is None):
        return 0
    full_rows = [row for row in rows if len(row) == width]  # a branch that had no label has only its factors
    columns = [[float(cell) for cell in cells if cell not in ("", "NA")] for cells in zip(*full_rows, strict=True)]
    if factor_file is None and not _has_decimal_percentages(columns[-1]):
        return 0

    factors_in_table = _count_factors_in_table(f"{factor_file['prefix']}.cf.stat") if factor_file else 0
    if factors_in_table == 2:
        return 2
    if factors_in_table == 1:
        # gCF and sCF are often added in two runs, and the table knows only of the second.
        is_after_other_factor = width > 2 and _has_decimal_percentages(columns[-2])
        return 2 if is_after_other_factor else 1
    return 1 if _end_in_support(columns[:-1]) else 2


def _end_in_support(columns: Sequence[Column]) -> bool:
    """Return whether the last of these columns is a support, rather than a gCF.

    Whole numbers are a bootstrap if only tests stand before them. After another support, they are a gCF of 100 loci.
    """
    *earlier, last = columns
    if _has_probabilities(last):
        return True
    if _has_decimal_percentages(last):
        return False
    if not earlier:
        return True
    first, *others = earlier
    starts_with_test = not first or _has_decimal_percentages(first)  # without SH-aLRT, the label starts with a slash
    if not others:
        return starts_with_test
    return _has_probabilities(others[-1])


def _has_decimal_percentages(column: Column) -> bool:
    """Return whether some number is above 1 and not whole, which rules out a bootstrap and a probability."""
    return any(value > 1 and not value.is_integer() for value in column)


def _has_probabilities(column: Column) -> bool:
    """Return whether no number is above 1."""
    return all(value <= 1 for value in column)


def _count_factors_in_table(path: str) -> int:
    """Return how many of gCF and sCF have a column in IQ-TREE's table, or 0 if there is no such table to be read."""
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        return 0
    with open(path, encoding="utf-8", errors="replace") as table:
        lines = table.read(_MAX_TABLE_HEAD).splitlines()
    for line in lines:
        titles = line.split()
        if titles[:1] == ["ID"]:
            return sum(factor in titles for factor in _FACTORS)
    return 0
