"""The time axis, on the side of the first species."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.frame import Domain, Frame
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markup import marked
from toytree_msc.draw.primitives.text import Font, number_text
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.geometry.time.ticks import time_ticks
from toytree_msc.options.drawing import TimeOptions

TICK_FONT, LABEL_FONT = Font(9), Font(10.5)
OFFSET, TICK, CLEARANCE = 6.0, 3.5, 3.0
BAND, BAND_STYLE = 4.0, "fill:#b4b4b4;stroke:none"
"""Beside the axis, where it is stretched."""
LEGIBLE = 8.0


class ScaleBar(NamedTuple):
    """What the caller has asked of toyplot's axis."""

    ticks: tuple[tuple[float, str], ...] | None
    """Data coordinates and their labels."""
    label: str | None


class TimeAxis:
    def __init__(
        self,
        scale: TimeScale,
        options: TimeOptions,
        upright: bool,
        length: float,
        ticks: Sequence[tuple[float, str]] = (),
    ) -> None:
        """`ticks` are heights with their labels, in place of round ones."""
        unit = float(options.scale_bar)
        heights = time_ticks(scale, length, TICK_FONT.size + 4 if upright else 28)
        self._opened = scale.opened
        plain = unit == 1 and all(_reads_as(label, height) for height, label in ticks)
        if not ticks or (plain and scale.kind != "linear"):  # even ticks would leave the recent past without any
            ticks = [*ticks, *((height, number_text(height / unit, 6)) for height in heights)]
        self._ticks = [(scale.y([height])[0], label) for height, label in ticks]
        factor = [f"× {number_text(unit, 6)}"] * (unit != 1)
        name = marked(str(options.time_label))
        labels = [
            f"{name} ({', '.join(factor + notes)})".strip() if factor + notes else name for notes in _wordings(scale)
        ]
        self._label = next((text for text in labels if LABEL_FONT.fitted(text, length).size >= LEGIBLE), labels[-1])
        widest = max(TICK_FONT.width(label) for _, label in self._ticks)
        self._tick_depth = OFFSET + TICK + CLEARANCE + (widest if upright else TICK_FONT.size)
        self.depth = self._tick_depth + (LABEL_FONT.size + 5 if self._label else 0)
        """The room that the axis takes beside the drawing."""
        self.overhang = (TICK_FONT.size if upright else widest) / 2 + 1
        """How far a tick's label can reach past an end of the axis."""

    @classmethod
    def showing(cls, bar: ScaleBar, domain: Domain, options: TimeOptions, length: float) -> TimeAxis:
        upright, top = domain.layout in "du", domain.scale.height([domain.scale.top])[0]
        heights = sorted(
            ((place - domain.baseline[upright]) * domain.time_sign, text) for place, text in bar.ticks or ()
        )
        ticks = [(max(height, 0.0), text) for height, text in heights if -1e-9 <= height / top <= 1 + 1e-9]
        unit = True if ticks else options.scale_bar or True
        options = replace(options, scale_bar=unit, time_label=bar.label or options.time_label)
        return cls(domain.scale, options, upright, length, ticks)

    def paint(self, parent: Element, frame: Frame) -> None:
        lines = svg.group(parent, "msc-axis", "stroke:#444444;stroke-width:0.8")
        texts = svg.text_group(lines, "msc-axis-text")
        for low, high in _merged((frame.along(low), frame.along(high)) for low, high in self._opened):
            (x0, y0), (x1, y1) = frame.at(-OFFSET, low), frame.at(BAND - OFFSET, min(high, frame.length))
            band = svg.rect(lines, min(x0, x1), min(y0, y1), abs(x1 - x0), abs(y1 - y0), BAND_STYLE)
            band.set("class", "msc-stretched")
        svg.line(lines, frame.at(-OFFSET, 0), frame.at(-OFFSET, frame.length))
        ticks = [(frame.along(y), label) for y, label in self._ticks]
        for along, label in uncrowded(ticks, lambda t: TICK_FONT.size + 4 if frame.upright else TICK_FONT.width(t) + 8):
            svg.line(lines, frame.at(-OFFSET, along), frame.at(-OFFSET - TICK, along))
            across = -OFFSET - TICK - CLEARANCE - (0 if frame.upright else TICK_FONT.size / 2)
            svg.text(texts, frame.at(across, along), label, TICK_FONT, 1.0 if frame.upright else 0.5)
        font = LABEL_FONT.fitted(self._label, frame.length)
        middle = frame.at(-self._tick_depth - 4 - LABEL_FONT.size / 2, frame.length / 2)
        svg.text(texts, middle, self._label, font, 0.5, 90 * frame.upright)


def _reads_as(label: str, height: float) -> bool:
    try:
        return math.isclose(float(label), height, rel_tol=1e-3, abs_tol=1e-12)
    except ValueError:
        return False


def _wordings(scale: TimeScale) -> list[list[str]]:
    """What the label says of the scale: in full, and more briefly."""
    if scale.kind == "rank":
        return [["splits evenly spaced"]]
    log = ["log scale"] * (scale.unit is not None)
    if scale.kind != "stretched":
        return [log]
    return [[*log, "stretched where shaded"]] * bool(scale.opened) + [["log"] * len(log) + ["stretched"]]


def _merged(stretches: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """Rising stretches of pixels, joined where they all but touch."""
    merged: list[tuple[float, float]] = []
    for low, high in stretches:
        merged.append((merged.pop()[0] if merged and low - merged[-1][1] < 3 else low, high))
    return [(low, high) for low, high in merged if high - low > 0.5]


def uncrowded(ticks: Iterable[tuple[float, str]], room: Callable[[str], float]) -> list[tuple[float, str]]:
    """The ticks whose labels do not run into that of an earlier one."""
    kept: list[tuple[float, str]] = []
    for place, label in ticks:
        if all(abs(place - other) >= (room(label) + room(text)) / 2 for other, text in kept):
            kept.append((place, label))
    return sorted(kept)
