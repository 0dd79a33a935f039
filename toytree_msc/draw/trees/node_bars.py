"""Paint `node_bars`: a bar through each node of the species tree for the interval of its height, such as a 95% HPD."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.styling.branch_values import annotation_names, branch_features, branch_values
from toytree_msc.draw.styling.item_values import is_number
from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.geometry.panel_geometry import PanelGeometry

BAR_COLOR = "#3d3d8f73"
"""A translucent blue."""
BAR_WIDTH = 6.0
"""In pixels."""
MIN_INTERVAL_SHARE = 1e-9
"""An interval no longer than this share of the root's height is not drawn.

Summary trees give living species such intervals, from rounding alone.
"""
_HEIGHT_ANNOTATION = re.compile(
    r"""
    (CA)? (height|age) _ (\d+%_?HPD | hpd\d+ | range)   # TreeAnnotator, BPP, MrBayes, RevBayes and SumTrees
    | \d+% (_?HPD)?                                     # MCMCTree
    | CI_height                                         # LSD2, also within IQ-TREE; its CI_date has calendar dates
    """,
    re.IGNORECASE | re.VERBOSE,
)
"""Matches the names of the annotations in which dated trees have intervals of heights, such as height_95%_HPD."""
_ROUNDING_SHARE = 1e-4
"""A node still counts as inside its interval if it is outside by this share of the root's height."""

IntervalOfNode = dict[int, tuple[float, float]]
"""The (low, high) heights of each node that gets a bar."""


class NodeBarPainter:
    """Paints the intervals of the nodes' heights in all panels.

    `max_height` is the top of the highest bar, which the drawing has to include, or 0 if there are no bars.
    """

    def __init__(self, panels: Sequence[PanelContent], node_bars: Any, *, hover: bool) -> None:
        """Read the option `node_bars`: an annotation's name, (low, high) pairs, or True to look for an annotation."""
        self._hover = hover
        self._collapsed_by_panel = [panel.embedding.collapsed_clades for panel in panels]
        self._intervals_by_panel: list[IntervalOfNode] = []
        self.legend: list[LegendItem] = []
        self.max_height = 0.0
        if node_bars is None or node_bars is False:
            return

        value = node_bars
        if node_bars is True:
            value = next(iter(_height_annotations(panels[0])), None)
        if value is not None:
            self._intervals_by_panel = [_checked_intervals(panel, value) for panel in panels]
        if not any(self._intervals_by_panel):
            raise MSCError(f"node_bars finds no interval to draw. {_advice(panels[0])}")

        if isinstance(value, str) and _misses_most_nodes(panels[0], value):
            warn(
                f"Most nodes lie outside their intervals in {value!r}, so those may be dates, or in another unit than "
                "the branch lengths. Pass node_bars= a (low, high) pair of heights for each node."
            )

        self.legend.append(LegendEntry(_legend_label(value), BAR_COLOR, "fill"))
        self.max_height = max(high for intervals in self._intervals_by_panel for _, high in intervals.values())

    def paint(self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> None:
        """Paint one panel's bars, cut off at the present and at the top of the drawing."""
        if not self._intervals_by_panel:
            return
        group = svg.group(parent, "msc-node-bars", f"{svg.color_style('fill', BAR_COLOR)};stroke:none")
        scale = transform.domain.scale
        for node, (low, high) in self._intervals_by_panel[panel_index].items():
            outline = geometry.outlines[node]
            if not outline:  # the node lies above the top of the drawing
                continue
            ys = scale.y([max(low, 0.0), max(high, 0.0)])
            start, end = (transform.along(min(y, scale.top)) for y in ys)
            node_x, _ = geometry.nodes[node]
            if node in self._collapsed_by_panel[panel_index]:  # The clade's ancestor lies some way up its tip's tube.
                (ancestor_y,) = scale.y([self._collapsed_by_panel[panel_index][node].ancestor_height])
                node_x = sum(outline.at(min(ancestor_y, outline.ys[-1]))) / 2
            left = transform.across(node_x) - BAR_WIDTH / 2
            right = transform.across(node_x) + BAR_WIDTH / 2
            corners = [
                transform.page_point(left, start),
                transform.page_point(left, end),
                transform.page_point(right, end),
                transform.page_point(right, start),
            ]
            hover = f"{number_text(low, 4)} to {number_text(high, 4)}" if self._hover else None
            bar = svg.polygon(group, corners, style="", hover=hover)
            bar.set("data-idx", str(node))


def _checked_intervals(panel: PanelContent, value: Any) -> IntervalOfNode:
    """Return the intervals that a value of `node_bars` gives to a panel's nodes, without those too short to draw."""
    if not panel.embedding.species_are_dated:
        raise MSCError("node_bars are intervals of time, but these trees are drawn by their topology. Leave them out.")
    if isinstance(value, str) and value not in branch_features(panel):
        raise MSCError(f"The species tree has no annotation {value!r} for node_bars. {_advice(panel)}")
    root_height = panel.embedding.heights[-1]
    intervals = {}
    for node, interval in enumerate(branch_values(panel, "node_bars", value).values):
        if interval is None:
            continue
        if not _is_interval(interval):
            raise MSCError(f"node_bars takes a (low, high) pair for a node, not {interval!r}. {_advice(panel)}")
        low, high = interval
        if high - low > MIN_INTERVAL_SHARE * root_height:
            intervals[node] = float(low), float(high)
    return intervals


def _is_interval(value: Any) -> bool:
    """Return whether a value is a tuple of two finite numbers, of which the second is not the smaller."""
    if not (isinstance(value, tuple) and len(value) == 2 and all(map(is_number, value))):
        return False
    low, high = value
    return -math.inf < low <= high < math.inf


def _height_annotations(panel: PanelContent) -> list[str]:
    """Return the names of the species tree's annotations that are intervals of heights, the preferred one first.

    One that holds the nodes comes first, since MrBayes writes both heights in substitutions and ages in years. Then an
    HPD comes before a range, and the node's own height before its common-ancestor (CA) height.
    """
    names = filter(_HEIGHT_ANNOTATION.fullmatch, annotation_names(panel))
    return sorted(
        names,
        key=lambda name: (_misses_most_nodes(panel, name), "range" in name, "CA" in name, name.startswith("age")),
    )


def _misses_most_nodes(panel: PanelContent, annotation: str) -> bool:
    """Return whether most inner nodes that have an interval in this annotation are drawn outside of it."""
    species, heights = panel.embedding.species, panel.embedding.heights
    slack = _ROUNDING_SHARE * heights[-1]
    is_outside = []
    for node in species.inner:
        interval: Any = species.features[node].get(annotation)
        if _is_interval(interval):
            low, high = interval
            is_outside.append(not low - slack <= heights[node] <= high + slack)
    return sum(is_outside) > len(is_outside) / 2


def _legend_label(value: Any) -> str:
    """Return what the legend calls the bars. MCMCTree's annotation `95%` does not say of what it is an interval."""
    if not isinstance(value, str):
        return "interval of a height"
    label = value.replace("_", " ")
    return f"height {label}" if label[:1].isdigit() else label


def _advice(panel: PanelContent) -> str:
    """Return the sentence that ends an error message, on what the caller could pass for this tree."""
    names = _height_annotations(panel)
    if names:
        return f"This tree has {comma_list(names)}."
    return "Use a summary tree, such as TreeAnnotator's or BPP's FigTree.tre, or pass a (low, high) pair for each node."
