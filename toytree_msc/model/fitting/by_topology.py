"""Fit gene trees into a species tree by their topology alone, which always succeeds.

Every coalescence goes in the youngest branch that holds all of its leaves, and those in one branch are spaced evenly
along it. A dated species tree keeps its heights. An undated one gets made-up heights, at which each branch is long
enough for its coalescences.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding, Locus, youngest_branches
from toytree_msc.model.fitting.ancestral_demes import ancestral_leaves
from toytree_msc.model.fitting.study import PrunedStudy, Study, prune_study
from toytree_msc.model.fitting.study_rooting import root_study
from toytree_msc.model.trees.heights import ultrametric_heights
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions

DATED_ROOT_SHARE = 0.25
"""The least length of the root's branch in a dated species tree, as a share of the tree's height."""
UNDATED_ROOT_SHARE = DATED_ROOT_SHARE / 3
"""The least length of the root's branch in an undated species tree, as a share of the tree's height."""
STEPS_PER_UNIT = 3
"""An undated branch of length 1 has this many steps between its ends, and so room for one coalescence fewer."""


class SpeciesHeights(NamedTuple):
    """The heights at which a species tree is drawn when its loci are placed by topology."""

    nodes: list[float]
    """The height of each node."""
    root_top: float
    """The height at which the root's branch ends."""
    dated: bool
    """Whether the heights of the nodes are the tree's own times."""


def fit_by_topology(whole: Study, options: ModelOptions) -> Embedding:
    """Root the trees, prune them to the species that are kept, and return the loci placed by their topology."""
    study = prune_study(root_study(whole, options.outgroup), options.keep, options.pop_sizes)
    species_of_leaves = study.leaf_species()
    heights = choose_species_heights(study, _most_vertices(study, species_of_leaves))
    loci = []
    for locus, leaf_species in zip(study.loci, species_of_leaves, strict=True):
        placed = place_by_topology(study.species, heights, locus.name, locus.tree, leaf_species)
        ancestral = ancestral_leaves(study.species, locus.leaf_demes(), leaf_species)
        loci.append(replace(placed, root_guessed=locus.root_guessed, ancestral_leaves=ancestral))
    return study.to_embedding(
        loci=tuple(loci),
        heights=heights.nodes,
        root_top=heights.root_top,
        fit="topology",
        species_are_dated=heights.dated,
    )


def place_by_topology(
    species: Tree, species_heights: SpeciesHeights, name: str, gene: Tree, leaf_species: Sequence[int]
) -> Locus:
    """Return one rooted gene tree placed in the species tree. `leaf_species` has the branch of each leaf.

    The coalescences in a branch are spaced evenly along it, with those of fewer leaves lower, so that children stay
    below their parent.
    """
    branches = youngest_branches(species, gene, leaf_species)
    vertices_in_branch = defaultdict(list)
    for vertex in sorted(gene.inner, key=lambda vertex: len(gene.tips[vertex])):
        vertices_in_branch[branches[vertex]].append(vertex)

    bottoms = species_heights.nodes
    heights = [bottoms[branch] for branch in branches]
    for branch, vertices in vertices_in_branch.items():
        top = species_heights.root_top if branch == species.root else bottoms[species.parent[branch]]
        length = top - bottoms[branch]
        for step, vertex in enumerate(vertices, start=1):
            heights[vertex] += length * step / (len(vertices) + 1)
    tree = replace(gene.with_heights(heights), rooted=True)
    return Locus(name=name, tree=tree, heights=tuple(heights), branch=tuple(branches))


def choose_species_heights(study: PrunedStudy, vertex_counts: Sequence[int]) -> SpeciesHeights:
    """Return the species tree's own heights if it is dated, before and after pruning, and otherwise made-up ones.

    `vertex_counts` says how many inner vertices of one gene tree each branch needs room for.
    """
    species = study.species
    if ultrametric_heights(study.whole.species) is not None:
        heights = ultrametric_heights(species)
        if heights is not None:
            youngest_split = min(heights[species.ntips :])
            root_length = max(DATED_ROOT_SHARE * heights[species.root], youngest_split)
            return SpeciesHeights(heights, root_top=heights[species.root] + root_length, dated=True)
    return make_undated_heights(species, vertex_counts)


def make_undated_heights(species: Tree, vertex_counts: Sequence[float]) -> SpeciesHeights:
    """Return made-up heights at which each branch has room for `vertex_counts[branch]` inner vertices.

    A branch needs a step for each vertex and one more, and at least the length 1. The tips are at zero, and the root
    is as low as those lengths allow. The branches on shorter paths are stretched in proportion, to reach it.
    """
    least_lengths = [max((count + 1) / STEPS_PER_UNIT, 1.0) for count in vertex_counts]
    least_heights = [0.0] * species.ntips
    for node in species.inner:
        least_heights.append(max(least_heights[child] + least_lengths[child] for child in species.children[node]))

    heights = list(least_heights)
    for node in reversed(species.inner[:-1]):
        heights[node] *= heights[species.parent[node]] / (least_heights[node] + least_lengths[node])
    root_length = max(least_lengths[species.root], UNDATED_ROOT_SHARE * heights[species.root])
    return SpeciesHeights(heights, root_top=heights[species.root] + root_length, dated=False)


def _most_vertices(study: Study, species_of_leaves: Sequence[Sequence[int]]) -> list[int]:
    """Return, for each branch, the largest number of inner vertices that any one locus has in it."""
    most = Counter[int]()
    for locus, leaf_species in zip(study.loci, species_of_leaves, strict=True):
        branches = youngest_branches(study.species, locus.tree, leaf_species)
        most |= Counter(branches[locus.tree.ntips :])  # the union of two Counters keeps the larger counts
    return [most[branch] for branch in range(len(study.species))]
