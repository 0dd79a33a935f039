"""What gene flow adds to a species tree and to a gene tree. Branches and vertices are known by their numbers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PHI, RATE = "φ", "m"
RECORDED, DENSITY, INHERITANCE = "recorded", "density", "inheritance"
"""What a history rests on: the program's log, the coalescent density, or the pulses' strengths alone."""
GHOST = "ghost"
"""Starts the name of a branch that stands for a hybrid's parent edge."""
SURE = 0.95
"""A lineage whose drawn path is less probable than this, anywhere along its edge, is in doubt."""


class Event(NamedTuple):
    """Forward in time: genes go from the source to the destination, from the older `start` to the younger `end`.

    So a lineage that is traced back leaves the destination for the source. These are the branches at the `end`: a
    band goes on in their ancestors if its populations outlive a split.
    """

    source: int
    destination: int
    start: float
    end: float
    """Equal for a pulse. NaN for a band between branches that never exist together."""
    strength: float
    """NaN if it is not known."""
    symbol: str = PHI
    turn: int = 0
    """Of the pulses at one height, a lineage meets those of the lowest turn first, and takes at most one a turn."""

    @property
    def is_pulse(self) -> bool:
        return self.start == self.end


class Epoch(NamedTuple):
    """A stretch of a branch, with the population size at its two ends; NaN where that is unknown."""

    low: float
    high: float
    size_low: float
    size_high: float
    exponential: bool = False
    """Otherwise the size changes linearly."""

    def size_at(self, height: float) -> float:
        """Constant beyond the ends."""
        first, last = self.size_low, self.size_high
        if first == last or math.isnan(first) or self.high <= self.low:
            return first
        share = min(max((height - self.low) / (self.high - self.low), 0), 1)
        return first * (last / first) ** share if self.exponential else first + (last - first) * share

    def between(self, low: float, high: float) -> Epoch:
        return Epoch(low, high, self.size_at(low), self.size_at(high), self.exponential)

    def units(self, height: float) -> float:
        """The integral of 1 / size from the low end up to a height within the epoch."""
        first, last, length = self.size_low, self.size_at(height), height - self.low
        if math.isclose(first, last, rel_tol=1e-9):
            return length / first
        growth = math.log(last / first)
        return length * ((1 / first - 1 / last) / growth if self.exponential else growth / (last - first))


@dataclass(frozen=True, eq=False)
class Network:
    """What a species tree with gene flow has beyond its branches."""

    heights: tuple[float, ...]
    """The nodes' own, which sums of lengths would blur."""
    events: tuple[Event, ...]
    epochs: tuple[tuple[Epoch, ...], ...] = ()
    """Each branch's, from its foot."""
    ghosts: frozenset[int] = frozenset()
    """The tips that are no species, unless some leaf belongs to them."""
    populations: Mapping[str, int] = field(default_factory=dict)
    """The lowest branch of each population that a record may name."""
    stem: float = 0.0
    """The length of the root's branch, where the file says."""
    pair_rate: float | None = None
    """Two lineages meet at this rate over the size. NaN if it differs by locus; None if the sizes' feature tells."""
    logging: str = ""
    """How to have the program record the migration events, as a sentence."""


class RecordedMove(NamedTuple):
    """The lineage above a vertex goes from one population to another, backward in time."""

    vertex: int
    height: float
    origin: str
    target: str


class MigrationRecord(NamedTuple):
    """All that a program logged of one gene tree's lineages, the splits too. Each edge's moves are in order."""

    moves: tuple[RecordedMove, ...]
    source: str
    rounding: float = 0.0
    """How far the moves' heights can be off."""
    base: float | None = None
    """The height of the youngest leaf, if the program says."""
    partial: bool = False
    """Whether other stretches of the locus have the same tree by other paths."""


class Passage(NamedTuple):
    """The edge above a vertex passes through an event."""

    vertex: int
    event: int
    height: float
    probability: float = 1.0
    drawn: bool = True


class History(NamedTuple):
    """Every passage that one gene tree may have. Those of one edge are in order, from the youngest."""

    basis: str
    passages: tuple[Passage, ...]
    doubtful: frozenset[int] = frozenset()
    """The vertices whose edge may well have taken another path than the drawn one."""

    @property
    def transfers(self) -> list[Passage]:
        return [passage for passage in self.passages if passage.drawn]
