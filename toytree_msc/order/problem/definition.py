"""The ordering problem: all that crossings depend on, for every style."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.tree import Tree
from toytree_msc.model.widths import WidthScale, check_sizes, least_size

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
class Panel:
    """The loci that share one drawing, as one forest.

    Leaves are numbered first, then coalescences by height, children first among equals. So the
    horizontal of `u` is level with the vertical above `v` exactly if `v < u < parent[v]`. Roots have
    the parent `len(children)`. A dated leaf may count as old as any: nothing passes under it.
    """

    loci: tuple[int, ...]
    origin: tuple[tuple[int, int], ...]
    """Each vertex as (locus, node of that locus's tree)."""
    children: tuple[tuple[int, ...], ...]
    parent: tuple[int, ...]
    branch: tuple[int, ...]
    pure: tuple[int, ...]
    """The species that holds all leaves of a vertex, or MIXED."""
    members: tuple[tuple[int, ...], ...]
    """The leaves of each species, in input order."""
    slot: tuple[float, ...]
    """The width of a leaf's slot in each species."""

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


@dataclass(frozen=True, eq=False)
class Problem:
    """Panels that share one species order. Crossings are summed over them."""

    species: Tree
    panels: tuple[Panel, ...]
    preferred: tuple[int, ...]
    """The species order to start from, and to keep if nothing is gained by leaving it."""
    fixed: bool

    @cached_property
    def digest(self) -> str:
        """Equal for problems in which every order has the same crossings, whether or not species may move."""
        panels = [(panel.children, panel.branch[: panel.nleaves], panel.slot) for panel in self.panels]
        return hashlib.sha256(repr((self.species.children, panels)).encode()).hexdigest()

    def with_species_fixed(self) -> Problem:
        return replace(self, fixed=True)

    def children_in(self, order: Sequence[int]) -> list[list[int]]:
        """Each species node's children, as they stand in a species order."""
        place = [0] * len(self.species)
        for i, tip in enumerate(order):
            place[tip] = i
        tips = self.species.tips
        return [sorted(kids, key=lambda child: place[tips[child].start]) for kids in self.species.children]


def pose(
    msc: Embedding,
    style: str,
    fixed: bool = False,
    panels: bool = False,
    min_width: float = 0.0,
    width_scale: str = "linear",
) -> Problem:
    """The problem of drawing all loci in one panel, or each in its own. Tubes pose the rectangular style's."""
    proportional = style == "proportional"
    shares = _shares(msc, min_width, width_scale) if proportional else None
    every = range(len(msc.loci))
    groups = [(i,) for i in every] if panels and every else [tuple(every)]
    made = tuple(_panel(msc, loci, shares) for loci in groups)
    return Problem(msc.species, made, tuple(range(msc.species.ntips)), fixed)


def _shares(msc: Embedding, min_width: float, width_scale: str) -> list[Fraction]:
    """Each species' part of the root's width: the product of the splits on the way down."""
    check_sizes(msc, min_width, 'style="proportional"', 'style="rectangular"')
    species, least, width = msc.species, least_size(msc, min_width), WidthScale.of(width_scale, [msc], min_width)
    shares = [Fraction(1)] * len(species)
    for node in reversed(species.inner):
        sizes = {child: Fraction(width(max(msc.sizes.top[child], least))) for child in species.children[node]}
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


def _panel(msc: Embedding, loci: tuple[int, ...], shares: Sequence[Fraction] | None) -> Panel:
    trees = {i: msc.loci[i].tree for i in loci}
    leaves = [(i, leaf) for i in loci for leaf in range(trees[i].ntips)]
    inner = sorted((msc.loci[i].heights[node], i, node) for i in loci for node in trees[i].inner)
    origin = leaves + [(i, node) for _, i, node in inner]
    number = {key: vertex for vertex, key in enumerate(origin)}
    children = [tuple(number[i, child] for child in trees[i].children[node]) for i, node in origin]
    parent = [number.get((i, trees[i].parent[node]), len(origin)) for i, node in origin]
    branch = [msc.loci[i].branch[node] for i, node in origin]
    pure = branch[: len(leaves)]
    for kids in children[len(leaves) :]:
        pure.append(pure[kids[0]] if all(pure[child] == pure[kids[0]] for child in kids) else MIXED)
    members: list[list[int]] = [[] for _ in range(msc.species.ntips)]
    for leaf in range(len(leaves)):
        members[branch[leaf]].append(leaf)
    slots = (1.0,) * len(members) if shares is None else _whole_slots(shares, members)
    columns = (origin, children, parent, branch, pure, map(tuple, members))
    return Panel(loci, *map(tuple, columns), slots)  # type: ignore[arg-type,call-arg]
