"""Name the ancestral populations of a model on their branches. Those at the tips have their names below the tree."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.draw.labels.placement import place_labels
from toytree_msc.draw.labels.tree_labels import ArrowLabel, BranchBoxes, PlacedLabel
from toytree_msc.draw.page.coordinates import Box, PanelTransform
from toytree_msc.draw.primitives.text import Font
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.embedding import Embedding, Lifetime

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
    for ancestor in _ancestors(embedding):
        outline = geometry.outlines[ancestor.branch]
        low_y, high_y = scale.y([ancestor.low, min(ancestor.high, top_height)])
        if outline is None or low_y >= outline.ys[-1]:
            continue
        y = (low_y + min(high_y, outline.ys[-1])) / 2
        left, right = outline.at(y)
        texts = [ancestor.name if branch == ancestor.branch else "" for branch in range(branch_count)]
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


def _ancestors(embedding: Embedding) -> list[Lifetime]:
    """Return the populations of a model whose names do not stand at the tips."""
    if embedding.sizes.feature == "theta":  # BPP names an ancestor by listing its species, which the tree shows
        return []
    tip_names = embedding.species.tip_names
    return [lifetime for lifetime in embedding.lifetimes if lifetime.name and lifetime.name not in tip_names]
