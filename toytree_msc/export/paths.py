"""toyplot's PDF back end silently drops a path's fill and arcs, which toytree's pie charts are made of."""

from __future__ import annotations

import re
from xml.etree.ElementTree import Element

import numpy as np
from reportlab.graphics.svgpath import SvgPath

_OWN_FILL = re.compile(r"(^|;)fill:(?!none)")
_POINTS_TAKEN = (1, 1, 3, 0)
"""By reportlab's operators: move, line, curve, close."""
_T = np.linspace(0, 1, 13)[1:, None]
_BEZIER = np.hstack([(1 - _T) ** 3, 3 * (1 - _T) ** 2 * _T, 3 * (1 - _T) * _T**2, _T**3])


def fill_as_polygons(svg: Element) -> None:
    """Turn each path that is one filled shape into a polygon, in place."""
    for path in svg.iter("path"):
        commands = path.get("d", "")
        if not _OWN_FILL.search(path.get("style", "")) or commands.upper().count("M") != 1:
            continue
        shape = SvgPath(commands)
        given = iter(np.reshape(shape.points, (-1, 2)))
        corners: list[np.ndarray] = []
        for operator in shape.operators:
            points = [next(given) for _ in range(_POINTS_TAKEN[operator])]
            corners.extend(_BEZIER @ [corners[-1], *points] if len(points) == 3 else points)
        path.tag = "polygon"
        path.set("points", " ".join(f"{x:.4f},{y:.4f}" for x, y in corners))
