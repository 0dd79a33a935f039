"""Count the crossings of all layers of a cloud at once, for several species orders at a time.

If no locus has more than one leaf in a species, the species order decides every x. Two subtrees of the same shape over
the same species then have the same x, whichever loci they are in. So each *distinct subtree* is placed only once, and
each pair of them that may cross is tested once, and counted as often as it occurs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.order.engines.forest import MAX_CANDIDATES, TooLargeError
from toytree_msc.order.engines.level_pairs import level_pairs
from toytree_msc.order.problem.definition import PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget

IndexArray = NDArray[np.intp]

PAIRS_PER_BATCH = 2000
"""How many pairs are tested together. Small arrays are quicker to make and to read than large ones."""
WORK_PER_COUNT = 20_000
"""The work that is charged for each count, however few orders and lines it has."""
WORK_PER_GENERATION = 2000
"""The further work that is charged for each generation of subtrees that it places."""


class _Generation(NamedTuple):
    """Distinct subtrees that can be placed together: they are equally deep, and have equally many children."""

    subtrees: IndexArray
    children: IndexArray
    """A row for the first child of each subtree, a row for the second, and so on."""


def species_order_decides(problem: Problem) -> bool:
    """Return whether the species order is all there is to choose, and no line passes under a leaf."""
    return all(not panel.lines_pass_under_leaves and panel.nslots == problem.species.ntips for panel in problem.panels)


class LayerCounter:
    """Counts the crossings of a problem for which `species_order_decides`."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        """List the distinct subtrees and their pairs. Raises TooLargeError if they are too many, or time runs out."""
        self._species = problem.species
        self._widths = np.array(problem.panels[0].species_width)
        # The first distinct subtrees are the leaves, which have the numbers of their species.
        self._subtree_with: dict[tuple[int, ...], int] = {}
        self._clades = list(range(problem.species.ntips))
        self._depths = [0] * problem.species.ntips

        pair_counts: Counter[tuple[int, int]] = Counter()
        for panel in problem.panels:
            subtree_of = self._add_subtrees(panel)
            pairs = level_pairs(problem.species, panel, [self._clades[subtree] for subtree in subtree_of])
            pair_counts.update((subtree_of[upper], subtree_of[lower]) for upper, lower in pairs)
            if len(pair_counts) > MAX_CANDIDATES or budget.expired:
                raise TooLargeError
        self._horizontals = np.array([upper for upper, _ in pair_counts], np.intp)
        self._verticals = np.array([lower for _, lower in pair_counts], np.intp)
        self._pair_counts = np.array(list(pair_counts.values()), np.int64)
        self._generations = self._list_generations()

    def work(self, order_count: int) -> int:
        """Return the work of counting so many orders at once, in positions computed and pairs of lines compared."""
        work_per_order = len(self._clades) + len(self._pair_counts)
        return order_count * work_per_order + WORK_PER_GENERATION * len(self._generations) + WORK_PER_COUNT

    def count(self, species_orders: Sequence[Sequence[int]]) -> list[int]:
        """Return the crossings of each species order, summed over the panels."""
        # These have a row for each distinct subtree, and a column for each order.
        x = np.zeros((len(self._clades), len(species_orders)))
        left = np.zeros_like(x)
        right = np.zeros_like(x)
        for column, order in enumerate(np.array(species_orders)):
            widths = self._widths[order]
            x[order, column] = np.cumsum(widths) - widths / 2
        for subtrees, children in self._generations:
            child_xs = x.take(children, axis=0)
            left[subtrees] = lowest = child_xs.min(axis=0)
            right[subtrees] = highest = child_xs.max(axis=0)
            x[subtrees] = (lowest + highest) / 2

        crossings = np.zeros(len(species_orders), np.int64)
        for start in range(0, len(self._pair_counts), PAIRS_PER_BATCH):
            batch = slice(start, start + PAIRS_PER_BATCH)
            vertical_xs = x.take(self._verticals[batch], axis=0)
            crosses = left.take(self._horizontals[batch], axis=0) < vertical_xs
            crosses &= vertical_xs < right.take(self._horizontals[batch], axis=0)
            crossings += self._pair_counts[batch] @ crosses
        return list(crossings.tolist())

    def _add_subtrees(self, panel: PanelProblem) -> list[int]:
        """Number those subtrees of a panel that are new, and return the distinct subtree at each of its vertices."""
        subtree_of = list(panel.branch[: panel.nleaves])
        for vertex in panel.inner:
            children = tuple(sorted([subtree_of[child] for child in panel.children[vertex]]))
            if children not in self._subtree_with:
                self._subtree_with[children] = len(self._clades)
                self._clades.append(self._species.common_ancestor([self._clades[child] for child in children]))
                self._depths.append(1 + max(self._depths[child] for child in children))
            subtree_of.append(self._subtree_with[children])
        return subtree_of

    def _list_generations(self) -> list[_Generation]:
        """Return the subtrees that have children in generations, each after those of its children."""
        members: dict[tuple[int, int], list[tuple[int, ...]]] = {}
        for children, subtree in self._subtree_with.items():
            members.setdefault((self._depths[subtree], len(children)), []).append((subtree, *children))
        tables = [np.array(members[key], np.intp).T.copy() for key in sorted(members)]
        return [_Generation(subtrees=table[0], children=table[1:]) for table in tables]
