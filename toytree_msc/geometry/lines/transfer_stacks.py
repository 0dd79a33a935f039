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
BETWEEN_EVENTS_PIXELS = 15.0
"""The distance between two rows of different events."""
MARGIN_PIXELS = 5.0
"""The distance from a stack's outer rows to what is below or above it."""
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
    """The rows of those events at one height that reach over the same species."""

    height: float
    rows: list[_StackRow]
    """The rows, from the lowest."""
    branches: list[int]
    """The sources and destinations of its events."""
    low: float
    high: float
    """The heights that it must stay between: of the nearest horizontals, leaves, and ends of its branches."""

    @property
    def row_offsets(self) -> list[float]:
        """How many pixels each row is above the first."""
        distances = (
            ROW_PIXELS if lower.event == upper.event else BETWEEN_EVENTS_PIXELS for lower, upper in pairwise(self.rows)
        )
        return list(accumulate(distances, initial=0.0))

    @property
    def pixels(self) -> float:
        """The length that the stack would like along the time axis, with its margins."""
        return self.row_offsets[-1] + 2 * MARGIN_PIXELS


@dataclass(order=True)
class _EventGroup:
    """Events at one height, and the species that they reach over. Groups sort by height, and then from the left."""

    height: float
    first_place: int
    last_place: int
    """The places of the leftmost and the rightmost of those species, among all species from the left."""
    events: list[int]

    def overlaps(self, other: _EventGroup) -> bool:
        """Return whether the two groups reach over a common species."""
        return other.first_place <= self.last_place and self.first_place <= other.last_place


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
        events = [embedding.events[row.event] for row in stack.rows]
        pulse_ends = {(event.source, event.destination) for event in events if event.is_pulse}
        for source, destination in pulse_ends:
            next_split = min(embedding.tops[source], embedding.tops[destination])
            are_sisters = embedding.species.parent[source] == embedding.species.parent[destination]
            headroom = 2 * HEADROOM_PIXELS if are_sisters else HEADROOM_PIXELS
            spans.append(EventSpan(stack.height, next_split, stack.pixels / 2 + headroom))
    return spans


def stacked_ys(panel: OrderedPanel, scale: TimeScale, branch_ys: BranchYs, y_per_pixel: float) -> StackedYs:
    """Return the ys of a panel's vertices and pulses, with each stack spread out around its height.

    A stack is shifted if it would reach past what is below or above it, and squeezed if it has too little room.
    """
    vertex_ys = scale.y(panel.heights)
    pulse_ys: dict[int, Interval] = {}
    for stack in _find_stacks(panel):
        true_y, low, high = scale.y([stack.height, stack.low, stack.high])
        high = min(high, scale.top, *(branch_ys.tops[branch] for branch in stack.branches))
        squeezed_pixel = max(min(y_per_pixel, (high - low) / stack.pixels), 0.0)
        stack_length = squeezed_pixel * stack.pixels
        stack_bottom = min(max(true_y - stack_length / 2, low), high - stack_length)
        first_row_y = stack_bottom + squeezed_pixel * MARGIN_PIXELS
        can_spread = squeezed_pixel > 0 and true_y <= scale.top
        for row, offset in zip(stack.rows, stack.row_offsets, strict=True):
            y = first_row_y + squeezed_pixel * offset if can_spread else true_y
            if panel.embedding.events[row.event].is_pulse:
                lowest_y, _ = pulse_ys.get(row.event, (y, y))
                pulse_ys[row.event] = (lowest_y, y)
            if row.vertex is not None:
                vertex_ys[row.vertex] = y
    return StackedYs(vertex_ys, pulse_ys)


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
        tips = [
            tip for branch in embedding.source_and_destination(event, height) for tip in embedding.species.tips[branch]
        ]
        places = [panel.tip_place[tip] for tip in tips]
        groups.append(_EventGroup(height, first_place=min(places), last_place=max(places), events=[event]))
    return sorted(groups)


def _merge_overlapping(groups: Sequence[_EventGroup]) -> list[_EventGroup]:
    """Return the sorted groups, with those merged that have one height and reach over a common species."""
    merged = []
    for height, same_height in groupby(groups, key=lambda group: group.height):
        current, *rest = same_height
        for group in rest:
            if current.overlaps(group):
                last_place = max(current.last_place, group.last_place)
                current = _EventGroup(height, current.first_place, last_place, current.events + group.events)
            else:
                merged.append(current)
                current = group
        merged.append(current)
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
    below += [(other + height) / 2 for other in other_heights if other < height]
    above += [(other + height) / 2 for other in other_heights if other > height]
    return _TransferStack(height, rows, branches, low=min(max(below), height), high=max(min(above), height))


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
