"""A panel's place on the canvas, so that the rest of the drawing need not know the layout."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from toytree_msc.draw.primitives.svg import Point
from toytree_msc.geometry.time.scale import TimeScale


class Box(NamedTuple):
    """Pixel edges, or the margins on those four sides."""

    left: float
    right: float
    top: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def margins_to(self, inner: Box) -> Box:
        return Box(inner.left - self.left, self.right - inner.right, inner.top - self.top, self.bottom - inner.bottom)

    def inset(self, margins: Box) -> Box:
        return Box(
            self.left + margins.left,
            self.right - margins.right,
            self.top + margins.top,
            self.bottom - margins.bottom,
        )


@dataclass(frozen=True)
class Domain:
    """The scene coordinates that a panel shows, and how they lie on toyplot's axes."""

    layout: str
    left: float
    right: float
    scale: TimeScale
    baseline: Point

    def data(self, points: Sequence[Point]) -> list[Point]:
        """As in toytree, time is +y in layout d, -y in u, -x in r and +x in l."""
        times = self.time_sign * self.scale.invert([y for _, y in points])
        pairs = zip((x for x, _ in points), times.tolist(), strict=True)
        turned = pairs if self.layout in "du" else (pair[::-1] for pair in pairs)
        return [(x + self.baseline[0], y + self.baseline[1]) for x, y in turned]

    @property
    def time_sign(self) -> int:
        return 1 if self.layout in "dl" else -1

    @cached_property
    def corners(self) -> list[Point]:
        """The first species' side at the present, and the opposite corner."""
        return self.data([(self.left, 0.0), (self.right, self.scale.top)])


class Frame:
    """Turns scene coordinates into pixels. `across` and `along` are pixels from the first corner."""

    def __init__(self, domain: Domain, first: Point, opposite: Point) -> None:
        self.domain, self.upright = domain, domain.layout in "du"
        self._origin = first if self.upright else first[::-1]
        extent = opposite[0] - first[0], opposite[1] - first[1]
        breadth, length = extent if self.upright else extent[::-1]
        self.breadth, self.length = abs(breadth), abs(length)
        self._signs = (1 if breadth > 0 else -1), (1 if length > 0 else -1)

    @classmethod
    def over(cls, domain: Domain, box: Box) -> Frame:
        """With the domain exactly on a box."""
        x0, x1 = (box.right, box.left) if domain.layout == "r" else (box.left, box.right)
        y0, y1 = (box.top, box.bottom) if domain.layout == "u" else (box.bottom, box.top)
        return cls(domain, (x0, y0), (x1, y1))

    def across(self, x: float) -> float:
        return (x - self.domain.left) / (self.domain.right - self.domain.left) * self.breadth

    def along(self, y: float) -> float:
        return y / self.domain.scale.top * self.length

    def at(self, across: float, along: float) -> Point:
        a, t = self._origin[0] + self._signs[0] * across, self._origin[1] + self._signs[1] * along
        return (a, t) if self.upright else (t, a)

    def local(self, box: Box) -> Box:
        """From where to where a box of pixels reaches across, and then along."""
        pairs = (box[:2], box[2:]) if self.upright else (box[2:], box[:2])
        (a0, a1), (t0, t1) = (
            sorted((end - start) * sign for end in pair)
            for pair, start, sign in zip(pairs, self._origin, self._signs, strict=True)
        )
        return Box(a0, a1, t0, t1)

    def points(self, points: Iterable[Point]) -> list[Point]:
        return [self.at(self.across(x), self.along(y)) for x, y in points]

    @property
    def box(self) -> Box:
        return self.between((0, 0), (self.breadth, self.length))

    def between(self, corner: Point, opposite: Point) -> Box:
        """The pixels between two places that are given across and along."""
        (x0, y0), (x1, y1) = self.at(*corner), self.at(*opposite)
        return Box(min(x0, x1), max(x0, x1), min(y0, y1), max(y0, y1))

    @property
    def outward_anchor(self) -> float:
        """The anchor of text that runs away from the tips."""
        return 1.0 if self.domain.layout in "dl" else 0.0
