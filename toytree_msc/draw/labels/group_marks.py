"""Size, place and paint the marks of the groups of `clades=`: a bar beyond the species' names, and the group's name.

*Across* is the direction in which the species stand side by side, and a *depth* is a distance in pixels out from where
the species' names end. Under an upright tree the groups' names run across if all have room to, and otherwise they are
turned away from the tips. Crowded names move apart, with *leaders*: thin lines back to their bars.

A group with several bars has a colour of its own, and its name at each bar, or at the longest if there is no room.
"""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.group_bars import GroupBar, GroupRow, group_bars
from toytree_msc.draw.labels.rotation import TextRotation
from toytree_msc.draw.labels.tip_row import LabelSpan, declutter
from toytree_msc.draw.labels.tip_style import SPECIES_NAME_GAP
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import MIN_LEGIBLE_SIZE, Font
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import comma_list

BAR_GAP = 4.0
"""The depth at which a bar starts."""
BAR_THICKNESS = 1.8
NAME_GAP = 3.5
"""The pixels between a bar and its name."""
LEADER_DEPTH = 9.0
"""The further pixels between bars and names where some name has a leader."""
END_GAP = 1.0
"""The pixels that are left free beyond the names."""
LINE_SPACING = 1.05
"""The room of one line of a name, in font sizes."""
LONGEST_LINE = 24
"""A name of more characters than this is broken into lines, at its spaces."""
FONT_SIZES = (11.0, 10.0, 9.0, MIN_LEGIBLE_SIZE)
"""The sizes to try for the names, in pixels. Those more than one pixel above that of the species' names are skipped."""
BAR_COLOR = "#6b7280"
NAME_COLOR = "#3a3f4b"
SPLIT_GROUP_COLORS = palettes.LINE_CATEGORIES[-2:0:-1]
"""The colours of groups with several bars. They start from the other end than those of the loci, and lack the greys."""


class GroupMark(NamedTuple):
    """A bar, and the place of its name."""

    bar: GroupBar
    lines: list[str]
    """The lines of the name. There are none if it has no room."""
    name_span: LabelSpan
    name_depth: float
    """The size of the name in the direction away from the tips."""

    @property
    def span(self) -> LabelSpan:
        """Return the interval across that the bar and the name cover together."""
        return LabelSpan(min(self.bar.span.left, self.name_span.left), max(self.bar.span.right, self.name_span.right))

    @property
    def needs_leader(self) -> bool:
        """Return whether the middle of the name lies off its bar."""
        return not self.bar.span.left - 1 <= self.name_span.middle <= self.bar.span.right + 1


@dataclass(frozen=True)
class GroupNameFormat:
    """One way to write the groups' names."""

    font: Font
    runs_across: bool
    wraps: bool
    """Whether long names are broken into lines."""

    def place(self, row: GroupRow) -> list[GroupMark]:
        """Return the marks of one panel, with each name as near to the middle of its bar as the others allow."""
        bars = group_bars(row)
        marks = []
        for tier in sorted({bar.tier for bar in bars}):
            marks += self._place_tier([bar for bar in bars if bar.tier == tier], row.breadth)
        return marks

    def _place_tier(self, bars: Sequence[GroupBar], breadth: float) -> list[GroupMark]:
        """Return the marks for bars that stand in one line."""
        named_bars = self._bars_with_room_for_names(bars, breadth)
        rooms = [self._room(bar.name) for bar in named_bars]
        middles = declutter([bar.span.middle for bar in named_bars], rooms, breadth)
        marks = [GroupMark(bar, lines=[], name_span=bar.span, name_depth=0.0) for bar in bars if bar not in named_bars]
        for bar, middle, room in zip(named_bars, middles, rooms, strict=True):
            lines = self._lines(bar.name)
            depth = self._height(lines) if self.runs_across else self._width(lines)
            marks.append(GroupMark(bar, lines, LabelSpan(middle - room / 2, middle + room / 2), name_depth=depth))
        return marks

    def _bars_with_room_for_names(self, bars: Sequence[GroupBar], breadth: float) -> list[GroupBar]:
        """Return all bars if their names fit in the breadth, and otherwise the longest of as many groups as fit."""
        if sum(self._room(bar.name) for bar in bars) <= breadth:
            return list(bars)
        longest_bar: dict[str, GroupBar] = {}
        room_left = breadth
        for bar in sorted(bars, key=lambda bar: -bar.span.width):
            if bar.name not in longest_bar and self._room(bar.name) <= room_left:
                longest_bar[bar.name] = bar
                room_left -= self._room(bar.name)
        return [bar for bar in bars if longest_bar.get(bar.name) == bar]

    def _lines(self, name: str) -> list[str]:
        """Return the lines in which a name is written."""
        if not self.wraps or len(name) <= LONGEST_LINE:
            return [name]
        return textwrap.wrap(name, LONGEST_LINE, break_long_words=False, break_on_hyphens=False)

    def _room(self, name: str) -> float:
        """Return the pixels across that a name must have to itself."""
        lines = self._lines(name)
        return self._width(lines) + SPECIES_NAME_GAP if self.runs_across else self._height(lines)

    def _width(self, lines: Sequence[str]) -> float:
        """Return the width of the widest line."""
        return max(map(self.font.width, lines), default=0.0)

    def _height(self, lines: Sequence[str]) -> float:
        """Return the height of some lines together."""
        return len(lines) * LINE_SPACING * self.font.size


@dataclass(frozen=True)
class GroupMarkLayout:
    """How the groups are marked in all panels of a figure."""

    name_format: GroupNameFormat
    leader_depth: float
    """The room for leaders; zero if there are none."""
    name_depths: Sequence[float]
    """The depth of the deepest name in each tier of bars."""
    split_colors: Mapping[str, str]
    """The colour of each group that has several bars in some panel."""
    unnamed_groups: Sequence[str]
    """The groups whose name has no room at any of their bars, in some panel."""

    @property
    def depth(self) -> float:
        """Return how far the marks reach beyond the species' names; zero if there are no groups."""
        return self._tier_start(len(self.name_depths))

    def warnings(self) -> list[str]:
        """Return a message if some groups' names are left out."""
        if not self.unnamed_groups:
            return []
        return [
            f"The names of the groups {comma_list(self.unnamed_groups)} do not fit. Pass a larger width= or height=."
        ]

    def depth_of(self, mark: GroupMark) -> float:
        """Return how far one mark reaches beyond the species' names."""
        return self._name_start(mark) + mark.name_depth + END_GAP

    def paint(
        self, parent: Element, transform: PanelTransform, marks: Sequence[GroupMark], starts: Sequence[float]
    ) -> None:
        """Add marks to the SVG element `parent`. `starts` says for each where the names end, in pixels along time."""
        if not marks:
            return
        bar_group = svg.group(parent, "msc-clade-bars", "stroke:none")
        text_group = svg.text_group(parent, "msc-clade-labels")
        for mark, start in zip(marks, starts, strict=True):
            color = self.split_colors.get(mark.bar.name)
            self._paint_bar(bar_group, transform, mark, start, color or BAR_COLOR)
            self._paint_name(text_group, transform, mark, start, color or NAME_COLOR)

    def _paint_bar(self, group: Element, transform: PanelTransform, mark: GroupMark, start: float, color: str) -> None:
        """Paint a mark's bar, and the leader to its name if it needs one."""
        span = mark.bar.span
        inner_edge = start - self._tier_start(mark.bar.tier) - BAR_GAP
        outer_edge = inner_edge - BAR_THICKNESS
        box = transform.page_box(LocalBox(span.left, span.right, low=outer_edge, high=inner_edge))
        bar = svg.rect(group, box.left, box.top, box.width, box.height, f"fill:{color}")
        bar.set("data-clade", svg.xml_safe(mark.bar.name))
        if mark.needs_leader:
            at_bar = transform.page_point(span.middle, outer_edge)
            at_name = transform.page_point(mark.name_span.middle, start - self._name_start(mark) + END_GAP)
            svg.line(group, at_bar, at_name, f"stroke:{color};stroke-width:0.6")

    def _paint_name(self, group: Element, transform: PanelTransform, mark: GroupMark, start: float, color: str) -> None:
        """Paint the lines of a mark's name."""
        font = replace(self.name_format.font, color=color)
        runs_across = self.name_format.runs_across
        is_level = runs_across == transform.upright
        rotation = TextRotation.from_degrees(0 if is_level else 90, transform.domain.layout)
        along = start - self._name_start(mark)
        if runs_across:
            along -= mark.name_depth / 2
        x, y = transform.page_point(mark.name_span.middle, along)
        for number, line in enumerate(mark.lines):
            shift = (number - (len(mark.lines) - 1) / 2) * LINE_SPACING * font.size
            at = (x, y + shift) if is_level else (x + shift, y)
            svg.text(group, at, line, font, anchor=rotation.anchor, angle=rotation.angle)

    def _tier_start(self, tier: int) -> float:
        """Return the depth at which the tiers before this one end."""
        beside_names = BAR_GAP + BAR_THICKNESS + NAME_GAP + self.leader_depth + END_GAP
        return sum(beside_names + name_depth for name_depth in self.name_depths[:tier])

    def _name_start(self, mark: GroupMark) -> float:
        """Return the depth at which a mark's name starts."""
        return self._tier_start(mark.bar.tier) + BAR_GAP + BAR_THICKNESS + NAME_GAP + self.leader_depth


def lay_out_group_marks(rows: Sequence[GroupRow], species_font: Font, *, upright: bool) -> GroupMarkLayout:
    """Return one way to mark the groups that works in all panels, beside species' names in this font."""
    name_format = _choose_format(rows, species_font, upright)
    name_depths: dict[int, float] = {}
    split_groups = set()
    unnamed_groups = set()
    has_leaders = False
    for row in rows:
        marks = name_format.place(row)
        for mark in marks:
            name_depths[mark.bar.tier] = max(name_depths.get(mark.bar.tier, 0.0), mark.name_depth)
        split_groups |= {mark.bar.name for mark in marks if mark.bar.is_split}
        unnamed_groups |= {mark.bar.name for mark in marks} - {mark.bar.name for mark in marks if mark.lines}
        has_leaders = has_leaders or any(mark.needs_leader for mark in marks)
    return GroupMarkLayout(
        name_format=name_format,
        leader_depth=LEADER_DEPTH if has_leaders else 0.0,
        name_depths=[name_depths[tier] for tier in sorted(name_depths)],
        split_colors=dict(zip(sorted(split_groups), cycle(SPLIT_GROUP_COLORS))),
        unnamed_groups=sorted(unnamed_groups),
    )


def _choose_format(rows: Sequence[GroupRow], species_font: Font, upright: bool) -> GroupNameFormat:
    """Return the first format in which every name stands at its bar, or else the smallest that has the most names."""
    sizes = [size for size in FONT_SIZES if size <= max(species_font.size + 1, MIN_LEGIBLE_SIZE)]
    fonts = [Font(size, bold=True, family=species_font.family) for size in sizes]
    formats = [GroupNameFormat(font, runs_across=False, wraps=True) for font in fonts]
    if upright:
        formats = [GroupNameFormat(font, runs_across=True, wraps=True) for font in fonts] + formats
    for name_format in formats:
        if all(_names_are_clear(name_format, row) for row in rows):
            return name_format

    def count_names(name_format: GroupNameFormat) -> int:
        """Return how many bars get their name in a format."""
        return sum(1 for row in rows for mark in name_format.place(row) if mark.lines)

    return max(formats[-1], replace(formats[-1], wraps=False), key=count_names)


def _names_are_clear(name_format: GroupNameFormat, row: GroupRow) -> bool:
    """Return whether each bar of a panel has its name beside it, and no name runs on along another bar."""
    marks = name_format.place(row)
    if any(mark.needs_leader or not mark.lines for mark in marks):
        return False
    if not name_format.runs_across:
        return True
    for first, second in pairwise(marks):
        overlap = max(first.name_span.right - second.bar.span.left, first.bar.span.right - second.name_span.left)
        if first.bar.tier == second.bar.tier and overlap > SPECIES_NAME_GAP / 2:
            return False
    return True
