"""Tubes that are as wide as the gene lines in them need.

Widths are counted in *pitches*: a pitch is the distance between two neighbouring lines. At the tips it is one unit of
x, or `slot_pixels` pixels.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.geometry.branches.roomy_tubes import roomy_tubes
from toytree_msc.geometry.branches.tube_program import WidthProfile
from toytree_msc.geometry.cloud_widths import EMPTY_WIDTH, empty_branches, usual_width
from toytree_msc.geometry.lines.even_spacing import EvenSpacing, pitches_for
from toytree_msc.geometry.ordered_panel import ExtraLines, OrderedPanel
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.styles.inputs import AvailableSpace, GeometryOptions
from toytree_msc.geometry.styles.tubes import MAX_PITCH_PIXELS, TubeGeometry, TubeGroup
from toytree_msc.geometry.time.scale import TimeScale

GAP_SHARE = 0.42
"""When the pitch is chosen, the gaps between the tips are given this many pixels for each pixel of tube."""
GAP_SHARE_FOR_ARROWS = 0.6
"""With gene flow they are given at least this many, since arrows need more."""
MIN_GAP = 0.8
"""In pitches: the least that a gap is given."""
MAX_GAP = 2.4
"""In pitches: the most that a gap is given, without gene flow."""
ROOMY_SLOT_PIXELS = 24.0
"""With this many pixels for each leaf, a gap is given at least a pitch, and with more in proportion."""
MAX_ROOMY_GAP = 1.5
"""In pitches: the most that a gap is given for that reason."""
MAX_RESERVED_GAP = 1.2
"""In pitches: once the pitch is chosen, at most this is held back for each gap. The species' names may use the rest."""
INNER_PITCH_PIXELS = 4.5
"""However dense the leaves, the fewer lines above them get this pitch if the species leave room."""
MIN_INNER_PITCHES_PER_SPECIES = 4
"""The species leave room for a pitch if the breadth holds this many of it for each of them."""
MIN_ROOT_WIDTH = 2.4
"""In pitches: the least width at the top of the root's tube."""
GHOST_EXTRA_WIDTH = 1.0
"""In pitches: what a ghost's top gains, so that its outline is seen beside its lines."""


class _TipSpacing(NamedTuple):
    """How the breadth is shared at the tips, before the species' names have their say."""

    pitch: float
    """In pixels."""
    min_pitch: float
    """In pixels: the pitch that the leaves' labels keep, whatever the names would like."""
    gap: float
    """In pitches: the least distance between two tips."""


class LineageTubeGeometry(TubeGeometry):
    """The panels of a figure in the tubes style, with `widths="lineages"`."""

    layer_spread = 0.65

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        scales: Sequence[TimeScale],
        options: GeometryOptions,
        space: AvailableSpace,
    ) -> None:
        """Choose the pitch and place the tips. The rest of the tubes depends on the lines, and is made on request."""
        super().__init__(panels, scales, options, space)
        self._tip_widths = {group: self._widest_tips(group) for group in self._groups}
        tips_width = max(sum(widths) for widths in self._tip_widths.values())
        if options.gap is None:
            spacing = self._default_tip_spacing(tips_width)
        else:
            pitch = space.breadth / (tips_width + options.gap * (len(panels[0].species) - 1))
            spacing = _TipSpacing(pitch=pitch, min_pitch=0.0, gap=options.gap)
        self.slot_pixels = self._fit_columns(
            self._tip_widths,
            gap_pixels=lambda pitch: spacing.gap * pitch,
            min_unit=spacing.min_pitch,
            max_unit=spacing.pitch * (1 - 1e-9),  # so that it fits in spite of rounding
        )
        self.tip_rows = self._build_tip_rows(
            {group: [width * self.slot_pixels for width in widths] for group, widths in self._tip_widths.items()}
        )

    def _widest_tips(self, group: TubeGroup) -> list[float]:
        """Return the width of each tip in pitches: enough for its leaves and extra lines in any panel of a group."""
        widths = [0.0] * len(group.panel.species)
        contents: set[tuple[int, int, ExtraLines]] = (
            set()
        )  # each tip with a number of leaves, and the lines beside them
        for index in group.indices:
            panel = self.panels[index]
            leaf_counts = map(len, panel.problem.species_leaves)
            contents.update(zip(range(len(widths)), leaf_counts, panel.extra_lines(upright=False), strict=True))
        for tip, leaf_count, extra_lines in contents:
            widths[tip] = max(widths[tip], pitches_for(leaf_count) + sum(extra_lines))
        for tip in self._empty_branches(group).intersection(range(len(widths))):
            widths[tip] = EMPTY_WIDTH
        return widths

    def _empty_branches(self, group: TubeGroup) -> set[int]:
        """Return the branches that are drawn thin, since the figure is a cloud that has no lines in them."""
        return empty_branches(group.panel.embedding) if self.space.layered else set()

    def _default_tip_spacing(self, tips_width: float) -> _TipSpacing:
        """Return the pitch and the gap for tips that are together `tips_width` pitches wide, if the user set no gap.

        The gaps get their share of the breadth, and the tubes the rest. But the pitch grows for the leaves' labels, as
        long as each gap keeps `MIN_GAP`.
        """
        breadth = self.space.breadth
        gap_count = max(len(self.panels[0].species) - 1, 1)
        roomy_gap = min(self.slot_pixels / ROOMY_SLOT_PIXELS, MAX_ROOMY_GAP)
        wanted_gap = min(max(GAP_SHARE * tips_width / gap_count, MIN_GAP, roomy_gap), MAX_GAP)
        if any(panel.embedding.events for panel in self.panels):
            wanted_gap = max(wanted_gap, GAP_SHARE_FOR_ARROWS * tips_width / gap_count)
        pitch_for_gaps = min(breadth / (tips_width + wanted_gap * gap_count), MAX_PITCH_PIXELS)
        pitch_for_labels = min(self.space.leaf_label_width, breadth / (tips_width + MIN_GAP * gap_count))
        pitch = max(pitch_for_gaps, pitch_for_labels)
        gap_left_over = (breadth / pitch - tips_width) / gap_count
        return _TipSpacing(pitch=pitch, min_pitch=pitch_for_labels, gap=min(gap_left_over, MAX_RESERVED_GAP))

    def _group_geometries(self, group: TubeGroup) -> dict[int, PanelGeometry]:
        """Return the geometry of each panel of a group, by its index, in tubes that hold the lines of any of them."""
        branch_ys = group.branch_ys
        bend_ys = sorted(set(branch_ys.bottoms))
        vertex_ys = {index: self._vertex_ys(index, branch_ys, bend_ys) for index in group.indices}
        even_spacings = {
            index: self._even_spacing(index, vertex_ys[index], branch_ys, funnel_tops=branch_ys.bottoms)  # no funnels
            for index in group.indices
        }
        outlines = self._slant_tubes(group, self._profiles(group, list(even_spacings.values())), roomy_tubes)
        return {
            index: self._assemble_in_tubes(
                index, group, outlines=outlines, vertex_ys=vertex_ys[index], even_spacing=even_spacings[index]
            )
            for index in group.indices
        }

    def _profiles(self, group: TubeGroup, even_spacings: Sequence[EvenSpacing]) -> list[WidthProfile]:
        """Return the pixels that each branch needs at its bottom and its top, for the lines of all a group's panels."""
        embedding = group.panel.embedding
        tip_widths = self._tip_widths[group]
        roomiest_pitch = self.space.breadth / len(tip_widths) / MIN_INNER_PITCHES_PER_SPECIES
        top_pitch = max(self.slot_pixels, min(INNER_PITCH_PIXELS, roomiest_pitch))
        empty = self._empty_branches(group)
        profiles = []
        for branch in range(len(embedding.species)):
            wanted_widths = [spacing.top_widths[branch] for spacing in even_spacings]
            top_width = max(pitches_for(1), usual_width(wanted_widths) if self.space.layered else max(wanted_widths))
            if branch in empty:
                top_width = EMPTY_WIDTH
            if branch in embedding.ghosts:
                top_width += GHOST_EXTRA_WIDTH
            if branch == embedding.species.root:
                top_width = max(top_width, MIN_ROOT_WIDTH)
            # An inner branch's bottom will span its children's tops, so its width here only weights its slant.
            bottom_width = tip_widths[branch] if branch < len(tip_widths) else top_width
            ys = [group.branch_ys.bottoms[branch], group.branch_ys.tops[branch]]
            profiles.append(WidthProfile(ys, [bottom_width * self.slot_pixels, top_width * top_pitch]))
        return profiles
