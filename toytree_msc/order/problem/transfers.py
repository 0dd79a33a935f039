"""Transfers as vertices of the ordering problem.

A transfer is a lineage's move to another branch, through an event of gene flow. Here lineages are traced back in
time, so they leave the event's destination and enter its source.

A transfer has one child. Its horizontal runs from that child to the near side of the branch that the lineage enters,
where it lands outside of all earlier lines. Transfers through one event at one height, as in a pulse, are a bundle:
they keep their order, and do not cross each other.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.inner_vertices import NO_EVENT, InnerVertex

LANDING_MARGIN = 0.25
"""Lines land within this share of the narrowest slot from a branch's side, and so outside of its leaves."""


class PanelTransfer(NamedTuple):
    """Where a transfer comes from and where it lands. All transfers of a bundle share one of these."""

    event: int
    """The number of the event that the lineage passes through."""
    height: float
    from_branch: int
    """The branch that the lineage leaves."""
    entered_tips: range
    """The species below the branch that the lineage enters."""
    bundle: range
    """The vertices of the bundle."""
    inset: float
    """How far inside of the entered branch the bundle lands, in the unit of the slots' widths."""
    pull: float
    """The tiny share of its way by which a line stops short of `inset`. It keeps a bundle's lines in their order."""

    def landing(self, x: float, left: float, right: float) -> float:
        """Return the x at which a lineage lands that comes from `x` into a branch between `left` and `right`."""
        near_side = min(max(x, left + self.inset), right - self.inset)
        return near_side + self.pull * (x - near_side)


def panel_transfers(
    embedding: Embedding, inner: Sequence[InnerVertex], *, nleaves: int, narrowest_slot: float, panel_width: float
) -> dict[int, PanelTransfer]:
    """Return the description of each transfer of a panel, by its vertex.

    `inner` has the panel's inner vertices in sorted order, and their numbers follow those of the leaves. The margin
    of a branch is divided into a lane for each bundle, and higher bundles take lanes further out.
    """
    bundle_sizes = Counter(_bundle_key(vertex) for vertex in inner if vertex.event != NO_EVENT)
    lane_width = _floor_to_power_of_two(LANDING_MARGIN * narrowest_slot / max(len(bundle_sizes), 1))
    lane = len(bundle_sizes)
    transfers: dict[int, PanelTransfer] = {}
    for number, vertex in enumerate(inner, nleaves):
        if vertex.event == NO_EVENT or number in transfers:
            continue
        source, destination = embedding.source_and_destination(vertex.event, vertex.height)
        bundle = range(number, number + bundle_sizes[_bundle_key(vertex)])
        # Even a line that comes across the whole panel is pulled by no more than half a lane.
        pull = _floor_to_power_of_two(lane_width / panel_width / 2) if len(bundle) > 1 else 0.0
        transfer = PanelTransfer(
            event=vertex.event,
            height=vertex.height,
            from_branch=destination,
            entered_tips=embedding.species.tips[source],
            bundle=bundle,
            inset=lane * lane_width,
            pull=pull,
        )
        transfers |= dict.fromkeys(bundle, transfer)
        lane -= 1
    return transfers


def _bundle_key(transfer: InnerVertex) -> tuple[float, int, int]:
    """Return a key that is equal exactly for the transfers of one bundle."""
    return transfer.height, transfer.rank, transfer.event


def _floor_to_power_of_two(value: float) -> float:
    """Return the largest power of two that is at most `value`. Floats are multiplied by it without rounding."""
    return 2.0 ** math.floor(math.log2(value))
