"""The lines through a pulse have one height, so they are drawn as a stack around it, a few pixels apart.

So are those that pass through a band at the very same height, as they do when time is counted in whole generations.
"""

from __future__ import annotations

from collections import Counter
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Interval, Levels
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale

STEP, BETWEEN, RIM = 3.6, 15.0, 5.0
"""In pixels: from line to line, from event to event, and from the stack to what is below or above it."""
HEADROOM = 18.0
"""In pixels: above a pulse, up to the next split. Sisters need twice that, to be apart at the arrow."""
BAND_ARROW, MOST_ARROWS = 28.0, 4
"""In pixels: for a band's arrow and its text. Of those at one time, so many at most get room one above the other."""
Moment = tuple[float, int]
"""A height, and an event."""


class Stack(NamedTuple):
    """The events at one height that reach over the same species."""

    height: float
    rows: list[tuple[int, int | None]]
    """From the lowest: an event, and a transfer. A pulse that no line takes has one row without."""
    branches: list[int]
    low: float
    high: float
    """The heights of the nearest horizontals, leaves and ends of those branches, which it must stay between."""

    @property
    def offsets(self) -> list[float]:
        """Of the rows from the first, in pixels."""
        steps = (STEP if one[0] == other[0] else BETWEEN for one, other in pairwise(self.rows))
        return list(accumulate(steps, initial=0.0))

    @property
    def pixels(self) -> float:
        return self.offsets[-1] + 2 * RIM


def flow_spans(view: OrderedPanel) -> list[tuple[float, float, float]]:
    """From one height to another, the pixels wanted: by the bands' arrows, by each stack, and to part above a pulse."""
    embedding, seconds = view.embedding, set(view.embedding.opposite_bands.values())
    bands = Counter((e.end, e.start) for n, e in enumerate(embedding.events) if e.end < e.start and n not in seconds)
    spans = [(low, high, BAND_ARROW * min(count, MOST_ARROWS)) for (low, high), count in bands.items()]
    for stack in _stacks(view):
        spans.append((stack.low, stack.high, stack.pixels))
        for source, destination in {
            embedding.events[event][:2] for event, _ in stack.rows if embedding.events[event].is_pulse
        }:
            above = min(embedding.tops[source], embedding.tops[destination])
            sisters = embedding.species.parent[source] == embedding.species.parent[destination]
            spans.append((stack.height, above, stack.pixels / 2 + HEADROOM * (1 + sisters)))
    return spans


def fanned(
    view: OrderedPanel, scale: TimeScale, levels: Levels, pixel: float
) -> tuple[list[float], dict[int, Interval]]:
    """The y of each vertex, and of each pulse's lowest and highest row. A stack is squeezed if it must be."""
    ys, pulses = scale.y(view.heights), dict[int, Interval]()
    for stack in _stacks(view):
        y, low, high = scale.y([stack.height, stack.low, stack.high])
        high = min(high, scale.top, *(levels.ceilings[branch] for branch in stack.branches))
        unit = max(min(pixel, (high - low) / stack.pixels), 0.0)
        start = min(max(y - unit * stack.pixels / 2, low), high - unit * stack.pixels) + unit * RIM
        for (event, vertex), offset in zip(stack.rows, stack.offsets, strict=True):
            row = start + unit * offset if unit and y <= scale.top else y
            if view.embedding.events[event].is_pulse:
                pulses[event] = pulses.get(event, (row,))[0], row
            if vertex is not None:
                ys[vertex] = row
    return ys, pulses


def _stacks(view: OrderedPanel) -> list[Stack]:
    embedding = view.embedding
    moments = {(event.end, number) for number, event in enumerate(embedding.events) if event.is_pulse}
    moments |= {(each.height, each.event) for each in view.problem.transfers.values() if len(each.bundle) > 1}
    reach: dict[Moment, tuple[int, int]] = {}
    for height, event in moments:
        places = [
            view.place[tip] for branch in embedding.ends_of(event, height) for tip in embedding.species.tips[branch]
        ]
        reach[height, event] = min(places), max(places)
    stacks = []
    for height, level in groupby(sorted(moments, key=lambda m: (m[0], reach[m], m[1])), key=lambda m: m[0]):
        groups: list[tuple[list[int], int, int]] = []
        for moment in level:
            events, first, last = groups.pop() if groups and reach[moment][0] <= groups[-1][2] else ([], *reach[moment])
            groups.append(([*events, moment[1]], first, max(last, reach[moment][1])))
        for events, first, last in groups:
            others = [h for (h, _), (left, right) in reach.items() if h != height and left <= last and first <= right]
            stacks.append(_stack(view, height, events, others))
    return stacks


def _stack(view: OrderedPanel, height: float, events: list[int], others: list[float]) -> Stack:
    """It shares the room with the stacks at `others` heights."""
    embedding, panel, heights = view.embedding, view.problem, view.heights
    level = (v for v in view.sweep if v in panel.transfers and heights[v] == height)
    lines = [vertex for vertex in level if panel.transfers[vertex].event in events]
    rows: list[tuple[int, int | None]] = [(panel.transfers[vertex].event, vertex) for vertex in lines]
    for event in sorted(set(events).difference(event for event, _ in rows)):
        rows.insert(next((i for i, (other, _) in enumerate(rows) if other > event), len(rows)), (event, None))
    branches = [branch for event in events for branch in embedding.ends_of(event, height)]
    lows = [*(embedding.heights[branch] for branch in branches), *((h + height) / 2 for h in others if h < height)]
    highs = [*(embedding.tops[branch] for branch in branches), *((h + height) / 2 for h in others if h > height)]
    ends = [end for vertex in lines for end in view.span(vertex)]
    first, last = min(ends, default=0), max(ends, default=0)
    for vertex in set(range(len(heights))).difference(lines) if lines else ():
        left, right = view.span(vertex)
        if left <= last and first <= right:
            earlier = (panel.born.get(vertex, 0) if vertex < panel.nleaves else vertex) <= lines[-1]
            (lows if earlier else highs).append(heights[vertex])
    return Stack(height, rows, branches, min(max(lows), height), max(min(highs), height))
