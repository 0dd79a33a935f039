"""Place the leaves within their species at the present."""

from __future__ import annotations

from toytree_msc.geometry.branches.outline import Interval
from toytree_msc.geometry.branches.rectangles import EXTRA_LINE_SLOTS
from toytree_msc.geometry.lines.even_spacing import even_leaf_xs
from toytree_msc.geometry.ordered_panel import ExtraLines, OrderedPanel
from toytree_msc.geometry.panel_geometry import TipRow


def build_tip_row(panel: OrderedPanel, species_extents: list[Interval], sides: Interval, evenly_spaced: bool) -> TipRow:
    """Return the tip row of a panel, given the left and right x of each species and of the whole panel (`sides`).

    The leaves are put where their lines will start. That depends on whether the lines are `evenly_spaced` through the
    branches, or start in the middles of equal slots.
    """
    place_leaves = even_leaf_xs if evenly_spaced else _slot_middles
    leaf_xs = [0.0] * panel.problem.nleaves
    extra_lines = panel.extra_lines(upright=not evenly_spaced)
    for extent, leaves, extra in zip(species_extents, panel.problem.species_leaves, extra_lines, strict=True):
        if not leaves:
            continue
        xs = place_leaves(extent, len(leaves), extra)
        for leaf, x in zip(sorted(leaves, key=panel.positions.__getitem__), xs, strict=True):
            leaf_xs[leaf] = x
    left, right = sides
    return TipRow(species_extents=species_extents, leaves=leaf_xs, left=left, right=right)


def _slot_middles(extent: Interval, leaf_count: int, extra_lines: ExtraLines) -> list[float]:
    """Return the middles of equal slots that fill a species' extent, but for the room that its extra lines take."""
    left, right = extent
    start = left + EXTRA_LINE_SLOTS * extra_lines.left
    end = right - EXTRA_LINE_SLOTS * extra_lines.right
    return [start + (end - start) * (index + 0.5) / leaf_count for index in range(leaf_count)]
