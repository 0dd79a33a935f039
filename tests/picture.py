"""Read a rendered figure back from its SVG."""

import math
import re
from itertools import combinations, pairwise

import numpy as np
import toyplot.svg
from reportlab.pdfbase.pdfmetrics import stringWidth

from toytree_msc.draw.text import bundled_font


def numbers(text):
    return [float(number) for number in re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", text)]


def style(element):
    return dict(part.split(":") for part in element.get("style", "").split(";") if part)


def width_of(text, size):
    return stringWidth(text, "Helvetica", size) if text.isascii() else bundled_font().stringWidth(text, size)


class Picture:
    """One panel, turned so that x runs across the species and y rises toward the root."""

    def __init__(self, canvas, layout="d", panel=0):
        self.svg, self.layout = toyplot.svg.render(canvas), layout
        self.size = canvas.width, canvas.height
        self.paths = list(self.groups("msc-genes")[panel])
        self.polygons = list(self.groups("msc-species")[panel])
        self.lines = [self.points(path.get("d")) for path in self.paths]
        self.shapes = [self.points(polygon.get("points")) for polygon in self.polygons]
        self.segments = [pair for line in self.lines for pair in pairwise(line) if pair[0] != pair[1]]

    def groups(self, name):
        return self.svg.findall(f".//g[@class='{name}']")

    def turned(self, x, y):
        return {"d": (x, -y), "u": (x, y), "r": (-y, -x), "l": (-y, x)}[self.layout]

    def points(self, text):
        values = numbers(text)
        return [self.turned(x, y) for x, y in zip(values[::2], values[1::2], strict=True)]

    def branch(self, idx):
        return [s for s, p in zip(self.shapes, self.polygons, strict=True) if p.get("data-idx") == str(idx)]

    def extent(self, idx):
        ys = [y for shape in self.branch(idx) for _, y in shape]
        return min(ys), max(ys)

    def walls(self, idx, y):
        """The left and right edge of a branch at y."""
        shape = min(self.branch(idx), key=lambda shape: max(shape[0][1] - y, y - shape[len(shape) // 2][1]))
        sides = shape[: len(shape) // 2], shape[len(shape) // 2 :][::-1]
        return [float(np.interp(y, [p[1] for p in side], [p[0] for p in side])) for side in sides]

    def crossings(self):
        return sum(_cross(*one, *other) for one, other in combinations(self.segments, 2))

    def overlaps(self):
        return [(one, other) for one, other in combinations(self.segments, 2) if _overlap(*one, *other)]

    def texts(self, group=None):
        holders = self.groups(group) if group else [self.svg]
        return [text.text for holder in holders for text in holder.iter("text")]

    def text_boxes(self):
        """(text, left, right, top, bottom) in pixels, from the baseline to the height of a capital."""
        for text in self.svg.iter("text"):
            size, (x, y, *turn) = numbers(style(text)["font-size"])[0], numbers(text.get("transform"))
            start, base = float(text.get("x")), float(text.get("y"))
            along, across = (start, start + width_of(text.text, size)), (base - 0.73 * size, base + 0.21 * size)
            if turn:
                yield text.text, x + across[0], x + across[1], y - along[1], y - along[0]
            else:
                yield text.text, x + along[0], x + along[1], y + across[0], y + across[1]

    def text_faults(self):
        boxes = list(self.text_boxes())
        clipped = [b[0] for b in boxes if min(b[1], b[3]) < 0 or b[2] > self.size[0] or b[4] > self.size[1]]
        pairs = combinations(boxes, 2)
        return clipped + [(a[0], b[0]) for a, b in pairs if a[1] < b[2] and b[1] < a[2] and a[3] < b[4] and b[3] < a[4]]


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
