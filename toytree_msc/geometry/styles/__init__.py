"""A module per style. Each lays out all panels of a figure at a size in pixels."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.styles.base import AvailableSpace, GeometryOptions, StyleGeometry
from toytree_msc.geometry.styles.proportional import MOST_PACKED_SPECIES, Proportional
from toytree_msc.geometry.styles.rectangular import Rectangular
from toytree_msc.geometry.styles.tubes import LineageTubes, SizeTubes
from toytree_msc.geometry.time.scale import TimeScale


def stage(
    views: Sequence[OrderedPanel], scales: Sequence[TimeScale], shape: GeometryOptions, room: AvailableSpace
) -> StyleGeometry:
    """`scales` has each view's."""
    kind: type[StyleGeometry]
    if shape.style == "rectangular":
        kind = Rectangular
    elif shape.style == "proportional" and max(len(view.species) for view in views) <= MOST_PACKED_SPECIES:
        kind = Proportional
    else:
        kind = LineageTubes if shape.width is None else SizeTubes
    return kind(views, scales, shape, room)
