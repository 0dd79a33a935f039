"""Where the pulses and bands of gene flow lie between the branches."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from toytree_msc.geometry.branches.outline import Interval, Outline
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale

CLEAR = 24.0
"""In pixels: a band's arrow keeps this far from horizontals and from other arrows, if it can."""
BRIDGE_SHARE = 0.4
"""A band asks for room at this share of its height. Sisters have to meet at its top."""


class Arrow(NamedTuple):
    """From the wall of an event's source to that of its destination."""

    event: int
    tail: float
    head: float
    rightward: bool
    low: float
    high: float
    """The y of the first and the last line that it holds. A band's arrow holds none."""
    band: Outline | None
    """All that lies between the two walls while a band lasts."""
    back: int | None = None
    """The band that is just like this one, but the other way. The arrow then has two heads."""


def bridges(view: OrderedPanel, scale: TimeScale) -> list[tuple[int, int, float]]:
    """For each event that is in the drawing: its left branch, its right one, and a y."""
    found = []
    for number, event in enumerate(view.embedding.events):
        if (span := _span(view, scale, number)) is not None:
            y = span[0] + BRIDGE_SHARE * (span[1] - span[0])
            ends = view.embedding.ends_of(number, event.end if event.is_pulse else scale.height([y])[0])
            left, right = ends if _is_rightward(view, number) else ends[::-1]
            found.append((left, right, y))
    return list(dict.fromkeys(found))


def events_of(
    view: OrderedPanel,
    scale: TimeScale,
    lanes: Sequence[Outline],
    ys: Sequence[float],
    pulses: Mapping[int, Interval],
    pixel: float,
) -> list[Arrow]:
    """`ys` are those of the vertices, and `pulses` those of each pulse's rows."""
    arrows: list[Arrow] = []
    spans = {number: span for number in range(len(view.embedding.events)) if (span := _span(view, scale, number))}
    backs = view.embedding.opposite_bands
    for number in sorted(
        spans.keys() - set(backs.values()), key=lambda number: (spans[number][1] - spans[number][0], number)
    ):
        rightward, band = _is_rightward(view, number), None
        if number in pulses:
            low, high = pulses[number]
            gap = _between(view, lanes, number, low, high)
        else:
            gap = band = _between(view, lanes, number, *spans[number])
            left, right = min(band.lefts), max(band.rights)
            beside = [one for one in arrows if min(one.tail, one.head) <= right and max(one.tail, one.head) >= left]
            taken = [y for arrow in beside for y in (arrow.low, arrow.high)]
            taken += [ys[vertex] for vertex in view.problem.transfers if _crosses(view, vertex, number)]
            low = high = _free_height(band, taken, pixel)
        left, right = gap.at((low + high) / 2)
        tail, head = (left, right) if rightward else (right, left)
        arrows.append(Arrow(number, tail, head, rightward, low, high, band, backs.get(number)))
    return sorted(arrows, key=lambda arrow: arrow.event)


def _span(view: OrderedPanel, scale: TimeScale, number: int) -> Interval | None:
    event = view.embedding.events[number]
    if math.isnan(event.end):
        return None
    low, high = scale.y([event.end, event.start])
    return (low, min(high, scale.top)) if low < scale.top else None


def _is_rightward(view: OrderedPanel, number: int) -> bool:
    source, destination = _places(view, number)
    return source < destination


def _places(view: OrderedPanel, number: int) -> list[int]:
    """Among the species, of one below the source and one below the destination."""
    return [view.place[view.embedding.species.tips[branch].start] for branch in view.embedding.events[number][:2]]


def _crosses(view: OrderedPanel, vertex: int, number: int) -> bool:
    """Whether a transfer passes between species that an event joins."""
    (a, b), (c, d) = (sorted(_places(view, each)) for each in (number, view.problem.transfers[vertex].event))
    return a < d and c < b


def _between(view: OrderedPanel, lanes: Sequence[Outline], number: int, low: float, high: float) -> Outline:
    """From the right wall of the left branch to the left wall of the other, each going on in its ancestors."""
    tree, (source, destination) = view.embedding.species, view.embedding.events[number][:2]
    walls = []
    for branch, side in zip((source, destination)[:: 1 if _is_rightward(view, number) else -1], (2, 1), strict=True):
        rows = list(zip(lanes[branch].ys, lanes[branch][side], strict=True))
        while rows[-1][0] < high * (1 - 1e-9) and tree.parent[branch] != tree.ancestor((source, destination)):
            branch = tree.parent[branch]
            rows += [(y + 1e-9 * high, x) for y, x in zip(lanes[branch].ys, lanes[branch][side], strict=True)]
        walls.append(rows)
    ys = [low, *sorted({y for rows in walls for y, _ in rows if low < y < high}), high]
    lefts, rights = (np.interp(ys, [y for y, _ in rows], [x for _, x in rows]).tolist() for rows in walls)
    return Outline(ys, lefts, rights)


def _free_height(band: Outline, taken: Sequence[float], pixel: float) -> float:
    """Clear of the taken ones and of the band's ends, where the band is broad, and near its middle."""
    low, high = band.ys[0], band.ys[-1]
    ys, rims = np.linspace(low, high, 81), (low - CLEAR * pixel / 2, high + CLEAR * pixel / 2)
    clear = np.abs(ys[:, None] - [*taken, *rims]).min(axis=1).clip(max=CLEAR * pixel) / (CLEAR * pixel)
    breadths = np.interp(ys, band.ys, np.subtract(band.rights, band.lefts))
    broad = (breadths / max(breadths.max(), 1e-9)).clip(max=0.6)
    return float(ys[np.argmax(clear + broad - 0.2 * np.abs(np.linspace(-1, 1, len(ys))))])
