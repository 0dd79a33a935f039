"""The x of every vertex, as a linear expression in the variables that order siblings.

A node of the forest (`OrderForest`) starts where its parent does, plus the width of each sibling that comes before it.
Widths are constants, so that is linear. A leaf is in the middle of its node, and a coalescence midway between its
children, which is linear too. Only a polytomy is not: it needs its outermost children, which get their own variables.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.order.engines.forest import NO_PARENT, OrderForest
from toytree_msc.order.engines.linear.sibling_order import SiblingOrder
from toytree_msc.order.engines.linear.system import CONSTANT, LinearExpression, LinearSystem, add_to, difference

ROUNDING = 2.0**-44
"""The share of the drawing's width below which a difference of x may be due to rounding in the count of crossings."""
LEFTWARD = -1
"""The sign of a step toward smaller x."""
RIGHTWARD = 1
"""The sign of a step toward larger x."""


class LinearPositions:
    """Makes the expressions for x when they are first asked for, and keeps them. Callers must not change them."""

    def __init__(self, forest: OrderForest, system: LinearSystem, sibling_order: SiblingOrder) -> None:
        """Start without expressions."""
        self.tolerance = ROUNDING * max(forest.width)
        """Two x that differ by no more than this count as equal."""
        self._forest = forest
        self._system = system
        self._sibling_order = sibling_order
        self._left_of_node: dict[int, LinearExpression] = {}
        self._x_of_vertex: dict[int, LinearExpression] = {}

    def x(self, vertex: int) -> LinearExpression:
        """Return the x of a vertex. Those below it are worked out first, with a stack, since trees can be very deep."""
        known = self._x_of_vertex
        stack = [vertex]
        while vertex not in known:
            missing = [child for child in self._depends_on(stack[-1]) if child not in known]
            if missing:
                stack += missing
            else:
                ready = stack.pop()
                known[ready] = self._new_x(ready)
        return known[vertex]

    def _depends_on(self, vertex: int) -> Sequence[int]:
        """Return the vertices whose x is needed for that of a vertex."""
        children = self._forest.vertex_children[vertex]
        if vertex in self._forest.landings:
            transferred_child, _ = children
            return [transferred_child] if self._forest.landings[vertex].pull else []
        return [] if self._is_centred(vertex) else children

    def _is_centred(self, vertex: int) -> bool:
        """Return whether a vertex is always in the middle of its node: a leaf, or a parent of leaves of one species."""
        forest = self._forest
        children = forest.vertex_children[vertex]
        if not children:
            return True
        is_in_block = forest.vertex_container[vertex] >= forest.nspecies_nodes
        return is_in_block and not any(forest.vertex_children[child] for child in children)

    def _new_x(self, vertex: int) -> LinearExpression:
        """Return the x of a vertex, given those that it depends on."""
        forest = self._forest
        node = forest.vertex_container[vertex]
        if vertex in forest.landings:
            return self._landing_x(vertex)
        if self._is_centred(vertex):
            centre = dict(self._left_side(node))
            add_to(centre, {CONSTANT: forest.width[node]}, 0.5)
            return centre
        ends = [self._x_of_vertex[child] for child in forest.vertex_children[vertex]]
        if len(ends) > 2:
            ends = [self._outermost(ends, node, LEFTWARD), self._outermost(ends, node, RIGHTWARD)]
        midpoint: LinearExpression = {}
        for end in ends:
            add_to(midpoint, end, 0.5)
        return midpoint

    def _left_side(self, node: int) -> LinearExpression:
        """Return the x of a node's left side. A root's is 0."""
        forest = self._forest
        unknown_path = []
        ancestor = node
        while ancestor not in self._left_of_node and forest.parent[ancestor] != NO_PARENT:
            unknown_path.append(ancestor)
            ancestor = forest.parent[ancestor]
        left = self._left_of_node.get(ancestor, {})
        for descendant in reversed(unknown_path):
            left = self._left_of_node[descendant] = dict(left)
            self._system.nstored_terms += len(left)
            self._system.check_size()
            for sibling in forest.children[forest.parent[descendant]]:
                if sibling != descendant:
                    comes_first = self._sibling_order.is_before(sibling, descendant)
                    add_to(left, comes_first.as_expression(), forest.width[sibling])
        return left

    def _landing_x(self, vertex: int) -> LinearExpression:
        """Return the x at which a transfer lands. The order of its two branches says on which side that is."""
        forest = self._forest
        child, port = forest.vertex_children[vertex]
        entered_node = forest.vertex_container[vertex]
        landing = forest.landings[vertex]
        inset = forest.port_inset[port]
        comes_from_right = self._sibling_order.is_before(*forest.diverging_ancestors(entered_node, landing.from_node))
        x = dict(self._left_side(entered_node))
        add_to(x, {CONSTANT: inset})
        add_to(x, comes_from_right.as_expression(), forest.width[entered_node] - 2 * inset)
        if landing.pull:
            add_to(x, difference(self._x_of_vertex[child], x), landing.pull)
        return x

    def _outermost(self, xs: Sequence[LinearExpression], node: int, direction: int) -> LinearExpression:
        """Return the x that is furthest LEFTWARD or RIGHTWARD among several, which all lie within a node.

        It is a new continuous variable, which runs across the node. Constraints keep it at or beyond each of the x,
        and exactly on one of them, which further variables choose.
        """
        system = self._system
        width = self._forest.width[node]
        share_of_width = system.new_variable()
        system.continuous.add(share_of_width)
        outermost = {**self._left_side(node), share_of_width: width}
        choices = [system.new_literal() for _ in xs]
        system.require_any(*choices)
        for x, is_chosen in zip(xs, choices, strict=True):
            overshoot: LinearExpression = {}
            add_to(overshoot, outermost, direction)
            add_to(overshoot, x, -direction)
            # overshoot >= 0
            at_or_beyond = {CONSTANT: self.tolerance}
            add_to(at_or_beyond, overshoot)
            # overshoot <= 0 if this x is chosen, and else overshoot <= width, which always holds
            on_chosen = difference({CONSTANT: self.tolerance}, overshoot)
            add_to(on_chosen, is_chosen.negated().as_expression(), width)
            system.constraints += [at_or_beyond, on_chosen]
        return outermost
