"""Read from a tree sequence how the lineages of each of its trees moved between populations.

With `record_migrations=True`, msprime writes a row to the migration table whenever a lineage changes its population,
be it by migration, in a pulse or at a split. A row holds for a stretch of the genome, and runs backward in time:

    left  right  node  source  dest  time
    0     1000   4     1       0     250.0     the lineage above node 4 goes from population 1 to 0
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from toytree_msc.model.gene_flow.events import MigrationRecord, RecordedMove


class TskitMigrations:
    """The populations and the migration table of one tree sequence."""

    def __init__(self, sequence: Any) -> None:
        """Read what all trees of the sequence share."""
        self._sequence = sequence
        self.population_names = tskit_population_names(sequence)
        self.is_recorded = sequence.num_migrations > 0 or _recorded_no_moves(sequence)
        """Whether the table tells every move of every lineage."""

    def record_for(self, tree: Any, vertex_of_node: Mapping[int, int], youngest_height: float) -> MigrationRecord:
        """Return the moves in one tskit tree, as they are at the left end of its stretch of the genome.

        `vertex_of_node` gives the vertex of our copy of the tree for each of tskit's node ids.
        """
        sequence = self._sequence
        left, right = tree.interval
        overlapping_rows = np.flatnonzero((sequence.migrations_left < right) & (sequence.migrations_right > left))
        is_in_tree = np.isin(sequence.migrations_node[overlapping_rows], list(vertex_of_node))
        moves_at_left_end = []
        moves_further_right = set()
        for row_number in overlapping_rows[is_in_tree].tolist():
            row = sequence.migration(row_number)
            move = RecordedMove(
                vertex=vertex_of_node[row.node],
                height=row.time,
                from_population=self.population_names[row.source],
                to_population=self.population_names[row.dest],
            )
            if row.left <= left:
                moves_at_left_end.append(move)
            else:
                moves_further_right.add(move)
        return MigrationRecord(
            moves=tuple(_sort_along_edges(moves_at_left_end)),
            source=f"The migrations at {left:g}",
            youngest_height=youngest_height,
            partial=not moves_further_right.issubset(moves_at_left_end),
        )


def tskit_population_names(sequence: Any) -> dict[int, str]:
    """Return the name of each population of a tree sequence, by its id."""
    return {population.id: _population_name(population) for population in sequence.populations()}


def _population_name(population: Any) -> str:
    """Return the name in a tskit population's metadata, or else its id as text."""
    if isinstance(population.metadata, dict):
        return str(population.metadata.get("name", population.id))
    return str(population.id)


def _recorded_no_moves(sequence: Any) -> bool:
    """Return whether an empty migration table means that no lineage left its population.

    That is so if all nodes are in one population, the simulation recorded migrations, and the sequence was not
    simplified afterwards, which empties the table.
    """
    if not sequence.num_provenances or len(set(sequence.nodes_population.tolist())) > 1:
        return False
    records = [provenance.record for provenance in sequence.provenances()]
    return '"record_migrations": true' in records[0] and not any('"simplify"' in record for record in records)


def _sort_along_edges(moves: Sequence[RecordedMove]) -> list[RecordedMove]:
    """Sort moves by vertex and height, and those at one height so that each starts where the one before it ends.

    For example, a lineage that goes from A to B and on to C at one height has A to B first.
    """
    vertex_and_height = attrgetter("vertex", "height")
    ordered = []
    for _, simultaneous in groupby(sorted(moves, key=vertex_and_height), key=vertex_and_height):
        remaining = list(simultaneous)
        while remaining:
            entered = {move.to_population for move in remaining}
            possible_firsts = [move for move in remaining if move.from_population not in entered]
            first = possible_firsts[0] if possible_firsts else remaining[0]
            ordered.append(first)
            remaining.remove(first)
    return ordered
