"""The types with which gene flow extends a species tree and its gene trees.

A species tree gets a Network, whose Events move lineages between its branches. A gene tree may come with a
MigrationRecord, the moves that a program logged. Once it is placed, it has a History, which lists the Passages of its
lineages through the events.

Branches, vertices and events are known by their numbers. Heights are times before the present.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PULSE_SYMBOL = "φ"
"""Labels the strength of a pulse in a figure, unless its program uses another letter."""

BAND_SYMBOL = "m"
"""Labels the strength of a band in a figure, unless its program uses another letter."""

RECORDED = "recorded"
"""The basis of a history that follows the program's log."""

DENSITY = "density"
"""The basis of a history that is inferred from the coalescent density, which needs population sizes."""

INHERITANCE = "inheritance"
"""The basis of a history that is inferred from the pulses' strengths alone."""

GHOST_PREFIX = "ghost"
"""Starts the name of a ghost, a branch without leaves, that only stands for a parent edge of a hybrid."""

DOUBT_THRESHOLD = 0.95
"""A lineage is in doubt if, anywhere along its edge, the path that is drawn has a lower probability than this."""

_CONSTANT_SIZE_TOLERANCE = 1e-9
"""Two sizes with no greater relative difference are integrated as one constant size."""


class Event(NamedTuple):
    """A pulse of gene flow at one height, or a band of it over an interval.

    Its words run forward in time: genes go from the source to the destination, from the older `start` to the younger
    `end`. So a lineage that is traced back leaves the destination for the source. Those two are the branches at the
    `end`; a band goes on in their ancestors if its populations outlive a split.
    """

    source: int
    destination: int
    start: float
    end: float
    """The same height as `start` for a pulse. Both are NaN for a band between branches that never exist together."""
    strength: float
    """For a pulse, the share of the destination's genes that it brings; for a band, its rate. NaN if unknown."""
    symbol: str = PULSE_SYMBOL
    """The letter that labels the strength."""
    turn: int = 0
    """Orders the pulses at one height: a lineage meets the lowest turn first, and takes at most one pulse a turn."""

    @property
    def is_pulse(self) -> bool:
        """Whether the event happens at a single height."""
        return self.start == self.end


class Epoch(NamedTuple):
    """A stretch of a branch, from the height `low` up to `high`, over which the population size follows one rule."""

    low: float
    high: float
    size_low: float
    """The population size at the low end, or NaN if it is unknown."""
    size_high: float
    """The population size at the high end, or NaN if it is unknown."""
    exponential: bool = False
    """Whether the size changes exponentially between the two, rather than linearly."""

    def size_at(self, height: float) -> float:
        """Return the population size at a height. Beyond either end, it is the size at that end."""
        if self.size_low == self.size_high or math.isnan(self.size_low) or self.high <= self.low:
            return self.size_low
        fraction = min(max((height - self.low) / (self.high - self.low), 0), 1)
        if self.exponential:
            return self.size_low * (self.size_high / self.size_low) ** fraction
        return self.size_low + (self.size_high - self.size_low) * fraction

    def between(self, low: float, high: float) -> Epoch:
        """Return the part of the epoch between two heights."""
        return Epoch(low, high, size_low=self.size_at(low), size_high=self.size_at(high), exponential=self.exponential)

    def scaled_time(self, height: float) -> float:
        """Return the integral of 1 / size, from the low end up to a height within the epoch.

        Up to a constant factor, this is that time in coalescent units.
        """
        duration = height - self.low
        size = self.size_at(height)
        if math.isclose(self.size_low, size, rel_tol=_CONSTANT_SIZE_TOLERANCE):
            return duration / self.size_low
        log_ratio = math.log(size / self.size_low)
        if self.exponential:
            return duration * ((1 / self.size_low - 1 / size) / log_ratio)
        return duration * (log_ratio / (size - self.size_low))


@dataclass(frozen=True, eq=False)
class Network:
    """What a species tree with gene flow has beyond its branches."""

    heights: tuple[float, ...]
    """The height of each node as the model gives it. Sums of branch lengths would not match the events' exactly."""
    events: tuple[Event, ...]
    epochs: tuple[tuple[Epoch, ...], ...] = ()
    """The epochs of each branch, from the youngest. Empty if the tree's features have all that is known of sizes."""
    ghosts: frozenset[int] = frozenset()
    """The tips that are no species, unless some leaf belongs to them."""
    populations: Mapping[str, int] = field(default_factory=dict)
    """The lowest branch of each population, by the name that a MigrationRecord may use for it."""
    lifetimes: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The lowest and the greatest height of each population, by its name."""
    root_length: float = 0.0
    """The length of the root's branch, where the file says."""
    pair_rate: float | None = None
    """Two lineages in one branch coalesce at this rate divided by the population size.

    It is NaN if it differs between loci, and None if it follows from the name of the sizes' feature, such as `theta`.
    """
    recording_advice: str = ""
    """A sentence that tells the user how to have the program record the moves of lineages."""
    notes: tuple[str, ...] = ()
    """What the model has but is not used, such as selfing, in sentences for the caller to warn with."""


class RecordedMove(NamedTuple):
    """A logged move of the lineage above a vertex from one population to another, backward in time."""

    vertex: int
    height: float
    from_population: str
    to_population: str


class MigrationRecord(NamedTuple):
    """All moves that a program logged for one gene tree, including those into an ancestor at a split."""

    moves: tuple[RecordedMove, ...]
    """Those of one edge are in order, from the youngest."""
    source: str
    """Where the record was read, for messages."""
    rounding: float = 0.0
    """How far the moves' heights can be off, since the file rounds them."""
    youngest_height: float | None = None
    """The height of the youngest leaf, if the program says."""
    partial: bool = False
    """Whether the moves hold for a part of the locus only, while other parts have the same tree by other paths."""


class Passage(NamedTuple):
    """A possible move of the lineage above a vertex through an event."""

    vertex: int
    event: int
    height: float
    probability: float = 1.0
    """The probability that the lineage made this move, given the gene tree."""
    drawn: bool = True
    """Whether the move is on the path that is drawn, the recorded or the likeliest one. Then it is a transfer."""


class History(NamedTuple):
    """The way of one gene tree through the gene flow."""

    basis: str
    """What it rests on: RECORDED, DENSITY or INHERITANCE."""
    passages: tuple[Passage, ...]
    """Every passage that the tree may have. Those of one edge are in order, from the youngest."""
    doubtful: frozenset[int] = frozenset()
    """The vertices whose edge may well have taken another path than the drawn one; see DOUBT_THRESHOLD."""

    @property
    def transfers(self) -> list[Passage]:
        """The passages that are drawn."""
        return [passage for passage in self.passages if passage.drawn]
