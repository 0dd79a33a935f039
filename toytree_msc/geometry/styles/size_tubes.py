"""Tubes that are as wide as their populations.

These also draw the proportional style when it has too many species to pack. Widths are then measured along x, as that
style does, and not square to each tube.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import partial

import numpy as np

from toytree_msc.geometry.branches.exact_tubes import exact_tubes
from toytree_msc.geometry.branches.outline import Outline
from toytree_msc.geometry.branches.population_widths import epoch_curve_ys, epoch_ramp_ys, population_widths
from toytree_msc.geometry.branches.tube_program import WidthProfile
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.tubes import TubeGeometry, TubeGroup
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.trees.size_widths import is_bare_model

SLANT_ROOM = 1.2
"""The range of x that is kept for a tube is this many times its width, since slanting widens it along x."""
GAP_SHARE = 0.2
"""The gaps between the tips take at least this share of the breadth, unless the user sets the gap."""
GAP_SHARE_FOR_ARROWS = 0.3
"""With gene flow, whose arrows cross the gaps, they take at least this share of the breadth."""
GAP_SHARE_FOR_RATES = 0.45
"""The same in a model without gene trees, whose tubes hold nothing, so that the arrows' labels fit in the gaps."""
MIN_TUBES_ACROSS = 3
"""Unless the user sets the gap, the breadth holds the widest tube at least this many times."""
BARE_FUNNEL_LENGTH = 8.0
"""In a model without gene lines, a funnel is at most this many pixels long. A longer one would hide a bottleneck."""
CURVE_ROWS = 16
"""The number of evenly spaced ys at which a tube with curved sides is given its width."""


class SizeTubeGeometry(TubeGeometry):
    """The panels of a figure in tubes that show population sizes, all on one scale."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Choose the scale of the widths, and shape the tubes at once: a tip's width along x depends on its slant."""
        super().__init__(panels, scales, options, space)
        measures_square = options.style == "tubes"
        profiles = {group: self._profiles(group) for group in self._groups}
        slant_room = SLANT_ROOM if measures_square else 1.0
        column_widths = {
            group: [slant_room * max(profile.widths) for profile in profiles[group]] for group in self._groups
        }
        max_unit = space.breadth / max(max(widths) for widths in column_widths.values())
        if options.gap is None:
            max_unit /= MIN_TUBES_ACROSS
        gap = self._gap_pixels()
        self.pixels_per_width = self._fit_columns(
            column_widths, gap_pixels=lambda unit: gap, min_unit=0.0, max_unit=max_unit
        )

        self._outlines: dict[TubeGroup, list[Outline]] = {}
        for group in self._groups:
            in_pixels = [
                WidthProfile(ys, [width * self.pixels_per_width for width in widths]) for ys, widths in profiles[group]
            ]
            max_funnel = BARE_FUNNEL_LENGTH if is_bare_model(group.panel.embedding) else math.inf
            shape_tubes = partial(exact_tubes, square=measures_square, max_funnel=max_funnel)
            self._outlines[group] = self._slant_tubes(group, in_pixels, shape_tubes)
        self.tip_rows = self._build_tip_rows({group: self._tip_pixels(group) for group in self._groups})

    def _gap_pixels(self) -> float:
        """Return the least distance between two tips: the user's gap, or else an equal part of the gaps' share."""
        gap_count = max(len(self.panels[0].species) - 1, 1)
        gap_slots = self.options.gap
        if gap_slots is not None:
            slots = max(panel.problem.nslots for panel in self.panels)
            return gap_slots * self.space.breadth / (slots + gap_slots * gap_count)
        share = GAP_SHARE
        if any(panel.embedding.events for panel in self.panels):
            are_bare = all(is_bare_model(panel.embedding) for panel in self.panels)
            share = GAP_SHARE_FOR_RATES if are_bare else GAP_SHARE_FOR_ARROWS
        return share * self.space.breadth / gap_count

    def _profiles(self, group: TubeGroup) -> list[WidthProfile]:
        """Return the widths of each branch of a group, in the unit of the width scale."""
        embedding = group.panel.embedding
        size_to_width = self.options.size_to_width(embedding)
        is_curved = self.options.has_curved_sides(embedding, group.scale) or group.scale.kind == "rank"
        profiles = []
        for branch in range(len(embedding.species)):
            ys = _profile_ys(group, branch, row_count=CURVE_ROWS if is_curved else 2)
            widths = population_widths(embedding, branch, ys, scale=group.scale, size_to_width=size_to_width)
            profiles.append(WidthProfile(ys, widths))
        return profiles

    def _tip_pixels(self, group: TubeGroup) -> list[float]:
        """Return how many pixels wide along x each tip of a group is at its bottom."""
        widths = []
        for tip in range(len(group.panel.species)):
            left, right = self._outlines[group][tip].at(group.branch_ys.bottoms[tip])
            widths.append((right - left) * self.slot_pixels)
        return widths

    def _group_geometries(self, group: TubeGroup) -> dict[int, PanelGeometry]:
        """Return the geometry of each panel of a group, by its index."""
        outlines = self._outlines[group]
        tip_count = len(group.panel.species)
        funnel_tops = group.branch_ys.bottoms[:tip_count]  # tips have no funnels
        for outline in outlines[tip_count:]:
            has_funnel = len(outline.ys) > 2
            funnel_tops.append(outline.ys[1] if has_funnel else outline.ys[0])
        bend_ys = sorted({y for outline in outlines for y in outline.ys})
        geometries = {}
        for index in group.indices:
            vertex_ys = self._vertex_ys(index, group.branch_ys, bend_ys)
            even_spacing = self._even_spacing(index, vertex_ys, group.branch_ys, funnel_tops)
            geometries[index] = self._assemble_in_tubes(
                index, group, outlines=outlines, vertex_ys=vertex_ys, even_spacing=even_spacing
            )
        return geometries


def _profile_ys(group: TubeGroup, branch: int, row_count: int) -> list[float]:
    """Return the ys at which a branch is given its width, in increasing order.

    Its two ends will do if its size is constant. If not, it also gets the ends of the ramp at each change of epoch,
    and evenly spaced ys that are not within a ramp: some in each epoch of growth, or without epochs `row_count`.
    """
    embedding = group.panel.embedding
    bottom = group.branch_ys.bottoms[branch]
    top = group.branch_ys.tops[branch]
    if not embedding.sizes.varies(branch) or bottom >= top:
        return [bottom, top]
    last_change = min(group.scale.y([embedding.tops[branch]])[0], top)  # the root's tube goes on above this
    ramp_ys = epoch_ramp_ys(embedding, branch, group.scale)
    if branch in embedding.sizes.epochs:
        even_ys = epoch_curve_ys(embedding, branch, group.scale)
    else:
        even_ys = np.linspace(bottom, last_change, row_count).tolist()
    # The ramps' ys come in pairs, so a y is within a ramp if an odd number of them are below it.
    outside_ramps = [y for y in even_ys if bisect_right(ramp_ys, y) % 2 == 0]
    return sorted({bottom, top, *(y for y in (*ramp_ys, *outside_ramps) if bottom < y < top)})
