"""Carry out the option `min_support` on all loci, and say if the threshold does not suit their supports.

Trees are collapsed one by one by `trees/weak_branches.py`. For those that are held in arrays, this module repeats that
without unpacking any. Change both together; tests compare them.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.many_loci.collapsing_kernel import bypass_weak_vertices
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.model.trees.tree import NO_PARENT, Tree
from toytree_msc.model.trees.weak_branches import branch_supports, collapse_weak_branches, support_in

MAX_PYTHON_NODES = 2_000_000
"""Up to this many nodes in all trees are done sooner by plain Python than compiled code is loaded."""
SUPPORT_SCALES = (1, 100, 1000)
"""The usual values of full support: as a probability, as a percentage, and as a count of replicates."""


class WellSupportedLoci(NamedTuple):
    """Gene trees without their weak branches."""

    genes: NamedTrees
    notes: tuple[str, ...]
    """A sentence for the caller to warn with, if the threshold seems to be a mistake."""


@dataclass(frozen=True, eq=False)
class _CollapsedPackedTrees(PackedTrees):
    """Packed trees whose arrays lack the weak branches."""

    original: PackedTrees
    min_support: float

    @property
    def as_written(self) -> PackedTrees:
        """Return the trees before they were collapsed, whose lengths show how they were rounded."""
        return self.original

    def _unpack(self, position: int) -> Tree:
        """Return the tree at a position, as a Tree that is marked with what only its original shows."""
        _, tree = self.original[position]
        return collapse_weak_branches(tree, self.min_support)


def collapse_loci(genes: NamedTrees, min_support: float | None) -> WellSupportedLoci:
    """Return the gene trees without the branches that have less support than `min_support`; as they are for None."""
    if min_support is None:
        return WellSupportedLoci(genes, notes=())
    collapsed: NamedTrees
    if isinstance(genes, PackedTrees):
        supports = _packed_supports(genes)
        collapsed = _collapse_packed(genes, supports < min_support, min_support)
    else:
        supports = np.array([support for _, gene in genes for support in branch_supports(gene)])
        collapsed = [(name, collapse_weak_branches(gene, min_support)) for name, gene in genes]
    return WellSupportedLoci(collapsed, _notes_on_threshold(min_support, supports[~np.isnan(supports)]))


def _notes_on_threshold(min_support: float, supports: NDArray[np.float64]) -> tuple[str, ...]:
    """Return a note if there are no `supports`, or if they are on another scale than the threshold."""
    option = f"min_support={min_support:g}"
    if not len(supports):
        return (f"{option} collapses nothing, because no gene tree has a branch with a support value.",)
    highest = float(supports.max())
    scale_of_threshold, scale_of_supports = _scale_of(min_support), _scale_of(highest)
    if scale_of_threshold == scale_of_supports or min_support == 0 or highest <= 0:
        return ()
    if min_support == 1 and scale_of_supports == 100:  # this is the way to collapse the branches of 0 percent
        return ()
    outcome = "every branch that has one was collapsed" if min_support > highest else "hardly any can be collapsed"
    converted = min_support * scale_of_supports / scale_of_threshold
    return (
        f"{option} seems to be on another scale than the gene trees' supports, which go up to {highest:g}, so "
        f"{outcome}. Did you mean min_support={converted:g}?",
    )


def _scale_of(support: float) -> int:
    """Return the smallest of the SUPPORT_SCALES that holds a support, or else the largest."""
    for scale in SUPPORT_SCALES:
        if support <= scale:
            return scale
    return SUPPORT_SCALES[-1]


def _packed_supports(genes: PackedTrees) -> NDArray[np.float64]:
    """Return what `branch_supports` gives for each tree, in one array with an entry for every vertex."""
    support_of_label = np.full(len(genes.labels), math.nan)
    for label, (_, features) in genes.inner.items():
        support_of_label[label] = support_in(features)
    all_supports = support_of_label[genes.label]
    for position, ntips in enumerate(genes.ntips.tolist()):
        vertices = slice(genes.starts[position], genes.starts[position + 1])
        supports = all_supports[vertices]  # a view
        supports[:ntips] = supports[-1] = math.nan
        halves = _children_of_root(genes.parent[vertices])
        if len(halves) == 2 and halves.min() >= ntips:
            for half, other_half in (halves, halves[::-1]):
                if math.isnan(supports[half]):
                    supports[half] = supports[other_half]
    return all_supports


def _collapse_packed(genes: PackedTrees, is_weak: NDArray[np.bool_], min_support: float) -> PackedTrees:
    """Return the trees without the vertices that `is_weak` marks, which are those with less than `min_support`."""
    parent, length = genes.parent.copy(), genes.length.copy()
    bypass_weak_vertices.for_job(is_small=len(parent) <= MAX_PYTHON_NODES)(genes.starts, is_weak, parent, length)

    starts = [0]
    rooted = list(genes.rooted)
    for position in range(len(genes)):
        vertices = slice(genes.starts[position], genes.starts[position + 1])
        halves = _children_of_root(genes.parent[vertices])
        if rooted[position] is None and len(halves) == 2 and is_weak[vertices][halves].any():
            rooted[position] = True  # the new polytomy at its base would otherwise pass for a lack of a root
        new_numbers = np.cumsum(~is_weak[vertices]) - 1
        parent[vertices] = np.append(new_numbers[parent[vertices][:-1]], NO_PARENT)
        starts.append(starts[-1] + new_numbers[-1] + 1)

    return _CollapsedPackedTrees(
        names=genes.names,
        sources=genes.sources,
        rooted=rooted,
        starts=np.array(starts, np.int64),
        ntips=genes.ntips,
        parent=parent[~is_weak],
        length=length[~is_weak],
        label=genes.label[~is_weak],
        labels=genes.labels,
        inner=genes.inner,
        precision=genes.precision,
        original=genes,
        min_support=min_support,
    )


def _children_of_root(parents: NDArray[np.int32]) -> NDArray[np.intp]:
    """Return the children of one tree's root, given the parent of each of its vertices."""
    return np.flatnonzero(parents == len(parents) - 1)
