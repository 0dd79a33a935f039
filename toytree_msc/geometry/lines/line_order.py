"""Put all gene lines of a panel in one order from left to right.

A vertex's *line* is the vertical from it up to its parent. Its *position* is its x in the ordering problem. Lines are
ordered by position. But good orders often put several lines at one position, and those must be drawn side by side in a
way that adds no crossing.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.order.problem.definition import PanelProblem


def lines_left_to_right(problem: PanelProblem, positions: Sequence[float]) -> list[int]:
    """Return all vertices in the order in which their lines are drawn, from the left.

    Among lines at one position, the one that ends lowest goes outermost on the side of its parent, so that its
    horizontal meets none of the others. Here a, b and c have one position:

              +--------
        ----+ |
            | | +------
            a b c

    A vertex whose children all share its position stays among them. The lines that end in one bundle (the transfers
    through one event at one height) go in the order in which they land.
    """
    no_parent = len(positions)
    # A line's sort key is its position, the side on which its parent lies, and how early it ends: inner vertices are
    # numbered from the lowest. What follows these settles ties. The final 0 leaves room for children on either side.
    keys: list[tuple[float, ...]] = [()] * len(positions)
    for vertex in reversed(range(len(positions))):  # parents before their children
        position = positions[vertex]
        parent = problem.parent[vertex]
        if parent == no_parent:
            keys[vertex] = (position, 0, 0, vertex, 0)
            continue
        side = 1 if positions[parent] > position else -1
        if parent in problem.transfers:
            bundle = problem.transfers[parent].bundle
            keys[vertex] = (position, side, -side * bundle.start, *keys[parent])
        elif all(positions[sibling] == positions[parent] for sibling in problem.children[parent]):
            # The first child goes just left of the parent, and the others just right of it.
            child_index = problem.children[parent].index(vertex)
            offset = -1 if child_index == 0 else child_index
            keys[vertex] = (*keys[parent][:-1], offset, 0)
        else:
            keys[vertex] = (position, side, -side * parent, vertex, 0)
    return sorted(range(len(positions)), key=keys.__getitem__)


def inverse_permutation(order: Sequence[int]) -> list[int]:
    """Return the index in `order` of each of the numbers 0, 1, 2 and so on: [2, 0, 1] gives [1, 2, 0]."""
    return sorted(range(len(order)), key=order.__getitem__)
