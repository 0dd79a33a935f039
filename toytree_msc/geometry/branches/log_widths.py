"""Tell whether widths that show population sizes leave room to see the branches and their lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.branch_statistics import lineage_counts
from toytree_msc.model.trees.size_widths import WidthScale, least_size

THIN, CROWDED = 3.0, 2.0
"""In pixels: a branch's width, and its width per line."""
TOO_THIN, TOO_CROWDED = 0.05, 0.25
"""The shares of the branches, and of the lines' length, that make a figure unreadable."""


def needs_log_widths(
    views: Sequence[OrderedPanel], scales: Sequence[TimeScale], width: WidthScale, min_width: float, pixels: float
) -> bool:
    """Whether true widths cannot be read at `pixels` per unit of width, and log widths would mend most of that."""
    if width.kind != "linear":
        return False
    log = replace(width, kind="log")
    embedding = views[0].embedding
    tips = [max(size, least_size(embedding, min_width)) for size in embedding.sizes.bottom[: embedding.species.ntips]]
    now = _badness(views, scales, width, min_width, pixels)
    return (
        now > 1
        and _badness(views, scales, log, min_width, pixels * sum(map(width, tips)) / sum(map(log, tips))) < now / 2
    )


def _badness(
    views: Sequence[OrderedPanel], scales: Sequence[TimeScale], width: WidthScale, min_width: float, pixels: float
) -> float:
    thin, branches, crowded, length = 0, 0, 0.0, 0.0
    for view, scale in zip(views, scales, strict=True):
        embedding, least = view.embedding.only(view.problem.loci), least_size(view.embedding, min_width)
        counts = lineage_counts(embedding)
        rises = scale.project(embedding.tops).clip(max=scale.top) - scale.project(embedding.heights).clip(max=scale.top)
        ends = zip(
            embedding.sizes.bottom,
            embedding.sizes.top,
            counts["lineages_in"],
            counts["lineages_out"],
            rises,
            strict=True,
        )
        for bottom, top, entering, leaving, rise in ends:
            wide, lines = pixels * (width(max(bottom, least)) + width(max(top, least))) / 2, (entering + leaving) / 2
            thin, branches = thin + (wide < THIN), branches + 1
            crowded, length = crowded + rise * lines * (lines > 1 and wide < CROWDED * lines), length + rise * lines
    return max(thin / branches / TOO_THIN, crowded / (length or 1) / TOO_CROWDED)
