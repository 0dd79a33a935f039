"""Rewrite what toyplot's PDF back end would drop or refuse in the marks of toytree and of the caller."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

import numpy as np
import toyplot.color
from reportlab.graphics.svgpath import SvgPath

from toytree_msc.draw.primitives.font_families import kind_of

_OWN_FILL = re.compile(r"(?:^|;)fill:([^;]*)")
_CLEAR = re.compile(r"(^|;)fill-opacity:0?\.?0*(;|$)")
_LISTS = re.compile(r"(^|;)(font-family|stroke-dasharray):([^;]*)")
_POINTS_TAKEN = (1, 1, 3, 0)
"""By reportlab's operators: move, line, curve, close."""
_T = np.linspace(0, 1, 13)[1:, None]
_BEZIER = np.hstack([(1 - _T) ** 3, 3 * (1 - _T) ** 2 * _T, 3 * (1 - _T) * _T**2, _T**3])


def plain_lists(svg: Element) -> None:
    """It knows three font families, and no blanks in a dash pattern."""

    def plain(match: re.Match[str]) -> str:
        before, key, value = match.groups()
        value = kind_of(value) if key == "font-family" else ",".join(re.findall(r"[\d.]+", value)) or "1,0"
        return f"{before}{key}:{value}"

    for element in svg.iter():
        if "style" in element.attrib:
            element.set("style", _LISTS.sub(plain, element.attrib["style"]))


def fill_as_polygons(svg: Element) -> None:
    """Turn each path that is one filled shape into a polygon, in place. Pie charts are made of them."""
    for path in svg.iter("path"):
        commands = path.get("d", "")
        if not _is_filled(path.get("style", "")) or commands.upper().count("M") != 1:
            continue
        shape = SvgPath(commands)
        given = iter(np.reshape(shape.points, (-1, 2)))
        corners: list[np.ndarray] = []
        for operator in shape.operators:
            points = [next(given) for _ in range(_POINTS_TAKEN[operator])]
            corners.extend(_BEZIER @ [corners[-1], *points] if len(points) == 3 else points)
        path.tag = "polygon"
        path.set("points", " ".join(f"{x:.4f},{y:.4f}" for x, y in corners))


def _is_filled(style: str) -> bool:
    """A line with a transparent fill must stay open."""
    fills = _OWN_FILL.findall(style)
    if not fills or fills[-1] == "none" or _CLEAR.search(style):
        return False
    color = toyplot.color.css(fills[-1])
    return color is not None and bool(color["a"] > 0)
