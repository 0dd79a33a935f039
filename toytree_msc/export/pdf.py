"""Vector PDF with embedded fonts, through toyplot's reportlab back end, and PNG from that PDF."""

from __future__ import annotations

import io
import threading
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, ParamSpec, TypeVar
from xml.etree.ElementTree import Element

import toyplot.reportlab
from reportlab.pdfgen.canvas import Canvas

from toytree_msc.draw.primitives.font_families import standard_font
from toytree_msc.draw.primitives.text import BOLD_WIDTH
from toytree_msc.errors import MSCError
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.paths import fill_as_polygons, plain_lists

POINTS_PER_PIXEL = 0.75
MAX_PNG_PIXELS = 400_000_000
SLANT, BOLD_STROKE = 12, 0.03
"""Where a font has no italic or bold: the slant in degrees, and the outline as a share of the size."""
_LOCK = threading.RLock()
"""Neither PDFium nor reportlab's fonts, which all documents share, may be used by two threads at once."""
_T = TypeVar("_T")
_P = ParamSpec("_P")


def _locked(function: Callable[_P, _T]) -> Callable[_P, _T]:
    @wraps(function)
    def one_at_a_time(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        with _LOCK:
            return function(*arguments, **keywords)

    return one_at_a_time


class _Document(Canvas):
    """Puts the typeface in place of Helvetica, which is not embedded; the caller's, also of Times and Courier."""

    def __init__(self, file: io.BytesIO, typeface: Typeface) -> None:
        self._typeface, self._asked = typeface, ("Helvetica", 12.0)
        super().__init__(file, initialFontName=typeface.regular.fontName, invariant=1, pageCompression=1)
        self.setCreator("toytree_msc")
        self.setAuthor("")
        self.setTitle("")
        self.setSubject("")

    def setFont(self, name: str, size: float, leading: float | None = None) -> None:
        self._asked = name, size

    def drawString(self, x: float, y: float, text: str | None, **options: Any) -> None:
        (name, size), typeface, text = self._asked, self._typeface, text or ""
        italic, bold = name.endswith(("Oblique", "Italic")), "Bold" in name
        standard = None if typeface.given else standard_font(name.split("-")[0].lower(), italic, bold, text)
        super().setFont(standard or (typeface.italic if italic else typeface.regular).fontName, size)
        if italic and typeface.given:
            self.skew(0, SLANT)
        if bold and not standard and text:  # outlined, and spaced out to the width that was measured
            self.setStrokeColor(self._fillColorObj)
            self.setLineWidth(BOLD_STROKE * size)
            options |= {"mode": 2, "charSpace": (BOLD_WIDTH - 1) * self.stringWidth(text) / len(text)}
        super().drawString(x, y, text, **options)

    def drawPath(self, path: Any, stroke: int = 1, **options: Any) -> None:
        """A width of zero means no line in SVG, but a hairline in PDF."""
        super().drawPath(path, stroke=int(bool(stroke and self._lineWidth)), **options)

    def clipPath(self, path: Any, stroke: int = 1, fill: int = 0, **options: Any) -> None:
        """toyplot would paint its clipping rectangles over what lies beneath them."""
        super().clipPath(path, stroke=0, fill=0, **options)


@_locked
def pdf_bytes(pages: Iterable[Element], typeface: Typeface) -> bytes:
    """One page per SVG element. The same pages give the same bytes."""
    file = io.BytesIO()
    document = _Document(file, typeface)
    for svg in pages:
        typeface.note_glyphs(svg)
        fill_as_polygons(svg)
        plain_lists(svg)
        width, height = (float(svg.attrib[side].removesuffix("px")) for side in ("width", "height"))
        document.setPageSize((width * POINTS_PER_PIXEL, height * POINTS_PER_PIXEL))
        document.translate(0, height * POINTS_PER_PIXEL)
        document.scale(POINTS_PER_PIXEL, -POINTS_PER_PIXEL)
        document.setLineJoin(1)  # the back end does not read stroke-linejoin
        toyplot.reportlab.render(svg, document)
        document.showPage()
    document.save()
    typeface.warn_of_missing_glyphs()
    return file.getvalue()


@_locked
def png_bytes(pdf: bytes, dpi: float) -> bytes:
    import pypdfium2

    document = pypdfium2.PdfDocument(pdf)
    try:
        page = document[0]
        width, height = (max(round(side * dpi / 72), 1) for side in page.get_size())
        if width * height > MAX_PNG_PIXELS:
            raise MSCError(f"At dpi={dpi:g} the PNG would be {width} by {height} pixels. Lower dpi, or save a PDF.")
        bitmap = page.render(scale=dpi / 72)
        image = bitmap.to_pil().crop((0, 0, width, height))
        bitmap.close()  # now, and not whenever another thread collects garbage
    finally:
        document.close()
    file = io.BytesIO()
    image.save(file, "PNG", dpi=(dpi, dpi))
    return file.getvalue()
