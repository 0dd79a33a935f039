"""Fit gene trees by topology alone: every coalescence goes in the youngest branch that allows it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from toytree_msc.model.embedding import Locus, youngest_branches
from toytree_msc.model.trees.heights import heights_if_any
from toytree_msc.model.trees.tree import Tree

LEVEL_TIPS = 1e-3
"""A tree is dated if its tips are level to within this share of its height."""
ROOT_ROOM = 0.25
"""The least share of a dated species tree's height that the root branch gets. An undated one gets a third of that."""
STEPS = 3
"""A branch of length 1 has this many steps, and so room for one coalescence less."""


def dated_heights(species: Tree) -> list[float] | None:
    """The tree's own heights, if every branch has room and the tips are level."""
    heights = heights_if_any(species)
    if len(species) == 1 or heights is None or not all(length > 0 for length in species.lengths[:-1]):
        return None
    if max(heights[: species.ntips]) > min(LEVEL_TIPS * heights[-1], min(heights[species.ntips :]) / 2):
        return None
    return [0.0] * species.ntips + heights[species.ntips :]


def most_held(species: Tree, loci: Iterable[tuple[Tree, Sequence[int]]]) -> list[int]:
    """For each branch, the coalescences of the locus that has most there."""
    most = Counter[int]()
    for gene, leaf_species in loci:
        most |= Counter(youngest_branches(species, gene, leaf_species)[gene.ntips :])
    return [most[branch] for branch in range(len(species))]


def levels(species: Tree, whole: Tree, held: Sequence[int]) -> tuple[list[float], float, bool]:
    """The heights of a part of a `whole` tree, the top of its root, and whether those are its own dates."""
    if dates := dated_heights(species) if dated_heights(whole) else None:
        room = max(ROOT_ROOM * dates[-1], min((dates[node] for node in species.inner), default=1.0))
        return dates, dates[-1] + room, True
    return *undated_levels(species, held), False


def undated_levels(species: Tree, held: Sequence[float]) -> tuple[list[float], float]:
    """Heights, and the top of the root. A branch gets a step for each coalescence that it holds, and one more."""
    needed = [max((count + 1) / STEPS, 1.0) for count in held]
    heights = undated_heights(species, needed)
    return heights, heights[-1] + max(needed[-1], ROOT_ROOM / 3 * heights[-1])


def undated_heights(species: Tree, needed: Sequence[float]) -> list[float]:
    """Tips at zero, and the root as low as the needed lengths allow. Shorter paths grow evenly to reach it."""
    lowest = [0.0] * species.ntips
    for node in species.inner:
        lowest.append(max(lowest[child] + needed[child] for child in species.children[node]))
    heights = list(lowest)
    for node in reversed(species.inner[:-1]):
        heights[node] *= heights[species.parent[node]] / (lowest[node] + needed[node])
    return heights


def place_by_topology(
    species: Tree, floors: Sequence[float], top: float, name: str, gene: Tree, leaf_species: Sequence[int]
) -> Locus:
    """Space the coalescences of each branch evenly along it, small clades first."""
    branch = youngest_branches(species, gene, leaf_species)
    held = defaultdict(list)
    for vertex in sorted(gene.inner, key=lambda vertex: len(gene.tips[vertex])):
        held[branch[vertex]].append(vertex)
    heights = [floors[b] for b in branch]
    for b, vertices in held.items():
        length = (top if b == species.root else floors[species.parent[b]]) - floors[b]
        for step, vertex in enumerate(vertices, 1):
            heights[vertex] += length * step / (len(vertices) + 1)
    return Locus(name, replace(gene.with_heights(heights), rooted=True), tuple(heights), tuple(branch))
