"""Each locus's probability of gene flow, over all samples."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from toytree_msc.chain.workers import Item, Workers
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.tables import chances
from toytree_msc.model.many_loci.lazy_loci import names_of
from toytree_msc.options.reading import ModelOptions

Route = tuple[tuple[str, ...], ...]
"""The clades of a source and a destination; or nothing, for all events together."""
Measured = dict[str, dict[Route, tuple[float, float]]]
"""By locus: the probability that a lineage passes, and the expected passages."""


def introgression_rows(
    items: Iterable[Item], total: int, loci: Sequence[str], choices: ModelOptions, workers: Workers, per_event: bool
) -> list[dict[str, Any]]:
    """An event that a sample lacks counts as not taken there. A locus counts where it is placed."""
    samples, routes = Counter[str](), Counter[Route]()
    probability, lineages = defaultdict[tuple[str, Route], float](float), defaultdict[tuple[str, Route], float](float)
    measure = partial(_measure, per_event=per_event)
    for present, measured in workers.measured(measure, items, total, choices, "Weighing"):
        routes.update(present)
        samples.update(list(measured))
        for locus, found in measured.items():
            for route, (chance, passages) in found.items():
                probability[locus, route] += chance
                lineages[locus, route] += passages
    if not routes or not loci:
        raise MSCError(
            "This table needs gene trees, and a model with gene flow. Pass a run of such a model, or gene_flow=."
        )
    return [
        {
            "locus": locus,
            **dict(zip(("source", "destination"), route, strict=False)),
            "probability": probability[locus, route] / (samples[locus] or math.nan),
            "lineages": lineages[locus, route] / (samples[locus] or math.nan),
        }
        for locus in loci
        for route, _ in routes.most_common()
    ]


def _measure(embedding: Embedding, per_event: bool) -> tuple[list[Route], Measured]:
    groups: dict[Route, set[int]] = {}
    for number, event in enumerate(embedding.events):
        groups.setdefault((embedding.clade(event.source), embedding.clade(event.destination)) * per_event, set()).add(
            number
        )
    if not groups:
        return [], {name: {} for name in names_of(embedding.loci)}
    found = {
        locus.name: dict(zip(groups, chances(embedding, locus, groups.values()), strict=True))
        for locus in embedding.loci
    }
    return list(groups), found
