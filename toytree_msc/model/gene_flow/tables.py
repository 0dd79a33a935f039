"""The rows of the tables of events, of transfers, and of each locus's chance of introgression."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import Any

from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.gene_flow.events import RECORDED
from toytree_msc.model.gene_flow.inferred_paths import Inference
from toytree_msc.model.gene_flow.possible_paths import Pulses

EVENT_COLUMNS = ("source", "destination", "start", "end", "strength", "lineages")
TRANSFER_COLUMNS = ("locus", "leaves", "event", "height", "probability", "drawn", "basis")
Rows = list[dict[str, Any]]


def event_rows(embedding: Embedding) -> Rows:
    expected = [math.nan if embedding.unrecorded_loci and not embedding.loci else 0.0] * len(embedding.events)
    for locus in embedding.loci if embedding.events else ():
        for passage in locus.history.passages if locus.history else ():
            expected[passage.event] += passage.probability
    values = (
        (
            embedding.clade(event.source),
            embedding.clade(event.destination),
            event.start,
            event.end,
            event.strength,
            lineages,
        )
        for event, lineages in zip(embedding.events, expected, strict=True)
    )
    return [dict(zip(EVENT_COLUMNS, row, strict=True)) for row in values]


def transfer_rows(embedding: Embedding) -> Rows:
    values = (
        (locus.name, locus.tree.clade(each.vertex), *each[1:], locus.history.basis)
        for locus in (embedding.loci if embedding.events else ())
        if locus.history
        for each in sorted(locus.history.passages, key=lambda each: (each.height, each.event, each.vertex))
    )
    return [dict(zip(TRANSFER_COLUMNS, row, strict=True)) for row in values]


def chances(embedding: Embedding, locus: Locus, groups: Collection[Collection[int]]) -> list[tuple[float, float]]:
    """For each group of events: the probability that a lineage of the locus passes one, and the expected passages."""
    passages = locus.history.passages if locus.history else ()
    recorded, inference, found = locus.history and locus.history.basis == RECORDED, None, []
    for events in groups:
        each = [passage.probability for passage in passages if passage.event in events]
        if recorded or len(each) < 2 or max(each) == 1:
            found.append((max(each, default=0.0), sum(each)))
        else:
            inference = inference or Inference(Pulses(embedding), locus, 0.0)
            found.append((inference.chance_of_any(events), sum(each)))
    return found
