"""Bars through the species' nodes, for the intervals of their heights."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling.values import annotations_of, branch_column, branch_features, is_number
from toytree_msc.errors import MSCError, comma_list
from toytree_msc.geometry.panel_geometry import PanelGeometry

COLOR, WIDTH = "#3d3d8f73", 6.0
_OF_HEIGHTS = re.compile(r"(CA)?height_(\d+%_HPD|range)", re.IGNORECASE)
NOISE = 1e-9
"""Of the root's height. Summaries give living species such intervals, from rounding alone."""


class NodeBars:
    def __init__(self, views: Sequence[PanelContent], given: Any, hover: bool) -> None:
        self._hover, self._intervals = hover, list[dict[int, tuple[float, float]]]()
        self.legend: list[Item] = []
        if given is not None and given is not False:
            given = next(iter(_candidates(views[0])), None) if given is True else given
            self._intervals = [_intervals(view, given) for view in views if given is not None]
            if not any(self._intervals):
                raise MSCError(f"node_bars finds no interval to draw. {_offer(views[0])}")
            label = given.replace("_", " ") if isinstance(given, str) else "interval of a height"
            self.legend = [Entry(label, COLOR, "fill")]
        self.reach = max((high for row in self._intervals for _, high in row.values()), default=0.0)
        """The height that the drawing has to include."""

    def paint(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        if not self._intervals:
            return
        bars, scale = svg.group(parent, "msc-node-bars", f"{svg.paint('fill', COLOR)};stroke:none"), frame.domain.scale
        for node, interval in self._intervals[index].items():
            low, high = (frame.along(min(y, scale.top)) for y in scale.y([max(end, 0.0) for end in interval]))
            if geometry.outlines[node]:
                left, right = (frame.across(geometry.nodes[node][0]) + side * WIDTH / 2 for side in (-1, 1))
                corners = [frame.at(left, low), frame.at(left, high), frame.at(right, high), frame.at(right, low)]
                hover = " to ".join(number_text(end, 4) for end in interval) * self._hover
                svg.polygon(bars, corners, "", hover).set("data-idx", str(node))


def _intervals(view: PanelContent, given: Any) -> dict[int, tuple[float, float]]:
    if not view.embedding.timed:
        raise MSCError("node_bars are intervals of time, but these trees are drawn by their topology. Leave them out.")
    if isinstance(given, str) and given not in branch_features(view):
        raise MSCError(f"The species tree has no annotation {given!r} for node_bars. {_offer(view)}")
    found, least = {}, NOISE * view.embedding.heights[-1]
    for node, value in enumerate(branch_column(view, "node_bars", given, lambda _: False).values):
        if value is not None and not _is_interval(value):
            raise MSCError(f"node_bars takes a (low, high) pair for a node, not {value!r}. {_offer(view)}")
        if value is not None and value[1] - value[0] > least:
            found[node] = float(value[0]), float(value[1])
    return found


def _is_interval(value: Any) -> bool:
    pair = isinstance(value, tuple) and len(value) == 2 and all(map(is_number, value))
    return pair and -math.inf < value[0] <= value[1] < math.inf


def _candidates(view: PanelContent) -> list[str]:
    return sorted(filter(_OF_HEIGHTS.fullmatch, annotations_of(view)), key=lambda key: ("range" in key, "CA" in key))


def _offer(view: PanelContent) -> str:
    if found := _candidates(view):
        return f"This tree has {comma_list(found)}."
    return "Use a summary tree, such as TreeAnnotator's or BPP's FigTree.tre, or pass a (low, high) pair for each node."
