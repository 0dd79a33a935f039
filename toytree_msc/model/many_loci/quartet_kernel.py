"""The compiled count of how each locus resolves each branch of the species tree.

Around a branch lie four groups: A and B on one side, C and D on the other. A, B and C are runs of species, and D is
the rest. A gene subtree with leaves of one group only holds nothing of interest, so few vertices are visited.
"""

from __future__ import annotations

from typing import Any

from toytree_msc.support.kernels import jit

CONCORDANT, ALTERNATIVE1, ALTERNATIVE2, OTHER, UNDECIDED = range(5)


@jit
def resolve(shapes: Any, loci: Any, groups: Any, verdicts: Any, shares: Any, before: Any, links: Any) -> None:
    """For the loci from `loci[0]` up to `loci[1]`: set their `verdicts`, and add their quartets to `shares`.

    `groups` has the start and stop of A, B and C for each branch. `before[v, s]` becomes the number of leaves below
    vertex v whose species is less than s; `links` has each vertex's first child, its next sibling, and a stack.
    """
    width = before.shape[1]
    for locus in range(loci[0], loci[1]):
        base, ntips = shapes.starts[locus], shapes.ntips[locus]
        root = shapes.starts[locus + 1] - base - 1
        for node in range(root + 1):
            own = shapes.species[base + node] if node < ntips else width
            links[node, 0] = -1
            for tip in range(width):
                before[node, tip] = tip > own
        for node in range(root):
            up = shapes.parent[base + node]
            links[node, 1], links[up, 0] = links[up, 0], node
            for tip in range(width):
                before[up, tip] += before[node, tip]
        for branch in range(len(groups)):
            verdicts[locus, branch] = _resolve_one(root, groups[branch], shares[branch], before, links)


@jit
def _resolve_one(root: int, group: Any, shares: Any, before: Any, links: Any) -> int:
    all_a, all_b, all_c, all_d = _leaves(before, root, group)
    verdict, first, second, third = OTHER, 0, 0, 0
    links[0, 2], waiting = root, 1
    while waiting:
        waiting -= 1
        vertex = links[waiting, 2]
        found = _quartets_at(vertex, root, group, before, links)
        first, second, third = first + found[0], second + found[1], third + found[2]
        child = links[vertex, 0]
        while child >= 0:
            a, b, c, d = _leaves(before, child, group)
            if _parts(a, b, c, d, all_a, all_b, all_c, all_d):
                verdict = CONCORDANT
            elif _parts(a, c, b, d, all_a, all_c, all_b, all_d):
                verdict = min(verdict, ALTERNATIVE1)
            elif _parts(b, c, a, d, all_b, all_c, all_a, all_d):
                verdict = min(verdict, ALTERNATIVE2)
            if max(a, b, c, d) < a + b + c + d:
                links[waiting, 2], waiting = child, waiting + 1
            child = links[child, 1]
    possible = all_a * all_b * all_c * all_d
    if possible:
        shares[0] += first / possible
        shares[1] += second / possible
        shares[2] += third / possible
    return verdict


@jit
def _quartets_at(vertex: int, root: int, group: Any, before: Any, links: Any) -> tuple[int, int, int]:
    """A quartet ab|cd has one vertex at which a and b part, with c and d together in a third direction."""
    all_a, all_b, all_c, all_d = _leaves(before, root, group)
    below = _leaves(before, vertex, group)
    a, b, c, d = all_a - below[0], all_b - below[1], all_c - below[2], all_d - below[3]
    first, second, third, ab, ac, bc, cd, bd, ad = 0, 0, 0, 0, 0, 0, 0, 0, 0
    child, more = links[vertex, 0], True
    while more:  # the direction of the root, and then each child's
        first += c * d * ((all_a - a) * (all_b - b) + a * b)
        second += b * d * ((all_a - a) * (all_c - c) + a * c)
        third += a * d * ((all_b - b) * (all_c - c) + b * c)
        ab, ac, bc, cd, bd, ad = ab + a * b, ac + a * c, bc + b * c, cd + c * d, bd + b * d, ad + a * d
        more = child >= 0
        if more:
            a, b, c, d = _leaves(before, child, group)
            child = links[child, 1]
    return first - cd * ab, second - bd * ac, third - ad * bc


@jit
def _leaves(before: Any, vertex: int, group: Any) -> tuple[int, int, int, int]:
    a = int(before[vertex, group[1]] - before[vertex, group[0]])
    b = int(before[vertex, group[3]] - before[vertex, group[2]])
    c = int(before[vertex, group[5]] - before[vertex, group[4]])
    return a, b, c, int(before[vertex, before.shape[1] - 1]) - a - b - c


@jit
def _parts(w: int, x: int, y: int, z: int, all_w: int, all_x: int, all_y: int, all_z: int) -> bool:
    """Whether an edge with these leaves below it has the first two groups on one side and the others on the other."""
    return (w == all_w and x == all_x and y + z == 0) or (y == all_y and z == all_z and w + x == 0)
