"""Turn the option `time_scale=` into the time scale of each panel of a figure."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from toytree_msc.draw.content import PanelContent, distinct_embeddings
from toytree_msc.draw.toyplot_internals.axes import earlier_time_scale
from toytree_msc.geometry.time.choice import TimeScaleChooser
from toytree_msc.geometry.time.scale import STEM_SHARE, TimeScale, log_scale, rank_scale, tallest_height
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.drawing import TimeOptions


class PanelTimeScales:
    """Gives the panels their time scales for a drawing of any length, since what can be read depends on the length."""

    def __init__(
        self,
        panels: Sequence[PanelContent],
        options: TimeOptions,
        *,
        axes: Any,
        highest_node_bar: float,
        widths_show_sizes: bool,
    ) -> None:
        """Prepare for the panels of one figure.

        `axes` are the caller's toyplot axes, or None. `highest_node_bar` is the greatest height that the bars of
        `node_bars=` reach. If that is above the trees, the scale ends a little above it, unless `max_time=` is given.
        """
        self._panels = panels
        self._embeddings = distinct_embeddings(panels)
        self._kind = options.time_scale
        self._axes = axes
        self._widths_show_sizes = widths_show_sizes
        self._highest_node_bar = highest_node_bar
        self._max_time = options.max_time
        tallest_tree = tallest_height(self._embeddings, options.max_time)
        if options.max_time is None and highest_node_bar > tallest_tree:
            self._max_time = highest_node_bar * (1 + STEM_SHARE)

    def for_length(self, length: float) -> list[TimeScale]:
        """Return the scale of each panel, for drawings that are `length` pixels long.

        All panels have the same scale, except on the rank scale, which belongs to one species tree.
        """
        if self._kind == "rank":
            scales = {embedding: rank_scale(embedding, self._max_time) for embedding in self._embeddings}
            return [self._with_oldest_date(scales[panel.embedding], [panel.embedding]) for panel in self._panels]
        return [self._with_oldest_date(self._shared_scale(length), self._embeddings)] * len(self._panels)

    def _with_oldest_date(self, scale: TimeScale, embeddings: Sequence[Embedding]) -> TimeScale:
        """Return a scale that knows up to which height these trees are dated.

        If their loci are placed by topology, nothing is known of the times above the root and the bars of its age.
        """
        if any(embedding.coalescences_are_dated for embedding in embeddings):
            return replace(scale, oldest_date=None)
        oldest_root = max(embedding.heights[-1] for embedding in embeddings)
        return replace(scale, oldest_date=max(oldest_root, self._highest_node_bar) or None)

    def _shared_scale(self, length: float) -> TimeScale:
        """Return the one scale for all panels. "auto" follows an earlier drawing on the same axes, if there is one."""
        if self._kind == "auto" and self._axes is not None:
            earlier = earlier_time_scale(self._axes)
            if earlier is not None:
                return earlier.covering(self._embeddings, self._max_time)
        if self._kind in ("auto", "stretched"):
            return self._time_spans.choose(length, stretch=self._kind == "stretched")
        if self._kind == "log":
            return log_scale(self._embeddings, self._max_time)
        return TimeScale(self._kind).covering(self._embeddings, self._max_time)

    @cached_property
    def _time_spans(self) -> TimeScaleChooser:
        """Return the spans of time that should be readable in the drawing. They are the same for every length."""
        is_cloud = bool(self._panels[0].layers)
        return TimeScaleChooser(self._panels, self._max_time, sized=self._widths_show_sizes, is_cloud=is_cloud)
