"""Fit dated gene trees into a dated species tree: refuse what does not fit, or lift it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Locus, youngest_branches
from toytree_msc.model.trees.heights import HEIGHT_RANGE, node_heights, rounding
from toytree_msc.model.trees.tree import Tree

SUMMARY_NOISE = 1e-7
"""Share of the species tree's height by which TreeAnnotator's single-precision tips miss zero."""


class MisfitError(MSCError):
    """Says what does not fit. What would mend it is for the caller to find out."""


class Fitter:
    """Dates a species tree, then places loci in it. With `lift`, it mends and keeps the account."""

    def __init__(self, species: Tree, lift: bool, gene_scale: float) -> None:
        self.species, self.gene_scale = species, gene_scale
        self._species_moves: list[float] = []
        self._gene_moves: list[float] = []
        self._leaf_moves: list[float] = []
        heights = node_heights(species, "the species tree")
        self.tolerance = rounding(species, max(heights)) + SUMMARY_NOISE * max(heights)
        for tip in range(species.ntips):
            if heights[tip] <= self.tolerance:
                heights[tip] = 0.0
        for node in species.inner:
            highest = max(species.children[node], key=heights.__getitem__)
            short = heights[highest] - heights[node]
            if short > self.tolerance:
                if not lift:
                    raise _negative(species, highest, "the species tree")
                self._species_moves.append(short)
            heights[node] = max(heights[node], heights[highest])
        self.heights = tuple(heights)

    def move_to(self, species: Tree, heights: Sequence[float]) -> None:
        """Go on with a part of the species tree, or with its exact heights."""
        self.species, self.heights = species, tuple(heights)

    def anchored(
        self, name: str, gene: Tree, leaf_species: Sequence[int], lift: bool, base: float | None = None
    ) -> tuple[Locus, float]:
        """A locus on its species' tips, with its leaves' branches alone; and how far its heights can be off.

        `base` is the height of the whole tree's youngest leaf, if that is known.
        """
        floors, scale = self.heights, self.gene_scale * gene.timing.scale
        if gene.timing.untimed:
            raise _misfit(gene, f"The lengths of locus {name!r} {gene.timing.untimed}.")
        raw = node_heights(gene, f"locus {name!r}")
        if max(raw) * scale >= HEIGHT_RANGE[1]:
            raise MSCError(f"gene_scale={self.gene_scale:g} makes locus {name!r} too tall to draw.")
        tolerance = self.tolerance + rounding(gene, max(raw)) * scale
        shift = max(floors[tip] - raw[leaf] * scale for leaf, tip in enumerate(leaf_species)) if base is None else base
        heights = [height * scale + shift for height in raw]
        moved = self._settle_leaves(name, gene, leaf_species, heights, tolerance, lift)
        return Locus(name, gene, tuple(heights), tuple(leaf_species), frozenset(moved)), tolerance

    def settled(self, anchored: Locus, placed: Locus, tolerance: float) -> Locus:
        """A locus that was placed elsewhere, with what that raised in the account."""
        rises = {v: new - old for v, (old, new) in enumerate(zip(anchored.heights, placed.heights, strict=True))}
        rises = {vertex: rise for vertex, rise in rises.items() if rise > tolerance}
        self._gene_moves += rises.values()
        tree = replace(placed.tree.with_heights(placed.heights), rooted=True, record=None)
        return replace(placed, tree=tree, moved=placed.moved.union(rises))

    def place(self, name: str, gene: Tree, leaf_species: Sequence[int], lift: bool) -> Locus:
        """Anchor a locus on its species' tips and find the branch of every coalescence."""
        species, floors = self.species, self.heights
        anchored, tolerance = self.anchored(name, gene, leaf_species, lift)
        heights, moved = list(anchored.heights), set(anchored.moved)
        youngest = youngest_branches(species, gene, leaf_species)
        branch = list(leaf_species)
        for vertex in gene.inner:
            kids = gene.children[vertex]
            highest = max(kids, key=heights.__getitem__)
            least = max(heights[highest], floors[youngest[vertex]])
            if least - heights[vertex] > tolerance:
                if not lift and gene.lengths[highest] < 0:
                    raise _negative(gene, highest, f"locus {name!r}")
                if not lift:
                    raise self._too_young(name, gene, vertex, youngest, heights)
                self._gene_moves.append(least - heights[vertex])
                moved.add(vertex)
            heights[vertex] = max(heights[vertex], least)
            holder = species.ancestor(branch[child] for child in kids)
            while holder != species.root and floors[species.parent[holder]] <= heights[vertex]:
                holder = species.parent[holder]
            branch.append(holder)
        tree = replace(gene.with_heights(heights), rooted=True)
        return Locus(name, tree, tuple(heights), tuple(branch), frozenset(moved))

    def changes(self) -> str:
        """Everything that was lifted, as the end of a sentence; "" if nothing was."""
        kinds = (
            ("raised {} coalescence{}", self._gene_moves),
            ("raised {} species node{} to mend negative branches,", self._species_moves),
            ("lowered {} leaf tip{} to the species' tip,", self._leaf_moves),
        )
        parts = [
            f"{text.format(len(moves), 's' * (len(moves) > 1))} by up to {max(moves):.4g}"
            f" (mean {sum(moves) / len(moves):.4g})"
            for text, moves in kinds
            if moves
        ]
        return ", and ".join(parts)

    def _settle_leaves(
        self, name: str, gene: Tree, leaf_species: Sequence[int], heights: list[float], tolerance: float, lift: bool
    ) -> set[int]:
        """Put leaves on their species' tips, except those sampled earlier along the branch."""
        moved = set()
        for leaf, tip in enumerate(leaf_species):
            above = self.species.parent[tip]
            floor, ceiling = self.heights[tip], self.heights[above] if above >= 0 else math.inf
            if floor - heights[leaf] > tolerance and not lift:
                raise self._outside(name, gene, leaf, heights[leaf], tip, ceiling)
            if heights[leaf] - floor <= tolerance:
                heights[leaf] = floor
            elif heights[leaf] - ceiling <= tolerance:
                heights[leaf] = min(heights[leaf], ceiling)
            elif lift:
                self._leaf_moves.append(heights[leaf] - floor)
                heights[leaf] = floor
                moved.add(leaf)
            else:
                raise self._outside(name, gene, leaf, heights[leaf], tip, ceiling)
        return moved

    def _outside(self, name: str, gene: Tree, leaf: int, height: float, tip: int, ceiling: float) -> MSCError:
        return _misfit(
            gene,
            f"Locus {name!r} does not fit: leaf {gene.names[leaf]!r} ends at height {height:.6g}, but species "
            f"{self.species.names[tip]!r} exists only from {self.heights[tip]:.6g} to {ceiling:.6g}.",
        )

    def _too_young(
        self, name: str, gene: Tree, vertex: int, youngest: Sequence[int], heights: Sequence[float]
    ) -> MSCError:
        split = youngest[vertex]
        one = gene.tips[vertex].start
        others = [leaf for child in gene.children[vertex][1:] for leaf in gene.tips[child]]
        other = max(others, key=lambda leaf: self.species.ancestor((youngest[one], youngest[leaf])))
        digits = 6 if f"{heights[vertex]:.6g}" != f"{self.heights[split]:.6g}" else 12
        return _misfit(
            gene,
            f"Locus {name!r} does not fit: leaves {gene.names[one]!r} and {gene.names[other]!r} coalesce "
            f"at height {heights[vertex]:.{digits}g}, but their species meet only at {self.heights[split]:.{digits}g}.",
        )


def _negative(tree: Tree, node: int, what: str) -> MSCError:
    return _misfit(
        tree, f"In {what}, the branch above {tree.label(node)} has the negative length {tree.lengths[node]:.6g}."
    )


def _misfit(tree: Tree, message: str) -> MisfitError:
    return MisfitError(str(tree.error(message)))
