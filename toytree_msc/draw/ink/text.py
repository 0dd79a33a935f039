"""Measure text in Arimo, which has the widths of Helvetica and Arial."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

import fontpkg_arimo
import toyplot.units
from reportlab.pdfbase.ttfonts import TTFont

from toytree_msc.errors import MSCError, check_choice, check_number

FAMILY = "Helvetica,Arial,Arimo,Liberation Sans,sans-serif"
INK = "#222222"
BOLD_WIDTH = 1.1
ASCENT, DESCENT = 0.76, 0.22
"""Of the font size. Their sum is the height that a line of text takes."""
LEADING = 1.18
"""Labels side by side stand at least this many font sizes apart."""


@dataclass(frozen=True)
class Font:
    size: float
    color: str = INK
    italic: bool = False
    bold: bool = False

    def width(self, text: str) -> float:
        return _width(text) * self.size * (BOLD_WIDTH if self.bold else 1)

    def sized(self, size: float) -> Font:
        return replace(self, size=size)

    def fitted(self, text: str, width: float) -> Font:
        """This font, smaller if the text would be wider than `width`."""
        return self.sized(self.size * min(1.0, width / (self.width(text) or 1)))

    def styled(self, name: str, style: Mapping[str, Any] | None) -> Font:
        """With the CSS-like settings of an option such as `tip_labels_style`."""
        if not isinstance(style or {}, Mapping):
            raise MSCError(f'{name} must be a dict such as {{"font-size": 12}}, not {style!r}.')
        font = self
        for key, value in (style or {}).items():
            key = check_choice(f"{name} key", str(key).replace("_", "-"), _STYLE_KEYS)
            if key == "font-size":
                font = font.sized(pixels("font-size", value))
            elif key == "fill":
                font = replace(font, color=value)
            elif key == "font-style":
                font = replace(font, italic=value in ("italic", "oblique"))
            else:
                font = replace(font, bold=value in ("bold", "bolder", 600, 700, 800, 900))
        return font


_STYLE_KEYS = ("font-size", "fill", "font-style", "font-weight")


def pixels(name: str, length: Any) -> float:
    """A number of pixels, or text with a unit such as "85mm", at 96 pixels to the inch."""
    try:
        if isinstance(length, str):
            length = toyplot.units.convert(length.replace(" ", ""), "px") if length[-1:].isalpha() else float(length)
        elif isinstance(length, tuple):
            length = toyplot.units.convert(length, "px")
    except (ValueError, TypeError, AttributeError):
        raise MSCError(f'{name} must be pixels or a length such as "85mm" or "3.5in", not {length!r}.') from None
    return check_number(name, length)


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
