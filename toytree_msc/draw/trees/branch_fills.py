"""Cut a branch of the species tree into the polygons that fill it, each of one colour.

Most branches are one polygon. Where the colour shows a population size that changes along the branch, the branch is
cut into its epochs, and each epoch into slices that are thin enough to look like a gradient.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.draw.page.coordinates import PanelTransform
from toytree_msc.draw.page.legend_scales import ColorBar
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling.coloring import Coloring
from toytree_msc.draw.styling.colors import opacity_of
from toytree_msc.draw.styling.item_values import SizeRange
from toytree_msc.geometry.branches.outline import Outline
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.events import Epoch

MIN_SLICE_PIXELS = 2.0
"""An epoch gets no more slices than it takes to make them this thin."""
MIN_SLICE_COLOR_SHARE = 0.02
"""Nor does it get more than it takes for neighbours to differ by less than this share of the colour bar."""
TRANSLUCENT_OVERLAP = 6
"""Translucent slices that only touched would show seams. So this many fainter ones overlap at every point."""
_CORNER_NUDGE = 1e-5
"""The share of its width by which one corner of a translucent slice is moved, which cannot be seen.

PDFium rounds true rectangles outward to whole pixels, and would so paint their edges twice.
"""


class FilledPiece(NamedTuple):
    """A part of a branch, and the SVG style that fills it."""

    outline: Outline
    style: str


class BranchFiller:
    """Cuts branches into pieces with the colours of a `coloring`, at the fill `opacity` that the caller asked for."""

    def __init__(self, coloring: Coloring, opacity: float) -> None:
        """Keep the colouring, and the opacity from 0 to 1."""
        self._coloring = coloring
        self._opacity = opacity

    def pieces(
        self, embedding: Embedding, branch: int, value: Any, outline: Outline, transform: PanelTransform
    ) -> list[FilledPiece]:
        """Return the pieces that fill a branch's `outline`, from its foot upward. `value` is what it is coloured by."""
        bar = self._coloring.bar
        if not isinstance(value, SizeRange) or bar is None:
            return [FilledPiece(outline, self._fill_style(self._coloring.color(value)))]
        pieces = []
        for epoch, epoch_outline in _visible_epochs(embedding, branch, outline, transform):
            if math.isnan(epoch.size_low):
                pieces.append(FilledPiece(epoch_outline, self._fill_style(self._coloring.missing_color)))
            else:
                pieces += self._gradient_slices(epoch, epoch_outline, transform, bar)
        return pieces

    def _gradient_slices(
        self, epoch: Epoch, outline: Outline, transform: PanelTransform, bar: ColorBar
    ) -> list[FilledPiece]:
        """Return the slices of one epoch, each with the colour of the population size at its middle."""
        step_count = _color_step_count(epoch, outline, transform, bar)
        is_translucent = self._opacity < 1 or any(map(svg.alpha_digits, bar.stops))
        overlap = TRANSLUCENT_OVERLAP if step_count > 1 and is_translucent else 1

        # Each slice covers `overlap` steps, or fewer at the two ends, so that `overlap` slices cover every step.
        cuts = np.linspace(outline.ys[0], outline.ys[-1], step_count + 1).tolist()
        spans = [(cuts[max(i - overlap, 0)], cuts[min(i, step_count)]) for i in range(1, step_count + overlap)]
        middle_heights = transform.domain.scale.height([(low + high) / 2 for low, high in spans])

        slices = []
        for (low, high), height in zip(spans, middle_heights, strict=True):
            slice_outline = outline.between(low, high)
            if overlap > 1:
                slice_outline.lefts[0] += _CORNER_NUDGE * (slice_outline.rights[0] - slice_outline.lefts[0])
            color = bar.color(epoch.size_at(height))
            slices.append(FilledPiece(slice_outline, self._fill_style(color, overlap)))
        return slices

    def _fill_style(self, color: str, overlap: int = 1) -> str:
        """Return the style of a piece, so faint that `overlap` such pieces on top of each other give the colour."""
        opacity = self._opacity * opacity_of(color)
        if opacity >= 1:  # an outline in the fill's own colour hides the seams that PDF viewers leave
            return f"fill:{color};stroke:{color}"
        piece_opacity = 1 - (1 - opacity) ** (1 / overlap)
        return f"fill:{svg.opaque(color)};fill-opacity:{piece_opacity:.4g};stroke:none"


def _color_step_count(epoch: Epoch, outline: Outline, transform: PanelTransform, bar: ColorBar) -> int:
    """Return in how many steps the colour changes along an epoch. It is 1 if the colour is constant."""
    length_in_pixels = transform.along(outline.ys[-1] - outline.ys[0])
    color_change = abs(bar.share(epoch.size_high) - bar.share(epoch.size_low))
    steps = min(length_in_pixels / MIN_SLICE_PIXELS, color_change / MIN_SLICE_COLOR_SHARE + 1)
    return max(math.ceil(steps), 1)


def _visible_epochs(
    embedding: Embedding, branch: int, outline: Outline, transform: PanelTransform
) -> list[tuple[Epoch, Outline]]:
    """Return the epochs of a branch that are in the drawing, each with its part of the branch's outline."""
    epochs = embedding.epochs(branch)
    if branch not in embedding.sizes.epochs:  # its size goes linearly from one end to the other, as one epoch
        return [(epochs[0], outline)]
    foot = outline.ys[0]
    top = outline.ys[-1]
    boundaries = transform.domain.scale.y([epoch.low for epoch in epochs[1:]])
    cuts = [foot, *(min(y, top) for y in boundaries), top]
    visible = []
    for epoch, (low, high) in zip(epochs, pairwise(cuts), strict=True):
        if low < high or len(epochs) == 1:
            visible.append((epoch, outline.between(low, high)))
    return visible
