"""`save`: a canvas to a file, in the format that the file's name asks for."""

from __future__ import annotations

import html
import re
from typing import Any, Literal
from xml.etree.ElementTree import Element, tostring

import toyplot.html
import toyplot.svg

from toytree_msc.errors import MSCError
from toytree_msc.export.files import FORMATS, check_target, write_whole
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.pdf import pdf_bytes, png_bytes
from toytree_msc.options.output import SaveOptions
from toytree_msc.options.signatures import accepts
from toytree_msc.options.types import Canvas, PathLike

_RANDOM_ID = re.compile(r"t[0-9a-f]{32}")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>{}</title></head>
<body>{}</body>
</html>
"""


@accepts(SaveOptions)
def save(canvas: Canvas, path: PathLike, **options: Any) -> None:
    """Write a toyplot canvas as .pdf, .svg, .png or .html.

    PDFs are vector, with their fonts embedded. If saving fails, an existing file stays as it was.

    Parameters
    ----------
    canvas
        The first of the three things that `draw_msc` returns.
    path
        Where to write. Its ending, in any case, chooses the format.
    **options

    Examples
    --------
    >>> canvas, axes, mark = species.draw_msc(genes, width="85mm")
    >>> toytree_msc.save(canvas, "figure.pdf")
    """
    target = check_target(path, FORMATS)
    saving = SaveOptions.split(options)[0]
    if not isinstance(canvas, toyplot.Canvas):
        raise MSCError(
            f"save takes a canvas, not {type(canvas).__name__}. Pass the first of draw_msc's three results, "
            "or with axes= the canvas that you made."
        )
    typeface, suffix = Typeface(saving.font), target.suffix.lower()
    if suffix == ".html":
        page = toyplot.html.render(canvas)
        for svg in page.findall(".//svg"):
            typeface.refit(svg)
            typeface.embed(svg)
        content = _PAGE.format(html.escape(target.stem), _serialised(page, "html")).encode()
    elif suffix == ".svg":
        content = b'<?xml version="1.0" encoding="UTF-8"?>\n' + svg_text(canvas, typeface).encode()
    else:
        content = pdf_bytes([svg_element(canvas, typeface)], typeface)
        content = png_bytes(content, saving.dpi) if suffix == ".png" else content
    write_whole(target, content)


def svg_element(canvas: Any, typeface: Typeface) -> Element:
    svg: Element = toyplot.svg.render(canvas)
    typeface.refit(svg)
    return svg


def svg_text(canvas: Any, typeface: Typeface, prefix: str = "t") -> str:
    svg = svg_element(canvas, typeface)
    typeface.embed(svg)
    return _serialised(svg, "xml", prefix)


def _serialised(root: Element, method: Literal["xml", "html"], prefix: str = "t") -> str:
    """With toyplot's random ids numbered instead, so that the same figure gives the same text."""
    ids = dict.fromkeys(element.get("id", "") for element in root.iter())
    numbered = {name: f"{prefix}{i}" for i, name in enumerate(ids)}
    text = tostring(root, encoding="unicode", method=method)
    return _RANDOM_ID.sub(lambda match: numbered.get(match[0], match[0]), text)
