"""Measure text, so that a page can be laid out before any browser or PDF viewer has set it.

By default text is measured in Arimo. That font is installed with the package, and has the widths of Helvetica and
Arial, which is what browsers show.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

import fontpkg_arimo
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfbase.ttfonts import TTFont

from toytree_msc.draw.primitives import markup
from toytree_msc.draw.primitives.font_families import DEFAULT_FAMILY, font_kind, standard_pdf_font

TEXT_COLOR = "#222222"
"""The colour of text by default."""
BOLD_WIDTH_FACTOR = 1.1
"""Bold text is taken to be this many times as wide as regular text, since we have no widths for bold Arimo."""
ASCENT = 0.76
"""How far letters reach above the baseline, in font sizes."""
DESCENT = 0.22
"""How far letters reach below the baseline, in font sizes. With ASCENT, this is the height of a line of text."""
LEADING = 1.18
"""The least distance between the baselines of labels that stand side by side, in font sizes."""
TIGHT_LEADING = 0.94
"""Where room is short, names stand this many font sizes apart. The tails of one then just clear the next."""
MIN_LEGIBLE_SIZE = 8.0
"""A font size in pixels, which is 6 points. No text is smaller unless the caller's own sizes make it so."""
SCRIPT_SIZE = 0.7
"""The size of subscripts and superscripts, in font sizes."""
SUBSCRIPT_RISE = -0.14
"""How far above the baseline a subscript stands, in font sizes."""
SUPERSCRIPT_RISE = 0.3
"""How far above the baseline a superscript stands, in font sizes."""

_UNITS_PER_FONT_SIZE = 1000
"""reportlab gives the widths of characters in thousandths of the font size."""
_MISSING_WIDE_WIDTH = 1000
"""The width, in those units, that is assumed for a wide East Asian character that Arimo lacks."""
_MISSING_WIDTH = 750
"""The width, in those units, that is assumed for any other character that Arimo lacks."""


class TextRun(NamedTuple):
    """A part of a label that is all in one font."""

    text: str
    font: Font
    rise: float
    """How far above the label's baseline it stands, in pixels."""


@dataclass(frozen=True)
class Font:
    """How text looks. Its methods take text that may have the styles of `markup.encode_tags`."""

    size: float
    """In pixels."""
    color: str = TEXT_COLOR
    italic: bool = False
    bold: bool = False
    opacity: float = 1.0
    family: str = DEFAULT_FAMILY
    """A CSS font-family list."""

    def width(self, text: str) -> float:
        """Return the width of the text in pixels."""
        return sum(run.font._plain_width(run.text) for run in self.runs(text))

    def runs(self, text: str) -> Iterator[TextRun]:
        """Yield the parts of the text from left to right, each with this font as its tags have changed it."""
        for part, styles in markup.styled_parts(text):
            if not styles:
                yield TextRun(part, self, rise=0.0)
                continue
            rise = 0.0
            if "sup" in styles:
                rise += SUPERSCRIPT_RISE
            if "sub" in styles:
                rise += SUBSCRIPT_RISE
            font = replace(
                self,
                size=self.size * SCRIPT_SIZE if rise else self.size,
                italic=self.italic or "i" in styles,
                bold=self.bold or "b" in styles,
            )
            yield TextRun(part, font, rise=rise * self.size)

    def sized(self, size: float) -> Font:
        """Return this font at another size."""
        return replace(self, size=size)

    def fitted(self, text: str, width: float) -> Font:
        """Return this font, made smaller if the text would otherwise be more than `width` pixels wide."""
        full_width = self.width(text) or 1
        return self.sized(self.size * min(1.0, width / full_width))

    def _plain_width(self, text: str) -> float:
        """Return the width in pixels of text without tags, in the font that a PDF would set it in."""
        if self.family != DEFAULT_FAMILY:
            pdf_font = standard_pdf_font(font_kind(self.family), text, italic=self.italic, bold=self.bold)
            if pdf_font:
                return float(stringWidth(text, pdf_font, self.size))
        width = _arimo_width(text) * self.size
        return width * BOLD_WIDTH_FACTOR if self.bold else width


@cache
def bundled_font(italic: bool = False) -> TTFont:
    """Return Arimo or its italic as reportlab's font object, which is loaded on first use."""
    name = "Arimo-Italic" if italic else "Arimo"
    return TTFont(f"toytree_msc-{name}", str(fontpkg_arimo.ROOT / "files" / f"{name}[wght].ttf"))


@lru_cache(maxsize=1 << 14)
def _arimo_width(text: str) -> float:
    """Return the width of plain text in Arimo, in font sizes.

    A character that Arimo lacks is taken to be as wide as another font would make it.
    """
    widths = bundled_font().face.charWidths
    total = sum(widths.get(ord(character), _assumed_width(character)) for character in text)
    return float(total) / _UNITS_PER_FONT_SIZE


def _assumed_width(character: str) -> int:
    """Return the likely width of a character in a font that we cannot measure, in thousandths of the font size."""
    is_wide = unicodedata.east_asian_width(character) in ("W", "F")  # Unicode's classes Wide and Fullwidth
    return _MISSING_WIDE_WIDTH if is_wide else _MISSING_WIDTH
