"""Load the TrueType font of an export, which is the bundled Arimo or the caller's own.

A figure is laid out before the font of its export is known. So with the caller's font, the labels in the finished SVG
are fitted again. They are the <text> elements of `draw.primitives.svg.text`: one for each run of a label that has one
style, all with the attribute `data-anchor`, and all but a label's first with `data-run`.
"""

from __future__ import annotations

import base64
import hashlib
import io
import re
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from toytree_msc.draw.primitives.font_families import DEFAULT_FAMILY
from toytree_msc.draw.primitives.text import BOLD_WIDTH_FACTOR, Font, bundled_font
from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.options.types import PathLike

_FONT_SIZE = re.compile(r"font-size:([\d.]+)px")
"""Matches the font size in a style attribute."""
_EMBEDDED_FAMILY = "toytree-msc-font"
"""The CSS name of the caller's font in an SVG that it is embedded in."""


class _MeasuredRun(NamedTuple):
    """One <text> element, with its size and widths in pixels."""

    element: Element
    font_size: float
    layout_width: float
    """The width that the figure was laid out for."""
    actual_width: float
    """The width in the caller's font, at the same size."""


class Typeface:
    """The font that an export's text is set in.

    `regular` and `italic` are reportlab's font objects. `is_custom` tells whether the font is the caller's, which has
    no italic of its own: both are then the same.
    """

    def __init__(self, path: PathLike | None) -> None:
        """Load the TrueType file at `path`, or Arimo if that is None, and register it with reportlab."""
        self.is_custom = path is not None
        self._custom_file = b""
        self._missing_characters: set[str] = set()
        if path is None:
            self.regular = bundled_font()
            self.italic = bundled_font(italic=True)
        else:
            try:
                self._custom_file = Path(path).expanduser().read_bytes()
                # reportlab keeps its fonts by name for the whole process, so the name must differ for each content.
                name = f"toytree_msc-{hashlib.sha256(self._custom_file).hexdigest()[:16]}"
                self.regular = self.italic = TTFont(name, io.BytesIO(self._custom_file))
            except Exception as error:  # reportlab raises whatever a malformed table leads to
                raise MSCError(f"font={str(path)!r} cannot be used ({error}). Pass a TrueType (.ttf) file.") from None
        for font in (self.regular, self.italic):
            if font.fontName not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(font)

    def record_missing_glyphs(self, svg: Element) -> None:
        """Remember the characters in an SVG that the font cannot draw, for `warn_of_missing_glyphs`."""
        glyph_of_code = self.regular.face.charToGlyph
        for element in svg.iter("text"):
            for character in element.text or "":
                if not glyph_of_code.get(ord(character)):
                    self._missing_characters.add(character)

    def warn_of_missing_glyphs(self) -> None:
        """Issue one warning for all characters that have been recorded as missing, if there are any."""
        if self._missing_characters:
            warn(
                f"The font has no glyph for {comma_list(sorted(self._missing_characters))}, so a box is drawn instead. "
                "Pass a TrueType file that has them as font=."
            )

    def fit_labels(self, svg: Element) -> None:
        """Change an SVG so that in the caller's font, labels stay on their anchors and within the room they were given.

        If that font is wider, all labels of one SVG group shrink alike. With Arimo there is nothing to change.
        """
        if not self.is_custom:
            return
        for group in svg.iter("g"):
            runs = [self._measure(element) for element in group.findall("text") if "data-anchor" in element.attrib]
            width_ratios = [run.layout_width / run.actual_width for run in runs if run.actual_width]
            shrink_factor = min([1.0, *width_ratios])
            for label in _group_into_labels(runs):
                _reposition_label(label, shrink_factor)

    def embed_in(self, svg: Element) -> None:
        """Add the caller's font to an SVG, and make browsers use it for all text.

        Arimo is not added: browsers have its widths anyway, in Helvetica or Arial.
        """
        if not self.is_custom:
            return
        source = f"url(data:font/ttf;base64,{base64.b64encode(self._custom_file).decode()})"
        font_rule = f"@font-face{{font-family:{_EMBEDDED_FAMILY};src:{source}}}"
        text_rule = f"text{{font-family:{_EMBEDDED_FAMILY}!important}}"
        definitions = SubElement(svg, "defs")
        SubElement(definitions, "style").text = font_rule + text_rule

    def _measure(self, element: Element) -> _MeasuredRun:
        """Return a <text> element with its widths in the font of the layout and in this one."""
        font = _layout_font(element)
        actual_width = self.regular.stringWidth(element.text, font.size)
        if font.bold:
            actual_width *= BOLD_WIDTH_FACTOR
        return _MeasuredRun(
            element=element,
            font_size=font.size,
            layout_width=font.width(element.text or ""),
            actual_width=actual_width,
        )


def _layout_font(element: Element) -> Font:
    """Return the font that one of our <text> elements was measured in, as its style tells."""
    style = dict(declaration.split(":") for declaration in element.attrib["style"].split(";"))
    return Font(
        size=float(style["font-size"].removesuffix("px")),
        italic="font-style" in style,
        bold="font-weight" in style,
        family=style.get("font-family", DEFAULT_FAMILY),
    )


def _group_into_labels(runs: list[_MeasuredRun]) -> list[list[_MeasuredRun]]:
    """Return the runs as a list for each label. A run with `data-run` continues the label before it."""
    labels: list[list[_MeasuredRun]] = []
    for run in runs:
        if "data-run" in run.element.attrib:
            labels[-1].append(run)
        else:
            labels.append([run])
    return labels


def _reposition_label(runs: list[_MeasuredRun], shrink_factor: float) -> None:
    """Scale the runs of one label by the factor, and set them end to end about the label's anchor."""
    anchor = float(runs[0].element.attrib["data-anchor"])
    x = -anchor * shrink_factor * sum(run.actual_width for run in runs)
    for run in runs:
        element = run.element
        font_size = f"font-size:{shrink_factor * run.font_size:.2f}px"
        element.set("style", _FONT_SIZE.sub(font_size, element.attrib["style"]))
        element.set("x", f"{x:.4f}")
        element.set("y", f"{shrink_factor * float(element.attrib['y']):.4f}")
        x += shrink_factor * run.actual_width
