"""Save a toyplot canvas to a file, in the format that the file's name asks for."""

from __future__ import annotations

import html
import re
from typing import Any, Literal
from xml.etree.ElementTree import Element, tostring

import toyplot.html
import toyplot.svg

from toytree_msc.errors import MSCError
from toytree_msc.export.files import FORMATS, check_target, write_atomically
from toytree_msc.export.fonts import Typeface
from toytree_msc.export.pdf import pdf_bytes, png_bytes
from toytree_msc.options.output import SaveOptions
from toytree_msc.options.signatures import accepts
from toytree_msc.options.types import Canvas, PathLike

_RANDOM_ID = re.compile(r"t[0-9a-f]{32}")
"""Matches the ids that toyplot gives to elements, which differ each time."""
_XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_HTML_PAGE = """<!DOCTYPE html>
<html lang="en">
<head><meta charset="utf-8"><title>{title}</title></head>
<body>{body}</body>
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
    save_options, _ = SaveOptions.split(options)
    if not isinstance(canvas, toyplot.Canvas):
        raise MSCError(
            f"save takes a canvas, not {type(canvas).__name__}. Pass the first of draw_msc's three results, "
            "or with axes= the canvas that you made."
        )
    typeface = Typeface(save_options.font)
    suffix = target.suffix.lower()
    if suffix == ".html":
        content = _html_page(canvas, typeface, title=target.stem).encode()
    elif suffix == ".svg":
        content = (_XML_DECLARATION + svg_text(canvas, typeface)).encode()
    else:
        pdf = pdf_bytes([svg_element(canvas, typeface)], typeface)
        content = png_bytes(pdf, save_options.dpi) if suffix == ".png" else pdf
    write_atomically(target, content)


def svg_element(canvas: Any, typeface: Typeface) -> Element:
    """Return a canvas as an <svg> element, with its labels fitted to the typeface."""
    svg: Element = toyplot.svg.render(canvas)
    typeface.fit_labels(svg)
    return svg


def svg_text(canvas: Any, typeface: Typeface, prefix: str = "t") -> str:
    """Return a canvas as the text of an <svg> element, with the caller's font embedded if there is one.

    The ids of its elements start with `prefix`. Drawings that share an HTML page need different ones.
    """
    svg = svg_element(canvas, typeface)
    typeface.embed_in(svg)
    return _reproducible_text(svg, method="xml", id_prefix=prefix)


def _html_page(canvas: Any, typeface: Typeface, title: str) -> str:
    """Return a whole HTML page with toyplot's HTML for a canvas, and the caller's font embedded if there is one."""
    figure = toyplot.html.render(canvas)
    for svg in figure.findall(".//svg"):
        typeface.fit_labels(svg)
        typeface.embed_in(svg)
    return _HTML_PAGE.format(title=html.escape(title), body=_reproducible_text(figure, method="html", id_prefix="t"))


def _reproducible_text(root: Element, method: Literal["xml", "html"], id_prefix: str) -> str:
    """Return an element as text, with toyplot's random ids numbered instead, so that a figure always gives the same.

    The ids are replaced in the text, and not in the attributes, so that all references to them change too.
    """
    old_ids = dict.fromkeys(element.get("id", "") for element in root.iter())
    new_ids = {old_id: f"{id_prefix}{number}" for number, old_id in enumerate(old_ids)}
    text = tostring(root, encoding="unicode", method=method)
    return _RANDOM_ID.sub(lambda match: new_ids.get(match.group(), match.group()), text)
