"""The problem as linear rows over 0/1 variables, shared by the ILP and the built-in prover.

One variable per two siblings in the forest of choices says which comes first, which makes every x a
linear expression. A crossing needs two comparisons of x to hold. A comparison is often a constant or
just one of those variables; otherwise it gets its own, with a big-M from its own range.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from toytree_msc.order.engines.forest import ChoiceForest, TooLargeError
from toytree_msc.order.problem.definition import Arrangement

ONE = -1
Terms = dict[int, float]
"""A linear expression: variable to coefficient, with the constant under ONE. A row means `>= 0`."""
ROUNDING = 2.0**-44
"""Share of the drawing's width below which a difference of x may be the counter's rounding."""
TERMS_PER_ROW = 10
"""An x has a term per node above it, so in a very deep tree these expressions would outweigh the rows."""


class Literal(NamedTuple):
    """A variable or its negation. The variable ONE is always 1."""

    variable: int
    positive: bool

    def negated(self) -> Literal:
        return Literal(self.variable, not self.positive)


TRUE, FALSE = Literal(ONE, True), Literal(ONE, False)


class LinearModel:
    """The least of `certain` plus the `crossing` variables under `rows` is the fewest crossings.

    A polytomy's x is not linear in the orders: it needs its outermost children, as continuous variables.
    """

    def __init__(self, forest: ChoiceForest, max_rows: float = math.inf) -> None:
        self._forest, self._fixed = forest, forest.problem.fixed
        self.count = 0
        self.continuous: set[int] = set()
        """The variables that range from 0 to 1. All others are 0 or 1."""
        self.rows: list[Terms] = []
        self.crossing: dict[int, list[int]] = {}
        """The crossing variables, by the node that decides them."""
        self.certain = 0
        self._max_rows, self._terms = max_rows, 0
        self._first: dict[tuple[int, int], int] = {}
        self._lefts: dict[int, Terms] = {}
        self._xs: dict[int, Terms] = {}
        self._signs: dict[tuple[int, int], Literal] = {}
        self._sides: dict[tuple[int, int], Literal] = {}
        self._place = {child: i for kids in forest.children for i, child in enumerate(kids)}
        # Mirroring a drawing keeps its crossings, so the root's first two children may keep their order.
        self._unmirrored = () if self._fixed else tuple(forest.children[forest.stride - 1][:2])
        self._noise = ROUNDING * max(forest.width)
        for u, v, node in forest.pairs:
            self._add_pair(u, v, node)
            self._check_size()
        self._add_transitivity()

    def arrangement(self, values: Sequence[float]) -> Arrangement:
        """The order that a solution stands for. Orders that never mattered stay as they are."""

        def place(node: int, siblings: Sequence[int]) -> int:
            firsts = (self._before(other, node, create=False) for other in siblings if other != node)
            return sum((v == ONE or values[v] > 0.5) == positive for v, positive in firsts)

        children = self._forest.children
        return self._forest.arrangement([sorted(kids, key=lambda c: place(c, kids)) for kids in children])

    def assignment(self, arrangement: Arrangement) -> dict[int, bool]:
        """The order variables' values for an arrangement."""
        place = {child: i for kids in self._forest.children_in(arrangement) for i, child in enumerate(kids)}
        return {variable: place[a] < place[b] for (a, b), variable in self._first.items()}

    def require(self, *literals: Literal) -> None:
        """Add the row that one of the literals holds."""
        row: Terms = {ONE: -1.0}
        for literal in literals:
            _add(row, _as_terms(literal), 1)
        self.rows.append(row)

    def _new(self) -> int:
        self.count += 1
        return self.count - 1

    def _before(self, a: int, b: int, create: bool = True) -> Literal:
        """That sibling `a` comes before `b`."""
        forest = self._forest
        if self._place[a] > self._place[b]:
            return self._before(b, a, create).negated()
        if a < forest.species_nodes:
            a, b = a % forest.stride, b % forest.stride
            if self._fixed or (a, b) == self._unmirrored:
                return TRUE
        if (a, b) not in self._first:
            if not create:
                return TRUE
            pairs = combinations(forest.children[forest.parent[a]], 2)
            self._first.update((pair, self._new()) for pair in pairs if pair != self._unmirrored)
        return Literal(self._first[a, b], True)

    def _add_transitivity(self) -> None:
        for node in {self._forest.parent[a]: None for a, _ in self._first}:
            for a, b, c in combinations(self._forest.children[node], 3):
                cycle = self._before(a, b), self._before(b, c), self._before(c, a)
                self.require(*cycle)
                self.require(*(literal.negated() for literal in cycle))
                self._check_size()

    def _check_size(self) -> None:
        if max(len(self.rows), self._terms / TERMS_PER_ROW) > self._max_rows or self._forest.budget.expired:
            raise TooLargeError

    def _left(self, node: int) -> Terms:
        """The x of a node's left edge."""
        forest, path = self._forest, []
        while node not in self._lefts and forest.parent[node] >= 0:
            path.append(node)
            node = forest.parent[node]
        terms = self._lefts.get(node, {})
        for node in reversed(path):
            terms = self._lefts[node] = dict(terms)
            self._terms += len(terms)
            self._check_size()
            for sibling in forest.children[forest.parent[node]]:
                if sibling != node:
                    _add(terms, _as_terms(self._before(sibling, node)), forest.width[sibling])
        return terms

    def _x(self, vertex: int) -> Terms:
        forest, stack = self._forest, [vertex]
        while vertex not in self._xs:
            top = stack[-1]
            kids, node = forest.below[top], forest.within[top]
            if top in forest.landings and (kids[0] in self._xs or not forest.landings[top].pull):
                self._xs[stack.pop()] = self._landing(top)
            elif top in forest.landings:
                stack.append(kids[0])
            elif not kids or (node >= forest.species_nodes and not any(forest.below[k] for k in kids)):
                self._xs[stack.pop()] = _add(dict(self._left(node)), {ONE: forest.width[node]}, 0.5)
            elif missing := [child for child in kids if child not in self._xs]:
                stack += missing
            else:
                self._xs[stack.pop()] = self._midpoint([self._xs[child] for child in kids], node)
        return self._xs[vertex]

    def _landing(self, vertex: int) -> Terms:
        """The order of the two branches says at which end of its port it is."""
        forest = self._forest
        (child, port), node, (origin, pull) = forest.below[vertex], forest.within[vertex], forest.landings[vertex]
        from_right = _as_terms(self._before(*self._parting(node, origin)))
        edge = _add(
            _add(dict(self._left(node)), {ONE: forest.ports[port]}, 1),
            from_right,
            forest.width[node] - 2 * forest.ports[port],
        )
        return _add(edge, _add(dict(self._xs[child]), edge, -1), pull) if pull else edge

    def _midpoint(self, xs: list[Terms], node: int) -> Terms:
        if len(xs) > 2:
            xs = [self._extreme(xs, node, -1), self._extreme(xs, node, 1)]
        return _add(_add({}, xs[0], 0.5), xs[1], 0.5)

    def _extreme(self, xs: list[Terms], node: int, sign: int) -> Terms:
        """The largest of the xs within a node, or with `sign` -1 the smallest: beyond all, and on a chosen one."""
        width, variable = self._forest.width[node], self._new()
        self.continuous.add(variable)
        extreme = {**self._left(node), variable: width}
        chosen = [Literal(self._new(), True) for _ in xs]
        self.require(*chosen)
        for x, literal in zip(xs, chosen, strict=True):
            beyond = _add(_add({}, extreme, sign), x, -sign)
            self.rows.append(_add({ONE: self._noise}, beyond, 1))
            self.rows.append(_add(_add({ONE: self._noise}, beyond, -1), _as_terms(literal.negated()), width))
        return extreme

    def _is_left(self, a: int, b: int) -> Literal:
        """A literal that must hold if vertex `a` is strictly left of `b`."""
        if (a, b) not in self._signs:
            self._signs[a, b] = self._compare(a, b)
        return self._signs[a, b]

    def _parting(self, a: int, b: int) -> tuple[int, int]:
        """The siblings that are over two nodes; or twice the one that is over the other."""
        parent, depth = self._forest.parent, self._forest.depth
        while depth[a] != depth[b] or parent[a] != parent[b]:
            if depth[a] >= depth[b]:
                a = parent[a]
            else:
                b = parent[b]
        return a, b

    def _compare(self, a: int, b: int) -> Literal:
        over_a, over_b = self._parting(self._forest.within[a], self._forest.within[b])
        if over_a != over_b:
            return self._before(over_a, over_b)
        xa, xb = self._x(a), self._x(b)
        lead = {v: c for v, c in _add(dict(xb), xa, -1).items() if c}
        constant = lead.pop(ONE, 0.0) - self._noise
        low = constant + sum(c for c in lead.values() if c < 0)
        high = constant + sum(c for c in lead.values() if c > 0)
        if high <= 0 or low > 0:
            return Literal(ONE, low > 0)
        heaviest = max(lead, key=lambda variable: abs(lead[variable]))
        if high <= abs(lead[heaviest]) > -low and heaviest not in self.continuous:
            return Literal(heaviest, lead[heaviest] > 0)
        # One variable serves both directions: lines at one x can be drawn apart without a new crossing.
        sign = self._sides[a, b] = self._sides[b, a].negated() if (b, a) in self._sides else Literal(self._new(), True)
        self.rows.append(_add(_add({ONE: -constant}, _as_terms(sign), high), lead, -1))
        return sign

    def _add_pair(self, u: int, v: int, node: int) -> None:
        ways = []
        for a, b in permutations(self._forest.below[u], 2):
            one = self._is_left(a, v)
            other = FALSE if one == FALSE else self._is_left(v, b)
            if other not in (FALSE, one.negated()):
                ways.append(list({literal.negated(): None for literal in (one, other) if literal != TRUE}))
        if [] in ways:
            self.certain += 1
        elif ways:
            crossing = self._new()
            self.crossing.setdefault(node, []).append(crossing)
            for way in ways:
                self.require(Literal(crossing, True), *way)


def _as_terms(literal: Literal) -> Terms:
    if literal.positive:
        return {literal.variable: 1.0}
    return {} if literal == FALSE else {ONE: 1.0, literal.variable: -1.0}


def _add(total: Terms, terms: Terms, factor: float) -> Terms:
    for variable, coefficient in terms.items():
        total[variable] = total.get(variable, 0.0) + factor * coefficient
    return total
