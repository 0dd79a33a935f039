"""SVG elements in pixels, kept to the subset that toyplot's PDF back end understands."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from xml.etree.ElementTree import Element, SubElement

from toytree_msc.draw.primitives import font_families as families
from toytree_msc.draw.primitives.text import ASCENT, DESCENT, Font

Point = tuple[float, float]
_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def group(parent: Element, name: str, style: str = "") -> Element:
    return SubElement(parent, "g", {"class": name} | ({"style": style} if style else {}))


def paint(key: str, color: str) -> str:
    """The style for a fill or stroke of "#rrggbb" or "#rrggbbaa"."""
    opacity = f";{key}-opacity:{int(color[7:], 16) / 255:.3f}" if len(color) > 7 else ""
    return f"{key}:{color[:7]}{opacity}"


def faded(color: str, opacity: float) -> str:
    return color if opacity >= 1 else f"{color[:7]}{round(opacity * int(color[7:] or 'ff', 16)):02x}"


def path(parent: Element, points: Iterable[Point], style: str = "", hover: str | None = None) -> Element:
    commands = "M " + " L ".join(f"{x:.5f} {y:.5f}" for x, y in points)
    return _shape(parent, "path", {"d": commands}, style, hover)


def paths(parent: Element, lines: Iterable[Iterable[Point]], style: str, hover: str | None) -> Element:
    """Many lines as one element, and no more exactly than can be seen."""
    commands = " ".join("M " + " L ".join(f"{x:.2f} {y:.2f}" for x, y in line) for line in lines)
    return _shape(parent, "path", {"d": commands}, style, hover)


def polygon(parent: Element, points: Iterable[Point], style: str, hover: str | None = None) -> Element:
    return _shape(parent, "polygon", {"points": " ".join(f"{x:.5f},{y:.5f}" for x, y in points)}, style, hover)


def line(parent: Element, start: Point, end: Point, style: str = "") -> Element:
    return _shape(parent, "line", _numbers(("x1", "y1", "x2", "y2"), (*start, *end)), style, None)


def rect(
    parent: Element, x: float, y: float, width: float, height: float, style: str, hover: str | None = None
) -> Element:
    return _shape(parent, "rect", _numbers(("x", "y", "width", "height"), (x, y, width, height)), style, hover)


def circle(parent: Element, at: Point, radius: float, style: str, hover: str | None = None) -> Element:
    return _shape(parent, "circle", _numbers(("cx", "cy", "r"), (*at, radius)), style, hover)


def text_group(parent: Element, name: str) -> Element:
    return group(parent, name, f"font-family:{families.DEFAULT};stroke:none;white-space:pre;font-kerning:none")


def text(
    parent: Element, at: Point, content: str, font: Font, anchor: float = 0.0, angle: float = 0.0, rise: float = 0.0
) -> None:
    """Text centred on `at` across its line, or `rise` above that, with `anchor` of its width (0 to 1) before it.

    At an `angle` of 90 it reads upward. The left edge is worked out here because PDF back ends ignore
    `text-anchor` and `<tspan>`; `data-anchor` and `data-run` let the export redo that for another font.
    """
    x, base = -anchor * font.width(content), (ASCENT - DESCENT) / 2 * font.size - rise
    transform = f"translate({at[0]:.4f},{at[1]:.4f})" + f"rotate({-angle:g})" * bool(angle)
    for number, (part, own, raised) in enumerate(font.runs(content)):
        style = f"font-size:{own.size:.2f}px;{paint('fill', faded(own.color, own.opacity))}"
        style += ";font-style:italic" * own.italic + ";font-weight:bold" * own.bold
        style += f";font-family:{own.family}" * (own.family != families.DEFAULT)
        attributes = _numbers(("x", "y"), (x, base - raised)) | {"transform": transform, "data-anchor": f"{anchor:g}"}
        attributes |= {"data-run": str(number)} if number else {}
        _shape(parent, "text", attributes, style, None).text = _NOT_IN_XML.sub(" ", part)
        x += own.width(part)


def _numbers(names: Sequence[str], values: Sequence[float]) -> dict[str, str]:
    return {name: f"{value:.4f}" for name, value in zip(names, values, strict=True)}


def _shape(parent: Element, tag: str, attributes: dict[str, str], style: str, hover: str | None) -> Element:
    element = SubElement(parent, tag, attributes | ({"style": style} if style else {}))
    if hover:
        SubElement(element, "title").text = "\n".join(_NOT_IN_XML.sub(" ", row) for row in hover.split("\n"))
    return element
