"""The entries of a legend: a symbol, and the text that says what it means.

Like everything in a legend, an entry has a `width` and can `paint` itself. All distances are in pixels.
"""

from __future__ import annotations

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.primitives.markers import FillAndStroke
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.styling import palettes

SYMBOL_ROOM = 22.0
"""The distance from the start of an entry that has a symbol to its text."""
LINE_LENGTH = 17
MARKER_SIZE = 6.5
SWATCH_INDENT = 3
SWATCH_WIDTH = 14
SWATCH_HEIGHT = 9
GAP_IN_GROUP = 5.0
"""The distance between the entries of a `LegendGroup`."""
ARROW_HEAD = ((10, -5), (17, 0), (10, 5))
"""The corners of the head of an arrow, as (dx, dy) from the start of its entry."""
ARROW_OUTLINE = ((0, -2), (10, -2), *ARROW_HEAD, (10, 2), (0, 2))
"""The corners of the whole arrow, likewise."""


@dataclass(frozen=True)
class LegendEntry:
    """A symbol with its text, or a remark that has only text."""

    label: str
    color: str
    symbol: str
    """One of "fill" for a swatch of colour, "line", "arrow", a marker's shape such as "o", or "" for a remark."""
    dashes: str = ""
    """The SVG dash pattern of a line, or of a swatch's outline."""
    hollow: bool = False
    """Whether a marker is white, with an outline in the colour."""
    glow: str = ""
    """The colour of a broad stroke under a line, if it has one."""

    @classmethod
    def remark(cls, text: str) -> LegendEntry:
        """Return an entry that has text and no symbol."""
        return cls(label=text, color="", symbol="")

    def width(self, font: Font) -> float:
        """Return the width of the symbol and the text together."""
        return self._text_indent + font.width(self.label)

    def paint(self, shape_group: Element, text_group: Element, x: float, y: float, font: Font) -> None:
        """Add the symbol and the text to two SVG groups. The entry starts at `x`, and its middle is level with `y`."""
        if self.symbol == "fill":
            self._paint_swatch(shape_group, x, y)
        elif self.symbol == "arrow":
            self._paint_arrow(shape_group, x, y)
        elif self.symbol == "line":
            self._paint_line(shape_group, x, y)
        elif self.symbol:
            pen = FillAndStroke.hollow(self.color) if self.hollow else FillAndStroke(self.color)
            markers.paint(shape_group, (x + SYMBOL_ROOM / 2, y), self.symbol, MARKER_SIZE, pen)
        svg.text(text_group, (x + self._text_indent, y), self.label, font)

    @property
    def _text_indent(self) -> float:
        """Return the distance from the start of the entry to its text."""
        return SYMBOL_ROOM if self.symbol else 0.0

    @property
    def _dash_style(self) -> str:
        """Return what must be added to an SVG style for the dashes; nothing for a solid line."""
        return f";stroke-dasharray:{self.dashes}" if self.dashes else ""

    def _paint_swatch(self, group: Element, x: float, y: float) -> None:
        """Paint a small rectangle of the entry's colour."""
        style = f"{svg.color_style('fill', self.color)};stroke:#999999;stroke-width:0.5{self._dash_style}"
        svg.rect(group, x + SWATCH_INDENT, y - SWATCH_HEIGHT / 2, SWATCH_WIDTH, SWATCH_HEIGHT, style)

    def _paint_arrow(self, group: Element, x: float, y: float) -> None:
        """Paint an arrow like those of gene flow, whose head has the colour of its outline."""
        outline = [(x + dx, y + dy) for dx, dy in ARROW_OUTLINE]
        head = [(x + dx, y + dy) for dx, dy in ARROW_HEAD]
        svg.polygon(group, outline, f"fill:{self.color};stroke:{palettes.FLOW_EDGE};stroke-width:0.6")
        svg.polygon(group, head, f"fill:{palettes.FLOW_EDGE};stroke:none")

    def _paint_line(self, group: Element, x: float, y: float) -> None:
        """Paint a short line, over its glow if it has one."""
        start = x, y
        end = x + LINE_LENGTH, y
        if self.glow:
            svg.line(group, start, end, f"stroke:{self.glow};stroke-width:6")
        svg.line(group, start, end, f"{svg.color_style('stroke', self.color)};stroke-width:1.8{self._dash_style}")


@dataclass(frozen=True)
class LegendGroup:
    """Entries that belong together, and so are never split between the rows of a legend."""

    entries: tuple[LegendEntry, ...]

    def width(self, font: Font) -> float:
        """Return the width of the entries side by side."""
        return sum(entry.width(font) + GAP_IN_GROUP for entry in self.entries) - GAP_IN_GROUP

    def paint(self, shape_group: Element, text_group: Element, x: float, y: float, font: Font) -> None:
        """Add the entries to two SVG groups. The first starts at `x`, and their middles are level with `y`."""
        for entry in self.entries:
            entry.paint(shape_group, text_group, x, y, font)
            x += entry.width(font) + GAP_IN_GROUP
