"""The three styles. Each lays out all panels of a figure at a size in pixels.

Read in this order:

- `inputs`: the options and the space that a style is given.
- `base`: the class that each style extends, with the steps that they share.
- `tip_row`: where the leaves stand at the present.
- `rectangular` and `proportional`: those two styles.
- `tubes`: what all tubes share. `lineage_tubes` are as wide as their lines need, and `size_tubes` as their populations.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.styles.base import StyleGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.lineage_tubes import LineageTubeGeometry
from toytree_msc.geometry.styles.proportional import MAX_PACKED_SPECIES, ProportionalGeometry
from toytree_msc.geometry.styles.rectangular import RectangularGeometry
from toytree_msc.geometry.styles.size_tubes import SizeTubeGeometry
from toytree_msc.geometry.time.scale import TimeScale


def lay_out_panels(
    panels: Sequence[OrderedPanel], scales: Sequence[TimeScale], options: GeometryOptions, space: AvailableSpace
) -> StyleGeometry:
    """Return the geometry of a figure's panels in the style that the options name. `scales` has one for each panel.

    The proportional style is drawn with tubes if there are more than `MAX_PACKED_SPECIES` species.
    """
    if options.style == "rectangular":
        return RectangularGeometry(panels, scales, options, space)
    if options.style == "proportional" and max(len(panel.species) for panel in panels) <= MAX_PACKED_SPECIES:
        return ProportionalGeometry(panels, scales, options, space)
    if options.width_scale is None:
        return LineageTubeGeometry(panels, scales, options, space)
    return SizeTubeGeometry(panels, scales, options, space)
