"""What the two kinds of tubes share: fitting them into the breadth, slanting them, and running lines through them.

Each clade first gets a *column*, a range of x that it has to itself (see `branches.tube_columns`). The tubes then
slant from their columns toward their parents (see `branches.tube_program`). Both steps work in pixels. In the result,
one unit of x is `slot_pixels` pixels: about the distance between two lines at the tips.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from toytree_msc.geometry.branches.branch_ys import BranchYs
from toytree_msc.geometry.branches.outline import Interval, Outline, Point
from toytree_msc.geometry.branches.tube_columns import ColumnNeeds, breadth_needed, place_columns
from toytree_msc.geometry.branches.tube_program import ARROW_ROOM, LABELLED_ARROW_ROOM, TubePlan, WidthProfile
from toytree_msc.geometry.gene_flow_arrows import arrow_gaps
from toytree_msc.geometry.lines.even_spacing import EvenSpacing
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.panel_geometry import DrawnBranches, PanelGeometry, TipRow, cut_branches
from toytree_msc.geometry.styles.base import StyleGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.tip_row import build_tip_row
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.trees.size_widths import is_bare_model
from toytree_msc.support.offsets import even_offset

MAX_PITCH_PIXELS = 22.0
"""The distance between two neighbouring lines (their *pitch*) beyond which more is no better."""
NARROWING_FOR_NAMES = 0.72
"""Tubes narrow to as little as this share of their width, if that lets the species' names stand side by side."""
NOTCH_SHARE = 0.5
"""The *notch*, the room between sisters where they part, is this share of the distance between two lines."""
MIN_NOTCH_PIXELS = 2.5
"""The narrowest notch, unless the gap between the columns is narrower still."""
MAX_NOTCH_PIXELS = 8.0
"""The widest that a notch is required to be."""
MAX_SLOPE = 1.6
"""The most that a tube's side moves sideways for each pixel that it rises. A broad panel allows up to twice that."""
SLOPE_PER_BREADTH = 1.1
"""A broad panel allows a slope of this many times its breadth over its length."""
LAYER_OFFSET_STEP = 0.7548777
"""The step from one layer's sideways offset to the next. It is far from any simple fraction, so they spread evenly."""
BISECTION_STEPS = 14
"""How often a range is halved in search of the largest value that fits."""


@dataclass(frozen=True, eq=False)
class TubeGroup:
    """The panels that have the same species tree in the same order, and so share one set of tubes."""

    indices: list[int]
    """The indices of those panels."""
    panel: OrderedPanel
    """The first of them, which stands for all as far as the species go."""
    scale: TimeScale
    branch_ys: BranchYs


class _GroupColumns(NamedTuple):
    """The columns of a group, in pixels."""

    extents: list[Interval]
    """The left and right x of each branch's column."""
    gap: float
    """The distance between the columns of sisters."""


class TubeGeometry(StyleGeometry):
    """The panels of a figure in the tubes style. A subclass decides how wide the tubes are."""

    layer_spread = 0.0
    """The range of x over which the layers of a cloud are set aside, so that many lines on one course form a bundle."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Sort the panels into groups. A subclass goes on to call `_fit_columns`, and to set `tip_rows`."""
        super().__init__(panels, scales, options, space)
        indices_by_tree: dict[object, list[int]] = {}
        for index, panel in enumerate(panels):
            indices_by_tree.setdefault((panel.embedding, panel.species), []).append(index)
        self._groups = []
        for indices in indices_by_tree.values():
            panel = panels[indices[0]]
            scale = scales[indices[0]]
            self._groups.append(TubeGroup(indices, panel, scale, BranchYs(panel.embedding, scale)))
        self._columns: dict[TubeGroup, _GroupColumns] = {}
        self._drawn_branches: dict[TubeGroup, DrawnBranches] = {}

    def panel_geometries(self) -> list[PanelGeometry]:
        """Return the branches, lines and arrows of each panel."""
        geometries: dict[int, PanelGeometry] = {}
        for group in self._groups:
            geometries.update(self._group_geometries(group))
        return [geometries[index] for index in range(len(self.panels))]

    def _group_geometries(self, group: TubeGroup) -> dict[int, PanelGeometry]:
        """Return the geometry of each panel of a group, by its index."""
        raise NotImplementedError

    def _fit_columns(
        self,
        widths: Mapping[TubeGroup, Sequence[float]],
        *,
        gap_pixels: Callable[[float], float],
        min_unit: float,
        max_unit: float,
    ) -> float:
        """Place the columns of all groups, and return the *unit*: how many pixels a width of 1 is drawn with.

        `widths` has the widths of each group's tips, or of all its branches. `gap_pixels` gives the gap between
        columns for a unit. The unit is the largest up to `max_unit` at which all groups fit the breadth. Unless the
        user has set the gap, it then shrinks, but not below `min_unit`, if that makes room for the species' names in
        one of their fonts. The largest such font is taken.
        """

        def needs(group: TubeGroup, unit: float, font: int | None) -> ColumnNeeds:
            """Return what a group asks of the breadth at a unit, with its names in a font, or without them."""
            name_widths = () if font is None else self.space.name_widths[group.indices[0]][font]
            return ColumnNeeds([width * unit for width in widths[group]], gap_pixels(unit), name_widths)

        def all_fit(unit: float, font: int | None) -> bool:
            """Return whether every group fits the breadth at a unit, with its names in a font, or without them."""
            return all(self._fits(group, needs(group, unit, font)) for group in self._groups)

        unit = _largest_that_fits(partial(all_fit, font=None), low=0.0, high=max_unit)
        font = None
        if self.options.gap is None:
            narrowest = min(max(min_unit, NARROWING_FOR_NAMES * unit), unit)
            fonts = range(len(self.space.name_widths[0]))
            font = next((font for font in fonts if all_fit(narrowest, font)), None)
            if font is not None:
                unit = _largest_that_fits(partial(all_fit, font=font), low=narrowest, high=unit)
        for group in self._groups:
            self._columns[group] = self._place_columns(group, needs(group, unit, font))
        return unit

    def _fits(self, group: TubeGroup, needs: ColumnNeeds) -> bool:
        """Return whether a group's columns fit the breadth."""
        return breadth_needed(group.panel.children, needs) <= self.space.breadth

    def _place_columns(self, group: TubeGroup, needs: ColumnNeeds) -> _GroupColumns:
        """Return a group's columns. Unless the user has set the gap, it grows until the columns fill the breadth."""
        gap = needs.gap
        if self.options.gap is None:
            gap = _largest_that_fits(
                lambda wider: self._fits(group, needs._replace(gap=wider)), low=needs.gap, high=self.space.breadth
            )
        return _GroupColumns(place_columns(group.panel.children, needs._replace(gap=gap), self.space.breadth), gap)

    def _slant_tubes(
        self, group: TubeGroup, profiles: Sequence[WidthProfile], shape_tubes: Callable[[TubePlan], list[Outline]]
    ) -> list[Outline]:
        """Return the outlines of a group's tubes, as `shape_tubes` slants them, in the coordinates of the panel.

        `profiles` has each branch's widths in pixels, at ys of the time scale.
        """
        pixels_per_y = self.space.length / group.scale.top
        plan = self._plan(group, profiles, pixels_per_y)
        outlines = []
        for tube, profile, pixel_profile in zip(shape_tubes(plan), profiles, plan.profiles, strict=True):
            # Dividing might not give back the very ys of the profile, which those of the lines are compared with.
            exact_ys = dict(zip(pixel_profile.ys, profile.ys, strict=True))
            outlines.append(
                Outline(
                    ys=[exact_ys.get(pixels, pixels / pixels_per_y) for pixels in tube.ys],
                    lefts=[pixels / self.slot_pixels for pixels in tube.lefts],
                    rights=[pixels / self.slot_pixels for pixels in tube.rights],
                )
            )
        return outlines

    def _plan(self, group: TubeGroup, profiles: Sequence[WidthProfile], pixels_per_y: float) -> TubePlan:
        """Return all that decides the shape of a group's tubes, with every y turned into pixels."""
        columns = self._columns[group]
        wanted_notch = NOTCH_SHARE * min(self.slot_pixels, MAX_PITCH_PIXELS)
        notch = min(max(wanted_notch, MIN_NOTCH_PIXELS), MAX_NOTCH_PIXELS, columns.gap)
        slope_for_breadth = SLOPE_PER_BREADTH * self.space.breadth / self.space.length
        return TubePlan(
            children=group.panel.children,
            columns=columns.extents,
            profiles=[WidthProfile([y * pixels_per_y for y in ys], widths) for ys, widths in profiles],
            notch=notch,
            clearance=min(2 * notch, columns.gap),
            max_slope=min(max(MAX_SLOPE, slope_for_breadth), 2 * MAX_SLOPE),
            top=self.space.length,
            arrow_gaps=[gap._replace(y=gap.y * pixels_per_y) for gap in arrow_gaps(group.panel, group.scale)],
            arrow_room=LABELLED_ARROW_ROOM if is_bare_model(group.panel.embedding) else ARROW_ROOM,
        )

    def _build_tip_rows(self, tip_pixels: Mapping[TubeGroup, Sequence[float]]) -> list[TipRow]:
        """Return each panel's tip row, with each tip in the middle of its column and as wide as `tip_pixels` says."""
        sides = (0.0, self.space.breadth / self.slot_pixels)
        tip_rows: dict[int, TipRow] = {}
        for group in self._groups:
            extents = []
            for tip, width in enumerate(tip_pixels[group]):
                column_left, column_right = self._columns[group].extents[tip]
                left = (column_left + column_right - width) / 2
                right = (column_left + column_right + width) / 2
                extents.append((left / self.slot_pixels, right / self.slot_pixels))
            for index in group.indices:
                tip_rows[index] = build_tip_row(self.panels[index], extents, sides, evenly_spaced=True)
        return [tip_rows[index] for index in range(len(self.panels))]

    def _assemble_in_tubes(
        self,
        index: int,
        group: TubeGroup,
        *,
        outlines: Sequence[Outline],
        vertex_ys: Sequence[float],
        even_spacing: EvenSpacing,
    ) -> PanelGeometry:
        """Return the geometry of a panel of a group, with its evenly spaced lines run through the group's outlines."""
        if group not in self._drawn_branches:
            self._drawn_branches[group] = cut_branches(
                group.panel.embedding, outlines, branch_bottoms=group.branch_ys.bottoms, top=group.scale.top
            )

        def make_lines(line_tops: Sequence[float]) -> list[list[Point]]:
            """Return each vertex's line up to its y in `line_tops`, set aside a little if the panel is a layer."""
            lines = even_spacing.lines(outlines, self._aspect(index), line_tops)
            if not self.space.layered:
                return lines
            offset = self.layer_spread * even_offset(index + 0.5, LAYER_OFFSET_STEP)
            return [[(x + offset, y) for x, y in line] for line in lines]

        return self._assemble(
            index,
            tip_row=self.tip_rows[index],
            outlines=outlines,
            branch_ys=group.branch_ys,
            vertex_ys=vertex_ys,
            make_lines=make_lines,
            drawn_branches=self._drawn_branches[group],
        )


def _largest_that_fits(fits: Callable[[float], bool], low: float, high: float) -> float:
    """Return nearly the largest value up to `high` for which `fits` is true, by bisection. `low` is taken to fit."""
    if fits(high):
        return high
    for _ in range(BISECTION_STEPS):
        middle = (low + high) / 2
        if fits(middle):
            low = middle
        else:
            high = middle
    return low
