"""All paths that a gene tree can take through pulses, as a few variables.

Going up, each lineage gets the branches that it can be in. Going down again, a variable is made only where there is
a choice; elsewhere a lineage's branch follows from one that was made above it.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting.by_heights import MisfitError
from toytree_msc.model.gene_flow.elimination import Field

FIXED, STAYS = -1, -1
"""No variable, and no event."""


class Way(NamedTuple):
    """From a branch, by an event or by staying, to the next."""

    below: int
    event: int
    above: int
    log_chance: float = 0.0


class Place(NamedTuple):
    """A lineage's branch, for each value of a variable."""

    variable: int
    branches: Sequence[int]


class Leg(NamedTuple):
    """A stretch of the edge above a vertex, up to the next pulse or to the edge's end."""

    vertex: int
    low: float
    high: float
    place: Place
    """At its low end."""
    events: Sequence[int]
    """What it takes at its high end, for each value of the place's variable."""


class Pulses:
    """A model's pulses, in the rounds in which a lineage meets them."""

    def __init__(self, embedding: Embedding) -> None:
        self.embedding = embedding
        pulses = sorted((each.end, each.turn, number) for number, each in enumerate(embedding.events) if each.is_pulse)
        self.heights: list[float] = []
        self._rounds: list[dict[int, list[tuple[int, float]]]] = []
        """For each destination, its events and staying, with their chances."""
        for (height, _), group in groupby(pulses, key=lambda pulse: pulse[:2]):
            numbers = [number for *_, number in group]
            into = {embedding.events[number].destination for number in numbers}
            self.heights.append(height)
            self._rounds.append(
                {b: self._chances([n for n in numbers if embedding.events[n].destination == b]) for b in into}
            )

    def ways(self, number: int, branches: Iterable[int]) -> list[Way]:
        """Through a round, from these branches at some height below it. Empty if it concerns none of them."""
        embedding, height, chances = self.embedding, self.heights[number], self._rounds[number]
        ways, concerned = [], False
        for below in branches:
            here = into = embedding.branch_at(below, height, past=False)
            while into not in chances and into != embedding.species.root and embedding.tops[into] <= height:
                into = embedding.species.parent[into]
            concerned |= into in chances
            for event, chance in chances.get(into, [(STAYS, 1.0)]):
                ways.append(
                    Way(below, event, here if event == STAYS else embedding.events[event].source, math.log(chance))
                )
        return ways if concerned else []

    def _chances(self, numbers: Sequence[int]) -> list[tuple[int, float]]:
        """Pulses of unknown strength share what is left evenly with staying."""
        strengths = {number: self.embedding.events[number].strength for number in numbers}
        unknown = [number for number, strength in strengths.items() if math.isnan(strength)]
        left = 1 - sum(strength for number, strength in strengths.items() if number not in unknown)
        chances = {STAYS: 0.0, **strengths} | dict.fromkeys([STAYS, *unknown], left / (len(unknown) + 1))
        return [(number, chance) for number, chance in chances.items() if chance > 1e-14 * (number not in strengths)]


class Routes:
    """The weights in `field` are those of the pulses' strengths alone."""

    def __init__(self, pulses: Pulses, locus: Locus, tolerance: float) -> None:
        """The locus has only its leaves' branches. A coalescence rises by up to `tolerance` to where it can be."""
        self._pulses, self._msc, self._locus = pulses, pulses.embedding, locus
        self.heights, self.field = list(locus.heights), Field([], {})
        self.legs: list[Leg] = []
        self.places: dict[int, Place] = {}
        """Of each vertex."""
        gene, self._possible = locus.tree, [[branch] for branch in locus.branch]
        for vertex in gene.inner:
            self._possible.append(self._meet(vertex, tolerance))
        self.places[gene.root] = self._descend(Place(FIXED, [0]), [Way(b, STAYS, 0) for b in self._possible[-1]])[0]
        for vertex in reversed(range(gene.root)):
            place, high = self.places[gene.parent[vertex]], self.heights[gene.parent[vertex]]
            steps = self._steps(vertex, high)
            lows = [self.heights[vertex], *(height for height, _ in steps[:-1])]
            for low, (high, ways) in zip(reversed(lows), reversed(steps), strict=True):
                place, events = self._descend(place, ways)
                self.legs.append(Leg(vertex, low, high, place, events))
            self.places[vertex] = place
        self.legs.reverse()

    def _steps(self, vertex: int, high: float) -> list[tuple[float, list[Way]]]:
        """The ways of an edge through each round that concerns it, and then up to its end."""
        pulses, branches, steps = self._pulses, self._possible[vertex], []
        after = bisect_left if vertex < self._locus.tree.ntips else bisect_right  # a tie puts the pulse first
        for number in range(after(pulses.heights, self.heights[vertex]), bisect_right(pulses.heights, high)):
            if ways := pulses.ways(number, branches):
                steps.append((pulses.heights[number], ways))
                branches = list(dict.fromkeys(way.above for way in ways))
        return [*steps, (high, [Way(b, STAYS, self._msc.branch_at(b, high, past=True)) for b in branches])]

    def _meet(self, vertex: int, tolerance: float) -> list[int]:
        """The branches in which all children of a vertex can be at its height."""
        kids, own = self._locus.tree.children[vertex], self.heights[vertex]
        least = max(own, *(self.heights[child] for child in kids))
        found = self._common(kids, least)
        for height in () if found else sorted(h for h in {*self._msc.heights, *self._pulses.heights} if h > least):
            if found := self._common(kids, least := height):
                break
        if least - own > tolerance:
            gene = self._locus.tree
            one, other = (comma_list(gene.clade(child), 4) for child in (kids[0], kids[-1]))
            message = (
                f"No path through the gene flow explains locus {self._locus.name!r}: the lineages of {one} and of "
                f"{other} coalesce at the height {own:.6g}, but can meet only from {least:.6g} on."
            )
            raise MisfitError(str(gene.error(message)))
        self.heights[vertex] = least
        return found

    def _common(self, kids: Collection[int], height: float) -> list[int]:
        first, *rest = ([way.above for way in self._steps(child, height)[-1][1]] for child in kids)
        return [branch for branch in dict.fromkeys(first) if all(branch in others for others in rest)]

    def _descend(self, place: Place, ways: Sequence[Way]) -> tuple[Place, list[int]]:
        """The place below the ways that lead to this one, and their events."""
        options = [[way for way in ways if way.above == branch] for branch in place.branches]
        variable, singles = place.variable, self.field.singles
        if all(len(each) == 1 for each in options):
            chosen = [each[0] for each in options]
            if variable != FIXED:
                singles[variable] += [way.log_chance for way in chosen]
        else:
            chosen, variable = [way for way in ways if way.above in place.branches], len(singles)
            singles.append(np.array([way.log_chance for way in chosen]))
            if len(set(place.branches)) > 1:
                leads = np.equal.outer(place.branches, [way.above for way in chosen])
                self.field.pairs[place.variable, variable] = np.where(leads, 0.0, -np.inf)
        return Place(variable, [way.below for way in chosen]), [way.event for way in chosen]
