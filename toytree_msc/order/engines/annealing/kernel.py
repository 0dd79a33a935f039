"""The inner loop of simulated annealing, which numba compiles.

A step makes a random move, such as mirroring a clade, and recounts the crossings. It keeps the move or undoes it,
depending on how many crossings were added and on chance. `arrays` explains the spans, cells, copies and joins with
which only the nodes above the move are recounted. A step costs about as much as those nodes have cells and candidate
crossings.

The kernel uses no clock and no library mathematics, so it gives the same result on every machine.
"""

from __future__ import annotations

from toytree_msc.order.engines.annealing.arrays import (
    BEST_CROSSINGS,
    CANDIDATES,
    CHILDREN,
    COPIES,
    CROSSINGS,
    FIRST_CHILD,
    FROM_CELL,
    HORIZONTAL_CELL,
    JOIN_KIND,
    JOINS,
    LEFT,
    PORT,
    RANDOM_STATE,
    RIGHT,
    TO_CELL,
    VERTICAL_CELL,
    WORK,
    AnnealingState,
    AnnealingTables,
    Int32Array,
)
from toytree_msc.order.engines.annealing.moves import MIRROR, MOVE_KIND, MOVE_NODE, MOVE_PANELS, SWAP
from toytree_msc.order.engines.forest import NO_PARENT
from toytree_msc.support.kernels import jit, kernel_helper

RANDOM_BITS = 31
"""The number of bits in the state of the Park-Miller random generator."""
RANDOM_MODULUS = (1 << RANDOM_BITS) - 1
"""The prime modulus of that generator."""
RANDOM_MULTIPLIER = 48271
"""The multiplier of that generator."""
PROBABILITY_STEPS = 1 << 30
"""A random probability is a whole number of parts in this many."""
WORK_PER_NODE = 8
"""The work that is charged for recounting a node, besides 1 for each of its joins and candidates."""
WORK_PER_CHILD = 2
"""The further work that is charged for each child of a recounted node."""


@jit
def anneal(
    tables: AnnealingTables,
    state: AnnealingState,
    moves: Int32Array,
    nsteps: int,
    acceptance: float,
    cooling: float,
    recount_all: bool,
) -> float:
    """Try `nsteps` random rows of `moves`, remember the best order met, and return the acceptance to go on with.

    A move that adds k crossings is kept with the probability `acceptance ** k`, and the acceptance shrinks by the
    factor `cooling` at each step. Set `recount_all` if the order in `state` was replaced since the last call.
    """
    counters = state.counters
    if recount_all:
        for index in range(len(tables.inner_nodes)):
            counters[CROSSINGS] += _recount_node(tables, state, tables.inner_nodes[index])
        counters[BEST_CROSSINGS] = counters[CROSSINGS]
    for _ in range(nsteps):
        if counters[BEST_CROSSINGS] == 0:
            break
        acceptance *= cooling
        move = _random_below(state, len(moves))
        node = moves[move, MOVE_NODE]
        kind = moves[move, MOVE_KIND]
        old_place, new_place = _draw_places(tables, state, node, kind)
        allowed_increase = _draw_allowed_increase(state, acceptance)

        path_length = 0
        for panel in range(moves[move, MOVE_PANELS]):
            moved_node = node + panel * tables.nodes_per_panel
            _move_node(tables, state, moved_node, kind, old_place, new_place)
            path_length = _add_ancestors_to_path(tables, state, moved_node, path_length)
        is_kept, change = _recount_path(tables, state, path_length, allowed_increase)

        if is_kept:
            counters[CROSSINGS] += change
            if change < 0 and counters[CROSSINGS] <= counters[BEST_CROSSINGS]:
                _remember_as_best(state)
        else:
            for panel in range(moves[move, MOVE_PANELS]):
                _move_node(tables, state, node + panel * tables.nodes_per_panel, kind, new_place, old_place)
    return acceptance


@kernel_helper
def _random_below(state: AnnealingState, limit: int) -> int:
    """Return a random whole number from 0 to `limit - 1`, from the Park-Miller generator, which cannot overflow."""
    state.counters[RANDOM_STATE] = state.counters[RANDOM_STATE] * RANDOM_MULTIPLIER % RANDOM_MODULUS
    return (state.counters[RANDOM_STATE] * limit) >> RANDOM_BITS


@kernel_helper
def _draw_places(tables: AnnealingTables, state: AnnealingState, node: int, kind: int) -> tuple[int, int]:
    """Return a node's place among its siblings, and a random other place. A move that only mirrors keeps the place."""
    first_sibling = tables.starts[tables.parent[node], CHILDREN]
    old_place = 0
    while state.children[first_sibling + old_place] != node:
        old_place += 1
    if kind == MIRROR:
        return old_place, old_place
    nplaces = tables.starts[tables.parent[node] + 1, CHILDREN] - first_sibling
    new_place = _random_below(state, nplaces - 1)
    if new_place >= old_place:
        new_place += 1
    return old_place, new_place


@kernel_helper
def _draw_allowed_increase(state: AnnealingState, acceptance: float) -> int:
    """Return how many crossings the next move may add: k or more with the probability `acceptance ** k`.

    Since this is drawn before the recount, a bad move can be given up before it is fully counted.
    """
    uniform = (_random_below(state, PROBABILITY_STEPS) + 1) / PROBABILITY_STEPS
    allowed_increase = 0
    probability = acceptance
    while uniform < probability:
        allowed_increase += 1
        probability *= acceptance
    return allowed_increase


@kernel_helper
def _move_node(
    tables: AnnealingTables, state: AnnealingState, node: int, kind: int, old_place: int, new_place: int
) -> None:
    """Move a node from one place among its siblings to another, and perhaps mirror it.

    The same call with the two places exchanged undoes the move.
    """
    children = state.children
    first_sibling = tables.starts[tables.parent[node], CHILDREN]
    if kind & MIRROR:
        state.mirrored[node] = not state.mirrored[node]
    if kind & SWAP:
        children[first_sibling + old_place] = children[first_sibling + new_place]
    else:
        step = 1 if new_place > old_place else -1
        place = old_place
        while place != new_place:
            children[first_sibling + place] = children[first_sibling + place + step]
            place += step
    children[first_sibling + new_place] = node


@kernel_helper
def _add_ancestors_to_path(tables: AnnealingTables, state: AnnealingState, node: int, path_length: int) -> int:
    """Append the nodes above a node to `state.path`, from the lowest, and return the path's new length."""
    ancestor = tables.parent[node]
    while ancestor != NO_PARENT:
        state.path[path_length] = ancestor
        path_length += 1
        ancestor = tables.parent[ancestor]
    return path_length


@kernel_helper
def _remember_as_best(state: AnnealingState) -> None:
    """Copy the current order and its crossings to the best ones."""
    state.counters[BEST_CROSSINGS] = state.counters[CROSSINGS]
    for index in range(len(state.children)):
        state.best_children[index] = state.children[index]
    for node in range(len(state.mirrored)):
        state.best_mirrored[node] = state.mirrored[node]


@kernel_helper
def _recount_path(
    tables: AnnealingTables, state: AnnealingState, path_length: int, allowed_increase: int
) -> tuple[bool, int]:
    """Recount the nodes in `state.path`. Return whether the move may be kept, and if so the change in crossings.

    The count stops as soon as too many crossings would be added even if all those at the remaining nodes vanished.
    The nodes then switch back to their old buffers.
    """
    may_vanish = 0
    for index in range(path_length):
        node = state.path[index]
        may_vanish += state.node_crossings[state.buffer[node], node]
    change = 0
    nrecounted = 0
    while nrecounted < path_length and change - may_vanish <= allowed_increase:
        node = state.path[nrecounted]
        may_vanish -= state.node_crossings[state.buffer[node], node]
        change += _recount_node(tables, state, node)
        nrecounted += 1
    if change - may_vanish <= allowed_increase:
        return True, change
    for index in range(nrecounted):
        node = state.path[index]
        state.buffer[node] = 1 - state.buffer[node]
    return False, 0


@kernel_helper
def _recount_node(tables: AnnealingTables, state: AnnealingState, node: int) -> int:
    """Fill a node's spare buffer from its children and switch to it. Return the change in the node's crossings."""
    starts = tables.starts
    old_buffer = state.buffer[node]
    buffer = 1 - old_buffer
    _copy_spans(tables, state, node, buffer)
    _join_spans(tables, state, node, buffer)
    crossings = _count_crossings(tables, state, node, buffer)
    state.buffer[node] = buffer
    state.node_crossings[buffer, node] = crossings

    nchildren = starts[node + 1, CHILDREN] - starts[node, CHILDREN]
    njoins = starts[node + 1, JOINS] - starts[node, JOINS]
    ncandidates = starts[node + 1, CANDIDATES] - starts[node, CANDIDATES]
    state.counters[WORK] += WORK_PER_NODE + WORK_PER_CHILD * nchildren + njoins + ncandidates
    return crossings - state.node_crossings[old_buffer, node]


@kernel_helper
def _copy_spans(tables: AnnealingTables, state: AnnealingState, node: int, buffer: int) -> None:
    """Copy the spans that a node needs from its children into one of its buffers, measured from its own left side."""
    spans = state.spans
    child_left = 0.0
    for index in range(tables.starts[node, CHILDREN], tables.starts[node + 1, CHILDREN]):
        child = state.children[index]
        child_right = child_left + tables.width[child]
        child_buffer = state.buffer[child]
        is_mirrored = state.mirrored[child]
        for copy in range(tables.starts[child, COPIES], tables.starts[child + 1, COPIES]):
            from_cell = tables.copies[copy, FROM_CELL]
            to_cell = tables.copies[copy, TO_CELL]
            left = spans[child_buffer, from_cell, LEFT]
            right = spans[child_buffer, from_cell, RIGHT]
            spans[buffer, to_cell, LEFT] = child_right - right if is_mirrored else child_left + left
            spans[buffer, to_cell, RIGHT] = child_right - left if is_mirrored else child_left + right
        child_left = child_right


@kernel_helper
def _join_spans(tables: AnnealingTables, state: AnnealingState, node: int, buffer: int) -> None:
    """Make the spans of the vertices whose home is this node, so that each reaches from child to child."""
    spans = state.spans
    for join in range(tables.starts[node, JOINS], tables.starts[node + 1, JOINS]):
        from_cell = tables.joins[join, FROM_CELL]
        to_cell = tables.joins[join, TO_CELL]
        kind = tables.joins[join, JOIN_KIND]
        child_left = spans[buffer, from_cell, LEFT]
        child_right = spans[buffer, from_cell, RIGHT]
        child_x = (child_left + child_right) / 2
        left = spans[buffer, to_cell, LEFT]
        right = spans[buffer, to_cell, RIGHT]
        if kind == FIRST_CHILD:
            left = right = child_x
        elif kind == PORT:  # so far, the span is the point from which the transfer starts
            near_end = min(max(left, child_left), child_right)
            left = right = near_end + tables.pulls[join] * (left - near_end)
        else:
            left = child_x if child_x < left else left
            right = child_x if child_x > right else right
        spans[buffer, to_cell, LEFT] = left
        spans[buffer, to_cell, RIGHT] = right


@kernel_helper
def _count_crossings(tables: AnnealingTables, state: AnnealingState, node: int, buffer: int) -> int:
    """Return how many of a node's candidates cross: those whose vertical is strictly within their horizontal."""
    spans = state.spans
    crossings = 0
    for candidate in range(tables.starts[node, CANDIDATES], tables.starts[node + 1, CANDIDATES]):
        horizontal = tables.candidates[candidate, HORIZONTAL_CELL]
        vertical = tables.candidates[candidate, VERTICAL_CELL]
        x = (spans[buffer, vertical, LEFT] + spans[buffer, vertical, RIGHT]) / 2
        # Unlike `and`, `&` makes both comparisons at once, and leaves the processor no branch to guess.
        if (spans[buffer, horizontal, LEFT] < x) & (x < spans[buffer, horizontal, RIGHT]):
            crossings += 1
    return crossings
