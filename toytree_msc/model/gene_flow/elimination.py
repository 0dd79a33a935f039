"""Sums and maxima over all values of many variables, whose weight is a product over single ones and pairs.

Variables are eliminated one at a time, so the work grows with how many are entangled, and not with how many there are.
Two-valued variables that could change places without any effect count as one: only their sum matters.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.float64]
Factor = tuple[tuple[int, ...], Table]
"""Variables in rising order, and the log of a weight with an axis for each."""
MOST_BITS = 22
"""No table has more than 2 to this power of entries."""
FEW = 10
"""So few variables are not worth searching for alike ones."""


class Field(NamedTuple):
    """Logs of weights. The first of a pair is the lower number."""

    singles: list[Table]
    pairs: dict[tuple[int, int], Table]


class Solved(NamedTuple):
    log_total: float
    marginals: list[Table]
    best: list[int]


class EntangledError(Exception):
    """The limit of MOST_BITS is passed."""


def log_total(field: Field) -> float:
    groups = _alike(field)
    return _Elimination(_counted(field, groups, ways=True), _sum).total


def solve(field: Field) -> Solved:
    """The total weight, each variable's probabilities, and the values with the highest weight."""
    groups = _alike(field)
    summed = _Elimination(_counted(field, groups, ways=True), _sum)
    marginals, best = list(field.singles), [0] * len(field.singles)
    found = summed.marginals(), _Elimination(_counted(field, groups, ways=False), np.max).best()
    for group, shares, value in zip(groups, *found, strict=True):
        if len(group) > 1:
            counts = np.arange(len(group) + 1) / len(group)
            shares = np.array([shares @ counts[::-1], shares @ counts])
        for place, variable in enumerate(group):
            marginals[variable], best[variable] = shares, value if len(group) == 1 else int(place < value)
    return Solved(summed.total, marginals, best)


class _Elimination:
    def __init__(self, field: Field, reduction: Callable[..., Any]) -> None:
        self._order = _order(field)
        self._rank = rank = {variable: i for i, variable in enumerate(self._order)}
        buckets: list[list[Factor]] = [[((variable,), table)] for variable, table in enumerate(field.singles)]
        for pair, table in field.pairs.items():
            buckets[min(pair, key=rank.__getitem__)].append((pair, table))
        self._cliques: dict[int, Factor] = {}
        self.total = 0.0
        for variable in self._order:
            scope = tuple(sorted({each for variables, _ in buckets[variable] for each in variables}))
            table = reduce(np.add, (_widened(factor, scope) for factor in sorted(buckets[variable], key=_size)))
            self._cliques[variable], message = (scope, table), reduction(table, axis=scope.index(variable))
            if rest := tuple(each for each in scope if each != variable):
                buckets[min(rest, key=rank.__getitem__)].append((rest, message))
            else:
                self.total += float(message)

    def marginals(self) -> list[Table]:
        """From the last variable back: its clique's probabilities are its own, given the rest, times the rest's."""
        joint: dict[int, Factor] = {}
        for variable in reversed(self._order):
            scope, table = self._cliques[variable]
            axis, rest = scope.index(variable), tuple(each for each in scope if each != variable)
            total = np.expand_dims(_sum(table, axis), axis)
            shares = np.exp(table - np.where(np.isfinite(total), total, 0.0))
            if rest:
                shares *= _widened((rest, _summed_to(joint[min(rest, key=self._rank.__getitem__)], rest)), scope)
            joint[variable] = scope, shares
        return [_summed_to(joint[variable], (variable,)) for variable in sorted(joint)]

    def best(self) -> list[int]:
        values: dict[int, Any] = {}
        for variable in reversed(self._order):
            scope, table = self._cliques[variable]
            values[variable] = int(np.argmax(table[tuple(values.get(each, slice(None)) for each in scope)]))
        return [values[variable] for variable in sorted(values)]


def _order(field: Field) -> list[int]:
    """Always the variable whose table is smallest."""
    bits = [math.log2(len(table)) for table in field.singles]
    near: list[set[int]] = [set() for _ in bits]
    for one, other in field.pairs:
        near[one].add(other)
        near[other].add(one)

    def cost(variable: int) -> float:
        return bits[variable] + sum(bits[each] for each in near[variable])

    waiting, order = sorted((cost(variable), variable) for variable in range(len(bits))), dict[int, None]()
    while waiting:
        size, variable = heapq.heappop(waiting)
        if variable in order or abs(size - cost(variable)) > 1e-9:
            continue
        if size > MOST_BITS + 1e-9:
            raise EntangledError
        order[variable] = None
        for each in near[variable]:
            near[each] = (near[each] | near[variable]) - {each, variable}
            heapq.heappush(waiting, (cost(each), each))
    return list(order)


def _alike(field: Field) -> list[list[int]]:
    """The variables in groups that can change places."""
    if len(field.singles) <= FEW:
        return [[variable] for variable in range(len(field.singles))]
    rows: list[dict[int, Table]] = [{} for _ in field.singles]
    for (one, other), table in field.pairs.items():
        rows[one][other], rows[other][one] = table, table.T

    def are_alike(one: int, other: int) -> bool:
        if other not in rows[one] or rows[one].keys() - {other} != rows[other].keys() - {one}:
            return False
        tables = [(table, rows[other][one if each == other else each]) for each, table in rows[one].items()]
        ours, theirs = (np.concatenate([table.ravel() for table in side]) for side in zip(*tables, strict=True))
        return bool(np.isfinite(rows[one][other]).all() and np.allclose(ours, theirs, rtol=0, atol=1e-10))

    groups: list[list[int]] = []
    by_weight: dict[tuple[float, ...], list[list[int]]] = {}
    for variable, table in enumerate(field.singles):
        peers = by_weight.setdefault(tuple(table.round(9).tolist()), []) if len(table) == 2 and rows[variable] else []
        if group := next((group for group in peers[-FEW:] if are_alike(group[0], variable)), None):
            group.append(variable)
        else:
            groups.append([variable])
            peers.append(groups[-1])
    return groups


def _counted(field: Field, groups: Sequence[Sequence[int]], ways: bool) -> Field:
    """With a variable for each group: how many of it have the second value. `ways` counts the choices of those."""
    if len(groups) == len(field.singles):
        return field
    singles, first = [], {group[0]: number for number, group in enumerate(groups)}
    for group in groups:
        size, table = len(group), _times(field.singles[group[0]], len(group), 0)
        if size > 1:
            ones, mutual = np.arange(size + 1), field.pairs[group[0], group[1]]
            zeros = size - ones
            table = table + (zeros * (zeros - 1) * mutual[0, 0] + ones * (ones - 1) * mutual[1, 1]) / 2
            table += ones * zeros * mutual[0, 1] + ways * np.array(
                [math.log(math.comb(size, k)) for k in ones.tolist()]
            )
        singles.append(table)
    pairs = {
        (first[one], first[other]): _times(_times(table, len(groups[first[one]]), 0), len(groups[first[other]]), 1)
        for (one, other), table in field.pairs.items()
        if one in first and other in first
    }
    return Field(singles, pairs)


def _times(table: Table, size: int, axis: int) -> Table:
    """Along an axis of two values: the sum for `size` variables, by how many of them have the second."""
    if size == 1:
        return table
    zero, one = np.moveaxis(table, axis, 0)
    return np.stack([size * zero, *((size - k) * zero + k * one for k in range(1, size)), size * one], axis)


def _size(factor: Factor) -> int:
    return factor[1].size


def _widened(factor: Factor, scope: Sequence[int]) -> Table:
    sizes = dict(zip(factor[0], factor[1].shape, strict=True))
    return factor[1].reshape([sizes.get(variable, 1) for variable in scope])


def _summed_to(factor: Factor, scope: Sequence[int]) -> Table:
    return np.asarray(factor[1].sum(axis=tuple(i for i, variable in enumerate(factor[0]) if variable not in scope)))


def _sum(table: Table, axis: int) -> Table:
    return np.asarray(np.logaddexp.reduce(table, axis=axis))
