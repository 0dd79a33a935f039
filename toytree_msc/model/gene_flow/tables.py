"""List the gene flow of an embedding: its events, the passages of lineages through them, and their sums for a locus.

A passage is a possible move of one lineage through one event. It has a probability, which is 1 if the move was
recorded.
"""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any, NamedTuple

from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.gene_flow.events import RECORDED
from toytree_msc.model.gene_flow.inferred_paths import PathInference
from toytree_msc.model.gene_flow.pulse_schedule import PulseSchedule

EVENT_COLUMNS = ("source", "destination", "start", "end", "strength", "lineages")
"""The keys of `event_rows`, for a table that has its columns even without rows."""

TRANSFER_COLUMNS = ("locus", "leaves", "event", "height", "probability", "drawn", "basis")
"""The keys of `transfer_rows`."""

Rows = list[dict[str, Any]]
"""A table, with a dict from column to value for each row."""


class PassageSummary(NamedTuple):
    """How much one locus has to do with a group of events."""

    probability: float
    """The probability that at least one of its lineages passes through one of them."""
    expected_count: float
    """The expected number of such passages."""


def event_rows(embedding: Embedding) -> Rows:
    """Return a row for each event. Branches are given by their species, and `lineages` is the expected passages."""
    if not embedding.events:
        return []
    return [
        {
            "source": embedding.clade(event.source),
            "destination": embedding.clade(event.destination),
            "start": event.start,
            "end": event.end,
            "strength": event.strength,
            "lineages": lineages,
        }
        for event, lineages in zip(embedding.events, _expected_passages(embedding), strict=True)
    ]


def _expected_passages(embedding: Embedding) -> list[float]:
    """Return the expected number of passages through each event, over all loci.

    It is NaN if all loci were left out because their moves were not recorded.
    """
    if embedding.unrecorded_loci and not embedding.loci:
        return [math.nan] * len(embedding.events)
    expected = [0.0] * len(embedding.events)
    for locus in embedding.loci:
        if locus.history is not None:
            for passage in locus.history.passages:
                expected[passage.event] += passage.probability
    return expected


def transfer_rows(embedding: Embedding) -> Rows:
    """Return a row for each passage, drawn or not, by locus and then from the youngest.

    A lineage is given by the leaves below it.
    """
    if not embedding.events:
        return []
    rows = []
    for locus in embedding.loci:
        if locus.history is None:
            continue
        passages = sorted(locus.history.passages, key=lambda passage: (passage.height, passage.event, passage.vertex))
        for passage in passages:
            row = {
                "locus": locus.name,
                "leaves": locus.tree.clade(passage.vertex),
                "event": passage.event,
                "height": passage.height,
                "probability": passage.probability,
                "drawn": passage.drawn,
                "basis": locus.history.basis,
            }
            rows.append(row)
    return rows


def summarize_passages(
    embedding: Embedding, locus: Locus, event_groups: Collection[Collection[int]]
) -> list[PassageSummary]:
    """Return a summary of a locus's passages for each group of events, which are given by their numbers.

    Passages are not independent of each other. So where several are uncertain, the locus's paths are weighted anew.
    """
    passages = locus.history.passages if locus.history else ()
    is_recorded = locus.history is not None and locus.history.basis == RECORDED
    inference = None
    summaries = []
    for events in event_groups:
        probabilities = [passage.probability for passage in passages if passage.event in events]
        if is_recorded or len(probabilities) < 2 or max(probabilities) == 1:
            probability_of_any = max(probabilities, default=0.0)
        else:
            if inference is None:
                inference = PathInference(PulseSchedule(embedding), locus, tolerance=0.0)
            probability_of_any = inference.probability_of_any_passage(events)
        summaries.append(PassageSummary(probability_of_any, expected_count=sum(probabilities)))
    return summaries
