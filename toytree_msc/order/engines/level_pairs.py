"""List the horizontals and verticals of a panel that are level with each other in a place where they may cross.

Most pairs of lines can never cross, whatever the order. Lines in two separate clades of species stay apart, and so do
two lines whose subtrees each lie within one species. Leaving those out keeps the searches small.

Dictionaries without values serve as sets here, since they keep their order, and results depend on that of the pairs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.definition import MIXED, PanelProblem

VertexSet = dict[int, None]
"""Vertices in the order in which they were added."""


def level_pairs(species: Tree, panel: PanelProblem, clade_of: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Return the pairs that may cross, each as (the vertex of a horizontal, the vertex below a vertical).

    `clade_of` has for each vertex the lowest node of the species tree whose stretch of x holds it in every order.
    """
    if panel.lines_pass_under_leaves:
        return _pairs_across_branches(species, panel, clade_of)
    return _pairs_within_branches(species, panel, clade_of)


def _pairs_within_branches(species: Tree, panel: PanelProblem, clade_of: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of a panel in which no line passes under a leaf, by sweeping up one branch after another.

    Two lines can cross only if one of them joins several species, among them those of the other.
    """
    tips = species.tips
    vertices_in: list[list[int]] = [[] for _ in species.children]
    for vertex, branch in enumerate(panel.branch):
        vertices_in[branch].append(vertex)
    # For each branch, the verticals at its top, and those among them that have leaves in several species.
    verticals_at_top: list[VertexSet] = []
    mixed_at_top: list[VertexSet] = []
    for branch, child_branches in enumerate(species.children):
        verticals: VertexSet = {}
        mixed_verticals: VertexSet = {}
        for child_branch in child_branches:
            verticals.update(verticals_at_top[child_branch])
            mixed_verticals.update(mixed_at_top[child_branch])
        for vertex in vertices_in[branch]:
            for child in panel.children[vertex]:
                del verticals[child]
                mixed_verticals.pop(child, None)
            is_mixed = panel.sole_species[vertex] == MIXED
            crossable = verticals if is_mixed else mixed_verticals
            for vertical in crossable:
                lower_clade, higher_clade = sorted((clade_of[vertex], clade_of[vertical]))
                if tips[lower_clade].start in tips[higher_clade]:
                    yield vertex, vertical
            verticals[vertex] = None
            if is_mixed:
                mixed_verticals[vertex] = None
        verticals_at_top.append(verticals)
        mixed_at_top.append(mixed_verticals)


def _pairs_across_branches(species: Tree, panel: PanelProblem, clade_of: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Yield the pairs of a panel with transfers or leaves in inner branches, by one upward sweep through all branches.

    The transfers of a bundle, which pass through one event at one height, do not cross each other. So all their
    children's verticals end before the first of them, and their own start after the last.
    """
    verticals_over: dict[int, VertexSet] = {}  # the verticals at the height of the sweep, by their clade
    for leaf in range(panel.nleaves):
        verticals_over.setdefault(clade_of[leaf], {})[leaf] = None
    lowest = panel.nleaves  # the lowest vertex that is not yet swept
    while lowest < len(panel.children):
        together = panel.transfers[lowest].bundle if lowest in panel.transfers else range(lowest, lowest + 1)
        for vertex in together:
            for child in panel.children[vertex]:
                del verticals_over[clade_of[child]][child]
                if not verticals_over[clade_of[child]]:
                    del verticals_over[clade_of[child]]
        for vertex in together:
            spanned_clade = species.common_ancestor((clade_of[vertex], clade_of[panel.children[vertex][0]]))
            for clade, verticals in verticals_over.items():
                if species.is_below(clade, spanned_clade) or species.is_below(spanned_clade, clade):
                    yield from _pairs_of_horizontal(panel, vertex, verticals)
        for vertex in together:
            verticals_over.setdefault(clade_of[vertex], {})[vertex] = None
        lowest = together.stop


def _pairs_of_horizontal(panel: PanelProblem, vertex: int, verticals: VertexSet) -> Iterator[tuple[int, int]]:
    """Yield a vertex with each of these verticals, unless that starts higher up or both lie within blocks."""
    is_mixed = panel.sole_species[vertex] == MIXED
    for vertical in verticals:
        has_started = panel.leaf_starts_at.get(vertical, 0) <= vertex
        if has_started and (is_mixed or panel.sole_species[vertical] == MIXED):
            yield vertex, vertical
