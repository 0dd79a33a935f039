"""Draw the transfers that have one height one above the other, a few pixels apart.

All lines through a pulse have the pulse's height, so their horizontals would lie on each other. So would those that
pass through a band at the very same height, as they do when time is counted in whole generations. They are drawn as a
*stack* around their height, with a *row* for each:

                    | | |
    +---------------+ | |
    | +---------------+ |      three rows, all at the height of one pulse
    | | +---------------+
    | | |

Events are known by their index in `Embedding.events`. A line's *rank* is its place among all lines from the left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.branches.outline import Interval
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale

ROW_PIXELS = 3.6
"""The distance between two rows of one event."""
BETWEEN_EVENTS_PIXELS = 10.0
"""The distance between two rows of different events, which just keeps their arrows apart."""
BETWEEN_ARROWS_PIXELS = 8.0
"""The same in a stack without any lines, whose arrows are thinner."""
ARROW_OVERSHOOT_PIXELS = 2.0
"""An arrow without lines may be this far above the top of its branches, which its shaft then still touches."""
MARGIN_PIXELS = 5.0
"""The room that a stack asks of the time scale beyond each of its outer rows."""
CLEARANCE_PIXELS = 3.0
"""A stack is shifted only if its lines would come nearer than this to what is below or above it."""
HEADROOM_PIXELS = 18.0
"""The room above a pulse's stack, up to the next split. Sisters need twice that, to be still apart at the arrow."""
BAND_ARROW_PIXELS = 28.0
"""The room for a band's arrow and its text."""
MAX_BAND_ARROWS = 4
"""Of the bands that start and end together, at most this many get room for their arrows one above the other."""


class EventSpan(NamedTuple):
    """An interval between two heights, and the length that gene flow would like it to have."""

    low: float
    high: float
    pixels: float


class StackedYs(NamedTuple):
    """Where the rows of a panel's stacks are drawn."""

    vertex_ys: list[float]
    """The y of every vertex: that of its row if it is in a stack, or else that of its height."""
    pulse_ys: dict[int, Interval]
    """For each pulse, the ys of its lowest and its highest row."""


class _StackRow(NamedTuple):
    """One row of a stack."""

    event: int
    vertex: int | None
    """The transfer that is drawn in it. A pulse that no line takes has one row with None, for its arrow."""


class _TransferStack(NamedTuple):
    """The rows of those events at one height that would lie on each other."""

    height: float
    rows: list[_StackRow]
    """The rows, from the lowest."""
    branches: list[int]
    """The sources and destinations of its events."""
    low: float
    high: float
    """The heights that it must stay between: of the nearest horizontals, leaves, and ends of its branches."""
    halfway_below: float | None
    halfway_above: float | None
    """The heights halfway to the nearest other stacks that it could run into, if there are any."""

    @property
    def has_lines(self) -> bool:
        """Whether any row holds a transfer, and not just an arrow."""
        return any(row.vertex is not None for row in self.rows)

    @property
    def row_offsets(self) -> list[float]:
        """How many pixels each row is above the first."""
        between_events = BETWEEN_EVENTS_PIXELS if self.has_lines else BETWEEN_ARROWS_PIXELS
        distances = (
            ROW_PIXELS if lower.event == upper.event else between_events for lower, upper in pairwise(self.rows)
        )
        return list(accumulate(distances, initial=0.0))

    @property
    def pixels(self) -> float:
        """The length that the stack would like along the time axis, with its margins."""
        return self.row_offsets[-1] + 2 * MARGIN_PIXELS


@dataclass(order=True)
class _EventGroup:
    """Events at one height, and what they reach over. Groups sort by height, and then from the left."""

    height: float
    places: list[int]
    """The places, among all species from the left, of those between which the arrows run."""
    ranks: list[int]
    """The ranks of the lines at the ends of the transfers' horizontals. Empty if no line takes these events."""
    events: list[int]

    def overlaps(self, other: _EventGroup) -> bool:
        """Return whether the arrows of the two groups cross a common gap, or their horizontals share some x.

        Two arrows that come to one species from either side do not overlap.
        """
        if min(other.places) < max(self.places) and min(self.places) < max(other.places):
            return True
        if not (self.ranks and other.ranks):
            return False
        return min(other.ranks) <= max(self.ranks) and min(self.ranks) <= max(other.ranks)

    def joined_with(self, other: _EventGroup) -> _EventGroup:
        """Return one group with the events of both."""
        return _EventGroup(
            self.height,
            places=self.places + other.places,
            ranks=self.ranks + other.ranks,
            events=self.events + other.events,
        )


def event_spans(panel: OrderedPanel) -> list[EventSpan]:
    """Return the room that gene flow asks of the time scale: for bands' arrows, for stacks, and above each pulse."""
    embedding = panel.embedding
    sharing_an_arrow = set(embedding.opposite_bands.values())
    arrow_counts = Counter(
        (event.end, event.start)
        for number, event in enumerate(embedding.events)
        if event.end < event.start and number not in sharing_an_arrow
    )
    spans = [
        EventSpan(low, high, BAND_ARROW_PIXELS * min(count, MAX_BAND_ARROWS))
        for (low, high), count in arrow_counts.items()
    ]
    for stack in _find_stacks(panel):
        spans.append(EventSpan(stack.low, stack.high, stack.pixels))
        if not embedding.loci:  # Labels stand between bare arrows, and would else be read with the wrong one.
            spans.extend(_label_spans(stack))
        events = [embedding.events[row.event] for row in stack.rows]
        pulse_ends = {(event.source, event.destination) for event in events if event.is_pulse}
        for source, destination in pulse_ends:
            next_split = min(embedding.tops[source], embedding.tops[destination])
            are_sisters = embedding.species.parent[source] == embedding.species.parent[destination]
            headroom = 2 * HEADROOM_PIXELS if are_sisters else HEADROOM_PIXELS
            spans.append(EventSpan(stack.height, next_split, stack.pixels / 2 + headroom))
    return spans


def _label_spans(stack: _TransferStack) -> list[EventSpan]:
    """Return the room for a label between a stack and the next one above it, if there is one in its branches."""
    if stack.high != stack.halfway_above:
        return []
    next_height = 2 * stack.high - stack.height
    return [EventSpan(stack.height, next_height, stack.row_offsets[-1] / 2 + BAND_ARROW_PIXELS)]


def stacked_ys(panel: OrderedPanel, scale: TimeScale, branch_ys: BranchYs, y_per_pixel: float) -> StackedYs:
    """Return the ys of a panel's vertices and pulses, with each stack spread out around its height.

    A stack is shifted if it would reach past what is below or above it, and squeezed if it has too little room.
    """
    vertex_ys = scale.y(panel.heights)
    pulse_ys: dict[int, Interval] = {}
    for stack in _find_stacks(panel):
        row_ys = _row_ys(stack, scale, _room(stack, scale, branch_ys, y_per_pixel), y_per_pixel)
        for row, y in zip(stack.rows, row_ys, strict=True):
            if panel.embedding.events[row.event].is_pulse:
                lowest_y, _ = pulse_ys.get(row.event, (y, y))
                pulse_ys[row.event] = (lowest_y, y)
            if row.vertex is not None:
                vertex_ys[row.vertex] = y
    return StackedYs(vertex_ys, pulse_ys)


class _Room(NamedTuple):
    """The ys that a stack must stay between, and the pixels that its rows keep from each."""

    low: float
    high: float
    low_clearance: float
    high_clearance: float


def _room(stack: _TransferStack, scale: TimeScale, branch_ys: BranchYs, y_per_pixel: float) -> _Room:
    """Return the room of a stack. Lines keep clear of the ends of their branches, which bare arrows may touch."""
    ceiling = min(scale.top, *(branch_ys.tops[branch] for branch in stack.branches))
    if stack.has_lines:
        low, high = scale.y([stack.low, stack.high])
        high = min(high, ceiling)
        return _Room(
            low=low,
            high=high,
            low_clearance=BETWEEN_EVENTS_PIXELS / 2 if stack.low == stack.halfway_below else CLEARANCE_PIXELS,
            high_clearance=BETWEEN_EVENTS_PIXELS / 2 if stack.high == stack.halfway_above else CLEARANCE_PIXELS,
        )
    room = _Room(low=0.0, high=ceiling + ARROW_OVERSHOOT_PIXELS * y_per_pixel, low_clearance=0.0, high_clearance=0.0)
    if stack.halfway_below is not None:
        room = room._replace(low=scale.y([stack.halfway_below])[0], low_clearance=BETWEEN_ARROWS_PIXELS / 2)
    if stack.halfway_above is not None:
        (halfway_y,) = scale.y([stack.halfway_above])
        if halfway_y - BETWEEN_ARROWS_PIXELS / 2 * y_per_pixel < room.high:
            room = room._replace(high=halfway_y, high_clearance=BETWEEN_ARROWS_PIXELS / 2)
    return room


def _row_ys(stack: _TransferStack, scale: TimeScale, room: _Room, y_per_pixel: float) -> list[float]:
    """Return the y of each row of a stack: centred on its height, and moved no further than its room demands."""
    (true_y,) = scale.y([stack.height])
    offsets = stack.row_offsets
    needed_pixels = room.low_clearance + offsets[-1] + room.high_clearance
    if true_y > scale.top or room.high <= room.low or not needed_pixels:
        return [true_y] * len(offsets)
    pixel = min(y_per_pixel, (room.high - room.low) / needed_pixels)
    lowest = room.low + pixel * room.low_clearance
    highest = room.high - pixel * (room.high_clearance + offsets[-1])
    first_row_y = min(max(true_y - pixel * offsets[-1] / 2, lowest), highest)
    return [first_row_y + pixel * offset for offset in offsets]


def _find_stacks(panel: OrderedPanel) -> list[_TransferStack]:
    """Return a panel's stacks, from the lowest, and at one height from the left."""
    single_events = _events_to_stack(panel)
    stacks = []
    for group in _merge_overlapping(single_events):
        other_heights = [
            other.height for other in single_events if other.height != group.height and group.overlaps(other)
        ]
        stacks.append(_build_stack(panel, group, other_heights))
    return stacks


def _events_to_stack(panel: OrderedPanel) -> list[_EventGroup]:
    """Return a sorted list with a group for each pulse, and for each height at which several lines take one band."""
    embedding = panel.embedding
    heights_and_events = {(event.end, number) for number, event in enumerate(embedding.events) if event.is_pulse}
    for transfer in panel.problem.transfers.values():
        if len(transfer.bundle) > 1:
            heights_and_events.add((transfer.height, transfer.event))
    groups = []
    for height, event in heights_and_events:
        left_places, right_places = sorted(
            sorted(panel.tip_place[tip] for tip in embedding.species.tips[branch])
            for branch in embedding.source_and_destination(event, height)
        )
        ranks = [
            rank
            for vertex, transfer in panel.problem.transfers.items()
            if (transfer.height, transfer.event) == (height, event)
            for rank in panel.horizontal_ranks(vertex)
        ]
        groups.append(_EventGroup(height, places=[left_places[-1], right_places[0]], ranks=ranks, events=[event]))
    return sorted(groups)


def _merge_overlapping(groups: Sequence[_EventGroup]) -> list[_EventGroup]:
    """Return the sorted groups, with those merged that have one height and would lie on each other."""
    merged = []
    for _, same_height in groupby(groups, key=lambda group: group.height):
        apart: list[_EventGroup] = []
        for group in same_height:
            growing = group
            while (other := next(filter(growing.overlaps, apart), None)) is not None:
                apart.remove(other)
                growing = other.joined_with(growing)
            apart.append(growing)
        merged += apart
    return merged


def _build_stack(panel: OrderedPanel, group: _EventGroup, other_heights: Sequence[float]) -> _TransferStack:
    """Return the stack of a group of events. It may reach halfway to the stacks at `other_heights`."""
    embedding = panel.embedding
    height = group.height
    rows = _stack_rows(panel, group)
    branches = [branch for event in group.events for branch in embedding.source_and_destination(event, height)]
    below, above = _heights_in_the_way(panel, [row.vertex for row in rows if row.vertex is not None])
    below += [embedding.heights[branch] for branch in branches]
    above += [embedding.tops[branch] for branch in branches]
    halfway_below = [(other + height) / 2 for other in other_heights if other < height]
    halfway_above = [(other + height) / 2 for other in other_heights if other > height]
    return _TransferStack(
        height,
        rows,
        branches,
        low=min(max(below + halfway_below), height),
        high=max(min(above + halfway_above), height),
        halfway_below=max(halfway_below, default=None),
        halfway_above=min(halfway_above, default=None),
    )


def _stack_rows(panel: OrderedPanel, group: _EventGroup) -> list[_StackRow]:
    """Return the rows for a group of events, from the lowest.

    Transfers are in the order in which their horizontals are drawn. An event without any gets an empty row, before the
    first row of an event with a higher number.
    """
    rows = []
    for vertex in panel.inner_vertices_upward:
        transfer = panel.problem.transfers.get(vertex)
        if transfer is not None and transfer.height == group.height and transfer.event in group.events:
            rows.append(_StackRow(transfer.event, vertex))
    for event in sorted(set(group.events) - {row.event for row in rows}):
        index = next((index for index, row in enumerate(rows) if row.event > event), len(rows))
        rows.insert(index, _StackRow(event, vertex=None))
    return rows


def _heights_in_the_way(panel: OrderedPanel, transfers: Sequence[int]) -> tuple[list[float], list[float]]:
    """Return the heights of the vertices that a stack of these transfers must stay above, and of those to stay below.

    They are the leaves and horizontals that share some x with the stack. Passing one would change the crossings.
    """
    below: list[float] = []
    above: list[float] = []
    if not transfers:
        return below, above
    problem = panel.problem
    end_ranks = [rank for vertex in transfers for rank in panel.horizontal_ranks(vertex)]
    stack_first = min(end_ranks)
    stack_last = max(end_ranks)
    for vertex in set(range(len(panel.heights))).difference(transfers):
        first, last = panel.horizontal_ranks(vertex)
        if first <= stack_last and stack_first <= last:
            # Inner vertices are numbered from the lowest. A leaf counts as the first of them that is not below it.
            number = problem.leaf_starts_at.get(vertex, 0) if vertex < problem.nleaves else vertex
            if number <= transfers[-1]:
                below.append(panel.heights[vertex])
            else:
                above.append(panel.heights[vertex])
    return below, above
