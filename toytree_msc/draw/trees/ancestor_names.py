"""Name the ancestral populations of a model on their branches. Those at the tips have their names below the tree."""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.draw.labels.placement import place_labels
from toytree_msc.draw.labels.tree_labels import ArrowLabel, BranchBoxes, PlacedLabel
from toytree_msc.draw.page.coordinates import Box, PanelTransform
from toytree_msc.draw.primitives.text import Font
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.embedding import Embedding

NAME_FONT = Font(9.5)


def place_ancestor_names(
    embedding: Embedding,
    geometry: PanelGeometry,
    transform: PanelTransform,
    *,
    taken: Sequence[Box],
    arrows: Sequence[ArrowLabel],
) -> list[PlacedLabel]:
    """Return a label for each ancestral population that finds room, clear of the `taken` boxes and of the arrows."""
    branch_count = len(embedding.species)
    scale = transform.domain.scale
    (top_height,) = scale.height([scale.top])
    branch_texts = []
    for name, branch, low, high in _ancestors(embedding):
        outline = geometry.outlines[branch]
        low_y, high_y = scale.y([low, min(high, top_height)])
        if outline is None or low_y >= outline.ys[-1]:
            continue
        y = (low_y + min(high_y, outline.ys[-1])) / 2
        left, right = outline.at(y)
        texts = [name if other == branch else "" for other in range(branch_count)]
        branch_texts.append((texts, [((left + right) / 2, y)] * branch_count))
    placement = place_labels(
        branch_texts,
        BranchBoxes(branches=(), size=(0.0, 0.0)),
        [arrow._replace(text="") for arrow in arrows],
        font=NAME_FONT,
        taken=taken,
        geometry=geometry,
        transform=transform,
    )
    return placement.labels


def _ancestors(embedding: Embedding) -> list[tuple[str, int, float, float]]:
    """Return each named inner branch's name and number, and the two heights of its youngest epoch."""
    species = embedding.species
    if embedding.sizes.feature == "theta":  # BPP names an ancestor by listing its species, which the tree shows
        return []
    ancestors = []
    for branch in species.inner:
        if species.names[branch]:
            is_endless = branch == species.root and len(embedding.epochs(branch)) == 1
            epoch = embedding.epochs(branch)[0]
            ancestors.append((species.names[branch], branch, epoch.low, math.inf if is_endless else epoch.high))
    return ancestors
