"""The time axis, on the side of the first species."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

from toytree_msc.draw import svg
from toytree_msc.draw.frame import Frame
from toytree_msc.draw.options import Options
from toytree_msc.draw.text import Font, number_text
from toytree_msc.geometry.timescale import TimeScale

TICK_FONT, LABEL_FONT = Font(9), Font(10.5)
OFFSET, TICK, CLEARANCE = 6.0, 3.5, 3.0
PIXELS_PER_TICK = 48
_SCALE_NOTES = {"linear": "", "log": "log scale", "rank": "splits evenly spaced"}


class TimeAxis:
    def __init__(self, scale: TimeScale, options: Options, length: float) -> None:
        unit = float(options.scale_bar)
        heights = scale.ticks(round(length / PIXELS_PER_TICK))
        self._ticks = list(zip(scale.y(heights), (number_text(h / unit, 6) for h in heights), strict=True))
        notes = [note for note in (unit != 1 and f"× {number_text(unit, 6)}", _SCALE_NOTES[scale.kind]) if note]
        self._label = f"{options.time_label} ({', '.join(notes)})" if notes else str(options.time_label)
        widest = max(TICK_FONT.width(label) for _, label in self._ticks)
        self._tick_depth = OFFSET + TICK + CLEARANCE + (widest if options.upright else TICK_FONT.size)
        self.depth = self._tick_depth + (LABEL_FONT.size + 5 if self._label else 0)
        """The room that the axis takes beside the drawing."""
        self.overhang = (TICK_FONT.size if options.upright else widest) / 2 + 1
        """How far a tick's label can reach past an end of the axis."""

    def paint(self, parent: Element, frame: Frame) -> None:
        lines = svg.group(parent, "msc-axis", "stroke:#444444;stroke-width:0.8")
        texts = svg.text_group(lines, "msc-axis-text")
        svg.line(lines, frame.at(-OFFSET, 0), frame.at(-OFFSET, frame.length))
        ticks = [(frame.along(y), label) for y, label in self._ticks]
        for along, label in uncrowded(ticks, lambda t: TICK_FONT.size + 4 if frame.upright else TICK_FONT.width(t) + 8):
            svg.line(lines, frame.at(-OFFSET, along), frame.at(-OFFSET - TICK, along))
            across = -OFFSET - TICK - CLEARANCE - (0 if frame.upright else TICK_FONT.size / 2)
            svg.text(texts, frame.at(across, along), label, TICK_FONT, 1.0 if frame.upright else 0.5)
        font = LABEL_FONT.fitted(self._label, frame.length)
        middle = frame.at(-self._tick_depth - 4 - LABEL_FONT.size / 2, frame.length / 2)
        svg.text(texts, middle, self._label, font, 0.5, turned=frame.upright)


def uncrowded(ticks: Iterable[tuple[float, str]], room: Callable[[str], float]) -> list[tuple[float, str]]:
    """The ticks whose labels do not run into that of an earlier one."""
    kept: list[tuple[float, str]] = []
    for place, label in ticks:
        if all(abs(place - other) >= (room(label) + room(text)) / 2 for other, text in kept):
            kept.append((place, label))
    return sorted(kept)
