"""From population sizes to the widths that show them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding

LOG_RATIO = 2.5
"""On the log scale, the widest branch is at most this many times the narrowest."""


@dataclass(frozen=True)
class WidthScale:
    """Widths in a unit of the scale's own, which for the linear scale is that of the sizes."""

    kind: str
    smallest: float
    largest: float

    @classmethod
    def of(cls, kind: str, trees: Sequence[Embedding], min_width: float) -> WidthScale:
        sizes = [(size, least_size(embedding, min_width)) for embedding in trees for size in _extremes(embedding)]
        return cls(kind, min(map(max, sizes)), max(map(max, sizes)))

    def __call__(self, size: float) -> float:
        if self.kind == "log":
            return math.log(size / self.smallest) + max(math.log(self.largest / self.smallest) / (LOG_RATIO - 1), 1.0)
        return math.sqrt(size) if self.kind == "sqrt" else size


def least_size(embedding: Embedding, min_width: float) -> float:
    """The size that `min_width` gives to smaller populations."""
    return min_width * _extremes(embedding)[1] if min_width else 0.0


def check_sizes(embedding: Embedding, min_width: float, asked: str, instead: str) -> None:
    """Refuse sizes that have no width. `asked` is the option that needs them, and `instead` one that does not."""
    sizes, species = embedding.sizes, embedding.species
    unknown = [node for node in range(len(species)) if any(map(math.isnan, sizes.along(node)))]
    if unknown:
        which = f"{species.label(unknown[0])} has none" if sizes.known else "the species tree has none"
        raise MSCError(
            f"{asked} needs a population size for every branch, and {which}. Pass pop_sizes=, or use {instead}."
        )
    least = least_size(embedding, min_width)
    empty = [node for node in range(len(species)) if max(min(sizes.along(node)), least) <= 0]
    if empty:
        raise MSCError(
            f"The population size of {species.label(empty[0])} is zero, so it has no width. "
            f"Pass min_width=0.05 when drawing, or use {instead}."
        )


def _extremes(embedding: Embedding) -> tuple[float, float]:
    sizes = [size for branch in range(len(embedding.species)) for size in embedding.sizes.along(branch)]
    return min(sizes), max(sizes)
