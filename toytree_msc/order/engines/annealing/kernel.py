"""Simulated annealing, compiled. It uses no clock and no library mathematics, so it runs alike everywhere."""

from __future__ import annotations

from toytree_msc.order.engines.annealing.arrays import (
    BEST,
    CHILDREN,
    FIRST,
    JOINS,
    LIFTS,
    NOW,
    PAIRS,
    PORT,
    RANDOM,
    WORK,
    Ints,
    State,
    Wiring,
)
from toytree_msc.support.kernels import jit

MIRROR, SHIFT, SWAP = 1, 2, 4
"""The bits of a move: mirror a node, and move it to a sibling's place or swap the two."""


@jit
def _draw(state: State, below: int) -> int:
    """A random number under `below`, from the Park-Miller generator, which cannot overflow."""
    state.totals[RANDOM] = state.totals[RANDOM] * 48271 % 0x7FFFFFFF
    return (state.totals[RANDOM] * below) >> 31


@jit
def _recount(wiring: Wiring, state: State, node: int) -> int:
    """Fill a node's spare cells from its children and switch to them. Returns the change in crossings."""
    start, spans, order = wiring.start, state.spans, state.order
    side = 1 - state.side[node]
    left = 0.0
    for i in range(start[node, CHILDREN], start[node + 1, CHILDREN]):
        child = order[i]
        right = left + wiring.width[child]
        mirrored = order[start[-1, CHILDREN] + child]
        for k in range(start[child, LIFTS], start[child + 1, LIFTS]):
            source, target = wiring.lifts[k, 0], wiring.lifts[k, 1]
            low, high = spans[state.side[child], source, 0], spans[state.side[child], source, 1]
            spans[side, target, 0] = right - high if mirrored else left + low
            spans[side, target, 1] = right - low if mirrored else left + high
        left = right
    for k in range(start[node, JOINS], start[node + 1, JOINS]):
        source, target, kind = wiring.joins[k, 0], wiring.joins[k, 1], wiring.joins[k, 2]
        x, first = (spans[side, source, 0] + spans[side, source, 1]) / 2, kind == FIRST
        low, high = spans[side, target, 0], spans[side, target, 1]
        if kind == PORT:  # the target has the x of the transfer's child so far
            edge = min(max(low, spans[side, source, 0]), spans[side, source, 1])
            x, first = edge + wiring.pulls[k] * (low - edge), True
        spans[side, target, 0] = x if first or x < low else low
        spans[side, target, 1] = x if first or x > high else high
    cost = 0
    for k in range(start[node, PAIRS], start[node + 1, PAIRS]):
        u, v = wiring.pairs[k, 0], wiring.pairs[k, 1]
        x = (spans[side, v, 0] + spans[side, v, 1]) / 2
        cost += (spans[side, u, 0] < x) & (x < spans[side, u, 1])
    state.side[node], state.cost[side, node] = side, cost
    work = 8 + start[node + 1, PAIRS] - start[node, PAIRS] + start[node + 1, JOINS] - start[node, JOINS]
    state.totals[WORK] += work + 2 * (start[node + 1, CHILDREN] - start[node, CHILDREN])
    return cost - state.cost[1 - side, node]


@jit
def _move(wiring: Wiring, state: State, node: int, kind: int, source: int, target: int) -> None:
    """Change `node`, which is child number `source`. With the two numbers exchanged it undoes itself."""
    order, base = state.order, wiring.start[wiring.parent[node], CHILDREN]
    order[wiring.start[-1, CHILDREN] + node] ^= kind & MIRROR
    if kind & SWAP:
        order[base + source] = order[base + target]
    else:
        step = 1 if target > source else -1
        while source != target:
            order[base + source] = order[base + source + step]
            source += step
    order[base + target] = node


@jit
def anneal(
    wiring: Wiring,
    state: State,
    reset: Ints,
    moves: Ints,
    stride: int,
    steps: int,
    odds: float,
    cooling: float,
) -> float:
    """Try `steps` random moves and keep the best order met. Returns the odds to go on with.

    A move that adds k crossings is taken with the probability odds ** k, and the odds shrink by the
    factor `cooling` at each step. A row of `moves` is (node, kind, copies `stride` apart). If `reset`
    lists nodes, children first, the search first returns to the best order and recounts those.
    """
    # `+ 0` widens to 64 bits, so that each helper is compiled for one type only.
    order, best, totals, parent = state.order, state.best, state.totals, wiring.parent
    for i in range(len(order) if len(reset) else 0):
        order[i] = best[i]
    for i in range(len(reset)):
        totals[NOW] += _recount(wiring, state, reset[i] + 0)
    if len(reset):
        totals[BEST] = totals[NOW]
    for _ in range(steps):
        if totals[BEST] == 0:
            break
        odds *= cooling
        row = _draw(state, len(moves))
        node, kind, end = moves[row, 0] + 0, moves[row, 1] + 0, moves[row, 0] + moves[row, 2] * stride
        base, source = wiring.start[parent[node], CHILDREN], 0
        while order[base + source] != node:
            source += 1
        target = source
        if kind > MIRROR:
            target = _draw(state, wiring.start[parent[node] + 1, CHILDREN] - base - 1)
            target += target >= source

        allowed, chance, luck = 0, odds, (_draw(state, 1 << 30) + 1) / (1 << 30)
        while luck < chance:
            allowed, chance = allowed + 1, chance * odds
        length, may_vanish = 0, 0
        for copy in range(node, end, stride):
            _move(wiring, state, copy, kind, source, target)
            above = parent[copy]
            while above >= 0:
                state.path[length] = above
                may_vanish += state.cost[state.side[above], above]
                length, above = length + 1, parent[above]
        change, done = 0, 0
        while done < length and change - may_vanish <= allowed:
            above = state.path[done]
            may_vanish -= state.cost[state.side[above], above]
            change += _recount(wiring, state, above + 0)
            done += 1

        if change - may_vanish > allowed:
            for i in range(done):
                state.side[state.path[i]] ^= 1
            for copy in range(node, end, stride):
                _move(wiring, state, copy, kind, target, source)
            continue
        totals[NOW] += change
        if change < 0 and totals[NOW] <= totals[BEST]:
            totals[BEST] = totals[NOW]
            for i in range(len(order)):
                best[i] = order[i]
    return odds
