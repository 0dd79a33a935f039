"""Colour bars, keys for widths and legend entries, flowed into rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.axis import uncrowded
from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.primitives.markers import Pen
from toytree_msc.draw.primitives.text import Font, number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.geometry.time.ticks import log_ticks, round_below, round_ticks
from toytree_msc.model.trees.size_widths import WidthScale

FONT = Font(10)
BAR_WIDTH, BAR_HEIGHT, BAR_STEPS = 130.0, 9.0, 40
KEY_WIDTH = 110.0
_KEY_STYLE = f"fill:{palettes.PLAIN_FILL};stroke:{palettes.WALL};stroke-width:0.8"
SYMBOL_WIDTH, BETWEEN, WITHIN, ROW, TICK_ROW = 22.0, 16.0, 5.0, 15.0, 13.0


@dataclass(frozen=True)
class Entry:
    """`symbol` is "fill", "line", "arrow", a marker shape, or "" for a remark."""

    label: str
    color: str
    symbol: str
    dashes: str = ""
    hollow: bool = False
    glow: str = ""
    """The colour under a line."""

    def width(self, font: Font) -> float:
        return SYMBOL_WIDTH * bool(self.symbol) + font.width(self.label)

    def paint(self, shapes: Element, texts: Element, x: float, y: float, font: Font) -> None:
        dashes = f";stroke-dasharray:{self.dashes}" if self.dashes else ""
        if self.symbol == "fill":
            svg.rect(
                shapes,
                x + 3,
                y - 4.5,
                14,
                9,
                f"{svg.paint('fill', self.color)};stroke:#999999;stroke-width:0.5{dashes}",
            )
        elif self.symbol == "arrow":
            corners = [(x + dx, y + dy) for dx, dy in ((0, -2), (10, -2), (10, -5), (17, 0), (10, 5), (10, 2), (0, 2))]
            svg.polygon(shapes, corners, f"fill:{self.color};stroke:{palettes.FLOW_EDGE};stroke-width:0.6")
            svg.polygon(shapes, corners[2:5], f"fill:{palettes.FLOW_EDGE};stroke:none")
        elif self.symbol == "line":
            if self.glow:
                svg.line(shapes, (x, y), (x + 17, y), f"stroke:{self.glow};stroke-width:6")
            svg.line(shapes, (x, y), (x + 17, y), f"{svg.paint('stroke', self.color)};stroke-width:1.8{dashes}")
        elif self.symbol:
            markers.paint(shapes, (x + 11, y), self.symbol, 6.5, (Pen.hollow if self.hollow else Pen)(self.color))
        svg.text(texts, (x + SYMBOL_WIDTH * bool(self.symbol), y), self.label, font)


@dataclass(frozen=True)
class Key:
    """Entries that stay in one row."""

    entries: tuple[Entry, ...]

    def width(self, font: Font) -> float:
        return sum(entry.width(font) + WITHIN for entry in self.entries) - WITHIN

    def paint(self, shapes: Element, texts: Element, x: float, y: float, font: Font) -> None:
        for entry in self.entries:
            entry.paint(shapes, texts, x, y, font)
            x += entry.width(font) + WITHIN


@dataclass(frozen=True)
class ColorBar:
    title: str
    stops: tuple[str, ...]
    low: float
    high: float
    log: bool
    clipped_low: bool
    clipped_high: bool
    """Whether values lie past that end, and so have its colour."""
    counts: bool
    """Whether all values are whole numbers."""

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.low == self.high:
            return 0.5
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def color(self, value: float) -> str:
        return palettes.blend(self.stops, self.share(value))

    def width(self, font: Font) -> float:
        return self._indent(font) + BAR_WIDTH + font.width(self._label(self.high)) / 2

    def paint(self, shapes: Element, texts: Element, x: float, y: float, font: Font) -> None:
        svg.text(texts, (x, y), self.title, font)
        x, top, step = x + self._indent(font), y - BAR_HEIGHT / 2, BAR_WIDTH / BAR_STEPS
        for i in range(BAR_STEPS):  # each reaches under the next, so that no seam shows
            fill = svg.paint("fill", palettes.blend(self.stops, (i + 0.5) / BAR_STEPS))
            svg.rect(
                shapes,
                x + i * step,
                top,
                min(1.5 * step, BAR_WIDTH - i * step),
                BAR_HEIGHT,
                f"{fill};stroke:none",
            )
        svg.rect(shapes, x, top, BAR_WIDTH, BAR_HEIGHT, "fill:none;stroke:#999999;stroke-width:0.5")
        between = log_ticks(self.low, self.high, 8) if self.log else round_ticks(self.low, self.high, 4)
        between = [tick for tick in between if tick.is_integer() or not self.counts]
        ends = [(self.low, self.clipped_low), (self.high, self.clipped_high)]
        first = [end for end, clipped in ends if clipped or len(between) < 2]
        ticks = [(x + BAR_WIDTH * self.share(v), self._label(v)) for v in (*first, *between, self.low, self.high)]
        _paint_ticks(shapes, texts, ticks, y, font)

    def _label(self, value: float) -> str:
        sign = "≤" * (self.clipped_low and value == self.low) + "≥" * (self.clipped_high and value == self.high)
        spread = (self.high - self.low) / max(abs(self.high), abs(self.low))
        return sign + number_text(value, min(max(3, 2 - math.floor(math.log10(spread))), 17))

    def _indent(self, font: Font) -> float:
        return max(font.width(self.title) + 8, font.width(self._label(self.low)) / 2)


@dataclass(frozen=True)
class WidthKey:
    """A ruler: from its start to each tick is the width of a branch of that size."""

    title: str
    ticks: tuple[tuple[float, str], ...]
    """Pixels and label, the last first and then by importance."""

    @classmethod
    def of(cls, title: str, scale: WidthScale, pixels: float) -> WidthKey:
        """`pixels` is for one unit of width."""
        if scale.kind == "linear":
            sizes = [round_below(min(scale.largest, KEY_WIDTH / pixels)), 0.0]
        else:
            sizes = log_ticks(scale.smallest, scale.largest, 100)
            if len(sizes) < 2:
                sizes = [float(f"{size:.2g}") for size in (scale.smallest, scale.largest)]
            rising = sorted(sizes)
            last = max(size for size in sizes if size <= rising[1] or scale(size) * pixels <= KEY_WIDTH)
            sizes = [last, *(size for size in (rising[0], *sizes) if size < last)]
        note = {"linear": "", "sqrt": ", square root", "log": ", log scale"}[scale.kind]
        ticks = tuple((scale(size) * pixels, number_text(size)) for size in sizes)
        return cls(f"Width: {title[0].lower()}{title[1:]}{note}", ticks)

    def width(self, font: Font) -> float:
        length, label = self.ticks[0]
        return font.width(self.title) + 8 + length + _small(font).width(label) / 2

    def paint(self, shapes: Element, texts: Element, x: float, y: float, font: Font) -> None:
        svg.text(texts, (x, y), self.title, font)
        x += font.width(self.title) + 8
        svg.rect(shapes, x, y - BAR_HEIGHT / 2, self.ticks[0][0], BAR_HEIGHT, _KEY_STYLE).set("class", "msc-width-key")
        ticks = [(x + length, label) for length, label in self.ticks]
        _paint_ticks(shapes, texts, ticks, y, font)
        if len(ticks) > 1 and len(_roomy(ticks, font)) == 1:  # one tick is no scale, so move a second label aside
            (last, other), (place, label) = ticks[:2]
            end = min(place, last - _small(font).width(other) / 2 - 4)
            _paint_tick(shapes, texts, place, end - _small(font).width(label) / 2, label, y, font)


Item = Entry | Key | ColorBar | WidthKey


def size_title(feature: str | None) -> str:
    return "Population size" + " (θ)" * (feature == "theta")


def _paint_ticks(shapes: Element, texts: Element, ticks: Sequence[tuple[float, str]], y: float, font: Font) -> None:
    """Under a bar, as many as have room."""
    for place, label in _roomy(ticks, font):
        _paint_tick(shapes, texts, place, place, label, y, font)


def _paint_tick(shapes: Element, texts: Element, place: float, middle: float, label: str, y: float, font: Font) -> None:
    edge = y + BAR_HEIGHT / 2
    svg.line(shapes, (place, edge), (place, edge + 2.5), "stroke:#666666;stroke-width:0.6")
    svg.text(texts, (middle, y + TICK_ROW), label, _small(font), 0.5)


def _roomy(ticks: Sequence[tuple[float, str]], font: Font) -> list[tuple[float, str]]:
    return uncrowded(ticks, lambda label: _small(font).width(label) + 7)


def _small(font: Font) -> Font:
    return font.sized(min(font.size, 9))


class Legend:
    """Items in centred rows no wider than `width`. One too wide for a row shrinks the type."""

    def __init__(self, items: Sequence[Item], width: float) -> None:
        self._font, self._width = FONT, width
        while self._font.size > 2 and any(item.width(self._font) > width for item in items):
            self._font = self._font.sized(self._font.size - 0.5)
        self._rows: list[list[Item]] = []
        for item in dict.fromkeys(items):
            if self._rows and self._row_width([*self._rows[-1], item]) <= width:
                self._rows[-1].append(item)
            else:
                self._rows.append([item])
        self.height = sum(map(_row_height, self._rows)) + 6.0 * bool(items)

    def paint(self, parent: Element, left: float, top: float) -> None:
        if not self._rows:
            return
        shapes = svg.group(parent, "msc-legend")
        texts, y = svg.text_group(shapes, "msc-legend-text"), top + 6
        for row in self._rows:
            x = left + (self._width - self._row_width(row)) / 2
            for item in row:
                item.paint(shapes, texts, x, y + ROW / 2, self._font)
                x += item.width(self._font) + BETWEEN
            y += _row_height(row)

    def _row_width(self, row: Sequence[Item]) -> float:
        return sum(item.width(self._font) + BETWEEN for item in row) - BETWEEN


def least_width(items: Sequence[Item]) -> float:
    """The width at which no item has to shrink."""
    return max((item.width(FONT) for item in items), default=0.0)


def _row_height(row: Sequence[Item]) -> float:
    return ROW + TICK_ROW * any(not isinstance(item, Entry | Key) for item in row)
