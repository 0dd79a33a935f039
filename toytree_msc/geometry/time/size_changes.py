"""Find the heights at which a model's population sizes change, and the oldest at which anything happens in it."""

from __future__ import annotations

from toytree_msc.model.embedding import Embedding


def size_change_heights(embedding: Embedding, branch: int) -> list[float]:
    """Return the heights within a branch at which one epoch follows another, from the youngest."""
    return [epoch.low for epoch in embedding.epochs(branch)[1:]]


def oldest_change(embedding: Embedding) -> float:
    """Return the height of the oldest split or change of size. No gene flow is older, since the root is alone."""
    root = embedding.species.root
    return max([embedding.heights[root], *size_change_heights(embedding, root)])
