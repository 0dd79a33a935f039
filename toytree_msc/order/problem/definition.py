"""The ordering problem: all that crossings depend on, for every style.

Species stand side by side, and each leaf takes one slot in its species. A coalescence is drawn as a horizontal between
its outermost children, and the edge above a vertex as a vertical. A crossing is a horizontal passing through a
vertical. Styles differ only in the widths of the slots, so one problem serves them all.

An order is valid if it keeps together each clade of species, the leaves of each species, and each gene subtree that
lies within one species. A block is a maximal such subtree. A leaf that starts in an inner branch counts as a leaf of
the species in which it has its slot; see `ancestral_leaves`.
"""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.transfers import PanelTransfer

MIXED = -1
"""Stands in `PanelProblem.sole_species` for a vertex whose subtree does not lie within one species."""


class Arrangement(NamedTuple):
    """An order by numbers. `LeafOrder` is the same by names."""

    species: tuple[int, ...]
    """The tips of the species tree, from left to right."""
    leaves: tuple[tuple[int, ...], ...]
    """For each panel, its leaves from left to right."""

    def mirrored(self) -> Arrangement:
        """Return the mirror image, in which the species and the leaves run the other way."""
        return Arrangement(self.species[::-1], tuple(leaves[::-1] for leaves in self.leaves))


@dataclass(frozen=True, eq=False)
class PanelProblem:
    """The gene trees that are drawn in one panel, with their vertices numbered together.

    Leaves are numbered first, then coalescences and transfers by height, children first among equals. So the
    horizontal of `u` is level with the vertical above `v` exactly if `v < u < parent[v]`, and no heights are needed.
    A transfer, which is a lineage's move to another branch, is a vertex with one child.
    """

    loci: tuple[int, ...]
    """The indices of the panel's loci in the embedding."""
    origin: tuple[tuple[int, int], ...]
    """Each vertex as (locus, its number in that locus's own tree). A transfer has that of the vertex below it."""
    children: tuple[tuple[int, ...], ...]
    """The children of each vertex."""
    parent: tuple[int, ...]
    """The parent of each vertex. Roots have `len(children)`, so that their verticals run to the top."""
    branch: tuple[int, ...]
    """The branch that each vertex lies in. A leaf has the tip with its slot, and a transfer the branch it enters."""
    sole_species: tuple[int, ...]
    """For each vertex, the species that holds all its leaves. MIXED if none does, and at and above a transfer."""
    species_leaves: tuple[tuple[int, ...], ...]
    """The leaves of each species, in input order."""
    slot_width: tuple[float, ...]
    """The width of a leaf's slot in each species. These are whole numbers, of which only the ratios matter."""
    transfers: Mapping[int, PanelTransfer]
    """The vertices that are transfers, each with its description."""
    leaf_starts_at: Mapping[int, int]
    """For each leaf that is higher than some horizontal, such as a fossil's, the first inner vertex that is not lower.

    It is empty unless `lines_pass_under_leaves`, since all leaves may otherwise count as equally old.
    """
    inner_leaves: Mapping[int, int]
    """The leaves that start in an inner branch, each with that branch."""

    @property
    def lines_pass_under_leaves(self) -> bool:
        """Whether a horizontal may pass under an old leaf, which takes a transfer or a leaf in an inner branch."""
        return bool(self.transfers or self.inner_leaves)

    @cached_property
    def nleaves(self) -> int:
        """The number of leaves."""
        return sum(map(len, self.species_leaves))

    @cached_property
    def nslots(self) -> int:
        """The number of slots: one for each leaf, and one for each species without leaves."""
        return sum(max(len(leaves), 1) for leaves in self.species_leaves)

    @property
    def inner(self) -> range:
        """The coalescences and transfers, from the lowest to the highest."""
        return range(self.nleaves, len(self.children))

    @cached_property
    def species_width(self) -> tuple[float, ...]:
        """The width of each species, which is that of its slots. A species without leaves keeps one empty slot."""
        per_species = zip(self.slot_width, self.species_leaves, strict=True)
        return tuple(slot_width * max(len(leaves), 1) for slot_width, leaves in per_species)

    @cached_property
    def next_coalescence(self) -> tuple[int, ...]:
        """For each vertex, the coalescence at which its gene edge ends: its parent, past any transfers."""
        coalescence = list(self.parent)
        for transfer in sorted(self.transfers, reverse=True):
            (child,) = self.children[transfer]
            coalescence[child] = coalescence[transfer]
        return tuple(coalescence)

    @cached_property
    def blocks(self) -> dict[int, tuple[int, ...]]:
        """The root of each block, which is a maximal subtree within one species, with its leaves in input order."""
        block_root = list(range(len(self.children)))
        for vertex in reversed(self.inner):
            if self.sole_species[vertex] != MIXED:
                for child in self.children[vertex]:
                    block_root[child] = block_root[vertex]
        blocks: dict[int, list[int]] = {}
        for leaf in range(self.nleaves):
            blocks.setdefault(block_root[leaf], []).append(leaf)
        return {root: tuple(leaves) for root, leaves in blocks.items()}

    def species_lefts(self, species_order: Sequence[int]) -> list[float]:
        """Return the x of each species' left side, indexed by its tip, if the species stand in the given order."""
        lefts = [0.0] * len(species_order)
        x = 0.0
        for tip in species_order:
            lefts[tip] = x
            x += self.species_width[tip]
        return lefts

    def clade_extent(self, tips: Sequence[int], species_lefts: Sequence[float]) -> tuple[float, float]:
        """Return the x of the left and the right side of the clade that has these tips."""
        left = min(species_lefts[tip] for tip in tips)
        return left, left + sum(self.species_width[tip] for tip in tips)


@dataclass(frozen=True, eq=False)
class Problem:
    """Panels that share one species order. The crossings of an order are summed over the panels."""

    species: Tree
    """The species tree."""
    panels: tuple[PanelProblem, ...]
    preferred: tuple[int, ...]
    """The species order to start from, and to keep if nothing is gained by leaving it."""
    fixed: bool
    """Whether the species must stay in the preferred order."""
    event_branches: tuple[tuple[int, int], ...] = ()
    """The (source, destination) of each event of gene flow. The two had best be neighbours."""
    is_cloud: bool = False
    """Whether the panels are the layers of a cloud, which will be drawn on top of each other."""

    @cached_property
    def digest(self) -> str:
        """A hash of all that crossings depend on, which leaves out `preferred` and `fixed`.

        In two problems with one digest, every order has the same crossings.
        """
        trees = [(panel.children, panel.branch[: panel.nleaves], panel.slot_width) for panel in self.panels]
        transfers = [
            ((transfer.entered_tips, transfer.bundle, transfer.inset, transfer.pull), panel.leaf_starts_at)
            for panel in self.panels
            for transfer in panel.transfers.values()
        ]
        late_leaves = [panel.leaf_starts_at for panel in self.panels if panel.inner_leaves]
        return hashlib.sha256(repr((self.species.children, trees, transfers, *late_leaves)).encode()).hexdigest()

    def with_species_fixed(self) -> Problem:
        """Return this problem with the species held in the preferred order."""
        return replace(self, fixed=True)

    def is_reversed(self, species_order: Sequence[int]) -> bool:
        """Return whether the mirror image of a species order is more like the preferred order than it is itself.

        That is so if the species' places in the two orders have a negative covariance.
        """
        preferred_place = {tip: place for place, tip in enumerate(self.preferred)}
        last_place = len(preferred_place) - 1
        covariance = sum((2 * place - last_place) * preferred_place[tip] for place, tip in enumerate(species_order))
        return covariance < 0

    def children_in(self, species_order: Sequence[int]) -> list[list[int]]:
        """Return the children of each node of the species tree, from left to right as they stand in a species order."""
        place_of = [0] * len(self.species)
        for place, tip in enumerate(species_order):
            place_of[tip] = place
        tips = self.species.tips
        return [sorted(children, key=lambda child: place_of[tips[child].start]) for children in self.species.children]
