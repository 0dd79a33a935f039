"""Add the migration of a run of BPP (its model MSC-M) to the species tree, as bands of gene flow.

The table of samples has a column for the rate of each band. Its name gives the source and the destination, forward in
time, by their numbers and labels: `W:5->9:A->b`. A band lasts as long as both of its branches exist.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp.species_tree import node_labels
from toytree_msc.model.gene_flow.events import Event, Network
from toytree_msc.model.trees.tree import Tree

BAND_COLUMN = re.compile(
    r"""
    (?P<symbol>[WM])
    (?: : (?P<source_number>\d{1,9}) -> (?P<destination_number>\d{1,9})    # W:5->9
        (?: : (?P<source_label>.+) -> (?P<destination_label>.+) )?         # W:5->9:A->b
      | _ (?P<old_source_label>.+) -> (?P<old_destination_label>.+)        # M_A->b, before version 4.8
    )
    """,
    re.VERBOSE,
)
"""The name of the column that holds a band's rate."""

_RECORDING_ADVICE = (
    "Run BPP 4.8 or later with `printlocus`, and keep the .mig files that it writes beside the gene trees."
)
"""How to have BPP record the moves of lineages."""


class BandColumn(NamedTuple):
    """The column of one band's rate, with the two branches that the band joins."""

    source: int
    destination: int
    symbol: str
    """The letter by which BPP calls the rate: W or M."""
    position: int
    """The column's place in a row, from 0."""


def find_band_columns(
    tree: Tree, header: Sequence[str], node_by_number: Mapping[int, int], where: str
) -> list[BandColumn]:
    """Return a column for each band that a header names. If a band has both a W and an M, the first counts.

    A branch is found by its label or, failing that, by its number, as far as `node_by_number` knows those.
    """
    node_by_label = _nodes_by_label(tree)

    def find_branch(label: str | None, number: str | None) -> int | None:
        """Return the branch with this label or number, of which either may be missing, or None."""
        if label in node_by_label:
            return node_by_label[label]
        return node_by_number.get(int(number or 0))

    bands: dict[tuple[int, int], BandColumn] = {}
    for position, name in enumerate(header):
        match = BAND_COLUMN.fullmatch(name)
        if match is None:
            continue
        source = find_branch(match["source_label"] or match["old_source_label"], match["source_number"])
        destination = find_branch(
            match["destination_label"] or match["old_destination_label"], match["destination_number"]
        )
        if (
            source is None
            or destination is None
            or tree.common_ancestor((source, destination)) in (source, destination)
        ):
            raise MSCError(
                f"{where}: The migration {name!r} is not between two branches of the species tree. Put the run's "
                "main output or control file beside this file."
            )
        bands.setdefault((source, destination), BandColumn(source, destination, match["symbol"], position))
    return list(bands.values())


def with_bands(tree: Tree, taus: Mapping[int, float], bands: Sequence[BandColumn], cells: Sequence[str]) -> Tree:
    """Return the species tree of one sample with its bands, at the rates in the row's `cells`.

    `taus` are the nodes' heights. If a band's two branches never exist together in this sample, its times are NaN.
    """
    if not bands:
        return tree
    heights = [taus.get(node, 0.0) for node in range(len(tree))]
    events = []
    for band in bands:
        start = min(heights[tree.parent[band.source]], heights[tree.parent[band.destination]])
        end = max(heights[band.source], heights[band.destination])
        exist_together = start > end
        event = Event(
            source=band.source,
            destination=band.destination,
            start=start if exist_together else math.nan,
            end=end if exist_together else math.nan,
            strength=float(cells[band.position]),
            symbol=band.symbol,
        )
        events.append(event)
    network = Network(
        tuple(heights), tuple(events), populations=_nodes_by_label(tree), recording_advice=_RECORDING_ADVICE
    )
    return replace(tree, network=network)


def _nodes_by_label(tree: Tree) -> dict[str, int]:
    """Return the node for each of BPP's labels, in both forms: `K,C`, and `KC` from before version 4.8."""
    nodes = {}
    for separator in ("", ","):
        for node, label in enumerate(node_labels(tree, separator)):
            nodes[label] = node
    return nodes
