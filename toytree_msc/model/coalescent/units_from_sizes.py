"""Convert between times and coalescent units, in a dated species tree with population sizes.

Two lineages in a population of size N coalesce at the rate `pair_rate / N`. If sizes are thetas, the pair rate is 2. If
they count diploid individuals, it is 1/2 for each generation. A stretch of time in coalescent units is that rate,
summed over the stretch.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.species_network import usual_pair_rate
from toytree_msc.model.trees.population_sizes import ESTIMATED_SIZES


def why_sizes_give_no_rate(embedding: Embedding) -> str:
    """Return why times and sizes do not tell how fast lineages coalesce, and what to add; or "" if they do."""
    if not embedding.species_are_dated:
        return "The species tree has no times. Pass one whose branch lengths are times."
    if not embedding.sizes.known:
        return "The species tree has no population sizes. Pass pop_sizes=, such as one number for all branches."
    if math.isnan(embedding.pair_rate):
        return "The population sizes differ between the loci. Pass the species tree alone, with pop_sizes=."
    counts_individuals = embedding.sizes.feature != "theta"
    if counts_individuals and "year" in embedding.time_unit and embedding.generation_time is None:
        return f"The times are in {embedding.time_unit}. Pass generation_time=, the length of a generation in those."
    return ""


def pair_rate(embedding: Embedding) -> float:
    """Return the rate at which two lineages coalesce in a population of size 1, in the species tree's unit of time."""
    rate = embedding.pair_rate or usual_pair_rate(embedding.species, embedding.sizes.feature)
    return rate / (embedding.generation_time or 1.0)


def units_from_sizes(embedding: Embedding) -> list[float]:
    """Return each branch's length in coalescent units. It is NaN where times and given sizes do not tell it.

    The root's branch has no end, and so is infinite. Sizes that were estimated from the quartets do not count.
    """
    root = embedding.species.root
    if why_sizes_give_no_rate(embedding) or embedding.sizes.feature == ESTIMATED_SIZES:
        return [math.nan] * root + [math.inf]
    rate = pair_rate(embedding)
    return [rate * sum(map(_scaled_length, embedding.epochs(branch))) for branch in range(root)] + [math.inf]


def endless_epochs(embedding: Embedding, branch: int) -> list[Epoch]:
    """Return a branch's epochs from the bottom up. The root's go on for ever, at the size that its branch ends with."""
    epochs = list(embedding.epochs(branch))
    if branch == embedding.species.root:
        last = epochs[-1]
        epochs.append(Epoch(low=last.high, high=math.inf, size_low=last.size_high, size_high=last.size_high))
    return epochs


def height_after(epochs: Sequence[Epoch], scaled_time: float) -> float:
    """Return the height at which the integral of 1 / size, from the lowest epoch up, has reached `scaled_time`.

    It is infinite if the epochs end before that.
    """
    for epoch in epochs:
        scaled_length = _scaled_length(epoch)
        if scaled_time < scaled_length:
            return min(epoch.low + _duration_until(epoch, scaled_time), epoch.high)
        scaled_time -= scaled_length
    return math.inf


def _scaled_length(epoch: Epoch) -> float:
    """Return the integral of 1 / size over an epoch: zero if it takes no time, and NaN if its size is unknown."""
    if epoch.high <= epoch.low:
        return 0.0
    if math.isnan(epoch.size_low) or math.isnan(epoch.size_high):
        return math.nan
    if epoch.size_low == 0 or epoch.size_high == 0 or math.isinf(epoch.high):
        return math.inf
    return epoch.scaled_time(epoch.high)


def _duration_until(epoch: Epoch, scaled_time: float) -> float:
    """Return the time from an epoch's low end after which the integral of 1 / size is `scaled_time`."""
    at_first_size = epoch.size_low * scaled_time
    if epoch.size_low == epoch.size_high or epoch.size_low == 0:
        return at_first_size
    length = epoch.high - epoch.low
    if epoch.exponential:
        growth_rate = math.log(epoch.size_high / epoch.size_low) / length
        return -math.log1p(-growth_rate * at_first_size) / growth_rate
    slope = (epoch.size_high - epoch.size_low) / length
    return epoch.size_low * math.expm1(slope * scaled_time) / slope
