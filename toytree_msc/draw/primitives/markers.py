"""Markers, by toyplot's names for their shapes."""

from __future__ import annotations

import math
import re
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.primitives import svg
from toytree_msc.errors import check_choice

_CORNERS = {
    "s": ((-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)),
    "d": ((0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)),
    "^": ((0, -1.2), (1.15, 0.85), (-1.15, 0.85)),
    "v": ((0, 1.2), (1.15, -0.85), (-1.15, -0.85)),
    "<": ((-1.2, 0), (0.85, 1.15), (0.85, -1.15)),
    ">": ((1.2, 0), (-0.85, 1.15), (-0.85, -1.15)),
}
"""In half sizes."""
_STROKES = {"|": (90,), "/": (45,), "-": (0,), "\\": (135,), "+": (0, 90), "x": (45, 135), "*": (30, 90, 150)}
"""The angles of lines through the middle."""
_RECTANGLE = re.compile(r"r(\d*\.?\d+)x(\d*\.?\d+)")
IN_TURN = ("o", "s", "d", "^", "v")
"""For the values of a feature."""
_NAMED = ("o", *_CORNERS, *_STROKES, "oo", *(f"o{shape}" for shape in _STROKES))


class Pen(NamedTuple):
    fill: str
    stroke: str = "#ffffff"
    width: float = 0.6

    @classmethod
    def hollow(cls, color: str) -> Pen:
        return cls("#ffffff", color, 1.2)

    @property
    def style(self) -> str:
        return f"{svg.paint('fill', self.fill)};{svg.paint('stroke', self.stroke)};stroke-width:{self.width:g}"


def is_shape(value: Any) -> bool:
    return isinstance(value, str) and (value in _NAMED or bool(_RECTANGLE.fullmatch(value)))


def check_shape(value: Any) -> str:
    return str(value) if is_shape(value) else check_choice("marker", value, [*_NAMED, "r2x1"])


def reach(shape: str, size: float) -> svg.Point:
    """Half its width and height."""
    corners = _corners(shape) or [(1.0, 1.0)]
    return max(abs(x) for x, _ in corners) * size / 2, max(abs(y) for _, y in corners) * size / 2


def is_solid(shape: str) -> bool:
    return shape not in _STROKES


def paint(parent: Element, at: svg.Point, shape: str, size: float, pen: Pen, hover: str | None = None) -> None:
    (x, y), half = at, size / 2
    if corners := _corners(shape):
        svg.polygon(parent, [(x + dx * half, y + dy * half) for dx, dy in corners], pen.style, hover)
    elif shape[0] == "o":
        for radius in (half, half / 2)[: shape.count("o")]:
            svg.circle(parent, at, radius, pen.style, hover)
    else:  # nothing but lines, which take the colour
        pen = Pen(pen.fill, pen.fill, max(pen.width, 1.5))
    for angle in map(math.radians, _STROKES.get(shape.removeprefix("o"), ())):
        dx, dy = half * math.cos(angle), half * math.sin(angle)
        svg.path(parent, [(x - dx, y + dy), (x + dx, y - dy)], f"{pen.style};fill:none", hover)


def _corners(shape: str) -> tuple[svg.Point, ...]:
    if found := _RECTANGLE.fullmatch(shape):
        wide, tall = map(float, found.groups())
        return (-wide, -tall), (wide, -tall), (wide, tall), (-wide, tall)
    return _CORNERS.get(shape, ())
