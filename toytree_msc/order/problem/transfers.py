"""Transfers as vertices of the ordering problem.

A transfer has one child. Its horizontal runs from that child to the near edge of the branch that the lineage enters,
where it lands outside of all earlier lines. Transfers through one pulse are a bundle: they keep their order, and do
not cross each other.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding, Locus

MARGIN = 0.25
"""Lines land within this share of the narrowest slot from a branch's edge, and so outside of its leaves."""


class Transfer(NamedTuple):
    event: int
    height: float
    origin: int
    """The branch that it leaves."""
    tips: range
    """Those below the branch that it enters."""
    bundle: range
    """The vertices of its bundle."""
    inset: float
    pull: float
    """It lands `inset` from the edge, less this share of the way that it came, which keeps a bundle in order."""

    def landing(self, x: float, left: float, right: float) -> float:
        """From x, in a branch with these edges."""
        edge = min(max(x, left + self.inset), right - self.inset)
        return edge + self.pull * (x - edge)


class Step(NamedTuple):
    """An inner vertex. Steps sort from the lowest."""

    height: float
    stage: int
    """At one height, transfers come by their turns, and then coalescences, unless a child has to come first."""
    event: int
    """That of a transfer, and else -1."""
    locus: int
    node: int
    """The coalescence, or the vertex above which the transfer is."""


def steps_of(embedding: Embedding, number: int, locus: Locus) -> list[Step]:
    """Those of one locus."""
    tree, transfers = locus.tree, locus.transfers
    if not embedding.events:
        return [Step(locus.heights[node], 0, -1, number, node) for node in tree.inner]
    on_edge: list[list[tuple[float, int]]] = [[] for _ in locus.heights]
    for transfer in transfers:
        on_edge[transfer.vertex].append((transfer.height, transfer.event))
    steps, last, late = [], list[tuple[float, int]](), max(event.turn for event in embedding.events) + 1
    for node, kids in enumerate(tree.children):
        now = max([(locus.heights[node], late if kids else -1), *((last[c][0], last[c][1] + 1) for c in kids)])
        steps += [Step(*now, -1, number, node)] * bool(kids)
        for height, event in on_edge[node]:
            now = max((height, embedding.events[event].turn), (now[0], now[1] + 1))
            steps.append(Step(*now, event, number, node))
        last.append(now)
    return steps


def transfers_in(
    embedding: Embedding, steps: Sequence[Step], first: int, slot: float, width: float
) -> dict[int, Transfer]:
    """Among sorted steps, whose vertices count from `first`, in a panel of this narrowest slot and whole width."""
    sizes = Counter(step[:3] for step in steps if step.event >= 0)
    lane = _power_of_two(MARGIN * slot / max(len(sizes), 1))
    found: dict[int, Transfer] = {}
    left = len(sizes)
    for vertex, step in enumerate(steps, first):
        if step.event >= 0 and vertex not in found:
            (source, origin), bundle = (
                embedding.ends_of(step.event, step.height),
                range(vertex, vertex + sizes[step[:3]]),
            )
            pull = _power_of_two(lane / width / 2) if len(bundle) > 1 else 0.0
            tips = embedding.species.tips[source]
            transfer = Transfer(step.event, step.height, origin, tips, bundle, left * lane, pull)
            found |= dict.fromkeys(bundle, transfer)
            left -= 1
    return found


def _power_of_two(most: float) -> float:
    """Floats multiply by it exactly."""
    return 2.0 ** math.floor(math.log2(most))
