"""Small convex quadratic programs, written with linear expressions and solved by an interior-point method.

HiGHS, which solves them by active sets, ends in a solve error on the tubes of a few hundred species.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.sparse import csc_array
from scipy.sparse.linalg import splu

from toytree_msc.geometry.time.scale import FloatArray

CONSTANT = -1
DENSE = 130
"""Up to this many variables, dense matrices are faster."""
ITERATIONS, GAP, SLACK = 60, 1e-3, 1e-6
"""The search ends when the mean duality gap is under GAP, and no constraint is missed by SLACK."""


class Linear(dict[int, float]):
    """A factor for each variable's number, and under CONSTANT a constant."""

    def __add__(self, other: Linear | float) -> Linear:
        return self.plus(other, 1.0)

    def __sub__(self, other: Linear | float) -> Linear:
        return self.plus(other, -1.0)

    def __mul__(self, factor: float) -> Linear:
        return Linear({key: value * factor for key, value in self.items()})

    def plus(self, other: Linear | float, factor: float) -> Linear:
        total = Linear(self)
        for key, value in other.items() if isinstance(other, Linear) else ((CONSTANT, other),):
            total[key] = total.get(key, 0.0) + factor * value
        return total

    def at(self, values: Sequence[float]) -> float:
        return sum([values[key] * factor for key, factor in self.items()])


def constant(value: float) -> Linear:
    return Linear({CONSTANT: value})


class Program:
    """Minimise the sum of the `squares` and the `costs`, keeping every one of the `floors` at zero or more."""

    def __init__(self) -> None:
        self.squares: list[Linear] = []
        self.costs: list[Linear] = []
        self.floors: list[Linear] = []
        self.start: list[float] = []

    def variable(self, start: float) -> Linear:
        self.start.append(start)
        return Linear({len(self.start) - 1: 1.0})

    def at_start(self, term: Linear) -> float:
        return sum([factor * (1.0 if key == CONSTANT else self.start[key]) for key, factor in term.items()])

    def solve(self) -> list[float]:
        """The variables' values, followed by 1 for CONSTANT. The start must be feasible, and is the last resort."""
        count, start = len(self.start), np.array(self.start)
        if not count:
            return [1.0]
        squares, floors, costs = (_Rows(rows, count) for rows in (self.squares, self.floors, self.costs))
        normal, linear = _Normal(_Rows([*self.squares, *self.floors], count)), costs.back(np.ones(len(self.costs)))
        x, twos = start, np.full(len(self.squares), 2.0)
        slack, price = np.maximum(floors.at(x), 1.0), np.ones(len(self.floors))
        for _ in range(ITERATIONS):  # Mehrotra's predictor and corrector
            missed, gap = floors.at(x) - slack, slack @ price / len(slack)
            if gap < GAP and abs(missed).max() < SLACK:
                break
            pull = squares.back(2 * squares.at(x)) + linear - floors.back(price)
            solve, aim = normal.factorised(np.concatenate([twos, price / slack])), -slack * price
            for correcting in (False, True):
                dx = solve(floors.back((aim - price * missed) / slack) - pull)
                ds = floors.at(dx) - floors.constants + missed
                dp = (aim - price * ds) / slack
                step = 0.995 / max((-ds / slack).max(), (-dp / price).max(), 0.995)
                if not correcting:
                    aim = aim - ds * dp + gap * ((slack + step * ds) @ (price + step * dp) / len(slack) / gap) ** 3
            x, slack, price = x + step * dx, slack + step * ds, price + step * dp
        feasible = np.isfinite(x).all() and floors.at(x).min() > -10 * SLACK
        return [*(x if feasible else start).tolist(), 1.0]


class _Rows:
    """Linear expressions as tables of their few variables and factors, padded with zeros."""

    def __init__(self, rows: Sequence[Linear], count: int) -> None:
        sizes = np.array([len(row) for row in rows], int)
        used = np.arange(sizes.max(initial=1)) < sizes[:, None]
        self.count, self.keys, self.factors = count, np.full(used.shape, CONSTANT), np.zeros(used.shape)
        self.keys[used] = [key for row in rows for key in row]
        self.factors[used] = [factor for row in rows for factor in row.values()]
        fixed = self.keys == CONSTANT
        self.constants = (self.factors * fixed).sum(axis=1)
        self.keys[fixed] = self.factors[fixed] = 0

    def at(self, x: FloatArray) -> FloatArray:
        return np.einsum("ij,ij->i", self.factors, x[self.keys]) + self.constants

    def back(self, weights: FloatArray) -> FloatArray:
        """The transposed matrix of factors, times a weight for each row."""
        return np.bincount(self.keys.ravel(), (self.factors * weights[:, None]).ravel(), self.count).astype(float)


class _Normal:
    """The matrix `A.T @ diag(weights) @ A` of some rows A, whose pattern stays as the weights change."""

    def __init__(self, rows: _Rows) -> None:
        self._count = count = rows.count
        diagonal = self._cells = np.arange(count) * (count + 1)
        for cells, _, _ in self._terms(rows):  # column by column, to keep the memory small
            self._cells = np.union1d(self._cells, cells)
        parts = [(self._cells.searchsorted(cells).astype(np.intc), *rest) for cells, *rest in self._terms(rows)]
        self._place, self._row, self._products = map(np.concatenate, zip(*parts, strict=True))
        self._diagonal = self._cells.searchsorted(diagonal)
        self._matrix = None
        if count > DENSE:
            starts = np.searchsorted(self._cells, np.arange(count + 1) * count)
            pattern = np.ones(len(self._cells)), (self._cells % count).astype(np.intc), starts.astype(np.intc)
            self._matrix = csc_array(pattern, shape=(count, count))

    @staticmethod
    def _terms(rows: _Rows) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intc], FloatArray]]:
        """Each product of two factors in one row: its cell in the flat matrix, that row, and its value."""
        for keys, factors in zip(rows.keys.T, rows.factors.T, strict=True):
            products = rows.factors * factors[:, None]
            row, other = np.nonzero(products)
            yield keys[row] * rows.count + rows.keys[row, other], row.astype(np.intc), products[row, other]

    def factorised(self, weights: FloatArray) -> Callable[[FloatArray], FloatArray]:
        """A function that solves for the matrix, with a little added to its diagonal to keep it regular."""
        values = np.bincount(self._place, self._products * weights[self._row], len(self._cells))
        values[self._diagonal] += 1e-9 + 1e-13 * values[self._diagonal]
        if self._matrix is None:
            dense = np.zeros(self._count**2)
            dense[self._cells] = values
            factors, pivots, _ = dgetrf(dense.reshape(self._count, -1).T, overwrite_a=True)
            return lambda vector: dgetrs(factors, pivots, vector)[0]
        self._matrix.data, options = values, {"SymmetricMode": True}
        sparse = splu(self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1, options=options)
        return lambda vector: sparse.solve(vector)
