"""Heights (times before the present) from branch lengths, and how far the rounding in a file lets them be trusted.

`many_loci/heights_kernel.py` repeats `node_heights` and `rounding_error` in compiled code. Change both together.
"""

from __future__ import annotations

import math
from decimal import Decimal
from functools import lru_cache
from itertools import pairwise

from toytree_msc.errors import MSCError
from toytree_msc.model.trees.tree import Tree

ROUNDED_DIGITS = 6
"""Lengths with fewer digits than this were typed, not rounded, and count as exact."""
ARITHMETIC_NOISE = 1e-12
"""The error that adding up lengths may leave in a height, as a share of the tree's height."""
LARGEST_ROUNDING = 0.01
"""The most that is ever put down to rounded lengths, as a share of the tree's height."""
SMALLEST_HEIGHT = 1e-100
"""A tree must be taller than this, in its own unit, unless all its lengths are zero."""
LARGEST_HEIGHT = 1e100
"""A tree must be less tall than this, in its own unit."""
ULTRAMETRIC_TOLERANCE = 1e-3
"""For `ultrametric_heights`, tips are level if they differ by at most this share of the tree's height."""


def node_heights(tree: Tree, what: str) -> list[float]:
    """Return the height of each node. The tip that is farthest from the root is at `Timing.youngest_tip_height`.

    That is zero, unless the file gives the tip's age or the tree was pruned. A missing length is never invented: it
    raises an MSCError, as do lengths too large or too small to draw. `what` names the tree there: "the species tree".
    """
    depths = [0.0] * len(tree)
    for node in reversed(range(tree.root)):
        length = tree.lengths[node]
        if not math.isfinite(length):
            fault = "no length" if math.isnan(length) else f"the length {length}"
            raise tree.error(
                f"In {what}, the branch above {tree.label(node)} has {fault}. "
                'Pass fit="topology" to draw the trees without their branch lengths.'
            )
        depths[node] = depths[tree.parent[node]] + length
    extent = max(map(abs, depths))
    if extent and not SMALLEST_HEIGHT < extent < LARGEST_HEIGHT:
        raise tree.error(
            f"The branch lengths of {what} add up to {extent:g}, which cannot be drawn. Look for a mistyped length, "
            f"or change their unit so that the height is between {SMALLEST_HEIGHT:g} and {LARGEST_HEIGHT:g}."
        )
    deepest = max(depths[: tree.ntips])
    heights = [deepest - depth + tree.timing.youngest_tip_height for depth in depths]
    if tree.timing.is_absolute:
        return _with_ties_restored(heights, noise=ARITHMETIC_NOISE * extent)
    return heights


def _with_ties_restored(heights: list[float], noise: float) -> list[float]:
    """Return the heights with those made equal that differ by no more than `noise`.

    Samples of one age get slightly different heights from sums of lengths, and a stretched axis would show that.
    """
    restored = list(heights)
    for lower, higher in pairwise(sorted(range(len(heights)), key=heights.__getitem__)):
        if heights[higher] - restored[lower] <= noise:
            restored[higher] = restored[lower]
    return restored


def heights_if_any(tree: Tree) -> list[float] | None:
    """Return the height of each node, or None if the lengths are missing or unusable."""
    try:
        return node_heights(tree, what="")
    except MSCError:
        return None


def ultrametric_heights(tree: Tree) -> list[float] | None:
    """Return the height of each node, with the tips exactly level, or None unless the tree is plainly dated.

    That takes a positive length on every branch, and tips that are level: none is higher than ULTRAMETRIC_TOLERANCE
    allows, or than half the height of the youngest inner node. The tips are at zero, unless the file gives their age.
    """
    if tree.timing.why_undated:
        return None
    heights = heights_if_any(tree)
    if len(tree) == 1 or heights is None or not all(length > 0 for length in tree.lengths[:-1]):
        return None
    tip_heights, inner_heights = heights[: tree.ntips], heights[tree.ntips :]
    level = tree.timing.youngest_tip_height if tree.timing.is_absolute else 0.0
    tolerance = min(ULTRAMETRIC_TOLERANCE * (heights[tree.root] - level), (min(inner_heights) - level) / 2)
    if max(tip_heights) - level > tolerance:
        return None
    return [level] * tree.ntips + inner_heights


def is_rounded(tree: Tree) -> bool:
    """Return whether some length has so many decimals that a program wrote it, and rounded it, rather than a person."""
    return any(round(length, ROUNDED_DIGITS - 1) != length for length in tree.lengths[:-1])


def rounding_error(tree: Tree, height: float) -> float:
    """Return the most by which rounded lengths can have shifted one node's height against another's.

    `height` is that of the whole tree.
    """
    if tree.timing.rounding:  # The lengths of a derived tree are computed, and no longer show its source's rounding.
        return tree.timing.rounding
    return min(_worst_path_error(tree), LARGEST_ROUNDING * abs(height)) + ARITHMETIC_NOISE * abs(height)


@lru_cache(maxsize=4)  # Fitting asks several times about the species tree, and about each locus in turn.
def _worst_path_error(tree: Tree) -> float:
    """Return the most that the rounding of a tree's lengths can add up to between two nodes.

    Programs write a fixed number of decimals or of significant digits, and both are read off the lengths. Each length
    is off by up to half of its last digit. The path between two nodes goes up and then down, so its error is at most
    one whole last digit for each branch on the worst path from the root.
    """
    written = [Decimal(repr(length)).normalize().as_tuple() for length in tree.lengths[:-1] if length]
    decimals = max((-int(number.exponent) for number in written), default=0)
    significant_digits = max((len(number.digits) for number in written), default=0)
    last_decimal = 10.0**-decimals if decimals >= ROUNDED_DIGITS else 0.0

    path_errors = [0.0] * len(tree)
    for node in reversed(range(tree.root)):
        length = abs(tree.lengths[node])
        last_digit = last_decimal
        if length and significant_digits >= ROUNDED_DIGITS:
            last_digit = max(last_decimal, 10.0 ** (math.floor(math.log10(length)) + 1 - significant_digits))
        path_errors[node] = path_errors[tree.parent[node]] + last_digit
    return max(path_errors)
