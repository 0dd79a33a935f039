"""Read a rendered figure back from its SVG, so that tests can check what a reader would see.

All measuring is done here afresh, from the coordinates in the SVG, and not by the package's own geometry.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

import numpy as np
import toyplot.svg
from reportlab.pdfbase.pdfmetrics import stringWidth

from toytree_msc.draw.primitives.text import bundled_font

Point = tuple[float, float]
Segment = tuple[Point, Point]

TOUCHING = 1e-3
"""Shapes that overlap by no more than this many pixels only touch. The SVG's coordinates are rounded."""
COLLINEAR = 1e-4
"""A point within this many pixels of a line lies on it."""
CAPITAL_HEIGHT = 0.73
"""How far text reaches above its baseline, in font sizes."""
DESCENDER_DEPTH = 0.21
"""How far text reaches below its baseline, in font sizes."""
THIN_BRANCH = 4
"""A branch that is narrower or shorter than this many pixels is hard to see."""
SHORT_EDGE = 2
"""A gene edge that rises by fewer pixels than this is hard to see."""
CROWDED_DISTANCE = 2
"""Parallel lines that are closer than this many pixels are hard to tell apart."""
PARALLEL_SINE = 0.35
"""Two lines count as parallel if the sine of the angle between them is less than this: about 20 degrees."""


class TextBox(NamedTuple):
    """A text, and the upright box around it in the SVG's pixels."""

    text: str
    left: float
    right: float
    top: float
    bottom: float


class _PlacedText(NamedTuple):
    """A <text> element, with what it gets from the groups around it."""

    element: Element
    transform: np.ndarray
    """The 3 by 3 matrix that takes its coordinates to the SVG's."""
    style: dict[str, str]
    """Its own properties and those that it inherits."""


def numbers(text: str) -> list[float]:
    """Return all numbers in a text, such as the value of an attribute."""
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", text)]


def style(element: Element) -> dict[str, str]:
    """Return the properties in an element's own style attribute."""
    return dict(declaration.split(":") for declaration in element.get("style", "").split(";") if declaration)


class Picture:
    """One panel of a figure, turned so that x runs across the species and y rises toward the root, in pixels.

    - `svg` is the whole figure, and `size` its width and height.
    - `paths` are the panel's elements for gene lines, `lines` the points of each, and `segments` their straight pieces.
    - `polygons` are the elements that fill its branches, and `shapes` the corners of each: up the left side, and then
      down the right.

    A branch is known by its `idx`. The methods for text look at the whole figure, and do not turn it.
    """

    def __init__(self, canvas: Any, layout: str = "d", panel: int = 0, axes: Any = None) -> None:
        """Read a toyplot canvas or the text of an SVG, which was drawn in this layout. Only `y_of` needs `axes`."""
        self.layout = layout
        self.axes = axes
        if isinstance(canvas, str):
            self.svg = fromstring(re.sub(' xmlns="[^"]*"', "", canvas))
        else:
            self.svg = toyplot.svg.render(canvas)
        _, _, width, height = numbers(self.svg.get("viewBox"))
        self.size = [width, height]

        self.paths = list(self.groups("msc-genes")[panel])
        self.lines = [self.points(path.get("d")) for path in self.paths]
        self.segments = [(start, end) for line in self.lines for start, end in pairwise(line) if start != end]

        self.polygons = list(self.groups("msc-species")[panel])
        self.shapes = [self.points(polygon.get("points")) for polygon in self.polygons]
        self._shapes_of_branch: dict[str, list[list[Point]]] = {}
        for shape, polygon in zip(self.shapes, self.polygons, strict=True):
            self._shapes_of_branch.setdefault(polygon.get("data-idx"), []).append(shape)
        self._extent_cache: dict[int | str, tuple[float, float]] = {}

    def groups(self, name: str) -> list[Element]:
        """Return the groups of this CSS class in all panels."""
        return self.svg.findall(f".//g[@class='{name}']")

    def turned(self, x: float, y: float) -> Point:
        """Return a point of the SVG in this picture's directions."""
        return {"d": (x, -y), "u": (x, y), "r": (-y, -x), "l": (-y, x)}[self.layout]

    def points(self, text: str) -> list[Point]:
        """Return the points in a path's `d` or a polygon's `points`, turned."""
        coordinates = numbers(text)
        return [self.turned(x, y) for x, y in zip(coordinates[::2], coordinates[1::2], strict=True)]

    def branch(self, idx: int | str) -> list[list[Point]]:
        """Return the shapes that fill a branch, which are none if it is not drawn."""
        return self._shapes_of_branch.get(str(idx), [])

    def extent(self, idx: int | str) -> tuple[float, float]:
        """Return the lowest and the highest y of a branch."""
        if idx not in self._extent_cache:
            ys = [y for shape in self.branch(idx) for _, y in shape]
            self._extent_cache[idx] = min(ys), max(ys)
        return self._extent_cache[idx]

    def walls(self, idx: int | str, y: float) -> list[float]:
        """Return the x of a branch's left and right edge at y, or at its nearer end if y lies beyond it."""
        shape = min(self.branch(idx), key=lambda shape: _distance_beyond(shape, y))
        half = len(shape) // 2
        left_side = shape[:half]
        right_side = shape[half:][::-1]
        return [_x_at(left_side, y), _x_at(right_side, y)]

    def y_of(self, height: float) -> float:
        """Return the y at which the axes put a time, as they would for a user's own mark."""
        value = height if self.layout in "dl" else -height
        _, y = self.turned(float(self.axes.project("x", value)), float(self.axes.project("y", value)))
        return y

    def least_room(self) -> float:
        """Return the least distance across between two branches, at any corner of either; negative if they overlap."""
        pairs = combinations(self._shapes_of_branch, 2)
        return min((self._room_between(first, second) for first, second in pairs), default=math.inf)

    def _room_between(self, first: str, second: str) -> float:
        """Return the least distance across between two branches, or infinity if they never exist together."""
        first_low, first_high = self.extent(first)
        second_low, second_high = self.extent(second)
        low = max(first_low, second_low)
        high = min(first_high, second_high)
        if high - low <= TOUCHING:
            return math.inf
        shapes = self.branch(first) + self.branch(second)
        room_if_first_is_left = room_if_second_is_left = math.inf
        for y in {y for shape in shapes for _, y in shape if low <= y <= high}:
            first_left, first_right = self.walls(first, y)
            second_left, second_right = self.walls(second, y)
            room_if_first_is_left = min(room_if_first_is_left, second_left - first_right)
            room_if_second_is_left = min(room_if_second_is_left, first_left - second_right)
        return max(room_if_first_is_left, room_if_second_is_left)

    def crossings(self) -> int:
        """Return how many pairs of the gene lines' segments cross. Those that only meet at an end do not."""
        return sum(_segments_cross(first, second) for first, second in self._nearby_pairs())

    def overlaps(self) -> list[tuple[Segment, Segment]]:
        """Return the pairs of the gene lines' segments that run on top of each other."""
        return [(first, second) for first, second in self._nearby_pairs() if _segments_overlap(first, second)]

    def _nearby_pairs(self) -> list[tuple[Segment, Segment]]:
        """Return each pair of segments whose bounding boxes touch. No others can cross or overlap."""
        ends = np.reshape(self.segments, (-1, 2, 2))
        lowest = ends.min(axis=1)
        highest = ends.max(axis=1)
        starts_before_end_of = (lowest[:, None] <= highest + TOUCHING).all(axis=2)
        boxes_touch = starts_before_end_of & starts_before_end_of.T
        return [(self.segments[i], self.segments[j]) for i, j in np.argwhere(np.triu(boxes_touch, 1)).tolist()]

    def legibility(self) -> dict[str, float]:
        """Return four shares from 0 to 1, of which the first three had best be small and the last large.

        - "thin": of the branches, those whose length or mean width is under THIN_BRANCH.
        - "short": of the gene edges, those that rise by less than SHORT_EDGE.
        - "crowded": of the gene lines' length, what lies within CROWDED_DISTANCE of a parallel line.
        - "tree": of the page, what the box around the species tree takes.
        """
        smaller_dimensions = []
        for idx in self._shapes_of_branch:
            low, high = self.extent(idx)
            mean_width = np.mean([np.diff(self.walls(idx, y)) for y in _midpoints(low, high, 10)])
            smaller_dimensions.append(min(high - low, mean_width))
        rises = [line[-1][1] - line[0][1] for line in self.lines]
        tree_size = np.ptp([point for shape in self.shapes for point in shape], axis=0)
        return {
            "thin": np.mean(np.array(smaller_dimensions) < THIN_BRANCH),
            "short": np.mean(np.array(rises) < SHORT_EDGE),
            "crowded": _crowded_share(self.lines),
            "tree": tree_size.prod() / math.prod(self.size),
        }

    def ticks(self) -> dict[float, float]:
        """Return the y of each tick on the first time axis, by the time that its label shows."""
        _spine, *tick_lines = self.groups("msc-axis")[0].findall("line")
        labels = self.texts("msc-axis")[: len(tick_lines)]  # the axis's title comes after them
        y_of_time = {}
        for label, line in zip(labels, tick_lines, strict=True):
            _, y = self.turned(float(line.get("x1")), float(line.get("y1")))
            y_of_time[float(label.replace(",", ""))] = y
        return y_of_time

    def texts(self, group: str | None = None) -> list[str]:
        """Return all texts in the groups of a CSS class, or else in the whole figure."""
        containers = self.groups(group) if group else [self.svg]
        return [element.text for container in containers for element in container.iter("text")]

    def text_corners(self) -> Iterator[tuple[str, np.ndarray]]:
        """Yield each text with the four corners of its rectangle, which may be slanted, in the SVG's pixels."""
        for placed in _placed_texts(self.svg, np.eye(3), {}):
            element = placed.element
            font_size = numbers(placed.style["font-size"])[0]
            left = float(element.get("x", 0))
            right = left + _text_width(element.text, font_size)
            baseline = float(element.get("y", 0))
            top = baseline - CAPITAL_HEIGHT * font_size
            bottom = baseline + DESCENDER_DEPTH * font_size
            corners = np.array([(left, top, 1), (right, top, 1), (right, bottom, 1), (left, bottom, 1)])
            yield element.text, (corners @ placed.transform.T)[:, :2]

    def text_boxes(self) -> Iterator[TextBox]:
        """Yield each text with the upright box around it."""
        for text, corners in self.text_corners():
            left, top = corners.min(axis=0).tolist()
            right, bottom = corners.max(axis=0).tolist()
            yield TextBox(text=text, left=left, right=right, top=top, bottom=bottom)

    def text_faults(self) -> list[str | tuple[str, str]]:
        """Return each text that reaches beyond the page, and then each pair of texts that overlap."""
        width, height = self.size
        boxes = list(self.text_boxes())
        rectangles = [corners for _, corners in self.text_corners()]
        faults: list[str | tuple[str, str]] = []
        for box in boxes:
            if box.left < 0 or box.top < 0 or box.right > width or box.bottom > height:
                faults.append(box.text)
        for i, j in combinations(range(len(boxes)), 2):
            if _boxes_overlap(boxes[i], boxes[j]) and not _rectangles_are_apart(rectangles[i], rectangles[j]):
                faults.append((boxes[i].text, boxes[j].text))
        return faults


def _distance_beyond(shape: list[Point], y: float) -> float:
    """Return how far y lies below the foot or above the top of a branch's shape. It is negative within the shape."""
    _, foot = shape[0]
    _, top = shape[len(shape) // 2]
    return max(foot - y, y - top)


def _x_at(side: list[Point], y: float) -> float:
    """Return the x at which a side of a branch, given from its foot upward, passes y."""
    xs, ys = np.transpose(side)
    return float(np.interp(y, ys, xs))


def _midpoints(start: float, stop: float, count: int) -> np.ndarray:
    """Return the middles of `count` equal parts of an interval."""
    return np.linspace(start, stop, 2 * count + 1)[1::2]


def _crowded_share(lines: list[list[Point]]) -> float:
    """Return the share of the lines' length that runs close beside a parallel part of another line.

    Each segment is probed about once a pixel.
    """
    line_numbers = []
    segments = []
    for number, line in enumerate(lines):
        for start, end in pairwise(line):
            if math.dist(start, end) > 1e-5:
                line_numbers.append(number)
                segments.append((start, end))
    line_of_segment = np.array(line_numbers)
    starts = np.array([start for start, _ in segments])
    ends = np.array([end for _, end in segments])
    lengths = np.linalg.norm(ends - starts, axis=1)
    directions = (ends - starts) / lengths[:, None]
    normals = directions @ [[0, 1], [-1, 0]]

    crowded_length = 0.0
    for number, start, direction, length in zip(line_of_segment, starts, directions, lengths, strict=True):
        parallel = (line_of_segment != number) & (abs(normals @ direction) < PARALLEL_SINE)
        probes = start + np.outer(_midpoints(0, length, int(length) + 1), direction)
        offsets = probes[:, None] - starts[parallel]  # by probe, by parallel segment, and x or y
        lengthwise = (offsets * directions[parallel]).sum(axis=2)
        sideways = (offsets * normals[parallel]).sum(axis=2)
        is_beside = (abs(sideways) < CROWDED_DISTANCE) & (lengthwise > 0) & (lengthwise < lengths[parallel])
        crowded_length += length * is_beside.any(axis=1).mean()
    return crowded_length / lengths.sum()


def _signed_distance(point: Point, segment: Segment) -> float:
    """Return the distance of a point from the endless line through a segment, with a sign that tells the side."""
    x, y = point
    (x0, y0), (x1, y1) = segment
    return ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / math.dist(*segment)


def _straddles(segment: Segment, other: Segment) -> bool:
    """Return whether the two ends of a segment lie strictly on opposite sides of the line through another."""
    start, end = segment
    return _signed_distance(start, other) * _signed_distance(end, other) < 0


def _segments_cross(first: Segment, second: Segment) -> bool:
    """Return whether two segments cross at a point that is an end of neither."""
    return _straddles(second, first) and _straddles(first, second)


def _segments_overlap(first: Segment, second: Segment) -> bool:
    """Return whether two segments lie on one line, and share more of it than a point."""
    if any(abs(_signed_distance(end, first)) > COLLINEAR for end in second):
        return False
    (x0, y0), (x1, y1) = first
    axis = 1 if abs(y1 - y0) > abs(x1 - x0) else 0  # compare y if they are steep, and else x
    first_low, first_high = sorted(end[axis] for end in first)
    second_low, second_high = sorted(end[axis] for end in second)
    return min(first_high, second_high) - max(first_low, second_low) > TOUCHING


def _text_width(text: str, font_size: float) -> float:
    """Return the width of a text in pixels: in Helvetica if it is ASCII, and else in the bundled font."""
    if text.isascii():
        return stringWidth(text, "Helvetica", font_size)
    return bundled_font().stringWidth(text, font_size)


def _placed_texts(element: Element, outer_transform: np.ndarray, outer_style: dict[str, str]) -> Iterator[_PlacedText]:
    """Yield each <text> at or below an element, given the transform and the style of the groups around that."""
    transform = outer_transform
    for kind, arguments in re.findall(r"(\w+)\(([^)]*)\)", element.get("transform", "")):
        transform = transform @ _transform_matrix(kind, numbers(arguments))
    inherited_style = outer_style | style(element)
    if element.tag == "text" and element.text:
        yield _PlacedText(element, transform, inherited_style)
    for child in element:
        yield from _placed_texts(child, transform, inherited_style)


def _transform_matrix(kind: str, arguments: list[float]) -> list[list[float]]:
    """Return the matrix of SVG's `rotate(degrees)` or `translate(x, y)`, where y may be left out."""
    if kind == "rotate":
        angle = math.radians(arguments[0])
        return [[math.cos(angle), -math.sin(angle), 0], [math.sin(angle), math.cos(angle), 0], [0, 0, 1]]
    x = arguments[0]
    y = arguments[1] if len(arguments) > 1 else 0
    return [[1, 0, x], [0, 1, y], [0, 0, 1]]


def _boxes_overlap(first: TextBox, second: TextBox) -> bool:
    """Return whether two upright boxes share some area."""
    overlap_in_x = first.left < second.right and second.left < first.right
    return overlap_in_x and first.top < second.bottom and second.top < first.bottom


def _rectangles_are_apart(first: np.ndarray, second: np.ndarray) -> bool:
    """Return whether two rectangles, each given by its corners in order, share no area.

    That is so exactly if their shadows do not overlap along the direction of some side of either.
    """
    sides = (first[1] - first[0], first[2] - first[1], second[1] - second[0], second[2] - second[1])
    for side in sides:
        first_shadow = first @ side / np.linalg.norm(side)
        second_shadow = second @ side / np.linalg.norm(side)
        if min(first_shadow.max() - second_shadow.min(), second_shadow.max() - first_shadow.min()) < TOUCHING:
            return True
    return False
