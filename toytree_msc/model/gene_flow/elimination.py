"""Sum and maximise over all assignments of a factor graph, exactly, by variable elimination.

The weight of an assignment is a product of factors, each of one or two variables. Listing all assignments would take
exponential time, but a sum can be moved inside a product. For three variables in a chain:

    sum over x, y, z of f(x, y) g(y, z)  =  sum over y, z of m(y) g(y, z),   where m(y) = sum over x of f(x, y)

That eliminates x. The factors that hold x are its bucket, their product is its clique, and the sum m is a message,
which goes into the bucket of a later variable. The last message is the total weight. With a maximum in place of the
sum, it is the weight of the best assignment. A pass in the opposite order then gives the marginal probabilities, or the
best values.

The work grows with the largest clique: with how many variables depend on each other, not with how many there are.
Tables hold the logarithms of weights, so a product is a sum of tables.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.model.gene_flow.exchangeable import exchangeable_groups, member_marginal, member_values, merge_groups
from toytree_msc.model.gene_flow.factor_graph import FactorGraph, Table

MAX_TABLE_BITS = 22
"""No table may have more than 2 to this power of entries, which is 32 MB."""

_BITS_TOLERANCE = 1e-9
"""Allows for rounding in a sum of the logarithms of table sizes."""


class FactorTooLargeError(Exception):
    """So many variables depend on each other that a table would be too large to compute."""


class EliminationResult(NamedTuple):
    """What is known of a factor graph after all of its variables are eliminated."""

    log_total: float
    """The logarithm of the total weight of all assignments."""
    marginals: list[Table]
    """For each variable, the probability of each of its values."""
    best_values: list[int]
    """For each variable, its value in an assignment with the greatest weight."""


class _Factor(NamedTuple):
    """A table over any number of variables."""

    variables: tuple[int, ...]
    """The variable of each axis, in rising order."""
    table: Table


def log_total_weight(graph: FactorGraph) -> float:
    """Return the logarithm of the total weight of all assignments. May raise FactorTooLargeError."""
    merged = merge_groups(graph, exchangeable_groups(graph), for_sum=True)
    return _BucketElimination(merged, _log_sum).log_result


def solve(graph: FactorGraph) -> EliminationResult:
    """Return the total weight, the marginal probabilities and the best assignment. May raise FactorTooLargeError.

    Exchangeable variables are merged first, and the results for each such group are then handed to its members.
    """
    groups = exchangeable_groups(graph)
    sum_product = _BucketElimination(merge_groups(graph, groups, for_sum=True), _log_sum)
    group_marginals = sum_product.marginals()
    group_values = _BucketElimination(merge_groups(graph, groups, for_sum=False), np.max).best_values()

    marginals: dict[int, Table] = {}
    best_values: dict[int, int] = {}
    for group, group_marginal, group_value in zip(groups, group_marginals, group_values, strict=True):
        marginal = member_marginal(group_marginal, len(group))
        for variable, value in zip(group, member_values(group_value, len(group)), strict=True):
            marginals[variable] = marginal
            best_values[variable] = value
    variables = range(len(graph.unary))
    return EliminationResult(
        log_total=sum_product.log_result,
        marginals=[marginals[variable] for variable in variables],
        best_values=[best_values[variable] for variable in variables],
    )


class _BucketElimination:
    """One elimination of all variables, which keeps their cliques for the pass back."""

    def __init__(self, graph: FactorGraph, reduction: Callable[..., Any]) -> None:
        """Eliminate the variables. `reduction(table, axis=...)` removes one, by a sum or by a maximum."""
        self._order = _elimination_order(graph)
        self._rank = {variable: rank for rank, variable in enumerate(self._order)}
        self._cliques: dict[int, _Factor] = {}
        self.log_result = 0.0
        """The logarithm of the total weight, or of the greatest."""

        buckets = [[_Factor((variable,), table)] for variable, table in enumerate(graph.unary)]
        for pair, table in graph.pairwise.items():
            buckets[self._first_eliminated(pair)].append(_Factor(pair, table))
        for variable in self._order:
            clique = self._cliques[variable] = _product(buckets[variable])
            message = reduction(clique.table, axis=clique.variables.index(variable))
            others = tuple(other for other in clique.variables if other != variable)
            if others:
                buckets[self._first_eliminated(others)].append(_Factor(others, message))
            else:  # This was the last variable of a part that is independent of the rest.
                self.log_result += float(message)

    def marginals(self) -> list[Table]:
        """Return the probabilities of each variable's values, after an elimination by sums.

        A clique, once normalised, is the probability of its variable given the others in it. Those were eliminated
        later, so going backward their joint probability is known already, and the product is that of the whole clique.
        """
        joints: dict[int, _Factor] = {}  # These hold probabilities, not logarithms.
        for variable in reversed(self._order):
            clique = self._cliques[variable]
            axis = clique.variables.index(variable)
            log_totals = np.expand_dims(_log_sum(clique.table, axis), axis)
            # Where the others' values are impossible, the total is -inf, and subtracting it would give NaN.
            probabilities = np.exp(clique.table - np.where(np.isfinite(log_totals), log_totals, 0.0))
            others = tuple(other for other in clique.variables if other != variable)
            if others:
                joint_of_others = _marginalize(joints[self._first_eliminated(others)], keep=others)
                probabilities *= _broadcastable(_Factor(others, joint_of_others), clique.variables)
            joints[variable] = _Factor(clique.variables, probabilities)
        return [_marginalize(joints[variable], keep=(variable,)) for variable in sorted(joints)]

    def best_values(self) -> list[int]:
        """Return each variable's value in the best assignment, after an elimination by maxima.

        Going backward, all other variables of a clique have their values already, which leaves one row to search.
        """
        values: dict[int, int] = {}
        for variable in reversed(self._order):
            clique = self._cliques[variable]
            row = tuple(slice(None) if other == variable else values[other] for other in clique.variables)
            values[variable] = int(np.argmax(clique.table[row]))
        return [values[variable] for variable in sorted(values)]

    def _first_eliminated(self, variables: Sequence[int]) -> int:
        """Return the one of these variables that is eliminated first. A factor of them belongs in its bucket."""
        return min(variables, key=self._rank.__getitem__)


def _elimination_order(graph: FactorGraph) -> list[int]:
    """Return the variables in a greedy order: always the one whose clique would be smallest.

    Eliminating a variable makes all of its neighbours depend on each other. Raises FactorTooLargeError if even the
    smallest clique is past the limit.
    """
    bits = [math.log2(len(table)) for table in graph.unary]
    neighbours: list[set[int]] = [set() for _ in bits]
    for first, second in graph.pairwise:
        neighbours[first].add(second)
        neighbours[second].add(first)

    def clique_bits(variable: int) -> float:
        """Return the logarithm to base 2 of the number of entries in the variable's clique."""
        return bits[variable] + sum(bits[neighbour] for neighbour in neighbours[variable])

    heap = sorted((clique_bits(variable), variable) for variable in range(len(bits)))
    order = []
    eliminated = set()
    while heap:
        queued_bits, variable = heapq.heappop(heap)
        # A variable is queued again whenever its neighbours change, which leaves its earlier entries out of date.
        if variable in eliminated or abs(queued_bits - clique_bits(variable)) > _BITS_TOLERANCE:
            continue
        if queued_bits > MAX_TABLE_BITS + _BITS_TOLERANCE:
            raise FactorTooLargeError
        order.append(variable)
        eliminated.add(variable)
        for neighbour in neighbours[variable]:
            neighbours[neighbour] = (neighbours[neighbour] | neighbours[variable]) - {neighbour, variable}
            heapq.heappush(heap, (clique_bits(neighbour), neighbour))
    return order


def _product(factors: Sequence[_Factor]) -> _Factor:
    """Return the product of factors, over all of their variables. Small tables come first, which saves work."""
    variables = tuple(sorted({variable for factor in factors for variable in factor.variables}))
    by_size = sorted(factors, key=lambda factor: factor.table.size)
    return _Factor(variables, reduce(np.add, (_broadcastable(factor, variables) for factor in by_size)))


def _broadcastable(factor: _Factor, variables: Sequence[int]) -> Table:
    """Return a factor's table with an axis for each of the variables, of length 1 for those that it does not have."""
    lengths = dict(zip(factor.variables, factor.table.shape, strict=True))
    return factor.table.reshape([lengths.get(variable, 1) for variable in variables])


def _marginalize(joint: _Factor, keep: Sequence[int]) -> Table:
    """Sum a table of probabilities over all variables but those to keep."""
    axes = tuple(axis for axis, variable in enumerate(joint.variables) if variable not in keep)
    return np.asarray(joint.table.sum(axis=axes))


def _log_sum(table: Table, axis: int) -> Table:
    """Sum weights along an axis, where both the table and the result hold logarithms."""
    return np.asarray(np.logaddexp.reduce(table, axis=axis))
