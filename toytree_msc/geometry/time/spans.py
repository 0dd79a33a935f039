"""List the intervals of time that a reader must be able to see, and measure them on a time scale.

Such an interval is a *span*. There are four kinds:

    4      +-------+        BRANCH         0 to 1: a branch of the species tree
    3      |   +---|---+    EDGE           0 to 2: an edge of a gene tree
    2    +-+-+ |   |   |    OVERLAP        3 to 4: two horizontals, of which one lies over the other
    1  - | - | | - | - | -  TO_BRANCH_END  1 to 2: from an end of a branch (the dashes) to a coalescence in it
    0    a   b c   d   e

Each kind needs some number of pixels. A scale is judged by how many spans it makes shorter than that.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.geometry.branches.branch_ys import separated_heights
from toytree_msc.geometry.lines.transfer_stacks import EventSpan, event_spans
from toytree_msc.geometry.ordered_panel import OrderedPanel
from toytree_msc.geometry.time.scale import FloatArray, TimeScale, tallest_height
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.size_widths import is_bare_model

READABLE_EVENT_SHARE = 0.65
"""An event of gene flow can be read with this share of the pixels that it would like."""
MODEL_BRANCH_PIXELS = 34.0
GROWTH_PIXELS = 40.0
"""In a model whose widths show sizes, the lengths that a branch and an epoch of growth or decline would like."""
CLOUD_BAR_PIXELS = 16.0
"""In a cloud of dated loci, the length that an inner branch would like, so that its bar lies within it."""
CLOUD_BRANCH_PIXELS = 26.0
CLOUD_COALESCENCE_PIXELS = 16.0
"""With undated loci, the length that a branch would like, and how much more for each coalescence of a locus."""
CLOUD_MOST_COALESCENCES = 3
"""More coalescences than this to a locus get a branch no more room."""
HEIGHT_TOLERANCE = 1e-9
"""Heights that differ by less than this share are equal: no scale can part them."""


class PixelNeeds(NamedTuple):
    """How long one span has to be in one figure, in pixels."""

    minimum: float
    """What stretching still tries to give it when the axis has no room for more."""
    readable: float
    """Below this it counts as unreadable."""
    wanted: float
    """What stretching gives it when there is room."""
    ample: float
    """Beyond this, more is no better."""


@dataclass(frozen=True, eq=False)
class SpanKind:
    """A kind of span, with the pixels that it needs in a plain figure. `PixelNeeds` explains the three lengths."""

    readable: float
    wanted: float
    ample: float
    funnel_factor: float = 1.0
    """It needs this many times as much where widths show sizes, since lines then change course in each branch."""
    transfer_factor: float = 1.0
    """It wants this many times as much with gene flow, since transfers add turns to the lines.

    This gives more room where time is stretched anyway, and makes no span unreadable.
    """

    def needs(self, has_funnels: bool, has_transfers: bool) -> PixelNeeds:
        """Return the pixels that a span of this kind needs. Where both factors apply, the larger one counts."""
        funnel_factor = self.funnel_factor if has_funnels else 1.0
        transfer_factor = self.transfer_factor if has_transfers else 1.0
        factor = max(funnel_factor, transfer_factor)
        return PixelNeeds(
            minimum=self.readable,
            readable=self.readable * funnel_factor,
            wanted=self.wanted * factor,
            ample=self.ample * factor,
        )


BRANCH = SpanKind(readable=4.5, wanted=16.0, ample=36.0, funnel_factor=2.5, transfer_factor=1.7)
"""A branch of the species tree, or an epoch of one. Events of gene flow count too, but bring their own needs."""
EDGE = SpanKind(readable=2.1, wanted=4.0, ample=9.0, transfer_factor=1.4)
"""An edge of a gene tree."""
OVERLAP = SpanKind(readable=2.1, wanted=4.0, ample=np.inf, transfer_factor=1.2)
"""The step between two horizontals of which one lies over the other."""
TO_BRANCH_END = SpanKind(readable=0.0, wanted=2.5, ample=np.inf)
"""The step between a coalescence and the bottom or the top of its branch."""
KINDS = (BRANCH, EDGE, OVERLAP, TO_BRANCH_END)

SPECIES_GROUP = 0
"""The group of the branches and events. The spans of the panels' gene trees are in groups 1, 2, and so on."""


class Span(NamedTuple):
    """An interval between two heights that a reader must be able to see."""

    low: float
    high: float
    kind: SpanKind


class SpanTable:
    """All spans of a figure, as arrays with one entry for each span.

    Spans that reach above the drawing, or have no length, are left out.
    """

    ends: FloatArray
    """The lower and the upper height of each span, in two columns."""
    groups: NDArray[np.intp]
    """Whose span it is: `SPECIES_GROUP`, or one more than the index of a panel."""
    minimum_pixels: FloatArray
    """The length that stretching still tries to give each span when the axis has no room for more."""
    wanted_pixels: FloatArray
    """The length that stretching gives each span when there is room."""
    branch_count: int
    edge_count: int
    """How many branches and epochs, and how many gene edges, the figure has, whether or not they were left out."""

    def __init__(
        self,
        panels: Sequence[OrderedPanel],
        embeddings: Sequence[Embedding],
        max_time: float | None,
        sized: bool,
        is_cloud: bool = False,
    ) -> None:
        """List the spans of panels that show these distinct embeddings. `sized` says that widths show sizes.

        The one panel of a cloud has only the species tree, while its embedding has the loci.
        """
        events = [event for panel in panels for event in event_spans(panel)]
        if sized:
            events += [span for embedding in embeddings for span in _model_spans(embedding)]
        if is_cloud:
            events += _cloud_spans(embeddings[0])
        branches = [span for embedding in embeddings for span in _branch_spans(embedding)]
        epochs = [span for embedding in embeddings for span in _epoch_spans(embedding)]
        species_group = [Span(event.low, event.high, BRANCH) for event in events] + branches + epochs
        groups = [species_group, *(_gene_spans(panel) for panel in panels)]
        spans = [span for group in groups for span in group]

        lows = np.array([span.low for span in spans], dtype=float)
        highs = np.array([span.high for span in spans], dtype=float)
        kind_indices = np.array([KINDS.index(span.kind) for span in spans], dtype=int)

        has_funnels = sized and any(panel.heights for panel in panels)
        has_transfers = any(embedding.events and embedding.loci for embedding in embeddings)
        needs = np.array([kind.needs(has_funnels, has_transfers) for kind in KINDS])[kind_indices]
        for row, event in enumerate(events):  # the events are the first spans
            needs[row] = _event_needs(event.pixels)

        kept = (highs <= tallest_height(embeddings, max_time)) & (highs - lows > HEIGHT_TOLERANCE * highs)
        self.ends = np.column_stack([lows, highs])[kept]
        self.groups = np.repeat(range(len(groups)), [len(group) for group in groups])[kept]
        self.minimum_pixels, self._readable_pixels, self.wanted_pixels, self._ample_pixels = needs[kept].T
        self._kind_indices = kind_indices[kept]
        self._count_by_kind = np.bincount(self._kind_indices, minlength=len(KINDS)).clip(min=1)
        self.branch_count = len(branches) + len(epochs)
        self.edge_count = sum(len(panel.heights) for panel in panels)

    def is_of_kind(self, kind: SpanKind) -> NDArray[np.bool_]:
        """Return for each span whether it is of this kind."""
        return self._kind_indices == KINDS.index(kind)

    def pixels(self, scale: TimeScale, length: float) -> FloatArray:
        """Return how many pixels long each span is, with this scale on an axis of `length` pixels."""
        return np.diff(scale.project(self.ends)).ravel() * length / scale.top

    def count_unreadable(self, scale: TimeScale, length: float) -> dict[SpanKind, int]:
        """Return how many spans of each kind are too short to read, on an axis of `length` pixels."""
        too_short = self.pixels(scale, length) < self._readable_pixels
        counts = np.bincount(self._kind_indices[too_short], minlength=len(KINDS))
        return dict(zip(KINDS, counts.tolist(), strict=True))

    def unreadable_score(self, scale: TimeScale, length: float) -> float:
        """Return the share of the branches that are unreadable, plus the other unreadable spans per gene edge."""
        unreadable = self.count_unreadable(scale, length)
        totals = dict(zip(KINDS, self._count_by_kind.tolist(), strict=True))
        weights = [1 / totals[BRANCH if kind is BRANCH else EDGE] for kind in KINDS]
        return float(np.array([unreadable[kind] for kind in KINDS]) @ np.array(weights))

    def room_score(self, scale: TimeScale, length: float) -> float:
        """Return how near the spans come to their ample length, from 0 to 2.

        The branches together count for 1 and the gene edges for 1, however many there are of each. The other kinds
        have no ample length, and do not count.
        """
        shares = np.minimum(self.pixels(scale, length) / self._ample_pixels, 1)
        return float((shares / self._count_by_kind[self._kind_indices]).sum())


def _event_needs(wanted: float) -> PixelNeeds:
    """Return the needs of an event of gene flow that would like this many pixels."""
    readable = READABLE_EVENT_SHARE * wanted
    return PixelNeeds(minimum=readable, readable=readable, wanted=wanted, ample=wanted)


def _branch_spans(embedding: Embedding) -> list[Span]:
    """Return a span for each branch but the root's."""
    heights = separated_heights(embedding)
    return [Span(heights[node], heights[parent], BRANCH) for node, parent in enumerate(embedding.species.parent[:-1])]


def _epoch_spans(embedding: Embedding) -> list[Span]:
    """Return a span for each epoch of the branches that have several, but for the root's last, which has no end."""
    spans = []
    for branch, epochs in embedding.sizes.epochs.items():
        if len(epochs) > 1:
            with_an_end = epochs[:-1] if branch == embedding.species.root else epochs
            spans += [Span(epoch.low, epoch.high, BRANCH) for epoch in with_an_end]
    return spans


def _model_spans(embedding: Embedding) -> list[EventSpan]:
    """Return the room that a model without gene trees asks for: to slant its branches, and to show growth as curves."""
    if not is_bare_model(embedding):
        return []
    spans = [EventSpan(span.low, span.high, MODEL_BRANCH_PIXELS) for span in _branch_spans(embedding)]
    for epochs in embedding.sizes.epochs.values():
        for epoch in epochs:
            if epoch.size_low != epoch.size_high and np.isfinite(epoch.high):
                spans.append(EventSpan(epoch.low, epoch.high, GROWTH_PIXELS))
    return spans


def _cloud_spans(embedding: Embedding) -> list[EventSpan]:
    """Return the room that the branches of a cloud ask for: for their concordance bars, and for undated coalescences.

    Those are confined to their branch, however short it is. An undated species tree was made long enough for both.
    """
    if not embedding.species_are_dated:
        return []
    species = embedding.species
    if embedding.coalescences_are_dated:
        return [EventSpan(span.low, span.high, CLOUD_BAR_PIXELS) for span in _branch_spans(embedding)[species.ntips :]]
    counts = Counter(branch for locus in embedding.loci for branch in locus.branch[locus.tree.ntips :])
    spans = []
    for branch, count in sorted(counts.items()):
        per_locus = min(count / len(embedding.loci), CLOUD_MOST_COALESCENCES)
        pixels = CLOUD_BRANCH_PIXELS + CLOUD_COALESCENCE_PIXELS * per_locus
        spans.append(EventSpan(embedding.heights[branch], embedding.tops[branch], pixels))
    return spans


def _gene_spans(panel: OrderedPanel) -> list[Span]:
    """Return the spans of a panel's gene trees: their edges, and the steps below and above each horizontal."""
    embedding = panel.embedding
    problem = panel.problem
    heights = panel.heights
    spans = [
        Span(heights[vertex], heights[parent], EDGE)
        for vertex, parent in enumerate(problem.parent)
        if parent < len(heights)  # a root has no edge
    ]
    # Going upward, this has for each line from left to right the height of the last horizontal that reached over it.
    last_horizontal = np.full(len(heights), -np.inf)
    for vertex in problem.inner:
        height = heights[vertex]
        first, last = panel.horizontal_ranks(vertex)
        covered = last_horizontal[first : last + 1]
        height_below = float(covered.max())
        # If the nearest horizontal below is no higher than a child, that child's edge already keeps them apart.
        if height_below > max(heights[child] for child in problem.children[vertex]):
            spans.append(Span(height_below, height, OVERLAP))
        covered[:] = height
        branch = problem.branch[vertex]
        spans.append(Span(embedding.heights[branch], height, TO_BRANCH_END))
        spans.append(Span(height, embedding.tops[branch], TO_BRANCH_END))
    return spans
