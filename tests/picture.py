"""Read a rendered figure back from its SVG."""

import math
import re
from itertools import combinations, pairwise
from xml.etree.ElementTree import fromstring

import numpy as np
import toyplot.svg
from reportlab.pdfbase.pdfmetrics import stringWidth

from toytree_msc.draw.primitives.text import bundled_font


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", text)]


def style(element):
    return dict(part.split(":") for part in element.get("style", "").split(";") if part)


def width_of(text, size):
    return stringWidth(text, "Helvetica", size) if text.isascii() else bundled_font().stringWidth(text, size)


class Picture:
    """One panel, turned so that x runs across the species and y rises toward the root."""

    def __init__(self, canvas, layout="d", panel=0, axes=None):
        """`canvas` may be the text of an SVG."""
        text, self.layout, self.axes = isinstance(canvas, str), layout, axes
        self.svg = fromstring(re.sub(' xmlns="[^"]*"', "", canvas)) if text else toyplot.svg.render(canvas)
        self.size = numbers(self.svg.get("viewBox"))[2:]
        self.paths = list(self.groups("msc-genes")[panel])
        self.polygons = list(self.groups("msc-species")[panel])
        self.lines = [self.points(path.get("d")) for path in self.paths]
        self.shapes = [self.points(polygon.get("points")) for polygon in self.polygons]
        self._branches, self._extents = {}, {}
        for shape, polygon in zip(self.shapes, self.polygons, strict=True):
            self._branches.setdefault(polygon.get("data-idx"), []).append(shape)
        self.segments = [pair for line in self.lines for pair in pairwise(line) if pair[0] != pair[1]]

    def groups(self, name):
        return self.svg.findall(f".//g[@class='{name}']")

    def turned(self, x, y):
        return {"d": (x, -y), "u": (x, y), "r": (-y, -x), "l": (-y, x)}[self.layout]

    def points(self, text):
        values = numbers(text)
        return [self.turned(x, y) for x, y in zip(values[::2], values[1::2], strict=True)]

    def branch(self, idx):
        return self._branches.get(str(idx), [])

    def extent(self, idx):
        if idx not in self._extents:
            ys = [y for shape in self.branch(idx) for _, y in shape]
            self._extents[idx] = min(ys), max(ys)
        return self._extents[idx]

    def walls(self, idx, y):
        """The left and right edge of a branch at y."""
        shape = min(self.branch(idx), key=lambda shape: max(shape[0][1] - y, y - shape[len(shape) // 2][1]))
        sides = shape[: len(shape) // 2], shape[len(shape) // 2 :][::-1]
        return [float(np.interp(y, [p[1] for p in side], [p[0] for p in side])) for side in sides]

    def y_of(self, height):
        """Where the axes put a time, as they would for a user's own mark."""
        value = height if self.layout in "dl" else -height
        return self.turned(*(float(self.axes.project(axis, value)) for axis in "xy"))[1]

    def least_room(self):
        """Between any two branches, at any corner of either; negative if they overlap."""
        room, numbers = math.inf, {polygon.get("data-idx") for polygon in self.polygons}
        for one, other in combinations(numbers, 2):
            (a0, a1), (b0, b1) = self.extent(one), self.extent(other)
            low, high = max(a0, b0), min(a1, b1)
            if high - low > 1e-3:
                ys = {y for idx in (one, other) for shape in self.branch(idx) for _, y in shape if low <= y <= high}
                walls = [(self.walls(one, y), self.walls(other, y)) for y in ys]
                room = min(room, max(min(b[0] - a[1] for a, b in walls), min(a[0] - b[1] for a, b in walls)))
        return room

    def crossings(self):
        return sum(_cross(*one, *other) for one, other in self._near_pairs())

    def overlaps(self):
        return [(one, other) for one, other in self._near_pairs() if _overlap(*one, *other)]

    def _near_pairs(self):
        """The segments whose boxes touch."""
        ends = np.reshape(self.segments, (-1, 2, 2))
        reaches = (ends.min(axis=1)[:, None] <= ends.max(axis=1) + 1e-3).all(axis=2)
        return [(self.segments[i], self.segments[j]) for i, j in np.argwhere(np.triu(reaches & reaches.T, 1)).tolist()]

    def legibility(self):
        """Shares: of branches under 4 px either way, of edges that rise under 2 px, of line length within 2 px of a
        parallel line, and of the page that the tree's box takes.
        """
        sizes = []
        for idx in {polygon.get("data-idx") for polygon in self.polygons}:
            low, high = self.extent(idx)
            mean_width = np.mean([np.diff(self.walls(idx, y)) for y in np.linspace(low, high, 21)[1::2]])
            sizes.append(min(high - low, mean_width))
        spans = np.ptp([point for shape in self.shapes for point in shape], axis=0)
        return {
            "thin": np.mean(np.array(sizes) < 4),
            "short": np.mean([line[-1][1] - line[0][1] < 2 for line in self.lines]),
            "crowded": self._crowded(),
            "tree": spans.prod() / math.prod(self.size),
        }

    def _crowded(self):
        rows = [(i, *a, *b) for i, line in enumerate(self.lines) for a, b in pairwise(line) if math.dist(a, b) > 1e-5]
        owners, starts, stops = np.split(np.array(rows), [1, 3], axis=1)
        lengths = np.linalg.norm(stops - starts, axis=1)
        ahead = (stops - starts) / lengths[:, None]
        aside, close = ahead @ [[0, 1], [-1, 0]], 0.0
        for owner, start, heading, length in zip(owners, starts, ahead, lengths, strict=True):
            rivals = (owners[:, 0] != owner) & (abs(aside @ heading) < 0.35)
            probes = start + np.outer(np.linspace(0, length, 2 * int(length) + 3)[1::2], heading)
            offsets = probes[:, None] - starts[rivals]
            along, across = ((offsets * axis[rivals]).sum(axis=2) for axis in (ahead, aside))
            close += length * ((abs(across) < 2) & (along > 0) & (along < lengths[rivals])).any(axis=1).mean()
        return close / lengths.sum()

    def ticks(self):
        """Each tick's time and y."""
        (axis,) = self.groups("msc-axis")[:1]
        marks = [self.turned(float(line.get("x1")), float(line.get("y1")))[1] for line in axis.findall("line")[1:]]
        return dict(
            zip((float(text.replace(",", "")) for text in self.texts("msc-axis")[: len(marks)]), marks, strict=True)
        )

    def texts(self, group=None):
        holders = self.groups(group) if group else [self.svg]
        return [text.text for holder in holders for text in holder.iter("text")]

    def text_corners(self):
        """Each text's corners in pixels, from the baseline to the height of a capital."""
        for text, placing, inherited in _texts(self.svg, np.eye(3), {}):
            size, start, base = numbers(inherited["font-size"])[0], float(text.get("x", 0)), float(text.get("y", 0))
            end, top, bottom = start + width_of(text.text, size), base - 0.73 * size, base + 0.21 * size
            corners = np.array([(start, top, 1), (end, top, 1), (end, bottom, 1), (start, bottom, 1)])
            yield text.text, (corners @ placing.T)[:, :2]

    def text_boxes(self):
        """(text, left, right, top, bottom)."""
        for text, corners in self.text_corners():
            (left, top), (right, bottom) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
            yield text, left, right, top, bottom

    def text_faults(self):
        boxes, corners = list(self.text_boxes()), [each for _, each in self.text_corners()]
        clipped = [b[0] for b in boxes if min(b[1], b[3]) < 0 or b[2] > self.size[0] or b[4] > self.size[1]]
        return clipped + [
            (a[0], b[0])
            for (a, one), (b, other) in combinations(zip(boxes, corners, strict=True), 2)
            if a[1] < b[2] and b[1] < a[2] and a[3] < b[4] and b[3] < a[4] and not _apart(one, other)
        ]


def _texts(element, placing, inherited):
    for kind, arguments in re.findall(r"(\w+)\(([^)]*)\)", element.get("transform", "")):
        x, y, *_ = [*numbers(arguments), 0]
        cos, sin = math.cos(math.radians(x)), math.sin(math.radians(x))
        step = [[cos, -sin, 0], [sin, cos, 0]] if kind == "rotate" else [[1, 0, x], [0, 1, y]]
        placing = placing @ [*step, [0, 0, 1]]
    inherited = inherited | style(element)
    if element.tag == "text" and element.text:
        yield element, placing, inherited
    for child in element:
        yield from _texts(child, placing, inherited)


def _apart(one, other):
    """Whether a side of either rectangle separates them."""
    for side in (*np.diff(one[:3], axis=0), *np.diff(other[:3], axis=0)):
        a, b = (corners @ side / np.linalg.norm(side) for corners in (one, other))
        if min(a.max() - b.min(), b.max() - a.min()) < 1e-3:
            return True
    return False


def _side(a, b, c):
    """The signed distance of c from the line through a and b."""
    return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / math.dist(a, b)


def _cross(a, b, c, d):
    return _side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0


def _overlap(a, b, c, d):
    if max(abs(_side(a, b, c)), abs(_side(a, b, d))) > 1e-4:
        return False
    axis = int(abs(b[1] - a[1]) > abs(b[0] - a[0]))
    one, other = sorted((a[axis], b[axis])), sorted((c[axis], d[axis]))
    return min(one[1], other[1]) - max(one[0], other[0]) > 1e-3
