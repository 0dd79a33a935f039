"""The scales in a legend: a colour bar, and a key to the widths of the branches.

Both are a title followed by a bar, with labelled ticks under the bar. Like everything in a legend, they have a `width`
and can `paint` themselves. All distances are in pixels.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.ticks import LabelledTick, ticks_with_room
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import blend
from toytree_msc.geometry.time.ticks import log_ticks, round_below, round_ticks
from toytree_msc.model.trees.population_sizes import ESTIMATED_SIZES
from toytree_msc.model.trees.size_widths import WidthScale

BAR_HEIGHT = 9.0
TITLE_GAP = 8
"""The distance from a title to its bar."""
TICK_LENGTH = 2.5
TICK_ROW_HEIGHT = 13.0
"""The height that the ticks' labels add to a row of the legend. Their middles lie that far below the bar's."""
MAX_TICK_FONT_SIZE = 9
TICK_LABEL_GAP = 7
"""The least distance between two labels; a tick whose label would come closer is left out."""
MOVED_LABEL_GAP = 4
"""The distance between a label that had to be moved aside and its neighbour."""

COLOR_BAR_WIDTH = 130.0
COLOR_BAR_STEPS = 40
"""A colour bar is painted as this many rectangles of one colour each."""
LINEAR_TICK_COUNT = 4
LOG_TICK_COUNT = 8
"""About how many round values are offered as ticks for a colour bar, on each kind of scale."""
MIN_DIGITS = 3
MAX_DIGITS = 17
"""The range of significant digits in a colour bar's labels."""

WIDTH_KEY_LENGTH = 110.0
"""The length that a key to widths keeps within, if that leaves it two ticks."""
WIDTH_KEY_TICK_COUNT = 100
"""So many that `log_ticks` offers the doubles and fivefolds of the powers of ten for any real range of sizes."""
_WIDTH_KEY_STYLE = f"fill:{palettes.PLAIN_FILL};stroke:{palettes.BRANCH_OUTLINE};stroke-width:0.8"
_WIDTH_SCALE_NOTES = {"linear": "", "sqrt": ", square root", "log": ", log scale"}


@dataclass(frozen=True)
class ColorBar:
    """A scale from numbers to colours, which can paint itself in a legend."""

    title: str
    stops: tuple[str, ...]
    """The colours that are blended, from the low end to the high end."""
    low: float
    high: float
    """The values at the two ends."""
    log: bool
    """Whether the scale is logarithmic."""
    clipped_low: bool
    clipped_high: bool
    """Whether some values lie past that end, and so have its colour."""
    counts: bool
    """Whether all values are whole numbers, in which case the ticks between the ends are too."""

    def share(self, value: float) -> float:
        """Return how far along the bar a value lies, from 0 to 1. A value past an end counts as that end."""
        if self.low == self.high:
            return 0.5
        clipped = min(max(value, self.low), self.high)
        if self.log:
            return math.log(clipped / self.low) / math.log(self.high / self.low)
        return (clipped - self.low) / (self.high - self.low)

    def color(self, value: float) -> str:
        """Return the colour of a value."""
        return blend(self.stops, self.share(value))

    def width(self, font: Font) -> float:
        """Return the width of the title and the bar, with the half of the last label that reaches past the bar."""
        return self._bar_indent(font) + COLOR_BAR_WIDTH + font.width(self._label(self.high)) / 2

    def paint(self, shape_group: Element, text_group: Element, x: float, y: float, font: Font) -> None:
        """Add the title, bar and ticks to two SVG groups. The title starts at `x`, and the bar is level with `y`."""
        svg.text(text_group, (x, y), self.title, font)
        left = x + self._bar_indent(font)
        self._paint_bar(shape_group, left, top=y - BAR_HEIGHT / 2)
        ticks = [
            LabelledTick(left + COLOR_BAR_WIDTH * self.share(value), self._label(value))
            for value in self._tick_values()
        ]
        for tick in _ticks_that_fit(ticks, font):
            _paint_tick(shape_group, text_group, tick, label_x=tick.position, bar_y=y, font=font)

    def _paint_bar(self, group: Element, left: float, top: float) -> None:
        """Paint the gradient and its outline. Each step reaches under the next, so that no seam shows."""
        step_width = COLOR_BAR_WIDTH / COLOR_BAR_STEPS
        for step in range(COLOR_BAR_STEPS):
            fill = svg.color_style("fill", blend(self.stops, (step + 0.5) / COLOR_BAR_STEPS))
            width = min(1.5 * step_width, COLOR_BAR_WIDTH - step * step_width)
            svg.rect(group, left + step * step_width, top, width, BAR_HEIGHT, f"{fill};stroke:none")
        svg.rect(group, left, top, COLOR_BAR_WIDTH, BAR_HEIGHT, "fill:none;stroke:#999999;stroke-width:0.5")

    def _tick_values(self) -> list[float]:
        """Return the values that should get a tick if there is room, the most important first.

        Round values come before the two ends, unless an end is clipped or there are too few round values for a scale.
        """
        if self.log:
            round_values = log_ticks(self.low, self.high, LOG_TICK_COUNT)
        else:
            round_values = round_ticks(self.low, self.high, LINEAR_TICK_COUNT)
        if self.counts:
            round_values = [value for value in round_values if value.is_integer()]
        too_few = len(round_values) < 2
        important_ends = []
        if self.clipped_low or too_few:
            important_ends.append(self.low)
        if self.clipped_high or too_few:
            important_ends.append(self.high)
        return [*important_ends, *round_values, self.low, self.high]

    def _label(self, value: float) -> str:
        """Return a tick's text, with enough digits to tell the two ends apart, and with ≤ or ≥ at a clipped end."""
        sign = ""
        if self.clipped_low and value == self.low:
            sign += "≤"
        if self.clipped_high and value == self.high:
            sign += "≥"
        relative_range = (self.high - self.low) / max(abs(self.high), abs(self.low))
        digits = 2 - math.floor(math.log10(relative_range))
        return sign + number_text(value, min(max(MIN_DIGITS, digits), MAX_DIGITS))

    def _bar_indent(self, font: Font) -> float:
        """Return the distance from the start of the title to the bar, which also holds half of the first label."""
        return max(font.width(self.title) + TITLE_GAP, font.width(self._label(self.low)) / 2)


@dataclass(frozen=True)
class WidthKey:
    """A ruler for population sizes: from its start to each tick is the width of a branch of that size."""

    title: str
    ticks: tuple[LabelledTick, ...]
    """At pixels from the ruler's start. The one that ends the ruler is first, and the rest follow by importance."""

    @classmethod
    def for_scale(cls, size_title: str, scale: WidthScale, pixels_per_width: float) -> WidthKey:
        """Return the key for a drawing in which a branch is `scale(size) * pixels_per_width` pixels wide."""
        sizes = _sizes_to_mark(scale, pixels_per_width)
        ticks = tuple(LabelledTick(scale(size) * pixels_per_width, number_text(size)) for size in sizes)
        title = f"Width: {size_title[0].lower()}{size_title[1:]}{_WIDTH_SCALE_NOTES[scale.kind]}"
        return cls(title, ticks)

    def width(self, font: Font) -> float:
        """Return the width of the title and the ruler, with the half of the last label that reaches past the ruler."""
        end = self.ticks[0]
        return font.width(self.title) + TITLE_GAP + end.position + _tick_font(font).width(end.label) / 2

    def paint(self, shape_group: Element, text_group: Element, x: float, y: float, font: Font) -> None:
        """Add the title, ruler and ticks to two SVG groups. The title starts at `x`; the ruler is level with `y`."""
        svg.text(text_group, (x, y), self.title, font)
        left = x + (font.width(self.title) + TITLE_GAP)
        ruler = svg.rect(shape_group, left, y - BAR_HEIGHT / 2, self.ticks[0].position, BAR_HEIGHT, _WIDTH_KEY_STYLE)
        ruler.set("class", "msc-width-key")

        ticks = [LabelledTick(left + tick.position, tick.label) for tick in self.ticks]
        shown_ticks = _ticks_that_fit(ticks, font)
        for tick in shown_ticks:
            _paint_tick(shape_group, text_group, tick, label_x=tick.position, bar_y=y, font=font)
        if len(shown_ticks) == 1 and len(ticks) > 1:
            # One tick is no scale, so a second is painted with its label moved aside.
            end, second, *_ = ticks
            tick_font = _tick_font(font)
            label_right = min(second.position, end.position - tick_font.width(end.label) / 2 - MOVED_LABEL_GAP)
            label_x = label_right - tick_font.width(second.label) / 2
            _paint_tick(shape_group, text_group, second, label_x=label_x, bar_y=y, font=font)


def population_size_title(feature: str | None) -> str:
    """Return the title for a scale of population sizes. `feature` is the annotation that they were read from."""
    if feature == ESTIMATED_SIZES:
        return "Population size (estimated from quartets)"
    return "Population size (θ)" if feature == "theta" else "Population size"


def _sizes_to_mark(scale: WidthScale, pixels_per_width: float) -> list[float]:
    """Return round population sizes for the ticks of a key to widths: the largest, and then the rest by importance."""
    if scale.kind == "linear":
        return [round_below(min(scale.largest, WIDTH_KEY_LENGTH / pixels_per_width)), 0.0]
    sizes = log_ticks(scale.smallest, scale.largest, WIDTH_KEY_TICK_COUNT)
    if len(sizes) < 2:
        sizes = [float(f"{size:.2g}") for size in (scale.smallest, scale.largest)]
    smallest, second_smallest, *_ = sorted(sizes)
    short_enough = [size for size in sizes if scale(size) * pixels_per_width <= WIDTH_KEY_LENGTH]
    largest = max([second_smallest, *short_enough])
    return [largest, *(size for size in (smallest, *sizes) if size < largest)]


def _ticks_that_fit(ticks: Sequence[LabelledTick], font: Font) -> list[LabelledTick]:
    """Return the ticks whose labels have room under a bar, preferring the earlier ones. `font` is the legend's."""
    tick_font = _tick_font(font)
    return ticks_with_room(ticks, lambda label: tick_font.width(label) + TICK_LABEL_GAP)


def _paint_tick(
    shape_group: Element, text_group: Element, tick: LabelledTick, *, label_x: float, bar_y: float, font: Font
) -> None:
    """Paint a tick under the bar whose middle is at `bar_y`, and its label centred on `label_x`."""
    bar_bottom = bar_y + BAR_HEIGHT / 2
    start = tick.position, bar_bottom
    end = tick.position, bar_bottom + TICK_LENGTH
    svg.line(shape_group, start, end, "stroke:#666666;stroke-width:0.6")
    svg.text(text_group, (label_x, bar_y + TICK_ROW_HEIGHT), tick.label, _tick_font(font), anchor=0.5)


def _tick_font(font: Font) -> Font:
    """Return the font for the ticks' labels in a legend whose other text has `font`."""
    return font.sized(min(font.size, MAX_TICK_FONT_SIZE))
