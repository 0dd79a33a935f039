"""Infer the path of a gene tree through pulses of gene flow, where no program has recorded it.

A path says which pulses each lineage takes. All possible paths are described by the variables of a factor graph. Each
is weighted by its coalescent density or, without population sizes, by the pulses' strengths alone. Variable elimination
then gives the likeliest path, which is drawn, and the probability of each passage of a lineage through a pulse.

For example, if a lineage may have stayed (weight 0.7) or moved (weight 0.1), it is drawn as staying. Its passage has
the probability 0.125, and its edge is marked as in doubt, since the drawn path has only 0.875.
"""

from __future__ import annotations

import contextlib
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Locus
from toytree_msc.model.gene_flow import elimination
from toytree_msc.model.gene_flow.density import UnknownSizeError, weight_by_density
from toytree_msc.model.gene_flow.elimination import MAX_TABLE_BITS, FactorTooLargeError
from toytree_msc.model.gene_flow.events import DENSITY, DOUBT_THRESHOLD, INHERITANCE, History, Passage
from toytree_msc.model.gene_flow.factor_graph import FactorGraph
from toytree_msc.model.gene_flow.possible_paths import NO_VARIABLE, EdgeSegment, PossiblePaths
from toytree_msc.model.gene_flow.pulse_schedule import NO_EVENT, PulseSchedule


class PathInference:
    """The probabilities of the paths of one locus."""

    def __init__(self, schedule: PulseSchedule, locus: Locus, tolerance: float) -> None:
        """Weight all paths of a locus. Of its branches, only those of the leaves are read.

        A coalescence may be lifted by up to `tolerance` to where a path allows it; beyond that, MisfitError is raised.
        """
        embedding = schedule.embedding
        self._locus = replace(locus, branch=locus.branch[: locus.tree.ntips])
        self._paths = PossiblePaths(schedule, self._locus, tolerance)
        self._graph = self._paths.graph
        self._basis = INHERITANCE
        try:
            if embedding.sizes.known and not math.isnan(embedding.pair_rate):  # NaN: the sizes differ by locus
                with contextlib.suppress(UnknownSizeError):
                    self._graph = weight_by_density(self._paths, embedding, locus.tree)
                    self._basis = DENSITY
            self._result = elimination.solve(self._graph)
        except FactorTooLargeError:
            raise MSCError(
                f"Locus {locus.name!r} has too many paths to weigh: the lineages that may meet in one branch can go "
                f"more than 2^{MAX_TABLE_BITS} ways. Pass pop_sizes=False to use the inheritance probabilities alone."
            ) from None

    def place_locus(self) -> Locus:
        """Return the locus with its vertices in their branches on the likeliest path, and with its history."""
        passages: list[Passage] = []
        doubtful_vertices = set()
        for segment in self._paths.segments:
            passages.extend(self._passages(segment))
            if self._probability_as_drawn(segment) < DOUBT_THRESHOLD:
                doubtful_vertices.add(segment.vertex)
        locations = [self._paths.locations[vertex] for vertex in range(len(self._locus.tree))]
        return replace(
            self._locus,
            heights=tuple(self._paths.heights),
            branch=tuple(location.branches[self._best_value(location.variable)] for location in locations),
            history=History(self._basis, tuple(passages), frozenset(doubtful_vertices)),
        )

    def probability_of_any_passage(self, events: Collection[int]) -> float:
        """Return the probability that at least one lineage passes through one of these events.

        That is 1 minus the share of the total weight that remains when all such passages are forbidden.
        """
        unary = [table.copy() for table in self._graph.unary]
        for segment in self._paths.segments:
            passes_by_value = [event in events for event in segment.events]
            if all(passes_by_value):
                return 1.0
            if any(passes_by_value):
                unary[segment.location.variable][passes_by_value] = -np.inf
        log_weight_without = elimination.log_total_weight(FactorGraph(unary, self._graph.pairwise))
        # Subtracting from 0.0, unlike negating, never gives -0.0.
        return max(0.0 - math.expm1(log_weight_without - self._result.log_total), 0.0)

    def _passages(self, segment: EdgeSegment) -> Iterator[Passage]:
        """Yield a passage for each event that the lineage may take at the high end of a segment."""
        variable = segment.location.variable
        possible_events = set(segment.events)
        for event in sorted(possible_events - {NO_EVENT}):
            if len(possible_events) == 1:
                probability = 1.0
            else:
                values = [value for value, taken in enumerate(segment.events) if taken == event]
                probability = min(self._probability_of_values(variable, values), 1.0)
            is_drawn = segment.events[self._best_value(variable)] == event
            yield Passage(segment.vertex, event, segment.high, probability=probability, drawn=is_drawn)

    def _probability_as_drawn(self, segment: EdgeSegment) -> float:
        """Return the probability that a segment has the same branch and the same event as on the likeliest path."""
        variable = segment.location.variable
        if variable == NO_VARIABLE:
            return 1.0
        outcomes = list(zip(segment.location.branches, segment.events, strict=True))
        drawn_outcome = outcomes[self._best_value(variable)]
        values = [value for value, outcome in enumerate(outcomes) if outcome == drawn_outcome]
        return self._probability_of_values(variable, values)

    def _probability_of_values(self, variable: int, values: Sequence[int]) -> float:
        """Return the probability that a variable has one of these values."""
        probabilities: list[float] = self._result.marginals[variable].tolist()
        return sum(probabilities[value] for value in values)

    def _best_value(self, variable: int) -> int:
        """Return a variable's value on the likeliest path. For NO_VARIABLE it is 0, the only one."""
        return 0 if variable == NO_VARIABLE else self._result.best_values[variable]
