"""toyplot axes whose data coordinate is time, on any time scale.

Callers add things to a figure at true heights, as they do with toytree. But our time scale may be logarithmic, ranked
or stretched, and toyplot can project only by its own scales. So the axes of a panel are turned into a subclass that
passes heights through our scale first. That subclass also tells the panel when something has been added to the axes.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import toyplot.coordinates
import toyplot.projection

from toytree_msc.draw.page.coordinates import Box, Margins, PanelDomain
from toytree_msc.draw.toyplot_internals.annotations import count_marks, visible_axes
from toytree_msc.draw.toyplot_internals.marks import SpeciesTreeMark
from toytree_msc.geometry.time.scale import TimeScale


class _TimeProjection(toyplot.projection.Projection):
    """Projects data coordinates to pixels through a time scale, and then through toyplot's linear projection.

    The time scale is resized so that the present and the top of the drawing stay where the linear projection has them.
    Negative heights, which lie in the future, are projected linearly.
    """

    def __init__(self, linear: Any, domain: PanelDomain, *, show_segments: bool) -> None:
        """Wrap toyplot's projection `linear`.

        `show_segments` passes on the straight pieces of that projection. toytree wants them, but only for their ends.
        toyplot's read-out under the pointer would take them as straight, and so must not get them.
        """
        self._segments = linear._segments if show_segments else ()
        self._linear = linear
        self._scale = domain.scale
        self._time_sign = domain.time_sign
        self._time_baseline = domain.time_baseline
        self._max_height = domain.max_height

    def __call__(self, values: Any) -> Any:
        """Convert data coordinates to pixels."""
        return self._linear(self._map_past_heights(values, self._apply_scale))

    def inverse(self, values: Any) -> Any:
        """Convert pixels to data coordinates."""
        return self._map_past_heights(self._linear.inverse(values), self._undo_scale)

    def _apply_scale(self, heights: Any) -> Any:
        """Return the heights that a linear scale would show at the places where our scale shows `heights`."""
        return self._scale.project(heights) / self._scale.top * self._max_height

    def _undo_scale(self, linear_heights: Any) -> Any:
        """Return the heights that our scale shows at the places where a linear scale would show `linear_heights`."""
        return self._scale.invert(linear_heights / self._max_height * self._scale.top)

    def _map_past_heights(self, values: Any, function: Callable[[Any], Any]) -> Any:
        """Apply a function of heights to data coordinates. Those that are masked or in the future stay as they are."""
        heights = (np.ma.array(values, dtype=float) - self._time_baseline) * self._time_sign
        past_heights = np.maximum(np.ma.filled(heights, 0.0), 0)
        mapped = heights + function(past_heights) - past_heights
        return mapped * self._time_sign + self._time_baseline


class _AxesState(NamedTuple):
    """What changes about axes when an annotation or a scale bar is added to them."""

    mark_count: int
    box: Box
    visible_x_axes: int
    visible_y_axes: int


class _TimeAxes(toyplot.coordinates.Cartesian):
    """Axes that project time by a panel's scale. They are never constructed: ordinary axes are given this class."""

    _time_domain: PanelDomain
    _settled_state: _AxesState | None = None
    """The state in which the panels last made room for annotations; None before they first have."""
    _is_making_room = False
    """Whether they are doing so now. They use the axes for it, which must not start it again."""

    def _finalize(self) -> Any:
        """Work out the projections, if they are not up to date. toyplot calls this before it uses the axes."""
        if not self._is_making_room and self._settled_state != _state_of(self):
            self._let_panels_make_room()
        if self._finalized is None:
            super()._finalize()
            if self._time_domain.scale.kind != "linear":
                self._wrap_time_projections()
        return self._finalized

    def _let_panels_make_room(self) -> None:
        """Have each panel on the axes adjust itself to what they now hold."""
        self._is_making_room = True
        try:
            # The panels reorder and replace marks, so this goes through a copy of the list.
            for mark in list(self._scenegraph.targets(self, "render")):
                if isinstance(mark, SpeciesTreeMark):
                    mark.receive(self)
        finally:
            self._is_making_room = False
            self._settled_state = _state_of(self)
            self._finalized = None

    def _wrap_time_projections(self) -> None:
        """Put the time scale in front of toyplot's two projections of time: that for marks, and the axis's own."""
        axis_name = self._time_domain.time_axis_name
        attribute = f"_{axis_name}_projection"
        for_marks = getattr(self, attribute)
        if not isinstance(for_marks, _TimeProjection):
            setattr(self, attribute, _TimeProjection(for_marks, self._time_domain, show_segments=True))
        axis = getattr(self, axis_name)
        if not isinstance(axis.projection, _TimeProjection):
            axis.projection = _TimeProjection(axis.projection, self._time_domain, show_segments=False)


def apply_time_scale(axes: Any, domain: PanelDomain) -> bool:
    """Make toyplot axes place times as a panel does. Return False if an earlier drawing has them do it otherwise.

    Two drawings can share axes if both are linear. They also can if they have the same layout, the same present and the
    same scale but for where it ends; the axes then follow the one that ends higher.
    """
    if not isinstance(axes, _TimeAxes):
        axes.__class__ = _TimeAxes
        axes._time_domain = domain
        return True
    earlier = axes._time_domain
    if earlier.scale.kind == "linear" and domain.scale.kind == "linear":
        return True
    if earlier.layout != domain.layout or earlier.time_baseline != domain.time_baseline:
        return False
    if replace(earlier.scale, top=domain.scale.top) != domain.scale:
        return False
    if domain.scale.top > earlier.scale.top:
        axes._time_domain = domain
    return True


def earlier_time_scale(axes: Any) -> TimeScale | None:
    """Return the time scale that an earlier drawing has given these axes, or None if there is no such drawing."""
    return axes._time_domain.scale if isinstance(axes, _TimeAxes) else None


def axes_box(axes: Any) -> Box:
    """Return the box that toyplot axes cover on their canvas."""
    return Box(left=axes._xmin_range, right=axes._xmax_range, top=axes._ymin_range, bottom=axes._ymax_range)


def set_axis_limits(axes: Any, domain: PanelDomain, margins: Margins) -> None:
    """Give the axes the limits with which a panel's drawing fills them exactly, but for these margins in pixels."""
    drawing_box = axes_box(axes).inset(margins)
    x_min, x_max = domain.data_range("x")
    y_min, y_max = domain.data_range("y")
    x_per_pixel = (x_max - x_min) / drawing_box.width
    y_per_pixel = (y_max - y_min) / drawing_box.height
    axes.x.domain.min = x_min - margins.left * x_per_pixel
    axes.x.domain.max = x_max + margins.right * x_per_pixel
    axes.y.domain.min = y_min - margins.bottom * y_per_pixel
    axes.y.domain.max = y_max + margins.top * y_per_pixel


def update_projections(axes: Any) -> None:
    """Have toyplot work out anew where the axes put data, after their limits or their marks have changed."""
    axes._finalized = None
    axes._finalize()


def _state_of(axes: Any) -> _AxesState:
    """Return a summary of the axes that differs once something has been added to them."""
    return _AxesState(
        mark_count=count_marks(axes),
        box=axes_box(axes),
        visible_x_axes=len(visible_axes(axes, "x")),
        visible_y_axes=len(visible_axes(axes, "y")),
    )
