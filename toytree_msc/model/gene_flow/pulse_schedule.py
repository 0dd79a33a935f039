"""The pulses of a species tree in the order in which a lineage meets them, and where each can take it.

Traced back in time, a lineage in the destination of a pulse moves to its source with the pulse's strength as the
probability, and stays otherwise. Pulses with the same height and turn form a round, in which a lineage takes at most
one. With one pulse of strength 0.3 from C into B, a round has these transitions:

    from B   stay in B, 0.7   or move to C, 0.3
    from A   stay in A, 1
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from toytree_msc.model.embedding import Embedding

NO_EVENT = -1
"""Stands in place of an event's number for a lineage that stays."""

_NEGLIGIBLE_PROBABILITY = 1e-14
"""Staying is impossible if the strengths leave no more than this, which is only the rounding of their sum."""


class Transition(NamedTuple):
    """One thing that a lineage can do on its way back in time: take an event, or stay."""

    from_branch: int
    event: int
    """The event's number, or NO_EVENT."""
    to_branch: int
    """The event's source. For a lineage that stays, its own branch or the ancestor that it has reached by then."""
    log_probability: float = 0.0


class PulseSchedule:
    """The rounds of pulses of one species tree, numbered from the youngest."""

    def __init__(self, embedding: Embedding) -> None:
        """Sort the embedding's pulses into rounds. Its bands and its loci are not looked at."""
        self.embedding = embedding
        pulses_by_round: dict[tuple[float, int], list[int]] = {}
        for number, event in enumerate(embedding.events):
            if event.is_pulse:
                pulses_by_round.setdefault((event.end, event.turn), []).append(number)

        self.heights: list[float] = []
        """The height of each round."""
        self._outcomes: list[dict[int, dict[int, float]]] = []
        """For each round and each destination in it, the probability of each pulse and of NO_EVENT."""
        for (height, _), pulses in sorted(pulses_by_round.items()):
            strengths_by_destination: dict[int, dict[int, float]] = {}
            for number in pulses:
                event = embedding.events[number]
                strengths_by_destination.setdefault(event.destination, {})[number] = event.strength
            self.heights.append(height)
            self._outcomes.append(
                {branch: _outcome_probabilities(strengths) for branch, strengths in strengths_by_destination.items()}
            )

    def transitions(self, round_number: int, branches: Iterable[int]) -> list[Transition]:
        """Return every transition through a round, for a lineage that is in one of these branches somewhere below it.

        The list is empty if no pulse of the round concerns any of the branches.
        """
        embedding = self.embedding
        height = self.heights[round_number]
        transitions = []
        meets_a_pulse = False
        for branch in branches:
            reached_branch = embedding.branch_at(branch, height, older_at_split=False)
            outcomes = self._outcomes_for(round_number, reached_branch)
            if outcomes is None:
                transitions.append(Transition(branch, NO_EVENT, reached_branch))
                continue
            meets_a_pulse = True
            for event, probability in outcomes.items():
                to_branch = reached_branch if event == NO_EVENT else embedding.events[event].source
                transitions.append(Transition(branch, event, to_branch, math.log(probability)))
        return transitions if meets_a_pulse else []

    def _outcomes_for(self, round_number: int, branch: int) -> dict[int, float] | None:
        """Return the outcomes of a round for a lineage in a branch at its height, or None if it meets no pulse.

        If the branch ends at just that height, the lineage also meets a pulse into the ancestor that starts there.
        """
        species = self.embedding.species
        height = self.heights[round_number]
        outcomes_by_destination = self._outcomes[round_number]
        while branch not in outcomes_by_destination:
            if branch == species.root or self.embedding.tops[branch] > height:
                return None
            branch = species.parent[branch]
        return outcomes_by_destination[branch]


def _outcome_probabilities(strengths: Mapping[int, float]) -> dict[int, float]:
    """Return the probability of staying, and of each pulse into one branch, given the pulses' strengths by number.

    Pulses of unknown strength (NaN) share what the others leave evenly with staying. What is impossible is left out.
    """
    known_strengths = [strength for strength in strengths.values() if not math.isnan(strength)]
    unknown_count = len(strengths) - len(known_strengths)
    even_share = (1 - sum(known_strengths)) / (unknown_count + 1)
    probabilities = {}
    if even_share > _NEGLIGIBLE_PROBABILITY:
        probabilities[NO_EVENT] = even_share
    for number, strength in strengths.items():
        probability = even_share if math.isnan(strength) else strength
        if probability > 0:
            probabilities[number] = probability
    return probabilities
