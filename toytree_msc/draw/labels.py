"""Leaf and species labels at the tips: sized to fit, and moved apart with leader lines where they crowd."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw import svg
from toytree_msc.draw.frame import Frame
from toytree_msc.draw.options import Options
from toytree_msc.draw.palettes import check_color
from toytree_msc.draw.text import LEADING, Font, number_text
from toytree_msc.draw.values import Column, Ramp, branch_column, gene_column
from toytree_msc.draw.view import View
from toytree_msc.errors import MSCError, warn
from toytree_msc.geometry.scene import Scene

LEGIBLE = 8.0
"""6 points. Leaf labels give way rather than shrink below this."""
SMALLEST = 5.0
PAD, WORD_GAP, LEADER = 4.0, 7.0, 16.0
LEAF_SHARE, LABEL_SHARE = 0.5, 0.7
"""Of a given size: the most that labels may take with leaf labels, and without."""
UNNOTICED = 1.5
"""A leaf label that moves fewer pixels than this needs no leader line."""
_GUIDE = "stroke:#8c8c8c;stroke-width:0.6"


@dataclass(frozen=True)
class Names:
    """The label texts of one panel; "" for none."""

    species: list[str]
    leaves: list[str]

    @classmethod
    def of(cls, view: View, options: Options) -> Names:
        species, count = view.msc.species, view.panel.nleaves
        tips, leaves = options.tip_labels, options.leaf_labels
        if leaves is None:  # leaves that are named like their species need no second label
            pairs = zip(view.vertex_names[:count], view.panel.branch, strict=False)
            leaves = tips is False or any(name != species.names[tip] for name, tip in pairs)
        return cls(
            _texts(species.tip_names, tips, lambda: branch_column(view, "tip_labels", tips, lambda _: False)),
            _texts(
                view.vertex_names[:count],
                leaves,
                lambda: gene_column(view, "leaf_labels", leaves, lambda _: False),
            ),
        )


def as_text(value: Any) -> str:
    if isinstance(value, Ramp):
        return f"{number_text(value.bottom)}–{number_text(value.top)}"
    if isinstance(value, tuple):
        return ", ".join(map(as_text, value))
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)


def _texts(names: Sequence[str], given: Any, column: Any) -> list[str]:
    if isinstance(given, bool):
        return [name * given for name in names]
    if callable(given):
        return [as_text(given(name)) for name in names]
    found: Column = column()
    kept = found.keys is not None  # a mapping renames some and leaves the rest
    return [
        name if value is None and kept else as_text(value) for name, value in zip(names, found.values, strict=False)
    ]


def fonts(options: Options) -> tuple[Font, Font]:
    """The fonts asked for, for species and for leaves."""
    species = Font(12, italic=options.italic).styled("tip_labels_style", options.tip_labels_style)
    leaves = Font(9, "#444444").styled("leaf_labels_style", options.leaf_labels_style)
    return replace(species, color=check_color("fill", species.color)), replace(
        leaves, color=check_color("fill", leaves.color)
    )


class TipLabels:
    """One way to set the labels that works for every given panel at a breadth in pixels."""

    def __init__(
        self,
        panels: Sequence[tuple[View, Names, Scene]],
        options: Options,
        breadth: float,
        span: float | None,
        room: float,
    ) -> None:
        """`span` is the x that the breadth stands for, if not each scene's own. `room` is for labels and tree."""
        self._options, self._breadth, self._span = options, breadth, span
        self.complaints: list[str] = []
        leaves = self._leaf_font(panels)
        self._arrange(panels, leaves, math.inf)
        if leaves and self.depth > LEAF_SHARE * room:
            self._arrange(panels, leaves.sized(min(LEGIBLE, leaves.size)), math.inf)
        if self.depth > (LEAF_SHARE if options.leaf_labels is None else LABEL_SHARE) * room:
            self._arrange(panels, None, LABEL_SHARE * room)
        if self.leaf_font is None and options.leaf_labels is not None and any(any(n.leaves) for _, n, _ in panels):
            self.complaints.append("The leaf labels do not fit and were left out. Make the figure larger.")

    def warn(self) -> None:
        for complaint in self.complaints:
            warn(complaint)

    def paint(
        self, parent: Element, frame: Frame, view: View, names: Names, scene: Scene, colors: Sequence[str]
    ) -> None:
        guides, anchor = svg.group(parent, "msc-label-lines", _GUIDE), frame.outward_anchor
        spots, spans = self._leaf_spots(view, scene, frame.breadth)
        for guide in scene.guides if self.depth else ():
            svg.path(guides, frame.points(guide), "fill:none;stroke-dasharray:1,3")
        if self.leaf_font:
            texts = svg.text_group(parent, "msc-leaf-labels")
            for leaf, spot in spots.items():
                if self._leaf_leader and names.leaves[leaf]:
                    svg.line(
                        guides,
                        frame.at(frame.across(scene.leaves[leaf]), -2),
                        frame.at(spot, -self._leaf_leader),
                    )
                at = frame.at(spot, -PAD - self._leaf_leader)
                svg.text(texts, at, names.leaves[leaf], self.leaf_font, anchor, turned=frame.upright)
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

    def _leaf_font(self, panels: Sequence[tuple[View, Names, Scene]]) -> Font | None:
        if not any(any(names.leaves) for _, names, _ in panels):
            return None
        font = fonts(self._options)[1]
        fitting = self._breadth / max(view.panel.slots for view, _, _ in panels) / LEADING
        return font.sized(min(font.size, fitting)) if fitting >= min(LEGIBLE, font.size) else None

    def _arrange(self, panels: Sequence[tuple[View, Names, Scene]], leaves: Font | None, deepest: float) -> None:
        self.leaf_font, self._leaf_leader, self._leaf_depth = leaves, 0.0, 0.0
        spans = []
        for view, _, scene in panels:
            spots, species = self._leaf_spots(view, scene, self._breadth)
            spans.append(species)
            if any(
                abs(spot - self._across(scene, scene.leaves[leaf], self._breadth)) > UNNOTICED
                for leaf, spot in spots.items()
            ):
                self._leaf_leader = LEADER
        if leaves:
            widest = max(leaves.width(name) for _, names, _ in panels for name in names.leaves)
            self._leaf_depth = PAD + self._leaf_leader + widest + PAD

        def displaced() -> bool:
            return any(
                abs(spot - sum(span[tip]) / 2) > max((span[tip][1] - span[tip][0]) / 2, 2)
                for (view, names, _), span in zip(panels, spans, strict=True)
                for tip, spot in self._species_spots(view, names, span, self._breadth).items()
            )

        font, angle = fonts(self._options)[0], self._options.tip_labels_angles
        rows = [[name for name in names.species if name] for _, names, _ in panels]
        widest = max((font.width(name) for row in rows for name in row), default=0.0)
        side_by_side = max(sum(font.width(name) + WORD_GAP for name in row) for row in rows)
        wanted = self._options.upright if angle is None else (angle == 0) == self._options.upright
        self.species_font, self._flat, self._every = font, wanted and side_by_side <= self._breadth, 1
        if self._flat and angle is None and displaced():
            self._flat = False
        if not self._flat and widest:
            abreast = self._breadth / max(map(len, rows)) / LEADING
            size = min(font.size, max(abreast, SMALLEST), font.size * (deepest - PAD - LEADER) / widest)
            if size < min(SMALLEST, font.size):
                raise MSCError(
                    "The figure is too small for the species' names. Enlarge it, or rename them with tip_labels=."
                )
            self.species_font, self._every = font.sized(size), math.ceil(size / abreast - 1e-9)
        self.complaints = [f"Only one species label in {self._every} fits. Make the figure larger."] * (self._every > 1)
        if self._every == 1 and self.species_font.size < min(LEGIBLE, font.size):
            points = 0.75 * self.species_font.size
            self.complaints = [f"The species' names had to shrink to {points:.1f} points. Make the figure larger."]
        self._species_leader = LEADER * displaced()
        text_depth = font.size if self._flat else widest * self.species_font.size / font.size
        self.depth = self._leaf_depth + (PAD + self._species_leader + text_depth + 1 if widest else 0)

    def _across(self, scene: Scene, x: float, breadth: float) -> float:
        return breadth * (0.5 + (x - (scene.left + scene.right) / 2) / (self._span or scene.right - scene.left))

    def _leaf_spots(
        self, view: View, scene: Scene, breadth: float
    ) -> tuple[dict[int, float], list[tuple[float, float]]]:
        """Where each leaf's label goes, and the stretch that each species has at the end of those labels."""
        spans = [
            (self._across(scene, left, breadth), self._across(scene, right, breadth)) for left, right in scene.feet
        ]
        if self.leaf_font is None:
            return {}, spans
        by_species: dict[int, list[int | None]] = {tip: [] for tip in view.species}
        for leaf in view.leaves:
            by_species[view.panel.branch[leaf]].append(leaf)
        slots = [(tip, leaf) for tip, leaves in by_species.items() for leaf in leaves or [None]]
        wanted = [
            sum(spans[tip]) / 2 if leaf is None else self._across(scene, scene.leaves[leaf], breadth)
            for tip, leaf in slots
        ]
        size = self.leaf_font.size * LEADING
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
