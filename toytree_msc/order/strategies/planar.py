"""The strategy `planar`: find an order without crossings, if there is one, in linear time.

There is one exactly if some order of the leaves keeps every gene clade and every species clade together. That holds
exactly if the graph of both trees, joined at the leaves and at the roots, is planar, which means that it can be drawn
on paper without crossings. networkx tests that. (The graph in Theorem 3 of Klawitter et al. (2022) leaves out the
species tree, and so accepts too much.)

For a fixed species order, a wheel takes the place of the species tree: a ring of the species, each with a spoke to a
hub. A wheel can be drawn without crossings in only one way, so it holds the species in their order.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.order.problem.definition import Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget, Solution

# In the graph, a gene vertex is its own number, and a node of the species tree is (SPECIES, its number).
SPECIES = "species"
BASE = "base"
"""The point of the graph that joins the roots of the gene trees to the root of the species tree, or to the wheel."""
HUB = "hub"
"""The centre of the wheel."""


def planar(problem: Problem, budget: Budget) -> Solution:
    """Return an order without crossings. Raises MSCError if there is none, or if the test cannot tell."""
    if any(panel.transfers for panel in problem.panels):
        raise MSCError('strategy="planar" cannot serve lineages that move between branches. Use strategy="auto".')
    if any(panel.inner_leaves for panel in problem.panels):
        raise MSCError('strategy="planar" cannot serve leaves that start in an ancestral branch. Use strategy="auto".')
    if len(problem.panels) > 1 and not problem.fixed:
        raise MSCError(
            'strategy="planar" cannot choose one species order for several panels. '
            'Pass fixed_species=True or panels=False, or use strategy="auto".'
        )
    solution = crossing_free_solution(problem)
    if solution is None:
        scope = "with the species order fixed" if problem.fixed else "in any species order"
        raise MSCError(
            f'These trees have no planar (crossing-free) drawing {scope}. Use strategy="auto" for the fewest crossings.'
        )
    return solution


def crossing_free_solution(problem: Problem) -> Solution | None:
    """Return an order without crossings, or None if there is none. The preferred species order is kept if it can be.

    The problem must have no transfers and no leaves in inner branches, and either one panel or a fixed species order.
    """
    attempts = [_crossing_free_leaves(problem, panel, fixed=True) for panel in problem.panels]
    leaf_orders = tuple(leaves for leaves in attempts if leaves is not None)
    if len(leaf_orders) == len(problem.panels):
        return Solution.counted(problem, Arrangement(problem.preferred, leaf_orders))
    if problem.fixed:
        return None
    panel = problem.panels[0]
    leaves = _crossing_free_leaves(problem, panel, fixed=False)
    if leaves is None:
        return None
    return Solution.counted(problem, Arrangement(_species_order_of(problem, panel, leaves), (leaves,)))


def _crossing_free_leaves(problem: Problem, panel: PanelProblem, *, fixed: bool) -> tuple[int, ...] | None:
    """Return an order of a panel's leaves without crossings, or None. With `fixed`, species keep the preferred order.

    Of an order and its mirror image, the one is returned whose first and last species are in the preferred order.
    """
    import networkx

    is_planar, drawing = networkx.check_planarity(networkx.Graph(_graph_edges(problem, panel, fixed=fixed)))
    if not is_planar:
        return None
    leaves = _leaves_around(drawing, panel)
    preferred_place = {tip: place for place, tip in enumerate(problem.preferred)}
    if leaves and preferred_place[panel.branch[leaves[0]]] > preferred_place[panel.branch[leaves[-1]]]:
        leaves.reverse()
    return tuple(leaves)


def _graph_edges(problem: Problem, panel: PanelProblem, *, fixed: bool) -> list[tuple[Hashable, Hashable]]:
    """Return the edges of the graph that joins a panel's gene trees to the species tree, or if `fixed` to a wheel."""
    parent_of_roots = len(panel.children)
    edges: list[tuple[Hashable, Hashable]] = list(enumerate(panel.parent))
    edges.append((parent_of_roots, BASE))
    edges += [(leaf, (SPECIES, panel.branch[leaf])) for leaf in range(panel.nleaves)]
    if fixed:
        ring = [BASE, *((SPECIES, tip) for tip in problem.preferred if panel.species_leaves[tip])]
        edges += pairwise([*ring, BASE])
        edges += [(point, HUB) for point in ring]
    else:
        for node, parent in enumerate(problem.species.parent):
            above = BASE if node == problem.species.root else (SPECIES, parent)
            edges.append(((SPECIES, node), above))
    return edges


def _leaves_around(drawing: Any, panel: PanelProblem) -> list[int]:
    """Return the leaves in the order of a walk around the gene trees in `drawing`, a PlanarEmbedding of networkx."""
    leaves: list[int] = []
    parent_of_roots = len(panel.children)
    stack: list[tuple[int, Hashable]] = [(parent_of_roots, BASE)]
    while stack:
        vertex, parent = stack.pop()
        if vertex < panel.nleaves:
            leaves.append(vertex)
            continue
        clockwise = list(drawing.neighbors_cw_order(vertex))
        parent_place = clockwise.index(parent)
        children = clockwise[parent_place + 1 :] + clockwise[:parent_place]
        stack.extend((child, vertex) for child in children)
    return leaves


def _species_order_of(problem: Problem, panel: PanelProblem, leaves: Sequence[int]) -> tuple[int, ...]:
    """Return the species order that an order of the leaves implies. A clade without leaves follows its siblings."""
    species = problem.species
    place_of = [len(leaves)] * len(species)  # for each node, the place of some leaf below it
    for place, leaf in enumerate(leaves):
        place_of[panel.branch[leaf]] = place
    for node in species.inner:
        place_of[node] = min(place_of[child] for child in species.children[node])
    return tuple(species.tip_order([sorted(children, key=place_of.__getitem__) for children in species.children]))
