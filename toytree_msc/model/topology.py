"""Fit gene trees by topology alone: every coalescence goes in the youngest branch that allows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.model.embedding import Locus, youngest_branches
from toytree_msc.model.heights import node_heights
from toytree_msc.model.tree import Tree

LEVEL_TIPS = 1e-3
"""A tree is dated if its tips are level to within this share of its height."""
ROOT_ROOM = 0.25
"""The least share of the species tree's height that the root branch gets."""


def dated_heights(species: Tree) -> list[float] | None:
    """The tree's own heights, if every branch has room and the tips are level."""
    if len(species) == 1 or not all(length > 0 for length in species.lengths[:-1]):
        return None
    heights = node_heights(species, "the species tree")
    if max(heights[: species.ntips]) > min(LEVEL_TIPS * heights[-1], min(heights[species.ntips :]) / 2):
        return None
    return [0.0] * species.ntips + heights[species.ntips :]


def rank_heights(species: Tree) -> list[float]:
    """Tips at zero, and each node one step above its highest child."""
    heights = [0.0] * species.ntips
    for node in species.inner:
        heights.append(1 + max(heights[child] for child in species.children[node]))
    return heights


def root_room(species: Tree, heights: Sequence[float]) -> float:
    """The length to give the root branch, which has none of its own."""
    return max(ROOT_ROOM * heights[-1], min((heights[node] for node in species.inner), default=1.0))


def place_by_topology(
    species: Tree, floors: Sequence[float], name: str, gene: Tree, leaf_species: Sequence[int]
) -> Locus:
    """Space the coalescences of each branch evenly along it, small clades first."""
    branch = youngest_branches(species, gene, leaf_species)
    held = defaultdict(list)
    for vertex in sorted(gene.inner, key=lambda vertex: len(gene.tips[vertex])):
        held[branch[vertex]].append(vertex)
    heights = [floors[b] for b in branch]
    for b, vertices in held.items():
        length = root_room(species, floors) if b == species.root else floors[species.parent[b]] - floors[b]
        for step, vertex in enumerate(vertices, 1):
            heights[vertex] += length * step / (len(vertices) + 1)
    return Locus(name, replace(gene.with_heights(heights), rooted=True), tuple(heights), tuple(branch))
