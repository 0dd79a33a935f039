"""Place the arrows of gene flow in the gaps between the branches.

An event is a pulse, which happens at one height, or a band, which lasts for a time. Its arrow runs from a *wall* (the
left or right side) of its source to the facing wall of its destination. A pulse's arrow holds the lines that pass
through it. A band is shaded for as long as it lasts, and its arrow goes wherever in the shade there is room:

    |   |         |   |          |   |:::::::::|   |
    |   |========>|   |          |   |-------->|   |
    |   |         |   |          |   |:::::::::|   |
           pulse                        band

Events are known by their index in `Embedding.events`.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from toytree_msc.geometry.branches.outline import Interval, Outline
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale

ARROW_CLEARANCE = 24.0
"""In pixels: a band's arrow keeps this far from transfers' horizontals and from other arrows, if it can."""
BAND_GAP_LEVEL = 0.4
"""A band asks for room between its branches at this share of the way up. At its top, sisters may have to meet."""
CANDIDATE_COUNT = 81
"""How many evenly spaced ys are tried for a band's arrow."""
BROAD_ENOUGH = 0.6
"""Where a band has this share of its greatest breadth, an arrow gains nothing from more."""
OFF_CENTRE_PENALTY = 0.2
"""What a y loses by being at an end of its band. Being clear of everything else gains it 1."""
Y_TOLERANCE = 1e-9
"""Two ys that differ by this share count as equal."""


class EventArrow(NamedTuple):
    """The arrow of one event, from the wall of its source to that of its destination."""

    event: int
    tail: float
    """The x at the source."""
    head: float
    """The x at the destination."""
    rightward: bool
    low: float
    high: float
    """The ys of the lowest and the highest line that it holds. A band's arrow holds none, and has the two equal."""
    band: Outline | None
    """For a band, all that lies between the two walls while it lasts. None for a pulse."""
    opposite_event: int | None = None
    """The band that is just like this one, but goes the other way. The arrow then has two heads."""


class ArrowGap(NamedTuple):
    """Two branches, and the y at which an arrow would like room between them."""

    left_branch: int
    right_branch: int
    y: float


def arrow_gaps(panel: OrderedPanel, scale: TimeScale) -> list[ArrowGap]:
    """Return the distinct places where the events that are in the drawing would like room for their arrows."""
    gaps = []
    for number, (low, high) in _drawn_events(panel, scale).items():
        event = panel.embedding.events[number]
        y = low + BAND_GAP_LEVEL * (high - low)
        height = event.end if event.is_pulse else scale.height([y])[0]
        source, destination = panel.embedding.source_and_destination(number, height)
        if _is_rightward(panel, number):
            gaps.append(ArrowGap(source, destination, y))
        else:
            gaps.append(ArrowGap(destination, source, y))
    return list(dict.fromkeys(gaps))


def place_arrows(
    panel: OrderedPanel,
    scale: TimeScale,
    *,
    outlines: Sequence[Outline],
    vertex_ys: Sequence[float],
    pulse_ys: Mapping[int, Interval],
    y_per_pixel: float,
) -> list[EventArrow]:
    """Return the arrows of the events that are in the drawing, in the order of the events.

    `pulse_ys` has the ys of the lowest and the highest line through each pulse. Two opposite bands share one arrow.
    The shortest events are placed first, since they have the least choice.
    """
    event_ys = _drawn_events(panel, scale)
    opposite_bands = panel.embedding.opposite_bands
    durations = {number: high - low for number, (low, high) in event_ys.items()}
    with_own_arrow = event_ys.keys() - set(opposite_bands.values())
    arrows: list[EventArrow] = []
    for number in sorted(with_own_arrow, key=lambda number: (durations[number], number)):
        if number in pulse_ys:
            low, high = pulse_ys[number]
            # An arrow that was moved past the top of its branches still runs between their walls.
            event = panel.embedding.events[number]
            ceiling = min(outlines[event.source].ys[-1], outlines[event.destination].ys[-1])
            gap = _gap_between_branches(panel, outlines, number, (min(low, ceiling), min(high, ceiling)))
            band = None
        else:
            band = gap = _gap_between_branches(panel, outlines, number, event_ys[number])
            taken_ys = _arrow_ys_beside(band, arrows) + _transfer_ys_across(panel, number, vertex_ys)
            low = high = _best_arrow_y(band, taken_ys, y_per_pixel)
        left, right = gap.at((low + high) / 2)
        rightward = _is_rightward(panel, number)
        arrows.append(
            EventArrow(
                event=number,
                tail=left if rightward else right,
                head=right if rightward else left,
                rightward=rightward,
                low=low,
                high=high,
                band=band,
                opposite_event=opposite_bands.get(number),
            )
        )
    return sorted(arrows, key=lambda arrow: arrow.event)


def _drawn_events(panel: OrderedPanel, scale: TimeScale) -> dict[int, Interval]:
    """Return the lower and upper y of each event that is in the drawing, cut off at its top."""
    event_ys = {}
    for number, event in enumerate(panel.embedding.events):
        if math.isnan(event.end):  # a band between branches that never exist together
            continue
        low, high = scale.y([event.end, event.start])
        if low < scale.top:
            event_ys[number] = (low, min(high, scale.top))
    return event_ys


def _event_places(panel: OrderedPanel, number: int) -> tuple[int, int]:
    """Return where an event's source and its destination stand among the species, counted from the left."""
    event = panel.embedding.events[number]
    return panel.branch_place(event.source), panel.branch_place(event.destination)


def _is_rightward(panel: OrderedPanel, number: int) -> bool:
    """Return whether an event's source is to the left of its destination."""
    source_place, destination_place = _event_places(panel, number)
    return source_place < destination_place


def _arrow_ys_beside(band: Outline, arrows: Sequence[EventArrow]) -> list[float]:
    """Return the lower and upper ys of those arrows that share some x with a band."""
    left = min(band.lefts)
    right = max(band.rights)
    ys = []
    for arrow in arrows:
        if min(arrow.tail, arrow.head) <= right and max(arrow.tail, arrow.head) >= left:
            ys += [arrow.low, arrow.high]
    return ys


def _transfer_ys_across(panel: OrderedPanel, number: int, vertex_ys: Sequence[float]) -> list[float]:
    """Return the ys of the transfers that pass between any of the species that an event reaches over."""
    event_left, event_right = sorted(_event_places(panel, number))
    ys = []
    for vertex, transfer in panel.problem.transfers.items():
        transfer_left, transfer_right = sorted(_event_places(panel, transfer.event))
        if event_left < transfer_right and transfer_left < event_right:
            ys.append(vertex_ys[vertex])
    return ys


def _gap_between_branches(panel: OrderedPanel, outlines: Sequence[Outline], number: int, y_range: Interval) -> Outline:
    """Return the outline of what lies between an event's two branches, from one y to another."""
    event = panel.embedding.events[number]
    if _is_rightward(panel, number):
        left_branch, right_branch = event.source, event.destination
    else:
        left_branch, right_branch = event.destination, event.source
    low, high = y_range
    left_ys, left_xs = _facing_wall(panel, outlines, left_branch, other=right_branch, side="rights", high=high)
    right_ys, right_xs = _facing_wall(panel, outlines, right_branch, other=left_branch, side="lefts", high=high)
    corner_ys = {y for y in left_ys + right_ys if low < y < high}
    ys = [low, *sorted(corner_ys), high]
    return Outline(ys, np.interp(ys, left_ys, left_xs).tolist(), np.interp(ys, right_ys, right_xs).tolist())


def _facing_wall(
    panel: OrderedPanel,
    outlines: Sequence[Outline],
    branch: int,
    other: int,
    side: Literal["lefts", "rights"],
    high: float,
) -> tuple[list[float], list[float]]:
    """Return the ys and the xs of the corners on that `side` of a branch which faces the branch `other`.

    A band may outlive a split. So the wall goes on in the branch's ancestors until it reaches the y `high`, but not
    into the common ancestor of the two.
    """
    tree = panel.embedding.species
    common_ancestor = tree.common_ancestor((branch, other))
    ys = list(outlines[branch].ys)
    xs = list(getattr(outlines[branch], side))
    while ys[-1] < high * (1 - Y_TOLERANCE) and tree.parent[branch] != common_ancestor:
        branch = tree.parent[branch]
        ys += [y + Y_TOLERANCE * high for y in outlines[branch].ys]  # the wall may jump, so its ys must differ
        xs += getattr(outlines[branch], side)
    return ys, xs


def _best_arrow_y(band: Outline, taken_ys: Sequence[float], y_per_pixel: float) -> float:
    """Return the y for a band's arrow: clear of `taken_ys` and of the band's ends, where it is broad, and central."""
    low = band.ys[0]
    high = band.ys[-1]
    candidates = np.linspace(low, high, CANDIDATE_COUNT)
    clearance = ARROW_CLEARANCE * y_per_pixel
    obstacles = [*taken_ys, low - clearance / 2, high + clearance / 2]  # half the clearance will do at the ends
    clear_score = np.abs(candidates[:, None] - obstacles).min(axis=1).clip(max=clearance) / clearance
    breadths = np.interp(candidates, band.ys, np.subtract(band.rights, band.lefts))
    broad_score = (breadths / max(breadths.max(), 1e-9)).clip(max=BROAD_ENOUGH)
    off_centre = np.abs(np.linspace(-1, 1, CANDIDATE_COUNT))
    return float(candidates[np.argmax(clear_score + broad_score - OFF_CENTRE_PENALTY * off_centre)])
