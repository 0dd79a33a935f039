"""The time axis, which stands beside the drawing on the side of the first species.

From the drawing outward it has a line, ticks, their labels and a title. A "stretched" time scale gives extra room to
some intervals of time so that they can be read; the axis shades those, and its title says so. *Across* is the
direction in which the species stand side by side, and *along* is time. All distances are in pixels.

Where loci are placed by topology in a dated species tree, the axis ends at the root, since no time above it is known.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.page.coordinates import LocalBox, PanelDomain, PanelTransform
from toytree_msc.draw.page.ticks import LabelledTick, ticks_with_room
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.markup import encode_tags
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.primitives.text import Font
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.geometry.time.ticks import time_ticks
from toytree_msc.options.drawing import TimeOptions

TICK_FONT = Font(9)
TITLE_FONT = Font(10.5)
TITLE_LINE_DEPTH = TITLE_FONT.size + 1
"""The room that each line of the title takes."""
DEFAULT_NAME = "Time"
MIN_TITLE_SIZE = 8.0
"""A title that would have to shrink below this font size to fit is worded more briefly, if it can be."""
LINE_OFFSET = 6.0
"""The distance from the drawing to the axis line."""
TICK_LENGTH = 3.5
TICK_LABEL_GAP = 3.0
"""The distance from a tick to its label."""
TITLE_GAP = 4
"""The distance from the ticks' labels to the title."""
STACKED_LABEL_ROOM = TICK_FONT.size + 4
"""The room that a tick's label needs along an upright axis."""
SIDEWAYS_LABEL_ROOM = 28
"""The room that is assumed for a tick's label along a sideways axis, while the ticks are being chosen."""
SIDEWAYS_LABEL_GAP = 8
"""The least distance between two labels on a sideways axis."""
SHADE_WIDTH = 4.0
"""The width of the shading beside the axis line, where the scale is stretched."""
SHADE_STYLE = "fill:#b4b4b4;stroke:none"
MIN_SHADE_GAP = 3
"""Shaded intervals that are closer than this are joined."""
MIN_SHADE_LENGTH = 0.5
"""An interval must be longer than this to be shaded."""
TICK_DIGITS = 6
"""The significant digits of a tick's label, and of the unit in the title."""
RANGE_TOLERANCE = 1e-9
"""A requested tick may lie outside the axis by this share of its range, which allows for rounding."""


class ScaleBarRequest(NamedTuple):
    """What the caller has asked a toyplot axis to show, as by one of toytree's functions that add a scale bar."""

    ticks: tuple[LabelledTick, ...] | None
    """The ticks, at data coordinates; None if their choice was left to the axis."""
    title: str | None


class TimeAxis:
    """The ticks and the title of a time axis, and the room that they take."""

    depth: float
    """The room that the axis takes beside the drawing."""
    overhang: float
    """How far a tick's label can reach past an end of the axis."""

    def __init__(
        self,
        scale: TimeScale,
        *,
        name: str | None,
        time_unit: str,
        unit: float,
        upright: bool,
        length: float,
        requested_ticks: Sequence[LabelledTick] = (),
    ) -> None:
        """Choose the ticks and the title for an axis of `length` pixels.

        `name` starts the title. If it is None, the title is "Time" with the `time_unit`, such as "generations".
        Heights are divided by `unit` for the labels, as by 1e6 for millions. `upright` says whether time runs up or
        down the page. `requested_ticks`, at heights, take the place of round ones.
        """
        ticks = _choose_ticks(scale, requested_ticks, unit=unit, upright=upright, length=length)
        # The ticks and the stretched intervals are kept as y on the time scale, which holds for any length.
        self._ticks = [LabelledTick(scale.y([height])[0], label) for height, label in ticks]
        self._top = scale.axis_top
        self._stretched_intervals = [(low, min(high, self._top)) for low, high in scale.magnified if low < self._top]
        title_room = length * self._top / scale.top
        if name is None:
            self._title_lines = _choose_title(scale, DEFAULT_NAME, time_unit=time_unit, unit=unit, length=title_room)
        else:
            self._title_lines = _choose_title(scale, name, time_unit="", unit=unit, length=title_room)

        widest = max(TICK_FONT.width(tick.label) for tick in self._ticks)
        label_across = widest if upright else TICK_FONT.size
        label_along = TICK_FONT.size if upright else widest
        self._depth_without_title = LINE_OFFSET + TICK_LENGTH + TICK_LABEL_GAP + label_across
        self.depth = self._depth_without_title
        if any(self._title_lines):
            self.depth += TITLE_LINE_DEPTH * len(self._title_lines) + TITLE_GAP
        self.overhang = label_along / 2 + 1

    @classmethod
    def for_scale_bar(
        cls, request: ScaleBarRequest, domain: PanelDomain, options: TimeOptions, length: float, time_unit: str
    ) -> TimeAxis:
        """Return an axis with the ticks and title of a scale bar that the caller has added to a finished figure.

        Ticks beyond the axis are dropped. What the request leaves open is taken from the figure's `options`.
        """
        (max_height,) = domain.scale.height([domain.scale.axis_top])
        ticks = []
        for position, label in request.ticks or ():
            ticks.append(LabelledTick((position - domain.time_baseline) * domain.time_sign, label))
        visible_ticks = [
            LabelledTick(max(height, 0.0), label)
            for height, label in sorted(ticks)
            if -RANGE_TOLERANCE <= height / max_height <= 1 + RANGE_TOLERANCE
        ]
        unit = 1.0
        if options.scale_bar and not visible_ticks:
            unit = float(options.scale_bar)
        labels_are_heights = all(_label_states_position(tick) for tick in visible_ticks)
        return cls(
            domain.scale,
            name=request.title or options.time_label,
            time_unit=time_unit if labels_are_heights else "",
            unit=unit,
            upright=domain.upright,
            length=length,
            requested_ticks=visible_ticks,
        )

    def paint(self, parent: Element, transform: PanelTransform) -> None:
        """Add the axis to the SVG element `parent`, beside the drawing that `transform` places."""
        line_group = svg.group(parent, "msc-axis", "stroke:#444444;stroke-width:0.8")
        text_group = svg.text_group(line_group, "msc-axis-text")
        self._paint_shading(line_group, transform)
        start = transform.page_point(-LINE_OFFSET, 0)
        end = transform.page_point(-LINE_OFFSET, transform.along(self._top))
        svg.line(line_group, start, end)
        self._paint_ticks(line_group, text_group, transform)
        self._paint_title(text_group, transform)

    def _paint_shading(self, group: Element, transform: PanelTransform) -> None:
        """Paint a grey strip beside the axis line wherever the scale is stretched."""
        intervals = [(transform.along(low), transform.along(high)) for low, high in self._stretched_intervals]
        for low, high in _join_close_intervals(intervals):
            strip = LocalBox(-LINE_OFFSET, SHADE_WIDTH - LINE_OFFSET, low, high)
            box = transform.page_box(strip)
            svg.rect(group, box.left, box.top, box.width, box.height, SHADE_STYLE).set("class", "msc-stretched")

    def _paint_ticks(self, line_group: Element, text_group: Element, transform: PanelTransform) -> None:
        """Paint the ticks whose labels have room, and those labels."""

        def label_room(label: str) -> float:
            """Return the pixels that a label needs along the axis."""
            return STACKED_LABEL_ROOM if transform.upright else TICK_FONT.width(label) + SIDEWAYS_LABEL_GAP

        tick_end = -LINE_OFFSET - TICK_LENGTH
        if transform.upright:  # A label ends beside its tick.
            label_across = tick_end - TICK_LABEL_GAP
            anchor = 1.0
        else:  # A label is centred under its tick.
            label_across = tick_end - TICK_LABEL_GAP - TICK_FONT.size / 2
            anchor = 0.5
        ticks = [LabelledTick(transform.along(y), label) for y, label in self._ticks]
        for along, label in ticks_with_room(ticks, label_room):
            svg.line(line_group, transform.page_point(-LINE_OFFSET, along), transform.page_point(tick_end, along))
            svg.text(text_group, transform.page_point(label_across, along), label, TICK_FONT, anchor=anchor)

    def _paint_title(self, text_group: Element, transform: PanelTransform) -> None:
        """Paint the title at the middle of the axis, in a smaller font if it would be longer than the axis."""
        length = transform.along(self._top)
        font = TITLE_FONT.fitted(max(self._title_lines, key=TITLE_FONT.width), length)
        # Turned text starts with the line that is farthest from an upright axis, and level text with the nearest.
        lines_outward = self._title_lines[::-1] if transform.upright else self._title_lines
        for index, line in enumerate(lines_outward):
            across = -self._depth_without_title - TITLE_GAP - TITLE_FONT.size / 2 - index * TITLE_LINE_DEPTH
            middle = transform.page_point(across, length / 2)
            svg.text(text_group, middle, line, font, anchor=0.5, angle=90 if transform.upright else 0)


def _choose_ticks(
    scale: TimeScale, requested: Sequence[LabelledTick], *, unit: float, upright: bool, length: float
) -> list[LabelledTick]:
    """Return the ticks of an axis, at heights, the most important first: the requested ones, or else round ones.

    Requested ticks tend to be evenly spaced, which on a scale that is not linear would leave the recent past without
    any. There the round ones are added, provided that the requested labels are plain heights as theirs are.
    """
    round_heights = time_ticks(scale, length, STACKED_LABEL_ROOM if upright else SIDEWAYS_LABEL_ROOM)
    round_ticks = [LabelledTick(height, number_text(height / unit, TICK_DIGITS)) for height in round_heights]
    if not requested:
        return round_ticks
    labels_are_heights = unit == 1 and all(_label_states_position(tick) for tick in requested)
    if labels_are_heights and scale.kind != "linear":
        return [*requested, *round_ticks]
    return list(requested)


def _label_states_position(tick: LabelledTick) -> bool:
    """Return whether a tick's label is just its position as a number, give or take rounding."""
    try:
        return math.isclose(float(tick.label), tick.position, rel_tol=1e-3, abs_tol=1e-12)
    except ValueError:
        return False


def _choose_title(scale: TimeScale, name: str, *, time_unit: str, unit: float, length: float) -> list[str]:
    """Return the lines of the fullest title that is legible on an axis of `length` pixels, or else of the briefest.

    The divisor `unit` if it is not 1, the `time_unit` and the kind of scale follow the name in brackets, as in
    "Time (generations, log scale)". A title with a unit of time takes two lines if one is too long.
    """
    marked_name = encode_tags(str(name))
    divisor = "" if unit == 1 else f"× {number_text(unit, TICK_DIGITS)}"
    unit_note = f"{divisor} {encode_tags(time_unit)}".strip()
    descriptions = _scale_descriptions(scale)
    titles = [[_with_notes(marked_name, [unit_note, *notes])] for notes in descriptions]
    if time_unit:
        for notes in descriptions:
            if notes:
                titles.append([_with_notes(marked_name, [unit_note]), ", ".join(notes)])
            else:
                titles.append([marked_name, f"({unit_note})"])
    for lines in titles:
        if all(TITLE_FONT.fitted(line, length).size >= MIN_TITLE_SIZE for line in lines):
            return lines
    return titles[-1]


def _with_notes(name: str, notes: Sequence[str]) -> str:
    """Return a name, followed in brackets by those of the notes that are not empty."""
    joined = ", ".join(note for note in notes if note)
    return f"{name} ({joined})".strip() if joined else name


def _scale_descriptions(scale: TimeScale) -> list[list[str]]:
    """Return the ways in which the title can describe a scale, the fullest first. Each is a list of phrases."""
    is_log = scale.unit is not None
    if scale.kind == "rank":
        return [["splits evenly spaced"]]
    if scale.kind != "stretched":
        return [["log scale"]] if is_log else [[]]
    if is_log:
        full = ["log scale", "stretched where shaded"]
        brief = ["log", "stretched"]
    else:
        full = ["stretched where shaded"]
        brief = ["stretched"]
    return [full, brief] if scale.magnified else [brief]


def _join_close_intervals(intervals: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """Join rising (low, high) intervals of pixels where they all but touch, and drop those too short to be seen."""
    joined: list[tuple[float, float]] = []
    for low, high in intervals:
        if joined:
            previous_low, previous_high = joined[-1]
            if low - previous_high < MIN_SHADE_GAP:
                joined[-1] = previous_low, high
                continue
        joined.append((low, high))
    return [(low, high) for low, high in joined if high - low > MIN_SHADE_LENGTH]
