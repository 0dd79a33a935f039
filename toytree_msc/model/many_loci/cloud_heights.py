"""Give heights to the coalescences of a cloud whose loci were placed by their topology.

Such heights are no times, so they are free to show something else. The coalescences of all loci in a branch are
*stacked*: each gets a level of its own, with the discordant ones together below the rest. So the branch shows two
bands, whose thicknesses are as the numbers of coalescences in them.

    |  ==========  |    concordant
    |  ==========  |
    |  ----------  |    discordant
    |    [bar]     |    the foot stays free, for the branch's concordance bar
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from toytree_msc.model.branch_statistics import discordant_coalescences
from toytree_msc.model.embedding import Embedding, Locus, branch_tops
from toytree_msc.model.fitting.by_topology import make_undated_heights
from toytree_msc.support.offsets import even_offset

ROOM_QUANTILE = 0.9
"""A branch whose length is made up is long enough for the coalescences of this share of the loci."""
STACK_SHARE = 0.58
"""The coalescences of a branch take at most this share of its length."""
FOOT_SHARE = 0.8
"""Of the length that they leave free, at most this share lies below them."""
ROOM_PER_COALESCENCE = 0.06
"""In a long branch, a stack takes this share of the tree's height for each coalescence that a locus has in it."""
LONGEST_FOOT = 0.05
"""A stack starts no higher in its branch than this share of the tree's height."""
SHUFFLE_STEP = 0.5698403
"""The step of `even_offset` from one locus to the next. It is far from any simple fraction."""


class _Coalescence(NamedTuple):
    """An inner vertex of one locus. Those of a branch sort in the order in which they are stacked, from the lowest."""

    is_above_discordance: bool
    """Whether neither it nor any of its ancestors in this branch is discordant."""
    share: float
    """About how far up it is among its locus's coalescences in this branch, from 0 to 1."""
    locus: int
    vertex: int


def with_stacked_coalescences(embedding: Embedding) -> Embedding:
    """Return the embedding with the coalescences of each branch stacked, and made-up lengths fitted to the stacks."""
    embedding = _with_room_for_most_loci(embedding)
    stacks: list[list[_Coalescence]] = [[] for _ in embedding.heights]
    for index, locus in enumerate(embedding.loci):
        for coalescence in _list_coalescences(embedding, index):
            stacks[locus.branch[coalescence.vertex]].append(coalescence)

    heights = [[embedding.heights[branch] for branch in locus.branch] for locus in embedding.loci]
    for branch, stack in enumerate(stacks):
        foot, length = _place_stack(embedding, branch, len(stack))
        for level, coalescence in enumerate(sorted(stack)):
            heights[coalescence.locus][coalescence.vertex] += foot + length * (level + 0.5) / len(stack)
    loci = [replace(locus, heights=tuple(own)) for locus, own in zip(embedding.loci, heights, strict=True)]
    return replace(embedding, loci=tuple(loci))


def _with_room_for_most_loci(embedding: Embedding) -> Embedding:
    """Return the embedding with each made-up branch as long as most loci need. The loci's heights are left behind.

    Otherwise one stray locus with many coalescences in a branch would lengthen it, and squash all the others. In a
    dated species tree, only the root's branch is made up.
    """
    species = embedding.species
    vertex_counts = []  # a row for each locus, and a column for each branch
    for locus in embedding.loci:
        inner_branches = np.array(locus.branch[locus.tree.ntips :], int)
        vertex_counts.append(np.bincount(inner_branches, minlength=len(species)))
    usual_counts = np.quantile(vertex_counts, ROOM_QUANTILE, axis=0).tolist()
    if embedding.species_are_dated:
        root_height = embedding.heights[-1]
        needed_top = root_height * (1 + ROOM_PER_COALESCENCE * (2 * usual_counts[-1] + 0.2))
        return embedding.with_root_top(min(needed_top, embedding.tops[-1]) or embedding.tops[-1])
    heights = make_undated_heights(species, usual_counts)
    return replace(
        embedding,
        species=species.with_heights(heights.nodes),
        heights=tuple(heights.nodes),
        tops=branch_tops(species, heights.nodes, heights.root_top),
    )


def _list_coalescences(embedding: Embedding, index: int) -> list[_Coalescence]:
    """Return the coalescences of the locus at `index`. Each sorts before its parent, if they share a branch."""
    locus = embedding.loci[index]
    gene = locus.tree
    lower_band = _discordant_with_descendants(embedding, locus)
    totals = Counter(locus.branch[gene.ntips :])
    counted = Counter[int]()
    offset = even_offset(index + 0.5, SHUFFLE_STEP) + 0.5
    coalescences = []
    for vertex in sorted(gene.inner, key=lambda vertex: len(gene.tips[vertex])):
        branch = locus.branch[vertex]
        share = (counted[branch] + offset) / totals[branch]
        counted[branch] += 1
        coalescences.append(
            _Coalescence(is_above_discordance=vertex not in lower_band, share=share, locus=index, vertex=vertex)
        )
    return coalescences


def _discordant_with_descendants(embedding: Embedding, locus: Locus) -> set[int]:
    """Return a locus's discordant coalescences, with the vertices that lie below one of them in the same branch."""
    vertices = discordant_coalescences(embedding.species, locus)
    for vertex in reversed(locus.tree.inner):  # parents before their children
        if vertex in vertices:
            children = locus.tree.children[vertex]
            vertices.update(child for child in children if locus.branch[child] == locus.branch[vertex])
    return vertices


def _place_stack(embedding: Embedding, branch: int, count: int) -> tuple[float, float]:
    """Return how far above its branch's bottom a stack of `count` coalescences starts, and how long it is."""
    branch_length = embedding.tops[branch] - embedding.heights[branch]
    tree_height = embedding.tops[-1]
    per_locus = max(count / len(embedding.loci), 1.0)
    length = min(STACK_SHARE * branch_length, ROOM_PER_COALESCENCE * per_locus * tree_height)
    foot = min(FOOT_SHARE * (branch_length - length), LONGEST_FOOT * tree_height)
    return foot, length
