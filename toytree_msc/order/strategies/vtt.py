"""The strategy `vtt`: the paper's quadratic heuristic, which rotates the species tree as well."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.definition import MIXED, Problem
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.ftt import fill


class Meeting(NamedTuple):
    """Two sets of species that a coalescence would like side by side."""

    node: int
    """The species node where the two sides part."""
    one: list[int]
    other: list[int]
    """The paths from that node's children down to the two sides."""


def vtt(problem: Problem, budget: Budget) -> Solution:
    """From the youngest coalescence up, turn the species that meet toward each other; then `ftt`."""
    if problem.fixed:
        return fill(problem, problem.preferred)
    return fill(problem, rotate(problem, problem.preferred, meetings(problem)))


def meetings(problem: Problem) -> list[Meeting]:
    """The paper's cases V1 and V2, youngest first. They do not depend on the start order."""
    species = problem.species
    masks = [(1 << tips.stop) - (1 << tips.start) for tips in species.tips]

    def climb(node: int, goal: int) -> list[int]:
        """The path down to `node` from its lowest ancestor that holds a species of `goal`."""
        path = [node]
        while not masks[path[-1]] & goal:
            path.append(species.parent[path[-1]])
        return path[::-1]

    found = []
    for panel in problem.panels:
        home = list(panel.branch[: panel.nleaves])
        held = [1 << tip for tip in home]
        for vertex in panel.inner:
            first, *rest = panel.children[vertex]
            node, mask = home[first], held[first]
            if vertex in panel.transfers:
                origin = (
                    node if species.is_below(node, panel.transfers[vertex].origin) else panel.transfers[vertex].origin
                )
                node, mask = panel.branch[vertex], masks[panel.branch[vertex]]
                found.append((vertex / len(panel.children), meeting_of(species, origin, node)))
            for child in rest if panel.pure[vertex] == MIXED else ():
                (low, _), (high, high_mask) = sorted([(home[child], held[child]), (node, mask)])
                if not masks[low] & masks[high]:  # V1
                    down = climb(low, masks[high])
                    meeting = Meeting(down[0], down[1:], climb(high, masks[low])[1:])
                    found.append((vertex / len(panel.children), meeting))
                elif not masks[low] & high_mask:  # V2
                    down = climb(low, high_mask)
                    side = next(c for c in species.children[down[0]] if masks[c] & high_mask)
                    found.append((vertex / len(panel.children), Meeting(down[0], down[1:], [side])))
                node, mask = species.ancestor((low, high)), mask | held[child]
            home.append(node)
            held.append(mask)
    return [meeting for _, meeting in sorted(found, key=lambda item: item[0])]


def meeting_of(species: Tree, one: int, other: int) -> Meeting:
    """For two nodes of which neither is below the other."""
    top, paths = species.ancestor((one, other)), ([one], [other])
    for path in paths:
        while species.parent[path[-1]] != top:
            path.append(species.parent[path[-1]])
    return Meeting(top, paths[0][::-1], paths[1][::-1])


def rotate(problem: Problem, start: Sequence[int], wishes: Sequence[Meeting]) -> list[int]:
    """Grant each wish as far as the nodes that earlier ones have set allow.

    A rotation mirrors the node's whole subtree, so it keeps what was arranged below. It is stored
    relative to the parent and applied at the end.
    """
    children = problem.children_in(start)
    mirrored, is_set = [False] * len(children), [False] * len(children)
    for node, one, other in wishes:
        one_is_left = children[node].index(one[0]) < children[node].index(other[0])
        for path, rightward in ((one, one_is_left), (other, not one_is_left)):
            for step, below in zip(path, path[1:], strict=False):  # noqa: RUF007
                kids = children[step]
                if not is_set[step]:
                    if below not in (kids[0], kids[-1]):
                        kids.append(kids.pop(kids.index(below)))
                    mirrored[step], is_set[step] = (kids[-1] == below) != rightward, True
                rightward ^= mirrored[step]
    for node in reversed(problem.species.inner):
        if mirrored[node]:
            children[node].reverse()
            for child in children[node]:
                mirrored[child] ^= True
    return problem.species.tip_order(children)
