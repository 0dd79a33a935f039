"""Add elements to an SVG document, keeping to the subset of SVG that toyplot's PDF back end understands.

Each function that takes a `parent` appends to it. Coordinates are pixels from the top left of the canvas. `style` is
the value of the element's style attribute, and `hover` is text that a browser shows while the pointer rests on the
element. Either is left out if it is empty. Colours are "#rrggbb", or "#rrggbbaa" with an opacity.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

from toytree_msc.draw.primitives.font_families import DEFAULT_FAMILY
from toytree_msc.draw.primitives.text import ASCENT, DESCENT, Font

Point = tuple[float, float]
"""An (x, y) pair."""

_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
"""Matches control characters and others that XML cannot hold. They are written as spaces."""


def opaque(color: str) -> str:
    """Return the "#rrggbb" of a colour, without any opacity."""
    return color[:7]


def alpha_digits(color: str) -> str:
    """Return the two hexadecimal digits of a colour's opacity, or "" if it has none."""
    return color[7:]


def faded(color: str, opacity: float) -> str:
    """Return a colour with its opacity multiplied by `opacity`. From 1 upward, that leaves it unchanged."""
    if opacity >= 1:
        return color
    alpha = int(alpha_digits(color) or "ff", 16)
    return f"{opaque(color)}{round(opacity * alpha):02x}"


def color_style(key: str, color: str) -> str:
    """Return the style that gives the "fill" or the "stroke" a colour.

    An opacity becomes a property of its own: a fill of "#ff000080" is "fill:#ff0000;fill-opacity:0.502".
    """
    style = f"{key}:{opaque(color)}"
    alpha = alpha_digits(color)
    if alpha:
        style += f";{key}-opacity:{int(alpha, 16) / 255:.3f}"
    return style


def xml_safe(text: str) -> str:
    """Return text with spaces in place of the characters that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def group(parent: Element, name: str, style: str = "") -> Element:
    """Add and return a group whose CSS class is `name`. Its children inherit its style."""
    return _add_element(parent, "g", {"class": name}, style)


def path(parent: Element, points: Iterable[Point], style: str = "", hover: str | None = None) -> Element:
    """Add and return an open line that goes straight from each point to the next."""
    commands = "M " + " L ".join(f"{x:.5f} {y:.5f}" for x, y in points)
    return _add_element(parent, "path", {"d": commands}, style, hover)


def compound_path(parent: Element, lines: Iterable[Iterable[Point]], style: str, hover: str | None) -> Element:
    """Add and return one element that holds many open lines.

    This keeps a figure of thousands of lines small, as does writing the points no more exactly than can be seen.
    """
    subpaths = []
    for points in lines:
        subpaths.append("M " + " L ".join([f"{x:.2f} {y:.2f}" for x, y in points]))
    return _add_element(parent, "path", {"d": " ".join(subpaths)}, style, hover)


def polygon(parent: Element, points: Iterable[Point], style: str, hover: str | None = None) -> Element:
    """Add and return a closed shape with these corners."""
    corners = " ".join(f"{x:.5f},{y:.5f}" for x, y in points)
    return _add_element(parent, "polygon", {"points": corners}, style, hover)


def line(parent: Element, start: Point, end: Point, style: str = "") -> Element:
    """Add and return a straight line."""
    x1, y1 = start
    x2, y2 = end
    return _add_element(parent, "line", _number_attributes(x1=x1, y1=y1, x2=x2, y2=y2), style)


def rect(
    parent: Element, x: float, y: float, width: float, height: float, style: str, hover: str | None = None
) -> Element:
    """Add and return a rectangle whose top left corner is at (x, y)."""
    return _add_element(parent, "rect", _number_attributes(x=x, y=y, width=width, height=height), style, hover)


def circle(parent: Element, at: Point, radius: float, style: str, hover: str | None = None) -> Element:
    """Add and return a circle with its centre `at` a point."""
    x, y = at
    return _add_element(parent, "circle", _number_attributes(cx=x, cy=y, r=radius), style, hover)


def text_group(parent: Element, name: str) -> Element:
    """Add and return a group for text, in which a browser sets it as it was measured: unkerned, with every space."""
    return group(parent, name, f"font-family:{DEFAULT_FAMILY};stroke:none;white-space:pre;font-kerning:none")


def text(
    parent: Element, at: Point, content: str, font: Font, anchor: float = 0.0, angle: float = 0.0, rise: float = 0.0
) -> None:
    """Add one line of text, which may have the styles of `markup.encode_tags`.

    `anchor` is the share of the text's width that lies before the point `at`: 0 starts it there, 0.5 centres it and
    1 ends it there. Halfway up its letters, the text is level with the point, or `rise` pixels above it. `angle` turns
    it about the point, in degrees; at 90 it reads upward.

    PDF back ends ignore `text-anchor` and `<tspan>`. So each run of one style is an element of its own, and its left
    edge is worked out here. The attributes `data-anchor` and `data-run` let the export redo that for another font.
    """
    x = -anchor * font.width(content)
    baseline = (ASCENT - DESCENT) / 2 * font.size - rise
    transform = f"translate({at[0]:.4f},{at[1]:.4f})"
    if angle:
        transform += f"rotate({-angle:g})"

    for number, run in enumerate(font.runs(content)):
        attributes = _number_attributes(x=x, y=baseline - run.rise)
        attributes["transform"] = transform
        attributes["data-anchor"] = f"{anchor:g}"
        if number > 0:
            attributes["data-run"] = str(number)
        element = _add_element(parent, "text", attributes, _font_style(run.font))
        element.text = xml_safe(run.text)
        x += run.font.width(run.text)


def _font_style(font: Font) -> str:
    """Return the style of text in this font. The default family is left to the enclosing `text_group`."""
    style = f"font-size:{font.size:.2f}px;{color_style('fill', faded(font.color, font.opacity))}"
    if font.italic:
        style += ";font-style:italic"
    if font.bold:
        style += ";font-weight:bold"
    if font.family != DEFAULT_FAMILY:
        style += f";font-family:{font.family}"
    return style


def _number_attributes(**numbers: float) -> dict[str, str]:
    """Return the keywords as attributes of an element, each with four decimals."""
    return {name: f"{number:.4f}" for name, number in numbers.items()}


def _add_element(
    parent: Element, tag: str, attributes: dict[str, str], style: str, hover: str | None = None
) -> Element:
    """Add and return an element, with its style and its hover text if it has any."""
    element = SubElement(parent, tag, attributes)
    if style:
        element.set("style", style)
    if hover:
        rows = [xml_safe(row) for row in hover.split("\n")]
        SubElement(element, "title").text = "\n".join(rows)
    return element
