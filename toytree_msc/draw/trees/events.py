"""Paint gene flow: an arrow for each event, which holds the lines of a pulse, and a shade for each band."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels import notes
from toytree_msc.draw.page.frame import Box, Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import comma_list
from toytree_msc.geometry.gene_flow_arrows import Arrow
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.gene_flow.tables import event_rows

SHAFT, THIN_SHAFT, BARB, HEAD = 4.0, 2.0, 4.0, 11.0
"""In pixels: from the outer lines of a pulse to its arrow's edges, and the same for a band's; and the head's size."""
SHORTEST = 20.0
"""A shorter arrow reaches into the branches."""
_ARROW = f"fill:{palettes.FLOW};fill-opacity:0.85;stroke:{palettes.FLOW_EDGE};stroke-width:0.6;stroke-linejoin:round"
_HEAD = f"fill:{palettes.FLOW_EDGE};fill-opacity:1"
_BAND = f"fill:{palettes.FLOW};fill-opacity:{palettes.BAND_OPACITY};stroke:none"


class _Shape(NamedTuple):
    """An arrow in pixels across and along."""

    tail: float
    tip: float
    low: float
    high: float
    head: float
    """Its length, from the tail's side."""
    both_ways: bool

    @property
    def heads(self) -> list[list[svg.Point]]:
        tail, tip, low, high, head, both_ways = self
        forth = [(tip - head, low - BARB), (tip, (low + high) / 2), (tip - head, high + BARB)]
        back = [(tail + head, high + BARB), (tail, (low + high) / 2), (tail + head, low - BARB)]
        return [forth, back] if both_ways else [forth]

    @property
    def corners(self) -> list[svg.Point]:
        start, neck, (forth, *back) = self.tail + self.head * self.both_ways, self.tip - self.head, self.heads
        return [(start, self.low), (neck, self.low), *forth, (neck, self.high), (start, self.high), *chain(*back)]


class EventStyle:
    def __init__(self, views: Sequence[PanelContent], hover: bool) -> None:
        self._views, self._hovers = views, [_hovers(view, hover) for view in views]
        events = [event for view in views for event in view.embedding.events if not math.isnan(event.end)]
        self.legend: list[Item] = [Entry("gene flow, forward in time", palettes.FLOW, "arrow")] * bool(events)
        if any(not event.is_pulse for event in events):
            self.legend.append(Entry("migration band", svg.faded(palettes.FLOW, palettes.BAND_OPACITY), "fill"))
        if any(view.embedding.unrecorded_loci for view in views):
            self.legend.append(Entry("Gene trees with unlogged migration are left out", "", ""))

    def paint_bands(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        """They lie behind the branches."""
        bands = [(arrow.event, arrow.band) for arrow in geometry.events if arrow.band]
        group, hovers = svg.group(parent, "msc-bands", _BAND) if bands else parent, self._hovers[index]
        for event, (ys, lefts, rights) in bands:
            corners = [*zip(lefts, ys, strict=True), *reversed(list(zip(rights, ys, strict=True)))]
            svg.polygon(group, frame.points(corners), "", hovers[event]).set("data-event", str(event))

    def paint_arrows(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        group = svg.group(parent, "msc-gene-flow", _ARROW) if geometry.events else parent
        hovers = self._hovers[index]
        for arrow in geometry.events:
            shape = _shape(arrow, frame)
            hover = "\n\n".join(hovers[event] or "" for event in (arrow.event, arrow.back) if event is not None).strip()
            svg.polygon(group, (frame.at(*corner) for corner in shape.corners), "", hover).set(
                "data-event", str(arrow.event)
            )
            for head in shape.heads:
                svg.path(group, (frame.at(*corner) for corner in (*head, head[0])), _HEAD)

    def tags(self, frame: Frame, index: int, geometry: PanelGeometry) -> list[notes.Tag]:
        """Each arrow, with its strength as the text that would like to stand by it."""
        found = []
        for arrow in geometry.events:
            event, shape = self._views[index].embedding.events[arrow.event], _shape(arrow, frame)
            text = "" if math.isnan(event.strength) else f"{event.symbol} = {_strength(event.strength)}"
            left, right = sorted((shape.tail, shape.tip))
            ends = ((head[0][0], head[1][0]) for head in shape.heads)
            heads = [Box(min(xs), max(xs), shape.low - BARB, shape.high + BARB) for xs in ends]
            found.append(notes.Tag(text, Box(left, right, shape.low - 1, shape.high + 1), heads))
        return found


def _hovers(view: PanelContent, hover: bool) -> list[str | None]:
    """For each event."""
    if not (hover and view.embedding.events):
        return [None] * len(view.embedding.events)
    embedding, texts = view.shown, list[str | None]()
    for event, row in zip(embedding.events, event_rows(embedding), strict=True):
        ends = " to ".join(comma_list(row[key], 4, str) for key in ("source", "destination"))
        when = " to ".join(dict.fromkeys(number_text(height, 4) for height in (event.start, event.end)))
        rows = [f"gene flow from {ends}", f"height {when}"]
        rows += [f"{event.symbol} = {number_text(event.strength, 4)}"] if event.strength >= 0 else []
        rows += [f"lineages expected to cross: {number_text(row['lineages'])}"] if embedding.loci else []
        texts.append("\n".join(rows))
    return texts


def _strength(value: float) -> str:
    """With two digits, or as many more as it takes not to look like 1."""
    if 0 < value < 1e-3:
        mantissa, _, power = f"{value:.1e}".partition("e")
        return f"{mantissa.removesuffix('.0')}e{int(power)}"
    return next((text for digits in range(2, 7) if (text := number_text(value, digits + (value >= 100))) != "1"), "1")


def _shape(arrow: Arrow, frame: Frame) -> _Shape:
    tail, tip, sign = frame.across(arrow.tail), frame.across(arrow.head), 1 if arrow.rightward else -1
    lacking, shaft = max(SHORTEST - sign * (tip - tail), 0.0) / 2, THIN_SHAFT if arrow.band else SHAFT
    tail, tip = tail - sign * lacking, tip + sign * lacking
    low, high = frame.along(arrow.low) - shaft, frame.along(arrow.high) + shaft
    head = min(max(HEAD, 0.4 * (high - low)), (0.5 if arrow.back is None else 0.4) * abs(tip - tail))
    return _Shape(tail, tip, low, high, sign * head, arrow.back is not None)
