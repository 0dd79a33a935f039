"""The table of `Posterior.introgression`: each locus's probability of gene flow, as a mean over all samples.

The events of gene flow (pulses and bands) differ from sample to sample, in their heights and even in their number. So
they are matched across samples by their "route": the clades of their source and destination.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from toytree_msc.chain.work_items import WorkItem
from toytree_msc.chain.workers import Workers
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.tables import summarize_passages
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.options.reading import ModelOptions


class _GeneFlowRoute(NamedTuple):
    """The clades that genes leave and enter, forward in time."""

    source: tuple[str, ...]
    destination: tuple[str, ...]


_ANY_ROUTE = _GeneFlowRoute(source=(), destination=())
"""The route that stands for all events together."""


class _SampleIntrogression(NamedTuple):
    """What one sample says of gene flow."""

    routes: list[_GeneFlowRoute]
    """The routes of its events."""
    chances_of_locus: dict[str, Sequence[tuple[float, float]]]
    """For each locus that is placed, a pair for each of the routes: the probability that some lineage takes the route,
    and the expected number of lineages that do."""


def introgression_rows(
    items: Iterable[WorkItem],
    total: int,
    *,
    loci: Sequence[str],
    model_options: ModelOptions,
    workers: Workers,
    per_event: bool,
) -> list[dict[str, Any]]:
    """Return a row for each locus of the `total` samples, or with `per_event` for each locus and route.

    A locus's means are over the samples in which it is placed, and NaN if there are none. A sample that lacks a route
    counts as one in which the route is not taken. The routes that the most samples have come first.
    """
    samples_with_locus: Counter[str] = Counter()
    samples_with_route: Counter[_GeneFlowRoute] = Counter()
    probability_sums: defaultdict[tuple[str, _GeneFlowRoute], float] = defaultdict(float)
    lineage_sums: defaultdict[tuple[str, _GeneFlowRoute], float] = defaultdict(float)
    measure = partial(_measure_introgression, per_event=per_event)
    for sample in workers.measure_each(measure, items, total, model_options, "Weighing"):
        samples_with_route.update(sample.routes)
        for locus, locus_chances in sample.chances_of_locus.items():
            samples_with_locus[locus] += 1
            for route, (probability, lineages) in zip(sample.routes, locus_chances, strict=True):
                probability_sums[locus, route] += probability
                lineage_sums[locus, route] += lineages
    if not samples_with_route or not loci:
        raise MSCError(
            "This table needs gene trees, and a model with gene flow. Pass a run of such a model, or gene_flow=."
        )

    rows = []
    for locus in loci:
        sample_count = samples_with_locus[locus]
        for route, _ in samples_with_route.most_common():
            row: dict[str, Any] = {"locus": locus}
            if per_event:
                row["source"] = route.source
                row["destination"] = route.destination
            row["probability"] = probability_sums[locus, route] / sample_count if sample_count else math.nan
            row["lineages"] = lineage_sums[locus, route] / sample_count if sample_count else math.nan
            rows.append(row)
    return rows


def _measure_introgression(embedding: Embedding, per_event: bool) -> _SampleIntrogression:
    """Return how likely each locus of one sample is to take each route. This runs in a worker."""
    if not embedding.events:
        return _SampleIntrogression(routes=[], chances_of_locus={name: [] for name in locus_names(embedding.loci)})
    events_of_route: dict[_GeneFlowRoute, set[int]] = {}
    for number, event in enumerate(embedding.events):
        if per_event:
            route = _GeneFlowRoute(embedding.clade(event.source), embedding.clade(event.destination))
        else:
            route = _ANY_ROUTE
        events_of_route.setdefault(route, set()).add(number)
    return _SampleIntrogression(
        routes=list(events_of_route),
        chances_of_locus={
            locus.name: summarize_passages(embedding, locus, events_of_route.values()) for locus in embedding.loci
        },
    )
