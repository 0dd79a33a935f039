"""Make the ordering problem from an embedding, which is the loci placed in the species tree.

In the rectangular style and in tubes, every leaf's slot is equally wide. In the proportional style a line keeps its
share of its branch's width, and a branch is split between its children in the ratio of their rootward sizes. Such a
drawing has the crossings of a rectangular one in which a species' width is the product of those ratios from the root
down. So the style only decides the widths of the slots.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.size_widths import WidthScale, check_sizes, least_drawn_size
from toytree_msc.order.problem.ancestral_leaves import slot_tips
from toytree_msc.order.problem.definition import MIXED, PanelProblem, Problem
from toytree_msc.order.problem.inner_vertices import NO_EVENT, InnerVertex, inner_vertices
from toytree_msc.order.problem.transfers import PanelTransfer, panel_transfers

RESOLUTION = 1 << 36
"""Slot widths are whole numbers that sum to about this at most, so that floats hold them and their midpoints."""


def build_problem(
    embedding: Embedding,
    style: str,
    fixed: bool = False,
    panels: bool = False,
    min_width: float = 0.0,
    width_scale: str = "linear",
) -> Problem:
    """Return the problem of drawing all loci in one panel, or with `panels` each in its own.

    The preferred species order is the species tree's own, and `fixed` holds the species in it. `min_width` and
    `width_scale` say how population sizes become widths, and matter only in the proportional style.
    """
    shares = _species_shares(embedding, min_width, width_scale) if style == "proportional" else None
    all_loci = tuple(range(len(embedding.loci)))
    loci_by_panel = [(locus,) for locus in all_loci] if panels and all_loci else [all_loci]
    # An event has no end if its two branches never exist together.
    events = [event for event in embedding.events if not math.isnan(event.end)]
    return Problem(
        species=embedding.species,
        panels=tuple(_build_panel(embedding, loci, shares) for loci in loci_by_panel),
        preferred=tuple(range(embedding.species.ntips)),
        fixed=fixed,
        event_branches=tuple((event.source, event.destination) for event in events),
    )


def _species_shares(embedding: Embedding, min_width: float, width_scale: str) -> list[Fraction]:
    """Return each species' share of the root's width in the proportional style: the product of the splits above it."""
    check_sizes(embedding, min_width, 'style="proportional"', 'style="tubes"')
    species = embedding.species
    smallest_size = least_drawn_size(embedding, min_width)
    width_of = WidthScale.for_embeddings(width_scale, [embedding], min_width)
    top_sizes = embedding.sizes.top
    shares = [Fraction(1)] * len(species)
    for node in reversed(species.inner):
        widths = {child: Fraction(width_of(max(top_sizes[child], smallest_size))) for child in species.children[node]}
        total_width = sum(widths.values())
        for child, width in widths.items():
            split = (width / total_width).limit_denominator(RESOLUTION)
            shares[child] = (shares[node] * split).limit_denominator(RESOLUTION**2)
    return shares[: species.ntips]


def _slot_widths(shares: Sequence[Fraction] | None, slot_counts: Sequence[int]) -> tuple[float, ...]:
    """Return the width of a slot in each species, as a whole number. Without `shares`, every slot has the width 1.

    The ratios are exact where the shares are simple fractions, so that lines which tie in theory tie here too.
    """
    if shares is None:
        return (1.0,) * len(slot_counts)
    slot_shares = [share / count for share, count in zip(shares, slot_counts, strict=True)]
    denominator = 1
    for share in slot_shares:
        denominator = min(math.lcm(denominator, share.denominator), RESOLUTION + 1)
    return tuple(float(max(round(share * denominator), 1)) for share in slot_shares)


def _build_panel(embedding: Embedding, loci: tuple[int, ...], shares: Sequence[Fraction] | None) -> PanelProblem:
    """Return the problem of one panel that holds these loci. `shares` are those of the proportional style, if any."""
    locus_at = {index: embedding.loci[index] for index in loci}
    leaves = [(index, leaf) for index in loci for leaf in range(locus_at[index].tree.ntips)]
    inner = sorted(vertex for index in loci for vertex in inner_vertices(embedding, index))
    origin = leaves + [(vertex.locus, vertex.gene_vertex) for vertex in inner]
    children, parent = _link_vertices(embedding, leaves, inner)

    branch = [locus_at[index].branch[gene_vertex] for index, gene_vertex in origin]
    inner_leaves = {leaf: branch[leaf] for leaf in range(len(leaves)) if branch[leaf] >= embedding.species.ntips}
    if inner_leaves:
        branch[: len(leaves)] = [tip for index in loci for tip in slot_tips(embedding, locus_at[index])]
    sole_species = branch[: len(leaves)]
    for number, vertex in enumerate(inner, len(leaves)):
        if vertex.event == NO_EVENT:
            species_below = {sole_species[child] for child in children[number]}
            sole_species.append(species_below.pop() if len(species_below) == 1 else MIXED)
        else:
            sole_species.append(MIXED)
            source, _ = embedding.source_and_destination(vertex.event, vertex.height)
            branch[number] = source

    species_leaves: list[list[int]] = [[] for _ in range(embedding.species.ntips)]
    for leaf in range(len(leaves)):
        species_leaves[branch[leaf]].append(leaf)
    slot_counts = [max(len(members), 1) for members in species_leaves]
    slot_width = _slot_widths(shares, slot_counts)

    transfers: dict[int, PanelTransfer] = {}
    if embedding.events:
        panel_width = sum(width * count for width, count in zip(slot_width, slot_counts, strict=True))
        transfers = panel_transfers(
            embedding, inner, nleaves=len(leaves), narrowest_slot=min(slot_width), panel_width=panel_width
        )
    return PanelProblem(
        loci=loci,
        origin=tuple(origin),
        children=tuple(children),
        parent=tuple(parent),
        branch=tuple(branch),
        sole_species=tuple(sole_species),
        species_leaves=tuple(map(tuple, species_leaves)),
        slot_width=slot_width,
        transfers=transfers,
        leaf_starts_at=_late_leaf_starts(embedding, leaves, inner) if transfers or inner_leaves else {},
        inner_leaves=inner_leaves,
    )


def _link_vertices(
    embedding: Embedding, leaves: Sequence[tuple[int, int]], inner: Sequence[InnerVertex]
) -> tuple[list[tuple[int, ...]], list[int]]:
    """Return the children and the parent of each vertex of a panel, with the transfers put into the gene edges.

    The vertices are the `leaves`, each given as (locus, its number there), followed by `inner`.
    """
    nvertices = len(leaves) + len(inner)
    children: list[tuple[int, ...]] = [()] * len(leaves)
    parent = [nvertices] * nvertices
    highest_on_edge = {leaf: number for number, leaf in enumerate(leaves)}  # by (locus, the vertex below the edge)
    for number, vertex in enumerate(inner, len(leaves)):
        if vertex.event == NO_EVENT:
            edges_below = embedding.loci[vertex.locus].tree.children[vertex.gene_vertex]
        else:
            edges_below = (vertex.gene_vertex,)
        children.append(tuple(highest_on_edge[vertex.locus, edge] for edge in edges_below))
        highest_on_edge[vertex.locus, vertex.gene_vertex] = number
        for child in children[number]:
            parent[child] = number
    return children, parent


def _late_leaf_starts(
    embedding: Embedding, leaves: Sequence[tuple[int, int]], inner: Sequence[InnerVertex]
) -> dict[int, int]:
    """Return, for each leaf that is higher than some inner vertex, the first inner vertex that is not lower."""
    inner_heights = [vertex.height for vertex in inner]
    starts = {}
    for number, (locus, leaf) in enumerate(leaves):
        nlower = bisect_left(inner_heights, embedding.loci[locus].heights[leaf])
        if nlower:
            starts[number] = len(leaves) + nlower
    return starts
