"""Rewrite the parts of an SVG that toyplot's PDF back end would drop or refuse.

They come mostly from the marks that toytree or the caller has added to a figure. The SVG is changed in place.
"""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

import numpy as np
import toyplot.color
from reportlab.graphics.svgpath import SvgPath

from toytree_msc.draw.primitives.font_families import font_kind

_FILL = re.compile(r"(?:^|;)fill:([^;]*)")
"""Matches a fill in a style attribute, and captures its colour."""
_ZERO_FILL_OPACITY = re.compile(r"(^|;)fill-opacity:0?\.?0*(;|$)")
"""Matches a fill-opacity of zero in a style attribute."""
_LIST_PROPERTY = re.compile(r"(^|;)(font-family|stroke-dasharray):([^;]*)")
"""Matches a property whose value is a list, and captures the separator before it, its name and its value."""
_NO_DASHES = "1,0"
"""A dash pattern without gaps, which gives a solid line."""

# The codes by which reportlab's SvgPath lists the steps of a path.
_MOVE = 0
_LINE = 1
_CURVE = 2
_CLOSE = 3
_POINTS_OF_STEP = {_MOVE: 1, _LINE: 1, _CURVE: 3, _CLOSE: 0}
"""How many points each kind of step takes. A curve has two control points and its end."""

_SEGMENTS_PER_CURVE = 12
"""How many straight segments stand for one curve."""


def simplify_style_lists(svg: Element) -> None:
    """Rewrite all font families and dash patterns in the forms that the back end reads.

    It knows only the families "helvetica", "times" and "courier", and takes no spaces in a dash pattern.
    """
    for element in svg.iter():
        if "style" in element.attrib:
            element.set("style", _LIST_PROPERTY.sub(_simplified_property, element.attrib["style"]))


def fill_as_polygons(svg: Element) -> None:
    """Turn each path that is one filled shape into a polygon, which the back end fills. Pie charts are such paths."""
    for path in svg.iter("path"):
        commands = path.get("d", "")
        if _is_filled(path.get("style", "")) and commands.upper().count("M") == 1:  # each "move" starts a shape
            corners = _corners_of_path(commands)
            path.tag = "polygon"
            path.set("points", " ".join(f"{x:.4f},{y:.4f}" for x, y in corners))


def _simplified_property(match: re.Match[str]) -> str:
    """Return the replacement for one match of _LIST_PROPERTY."""
    separator, name, value = match.groups()
    if name == "font-family":
        return f"{separator}{name}:{font_kind(value)}"
    lengths = re.findall(r"[\d.]+", value)
    return f"{separator}{name}:{','.join(lengths) or _NO_DASHES}"


def _is_filled(style: str) -> bool:
    """Return whether an element's own style gives it a fill that can be seen.

    A line with a transparent fill must not become a polygon, which would close it.
    """
    fills = _FILL.findall(style)
    if not fills or fills[-1] == "none" or _ZERO_FILL_OPACITY.search(style):
        return False
    color = toyplot.color.css(fills[-1])
    return color is not None and bool(color["a"] > 0)


def _corners_of_path(commands: str) -> list[np.ndarray]:
    """Return the (x, y) of each corner of a polygon that follows a path, with short segments for its curves."""
    path = SvgPath(commands)
    remaining_points = iter(np.reshape(path.points, (-1, 2)))
    corners: list[np.ndarray] = []
    for step in path.operators:
        points = [next(remaining_points) for _ in range(_POINTS_OF_STEP[step])]
        if step == _CURVE:
            corners.extend(_points_on_curve([corners[-1], *points]))
        else:
            corners.extend(points)
    return corners


def _points_on_curve(control_points: list[np.ndarray]) -> np.ndarray:
    """Return points along the cubic Bézier curve with these four control points, with its end but not its start."""
    t = np.linspace(0, 1, _SEGMENTS_PER_CURVE + 1)[1:, None]
    weights = np.hstack([(1 - t) ** 3, 3 * (1 - t) ** 2 * t, 3 * (1 - t) * t**2, t**3])
    return weights @ control_points
