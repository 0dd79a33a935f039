"""Place a gene tree along its likeliest path through the pulses, and give each passage its probability."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Locus
from toytree_msc.model.gene_flow import elimination
from toytree_msc.model.gene_flow.density import UnsizedError, weighed
from toytree_msc.model.gene_flow.elimination import MOST_BITS, EntangledError, Field
from toytree_msc.model.gene_flow.events import DENSITY, INHERITANCE, SURE, History, Passage
from toytree_msc.model.gene_flow.possible_paths import FIXED, STAYS, Pulses, Routes


class Inference:
    """For one locus. Only the branches of its leaves are read."""

    def __init__(self, pulses: Pulses, locus: Locus, tolerance: float) -> None:
        self._locus, embedding = replace(locus, branch=locus.branch[: locus.tree.ntips]), pulses.embedding
        self._routes = routes = Routes(pulses, self._locus, tolerance)
        self._basis, self._field = INHERITANCE, routes.field
        try:
            if embedding.sizes.known:
                with contextlib.suppress(UnsizedError):
                    self._basis, self._field = DENSITY, weighed(routes, embedding, locus.tree)
            self._solved = elimination.solve(self._field)
        except EntangledError:
            raise MSCError(
                f"Locus {locus.name!r} has too many paths to weigh: the lineages that may meet in one branch can go "
                f"more than 2^{MOST_BITS} ways. Pass pop_sizes=False to use the inheritance probabilities alone."
            ) from None

    def placed(self) -> Locus:
        routes, (_, marginals, best) = self._routes, self._solved
        passages, doubtful = [], set()
        for vertex, _, height, (variable, branches), events in routes.legs:
            shares, value = ([1.0], 0) if variable == FIXED else (marginals[variable].tolist(), best[variable])
            ways = list(zip(branches, events, strict=True))
            if sum(share for share, way in zip(shares, ways, strict=True) if way == ways[value]) < SURE:
                doubtful.add(vertex)
            for event in sorted(set(events) - {STAYS}):
                inside = sum(share for share, each in zip(shares, events, strict=True) if each == event)
                chance = 1.0 if len(set(events)) == 1 else min(inside, 1.0)
                passages.append(Passage(vertex, event, height, chance, events[value] == event))
        places = (routes.places[vertex] for vertex in range(len(routes.heights)))
        branch = tuple(branches[0 if variable == FIXED else best[variable]] for variable, branches in places)
        history = History(self._basis, tuple(passages), frozenset(doubtful))
        return replace(self._locus, heights=tuple(routes.heights), branch=branch, history=history)

    def chance_of_any(self, events: Collection[int]) -> float:
        """That at least one lineage passes through one of these events."""
        singles = [table.copy() for table in self._field.singles]
        for leg in self._routes.legs:
            passes = [event in events for event in leg.events]
            if all(passes):
                return 1.0
            if any(passes):
                singles[leg.place.variable][passes] = -np.inf
        without = elimination.log_total(Field(singles, self._field.pairs))
        return max(0.0 - math.expm1(without - self._solved.log_total), 0.0)
