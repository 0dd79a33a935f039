"""Fit dated gene trees into a dated species tree, by their heights (times before the present).

A gene tree fits if each leaf lies in the branch of its species, and no coalescence is younger than the split of the
species that it joins. One that does not fit is refused, or else lifted: its coalescences are raised until they fit.
A difference that the rounding of the lengths explains is no misfit, and is evened out without a word.

`many_loci/heights_kernel.py` repeats `HeightFitter.place` in compiled code. Change both together.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding, Locus, youngest_branches
from toytree_msc.model.fitting.ancestral_demes import Deme, ancestral_leaves
from toytree_msc.model.fitting.lifting import LiftLog, LiftRule
from toytree_msc.model.fitting.study import PrunedStudy
from toytree_msc.model.trees.heights import LARGEST_HEIGHT, node_heights, rounding_error
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import with_progress

SUMMARY_NOISE = 1e-7
"""The share of the species tree's height by which TreeAnnotator's single-precision tips miss zero."""


class MisfitError(MSCError):
    """An error that says what does not fit. What would mend it is for the code that catches it to add."""


class HeightFit(NamedTuple):
    """The result of placing all loci by their heights."""

    embedding: Embedding
    changes: str
    """What was lifted, in words; "" if nothing was."""


class AnchoredLocus(NamedTuple):
    """A gene tree whose leaves stand on their species, but whose coalescences have not been checked or placed."""

    locus: Locus
    """It has the height of every vertex, but the branch of the leaves only."""
    tolerance: float
    """How far rounding can have put its heights off, against those of the species tree."""


def fit_by_heights(study: PrunedStudy, gene_scale: float, may_lift: LiftRule) -> HeightFit:
    """Place all loci by their heights. Raise a MisfitError at the first tree that neither fits nor may be lifted."""
    fitter = HeightFitter(study.species, gene_scale, lift=may_lift(study.species))
    loci = []
    for locus, leaf_species in zip(with_progress(study.loci, "Placing", " loci"), study.leaf_species(), strict=True):
        loci.append(fitter.place(locus.name, locus.tree, leaf_species, locus.leaf_demes(), lift=may_lift(locus.tree)))
    gene_roots = [locus.heights[-1] for locus in loci]
    changes = fitter.lifts.describe()
    embedding = study.to_embedding(
        loci=tuple(loci),
        heights=fitter.heights,
        root_top=max([fitter.heights[-1] + study.sizes.root_length, *gene_roots]),
        fit="lift" if changes else "strict",
        species_are_dated=True,
    )
    return HeightFit(embedding, changes)


class HeightFitter:
    """Places gene trees in one species tree by their heights, and keeps a log of what it lifts.

    In the methods, `name` is that of the locus, and `leaf_species` has the lowest branch of each leaf's population.
    `demes` has the Deme of each leaf whose population is more than a tip's branch. `lift` says whether to mend a misfit
    rather than raise a MisfitError.
    """

    species: Tree
    heights: tuple[float, ...]
    """The height of each species node."""
    tolerance: float
    """How far rounding can have put those heights off."""
    gene_scale: float
    """The factor that brings the gene trees' lengths to the unit of the species tree."""
    pulse_heights: Sequence[float] = ()
    """The heights of any pulses of gene flow. A leaf that only rounding sets apart from one is put at its height."""
    lifts: LiftLog

    def __init__(self, species: Tree, gene_scale: float, *, lift: bool) -> None:
        """Find the heights of the species tree. With `lift`, a node below one of its children is raised to it."""
        self.species = species
        self.gene_scale = gene_scale
        self.lifts = LiftLog()
        heights = node_heights(species, "the species tree")
        self.tolerance = rounding_error(species, max(heights)) + SUMMARY_NOISE * max(heights)
        for tip in range(species.ntips):
            if heights[tip] <= self.tolerance:
                heights[tip] = 0.0
        for node in species.inner:
            highest_child = max(species.children[node], key=heights.__getitem__)
            rise = heights[highest_child] - heights[node]
            if rise > self.tolerance:
                if not lift:
                    raise _negative_branch_error(species, highest_child, "the species tree")
                self.lifts.raised_species_nodes.append(rise)
            heights[node] = max(heights[node], heights[highest_child])
        self.heights = tuple(heights)

    def switch_species_tree(self, species: Tree, heights: Sequence[float]) -> None:
        """Go on with a pruned copy of the species tree, or with its exact heights. The tolerance and the log stay."""
        self.species = species
        self.heights = tuple(heights)

    def place(
        self, name: str, gene: Tree, leaf_species: Sequence[int], demes: Mapping[int, Deme], *, lift: bool
    ) -> Locus:
        """Return a gene tree placed in the species tree, with the height and the branch of every vertex."""
        anchored, tolerance = self.anchor(name, gene, leaf_species, demes, lift=lift)
        heights = list(anchored.heights)
        moved = set(anchored.moved)
        branches = list(anchored.branch)
        youngest = youngest_branches(self.species, gene, anchored.branch)
        for vertex in gene.inner:
            children = gene.children[vertex]
            highest_child = max(children, key=heights.__getitem__)
            least_height = max(heights[highest_child], self.heights[youngest[vertex]])
            rise = least_height - heights[vertex]
            if rise > tolerance:
                if not lift and gene.lengths[highest_child] < 0:
                    raise _negative_branch_error(gene, highest_child, f"locus {name!r}")
                if not lift:
                    raise self._too_young_error(anchored, vertex, youngest)
                self.lifts.raised_coalescences.append(rise)
                moved.add(vertex)
            heights[vertex] = max(heights[vertex], least_height)
            meeting_branch = self.species.common_ancestor(branches[child] for child in children)
            branches.append(self._branch_at(meeting_branch, heights[vertex]))
        return Locus(
            name=name,
            tree=replace(gene.with_heights(heights), rooted=True),
            heights=tuple(heights),
            branch=tuple(branches),
            moved=frozenset(moved),
            ancestral_leaves=anchored.ancestral_leaves,
        )

    def anchor(
        self,
        name: str,
        gene: Tree,
        leaf_species: Sequence[int],
        demes: Mapping[int, Deme],
        *,
        lift: bool,
        youngest_height: float | None = None,
    ) -> AnchoredLocus:
        """Return a gene tree scaled to the species tree's unit, and shifted so that its leaves stand on their species.

        Lengths give heights only up to a shift, which matters if the species are fossils. `youngest_height` is the
        height of the youngest leaf of the unpruned gene tree, if that is known. Otherwise the gene tree goes as low as
        it can with no leaf below the tip of its species.
        """
        if gene.timing.why_undated:
            raise _misfit_error(gene, f"The lengths of locus {name!r} {gene.timing.why_undated}.")
        scale = self.gene_scale * gene.timing.scale
        unscaled = node_heights(gene, f"locus {name!r}")
        if max(unscaled) * scale >= LARGEST_HEIGHT:
            raise MSCError(
                f"gene_scale={self.gene_scale:g} makes locus {name!r} too tall to draw. Pass a smaller gene_scale."
            )
        tolerance = self.tolerance + rounding_error(gene, max(unscaled)) * scale
        shift = youngest_height
        if gene.timing.is_absolute:
            shift = 0.0  # its heights are ages already
        elif shift is None:
            shift = max(
                self._bottom_of(branch, demes.get(leaf)) - unscaled[leaf] * scale
                for leaf, branch in enumerate(leaf_species)
            )
        heights = tuple(height * scale + shift for height in unscaled)
        shifted = Locus(name=name, tree=gene, heights=heights, branch=tuple(leaf_species))
        return AnchoredLocus(self._settle_leaves(shifted, demes, tolerance, lift=lift), tolerance)

    def finish(self, anchored: Locus, placed: Locus, tolerance: float) -> Locus:
        """Log what other code has lifted in placing an `anchored` locus, and return it with lengths to match.

        This is for gene flow, which finds the branches of the coalescences in its own way.
        """
        raised = []
        for vertex, (before, after) in enumerate(zip(anchored.heights, placed.heights, strict=True)):
            if after - before > tolerance:
                raised.append(vertex)
                self.lifts.raised_coalescences.append(after - before)
        tree = replace(placed.tree.with_heights(placed.heights), rooted=True, record=None)
        return replace(placed, tree=tree, moved=placed.moved.union(raised), ancestral_leaves=anchored.ancestral_leaves)

    def _settle_leaves(self, locus: Locus, demes: Mapping[int, Deme], tolerance: float, *, lift: bool) -> Locus:
        """Return the locus with each leaf on the tip of its species, unless it was sampled earlier along that branch.

        A leaf that is older than its species is a misfit, which `lift` mends by lowering it to the tip. A leaf of a
        deme must be as old as that, and goes into the branch that the deme runs through at its height.
        """
        heights = list(locus.heights)
        lowered = set()
        for leaf, branch in enumerate(locus.branch):
            deme = demes.get(leaf)
            bottom = self._bottom_of(branch, deme)
            top = self._top_of(branch) if deme is None else max(deme.high, bottom)
            if bottom - heights[leaf] > tolerance and not lift:
                raise self._leaf_outside_error(locus, leaf, deme)
            if heights[leaf] - bottom <= tolerance:
                heights[leaf] = bottom
            elif heights[leaf] - top <= tolerance:
                near_pulses = [pulse for pulse in self.pulse_heights if abs(pulse - heights[leaf]) <= tolerance]
                heights[leaf] = min(near_pulses[0] if near_pulses else heights[leaf], top)
            elif lift:
                self.lifts.lowered_leaves.append(heights[leaf] - bottom)
                heights[leaf] = bottom
                lowered.add(leaf)
            else:
                raise self._leaf_outside_error(locus, leaf, deme)

        branches = list(locus.branch)
        for leaf in demes:
            # A leaf exactly at a split stays in the younger branch, as one at the top of a tip's branch does.
            while heights[leaf] - self._top_of(branches[leaf]) > tolerance:
                branches[leaf] = self.species.parent[branches[leaf]]
            heights[leaf] = min(heights[leaf], self._top_of(branches[leaf]))
        return replace(
            locus,
            heights=tuple(heights),
            branch=tuple(branches),
            moved=frozenset(lowered),
            ancestral_leaves=ancestral_leaves(self.species, demes, branches),
        )

    def _bottom_of(self, branch: int, deme: Deme | None) -> float:
        """Return the least height of a leaf, given the lowest branch of its population, and its Deme if it has one."""
        return self.heights[branch] if deme is None else max(deme.low, self.heights[branch])

    def _top_of(self, branch: int) -> float:
        """Return the height at which a branch ends; infinity for the root's."""
        return math.inf if branch == self.species.root else self.heights[self.species.parent[branch]]

    def _branch_at(self, branch: int, height: float) -> int:
        """Return `branch` or its ancestor, whichever exists at a height. At a split, that is the older branch."""
        root, parent = self.species.root, self.species.parent
        while branch != root and self.heights[parent[branch]] <= height:
            branch = parent[branch]
        return branch

    def _leaf_outside_error(self, locus: Locus, leaf: int, deme: Deme | None) -> MisfitError:
        """Return the error for a leaf at a height at which its species does not exist."""
        branch = locus.branch[leaf]
        if deme is None:
            name, low, high = self.species.names[branch], self.heights[branch], self._top_of(branch)
        else:
            name, low, high = deme.name, deme.low, deme.high
        return _misfit_error(
            locus.tree,
            f"Locus {locus.name!r} does not fit: leaf {locus.tree.names[leaf]!r} ends at height "
            f"{locus.heights[leaf]:.6g}, but species {name!r} exists only from {low:.6g} to {high:.6g}.",
        )

    def _too_young_error(self, locus: Locus, vertex: int, youngest: Sequence[int]) -> MisfitError:
        """Return the error for a coalescence that is younger than the split of its species.

        `youngest` has the youngest branch that each vertex may lie in. The message names the first leaf below the
        vertex, and the leaf below its other children whose species is the most distant from that one's.
        """
        gene = locus.tree
        first = gene.tips[vertex].start
        candidates = [leaf for child in gene.children[vertex][1:] for leaf in gene.tips[child]]
        second = max(candidates, key=lambda leaf: self.species.common_ancestor((youngest[first], youngest[leaf])))
        height, split_height = locus.heights[vertex], self.heights[youngest[vertex]]
        digits = 12 if f"{height:.6g}" == f"{split_height:.6g}" else 6  # enough to show that they differ
        return _misfit_error(
            gene,
            f"Locus {locus.name!r} does not fit: leaves {gene.names[first]!r} and {gene.names[second]!r} coalesce "
            f"at height {height:.{digits}g}, but their species meet only at {split_height:.{digits}g}.",
        )


def _negative_branch_error(tree: Tree, node: int, what: str) -> MisfitError:
    """Return the error for a negative length above a node. `what` names the tree, as in "the species tree"."""
    return _misfit_error(
        tree, f"In {what}, the branch above {tree.label(node)} has the negative length {tree.lengths[node]:.6g}."
    )


def _misfit_error(tree: Tree, message: str) -> MisfitError:
    """Return a MisfitError whose message starts with where the tree was read."""
    return MisfitError(str(tree.error(message)))
