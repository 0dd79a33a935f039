"""The strategy `planar`: a drawing without crossings, if there is one, in linear time.

There is one exactly if some leaf order keeps every gene clade and every species clade together.
That holds exactly if the graph of both trees, joined at the leaves and at the roots, is planar. (The
graph of the paper's Theorem 3 leaves out the species tree, and so accepts too much.) A fixed species
order is a wheel in place of the species tree, because a wheel has only one embedding.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.order.problem.definition import Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget, Solution


def planar(problem: Problem, budget: Budget) -> Solution:
    """Build a drawing without crossings, or raise an error that says there is none."""
    if any(panel.transfers for panel in problem.panels):
        raise MSCError('strategy="planar" cannot serve lineages that move between branches. Use strategy="auto".')
    if len(problem.panels) > 1 and not problem.fixed:
        raise MSCError(
            'strategy="planar" cannot choose one species order for several panels. '
            'Pass fixed_species=True or panels=False, or use strategy="auto".'
        )
    found = crossing_free(problem)
    if found is None:
        scope = "with the species order fixed" if problem.fixed else "in any species order"
        raise MSCError(
            f'These trees have no planar (crossing-free) drawing {scope}. Use strategy="auto" for the fewest crossings.'
        )
    return found


def crossing_free(problem: Problem) -> Solution | None:
    """For one panel or a fixed species order. The preferred species order is kept if it can be."""
    leaves = [_leaf_order(problem, panel, fixed=True) for panel in problem.panels]
    if all(order is not None for order in leaves):
        return Solution.counted(problem, Arrangement(problem.preferred, tuple(map(tuple, leaves))))  # type: ignore[arg-type]
    order = None if problem.fixed else _leaf_order(problem, problem.panels[0], fixed=False)
    if order is None:
        return None
    place = [len(order)] * len(problem.species)
    for i, leaf in enumerate(order):
        place[problem.panels[0].branch[leaf]] = i
    for node in problem.species.inner:
        place[node] = min(place[child] for child in problem.species.children[node])
    species = problem.species.tip_order([sorted(kids, key=place.__getitem__) for kids in problem.species.children])
    return Solution.counted(problem, Arrangement(tuple(species), (tuple(order),)))


def _leaf_order(problem: Problem, panel: PanelProblem, fixed: bool) -> list[int] | None:
    import networkx

    top = len(panel.children)
    edges: list[tuple[Hashable, Hashable]] = [*enumerate(panel.parent), (top, "base")]
    edges += [(leaf, ("species", panel.branch[leaf])) for leaf in range(panel.nleaves)]
    if fixed:
        rim = ["base", *(("species", tip) for tip in problem.preferred if panel.members[tip])]
        edges += [*pairwise(rim), (rim[-1], "base"), *((node, "hub") for node in rim)]
    else:
        above = [("species", up) if up >= 0 else "base" for up in problem.species.parent]
        edges += [(("species", node), up) for node, up in enumerate(above)]
    is_planar, planar_embedding = networkx.check_planarity(networkx.Graph(edges))
    if not is_planar:
        return None
    order = _walk(planar_embedding, panel)
    rank = {tip: i for i, tip in enumerate(problem.preferred)}
    return order[::-1] if order and rank[panel.branch[order[0]]] > rank[panel.branch[order[-1]]] else order


def _walk(planar_embedding: Any, panel: PanelProblem) -> list[int]:
    """The leaves in the order in which the embedding has them around the gene trees."""
    order: list[int] = []
    stack: list[tuple[int, Hashable]] = [(len(panel.children), "base")]
    while stack:
        vertex, came_from = stack.pop()
        if vertex < panel.nleaves:
            order.append(vertex)
            continue
        around = list(planar_embedding.neighbors_cw_order(vertex))
        cut = around.index(came_from)
        stack.extend((child, vertex) for child in around[cut + 1 :] + around[:cut])
    return order
