"""Compiled twins of `Fitter.place` and of rooting, which only count the coalescences of each locus in each branch."""

from __future__ import annotations

import math
from typing import Any

from toytree_msc.model.trees.heights import ARITHMETIC_NOISE, LARGEST_ROUNDING, ROUNDED_DIGITS
from toytree_msc.support.kernels import jit

FITS = -1
SAFE_HEIGHTS = (1e-90, 1e90)
KIDS, BELOW, ABOVE, FIRST, STOP, COST, MARKED, LOW_BEFORE, HIGH_BEFORE, LOW_AFTER, HIGH_AFTER, COLUMNS = range(12)
"""The columns of the work table, which has a row for each node and one more."""


@jit
def place_by_heights(
    shapes: Any, length: Any, precision: Any, ups: Any, floors: Any, settings: Any, merged: Any, roots: Any, work: Any
) -> int:
    """Returns the first locus that may not fit, or FITS. `settings` are the species' tolerance and the genes' scale.

    `work` is a table of floats here, whose columns are the height, the drift, the highest child, and two branches.
    """
    for locus in range(len(shapes.ntips)):
        base, ntips = shapes.starts[locus], shapes.ntips[locus]
        root, scale = shapes.starts[locus + 1] - base - 1, settings[1]
        fixed = 10.0 ** -float(precision[locus, 0]) if precision[locus, 0] >= ROUNDED_DIGITS else 0.0
        work[root, 0] = work[root, 1] = drift = 0.0
        for node in range(root - 1, -1, -1):
            own, up, digit = length[base + node], shapes.parent[base + node], fixed
            if not 0 <= own < math.inf:
                return locus
            if own and precision[locus, 1] >= ROUNDED_DIGITS:
                digit = max(fixed, 10.0 ** float(math.floor(math.log10(own)) + 1 - precision[locus, 1]))
            work[node, 0], work[node, 1] = work[up, 0] + own, work[up, 1] + digit
            drift = max(drift, work[node, 1])
        deepest, shift = 0.0, -math.inf
        for leaf in range(ntips):
            deepest = max(deepest, work[leaf, 0])
        if root and not (SAFE_HEIGHTS[0] < deepest < SAFE_HEIGHTS[1] and deepest * scale < SAFE_HEIGHTS[1]):
            return locus
        tolerance = settings[0] + (min(drift, LARGEST_ROUNDING * deepest) + ARITHMETIC_NOISE * deepest) * scale
        for leaf in range(ntips):
            shift = max(shift, floors[shapes.species[base + leaf]] - (deepest - work[leaf, 0]) * scale)
        for node in range(root + 1):
            work[node, 0], work[node, 2], work[node, 3] = (deepest - work[node, 0]) * scale + shift, -math.inf, -1
        for node in range(root + 1):
            height = work[node, 0]
            if node < ntips:
                youngest = holder = shapes.species[base + node]
                ceiling = floors[ups[holder]] if ups[holder] >= 0 else math.inf
                if height - floors[holder] > tolerance and height - ceiling > tolerance:
                    return locus
                height = floors[holder] if height - floors[holder] <= tolerance else min(height, ceiling)
            else:
                youngest, holder = int(work[node, 3]), int(work[node, 4])
                if max(work[node, 2], floors[youngest]) - height > tolerance:
                    return locus
                height = max(height, work[node, 2], floors[youngest])
                while ups[holder] >= 0 and floors[ups[holder]] <= height:
                    holder = ups[holder]
                merged[locus, holder] += int(work[node, 1])
            roots[locus], up = height, shapes.parent[base + node]
            if up >= 0 and work[up, 3] < 0:
                work[up, 1], work[up, 2], work[up, 3], work[up, 4] = 0, height, youngest, holder
            elif up >= 0:
                work[up, 1], work[up, 2] = work[up, 1] + 1, max(work[up, 2], height)
                work[up, 3], work[up, 4] = _meet(ups, int(work[up, 3]), youngest), _meet(ups, int(work[up, 4]), holder)
    return FITS


@jit
def place_by_topology(
    shapes: Any, marked: Any, most: Any, ups: Any, depths: Any, merged: Any, held: Any, outcome: Any, work: Any
) -> None:
    """`marked` flags the outgroup's leaves. A locus is unrooted if its root has more children than `most` says.

    `held` gets the vertices in each branch, and `outcome` two flags for each locus: whether its root was guessed,
    and whether the outgroup is no clade in it.
    """
    for locus in range(len(shapes.ntips)):
        base, ntips = shapes.starts[locus], shapes.ntips[locus]
        root = shapes.starts[locus + 1] - base - 1
        for node in range(root + 1):
            work[node, KIDS], work[node, BELOW], work[node, MARKED] = 0, -1, 0
            work[node, FIRST], work[node, STOP] = ntips, 0
        for node in range(root + 1):
            if node < ntips:
                work[node, BELOW], work[node, MARKED] = shapes.species[base + node], marked[base + node]
                work[node, FIRST], work[node, STOP] = node, node + 1
            up = shapes.parent[base + node]
            if up >= 0:
                below = work[node, BELOW]
                work[up, BELOW] = below if work[up, BELOW] < 0 else _meet(ups, work[up, BELOW], below)
                work[up, KIDS], work[up, MARKED] = work[up, KIDS] + 1, work[up, MARKED] + work[node, MARKED]
                work[up, FIRST] = min(work[up, FIRST], work[node, FIRST])
                work[up, STOP] = max(work[up, STOP], work[node, STOP])
        split = 0 < work[root, MARKED] < ntips
        if split or (ntips > 2 and work[root, KIDS] > most[locus]):
            edge, misses = _best_edge(shapes, locus, split, ups, depths, work)
            outcome[locus, 0], outcome[locus, 1] = not split, misses > 0
            if shapes.parent[base + edge] != root or work[root, KIDS] > 2:
                merged[locus, work[root, BELOW]] += 1
                held[locus, work[root, BELOW]] += 1
                work[root, KIDS] -= 1
                while edge != root:
                    work[shapes.parent[base + edge], BELOW], edge = work[edge, ABOVE], shapes.parent[base + edge]
        for node in range(ntips, root + 1):
            merged[locus, work[node, BELOW]] += work[node, KIDS] - 1
            held[locus, work[node, BELOW]] += work[node, KIDS] > 1


@jit
def _best_edge(shapes: Any, locus: int, split: bool, ups: Any, depths: Any, work: Any) -> tuple[int, int]:
    """The one that sets the outgroup apart best, and then has the fewest deep coalescences; and its misses."""
    base, ntips = shapes.starts[locus], shapes.ntips[locus]
    root = shapes.starts[locus + 1] - base - 1
    work[0, LOW_BEFORE], work[0, HIGH_BEFORE], work[ntips, LOW_AFTER], work[ntips, HIGH_AFTER] = (
        len(ups),
        -1,
        len(ups),
        -1,
    )
    for leaf in range(ntips):  # the ancestor of some species is that of the first and the last of them
        mirror = ntips - 1 - leaf
        work[leaf + 1, LOW_BEFORE] = min(work[leaf, LOW_BEFORE], work[leaf, BELOW])
        work[leaf + 1, HIGH_BEFORE] = max(work[leaf, HIGH_BEFORE], work[leaf, BELOW])
        work[mirror, LOW_AFTER] = min(work[mirror + 1, LOW_AFTER], work[mirror, BELOW])
        work[mirror, HIGH_AFTER] = max(work[mirror + 1, HIGH_AFTER], work[mirror, BELOW])
    best, fewest = -1, 0
    for node in range(root - 1, -1, -1):
        up, first, stop = shapes.parent[base + node], work[node, FIRST], work[node, STOP]
        low, high = (
            min(work[first, LOW_BEFORE], work[stop, LOW_AFTER]),
            max(work[first, HIGH_BEFORE], work[stop, HIGH_AFTER]),
        )
        above = work[node, ABOVE] = _meet(ups, low, high)
        if up == root:
            work[node, COST] = -(work[up, KIDS] - 2) * depths[above]
        else:
            work[node, COST] = work[up, COST] + (work[up, KIDS] - 1) * (depths[work[up, BELOW]] - depths[above])
        wrong = stop - first + work[root, MARKED] - 2 * work[node, MARKED]
        misses = min(wrong, ntips - wrong) if split else 0
        if best < 0 or misses < fewest or (misses == fewest and work[node, COST] <= work[best, COST]):
            best, fewest = node, misses
    return best, fewest


@jit
def _meet(ups: Any, one: int, other: int) -> int:
    """The common ancestor of two species nodes. Parents have higher numbers than their children."""
    while one != other:
        one, other = (ups[one], other) if one < other else (one, ups[other])
    return one
