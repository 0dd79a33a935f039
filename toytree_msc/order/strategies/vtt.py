"""The strategy `vtt`: a quick rule that rotates the species tree, after which `ftt` orders the leaves.

This is the quadratic-time heuristic of Klawitter et al. (2022) for their "variable tree-in-tree" problem, whose cases
V1 to V3 are marked below. A coalescence of lineages from different species crosses least if those species stand side
by side. We call such a pair of species or clades a meeting. From the youngest meeting on, the nodes between its two
sides are rotated so that these face each other, unless an earlier meeting has already set a node's rotation.

A set of species is held as a mask: an integer whose bit `tip` is set if that species is in the set.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.definition import MIXED, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.ftt import stack_leaves


class SpeciesMeeting(NamedTuple):
    """Two nodes of the species tree that had best stand side by side, with the paths that connect them."""

    ancestor: int
    """The node at which the two paths part."""
    first_path: list[int]
    """The nodes from a child of `ancestor` down to the first of the two."""
    second_path: list[int]
    """The nodes from another child of `ancestor` down to the second of the two."""


def vtt(problem: Problem, budget: Budget) -> Solution:
    """Return the order that `ftt` gives once the species whose lineages meet are turned toward each other."""
    if problem.fixed:
        return stack_leaves(problem, problem.preferred)
    return stack_leaves(problem, rotate_species(problem, problem.preferred, gene_tree_meetings(problem)))


def gene_tree_meetings(problem: Problem) -> list[SpeciesMeeting]:
    """Return the meetings that the coalescences and transfers ask for, youngest first.

    They do not depend on the order of the species. Those of several panels are interleaved by how far through its
    panel's vertices each one comes.
    """
    clade_masks = [(1 << tips.stop) - (1 << tips.start) for tips in problem.species.tips]
    ranked = []
    for panel in problem.panels:
        for vertex, meeting in _panel_meetings(problem.species, clade_masks, panel):
            ranked.append((vertex / len(panel.children), meeting))
    ranked.sort(key=itemgetter(0))
    return [meeting for _, meeting in ranked]


def _panel_meetings(
    species: Tree, clade_masks: Sequence[int], panel: PanelProblem
) -> Iterator[tuple[int, SpeciesMeeting]]:
    """Yield the meetings of one panel from the youngest, each after the vertex that asks for it.

    A polytomy is taken as a series of coalescences, which join its children one by one.
    """
    # For each vertex: the species that its lineage comes from, and the smallest clade that holds them all.
    # Above a transfer, a lineage counts as coming from all species below the branch that it entered.
    clade_of = list(panel.branch[: panel.nleaves])
    mask_of = [1 << tip for tip in clade_of]
    for vertex in panel.inner:
        first_child, *other_children = panel.children[vertex]
        clade = clade_of[first_child]
        mask = mask_of[first_child]
        if vertex in panel.transfers:
            from_branch = panel.transfers[vertex].from_branch
            departure = clade if species.is_below(clade, from_branch) else from_branch
            clade = panel.branch[vertex]
            mask = clade_masks[clade]
            yield vertex, meeting_between(species, departure, clade)
        elif panel.sole_species[vertex] == MIXED:
            for child in other_children:
                # A node has a higher number than those below it, so the higher clade is never inside the lower.
                (lower, _), (higher, higher_mask) = sorted([(clade_of[child], mask_of[child]), (clade, mask)])
                meeting = _coalescence_meeting(species, clade_masks, lower, higher, higher_mask)
                if meeting is not None:
                    yield vertex, meeting
                clade = species.common_ancestor((lower, higher))
                mask |= mask_of[child]
        clade_of.append(clade)
        mask_of.append(mask)


def _coalescence_meeting(
    species: Tree, clade_masks: Sequence[int], lower: int, higher: int, higher_mask: int
) -> SpeciesMeeting | None:
    """Return the meeting that a coalescence of two lineages asks for, or None if no rotation brings them nearer.

    `lower` and `higher` are the smallest clades that hold the species of either lineage, and `higher_mask` has the
    species that the second lineage comes from.
    """
    if not clade_masks[lower] & clade_masks[higher]:  # V1: the two clades are apart
        ancestor, *lower_path = _path_down_to(species, clade_masks, lower, clade_masks[higher])
        _, *higher_path = _path_down_to(species, clade_masks, higher, clade_masks[lower])
        return SpeciesMeeting(ancestor, lower_path, higher_path)
    if not clade_masks[lower] & higher_mask:  # V2: one is inside the other, but has none of that lineage's species
        ancestor, *lower_path = _path_down_to(species, clade_masks, lower, higher_mask)
        neighbour = next(child for child in species.children[ancestor] if clade_masks[child] & higher_mask)
        return SpeciesMeeting(ancestor, lower_path, [neighbour])
    return None  # V3


def _path_down_to(species: Tree, clade_masks: Sequence[int], node: int, wanted_mask: int) -> list[int]:
    """Return the path down to `node` from its lowest ancestor that has a species of `wanted_mask` below it."""
    path = [node]
    while not clade_masks[path[-1]] & wanted_mask:
        path.append(species.parent[path[-1]])
    return path[::-1]


def meeting_between(species: Tree, first: int, second: int) -> SpeciesMeeting:
    """Return the meeting of two nodes of the species tree, of which neither is below the other."""
    ancestor = species.common_ancestor((first, second))
    first_path = [first]
    second_path = [second]
    for path in (first_path, second_path):
        while species.parent[path[-1]] != ancestor:
            path.append(species.parent[path[-1]])
    return SpeciesMeeting(ancestor, first_path[::-1], second_path[::-1])


def rotate_species(problem: Problem, start: Sequence[int], meetings: Sequence[SpeciesMeeting]) -> list[int]:
    """Return the species order `start`, rotated so that each meeting's sides are as near as earlier meetings allow.

    A rotation mirrors the node's whole subtree, so it keeps what was arranged below. It is stored relative to the
    parent, and all are applied at the end.
    """
    children = problem.children_in(start)
    mirrored = [False] * len(children)
    is_set = [False] * len(children)

    def turn_path(path: Sequence[int], *, to_right: bool) -> None:
        """Set the nodes on a downward path that are still free, so that its last node gets as far to one side."""
        for node, child in pairwise(path):
            siblings = children[node]
            if not is_set[node]:
                if child not in (siblings[0], siblings[-1]):  # in the middle of a polytomy
                    siblings.remove(child)
                    siblings.append(child)
                is_on_right = siblings[-1] == child
                mirrored[node] = is_on_right != to_right
                is_set[node] = True
            if mirrored[node]:
                to_right = not to_right

    for ancestor, first_path, second_path in meetings:
        first_is_left = children[ancestor].index(first_path[0]) < children[ancestor].index(second_path[0])
        turn_path(first_path, to_right=first_is_left)
        turn_path(second_path, to_right=not first_is_left)

    for node in reversed(problem.species.inner):
        if mirrored[node]:
            children[node].reverse()
            for child in children[node]:
                mirrored[child] = not mirrored[child]
    return problem.species.tip_order(children)
