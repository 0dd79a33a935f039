"""Leaf and species labels at the tips: sized to fit, and moved apart with leader lines where they crowd."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from toytree_msc.draw.ink import svg
from toytree_msc.draw.ink.text import LEADING, Font
from toytree_msc.draw.labels.lettering import LEGIBLE, SHRINKING, WORD_GAP, Lettering
from toytree_msc.draw.labels.names import Names
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.view import View
from toytree_msc.errors import MSCError
from toytree_msc.geometry.scene import Ground, Scene

SMALLEST = 5.0
PAD, LEADER = 4.0, 16.0
LEADER_SLOPE = 2.0
LEAF_SHARE, LABEL_SHARE = 0.5, 0.7
"""Of a given size: the most that labels may take before leaf labels shrink, and at all."""
SHORT = 2.5
"""A name no wider than this many font sizes is moved aside rather than turned."""
UNNOTICED = 1.5
"""A leaf label that moves fewer pixels than this needs no leader line."""
Panels = Sequence[tuple[View, Names, Ground]]
_GUIDE = "stroke:#8c8c8c;stroke-width:0.6"


class TipLabels:
    """One way to set the labels that works for every given panel at a breadth in pixels."""

    def __init__(
        self, panels: Panels, lettering: Lettering, leaves: bool, breadth: float, room: float, spare: float
    ) -> None:
        """`room` is for labels and tree, and labels deeper than `spare` squeeze the tree.

        Without `leaves`, their labels are known not to fit.
        """
        self._lettering, self._breadth = lettering, breadth
        self.complaints: list[str] = []
        font, asked = self._leaf_font(panels) if leaves else None, lettering.leaves_asked
        self._arrange(panels, font, math.inf, spare)
        if font and self.depth > (LEAF_SHARE * room if asked else spare):
            self._arrange(panels, font.sized(min(LEGIBLE, font.size)), math.inf, spare)
        squeezing = not asked and self.depth > spare and (math.isfinite(room) or self._leaf_depth > spare / 2)
        if squeezing or self.depth > LABEL_SHARE * room:
            self._arrange(panels, None, LABEL_SHARE * room, spare)
        if self.leaf_font is None and asked and any(any(names.leaves) for _, names, _ in panels):
            self.complaints.append("The leaf labels do not fit and were left out. Make the figure larger.")

    def paint(
        self, parent: Element, frame: Frame, view: View, names: Names, scene: Scene, colors: Sequence[str]
    ) -> None:
        guides, anchor = svg.group(parent, "msc-label-lines", _GUIDE), frame.outward_anchor
        spots, spans = self._leaf_spots(view, scene.ground, frame.breadth)
        for guide in scene.guides if self.depth else ():
            svg.path(guides, frame.points(guide), "fill:none;stroke-dasharray:1,3")
        if self.leaf_font:
            texts = svg.text_group(parent, "msc-leaf-labels")
            for leaf, spot in spots.items():
                if self._leaf_leader and names.leaves[leaf]:
                    svg.line(
                        guides,
                        frame.at(frame.across(scene.ground.leaves[leaf]), -2),
                        frame.at(spot, -self._leaf_leader),
                    )
                flat = self._leaves_flat
                at = frame.at(spot, -PAD - self._leaf_leader - flat * 0.4 * self.leaf_font.size)
                svg.text(
                    texts, at, names.leaves[leaf], self.leaf_font, 0.5 if flat else anchor, frame.upright and not flat
                )
        texts, base = svg.text_group(parent, "msc-species-labels"), -self._leaf_depth
        for tip, spot in self._species_spots(view, names, spans, frame.breadth).items():
            left, right = spans[tip]
            if self.leaf_font:
                inset = min(2.0, (right - left) / 4)
                svg.line(guides, frame.at(left + inset, base), frame.at(right - inset, base), "stroke-width:1")
            if self._species_leader:
                foot = min(max(spot, left + (right - left) / 4), right - (right - left) / 4)
                svg.line(
                    guides,
                    frame.at(foot, base - 2 * (not self.leaf_font)),
                    frame.at(spot, base - self._species_leader),
                )
            font, along = replace(self.species_font, color=colors[tip]), base - PAD - self._species_leader
            if self._flat:
                svg.text(
                    texts,
                    frame.at(spot, along - font.size / 2),
                    names.species[tip],
                    font,
                    0.5,
                    not frame.upright,
                )
            else:
                svg.text(texts, frame.at(spot, along), names.species[tip], font, anchor, frame.upright)

    def _leaf_font(self, panels: Panels) -> Font | None:
        """Small enough to stand right at the leaves if that is legible, or else to stand side by side."""
        font = self._lettering.leaves
        least = min(LEGIBLE, font.size)
        fitting = self._breadth / max(view.panel.slots for view, _, _ in panels) / self._lettering.leaf_room
        nearest = self._nearest(panels)
        fitting = (
            min(fitting, nearest / self._lettering.leaf_room)
            if nearest / self._lettering.leaf_room >= least
            else fitting
        )
        return font.sized(min(font.size, fitting)) if fitting >= least else None

    def _nearest(self, panels: Panels) -> float:
        """The least distance of two leaves, or of a leaf and its mirror image in the drawing's side."""
        rows = (sorted(_across(ground, x, self._breadth) for x in ground.leaves) for _, _, ground in panels)
        return min(b - a for row in rows if row for a, b in pairwise([-row[0], *row, 2 * self._breadth - row[-1]]))

    def _arrange(self, panels: Panels, leaves: Font | None, deepest: float, spare: float) -> None:
        self.leaf_font, self._leaf_leader, self._leaf_depth, self._leaves_flat = leaves, 0.0, 0.0, False
        spans = []
        for view, _, ground in panels:
            spots, species = self._leaf_spots(view, ground, self._breadth)
            spans.append(species)
            moves = (abs(spot - _across(ground, ground.leaves[leaf], self._breadth)) for leaf, spot in spots.items())
            if (farthest := max(moves, default=0.0)) > UNNOTICED:  # leaders that are too flat run together
                self._leaf_leader = max(self._leaf_leader, min(farthest / LEADER_SLOPE, 3 * LEADER), LEADER)
        if leaves:
            widest = max(leaves.width(name) for _, names, _ in panels for name in names.leaves)
            spacious = not self._leaf_leader and widest + 3 <= min(self._nearest(panels), SHORT * leaves.size)
            self._leaves_flat = self._lettering.narrow or (self._lettering.upright and spacious)
            self._leaf_depth = PAD + self._leaf_leader + (0.8 * leaves.size if self._leaves_flat else widest) + PAD

        def displaced() -> bool:
            return any(
                abs(spot - sum(span[tip]) / 2) > max((span[tip][1] - span[tip][0]) / 2, 2)
                for (view, names, _), span in zip(panels, spans, strict=True)
                for tip, spot in self._species_spots(view, names, span, self._breadth).items()
            )

        font = self._lettering.species
        rows = [[name for name in names.species if name] for _, names, _ in panels]
        widest = max((font.width(name) for row in rows for name in row), default=0.0)
        self._flat, self._every = True, 1
        abreast = [
            each
            for each in self._lettering.flat_fonts
            if max(sum(each.width(name) + WORD_GAP for name in row) for row in rows) <= self._breadth
        ]
        for self.species_font in abreast:
            if not displaced():
                break
        else:
            self._flat = bool(abreast) and (self._lettering.angle is not None or widest <= SHORT * font.size)
            self.species_font = abreast[0] if self._flat else font
        if not self._flat and widest:
            self._turn(font, widest, max(map(len, rows)), deepest, spare)
        self.complaints = [f"Only one species label in {self._every} fits. Make the figure larger."] * (self._every > 1)
        if self._every == 1 and self.species_font.size < min(LEGIBLE, font.size):
            points = 0.75 * self.species_font.size
            self.complaints = [f"The species' names had to shrink to {points:.1f} points. Make the figure larger."]
        self._species_leader = LEADER * displaced()
        text_depth = self.species_font.size * (1 if self._flat else widest / font.size)
        self.depth = self._leaf_depth + (PAD + self._species_leader + text_depth + 1 if widest else 0)

    def _turn(self, font: Font, widest: float, count: int, deepest: float, spare: float) -> None:
        """Size species' names that run away from the tips."""
        abreast = self._breadth / count / LEADING
        size = min(font.size, max(abreast, SMALLEST), font.size * (deepest - PAD - LEADER) / widest)
        if size < min(SMALLEST, font.size):
            raise MSCError(
                "The figure is too small for the species' names. Enlarge it, or rename them with tip_labels=."
            )
        if self._lettering.may_shrink:
            size = min(
                size, max(font.size * (spare - self._leaf_depth - PAD - 1.5) / widest, font.size * SHRINKING[-1])
            )
        self.species_font, self._every = font.sized(size), math.ceil(size / abreast - 1e-9)

    def _leaf_spots(
        self, view: View, ground: Ground, breadth: float
    ) -> tuple[dict[int, float], list[tuple[float, float]]]:
        """Where each leaf's label goes, and the stretch that each species has at the end of those labels."""
        spans = [(_across(ground, left, breadth), _across(ground, right, breadth)) for left, right in ground.feet]
        if self.leaf_font is None:
            return {}, spans
        by_species: dict[int, list[int | None]] = {tip: [] for tip in view.species}
        for leaf in view.leaves:
            by_species[view.panel.branch[leaf]].append(leaf)
        slots = [(tip, leaf) for tip, leaves in by_species.items() for leaf in leaves or [None]]
        wanted = [
            sum(spans[tip]) / 2 if leaf is None else _across(ground, ground.leaves[leaf], breadth)
            for tip, leaf in slots
        ]
        size = self.leaf_font.size * self._lettering.leaf_room
        spots = declutter(wanted, [size] * len(slots), breadth)
        if any(abs(spot - wish) > UNNOTICED for spot, wish in zip(spots, wanted, strict=True)):
            for (tip, _), spot in zip(reversed(slots), reversed(spots), strict=True):
                spans[tip] = spot - size / 2, spans[tip][1]
            for (tip, _), spot in zip(slots, spots, strict=True):
                spans[tip] = spans[tip][0], spot + size / 2
        return {leaf: spot for (_, leaf), spot in zip(slots, spots, strict=True) if leaf is not None}, spans

    def _species_spots(
        self, view: View, names: Names, spans: Sequence[tuple[float, float]], breadth: float
    ) -> dict[int, float]:
        font, tips = self.species_font, [tip for tip in view.species if names.species[tip]][:: self._every]
        sizes = [font.width(names.species[tip]) + WORD_GAP if self._flat else font.size * LEADING for tip in tips]
        return dict(zip(tips, declutter([sum(spans[tip]) / 2 for tip in tips], sizes, breadth), strict=True))


def _across(ground: Ground, x: float, breadth: float) -> float:
    return breadth * (x - ground.left) / (ground.right - ground.left)


def declutter(wanted: Sequence[float], sizes: Sequence[float], breadth: float) -> list[float]:
    """Centres as near the wanted ones as can be, in the same order, for items that must not overlap.

    Taking off the room of all earlier items makes this isotonic regression: pool adjacent violators.
    """
    packed, used = [], 0.0
    for size in sizes:
        packed.append(used + size / 2)
        used += size
    pools: list[tuple[float, int]] = []
    for wish, start in zip(wanted, packed, strict=True):
        total, count = wish - start, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier = pools.pop()
            total, count = total + earlier[0], count + earlier[1]
        pools.append((total, count))
    shifts = [max(min(total / count, breadth - used), 0) for total, count in pools for _ in range(count)]
    return [start + shift for start, shift in zip(packed, shifts, strict=True)]
