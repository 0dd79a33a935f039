"""Tell whether widths that show population sizes leave room to see the branches and their lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.branch_statistics import lineage_counts
from toytree_msc.model.trees.size_widths import WidthScale, least_drawn_size

THIN_PIXELS = 3.0
"""A branch that is narrower than this on average is thin."""
CROWDED_PIXELS = 2.0
"""A branch with several lines is crowded if it has less than this width for each."""
MAX_THIN_SHARE = 0.05
"""A figure cannot be read if more than this share of its branches are thin."""
MAX_CROWDED_SHARE = 0.25
"""A figure cannot be read if more than this share of the length of its lines is in crowded branches."""


def needs_log_widths(
    panels: Sequence[OrderedPanel], scales: Sequence[TimeScale], width: WidthScale, min_width: float, pixels: float
) -> bool:
    """Return whether the figure has true widths that cannot be read, and log widths would mend most of that.

    `scales` has each panel's time scale. One unit of `width` is drawn `pixels` wide. `min_width` is the user's option:
    the share of the largest size that smaller populations are drawn with at least.
    """
    if width.kind != "linear":
        return False
    true_score = _unreadability(panels, scales, width, min_width=min_width, pixels=pixels)
    if true_score <= 1:
        return False
    # Compare with log widths at which the tips together are as wide as they are now.
    log_width = replace(width, kind="log")
    embedding = panels[0].embedding
    smallest_drawn = least_drawn_size(embedding, min_width)
    tip_sizes = [max(size, smallest_drawn) for size in embedding.sizes.bottom[: embedding.species.ntips]]
    log_pixels = pixels * sum(map(width, tip_sizes)) / sum(map(log_width, tip_sizes))
    log_score = _unreadability(panels, scales, log_width, min_width=min_width, pixels=log_pixels)
    return log_score < true_score / 2


def _unreadability(
    panels: Sequence[OrderedPanel], scales: Sequence[TimeScale], width: WidthScale, min_width: float, pixels: float
) -> float:
    """Return the share of thin branches or of crowded lines, whichever is worse, as a multiple of its limit.

    So a figure with more than 1 cannot be read. One unit of `width` is drawn `pixels` wide.
    """
    branch_count = 0
    thin_count = 0
    line_length = 0.0
    crowded_length = 0.0
    for panel, scale in zip(panels, scales, strict=True):
        embedding = panel.embedding.with_loci(panel.problem.loci)
        smallest_drawn = least_drawn_size(panel.embedding, min_width)
        counts = lineage_counts(embedding)
        top_ys = scale.project(embedding.tops).clip(max=scale.top)
        bottom_ys = scale.project(embedding.heights).clip(max=scale.top)
        for branch, branch_length in enumerate(top_ys - bottom_ys):
            bottom_width = width(max(embedding.sizes.bottom[branch], smallest_drawn))
            top_width = width(max(embedding.sizes.top[branch], smallest_drawn))
            mean_pixels = pixels * (bottom_width + top_width) / 2
            mean_lines = (counts["lineages_in"][branch] + counts["lineages_out"][branch]) / 2
            branch_count += 1
            if mean_pixels < THIN_PIXELS:
                thin_count += 1
            line_length += branch_length * mean_lines
            if mean_lines > 1 and mean_pixels < CROWDED_PIXELS * mean_lines:
                crowded_length += branch_length * mean_lines
    thin_share = thin_count / branch_count
    crowded_share = crowded_length / line_length if line_length else 0.0
    return max(thin_share / MAX_THIN_SHARE, crowded_share / MAX_CROWDED_SHARE)
