"""Paint the events of gene flow: an arrow for each, pointing forward in time, and a shade for each band.

An event is a pulse, which happens at one height, or a band of migration, which lasts. A pulse's arrow is wide enough
to hold the gene lines that move through it. Arrows are worked out in pixels "across" (the direction in which species
stand side by side) and "along" (time), which a panel's `transform` turns into the page's x and y.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tree_labels import ArrowLabel
from toytree_msc.draw.page.coordinates import Box, PanelTransform
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.trees.hover_text import event_hovers
from toytree_msc.geometry.gene_flow_arrows import EventArrow
from toytree_msc.geometry.panel_geometry import PanelGeometry

PULSE_SHAFT_MARGIN = 4.0
"""Pixels from the outermost gene lines in a pulse's arrow to the edges of its shaft."""
BAND_SHAFT_MARGIN = 2.0
"""Pixels from the middle of an arrow that holds no lines, as a band's never does, to the edges of its shaft."""
HEAD_OVERHANG = 4.0
"""Pixels by which an arrow's head stands out on each side of its shaft."""
HEAD_LENGTH = 11.0
"""The length of an arrow's head in pixels, unless the shaft is very thick or the arrow very short."""
HEAD_LENGTH_PER_THICKNESS = 0.4
"""On a thick shaft, the head is this share of the thickness long."""
MAX_SINGLE_HEAD_SHARE = 0.5
"""The head of an arrow takes at most this share of its length."""
MAX_DOUBLE_HEAD_SHARE = 0.4
"""Each head of an arrow that points both ways takes at most this share of its length."""
MIN_ARROW_LENGTH = 20.0
"""In pixels. Where two branches are closer than this, the arrow reaches into both."""

_ARROW_STYLE = (
    f"fill:{palettes.FLOW};fill-opacity:0.85;stroke:{palettes.FLOW_EDGE};stroke-width:0.6;stroke-linejoin:round"
)
_HEAD_STYLE = f"fill:{palettes.FLOW_EDGE};fill-opacity:1"
_BAND_STYLE = f"fill:{palettes.FLOW};fill-opacity:{palettes.BAND_OPACITY};stroke:none"


class _ArrowHead(NamedTuple):
    """The head of an arrow, by its two ends in pixels across."""

    base: float
    point: float


class _ArrowShape(NamedTuple):
    """An arrow in pixels. Its methods give points as (across, along)."""

    tail: float
    """Where it starts, across: at the source."""
    point: float
    """Where it ends, across: at the destination."""
    low: float
    """The younger edge of its shaft, along."""
    high: float
    """The older edge of its shaft, along."""
    head: _ArrowHead
    tail_head: _ArrowHead | None
    """A second head, if the arrow stands for two like bands in opposite directions."""

    def head_triangles(self) -> list[list[svg.Point]]:
        """Return the three corners of each head, in the order in which the arrow's outline passes them."""
        triangles = [self._triangle(self.head)]
        if self.tail_head is not None:
            triangles.append(self._triangle(self.tail_head)[::-1])
        return triangles

    def head_boxes(self) -> list[Box]:
        """Return the box around each head."""
        boxes = []
        for head in (self.head, self.tail_head):
            if head is not None:
                left, right = sorted((head.base, head.point))
                boxes.append(Box(left, right, self.low - HEAD_OVERHANG, self.high + HEAD_OVERHANG))
        return boxes

    def corners(self) -> list[svg.Point]:
        """Return the arrow's outline: out along the low edge, round the head, and back along the high edge."""
        shaft_start = self.tail if self.tail_head is None else self.tail_head.base
        corners = [
            (shaft_start, self.low),
            (self.head.base, self.low),
            *self._triangle(self.head),
            (self.head.base, self.high),
            (shaft_start, self.high),
        ]
        if self.tail_head is not None:
            corners += self._triangle(self.tail_head)[::-1]
        return corners

    def _triangle(self, head: _ArrowHead) -> list[svg.Point]:
        """Return the corners of a head, from the low side by way of its point to the high side."""
        middle = (self.low + self.high) / 2
        return [(head.base, self.low - HEAD_OVERHANG), (head.point, middle), (head.base, self.high + HEAD_OVERHANG)]


class GeneFlowPainter:
    """Paints the arrows and bands of gene flow in all panels. `legend` explains them."""

    def __init__(self, panels: Sequence[PanelContent], *, hover: bool) -> None:
        """Prepare the legend and, if `hover` is set, each event's hover text."""
        self._panels = panels
        self._hovers = [event_hovers(panel, hover=hover) for panel in panels]
        self.legend = _legend_items(panels)

    def paint_bands(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Shade the space between the two branches of each band, while it lasts. Call it before painting branches."""
        bands = [(arrow.event, arrow.band) for arrow in geometry.arrows if arrow.band]
        if not bands:
            return
        group = svg.group(parent, "msc-bands", _BAND_STYLE)
        for event, band in bands:
            left_side = list(zip(band.lefts, band.ys, strict=True))
            right_side = list(zip(band.rights, band.ys, strict=True))
            corners = transform.to_page(left_side + right_side[::-1])
            polygon = svg.polygon(group, corners, style="", hover=self._hovers[panel_index][event])
            polygon.set("data-event", str(event))

    def paint_arrows(
        self, parent: Element, transform: PanelTransform, panel_index: int, geometry: PanelGeometry
    ) -> None:
        """Paint the arrow of each event, with its heads in a darker colour."""
        if not geometry.arrows:
            return
        group = svg.group(parent, "msc-gene-flow", _ARROW_STYLE)
        hovers = self._hovers[panel_index]
        for arrow in geometry.arrows:
            shape = _arrow_shape(arrow, transform, has_lines=bool(geometry.lines or geometry.layers))
            hover = hovers[arrow.event]
            if hover and arrow.opposite_event is not None:
                hover += f"\n\n{hovers[arrow.opposite_event]}"
            polygon = svg.polygon(
                group, [transform.page_point(*corner) for corner in shape.corners()], style="", hover=hover
            )
            polygon.set("data-event", str(arrow.event))
            for triangle in shape.head_triangles():
                closed_triangle = [*triangle, triangle[0]]
                svg.path(group, [transform.page_point(*corner) for corner in closed_triangle], _HEAD_STYLE)

    def arrow_labels(self, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> list[ArrowLabel]:
        """Return each arrow's label, such as "φ = 0.3", with the boxes that the arrow takes up.

        An arrow of unknown strength has an empty label, and is still listed so that other labels keep clear of it.
        """
        labels = []
        for arrow in geometry.arrows:
            event = self._panels[panel_index].embedding.events[arrow.event]
            text = "" if math.isnan(event.strength) else f"{event.symbol} = {_strength_text(event.strength)}"
            shape = _arrow_shape(arrow, transform, has_lines=bool(geometry.lines or geometry.layers))
            left, right = sorted((shape.tail, shape.point))
            shaft_box = Box(left, right, shape.low - 1, shape.high + 1)
            labels.append(ArrowLabel(text, shaft_box, shape.head_boxes()))
        return labels


def _legend_items(panels: Sequence[PanelContent]) -> list[LegendItem]:
    """Return the legend's entries for gene flow, which are none if the panels have none."""
    all_events = [event for panel in panels for event in panel.embedding.events]
    # A band between branches that never exist together has no end, and is not drawn.
    events = [event for event in all_events if not math.isnan(event.end)]
    items: list[LegendItem] = []
    if events:
        items.append(LegendEntry("gene flow, forward in time", palettes.FLOW, "arrow"))
    if any(not event.is_pulse for event in events):
        items.append(LegendEntry("migration band", svg.faded(palettes.FLOW, palettes.BAND_OPACITY), "fill"))
    if any(panel.embedding.unrecorded_loci for panel in panels):
        items.append(LegendEntry("Gene trees with unlogged migration are left out", "", ""))
    return items


def _strength_text(strength: float) -> str:
    """Return a pulse's probability or a band's rate with two digits, or as many more as keep it from looking like 1.

    For example, 0.314 is "0.31" but 0.9987 is "0.999". Numbers from 100 upward have three digits, and those under
    0.001 an exponent.
    """
    if 0 < strength < 1e-3:
        mantissa, _, exponent = f"{strength:.1e}".partition("e")
        return f"{mantissa.removesuffix('.0')}e{int(exponent)}"
    if strength >= 100:
        return number_text(strength, 3)
    for digits in range(2, 7):
        text = number_text(strength, digits)
        if text != "1":
            return text
    return "1"


def _arrow_shape(arrow: EventArrow, transform: PanelTransform, has_lines: bool) -> _ArrowShape:
    """Return an arrow's shape in pixels. If the panel `has_lines` of gene trees, a pulse's is thick enough for them."""
    direction = 1 if arrow.rightward else -1
    source = transform.across(arrow.tail)
    destination = transform.across(arrow.head)
    extension = max(MIN_ARROW_LENGTH - direction * (destination - source), 0.0) / 2
    tail = source - direction * extension
    point = destination + direction * extension

    margin = PULSE_SHAFT_MARGIN if has_lines and not arrow.band else BAND_SHAFT_MARGIN
    low = transform.along(arrow.low) - margin
    high = transform.along(arrow.high) + margin

    points_both_ways = arrow.opposite_event is not None
    max_head_share = MAX_DOUBLE_HEAD_SHARE if points_both_ways else MAX_SINGLE_HEAD_SHARE
    preferred_head_length = max(HEAD_LENGTH, HEAD_LENGTH_PER_THICKNESS * (high - low))
    head_length = min(preferred_head_length, max_head_share * abs(point - tail))
    return _ArrowShape(
        tail=tail,
        point=point,
        low=low,
        high=high,
        head=_ArrowHead(base=point - direction * head_length, point=point),
        tail_head=_ArrowHead(base=tail + direction * head_length, point=tail) if points_both_ways else None,
    )
