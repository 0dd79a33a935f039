"""SVG elements in pixels, kept to the subset that toyplot's PDF back end understands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement

from toytree_msc.draw.ink.text import ASCENT, DESCENT, FAMILY, Font

Point = tuple[float, float]
_CORNERS = {
    "s": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "d": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "^": ((0, -1.2), (1.15, 0.85), (-1.15, 0.85)),
    "v": ((0, 1.2), (1.15, -0.85), (-1.15, -0.85)),
}
MARKERS = ("o", *_CORNERS)
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def group(parent: Element, name: str, style: str = "") -> Element:
    return SubElement(parent, "g", {"class": name} | ({"style": style} if style else {}))


def paint(key: str, color: str) -> str:
    """The style for a fill or stroke of "#rrggbb" or "#rrggbbaa"."""
    opacity = f";{key}-opacity:{int(color[7:], 16) / 255:.3f}" if len(color) > 7 else ""
    return f"{key}:{color[:7]}{opacity}"


def path(parent: Element, points: Iterable[Point], style: str = "", hover: str | None = None) -> Element:
    commands = "M " + " L ".join(f"{x:.5f} {y:.5f}" for x, y in points)
    return _shape(parent, "path", {"d": commands}, style, hover)


def polygon(parent: Element, points: Iterable[Point], style: str, hover: str | None = None) -> Element:
    return _shape(parent, "polygon", {"points": " ".join(f"{x:.5f},{y:.5f}" for x, y in points)}, style, hover)


def line(parent: Element, start: Point, end: Point, style: str = "") -> Element:
    return _shape(parent, "line", _numbers(("x1", "y1", "x2", "y2"), (*start, *end)), style, None)


def rect(parent: Element, x: float, y: float, width: float, height: float, style: str) -> Element:
    return _shape(parent, "rect", _numbers(("x", "y", "width", "height"), (x, y, width, height)), style, None)


def marker(parent: Element, at: Point, shape: str, size: float, style: str, hover: str | None = None) -> Element:
    if shape == "o":
        return _shape(parent, "circle", _numbers(("cx", "cy", "r"), (*at, size / 2)), style, hover)
    return polygon(parent, [(at[0] + dx * size / 2, at[1] + dy * size / 2) for dx, dy in _CORNERS[shape]], style, hover)


def text_group(parent: Element, name: str) -> Element:
    return group(parent, name, f"font-family:{FAMILY};stroke:none;white-space:pre;font-kerning:none")


def text(parent: Element, at: Point, content: str, font: Font, anchor: float = 0.0, turned: bool = False) -> None:
    """Text centred on `at` across its line, with `anchor` of its width (0 to 1) before that point.

    Turned text reads upward. The left edge is worked out here because PDF back ends ignore
    `text-anchor`; `data-anchor` lets the export redo that for another font.
    """
    if not content:
        return
    style = f"font-size:{font.size:.2f}px;{paint('fill', font.color)}"
    style += ";font-style:italic" * font.italic + ";font-weight:bold" * font.bold
    offsets = _numbers(("x", "y"), (-anchor * font.width(content), (ASCENT - DESCENT) / 2 * font.size))
    transform = f"translate({at[0]:.4f},{at[1]:.4f})" + "rotate(-90)" * turned
    attributes = offsets | {"transform": transform, "data-anchor": f"{anchor:g}"}
    _shape(parent, "text", attributes, style, None).text = _NOT_IN_XML.sub(" ", content)


def _numbers(names: Sequence[str], values: Sequence[float]) -> dict[str, str]:
    return {name: f"{value:.4f}" for name, value in zip(names, values, strict=True)}


def _shape(parent: Element, tag: str, attributes: dict[str, str], style: str, hover: str | None) -> Element:
    element = SubElement(parent, tag, attributes | ({"style": style} if style else {}))
    if hover:
        SubElement(element, "title").text = "\n".join(_NOT_IN_XML.sub(" ", row) for row in hover.split("\n"))
    return element
