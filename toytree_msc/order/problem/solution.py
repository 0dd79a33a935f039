"""What a built-in strategy may spend, and what it returns."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from toytree_msc.order.problem.crossings import count_crossings
from toytree_msc.order.problem.definition import Arrangement, Problem


@dataclass(frozen=True)
class Budget:
    """The time that one call of a strategy may take, with its random seed and a way to report progress."""

    seed: int = 0
    deadline: float = math.inf
    """When to stop, in seconds on the clock of `time.monotonic`."""
    report: Callable[[int], None] = lambda crossings: None
    """Called now and then with the fewest crossings so far."""

    @property
    def remaining(self) -> float:
        """The seconds until the deadline, which are negative after it."""
        return self.deadline - time.monotonic()

    @property
    def expired(self) -> bool:
        """Whether the deadline has come."""
        return self.remaining <= 0


@dataclass(frozen=True)
class Solution:
    """An order with its crossings, and with what has been proved about the fewest possible."""

    arrangement: Arrangement
    crossings: int
    lower_bound: int = 0
    """No valid order has fewer crossings than this."""

    @classmethod
    def counted(cls, problem: Problem, arrangement: Arrangement) -> Solution:
        """Return an arrangement as a solution, with its crossings counted and nothing proved."""
        return cls(arrangement, count_crossings(problem, arrangement))

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no order has fewer crossings."""
        return self.crossings == self.lower_bound

    def or_better(self, other: Solution) -> Solution:
        """Return this solution unless the other has fewer crossings, with the higher lower bound of the two."""
        best = other if other.crossings < self.crossings else self
        return best.bounded(max(self.lower_bound, other.lower_bound))

    def bounded(self, lower_bound: int) -> Solution:
        """Return this solution with its lower bound raised to `lower_bound`, unless it is higher already."""
        return replace(self, lower_bound=max(lower_bound, self.lower_bound))
