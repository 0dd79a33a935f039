"""The TrueType font of an export: Arimo, or the caller's own."""

from __future__ import annotations

import base64
import hashlib
import io
import re
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from toytree_msc.draw.primitives.font_families import DEFAULT
from toytree_msc.draw.primitives.text import BOLD_WIDTH, Font, bundled_font
from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.options.types import PathLike

_FONT_SIZE = re.compile(r"font-size:([\d.]+)px")
_EMBEDDED = "toytree-msc-font"


class Typeface:
    """A regular font and its italic, registered with reportlab. The caller's font has no italic of its own."""

    def __init__(self, path: PathLike | None) -> None:
        self._data: bytes | None = None
        self.given = path is not None
        if path is None:
            self.regular, self.italic = bundled_font(), bundled_font(italic=True)
        else:
            try:
                self._data = Path(path).expanduser().read_bytes()
                name = f"toytree_msc-{hashlib.sha256(self._data).hexdigest()[:16]}"
                self.regular = self.italic = TTFont(name, io.BytesIO(self._data))
            except Exception as error:  # reportlab raises whatever a malformed table leads to
                raise MSCError(f"font={str(path)!r} cannot be used ({error}). Pass a TrueType (.ttf) file.") from None
        for font in (self.regular, self.italic):
            if font.fontName not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(font)
        self._missing: set[str] = set()

    def note_glyphs(self, svg: Element) -> None:
        glyphs = self.regular.face.charToGlyph
        self._missing.update(c for text in svg.iter("text") for c in text.text or "" if not glyphs.get(ord(c)))

    def warn_of_missing_glyphs(self) -> None:
        if self._missing:
            warn(
                f"The font has no glyph for {comma_list(sorted(self._missing))}, so a box is drawn instead. "
                "Pass a TrueType file that has them as font=."
            )

    def refit(self, svg: Element) -> None:
        """Keep labels within the room that was measured for them, and on their anchors.

        If this font is wider, all labels of a group shrink alike.
        """
        if self._data is None:
            return
        for group in svg.iter("g"):
            texts = [text for text in group.findall("text") if "data-anchor" in text.attrib]
            measured = [_font_of(text).width(text.text or "") for text in texts]
            widths = [
                self.regular.stringWidth(text.text, font.size) * (BOLD_WIDTH if font.bold else 1)
                for text, font in zip(texts, map(_font_of, texts), strict=True)
            ]
            factor = min([1.0, *(old / new for old, new in zip(measured, widths, strict=True) if new)])
            starts = [i for i, text in enumerate(texts) if "data-run" not in text.attrib]
            for first, stop in pairwise([*starts, len(texts)]):
                x = -float(texts[first].attrib["data-anchor"]) * factor * sum(widths[first:stop])
                for text, width in zip(texts[first:stop], widths[first:stop], strict=True):
                    size = f"font-size:{factor * _font_of(text).size:.2f}px"
                    text.set("style", _FONT_SIZE.sub(size, text.attrib["style"]))
                    text.set("x", f"{x:.4f}")
                    text.set("y", f"{factor * float(text.attrib['y']):.4f}")
                    x += factor * width

    def embed(self, svg: Element) -> None:
        """Make browsers use the caller's font. They have Arimo's widths anyway, in Helvetica or Arial."""
        if self._data is not None:
            source = f"url(data:font/ttf;base64,{base64.b64encode(self._data).decode()})"
            rules = f"@font-face{{font-family:{_EMBEDDED};src:{source}}}text{{font-family:{_EMBEDDED}!important}}"
            SubElement(SubElement(svg, "defs"), "style").text = rules


def _font_of(text: Element) -> Font:
    style = dict(part.split(":") for part in text.attrib["style"].split(";"))
    size, family = float(style["font-size"].removesuffix("px")), style.get("font-family", DEFAULT)
    return Font(size, italic="font-style" in style, bold="font-weight" in style, family=family)
