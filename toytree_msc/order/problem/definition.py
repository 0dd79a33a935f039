"""The ordering problem: all that crossings depend on, for every style."""

from __future__ import annotations

import hashlib
import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.size_widths import WidthScale, check_sizes, least_size
from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.transfers import Transfer, steps_of, transfers_in

MIXED = -1
RESOLUTION = 1 << 36
"""Slot widths are whole numbers that sum to about this at most, so floats hold them and their midpoints."""


class Arrangement(NamedTuple):
    """The species tips from left to right, and the leaves of each panel likewise."""

    species: tuple[int, ...]
    leaves: tuple[tuple[int, ...], ...]

    def mirrored(self) -> Arrangement:
        return Arrangement(self.species[::-1], tuple(leaves[::-1] for leaves in self.leaves))


@dataclass(frozen=True, eq=False)
class PanelProblem:
    """The loci that share one drawing, as one forest.

    Leaves are numbered first, then coalescences and transfers by height, children first among equals. So the
    horizontal of `u` is level with the vertical above `v` exactly if `v < u < parent[v]`. Roots have the parent
    `len(children)`. Without transfers, a dated leaf may count as old as any: nothing passes under it.
    """

    loci: tuple[int, ...]
    origin: tuple[tuple[int, int], ...]
    """Each vertex as (locus, node of that locus's tree). A transfer has the node below it."""
    children: tuple[tuple[int, ...], ...]
    parent: tuple[int, ...]
    branch: tuple[int, ...]
    pure: tuple[int, ...]
    """The species that holds all leaves of a vertex, or MIXED, as also at and above a transfer."""
    members: tuple[tuple[int, ...], ...]
    """The leaves of each species, in input order."""
    slot: tuple[float, ...]
    """The width of a leaf's slot in each species."""
    transfers: Mapping[int, Transfer]
    born: Mapping[int, int]
    """With transfers: for each leaf that some horizontal is lower than, the first vertex that is not."""

    @cached_property
    def nleaves(self) -> int:
        return sum(map(len, self.members))

    @cached_property
    def slots(self) -> int:
        """One for each leaf, and one for each species without leaves."""
        return sum(max(len(leaves), 1) for leaves in self.members)

    @property
    def inner(self) -> range:
        return range(self.nleaves, len(self.children))

    @cached_property
    def width(self) -> tuple[float, ...]:
        """Of each species. One without leaves keeps an empty slot."""
        return tuple(slot * max(len(leaves), 1) for slot, leaves in zip(self.slot, self.members, strict=True))

    @cached_property
    def ends(self) -> tuple[int, ...]:
        """The coalescence at which each vertex's gene edge ends: its parent, past any transfers."""
        ends = list(self.parent)
        for vertex in sorted(self.transfers, reverse=True):
            ends[self.children[vertex][0]] = ends[vertex]
        return tuple(ends)

    @cached_property
    def leaves_below(self) -> dict[int, tuple[int, ...]]:
        """Each block, which is a maximal subtree within one species, with its leaves in input order."""
        top = list(range(len(self.children)))
        for vertex in reversed(self.inner):
            if self.pure[vertex] != MIXED:
                for child in self.children[vertex]:
                    top[child] = top[vertex]
        blocks: dict[int, list[int]] = {}
        for leaf in range(self.nleaves):
            blocks.setdefault(top[leaf], []).append(leaf)
        return {block: tuple(leaves) for block, leaves in blocks.items()}

    def edges(self, species: Sequence[int]) -> list[float]:
        """Where each species starts, given their order."""
        left, x = [0.0] * len(species), 0.0
        for tip in species:
            left[tip] = x
            x += self.width[tip]
        return left

    def extent(self, tips: Sequence[int], edges: Sequence[float]) -> tuple[float, float]:
        """Where the species of one clade start and end."""
        left = min(edges[tip] for tip in tips)
        return left, left + sum(self.width[tip] for tip in tips)


@dataclass(frozen=True, eq=False)
class Problem:
    """Panels that share one species order. Crossings are summed over them."""

    species: Tree
    panels: tuple[PanelProblem, ...]
    preferred: tuple[int, ...]
    """The species order to start from, and to keep if nothing is gained by leaving it."""
    fixed: bool
    bridges: tuple[tuple[int, int], ...] = ()
    """The branches that gene flow joins, which had best be neighbours."""

    @cached_property
    def digest(self) -> str:
        """Equal for problems in which every order has the same crossings, whether or not species may move."""
        panels = [(panel.children, panel.branch[: panel.nleaves], panel.slot) for panel in self.panels]
        flows = [(each[3:], panel.born) for panel in self.panels for each in panel.transfers.values()]
        return hashlib.sha256(repr((self.species.children, panels, flows)).encode()).hexdigest()

    def with_species_fixed(self) -> Problem:
        return replace(self, fixed=True)

    def is_reversed(self, order: Sequence[int]) -> bool:
        """Whether the mirror image of a species order is more like the preferred one."""
        place = {tip: i for i, tip in enumerate(self.preferred)}
        return sum((2 * i + 1 - len(place)) * place[tip] for i, tip in enumerate(order)) < 0

    def children_in(self, order: Sequence[int]) -> list[list[int]]:
        """Each species node's children, as they stand in a species order."""
        place = [0] * len(self.species)
        for i, tip in enumerate(order):
            place[tip] = i
        tips = self.species.tips
        return [sorted(kids, key=lambda child: place[tips[child].start]) for kids in self.species.children]


def build_problem(
    embedding: Embedding,
    style: str,
    fixed: bool = False,
    panels: bool = False,
    min_width: float = 0.0,
    width_scale: str = "linear",
) -> Problem:
    """The problem of drawing all loci in one panel, or each in its own. Tubes pose the rectangular style's."""
    proportional = style == "proportional"
    shares = _shares(embedding, min_width, width_scale) if proportional else None
    every = range(len(embedding.loci))
    groups = [(i,) for i in every] if panels and every else [tuple(every)]
    made = tuple(_panel(embedding, loci, shares) for loci in groups)
    bridges = tuple(event[:2] for event in embedding.events if not math.isnan(event.end))
    return Problem(embedding.species, made, tuple(range(embedding.species.ntips)), fixed, bridges)


def _shares(embedding: Embedding, min_width: float, width_scale: str) -> list[Fraction]:
    """Each species' part of the root's width: the product of the splits on the way down."""
    check_sizes(embedding, min_width, 'style="proportional"', 'style="rectangular"')
    species, least, width = (
        embedding.species,
        least_size(embedding, min_width),
        WidthScale.of(width_scale, [embedding], min_width),
    )
    shares = [Fraction(1)] * len(species)
    for node in reversed(species.inner):
        sizes = {child: Fraction(width(max(embedding.sizes.top[child], least))) for child in species.children[node]}
        for child, size in sizes.items():
            share = shares[node] * (size / sum(sizes.values())).limit_denominator(RESOLUTION)
            shares[child] = share.limit_denominator(RESOLUTION**2)
    return shares[: species.ntips]


def _whole_slots(shares: Sequence[Fraction], members: Sequence[Sequence[int]]) -> tuple[float, ...]:
    """Exact where the shares are simple fractions, so that lines which tie in theory tie here too."""
    slots = [share / max(len(leaves), 1) for share, leaves in zip(shares, members, strict=True)]
    scale = 1
    for slot in slots:
        scale = min(math.lcm(scale, slot.denominator), RESOLUTION + 1)
    return tuple(float(max(round(slot * scale), 1)) for slot in slots)


def _panel(embedding: Embedding, loci: tuple[int, ...], shares: Sequence[Fraction] | None) -> PanelProblem:
    placed = {i: embedding.loci[i] for i in loci}
    leaves = [(i, leaf) for i in loci for leaf in range(placed[i].tree.ntips)]
    steps = sorted(step for i in loci for step in steps_of(embedding, i, placed[i]))
    origin = leaves + [(step.locus, step.node) for step in steps]
    branch = [placed[i].branch[node] for i, node in origin]
    children: list[tuple[int, ...]] = [()] * len(leaves)
    parent, pure = [len(origin)] * len(origin), branch[: len(leaves)]
    latest = {key: vertex for vertex, key in enumerate(leaves)}  # of each edge, the highest vertex so far
    for vertex, (height, _, event, i, node) in enumerate(steps, len(leaves)):
        kids = tuple(latest[i, child] for child in (placed[i].tree.children[node] if event < 0 else (node,)))
        children.append(kids)
        latest[i, node] = vertex
        for child in kids:
            parent[child] = vertex
        pure.append(pure[kids[0]] if event < 0 and all(pure[child] == pure[kids[0]] for child in kids) else MIXED)
        if event >= 0:
            branch[vertex] = embedding.ends_of(event, height)[0]
    members: list[list[int]] = [[] for _ in range(embedding.species.ntips)]
    for leaf in range(len(leaves)):
        members[branch[leaf]].append(leaf)
    slots = (1.0,) * len(members) if shares is None else _whole_slots(shares, members)
    width = sum(slot * max(len(each), 1) for slot, each in zip(slots, members, strict=True))
    transfers = transfers_in(embedding, steps, len(leaves), min(slots), width) if embedding.events else {}
    lower = (bisect_left(steps, (placed[i].heights[leaf],)) for i, leaf in leaves) if transfers else ()
    born = {leaf: len(leaves) + count for leaf, count in enumerate(lower) if count}
    columns = (origin, children, parent, branch, pure, map(tuple, members))
    return PanelProblem(loci, *map(tuple, columns), slots, transfers, born)  # type: ignore[arg-type,call-arg]
