"""Turn population sizes into the widths of the branches that show them.

`min_width` is the option of that name throughout: a population is drawn as if it had at least that share of the
largest size in its tree.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding

LARGEST_LOG_RATIO = 2.5
"""On the log scale, the widest branch is at most this many times as wide as the narrowest."""
LINEAR_RATIO_BUDGET = 100.0
"""True widths can be read if the largest size over the smallest, times the number of tips, is at most this."""
MIN_TIPS_COUNTED = 4
"""Fewer tips than this are drawn no wider, so they count as this many."""
LARGEST_SQRT_RATIO = 5000.0
"""Square roots can be read if the largest size is at most this many times the smallest."""


@dataclass(frozen=True)
class WidthScale:
    """A function from a population size to a width. Widths are not in pixels: only their ratios count."""

    kind: str
    """One of "linear", "sqrt" and "log"."""
    smallest: float
    """The smallest size that is drawn."""
    largest: float
    """The largest size that is drawn."""

    @classmethod
    def for_embeddings(cls, kind: str, embeddings: Sequence[Embedding], min_width: float) -> WidthScale:
        """Return one scale that covers the sizes of all these species trees, so that their widths can be compared."""
        drawn_sizes = []
        for embedding in embeddings:
            sizes = _all_sizes(embedding)
            least = least_drawn_size(embedding, min_width)
            drawn_sizes += [max(min(sizes), least), max(max(sizes), least)]
        return cls(kind, smallest=min(drawn_sizes), largest=max(drawn_sizes))

    def __call__(self, size: float) -> float:
        """Return the width that shows a size."""
        if self.kind == "log":
            narrowest = max(math.log(self.largest / self.smallest) / (LARGEST_LOG_RATIO - 1), 1.0)
            return math.log(size / self.smallest) + narrowest
        if self.kind == "sqrt":
            return math.sqrt(size)
        return size


def is_bare_model(embedding: Embedding) -> bool:
    """Return whether this is a demographic model without gene trees, with a positive size at all times.

    A species tree counts as a model if it came with epochs, as those of demes and msprime do, or has gene flow.
    """
    came_as_model = embedding.pair_rate != 0  # only models have a rate of coalescence, even if it is NaN
    if embedding.loci or not came_as_model:
        return False
    return all(0 < size < math.inf for size in _all_sizes(embedding))


def readable_scale_kind(embeddings: Sequence[Embedding], min_width: float) -> str:
    """Return the first of "linear", "sqrt" and "log" on which the smallest population is still wide enough to see."""
    scale = WidthScale.for_embeddings("linear", embeddings, min_width)
    ratio = scale.largest / scale.smallest
    tip_count = max(MIN_TIPS_COUNTED, *(embedding.species.ntips for embedding in embeddings))
    if ratio <= max(LINEAR_RATIO_BUDGET / tip_count, LARGEST_LOG_RATIO):
        return "linear"
    return "sqrt" if ratio <= LARGEST_SQRT_RATIO else "log"


def least_drawn_size(embedding: Embedding, min_width: float) -> float:
    """Return the size at which any smaller population is drawn."""
    return min_width * max(_all_sizes(embedding)) if min_width else 0.0


def check_sizes(embedding: Embedding, min_width: float, asked: str, instead: str) -> None:
    """Raise an MSCError if some branch would have no width, because its size is unknown or zero.

    The message quotes `asked`, the option that needs sizes, and offers `instead`, one that does not.
    """
    sizes, species = embedding.sizes, embedding.species
    for branch in range(len(species)):
        if any(map(math.isnan, sizes.of_branch(branch))):
            culprit = species.label(branch) if sizes.known else "the species tree"
            raise MSCError(
                f"{asked} needs a population size for every branch, and {culprit} has none. "
                f"Pass pop_sizes=, or use {instead}."
            )
    least = least_drawn_size(embedding, min_width)
    for branch in range(len(species)):
        if max(min(sizes.of_branch(branch)), least) <= 0:
            raise MSCError(
                f"The population size of {species.label(branch)} is zero, so it has no width. "
                f"Pass min_width=0.05 when drawing, or use {instead}."
            )


def _all_sizes(embedding: Embedding) -> list[float]:
    """Return the sizes at the ends of every branch and epoch of a species tree."""
    return [size for branch in range(len(embedding.species)) for size in embedding.sizes.of_branch(branch)]
