"""What a built-in strategy is given and what it gives back."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from toytree_msc.order.problem.crossings import crossings
from toytree_msc.order.problem.definition import Arrangement, Problem


@dataclass(frozen=True)
class Budget:
    """What one call of a strategy may spend, with its seed and a way to report progress."""

    seed: int = 0
    deadline: float = math.inf
    report: Callable[[int], None] = lambda crossings: None
    """Called now and then with the fewest crossings so far."""

    @property
    def remaining(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def expired(self) -> bool:
        return self.remaining <= 0


@dataclass(frozen=True)
class Solution:
    """A counted arrangement, and a number of crossings that no arrangement beats."""

    arrangement: Arrangement
    crossings: int
    lower_bound: int = 0

    @classmethod
    def counted(cls, problem: Problem, arrangement: Arrangement) -> Solution:
        return cls(arrangement, crossings(problem, arrangement))

    @property
    def optimal(self) -> bool:
        return self.crossings == self.lower_bound

    def or_better(self, other: Solution) -> Solution:
        """This one unless the other has fewer crossings, with the higher bound of the two."""
        best = other if other.crossings < self.crossings else self
        return best.bounded(max(self.lower_bound, other.lower_bound))

    def bounded(self, lower_bound: int) -> Solution:
        return replace(self, lower_bound=max(lower_bound, self.lower_bound))
