"""Leaf and species labels at the tips: sized to fit, and moved apart with leader lines where they crowd."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.lettering import LEGIBLE, SHRINKING, WORD_GAP, Lettering
from toytree_msc.draw.labels.names import Names
from toytree_msc.draw.labels.slants import Slant
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import LEADING, Font
from toytree_msc.errors import MSCError
from toytree_msc.geometry.panel_geometry import PanelGeometry, TipRow

SMALLEST, GHOSTLY = 5.0, 0.55
PAD, LEADER = 4.0, 16.0
LEADER_SLOPE = 2.0
LEAF_SHARE, LABEL_SHARE = 0.5, 0.7
"""Of a given size: the most that labels may take before leaf labels shrink, and at all."""
SHORT = 2.5
"""A name no wider than this many font sizes is moved aside rather than turned."""
UNNOTICED = 1.5
"""A leaf label that moves fewer pixels than this needs no leader line."""
Panels = Sequence[tuple[PanelContent, Names, TipRow]]
_GUIDE = "stroke:#8c8c8c;stroke-width:0.6"


class TipLabels:
    """One way to set the labels that works for every given panel at a breadth in pixels."""

    def __init__(
        self,
        panels: Panels,
        lettering: Lettering,
        inset: float,
        leaves: bool,
        breadth: float,
        room: float,
        spare: float,
    ) -> None:
        """`room` is for labels and tree, and labels deeper than `spare` squeeze the tree.

        They start `inset` from the tips. Without `leaves`, their labels are known not to fit.
        """
        self.inset = inset
        self._leaf_pad, self._pad = (
            PAD if each.shift is None else abs(each.shift) for each in (lettering.leaf_type, lettering.species_type)
        )
        self._lettering, self._breadth = lettering, breadth
        self.complaints: list[str] = []
        font, asked = self._leaf_font(panels) if leaves else None, lettering.leaves_asked
        self._arrange(panels, font, math.inf, spare)
        if font and self.depth > (LEAF_SHARE * room if asked else spare):
            self._arrange(panels, font.sized(min(LEGIBLE, font.size)), math.inf, spare)
        squeezing = not asked and self.depth > spare and (math.isfinite(room) or self.leaf_depth > spare / 2)
        if squeezing or self.depth > LABEL_SHARE * room:
            self._arrange(panels, None, LABEL_SHARE * room, spare)
        if self.leaf_font is None and asked and any(any(names.leaves) for _, names, _ in panels):
            self.complaints.append("The leaf labels do not fit and were left out. Make the figure larger.")

    def paint(
        self,
        parent: Element,
        frame: Frame,
        view: PanelContent,
        names: Names,
        geometry: PanelGeometry,
        colors: Sequence[str],
        aside: float,
    ) -> None:
        """They stand `aside` by some more pixels for what others have put at the tips."""
        guides, anchor, start = svg.group(parent, "msc-label-lines", _GUIDE), frame.outward_anchor, -self.inset - aside
        spots, spans = self._leaf_spots(view, geometry.tip_row, frame.breadth)
        for guide in geometry.guides if self.depth > self.inset else ():
            svg.path(guides, frame.points(guide), f"fill:none;{self._lettering.guides.style}")
        if font := self.leaf_font:
            texts, flat, rise = (
                svg.text_group(parent, "msc-leaf-labels"),
                self._leaves_flat,
                self._lettering.leaf_type.rise,
            )
            for leaf, spot in spots.items():
                if self._leaf_leader and names.leaves[leaf]:
                    foot = frame.at(frame.across(geometry.tip_row.leaves[leaf]), start - 2)
                    svg.line(guides, foot, frame.at(spot, start - self._leaf_leader))
                at = frame.at(spot, start - self._leaf_pad - self._leaf_leader - flat * 0.4 * font.size)
                angle = 90 * (frame.upright and not flat)
                svg.text(texts, at, names.leaves[leaf], font, 0.5 if flat else anchor, angle, rise)
        texts, base = svg.text_group(parent, "msc-species-labels"), -self.leaf_depth - aside
        for tip, spot in self._species_spots(view, names, spans, frame.breadth).items():
            left, right = spans[tip]
            if self.leaf_font:
                inset = min(2.0, (right - left) / 4)
                svg.line(guides, frame.at(left + inset, base), frame.at(right - inset, base), "stroke-width:1")
            if self._species_leader:
                middle = min(max(spot, left + (right - left) / 4), right - (right - left) / 4)
                foot = frame.at(middle, base - 2 * (not self.leaf_font))
                svg.line(guides, foot, frame.at(spot, base - self._species_leader))
            font, slant = replace(self.species_font, color=colors[tip]), self._slant(view, tip)
            font = replace(font, opacity=GHOSTLY * font.opacity) if tip in view.embedding.ghosts else font
            at = frame.at(spot, base - self._pad - self._species_leader - abs(slant.lean) * font.size / 2)
            svg.text(texts, at, names.species[tip], font, slant.anchor, slant.angle, self._lettering.species_type.rise)

    def _slant(self, view: PanelContent, tip: int) -> Slant:
        lettering = self._lettering
        if lettering.slants:
            return lettering.slants[view][tip]
        return Slant.of(90 * (self._flat != lettering.upright), lettering.layout)

    def _leaf_font(self, panels: Panels) -> Font | None:
        """Small enough to stand right at the leaves if that is legible, or else to stand side by side."""
        font = self._lettering.leaves
        least = min(LEGIBLE, font.size)
        fitting = self._breadth / max(view.problem.slots for view, _, _ in panels) / self._lettering.leaf_room
        nearest = self._nearest(panels)
        fitting = (
            min(fitting, nearest / self._lettering.leaf_room)
            if nearest / self._lettering.leaf_room >= least
            else fitting
        )
        return font.sized(min(font.size, fitting)) if fitting >= least else None

    def _nearest(self, panels: Panels) -> float:
        """The least distance of two leaves, or of a leaf and its mirror image in the drawing's side."""
        rows = (sorted(_across(tip_row, x, self._breadth) for x in tip_row.leaves) for _, _, tip_row in panels)
        return min(b - a for row in rows if row for a, b in pairwise([-row[0], *row, 2 * self._breadth - row[-1]]))

    def _arrange(self, panels: Panels, leaves: Font | None, deepest: float, spare: float) -> None:
        self.leaf_font, self._leaf_leader, self.leaf_depth, self._leaves_flat = leaves, 0.0, self.inset, False
        spans = []
        for view, _, tip_row in panels:
            spots, species = self._leaf_spots(view, tip_row, self._breadth)
            spans.append(species)
            moves = (abs(spot - _across(tip_row, tip_row.leaves[leaf], self._breadth)) for leaf, spot in spots.items())
            if (farthest := max(moves, default=0.0)) > UNNOTICED:  # leaders that are too flat run together
                self._leaf_leader = max(self._leaf_leader, min(farthest / LEADER_SLOPE, 3 * LEADER), LEADER)
        if leaves:
            widest = max(leaves.width(name) for _, names, _ in panels for name in names.leaves)
            spacious = not self._leaf_leader and widest + 3 <= min(self._nearest(panels), SHORT * leaves.size)
            self._leaves_flat = self._lettering.narrow or (self._lettering.upright and spacious)
            text_depth = 0.8 * leaves.size if self._leaves_flat else widest
            self.leaf_depth += self._leaf_pad + self._leaf_leader + text_depth + PAD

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
            self._turn(panels, font, deepest, spare)
        self.complaints = [f"Only one species label in {self._every} fits. Make the figure larger."] * (self._every > 1)
        if self._every == 1 and self.species_font.size < min(LEGIBLE, font.size):
            points = 0.75 * self.species_font.size
            self.complaints = [f"The species' names had to shrink to {points:.1f} points. Make the figure larger."]
        self._species_leader = LEADER * displaced()
        rise = abs(self._lettering.species_type.rise) * (self._flat or bool(self._lettering.slants))
        text_depth = self._text_depth(panels, self.species_font) + rise
        self.depth = self.leaf_depth + (self._pad + self._species_leader + text_depth + 1 if widest else 0)
        ends = [
            spot + side
            for (view, names, _), span in zip(panels, spans, strict=True)
            for tip, spot in (
                self._species_spots(view, names, span, self._breadth) if self._lettering.slants else {}
            ).items()
            for side in self._slant(view, tip).sides(
                self.species_font.width(names.species[tip]), self.species_font.size
            )
        ]
        self.sides = -min([0.0, *ends]), max([self._breadth, *ends]) - self._breadth
        """How far slanted names reach past the first and the last species."""

    def _text_depth(self, panels: Panels, font: Font) -> float:
        named = ((view, tip, name) for view, names, _ in panels for tip, name in enumerate(names.species) if name)
        return max((self._slant(view, tip).depth(font.width(name), font.size) for view, tip, name in named), default=0)

    def _rooms(self, view: PanelContent, names: Names, tips: Sequence[int], font: Font) -> list[tuple[float, float]]:
        """From where to where each name must be alone, around its spot. Parallel names lie in each other's lee."""
        if self._flat:
            return [(-half, half) for half in ((font.width(names.species[tip]) + WORD_GAP) / 2 for tip in tips)]
        if not self._lettering.slants:
            return [(-font.size * LEADING / 2, font.size * LEADING / 2)] * len(tips)
        sides = [self._slant(view, tip).sides(font.width(names.species[tip]), font.size) for tip in tips]
        gap = (LEADING - 1) * font.size
        if not (self._lettering.parallel and tips):
            return [(low - gap, high + gap) for low, high in sides]
        room = min(font.size * LEADING / self._slant(view, tips[0]).out, max(high - low for low, high in sides) + gap)
        return [(-room / 2, room / 2)] * len(tips)

    def _turn(self, panels: Panels, font: Font, deepest: float, spare: float) -> None:
        """Size species' names that run away from the tips."""
        rooms = (self._rooms(view, names, _named(view, names), font.sized(1)) for view, names, _ in panels)
        abreast, widest = (
            self._breadth / max(sum(b - a for a, b in row) for row in rooms),
            self._text_depth(panels, font),
        )
        size = min(font.size, max(abreast, SMALLEST), font.size * (deepest - PAD - LEADER) / widest)
        if size < min(SMALLEST, font.size):
            raise MSCError(
                "The figure is too small for the species' names. Enlarge it, or rename them with tip_labels=."
            )
        if self._lettering.may_shrink:
            size = min(size, max(font.size * (spare - self.leaf_depth - PAD - 1.5) / widest, font.size * SHRINKING[-1]))
        self.species_font, self._every = font.sized(size), math.ceil(size / abreast - 1e-9)

    def _leaf_spots(
        self, view: PanelContent, tip_row: TipRow, breadth: float
    ) -> tuple[dict[int, float], list[tuple[float, float]]]:
        """Where each leaf's label goes, and the stretch that each species has at the end of those labels."""
        spans = [(_across(tip_row, left, breadth), _across(tip_row, right, breadth)) for left, right in tip_row.feet]
        if self.leaf_font is None:
            return {}, spans
        by_species: dict[int, list[int | None]] = {tip: [] for tip in view.species}
        for leaf in view.leaves:
            by_species[view.problem.branch[leaf]].append(leaf)
        slots = [(tip, leaf) for tip, leaves in by_species.items() for leaf in leaves or [None]]
        wanted = [
            sum(spans[tip]) / 2 if leaf is None else _across(tip_row, tip_row.leaves[leaf], breadth)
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
        self, view: PanelContent, names: Names, spans: Sequence[tuple[float, float]], breadth: float
    ) -> dict[int, float]:
        tips = _named(view, names)[:: self._every]
        rooms = self._rooms(view, names, tips, self.species_font)
        wanted = [(sum(spans[tip]) + sum(room)) / 2 for tip, room in zip(tips, rooms, strict=True)]
        middles = declutter(wanted, [high - low for low, high in rooms], breadth)
        return {tip: middle - sum(room) / 2 for tip, middle, room in zip(tips, middles, rooms, strict=True)}


def _named(view: PanelContent, names: Names) -> list[int]:
    return [tip for tip in view.species if names.species[tip]]


def _across(tip_row: TipRow, x: float, breadth: float) -> float:
    return breadth * (x - tip_row.left) / (tip_row.right - tip_row.left)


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
