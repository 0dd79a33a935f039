"""Draw pages that share their layout and legend, but have each their own lines of notes at the foot."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import FigureContent
from toytree_msc.draw.figure import Figure
from toytree_msc.draw.overview.page import COLUMN_WIDTH
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.lengths import to_pixels
from toytree_msc.draw.primitives.text import Font
from toytree_msc.draw.toyplot_internals.marks import add_canvas_overlay
from toytree_msc.options.drawing import DrawingOptions
from toytree_msc.order.solve import OrderRequest

FONT = Font(10)
LINE_HEIGHT = 14.0
TOP_MARGIN = 6.0
"""The distance from the figure to the notes. Both are in pixels."""


class FigureWithNotes:
    """The pages of a Figure, all made taller by the room that the longest notes need."""

    def __init__(
        self,
        contents: Sequence[FigureContent],
        notes: Sequence[Sequence[str]],
        options: DrawingOptions,
        request: OrderRequest,
    ) -> None:
        """Lay out the pages. `notes` has the sentences of each, which `legend=False` leaves out."""
        page = options.page
        self._notes = notes if page.legend else [[] for _ in notes]
        self._padding = page.padding
        self._notes_height: float | None = None
        if page.height is not None:  # That height includes the notes. A width that is still open may turn out narrow.
            width = COLUMN_WIDTH if page.width is None else to_pixels("width", page.width)
            self._notes_height = self._height_needed(width)
            height = max(to_pixels("height", page.height) - self._notes_height, 1)
            options = options._replace(page=replace(page, height=height))
        self._figure = Figure(contents, options, request)

    def draw(self, page_index: int) -> Any:
        """Draw one page, and return its toyplot canvas."""
        page = self._figure.draw(page_index)
        canvas = page.canvas
        if self._notes_height is None:
            self._notes_height = self._height_needed(canvas.width)
        lines = self._lines(self._notes[page_index], canvas.width)
        top_middle = (canvas.width / 2, canvas.height - self._padding + TOP_MARGIN)
        add_canvas_overlay(page.axes[0], partial(_paint_lines, lines, top_middle))
        canvas.height += self._notes_height
        return canvas

    def _height_needed(self, page_width: float) -> float:
        """Return the pixels that the longest notes take on pages of this width."""
        line_count = max(len(self._lines(sentences, page_width)) for sentences in self._notes)
        return TOP_MARGIN + LINE_HEIGHT * line_count if line_count else 0.0

    def _lines(self, sentences: Sequence[str], page_width: float) -> list[str]:
        """Return the sentences as lines that fit on a page of this width. Each sentence starts a line."""
        lines = []
        for sentence in sentences:
            first_word, *words = sentence.split(" ")
            lines.append(first_word)
            for word in words:
                if FONT.width(f"{lines[-1]} {word}") <= page_width - 2 * self._padding:
                    lines[-1] += f" {word}"
                else:
                    lines.append(word)
        return lines


def _paint_lines(lines: Sequence[str], top_middle: svg.Point, parent: Element) -> None:
    """Add centred lines of text to the SVG element `parent`, from a point downward."""
    x, top = top_middle
    group = svg.text_group(parent, "msc-notes")
    for row, line in enumerate(lines):
        svg.text(group, (x, top + (row + 0.5) * LINE_HEIGHT), line, FONT, anchor=0.5)
