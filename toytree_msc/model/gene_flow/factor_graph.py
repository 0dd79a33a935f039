"""A factor graph: a weight for each assignment of values to some variables, as a product of small tables.

A variable has the values 0, 1, 2 and so on. Each table, or factor, depends on one variable or on two. For two lineages
that each stay in their branch (0) or take a pulse (1), the weight of "x stays and y moves" is

    unary[x][0] * unary[y][1] * pairwise[x, y][0, 1]

The tables hold the logarithms, so products are sums, and -inf marks what is impossible. An assignment's probability is
its weight divided by the total weight of all assignments.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]
"""An array with an axis for each of its variables, and along that an entry for each value."""


class FactorGraph(NamedTuple):
    """The logarithms of all factors. Variables are numbered from 0."""

    unary: list[Table]
    """The factor of each variable by itself. Its length is the number of the variable's values."""
    pairwise: dict[tuple[int, int], Table]
    """The factor of each pair of variables that depend on each other, with the lower number first."""
