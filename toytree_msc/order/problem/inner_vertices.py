"""List the coalescences and transfers of gene trees in a form that sorts from the lowest to the highest.

Whether two lines cross depends on which of two vertices is the higher, so equal heights need a fixed rule. The
fields of `InnerVertex`, compared in turn, are that rule.
"""

from __future__ import annotations

from typing import NamedTuple

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.events import Passage

NO_EVENT = -1
"""The `event` of a coalescence."""
LEAF_RANK = -1
"""The rank of a leaf, which is below all else at its height."""


class InnerVertex(NamedTuple):
    """A coalescence, or a transfer, which is a lineage's move to another branch through an event of gene flow."""

    height: float
    rank: int
    """Orders the vertices at one height: transfers by their events' turns, then coalescences, but children first."""
    event: int
    """The number of a transfer's event, and NO_EVENT for a coalescence."""
    locus: int
    gene_vertex: int
    """In the locus's own tree: the coalescence, or the vertex whose edge has the transfer."""


def inner_vertices(embedding: Embedding, locus_index: int) -> list[InnerVertex]:
    """Return the coalescences and transfers of one locus, not yet sorted."""
    if embedding.events:
        return _with_gene_flow(embedding, locus_index)
    # All have the same rank, since a tree's own numbers already put children first.
    locus = embedding.loci[locus_index]
    return [InnerVertex(locus.heights[vertex], 0, NO_EVENT, locus_index, vertex) for vertex in locus.tree.inner]


def _with_gene_flow(embedding: Embedding, locus_index: int) -> list[InnerVertex]:
    """Return the coalescences and transfers of one locus, each ranked above all that lies below it in its tree."""
    locus = embedding.loci[locus_index]
    transfers_above: list[list[Passage]] = [[] for _ in locus.heights]
    for transfer in locus.transfers:
        transfers_above[transfer.vertex].append(transfer)
    coalescence_rank = max(event.turn for event in embedding.events) + 1

    vertices = []
    above_edge: list[tuple[float, int]] = []  # for each edge, the lowest (height, rank) above all that is on it
    for vertex, children in enumerate(locus.tree.children):
        if children:
            height, rank = max((locus.heights[vertex], coalescence_rank), *(above_edge[child] for child in children))
            vertices.append(InnerVertex(height, rank, NO_EVENT, locus_index, vertex))
        else:
            height, rank = locus.heights[vertex], LEAF_RANK
        for transfer in transfers_above[vertex]:
            height, rank = max((transfer.height, embedding.events[transfer.event].turn), (height, rank + 1))
            vertices.append(InnerVertex(height, rank, transfer.event, locus_index, vertex))
        above_edge.append((height, rank + 1))
    return vertices
