"""One panel on its axes: it paints its layers, and makes room for what `tree.annotate` adds later."""

from __future__ import annotations

from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.names import Names
from toytree_msc.draw.labels.tips import PAD
from toytree_msc.draw.page.axis import TimeAxis
from toytree_msc.draw.page.fitting import Fitting
from toytree_msc.draw.page.frame import Box, Domain, Frame
from toytree_msc.draw.primitives.markup import unmarked
from toytree_msc.draw.primitives.svg import Point
from toytree_msc.draw.toyplot_internals import annotations as guests
from toytree_msc.draw.toyplot_internals.axes import fit_exactly, pixel_box, refit
from toytree_msc.draw.toyplot_internals.marks import GeneTreesMark, SpeciesTreeMark, frame_on
from toytree_msc.draw.trees.painter import Painter
from toytree_msc.errors import warn
from toytree_msc.geometry.panel_geometry import PanelGeometry

ROUNDS, SETTLED = 12, 0.25
LEAST_SHARE = 0.25
"""Annotations leave the drawing at least this share of its panel, each way."""


class Panel:
    def __init__(
        self,
        index: int,
        view: PanelContent,
        geometry: PanelGeometry,
        names: Names,
        domain: Domain,
        fit: Fitting,
        painter: Painter,
    ) -> None:
        self._index, self._view, self._scene, self._names = index, view, geometry, names
        self._domain, self._fit, self._painter = domain, fit, painter
        self._axis, self._clearance, self._named = fit.axes.get(domain.scale), 0.0, True

    def add_to(self, axes: Any, place: int, own: bool) -> SpeciesTreeMark:
        """Axes that are not our `own` are fitted by toyplot, which must know the margins."""
        tree, geometry, self._cell, self._own = (
            self._view.embedding.species,
            self._scene,
            self._fit.page.cell(place),
            own,
        )
        self._mark = SpeciesTreeMark(self._domain, geometry, tree.parent, tree.ntips)
        self._mark.setup(self._domain, self._paint_species)
        self._mark.host(self._receive, self._fit.labels.depth)
        genes = GeneTreesMark()
        genes.setup(self._domain, lambda parent, frame: self._painter.paint_genes(parent, frame, self._index, geometry))
        axes.add_mark(self._mark)
        axes.add_mark(genes)
        plot, box = self._fit.page.plot(place), self._cell if own else self._fit.page.content
        self._keep(axes, box.margins_to(plot))
        return self._mark

    def _paint_species(self, parent: Element, frame: Frame) -> None:
        self._painter.paint_species(parent, frame, self._index, self._scene)
        names = self._names if self._named else Names([""] * len(self._names.species), self._names.leaves)
        colors = self._painter.nodes.tip_colors[self._index]
        self._fit.labels.paint(parent, frame, self._view, names, self._scene, colors, self._clearance)
        if self._axis:
            self._axis.paint(parent, frame)
        if self._view.title:
            self._fit.page.paint_panel_title(parent, frame, self._cell, self._view.title)

    def _keep(self, axes: Any, margins: Box) -> None:
        self._margins = margins
        if self._own:
            fit_exactly(axes, self._domain, margins)
        else:
            self._mark.margins = margins

    def _receive(self, axes: Any) -> None:
        """Called before the axes are used, whenever something has been added to them."""
        guests.lift_over_fill(axes)
        if self._own:
            guests.put_back(axes, self._cell)
            if None in (axes.x.domain.min, axes.y.domain.min):  # sharing an axis clears its limits
                self._keep(axes, self._margins)
        self._take_scale_bars(axes)
        if not guests.any_on(axes) and self._axis is self._fit.axes.get(self._domain.scale):
            return
        refit(axes)
        self._line_up(axes, frame_on(axes, self._domain))
        for _ in range(ROUNDS):  # a bar that is given in times moves as the drawing shrinks
            refit(axes)
            frame, room = frame_on(axes, self._domain), pixel_box(axes)
            boxes, plot = self._arrange(axes, frame), frame.box
            if not boxes:
                return
            lefts, rights, tops, bottoms = zip(*boxes, strict=True)
            over = room.left - min(lefts), max(rights) - room.right, room.top - min(tops), max(bottoms) - room.bottom
            have = room.margins_to(plot)
            if max(over) < SETTLED:
                return
            wanted = Box(
                *(now + more if more > 0 else old for old, now, more in zip(self._margins, have, over, strict=True))
            )
            left = room.inset(wanted)
            if left.width < LEAST_SHARE * room.width or left.height < LEAST_SHARE * room.height:
                warn("An annotation reaches beyond the figure. Enlarge the figure, or make the annotation smaller.")
                return
            self._keep(axes, wanted)

    def _take_scale_bars(self, axes: Any) -> None:
        """toyplot's would stand outside the page, and know nothing of stretches. So our axis shows their ticks."""
        for axis in guests.shown_time_axes(axes, "xy"[self._domain.layout in "du"]):
            if axis not in (axes.x, axes.y) or self._own or self._axis:
                bar = guests.take_over(axis)
                if self._view.embedding.timed:
                    self._axis = TimeAxis.showing(bar, self._domain, self._fit.time, self._fit.page.drawing[1])
                else:
                    warn("These trees are drawn by their topology, so a scale bar would be false. It was left out.")

    def _line_up(self, axes: Any, frame: Frame) -> None:
        """Bring the names of species that end early into the row of the others, where their dotted lines lead."""
        tips, feet = frame.points(self._scene.nodes[: len(self._names.species)]), self._domain.data(self._scene.feet)
        for each in guests.guests_of(axes):
            if each.names and None not in (found := [_place_among(spot, tips) for spot in each.spots]):
                guests.attach(each, [feet[tip or 0] for tip in found])

    def _arrange(self, axes: Any, frame: Frame) -> list[Box]:
        """From the tips outward: their markers, our labels, their names. Returns all that needs room."""
        labels, found = self._fit.labels, [each for each in guests.guests_of(axes) if _is_on(frame, each)]
        feet = frame.points(self._scene.feet)
        names = [each for each in found if each.names and None not in (_place_among(spot, feet) for spot in each.spots)]
        boxes = [box for each in found if each not in names for box in each.boxes]
        ours = sorted(filter(None, map(unmarked, self._names.species)))
        self._named = not any(sorted(each.names or ()) == ours for each in names)
        depth, self._clearance = labels.depth if self._named else labels.leaf_depth, 0.0
        for near, far in sorted((-box.bottom, -box.top) for box in map(frame.local, boxes)):
            if near < self._clearance + depth and far > self._clearance + labels.inset:
                self._clearance = far - labels.inset
        reach = self._clearance + depth
        for each in names:
            local = [frame.local(box) for box in each.boxes]
            shift = max(reach + PAD + max(box.bottom for box in local), 0.0)
            (x0, y0), (x1, y1) = frame.at(0, 0), frame.at(0, -shift)
            guests.move(axes, each, (x1 - x0, y1 - y0))
            boxes += [box.inset(Box(x1 - x0, x0 - x1, y1 - y0, y0 - y1)) for box in each.boxes]
            reach = max(reach, shift - min(box.top for box in local))
        if self._clearance:
            boxes.append(frame.between((0, 0), (frame.breadth, -self._clearance - depth)))
        if self._axis and self._axis is not self._fit.axes.get(self._domain.scale):
            boxes.append(
                frame.between((-self._axis.depth, -self._axis.overhang), (0, frame.length + self._axis.overhang))
            )
        return boxes


def _is_on(frame: Frame, guest: guests.Guest) -> bool:
    """Whether it is attached to this drawing, and not to another on the same axes."""
    spots = (frame.local(Box(x, x, y, y)) for x, y in guest.spots)
    return any(-1 <= spot.left <= frame.breadth + 1 and -1 <= spot.top <= frame.length + 1 for spot in spots)


def _place_among(spot: Point, others: list[Point]) -> int | None:
    return next((i for i, (x, y) in enumerate(others) if abs(spot[0] - x) + abs(spot[1] - y) < 0.01), None)
