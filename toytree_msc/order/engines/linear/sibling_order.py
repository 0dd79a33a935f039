"""The variables that stand for an order: one for each two siblings in the forest, which says which comes first.

The forest (`OrderForest`) is the species tree with each species' gene subtrees below it, so that an order of every
node's children is an order of all species and leaves. A node gets its variables only when a constraint first needs one.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from toytree_msc.order.engines.forest import OrderForest
from toytree_msc.order.engines.linear.system import TRUE, LinearSystem, ModelLiteral
from toytree_msc.order.problem.definition import Arrangement


class SiblingOrder:
    """Makes the order variables of a linear system, and translates between their values and arrangements."""

    def __init__(self, forest: OrderForest, system: LinearSystem) -> None:
        """Start without variables."""
        self._forest = forest
        self._system = system
        self._initial_place = {}
        """The place of each node among its siblings in `forest.children`."""
        for children in forest.children:
            for place, child in enumerate(children):
                self._initial_place[child] = place
        self._variable_of: dict[tuple[int, int], int] = {}
        """For two siblings in their initial order, the variable that is true if they keep that order."""
        self._held_pair = () if forest.problem.fixed else tuple(forest.children[forest.problem.species.root][:2])
        """The root's first two children. Mirroring a drawing keeps its crossings, so they need no variable."""

    def is_before(self, first: int, second: int) -> ModelLiteral:
        """Return the literal that holds if the node `first` stands left of its sibling `second`."""
        if self._initial_place[first] > self._initial_place[second]:
            return self.is_before(second, first).negated()
        pair = self._free_pair(first, second)
        if pair is None:
            return TRUE
        if pair not in self._variable_of:
            self._add_variables(self._forest.parent[pair[0]])
        return ModelLiteral(self._variable_of[pair], positive=True)

    def require_transitivity(self) -> None:
        """Add the constraints that make the variables an order: if a is before b and b before c, a is before c.

        Call it last, when all nodes that matter have their variables.
        """
        parents = dict.fromkeys(self._forest.parent[first] for first, _ in self._variable_of)
        for parent in parents:
            for a, b, c in combinations(self._forest.children[parent], 3):
                cycle = [self.is_before(a, b), self.is_before(b, c), self.is_before(c, a)]
                self._system.require_any(*cycle)
                self._system.require_any(*(literal.negated() for literal in cycle))
                self._system.check_size()

    def arrangement(self, values: Sequence[float]) -> Arrangement:
        """Return the order that the variables' values stand for. Siblings without a variable stay as they are."""
        ordered_children = []
        for siblings in self._forest.children:
            nbefore = dict.fromkeys(siblings, 0)
            for first, second in combinations(siblings, 2):
                pair = self._free_pair(first, second)
                # A solver's values may be a little off 0 and 1.
                if pair is None or pair not in self._variable_of or values[self._variable_of[pair]] > 0.5:
                    nbefore[second] += 1
                else:
                    nbefore[first] += 1
            ordered_children.append(sorted(siblings, key=nbefore.__getitem__))
        return self._forest.arrangement(ordered_children)

    def values(self, arrangement: Arrangement) -> dict[int, bool]:
        """Return the value that each order variable has in an arrangement."""
        place_of = {}
        for children in self._forest.children_in(arrangement):
            for place, child in enumerate(children):
                place_of[child] = place
        return {variable: place_of[first] < place_of[second] for (first, second), variable in self._variable_of.items()}

    def _free_pair(self, first: int, second: int) -> tuple[int, int] | None:
        """Return the key of the variable for two siblings in their initial order, or None if they must keep that order.

        All panels share the species order, so species nodes go by their copies in the first panel.
        """
        forest = self._forest
        if first >= forest.nspecies_nodes:
            return first, second
        pair = (first % forest.nodes_per_panel, second % forest.nodes_per_panel)
        if forest.problem.fixed or pair == self._held_pair:
            return None
        return pair

    def _add_variables(self, parent: int) -> None:
        """Add a variable for each two children of a node."""
        for pair in combinations(self._forest.children[parent], 2):
            if pair != self._held_pair:
                self._variable_of[pair] = self._system.new_variable()
