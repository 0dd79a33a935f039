"""Order the species of an overview for reading. No gene lines are drawn, so there are no crossings to avoid.

The tree is ladderized: of two sisters the smaller is read first, which puts the outgroup at the start. That gives way
only to keep a group of species together that is no clade, such as a grade.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.definition import PanelProblem
from toytree_msc.order.problem.leaf_order import LeafOrder, checked_solution
from toytree_msc.order.solve import OrderRequest

_NO_GROUPS: frozenset[int] = frozenset()
_UNGROUPED = frozenset([-1])
"""Stands for the group of a species that is in none. Such species need not stay together."""


class OrderedSpecies(NamedTuple):
    """The order of an overview, by numbers and by names."""

    problem: PanelProblem
    """That of a panel with the species tree alone."""
    tips: tuple[int, ...]
    order: LeafOrder
    """It has no leaves and no crossings, since no gene tree is drawn."""


class _SharedGroups(NamedTuple):
    """The groups that a clade shares with what is read just before it, and with what is read just after it."""

    before: frozenset[int]
    after: frozenset[int]


def order_species(
    species_alone: Embedding, request: OrderRequest, order: Any, groups: Sequence[Collection[int]], *, upright: bool
) -> OrderedSpecies:
    """Return the caller's order of the species, which is checked, or else the one that reads best.

    `species_alone` has no loci, and `groups` has the tips of each group to keep together. An order starts at the left
    of an `upright` tree, but at the bottom of one on its side, which is read from the top.
    """
    request = replace(request, style="tubes", panels=False)
    problem = request.build_problem(species_alone)
    species = species_alone.species
    if order is not None:
        if not isinstance(order, LeafOrder):
            raise MSCError(f"order= takes the result of MSCTree.order(), not {order!r}. For names, use fixed_order=.")
        names: Sequence[str] = order.species
        strategy = order.strategy
    elif problem.fixed:
        names = [species.names[tip] for tip in problem.preferred]
        strategy = "input"
    else:
        tips = reading_order(species, groups)
        if not upright:
            tips.reverse()
        names = [species.names[tip] for tip in tips]
        strategy = "ladderized"
    solution = checked_solution(species_alone, problem, names, genes=())
    return OrderedSpecies(
        problem=problem.panels[0],
        tips=tuple(solution.arrangement.species),
        order=request.leaf_order(species_alone, problem, solution, strategy),
    )


def reading_order(species: Tree, groups: Sequence[Collection[int]]) -> list[int]:
    """Return the tips with smaller clades before their larger sisters, but with each group together if it can be."""
    groups_below = _groups_below(species, groups)
    neighbours = {species.root: _SharedGroups(before=_NO_GROUPS, after=_NO_GROUPS)}
    ordered_children: list[Sequence[int]] = list(species.children)
    for node in reversed(species.inner):
        outside = neighbours[node]
        children = _ordered_children(species, node, groups_below, outside)
        ordered_children[node] = children
        shared = [(groups_below[first] & groups_below[second]) - _UNGROUPED for first, second in pairwise(children)]
        for child, before, after in zip(children, [outside.before, *shared], [*shared, outside.after], strict=True):
            neighbours[child] = _SharedGroups(before=before & groups_below[child], after=after & groups_below[child])
    return species.tip_order(ordered_children)


def _groups_below(species: Tree, groups: Sequence[Collection[int]]) -> list[frozenset[int]]:
    """Return, for each node, the numbers of the groups that have a species below it."""
    below = []
    for tip in range(species.ntips):
        below.append(frozenset(number for number, tips in enumerate(groups) if tip in tips) or _UNGROUPED)
    for node in species.inner:
        below.append(_NO_GROUPS.union(*(below[child] for child in species.children[node])))
    return below


def _ordered_children(
    species: Tree, node: int, groups_below: Sequence[frozenset[int]], outside: _SharedGroups
) -> list[int]:
    """Return a node's children in reading order.

    A child that continues a group from before the node comes first, and one whose group goes on after it comes last.
    The others go by size, except that children of a polytomy follow the first one with which they share a group.
    """
    by_size = sorted(species.children[node], key=lambda child: len(species.tips[child]))
    first_place_of_group: dict[int, int] = {}
    for place, child in enumerate(by_size):
        for group in groups_below[child]:
            first_place_of_group.setdefault(group, place)

    sort_keys = {}
    for place, child in enumerate(by_size):
        groups = groups_below[child]
        pull_to_end = len(groups & outside.after) - len(groups & outside.before)
        place_of_groups = min((first_place_of_group[group] for group in groups - _UNGROUPED), default=place)
        # Of several children that continue a group, one that also has other species stands farthest from that end.
        sort_keys[child] = (pull_to_end, -pull_to_end * len(groups), place_of_groups)
    return sorted(by_size, key=sort_keys.__getitem__)
