"""Make a vector PDF with embedded fonts from SVG, through toyplot's reportlab back end, and a PNG from that PDF."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import toyplot.reportlab
from reportlab import rl_config
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from toytree_msc.draw.primitives.font_families import standard_pdf_font
from toytree_msc.draw.primitives.text import BOLD_WIDTH_FACTOR
from toytree_msc.errors import MSCError
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.pdf_workarounds import fill_as_polygons, simplify_style_lists

POINTS_PER_INCH = 72
"""A PDF is measured in points."""
POINTS_PER_PIXEL = 0.75
"""An SVG is measured in pixels, of which an inch has 96."""
MAX_PNG_PIXELS = 400_000_000
"""A PNG whose width times its height would be more than this is refused."""
ITALIC_SLANT = 12
"""Where a font has no italic, its regular letters are slanted by this many degrees."""
BOLD_OUTLINE_WIDTH = 0.03
"""Where a font has no bold, its regular letters get an outline this wide, in font sizes."""

_FILL_AND_STROKE_TEXT = 2
"""PDF's code for the text mode that both fills and outlines letters."""
_ROUND_JOIN = 1
"""PDF's code for lines with round corners."""
_LOCK = threading.RLock()
"""Neither PDFium nor reportlab's fonts, which all documents share, may be used by two threads at once."""


class _PdfPath(PDFPathObject):
    """A path that writes its corners with four decimals, which is far quicker than reportlab's way."""

    def moveTo(self, x: float, y: float) -> None:
        """Start a new line at a point."""
        self._code_append(f"{x:.4f} {y:.4f} m")

    def lineTo(self, x: float, y: float) -> None:
        """Go on straight to a point."""
        self._code_append(f"{x:.4f} {y:.4f} l")


class _PdfDocument(Canvas):
    """A reportlab document for toyplot's back end to draw on, which changes some of what it is asked to draw.

    The back end asks for PDF's standard fonts, which are not embedded. Here the typeface takes the place of Helvetica,
    and if it is the caller's own, also of Times and Courier. The methods in camel case override reportlab's.
    """

    def __init__(self, file: io.BytesIO, typeface: Typeface) -> None:
        """Start a document whose bytes depend on its pages alone: it gets no current date and no random id."""
        self._typeface = typeface
        self._requested_font = "Helvetica"
        self._requested_size = 12.0
        super().__init__(file, initialFontName=typeface.regular.fontName, invariant=1, pageCompression=1)
        self.setCreator("toytree_msc")
        self.setAuthor("")
        self.setTitle("")
        self.setSubject("")

    def setFont(self, name: str, size: float, leading: float | None = None) -> None:
        """Only remember the standard font that is asked for, since the font to use depends on the text too."""
        self._requested_font = name
        self._requested_size = size

    def drawString(self, x: float, y: float, text: str | None, **options: Any) -> None:
        """Draw text in the font that stands for the requested one, and imitate an italic or a bold that it lacks."""
        text = text or ""
        typeface = self._typeface
        size = self._requested_size
        kind = self._requested_font.split("-")[0].lower()  # "Times-BoldItalic" is of the kind "times"
        italic = self._requested_font.endswith(("Oblique", "Italic"))
        bold = "Bold" in self._requested_font

        standard_font = None if typeface.is_custom else standard_pdf_font(kind, text, italic=italic, bold=bold)
        embedded_font = typeface.italic if italic else typeface.regular
        super().setFont(standard_font or embedded_font.fontName, size)
        if italic and typeface.is_custom:
            self.skew(0, ITALIC_SLANT)
        if bold and not standard_font and text:  # outlined, and spaced out to the width that was measured
            self.setStrokeColor(self._fillColorObj)
            self.setLineWidth(BOLD_OUTLINE_WIDTH * size)
            options["mode"] = _FILL_AND_STROKE_TEXT
            options["charSpace"] = (BOLD_WIDTH_FACTOR - 1) * self.stringWidth(text) / len(text)
        super().drawString(x, y, text, **options)

    def beginPath(self) -> _PdfPath:
        """Return a new, empty path."""
        return _PdfPath()

    def drawPath(self, path: Any, stroke: int = 1, **options: Any) -> None:
        """Draw a path, without its line if the width is zero. That means no line in SVG, but a hairline in PDF."""
        has_line = stroke and self._lineWidth
        super().drawPath(path, stroke=1 if has_line else 0, **options)

    def clipPath(self, path: Any, stroke: int = 1, fill: int = 0, **options: Any) -> None:
        """Clip to a path without painting it. toyplot would paint its clipping rectangles over what lies beneath."""
        super().clipPath(path, stroke=0, fill=0, **options)


def pdf_bytes(pages: Iterable[Element], typeface: Typeface) -> bytes:
    """Return a PDF with a page for each <svg> element, and warn of characters that the typeface lacks.

    The same pages give the same bytes. The elements are changed on the way.
    """
    with _LOCK:
        file = io.BytesIO()
        document = _PdfDocument(file, typeface)
        for svg in pages:
            typeface.record_missing_glyphs(svg)
            _add_page(document, svg)
        _save_in_binary(document)
        typeface.warn_of_missing_glyphs()
        return file.getvalue()


def _save_in_binary(document: _PdfDocument) -> None:
    """Finish a document without spelling its compressed pages out in ASCII, which is slow and makes them larger.

    reportlab has only one such setting for all documents, so it is put back afterward.
    """
    uses_ascii = rl_config.useA85
    rl_config.useA85 = False
    try:
        document.save()
    finally:
        rl_config.useA85 = uses_ascii


def _add_page(document: _PdfDocument, svg: Element) -> None:
    """Draw an <svg> element as the next page of a document, at its own size."""
    fill_as_polygons(svg)
    simplify_style_lists(svg)
    width = float(svg.attrib["width"].removesuffix("px")) * POINTS_PER_PIXEL
    height = float(svg.attrib["height"].removesuffix("px")) * POINTS_PER_PIXEL
    document.setPageSize((width, height))
    # A PDF counts points up from the bottom left, and an SVG counts pixels down from the top left.
    document.translate(0, height)
    document.scale(POINTS_PER_PIXEL, -POINTS_PER_PIXEL)
    document.setLineJoin(_ROUND_JOIN)  # the back end does not read stroke-linejoin
    toyplot.reportlab.render(svg, document)
    document.showPage()


def png_bytes(pdf: bytes, dpi: float) -> bytes:
    """Return the first page of a PDF as a PNG with `dpi` pixels to the inch, rendered by PDFium."""
    with _LOCK:
        import pypdfium2  # only PNGs need it

        document = pypdfium2.PdfDocument(pdf)
        try:
            image = _render_page(document[0], dpi)
        finally:
            document.close()
        file = io.BytesIO()
        image.save(file, "PNG", dpi=(dpi, dpi))
        return file.getvalue()


def _render_page(page: Any, dpi: float) -> Any:
    """Return one of PDFium's pages as a Pillow image, whose sides are rounded to the nearest pixel."""
    width, height = (max(round(points * dpi / POINTS_PER_INCH), 1) for points in page.get_size())
    if width * height > MAX_PNG_PIXELS:
        raise MSCError(f"At dpi={dpi:g} the PNG would be {width} by {height} pixels. Lower dpi, or save a PDF.")
    bitmap = page.render(scale=dpi / POINTS_PER_INCH)
    image = bitmap.to_pil().crop((0, 0, width, height))
    bitmap.close()  # at once, under the lock, and not whenever another thread collects garbage
    return image
