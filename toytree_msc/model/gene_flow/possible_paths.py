"""Describe all paths that a gene tree can take through pulses of gene flow by a few variables.

A path says, for each lineage and each pulse that it meets, whether it moves or stays. It is possible only if lineages
that coalesce are then in one branch. There can be exponentially many, so they are not listed. Instead, each open choice
becomes a variable of a factor graph, and an assignment of values to all variables is a path.

Take the species tree ((A:1,B:1):1,C:2), with a pulse of strength 0.3 from C into B at the height 0.5.

- If b and c coalesce at 0.8, b must have moved to C. There is one path, and no variable.
- If they coalesce at 2.5, in the root, b may have stayed or moved. That is one variable, with the weights 0.7 and 0.3.

A *round* is the pulses that a lineage meets at one moment, and a *transition* is one way through a round: staying, or
moving by one of its pulses.

Two passes find the variables. Going up from the leaves, each vertex gets the branches that it can be in. Going down
from the root, a variable is made wherever several transitions lead to the same branch. Elsewhere a lineage's branch
follows from a variable that was made above it.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Locus
from toytree_msc.model.fitting.by_heights import MisfitError
from toytree_msc.model.gene_flow.factor_graph import FactorGraph
from toytree_msc.model.gene_flow.pulse_schedule import NO_EVENT, PulseSchedule, Transition

NO_VARIABLE = -1
"""Stands in place of a variable's number for what is the same on all paths."""

_MAX_NAMED_LEAVES = 4
"""How many leaves of a clade a message lists."""


class LineageLocation(NamedTuple):
    """The branch that a lineage is in at some height, as it depends on the path."""

    variable: int
    """The variable that decides it, or NO_VARIABLE."""
    branches: Sequence[int]
    """The branch for each value of that variable. With NO_VARIABLE there is just one."""


class EdgeSegment(NamedTuple):
    """A stretch of the edge above a vertex, which ends at a round of pulses or at the end of the edge."""

    vertex: int
    low: float
    high: float
    location: LineageLocation
    """Where the lineage is at the low end."""
    events: Sequence[int]
    """The event that it takes at the high end, or NO_EVENT, for each value of the location's variable."""


class _SegmentOptions(NamedTuple):
    """A segment of an edge before it has a variable: its two heights, and all transitions from its low end."""

    low: float
    high: float
    transitions: list[Transition]


class PossiblePaths:
    """The possible paths of one locus."""

    def __init__(self, schedule: PulseSchedule, locus: Locus, tolerance: float) -> None:
        """Find the paths of a locus whose leaves are in their species, but whose coalescences are not yet placed.

        A coalescence that no path allows is lifted to the lowest height that one does. If that is higher by more than
        `tolerance`, MisfitError is raised.
        """
        self._schedule = schedule
        self._embedding = schedule.embedding
        self._locus = locus
        self.heights = list(locus.heights)
        """The height of each vertex, after any lifting."""
        self.graph = FactorGraph(unary=[], pairwise={})
        """The variables, with the log probabilities of moving and of staying. The coalescent density is not in it."""
        self.locations: dict[int, LineageLocation] = {}
        """The location of each vertex."""
        self.segments: list[EdgeSegment] = []
        """The segments of all edges, by vertex and then from the youngest."""

        self._possible_branches = [[branch] for branch in locus.branch]
        for vertex in locus.tree.inner:
            self._possible_branches.append(self._fit_coalescence(vertex, tolerance))
        self._make_variables()

    def _fit_coalescence(self, vertex: int, tolerance: float) -> list[int]:
        """Return the branches that all children of a vertex can reach, and lift the vertex until there is one."""
        children = self._locus.tree.children[vertex]
        given_height = self.heights[vertex]
        height = max(given_height, *(self.heights[child] for child in children))
        branches = self._common_branches(children, height)
        if not branches:
            # Lineages that are apart can come together only at a split or a pulse.
            splits_and_pulses = {*self._embedding.heights, *self._schedule.heights}
            for candidate in sorted(candidate for candidate in splits_and_pulses if candidate > height):
                height = candidate
                branches = self._common_branches(children, height)
                if branches:
                    break
        if height - given_height > tolerance:
            raise self._misfit_error(vertex, lowest_possible=height)
        self.heights[vertex] = height
        return branches

    def _common_branches(self, vertices: Sequence[int], height: float) -> list[int]:
        """Return the branches in which the lineages above all of these vertices can be at a height."""
        reachable = []
        for vertex in vertices:
            last_segment = self._edge_options(vertex, height)[-1]
            reachable.append([transition.to_branch for transition in last_segment.transitions])
        first, *others = reachable
        return [branch for branch in dict.fromkeys(first) if all(branch in branches for branches in others)]

    def _edge_options(self, vertex: int, top: float) -> list[_SegmentOptions]:
        """Cut the edge from a vertex up to the height `top` at each round of pulses that its lineage may meet.

        At equal heights, a pulse comes after a leaf, but before a coalescence.
        """
        schedule = self._schedule
        low = self.heights[vertex]
        if vertex < self._locus.tree.ntips:
            first_round = bisect_left(schedule.heights, low)
        else:
            first_round = bisect_right(schedule.heights, low)
        branches = self._possible_branches[vertex]
        segments = []
        for round_number in range(first_round, bisect_right(schedule.heights, top)):
            transitions = schedule.transitions(round_number, branches)
            if transitions:
                high = schedule.heights[round_number]
                segments.append(_SegmentOptions(low, high, transitions))
                branches = list(dict.fromkeys(transition.to_branch for transition in transitions))
                low = high
        staying = [
            Transition(branch, NO_EVENT, self._embedding.branch_at(branch, top, older_at_split=True))
            for branch in branches
        ]
        segments.append(_SegmentOptions(low, top, staying))
        return segments

    def _make_variables(self) -> None:
        """Go down from the root, and fill in the graph, the locations and the segments."""
        gene = self._locus.tree
        # The root may be in several branches. It is treated as if all of them led to one place above it.
        anywhere = 0
        root_transitions = [Transition(branch, NO_EVENT, anywhere) for branch in self._possible_branches[gene.root]]
        self.locations[gene.root], _ = self._descend(LineageLocation(NO_VARIABLE, [anywhere]), root_transitions)
        for vertex in reversed(range(gene.root)):
            parent = gene.parent[vertex]
            location = self.locations[parent]
            for options in reversed(self._edge_options(vertex, top=self.heights[parent])):
                location, events = self._descend(location, options.transitions)
                self.segments.append(EdgeSegment(vertex, options.low, options.high, location, events))
            self.locations[vertex] = location
        self.segments.reverse()

    def _descend(self, above: LineageLocation, transitions: Sequence[Transition]) -> tuple[LineageLocation, list[int]]:
        """Return a lineage's location below some transitions, given that above them, and the event for each value.

        If just one transition leads to each branch above, the variable above decides that too, and gets the
        transitions' probabilities. Otherwise a new variable is made, with a value for each transition.
        """
        arrivals_by_value = [
            [transition for transition in transitions if transition.to_branch == branch] for branch in above.branches
        ]
        if all(len(arrivals) == 1 for arrivals in arrivals_by_value):
            variable = above.variable
            by_value = [arrivals[0] for arrivals in arrivals_by_value]
            if variable != NO_VARIABLE:
                self.graph.unary[variable] += [transition.log_probability for transition in by_value]
        else:
            by_value = [transition for transition in transitions if transition.to_branch in above.branches]
            variable = self._add_variable(by_value, above)
        below = LineageLocation(variable, [transition.from_branch for transition in by_value])
        return below, [transition.event for transition in by_value]

    def _add_variable(self, transitions: Sequence[Transition], above: LineageLocation) -> int:
        """Add a variable that chooses one of the transitions, and return its number.

        A pairwise factor rules out each transition that does not lead to the branch which the variable above chooses.
        """
        variable = len(self.graph.unary)
        self.graph.unary.append(np.array([transition.log_probability for transition in transitions]))
        if len(set(above.branches)) > 1:
            agree = np.equal.outer(above.branches, [transition.to_branch for transition in transitions])
            self.graph.pairwise[above.variable, variable] = np.where(agree, 0.0, -np.inf)
        return variable

    def _misfit_error(self, vertex: int, lowest_possible: float) -> MisfitError:
        """Return the error for a coalescence that is lower than any path allows."""
        gene = self._locus.tree
        children = gene.children[vertex]
        first_clade = comma_list(gene.clade(children[0]), _MAX_NAMED_LEAVES)
        last_clade = comma_list(gene.clade(children[-1]), _MAX_NAMED_LEAVES)
        message = (
            f"No path through the gene flow explains locus {self._locus.name!r}: the lineages of {first_clade} and of "
            f"{last_clade} coalesce at the height {self.heights[vertex]:.6g}, but can meet only from "
            f"{lowest_possible:.6g} on."
        )
        return MisfitError(str(gene.error(message)))
