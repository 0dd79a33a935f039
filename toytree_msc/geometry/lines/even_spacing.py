"""Gene lines that run evenly spaced and straight through branches of any shape.

A branch is one section, or a funnel and a section. Every line in a section has a place at its foot and
one at its top, even if it starts or ends in between, and runs straight from one to the other. Lines that
are ever neighbours have the same order at both ends, so they keep it throughout, and so do the crossings.
A transfer ends a line in one branch, and starts one in another.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from toytree_msc.geometry.branches.outline import Levels, Outline, Point, interpolate
from toytree_msc.geometry.lines.minimum_spacing import Gap, settle
from toytree_msc.geometry.ordered_panel import OrderedPanel

WALL = 0.7
"""The distance from a wall to the nearest line, in pitches: distances between lines."""
HAIR = 0.02
"""The least distance of neighbours at an end of a section, in pitches, which only keeps their order."""
WEDGED = 0.75
"""The least for a line that starts between two others, as one does whose horizontal crosses them."""
LATELY = 0.04
"""Of a section's height: a transfer lands clear of the lines that ended no more than this below it."""
DRIFT = 0.8
"""To even out, a line moves sideways by at most this much per pixel that it rises."""
LEFT = -1
Pair = tuple[int, int]
"""Neighbours, as ranks. The walls are LEFT, and the number of lines."""


class Section(NamedTuple):
    branch: int
    low: float
    high: float
    entering: list[int]
    born: list[int]
    leaving: list[int]
    """These three are ranks."""
    foot: dict[Pair, float]
    top: dict[Pair, float]
    """The distance in pitches that neighbours want at either end."""


class EvenSpacing:
    """Which lines run side by side in each section, and the room that they need."""

    def __init__(
        self, view: OrderedPanel, ys: Sequence[float], levels: Levels, funnels: Sequence[float], squeeze: float
    ) -> None:
        """`funnels` has the y where each branch's funnel ends, if above its start.

        Lines that are about to end may come as near as `squeeze` pitches.
        """
        self._view, self._ys, self._squeeze = view, ys, squeeze
        panel, tree, rank = view.problem, view.embedding.species, view.rank
        self._right = len(rank)
        events: list[list[tuple[int, bool]]] = [[] for _ in tree.parent]
        for vertex in sorted(panel.inner, key=ys.__getitem__):
            transfer = panel.transfers.get(vertex)
            for branch, departs in [(panel.branch[vertex], False), *([(transfer.origin, True)] if transfer else [])]:
                while branch != tree.root and ys[vertex] >= levels.ceilings[branch]:
                    branch = tree.parent[branch]
                events[branch].append((vertex, departs))
        self.sections: list[list[Section]] = []
        """Those of each branch, from its foot."""
        for branch, kids in enumerate(view.children):
            lines = [line for child in kids for line in self.sections[child][-1].leaving]
            lines = lines if kids else sorted(rank[leaf] for leaf in panel.members[branch])
            low, middle, high = levels.floors[branch], funnels[branch], levels.ceilings[branch]
            early = [event for event in events[branch] if ys[event[0]] < middle]
            made = [self._sweep(branch, low, middle, lines, early)] if middle > low else []
            later = events[branch][len(early) :]
            made.append(self._sweep(branch, max(low, middle), high, made[0].leaving if made else lines, later))
            self.sections.append(made)
        self._look_ahead()
        self._packed = [[self._pack(section) for section in made] for made in self.sections]
        self.needs = [made[-1][self._right] for made in self._packed]
        """The width of each branch's top, in pitches."""

    def lines(self, lanes: Sequence[Outline], aspect: float, ends: Sequence[float]) -> list[list[Point]]:
        """Each vertex's line up to its y in `ends`. A unit of y is as many pixels as `aspect` units of x."""
        view, ys = self._view, self._ys
        lines: list[list[Point]] = [[] for _ in ys]
        tops: list[dict[int, float]] = []
        margins = view.margins(upright=False)
        for branch, kids in enumerate(view.children):
            lane, places = lanes[branch], {line: x for child in kids for line, x in tops[child].items()}
            if not kids:
                entering = self.sections[branch][0].entering
                foot_xs = evenly(*lane.at(self.sections[branch][0].low), len(entering), margins[branch])
                places = dict(zip(entering, foot_xs, strict=True))
            for section, packed in zip(self.sections[branch], self._packed[branch], strict=True):
                if section.high > section.low:
                    rows = lane.between(section.low, section.high)
                    foot, top = self._shares(section, packed, rows, places, aspect)
                    for line, start in foot.items():
                        vertex = view.order[line]
                        _extend(lines[vertex], rows, start, top[line], ys[vertex], ends[vertex])
                    left, width = rows.lefts[-1], rows.rights[-1] - rows.lefts[-1]
                    places = {line: left + width * top[line] for line in section.leaving}
            tops.append(places)
        return lines

    def _sweep(
        self, branch: int, low: float, high: float, entering: list[int], events: Sequence[tuple[int, bool]]
    ) -> Section:
        """Follow the lines upward, noting each pair of neighbours when it parts. An event may be a departure."""
        view, rank, squeeze = self._view, self._view.rank, self._squeeze
        section = Section(branch, low, high, entering, [], [], {}, {})
        line, since = [LEFT, *entering, self._right], [0.0] * (len(entering) + 1)
        wedged, ended = set(), list[tuple[float, int]]()

        def part(i: int, until: float, share: float = 1.0) -> None:
            pair = a, b = line[i], line[i + 1]
            share *= WALL if a == LEFT or b == self._right else 1
            least = max(squeeze, WEDGED) if a in wedged or b in wedged else HAIR
            for wants, reach in ((section.foot, 1 - since[i]), (section.top, until)):
                # At the other end they have a pitch. What do they need at this one, to be `squeeze` apart?
                need = 1.0 if reach >= 1 else max(1 - (1 - squeeze) / max(reach, HAIR), least)
                wants[pair] = max(wants.get(pair, 0.0), share * need)

        def remove(place: int, now: float, joint: int) -> None:
            i = bisect_left(line, place)
            part(i - 1, now, 0.5 if line[i - 1] == joint else 1)
            part(i, now, 0.5 if line[i + 1] == joint else 1)
            del line[i], since[i]
            since[i - 1] = now
            ended.append((now, place))

        for vertex, departs in events:
            now, joint = (self._ys[vertex] - low) / (high - low), rank[vertex]
            below = sorted(rank[child] for child in view.problem.children[vertex])
            if departs:
                remove(below[0], now, joint)
                continue
            ends = () if vertex in view.problem.transfers else (below[0], below[-1])
            for place in below[1:-1]:
                remove(place, now, joint)
            i = bisect_left(line, joint)
            part(i - 1, now)
            if (line[i - 1], line[i]) != ends:
                wedged.add(joint)
            for _, place in () if ends else ended[bisect_left(ended, (now - LATELY,)) :]:
                for wants in (section.foot, section.top) if line[i - 1] < place < line[i] else ():
                    wants[min(place, joint), max(place, joint)] = WEDGED
            line.insert(i, joint)
            since[i - 1 : i] = now, now
            for place in ends:
                remove(place, now, joint)
            section.born.append(joint)
        for i in range(len(since)):
            part(i, 1.0)
        section.leaving.extend(line[1:-1])
        return section

    def _look_ahead(self) -> None:
        """Lines leave a section with room between them for those that the next one starts there."""
        for branch in reversed(range(len(self.sections))):
            made = self.sections[branch]
            for i in reversed(range(len(made))):
                below = [made[0]] if i else [self.sections[child][-1] for child in self._view.children[branch]]
                if made[i].born and below:
                    walled = [LEFT, *made[i].entering, self._right]
                    room = _room_between(made[i], walled if self._has_arrivals(made[i]) else made[i].entering)
                    for section in below:
                        for pair in pairwise(section.leaving):
                            section.top[pair] = max(section.top[pair], room[pair])
                    for section, end in ((below[0], 0), (below[-1], -1)) if self._has_arrivals(made[i]) else ():
                        pair = list(pairwise([LEFT, *section.leaving, self._right]))[end]
                        section.top[pair] = max(section.top[pair], list(room.values())[end])

    def _has_arrivals(self, section: Section) -> bool:
        transfers = self._view.problem.transfers
        return bool(transfers) and any(self._view.order[line] in transfers for line in section.born)

    def _pack(self, section: Section) -> dict[int, float]:
        """Places at the top, in pitches from the left wall: midway between all to the left and all to the right."""
        pairs = sorted(section.top.items())
        left, right = {LEFT: 0.0}, {self._right: 0.0}
        for (a, b), distance in pairs:
            left[b] = max(left.get(b, 0.0), left[a] + distance)
        for (a, b), distance in reversed(pairs):
            right[a] = max(right.get(a, 0.0), right[b] + distance)
        return {line: (left[line] + right[LEFT] - right[line]) / 2 for line in left}

    def _shares(
        self, section: Section, packed: dict[int, float], rows: Outline, places: dict[int, float], aspect: float
    ) -> tuple[dict[int, float], dict[int, float]]:
        """Each line's share of the way across the section, at its foot and at its top."""
        view, left, width = self._view, rows.lefts[0], rows.rights[0] - rows.lefts[0]
        foot = {line: (places[line] - left) / width for line in section.entering}
        if section.born:
            pitch = 0.8 / max(len(foot), 1)
            if self._has_arrivals(section):  # they start outside of all others, so the walls must hold them
                foot, pitch = foot | {LEFT: 0.0, self._right: 1.0}, min(pitch, 1 / packed[self._right])
            fixed = len(foot)
            for line in section.born:
                if view.order[line] in view.problem.transfers:
                    foot[line] = packed[line] / packed[self._right]
                else:
                    ends = [foot[view.rank[child]] for child in view.problem.children[view.order[line]]]
                    foot[line] = (min(ends) + max(ends)) / 2
            number = {line: i for i, line in enumerate(foot)}
            gaps: list[list[Gap]] = [[] for _ in foot]
            for (a, b), distance in section.foot.items():
                if a in number and b in number and max(number[a], number[b]) >= fixed:
                    gaps[number[b]].append((number[a], distance * pitch))
            order = [number[line] for line in sorted(foot)]
            shares = zip(foot, settle(list(foot.values()), fixed, order, gaps, {}), strict=True)
            foot = {line: share for line, share in shares if LEFT < line < self._right}
        moves = {line: packed[line] / packed[self._right] - share for line, share in foot.items()}
        farthest = max((abs(moves[line]) for line in section.leaving), default=0.0) * (rows.rights[-1] - rows.lefts[-1])
        allowed = DRIFT * (section.high - section.low) * aspect
        part = 1.0 if farthest <= allowed else allowed / farthest
        return foot, {line: share + part * moves[line] for line, share in foot.items()}


def evenly(left: float, right: float, count: int, margins: tuple[int, int]) -> list[float]:
    """Places for lines that enter at a species' tip, with room for this many more on either side."""
    pitch = (right - left) / (width_for(count) + sum(margins))
    return [left + (WALL + margins[0] + i) * pitch for i in range(count)]


def width_for(count: int) -> float:
    """The pitches that this many lines take."""
    return max(count - 1, 0) + 2 * WALL


def _room_between(section: Section, entering: Sequence[int]) -> dict[Pair, float]:
    """For neighbours that enter a section, the distance that they want at its foot for the lines born between."""
    reached = dict[int, float]()
    room = dict.fromkeys(pairwise(entering), 0.0)
    for (a, b), distance in sorted(section.foot.items()):
        i = bisect_right(entering, a)
        if 0 < i < len(entering) and b <= entering[i]:
            total = distance + reached.get(a, 0.0)
            if b == entering[i]:
                room[entering[i - 1], b] = max(room[entering[i - 1], b], total)
            else:
                reached[b] = max(reached.get(b, 0.0), total)
    return room


def _extend(points: list[Point], rows: Outline, start: float, stop: float, low: float, high: float) -> None:
    """Add the part of a line from `low` to `high` that lies in a section."""
    ys, lefts, rights = rows
    if low > min(high, ys[-1]) or high < ys[0]:
        return
    span = range(max(bisect_right(ys, low) - 1, 0), min(bisect_left(ys, high) + 1, len(ys)))
    change, levels = (stop - start) / (ys[-1] - ys[0]), ys[span.start : span.stop]
    xs = [lefts[i] + (rights[i] - lefts[i]) * (start + change * (ys[i] - ys[0])) for i in span]
    low, high = max(low, ys[0]), min(high, ys[-1])
    if not points:
        points.append((interpolate(levels, xs, low), low))
    points += [(x, y) for x, y in zip(xs, levels, strict=True) if low < y < high]
    if high > low or len(points) == 1:
        points.append((interpolate(levels, xs, high), high))
