"""Heights from branch lengths, and how far the rounding in a file lets them be trusted."""

from __future__ import annotations

import math
from decimal import Decimal

from toytree_msc.errors import MSCError
from toytree_msc.model.trees.tree import Tree

ROUNDED_DIGITS = 6
"""Lengths with fewer digits than this were typed, not rounded, and count as exact."""
ARITHMETIC_NOISE = 1e-12
LARGEST_ROUNDING = 0.01
"""Both are shares of the tree's height."""
HEIGHT_RANGE = (1e-100, 1e100)


def node_heights(tree: Tree, what: str) -> list[float]:
    """Heights above the tip farthest from the root. A missing length is an error, never invented."""
    depths = [0.0] * len(tree)
    for node in reversed(range(tree.root)):
        if math.isnan(tree.lengths[node]):
            raise tree.error(
                f"In {what}, the branch above {tree.label(node)} has no length. "
                'Pass fit="topology" to draw the trees without their branch lengths.'
            )
        if math.isinf(tree.lengths[node]):
            raise tree.error(
                f"In {what}, the branch above {tree.label(node)} has the length inf. "
                'Pass fit="topology" to draw the trees without their branch lengths.'
            )
        depths[node] = depths[tree.parent[node]] + tree.lengths[node]
    extent = max(map(abs, depths))
    if extent and not HEIGHT_RANGE[0] < extent < HEIGHT_RANGE[1]:
        raise tree.error(f"The branch lengths of {what} add up to {extent:g}. Rescale or mend them.")
    deepest = max(depths[: tree.ntips])
    return [deepest - depth + tree.timing.lowest for depth in depths]


def heights_if_any(tree: Tree) -> list[float] | None:
    """None where the lengths give none."""
    try:
        return node_heights(tree, "")
    except MSCError:
        return None


def is_rounded(tree: Tree) -> bool:
    """Whether the lengths were written by a program rather than typed."""
    return any(round(length, ROUNDED_DIGITS - 1) != length for length in tree.lengths[:-1])


def rounding(tree: Tree, height: float) -> float:
    """The most that rounded lengths can have shifted one height against another.

    Programs write a fixed number of decimals or of significant digits. Both are read off the
    lengths, and half a last digit per branch is summed along the worst path, down and up.
    """
    written = [Decimal(repr(length)).normalize() for length in tree.lengths[:-1] if length]
    decimals = max((-int(number.as_tuple().exponent) for number in written), default=0)
    digits = max((len(number.as_tuple().digits) for number in written), default=0)
    fixed = 10.0**-decimals if decimals >= ROUNDED_DIGITS else 0.0
    drift = [0.0] * len(tree)
    for node in reversed(range(tree.root)):
        length, last_digit = abs(tree.lengths[node]), fixed
        if length and digits >= ROUNDED_DIGITS:
            last_digit = max(fixed, 10.0 ** (math.floor(math.log10(length)) + 1 - digits))
        drift[node] = drift[tree.parent[node]] + last_digit
    own = min(max(drift), LARGEST_ROUNDING * abs(height)) + ARITHMETIC_NOISE * abs(height)
    return tree.timing.rounding or own
