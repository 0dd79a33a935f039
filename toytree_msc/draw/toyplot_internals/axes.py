"""Axes whose data coordinate is time, on any time scale."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import toyplot.coordinates
import toyplot.projection

from toytree_msc.draw.page.frame import Box, Domain
from toytree_msc.draw.toyplot_internals.annotations import state_of
from toytree_msc.draw.toyplot_internals.marks import SpeciesTreeMark
from toytree_msc.geometry.time.scale import TimeScale


class _Bent(toyplot.projection.Projection):
    """A linear projection, after a time scale that keeps the two ends of the drawing, and the future, in place."""

    def __init__(self, linear: Any, domain: Domain, read_out: bool) -> None:
        """toyplot's read-out under the pointer would take the segments as straight; toytree only wants their ends."""
        self._segments = () if read_out else linear._segments
        self._linear, self._scale, self._sign = linear, domain.scale, domain.time_sign
        self._zero, self._end = domain.baseline[domain.layout in "du"], domain.scale.height([domain.scale.top])[0]

    def __call__(self, values: Any) -> Any:
        return self._linear(
            self._within(values, lambda times: self._scale.project(times) / self._scale.top * self._end)
        )

    def inverse(self, values: Any) -> Any:
        return self._within(
            self._linear.inverse(values), lambda ys: self._scale.invert(ys / self._end * self._scale.top)
        )

    def _within(self, values: Any, bend: Callable[[Any], Any]) -> Any:
        times = (np.ma.array(values, dtype=float) - self._zero) * self._sign
        inside = np.maximum(np.ma.filled(times, 0.0), 0)
        return (times + bend(inside) - inside) * self._sign + self._zero


class _TimeAxes(toyplot.coordinates.Cartesian):
    """Axes whose data coordinate is time, however the scale is bent."""

    _time: Domain
    _state: tuple[Any, ...] | None = ()
    """When the panels last made room; None while they do."""

    def _finalize(self) -> Any:
        if self._state is not None and self._state != state_of(self):
            self._state = None
            try:
                for mark in self._scenegraph.targets(self, "render")[:]:
                    if isinstance(mark, SpeciesTreeMark):
                        mark.receive(self)
            finally:
                self._state, self._finalized = state_of(self), None
        if self._finalized is None and super()._finalize() and self._time.scale.kind != "linear":
            name = "xy"[self._time.layout in "du"]
            for owner, attribute in ((self, f"_{name}_projection"), (getattr(self, name), "projection")):
                if not isinstance(linear := getattr(owner, attribute), _Bent):
                    setattr(owner, attribute, _Bent(linear, self._time, owner is not self))
        return self._finalized


def time_scale_of(axes: Any) -> TimeScale | None:
    """That of an earlier drawing on these axes."""
    return axes._time.scale if isinstance(axes, _TimeAxes) else None


def keep_time(axes: Any, domain: Domain) -> bool:
    """Make the axes place times as the domain does. False if an earlier drawing has them place times otherwise."""
    if not isinstance(axes, _TimeAxes):
        axes.__class__, axes._time = _TimeAxes, domain
        return True
    old, new = axes._time, domain
    if old.scale.kind == new.scale.kind == "linear":
        return True
    upright = new.layout in "du"
    same = (old.layout, old.baseline[upright]) == (new.layout, new.baseline[upright])
    if not same or replace(old.scale, top=new.scale.top) != new.scale:
        return False
    axes._time = max(old, new, key=lambda each: each.scale.top)
    return True


def pixel_box(axes: Any) -> Box:
    return Box(axes._xmin_range, axes._xmax_range, axes._ymin_range, axes._ymax_range)


def fit_exactly(axes: Any, domain: Domain, margins: Box) -> None:
    """Give the axes limits that put the domain exactly within these margins."""
    plot = pixel_box(axes).inset(margins)
    (x0, x1), (y0, y1) = (sorted(pair) for pair in zip(*domain.corners, strict=True))
    per_x, per_y = (x1 - x0) / plot.width, (y1 - y0) / plot.height
    axes.x.domain.min, axes.x.domain.max = x0 - margins.left * per_x, x1 + margins.right * per_x
    axes.y.domain.min, axes.y.domain.max = y0 - margins.bottom * per_y, y1 + margins.top * per_y


def refit(axes: Any) -> None:
    axes._finalized = None
    axes._finalize()
