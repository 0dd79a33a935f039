"""Measure text: by default in Arimo, which has the widths of Helvetica and Arial."""

from __future__ import annotations

import math
import numbers
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import fontpkg_arimo
import toyplot.units
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfbase.ttfonts import TTFont

from toytree_msc.draw.primitives import font_families as families
from toytree_msc.draw.primitives import markup
from toytree_msc.errors import MSCError, check_number

INK = "#222222"
BOLD_WIDTH = 1.1
ASCENT, DESCENT = 0.76, 0.22
"""Of the font size. Their sum is the height that a line of text takes."""
LEADING = 1.18
"""Labels side by side stand at least this many font sizes apart."""
SCRIPT_SIZE, SUB_RISE, SUP_RISE = 0.7, -0.14, 0.3


@dataclass(frozen=True)
class Font:
    size: float
    color: str = INK
    italic: bool = False
    bold: bool = False
    opacity: float = 1.0
    family: str = families.DEFAULT

    def width(self, text: str) -> float:
        return sum(font._plain_width(part) for part, font, _ in self.runs(text))

    def runs(self, text: str) -> Iterator[tuple[str, Font, float]]:
        """The stretches of a marked text, each with its font and how far it is raised."""
        for part, styles in markup.runs(text):
            rise = SUP_RISE * ("sup" in styles) + SUB_RISE * ("sub" in styles)
            size = self.size * SCRIPT_SIZE if rise else self.size
            italic, bold = self.italic or "i" in styles, self.bold or "b" in styles
            yield part, replace(self, size=size, italic=italic, bold=bold) if styles else self, rise * self.size

    def _plain_width(self, text: str) -> float:
        if self.family != families.DEFAULT:
            standard = families.standard_font(families.kind_of(self.family), self.italic, self.bold, text)
            if standard:
                return float(stringWidth(text, standard, self.size))
        return _width(text) * self.size * (BOLD_WIDTH if self.bold else 1)

    def sized(self, size: float) -> Font:
        return replace(self, size=size)

    def fitted(self, text: str, width: float) -> Font:
        """This font, smaller if the text would be wider than `width`."""
        return self.sized(self.size * min(1.0, width / (self.width(text) or 1)))


def pixels(name: str, length: Any, signed: bool = False) -> float:
    """A number of pixels, or text with a unit such as "85mm", at 96 pixels to the inch."""
    try:
        if isinstance(length, str):
            length = toyplot.units.convert(length.replace(" ", ""), "px") if length[-1:].isalpha() else float(length)
        elif isinstance(length, tuple):
            length = toyplot.units.convert(length, "px")
    except (ValueError, TypeError, AttributeError):
        raise MSCError(f'{name} must be pixels or a length such as "85mm" or "3.5in", not {length!r}.') from None
    if signed and not (isinstance(length, numbers.Real) and math.isfinite(length)):
        raise MSCError(f"{name} must be a number of pixels, not {length!r}.")
    return float(length) if signed else check_number(name, length)


def number_text(value: float, digits: int = 3) -> str:
    """A number as short as its significant digits allow, in full where that is easier to read."""
    rounded = float(f"{value:.{digits}g}")
    if 1000 <= abs(rounded) < 1e7 and rounded.is_integer():
        return f"{rounded:,.0f}" if abs(rounded) >= 1e4 else f"{rounded:.0f}"
    mantissa, _, power = f"{rounded:.{digits}g}".partition("e")
    return f"{mantissa}e{int(power)}" if power else mantissa


@cache
def bundled_font(italic: bool = False) -> TTFont:
    name = "Arimo-Italic" if italic else "Arimo"
    return TTFont(f"toytree_msc-{name}", str(fontpkg_arimo.ROOT / "files" / f"{name}[wght].ttf"))


@lru_cache(maxsize=1 << 14)
def _width(text: str) -> float:
    """In font sizes. A character that Arimo lacks is taken to be as wide as another font would make it."""
    widths = bundled_font().face.charWidths
    fallbacks = (1000 if unicodedata.east_asian_width(c) in "WF" else 750 for c in text)
    return float(sum(widths.get(ord(c), other) for c, other in zip(text, fallbacks, strict=True))) / 1000
