"""The coordinates of a panel, and the conversions between them.

A tree can point down, up, right or left (the layouts "d", "u", "r" and "l"). So that painting code need not know
which, it speaks of two directions: *across* is that in which the species stand side by side, and *along* is time.
There are four kinds of coordinates:

- Geometry coordinates (x, y), in which a `PanelGeometry` is given. x runs across, and y is a height on the time scale.
- Local coordinates (across, along): pixels from the corner where the first species' side meets the present.
- Page coordinates: pixels on the canvas, with x to the right and y down.
- Data coordinates: those of the toyplot axes, one of which is time itself. `tree.annotate` uses them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from toytree_msc.draw.primitives.svg import Point
from toytree_msc.geometry.time.scale import TimeScale


class PageSize(NamedTuple):
    """The size of a page, or of a part of one, in pixels."""

    width: float
    height: float

    def inset(self, margins: Margins) -> PageSize:
        """Return what is left of this size inside the margins."""
        return PageSize(self.width - margins.left - margins.right, self.height - margins.top - margins.bottom)

    def outset(self, margins: Margins) -> PageSize:
        """Return this size with the margins around it."""
        return PageSize(self.width + margins.left + margins.right, self.height + margins.top + margins.bottom)


class DrawingSize(NamedTuple):
    """A size in pixels, in the directions of the tree: `breadth` across the species, and `length` along time."""

    breadth: float
    length: float


class Margins(NamedTuple):
    """The pixels that are kept free on the four sides of a box on the page."""

    left: float
    right: float
    top: float
    bottom: float

    def plus(self, other: Margins) -> Margins:
        """Return these margins and the other ones together."""
        return Margins(
            left=self.left + other.left,
            right=self.right + other.right,
            top=self.top + other.top,
            bottom=self.bottom + other.bottom,
        )


class TreeMargins(NamedTuple):
    """The pixels that are kept free around a drawing, in the directions of the tree."""

    first: float
    last: float
    """On the side of the first species, and on that of the last."""
    tipward: float
    rootward: float

    def on_page(self, layout: str) -> Margins:
        """Return these margins by the sides of the page, for tips that point as `layout` says."""
        return {
            "d": Margins(left=self.first, right=self.last, top=self.rootward, bottom=self.tipward),
            "u": Margins(left=self.first, right=self.last, top=self.tipward, bottom=self.rootward),
            "r": Margins(left=self.rootward, right=self.tipward, top=self.last, bottom=self.first),
            "l": Margins(left=self.tipward, right=self.rootward, top=self.last, bottom=self.first),
        }[layout]


class Box(NamedTuple):
    """A rectangle in page coordinates, given by its edges. y runs down the page, so `top` is less than `bottom`."""

    left: float
    right: float
    top: float
    bottom: float

    @property
    def width(self) -> float:
        """Return the distance between the left and right edges."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """Return the distance between the top and bottom edges."""
        return self.bottom - self.top

    @property
    def center(self) -> Point:
        """Return the (x, y) of the middle of the box."""
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def margins_to(self, inner: Box) -> Margins:
        """Return the margins between this box and one inside it. A margin is negative where `inner` sticks out."""
        return Margins(
            left=inner.left - self.left,
            right=self.right - inner.right,
            top=inner.top - self.top,
            bottom=self.bottom - inner.bottom,
        )

    def inset(self, margins: Margins) -> Box:
        """Return what is left of this box inside the margins."""
        return Box(
            left=self.left + margins.left,
            right=self.right - margins.right,
            top=self.top + margins.top,
            bottom=self.bottom - margins.bottom,
        )

    def outset(self, margins: Margins) -> Box:
        """Return this box with the margins around it."""
        return Box(
            left=self.left - margins.left,
            right=self.right + margins.right,
            top=self.top - margins.top,
            bottom=self.bottom + margins.bottom,
        )

    def shifted(self, dx: float, dy: float) -> Box:
        """Return this box, moved `dx` pixels to the right and `dy` down."""
        return Box(left=self.left + dx, right=self.right + dx, top=self.top + dy, bottom=self.bottom + dy)


class LocalBox(NamedTuple):
    """A rectangle in local coordinates: from `left` to `right` across, and from `low` to `high` along.

    `low` is the edge nearer the present. It is negative for something that lies beyond the tips, as their labels do.
    """

    left: float
    right: float
    low: float
    high: float

    @property
    def breadth(self) -> float:
        """Return the size across the species."""
        return self.right - self.left

    @property
    def length(self) -> float:
        """Return the size along time."""
        return self.high - self.low

    @property
    def center(self) -> Point:
        """Return the (across, along) of the middle of the box."""
        return (self.left + self.right) / 2, (self.low + self.high) / 2


@dataclass(frozen=True)
class PanelDomain:
    """The range of geometry coordinates that a panel shows, and how that lies in the data coordinates of its axes."""

    layout: str
    """Where the tips point: "d", "u", "r" or "l"."""
    left: float
    right: float
    """The geometry x of the panel's two sides."""
    scale: TimeScale
    """The time scale. The geometry y runs from 0 to its `top`."""
    baseline: Point
    """The caller's `xbaseline` and `ybaseline`, which are added to the data coordinates."""

    @property
    def upright(self) -> bool:
        """Return whether time runs up or down the page, and not sideways."""
        return self.layout in "du"

    @property
    def time_axis_name(self) -> str:
        """Return the name of the toyplot axis that shows time: "x" or "y"."""
        return "y" if self.upright else "x"

    @property
    def time_sign(self) -> int:
        """Return 1 if the data coordinate rises into the past, and -1 if it falls.

        As in toytree, time is +y in layout d, -y in u, -x in r and +x in l.
        """
        return 1 if self.layout in "dl" else -1

    @property
    def time_baseline(self) -> float:
        """Return the data coordinate of the present."""
        x_baseline, y_baseline = self.baseline
        return y_baseline if self.upright else x_baseline

    @property
    def max_height(self) -> float:
        """Return the height at which the drawing ends, in the trees' unit of time."""
        return self.scale.height([self.scale.top])[0]

    def to_data(self, points: Sequence[Point]) -> list[Point]:
        """Convert points from geometry coordinates to data coordinates."""
        x_baseline, y_baseline = self.baseline
        xs = [x for x, _ in points]
        times = (self.time_sign * self.scale.invert([y for _, y in points])).tolist()
        if self.upright:
            return [(x + x_baseline, time + y_baseline) for x, time in zip(xs, times, strict=True)]
        return [(time + x_baseline, x + y_baseline) for x, time in zip(xs, times, strict=True)]

    @cached_property
    def corners(self) -> list[Point]:
        """Return two corners in data coordinates: the first species' side at the present, and the opposite one."""
        return self.to_data([(self.left, 0.0), (self.right, self.scale.top)])

    def data_range(self, axis_name: str) -> tuple[float, float]:
        """Return the least and the greatest data coordinate of the drawing on the axis "x" or "y"."""
        coordinate = "xy".index(axis_name)
        low, high = sorted(corner[coordinate] for corner in self.corners)
        return low, high


class PanelTransform:
    """Converts one panel's geometry coordinates to local coordinates, and those to page coordinates.

    `breadth` and `length` are the size of the panel's drawing in pixels, across and along.
    """

    def __init__(self, domain: PanelDomain, origin: Point, opposite: Point) -> None:
        """Make the transform that puts the domain's two `corners` at the page coordinates `origin` and `opposite`."""
        self.domain = domain
        self.upright = domain.upright
        self._across_origin, self._along_origin = self._across_first(origin)
        across_end, along_end = self._across_first(opposite)
        self.breadth = abs(across_end - self._across_origin)
        self.length = abs(along_end - self._along_origin)
        self._across_sign = 1 if across_end > self._across_origin else -1
        self._along_sign = 1 if along_end > self._along_origin else -1

    @classmethod
    def onto_box(cls, domain: PanelDomain, box: Box) -> PanelTransform:
        """Return the transform with which the drawing fills a box on the page exactly."""
        if domain.layout == "r":
            return cls(domain, origin=(box.right, box.bottom), opposite=(box.left, box.top))
        if domain.layout == "u":
            return cls(domain, origin=(box.left, box.top), opposite=(box.right, box.bottom))
        return cls(domain, origin=(box.left, box.bottom), opposite=(box.right, box.top))

    def across(self, x: float) -> float:
        """Convert a geometry x to pixels from the first species' side of the drawing."""
        return (x - self.domain.left) / (self.domain.right - self.domain.left) * self.breadth

    def along(self, y: float) -> float:
        """Convert a geometry y to pixels from the present."""
        return y / self.domain.scale.top * self.length

    def page_point(self, across: float, along: float) -> Point:
        """Convert a point from local coordinates to page coordinates."""
        page_across = self._across_origin + self._across_sign * across
        page_along = self._along_origin + self._along_sign * along
        return (page_across, page_along) if self.upright else (page_along, page_across)

    def to_page(self, points: Iterable[Point]) -> list[Point]:
        """Convert points from geometry coordinates to page coordinates."""
        # This is `page_point(across(x), along(y))` written out, since a cloud has very many points.
        left = self.domain.left
        x_range = self.domain.right - left
        top = self.domain.scale.top
        page_points = []
        for x, y in points:
            across = self._across_origin + self._across_sign * ((x - left) / x_range * self.breadth)
            along = self._along_origin + self._along_sign * (y / top * self.length)
            page_points.append((across, along) if self.upright else (along, across))
        return page_points

    def page_box(self, box: LocalBox) -> Box:
        """Convert a box from local coordinates to page coordinates."""
        x0, y0 = self.page_point(box.left, box.low)
        x1, y1 = self.page_point(box.right, box.high)
        return Box(left=min(x0, x1), right=max(x0, x1), top=min(y0, y1), bottom=max(y0, y1))

    def local_point(self, point: Point) -> Point:
        """Convert a point from page coordinates to local coordinates."""
        page_across, page_along = self._across_first(point)
        across = (page_across - self._across_origin) * self._across_sign
        along = (page_along - self._along_origin) * self._along_sign
        return across, along

    def local_box(self, box: Box) -> LocalBox:
        """Convert a box from page coordinates to local coordinates."""
        across0, along0 = self.local_point((box.left, box.top))
        across1, along1 = self.local_point((box.right, box.bottom))
        left, right = sorted((across0, across1))
        low, high = sorted((along0, along1))
        return LocalBox(left, right, low, high)

    @property
    def drawing_box(self) -> Box:
        """Return the box that the drawing covers on the page, without its labels and axis."""
        return self.page_box(LocalBox(left=0, right=self.breadth, low=0, high=self.length))

    @property
    def outward_anchor(self) -> float:
        """Return the anchor for text that runs away from the tips: 1 if its end is at the tip, and 0 if its start is.

        Such text reads upward in an upright drawing, and from left to right in one that lies on its side.
        """
        return 1.0 if self.domain.layout in "dl" else 0.0

    def _across_first(self, point: Point) -> Point:
        """Return a point's page coordinates with the one that runs across first, and the one along time second."""
        x, y = point
        return (x, y) if self.upright else (y, x)
