"""Make a factor graph smaller by counting the variables that are exchangeable.

Two variables are exchangeable if swapping their values never changes the weight. That is so for lineages that enter and
leave a branch together. If 200 of them each stay (0) or take a pulse (1), there are 2^200 assignments, but the weight
depends only on how many take it. So one count variable, with the values 0 to 200, can replace them all.

Only variables with two values are merged. Tables hold the logarithms of weights.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from toytree_msc.model.gene_flow.factor_graph import FactorGraph, Table

_FEW_VARIABLES = 10
"""A graph with no more variables than this is not worth searching."""

_MAX_GROUPS_TRIED = 10
"""With how many of the latest groups a variable is compared, which keeps the search from taking quadratic time."""

_UNARY_DECIMALS = 9
"""Unary factors are the same if they agree to this many decimals."""

_PAIRWISE_TOLERANCE = 1e-10
"""Pairwise factors are the same if no entry differs by more than this."""


def exchangeable_groups(graph: FactorGraph) -> list[list[int]]:
    """Divide the variables into groups of exchangeable ones, in the order of their first members.

    A variable that is like no other is a group of one.
    """
    variable_count = len(graph.unary)
    if variable_count <= _FEW_VARIABLES:
        return [[variable] for variable in range(variable_count)]
    factors_by_neighbour: list[dict[int, Table]] = [{} for _ in range(variable_count)]
    for (first, second), table in graph.pairwise.items():
        factors_by_neighbour[first][second] = table
        factors_by_neighbour[second][first] = table.T

    groups: list[list[int]] = []
    groups_by_unary: dict[tuple[float, ...], list[list[int]]] = {}
    for variable, table in enumerate(graph.unary):
        if len(table) != 2 or not factors_by_neighbour[variable]:
            groups.append([variable])
            continue
        similar_groups = groups_by_unary.setdefault(tuple(table.round(_UNARY_DECIMALS).tolist()), [])
        for group in similar_groups[-_MAX_GROUPS_TRIED:]:
            if _have_same_pairwise_factors(group[0], variable, factors_by_neighbour):
                group.append(variable)
                break
        else:
            new_group = [variable]
            groups.append(new_group)
            similar_groups.append(new_group)
    return groups


def _have_same_pairwise_factors(first: int, second: int, factors_by_neighbour: Sequence[Mapping[int, Table]]) -> bool:
    """Return whether two variables share a symmetric factor that forbids nothing, and are alike towards all others.

    `factors_by_neighbour[a][b]` is the factor of a and b, with the values of a along its first axis.
    """
    first_factors = factors_by_neighbour[first]
    second_factors = factors_by_neighbour[second]
    if second not in first_factors or first_factors.keys() - {second} != second_factors.keys() - {first}:
        return False
    if not np.isfinite(first_factors[second]).all():
        return False
    swapped_neighbours = [first if neighbour == second else neighbour for neighbour in first_factors]
    first_entries = np.concatenate([table.ravel() for table in first_factors.values()])
    second_entries = np.concatenate([second_factors[neighbour].ravel() for neighbour in swapped_neighbours])
    return bool(np.allclose(first_entries, second_entries, rtol=0, atol=_PAIRWISE_TOLERANCE))


def merge_groups(graph: FactorGraph, groups: Sequence[Sequence[int]], *, for_sum: bool) -> FactorGraph:
    """Return the graph with one variable for each group. That of a larger group counts its members with the value 1.

    With `for_sum`, a count has the weight of all assignments with that count together, as a sum needs. Otherwise it has
    the weight of one of them, as a maximum needs.
    """
    if len(groups) == len(graph.unary):
        return graph
    unary = [_unary_factor_of_group(graph, group, for_sum=for_sum) for group in groups]
    # All members of a group have the same factors, so those of its first member stand for them.
    group_of_first_member = {group[0]: number for number, group in enumerate(groups)}
    pairwise = {}
    for (first, second), table in graph.pairwise.items():
        if first in group_of_first_member and second in group_of_first_member:
            first_group = group_of_first_member[first]
            second_group = group_of_first_member[second]
            by_first_count = _by_count(table, len(groups[first_group]), axis=0)
            pairwise[first_group, second_group] = _by_count(by_first_count, len(groups[second_group]), axis=1)
    return FactorGraph(unary, pairwise)


def _unary_factor_of_group(graph: FactorGraph, group: Sequence[int], *, for_sum: bool) -> Table:
    """Return the factor of a group's count: its members' own factors, and those of all pairs within the group."""
    size = len(group)
    if size == 1:
        return graph.unary[group[0]]
    own_factors = _by_count(graph.unary[group[0]], size, axis=0)
    pair_factor = graph.pairwise[group[0], group[1]]
    ones = np.arange(size + 1)
    zeros = size - ones
    equal_pairs = (zeros * (zeros - 1) * pair_factor[0, 0] + ones * (ones - 1) * pair_factor[1, 1]) / 2
    mixed_pairs = ones * zeros * pair_factor[0, 1]
    if not for_sum:
        return own_factors + equal_pairs + mixed_pairs
    log_binomials = np.array([math.log(math.comb(size, count)) for count in range(size + 1)])
    return own_factors + equal_pairs + (mixed_pairs + log_binomials)


def _by_count(table: Table, size: int, axis: int) -> Table:
    """Replace the axis of one variable's two values by an axis of the counts 0 to `size`, for a group of that size.

    With k members at the value 1, the entry is (size - k) times that of the value 0, plus k times that of the value 1.
    """
    if size == 1:
        return table
    at_zero, at_one = np.moveaxis(table, axis, 0)
    # The two ends are written apart, since 0 times -inf would be NaN.
    mixed = [(size - count) * at_zero + count * at_one for count in range(1, size)]
    return np.stack([size * at_zero, *mixed, size * at_one], axis)


def member_marginal(count_marginal: Table, size: int) -> Table:
    """Return the probabilities of one member's values, from those of its group's variable."""
    if size == 1:
        return count_marginal
    share_of_ones = np.arange(size + 1) / size
    share_of_zeros = share_of_ones[::-1]
    return np.array([count_marginal @ share_of_zeros, count_marginal @ share_of_ones])


def member_values(group_value: int, size: int) -> list[int]:
    """Return a value for each member, given that of the group's variable. For a count, the first members get the 1s."""
    if size == 1:
        return [group_value]
    return [1] * group_value + [0] * (size - group_value)
