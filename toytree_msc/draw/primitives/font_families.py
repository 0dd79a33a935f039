"""Decide which standard font stands in for a CSS font family.

We know the widths of the letters in three kinds of font only: "helvetica" (sans-serif), "times" (serif) and "courier"
(monospaced). Every family that a caller asks for is measured as one of these kinds.
"""

from __future__ import annotations

from typing import NamedTuple

DEFAULT_FAMILY = "Helvetica,Arial,Arimo,Liberation Sans,sans-serif"
"""The CSS font-family of all text for which the caller names no other."""

_FAMILY_OF_KIND = {
    "helvetica": DEFAULT_FAMILY,
    "times": "Times,Times New Roman,Tinos,Liberation Serif,serif",
    "courier": "Courier,Courier New,Cousine,Liberation Mono,monospace",
}
"""For each kind, a CSS list of the fonts that have its widths."""

_KIND_OF_NAME = {name.lower(): kind for kind, family in _FAMILY_OF_KIND.items() for name in family.split(",")}
"""The kind of each font in those lists, by its name in lower case."""


class _PdfFaces(NamedTuple):
    """The names of the four faces of a font that every PDF viewer has."""

    regular: str
    italic: str
    bold: str
    bold_italic: str


_PDF_FACES = {
    "times": _PdfFaces(regular="Times-Roman", italic="Times-Italic", bold="Times-Bold", bold_italic="Times-BoldItalic"),
    "courier": _PdfFaces(
        regular="Courier", italic="Courier-Oblique", bold="Courier-Bold", bold_italic="Courier-BoldOblique"
    ),
}
"""The faces of each kind. Helvetica is absent because the bundled font, Arimo, is embedded in its place."""


def font_names(family: str) -> list[str]:
    """Return the names in a CSS font-family list, without their quotes."""
    return [name.strip(" '\"") for name in family.split(",")]


def is_known(name: str) -> bool:
    """Return whether the font of this name has the widths of one of the three kinds."""
    return name.lower() in _KIND_OF_NAME


def font_kind(family: str) -> str:
    """Return the kind of the first known font in a CSS list, or "helvetica" if none is known.

    For example, "Georgia, serif" is measured as "times".
    """
    for name in font_names(family):
        if is_known(name):
            return _KIND_OF_NAME[name.lower()]
    return "helvetica"


def with_fallbacks(family: str) -> str:
    """Return a CSS list followed by the fonts that it is measured as, for a browser that lacks the first ones."""
    fallbacks = font_names(_FAMILY_OF_KIND[font_kind(family)])
    without_repeats = dict.fromkeys([*font_names(family), *fallbacks])
    return ",".join(without_repeats)


def standard_pdf_font(kind: str, text: str, *, italic: bool, bold: bool) -> str | None:
    """Return the name of the standard PDF font to set this text in, or None if Arimo is to be used.

    Arimo is used for the kind "helvetica", and for text with a letter that the standard fonts lack: they have only
    the Western European ones (code page 1252).
    """
    is_western = text.encode("cp1252", "ignore").decode("cp1252") == text
    if kind not in _PDF_FACES or not is_western:
        return None
    faces = _PDF_FACES[kind]
    if bold:
        return faces.bold_italic if italic else faces.bold
    return faces.italic if italic else faces.regular
