"""Check with compiled code that thousands of dated gene trees fit, and count their coalescences in each branch.

This repeats `HeightFitter.place` of `fitting/by_heights.py`, with `node_heights` and `rounding_error` of
`trees/heights.py`, and must change with them; tests compare the two. It neither lifts nor words errors: it stops at the
first locus that is at all doubtful. A locus takes a few passes over its vertices, and walks up the species tree.

Compiled functions allocate nothing, so they are handed arrays to work in and to fill.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.fitting.by_heights import HeightFitter
from toytree_msc.model.many_loci.packed_trees import DECIMALS_COLUMN, DIGITS_COLUMN, PackedTopologies, PackedTrees
from toytree_msc.model.trees.heights import ARITHMETIC_NOISE, LARGEST_ROUNDING, ROUNDED_DIGITS
from toytree_msc.model.trees.tree import NO_PARENT
from toytree_msc.support.kernels import jit, kernel_helper

SMALLEST_SAFE_HEIGHT = 1e-90
"""A gene tree that is no taller than this is doubtful, since it is near the limit that the general code sets."""
LARGEST_SAFE_HEIGHT = 1e90
"""A gene tree that is as tall as this, before or after scaling, is doubtful for the same reason."""
MAX_PYTHON_NODES = 150_000
"""Up to this many nodes in all trees are done sooner by plain Python than compiled code is loaded."""
_ALL_FIT = -1
"""Stands for the position of the first doubtful locus if there is none."""


class HeightCounts(NamedTuple):
    """What is found by placing all loci by their heights."""

    first_doubtful: int | None
    """The position of the first locus that may not fit. Unless it is None, the other fields are incomplete."""
    coalescences: NDArray[np.int32]
    """The number of coalescences, with a row for each locus and a column for each species branch."""
    tallest_root: float
    """The height of the tallest gene tree's root."""


class _DatedSpecies(NamedTuple):
    """The species tree, as the compiled functions take it."""

    parent: NDArray[np.int64]
    heights: NDArray[np.float64]
    tolerance: float
    """How far rounding can have put the heights off."""


class _WrittenTrees(NamedTuple):
    """The arrays of `PackedTrees.as_written`: the gene trees before any branch was collapsed."""

    starts: NDArray[np.int64]
    parent: NDArray[np.int32]
    length: NDArray[np.float64]
    precision: NDArray[np.int32]


class _PackedLengths(NamedTuple):
    """The lengths of all gene trees."""

    length: NDArray[np.float64]
    """That of PackedTrees."""
    path_error: NDArray[np.float64]
    """For each tree, the largest rounding error of any path from its root; NaN if its lengths are doubtful."""
    scale: float
    """The factor that brings the lengths to the unit of the species tree."""


class _DatedGene(NamedTuple):
    """One gene tree, as slices of the packed arrays."""

    parent: NDArray[np.int32]
    length: NDArray[np.float64]
    leaf_species: NDArray[np.int32]
    """The species tip of each leaf."""
    path_error: float
    """The largest rounding error of any path from its root; NaN if its lengths are doubtful."""


class _HeightWork(NamedTuple):
    """Room to work on one gene tree: arrays with an entry for each vertex, which every locus overwrites."""

    depth: NDArray[np.float64]
    """The distance from the gene tree's root, in the gene tree's own unit."""
    height: NDArray[np.float64]
    """The height in the species tree, before rounding is evened out."""
    nchildren: NDArray[np.int64]
    """How many of its children have been placed. The next three fields describe those children."""
    highest_child: NDArray[np.float64]
    """The height of the highest child."""
    youngest_branch: NDArray[np.int64]
    """The youngest species branch that holds all their leaves."""
    meeting_branch: NDArray[np.int64]
    """The common ancestor of the branches in which they lie."""


def count_by_heights(genes: PackedTrees, topologies: PackedTopologies, fitter: HeightFitter) -> HeightCounts:
    """Return the counts of all loci, placed by their heights in the species tree of `fitter` and at its scale."""
    species = _DatedSpecies(
        parent=np.array(fitter.species.parent), heights=np.array(fitter.heights), tolerance=float(fitter.tolerance)
    )
    lengths = _PackedLengths(length=genes.length, path_error=_path_errors(genes), scale=float(fitter.gene_scale))
    size = topologies.most_nodes
    work = _HeightWork(
        depth=np.zeros(size),
        height=np.zeros(size),
        nchildren=np.zeros(size, np.int64),
        highest_child=np.zeros(size),
        youngest_branch=np.zeros(size, np.int64),
        meeting_branch=np.zeros(size, np.int64),
    )
    coalescences = np.zeros((len(genes), len(fitter.species)), np.int32)
    root_heights = np.zeros(len(genes))
    place_all = _place_all.for_job(is_small=len(genes.parent) <= MAX_PYTHON_NODES)
    doubtful = place_all(topologies, lengths, species, work, coalescences=coalescences, root_heights=root_heights)
    return HeightCounts(
        first_doubtful=None if doubtful == _ALL_FIT else int(doubtful),
        coalescences=coalescences,
        tallest_root=float(root_heights.max()),
    )


def _path_errors(genes: PackedTrees) -> NDArray[np.float64]:
    """Return each tree's largest rounding error of any path from the root, or NaN if its lengths are doubtful."""
    trees = genes.as_written
    written = _WrittenTrees(starts=trees.starts, parent=trees.parent, length=trees.length, precision=trees.precision)
    errors = np.zeros(len(genes))
    fill_path_errors = _fill_path_errors.for_job(is_small=len(genes.parent) <= MAX_PYTHON_NODES)
    fill_path_errors(written, np.zeros(np.diff(trees.starts).max()), errors)
    return errors


@jit
def _fill_path_errors(
    written: _WrittenTrees, error_at_vertex: NDArray[np.float64], errors: NDArray[np.float64]
) -> None:
    """Fill in the `errors` of all trees: the most that the last digits of the lengths add up to along a path.

    It is NaN if some length is missing, negative or infinite. `error_at_vertex` is room to work on one tree.
    """
    for locus in range(len(errors)):
        start = written.starts[locus]
        root = written.starts[locus + 1] - start - 1
        decimals, digits = written.precision[locus, DECIMALS_COLUMN], written.precision[locus, DIGITS_COLUMN]
        last_decimal = 10.0 ** -float(decimals) if decimals >= ROUNDED_DIGITS else 0.0
        error_at_vertex[root] = 0.0
        for vertex in range(root - 1, -1, -1):
            length, parent = written.length[start + vertex], written.parent[start + vertex]
            if not 0 <= length < math.inf:
                errors[locus] = math.nan
                break
            last_digit = last_decimal
            if length and digits >= ROUNDED_DIGITS:
                last_digit = max(last_decimal, 10.0 ** float(math.floor(math.log10(length)) + 1 - digits))
            error_at_vertex[vertex] = error_at_vertex[parent] + last_digit
            errors[locus] = max(errors[locus], error_at_vertex[vertex])


@jit
def _place_all(
    topologies: PackedTopologies,
    lengths: _PackedLengths,
    species: _DatedSpecies,
    work: _HeightWork,
    coalescences: NDArray[np.int32],
    root_heights: NDArray[np.float64],
) -> int:
    """Fill in the coalescences and the root's height of each locus. Return the first doubtful locus, or _ALL_FIT."""
    for locus in range(len(topologies.ntips)):
        start, stop = topologies.starts[locus], topologies.starts[locus + 1]
        gene = _DatedGene(
            parent=topologies.parent[start:stop],
            length=lengths.length[start:stop],
            leaf_species=topologies.species[start : start + topologies.ntips[locus]],
            path_error=lengths.path_error[locus],
        )
        tolerance = _anchor(gene, lengths.scale, species, work)
        if math.isnan(tolerance):
            return locus
        root_height = _place_vertices(gene, tolerance, species, work, coalescences, locus)
        if math.isnan(root_height):
            return locus
        root_heights[locus] = root_height
    return _ALL_FIT


@kernel_helper
def _anchor(gene: _DatedGene, scale: float, species: _DatedSpecies, work: _HeightWork) -> float:
    """Fill in `work.height`, with the scaled gene tree as low as it goes while no leaf is below its species' tip.

    Return how far rounding can have put those heights off, or NaN if the lengths are doubtful.
    """
    if math.isnan(gene.path_error):
        return math.nan
    root = len(gene.parent) - 1
    work.depth[root] = 0.0
    for vertex in range(root - 1, -1, -1):
        work.depth[vertex] = work.depth[gene.parent[vertex]] + gene.length[vertex]
    ntips = len(gene.leaf_species)
    deepest = 0.0
    for leaf in range(ntips):
        deepest = max(deepest, work.depth[leaf])
    is_safe = SMALLEST_SAFE_HEIGHT < deepest < LARGEST_SAFE_HEIGHT and deepest * scale < LARGEST_SAFE_HEIGHT
    if len(gene.parent) > 1 and not is_safe:
        return math.nan

    shift = -math.inf
    for leaf in range(ntips):
        shift = max(shift, species.heights[gene.leaf_species[leaf]] - (deepest - work.depth[leaf]) * scale)
    for vertex in range(len(gene.parent)):
        work.height[vertex] = (deepest - work.depth[vertex]) * scale + shift
    return species.tolerance + (min(gene.path_error, LARGEST_ROUNDING * deepest) + ARITHMETIC_NOISE * deepest) * scale


@kernel_helper
def _place_vertices(
    gene: _DatedGene,
    tolerance: float,
    species: _DatedSpecies,
    work: _HeightWork,
    coalescences: NDArray[np.int32],
    locus: int,
) -> float:
    """Add each coalescence to the locus's row of counts, and return the root's height; NaN if a vertex does not fit."""
    for vertex in range(len(gene.parent)):
        work.nchildren[vertex] = 0
    height = math.nan
    for vertex in range(len(gene.parent)):
        if vertex < len(gene.leaf_species):
            youngest_branch = branch = gene.leaf_species[vertex]
            height = _settle_leaf(work.height[vertex], branch, tolerance, species)
            if math.isnan(height):
                return math.nan
        else:
            youngest_branch = work.youngest_branch[vertex]
            least_height = max(work.highest_child[vertex], species.heights[youngest_branch])
            if least_height - work.height[vertex] > tolerance:
                return math.nan
            height = max(work.height[vertex], least_height)
            branch = work.meeting_branch[vertex]
            while species.parent[branch] != NO_PARENT and species.heights[species.parent[branch]] <= height:
                branch = species.parent[branch]
            coalescences[locus, branch] += work.nchildren[vertex] - 1

        # Tell the parent, whose turn comes after that of all its children.
        parent = gene.parent[vertex]
        if parent == NO_PARENT:
            continue
        if work.nchildren[parent] == 0:
            work.highest_child[parent] = height
            work.youngest_branch[parent] = youngest_branch
            work.meeting_branch[parent] = branch
        else:
            work.highest_child[parent] = max(work.highest_child[parent], height)
            work.youngest_branch[parent] = _common_ancestor(
                species.parent, work.youngest_branch[parent], youngest_branch
            )
            work.meeting_branch[parent] = _common_ancestor(species.parent, work.meeting_branch[parent], branch)
        work.nchildren[parent] += 1
    return height


@kernel_helper
def _settle_leaf(height: float, tip: int, tolerance: float, species: _DatedSpecies) -> float:
    """Return a leaf's height with rounding evened out, or NaN if the leaf is older than its species."""
    bottom = species.heights[tip]
    if height - bottom <= tolerance:
        return bottom
    top = math.inf if species.parent[tip] == NO_PARENT else species.heights[species.parent[tip]]
    if height - top <= tolerance:
        return min(height, top)
    return math.nan


@kernel_helper
def _common_ancestor(parent: NDArray[np.int64], first: int, second: int) -> int:
    """Return the youngest common ancestor of two species nodes. A parent has a higher number than its children."""
    while first != second:
        if first < second:
            first = parent[first]
        else:
            second = parent[second]
    return first
