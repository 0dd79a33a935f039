r"""Draw markers, whose shapes have toyplot's names.

- "o" is a circle, and "oo" two circles, one inside the other.
- "s", "d", "^", "v", "<" and ">" are a square, a diamond and four triangles.
- "r2x1" is a rectangle, here twice as wide as the marker's size and as tall as it.
- "|", "/", "-", "\", "+", "x" and "*" are lines through one point. After an "o", as in "o+", they lie in a circle.
"""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.primitives import svg
from toytree_msc.errors import check_choice

SHAPE_CYCLE = ("o", "s", "d", "^", "v")
"""The shapes that the distinct values of a feature get, in turn."""

_POLYGON_CORNERS = {
    "s": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "d": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "^": ((0, -1.2), (1.15, 0.85), (-1.15, 0.85)),
    "v": ((0, 1.2), (1.15, -0.85), (-1.15, -0.85)),
    "<": ((-1.2, 0), (0.85, 1.15), (0.85, -1.15)),
    ">": ((1.2, 0), (-0.85, 1.15), (-0.85, -1.15)),
}
"""The (x, y) of each corner from the marker's centre, in halves of the marker's size. As in SVG, y runs down."""

_LINE_ANGLES = {"|": (90,), "/": (45,), "-": (0,), "\\": (135,), "+": (0, 90), "x": (45, 135), "*": (30, 90, 150)}
"""For the shapes that consist of lines through the centre, the angle of each line in degrees."""

_RECTANGLE = re.compile(r"r(\d*\.?\d+)x(\d*\.?\d+)")
"""Matches the name of a rectangle, and captures its width and height as multiples of the marker's size."""

_FIXED_SHAPES = ("o", *_POLYGON_CORNERS, *_LINE_ANGLES, "oo", *(f"o{shape}" for shape in _LINE_ANGLES))
"""All shapes but the rectangles."""

_MIN_LINE_WIDTH = 1.5
"""The least stroke width, in pixels, of a marker that consists of lines alone."""


class FillAndStroke(NamedTuple):
    """The colour inside a marker, and the colour and width in pixels of its outline."""

    fill: str
    stroke: str = "#ffffff"
    width: float = 0.6

    @classmethod
    def hollow(cls, color: str) -> FillAndStroke:
        """Return a white fill with an outline of this colour."""
        return cls(fill="#ffffff", stroke=color, width=1.2)

    @property
    def style(self) -> str:
        """Return the value of an SVG style attribute that has this fill and stroke."""
        fill = svg.color_style("fill", self.fill)
        stroke = svg.color_style("stroke", self.stroke)
        return f"{fill};{stroke};stroke-width:{self.width:g}"


def is_shape(value: Any) -> bool:
    """Return whether a value is the name of a marker's shape."""
    return isinstance(value, str) and (value in _FIXED_SHAPES or bool(_RECTANGLE.fullmatch(value)))


def check_shape(value: Any) -> str:
    """Return the value if it names a shape, and otherwise raise an error that lists the shapes."""
    if is_shape(value):
        return str(value)
    return check_choice("marker", value, [*_FIXED_SHAPES, "r2x1"])


def is_solid(shape: str) -> bool:
    """Return whether a shape has an inside, which one of lines alone does not."""
    return shape not in _LINE_ANGLES


def half_extent(shape: str, size: float) -> tuple[float, float]:
    """Return half the width and half the height of a marker, in pixels."""
    corners = _corners(shape) or [(1.0, 1.0)]  # circles and lines fit into a square of the marker's size
    half_width = max(abs(x) for x, _ in corners) * size / 2
    half_height = max(abs(y) for _, y in corners) * size / 2
    return half_width, half_height


def paint(
    parent: Element, at: svg.Point, shape: str, size: float, colors: FillAndStroke, hover: str | None = None
) -> None:
    """Add a marker with its centre `at` a point. `size` is a circle's diameter in pixels."""
    x, y = at
    radius = size / 2
    corners = _corners(shape)
    if corners:
        svg.polygon(parent, [(x + dx * radius, y + dy * radius) for dx, dy in corners], colors.style, hover)
    elif shape.startswith("o"):
        svg.circle(parent, at, radius, colors.style, hover)
        if shape == "oo":
            svg.circle(parent, at, radius / 2, colors.style, hover)
    else:  # there is nothing to fill, so the lines take the fill's colour
        colors = FillAndStroke(fill=colors.fill, stroke=colors.fill, width=max(colors.width, _MIN_LINE_WIDTH))

    for degrees in _LINE_ANGLES.get(shape.removeprefix("o"), ()):
        dx = radius * math.cos(math.radians(degrees))
        dy = radius * math.sin(math.radians(degrees))
        svg.path(parent, [(x - dx, y + dy), (x + dx, y - dy)], f"{colors.style};fill:none", hover)


def _corners(shape: str) -> tuple[svg.Point, ...]:
    """Return a shape's corners from its centre, in halves of its size. Circles and lines have none."""
    rectangle = _RECTANGLE.fullmatch(shape)
    if rectangle:
        width, height = map(float, rectangle.groups())
        return (-width, -height), (width, -height), (width, height), (-width, height)
    return _POLYGON_CORNERS.get(shape, ())
