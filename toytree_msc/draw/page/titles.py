"""Titles that are set to a width: those of the panels, or that of the page. All distances are in pixels."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markup import encode_tags
from toytree_msc.draw.primitives.text import LEADING, MIN_LEGIBLE_SIZE, Font
from toytree_msc.draw.primitives.wrapping import wrap_text

PAGE_TITLE_FONT = Font(13)
PAGE_TITLE_HEIGHT = 22.0
PANEL_TITLE_FONT = Font(11)
PANEL_TITLE_HEIGHT = 17.0
"""The heights are those of a title of one line, with the room under it."""
FIRST_LINE_DROP = 8.0
"""The distance from the top of a title's room to the middle of its first line."""


class Titles:
    """Titles in one font, which shrinks until the longest fits. At 6 points they take more lines instead.

    `height` is the room that the tallest takes, which is zero if all are empty.
    """

    def __init__(self, texts: Iterable[str], width: float, *, font: Font, one_line_height: float) -> None:
        """Choose the font in which these texts are no wider than `width`."""
        titles = [text for text in dict.fromkeys(texts) if text]
        size = min((font.fitted(title, width).size for title in titles), default=font.size)
        self._font = font.sized(max(size, MIN_LEGIBLE_SIZE))
        self._lines = {title: wrap_text(title, self._font, width) for title in titles}
        self.height = 0.0
        if titles:
            line_count = max(len(lines) for lines in self._lines.values())
            self.height = one_line_height + (line_count - 1) * LEADING * self._font.size

    @classmethod
    def of_panels(cls, texts: Iterable[str], width: float) -> Titles:
        """Return the titles of panels that are `width` wide."""
        return cls(texts, width, font=PANEL_TITLE_FONT, one_line_height=PANEL_TITLE_HEIGHT)

    @classmethod
    def of_pages(cls, texts: Iterable[str], width: float) -> Titles:
        """Return the titles of pages that are `width` wide."""
        return cls(texts, width, font=PAGE_TITLE_FONT, one_line_height=PAGE_TITLE_HEIGHT)

    def paint(self, parent: Element, class_name: str, title: str, *, middle: float, top: float) -> None:
        """Add one of the titles to the SVG element `parent`, centred on the x `middle`, from the y `top` downward."""
        if not title:
            return
        group = svg.text_group(parent, class_name)
        for row, line in enumerate(self._lines[title]):
            y = top + FIRST_LINE_DROP + row * LEADING * self._font.size
            svg.text(group, (middle, y), line, self._font, anchor=0.5)


def page_title(label: str | None, caption: str) -> str:
    """Return the title of a page: the caller's `label=`, and then the page's own caption."""
    parts = [encode_tags(str(label or "")), caption]
    return ": ".join(part for part in parts if part)
