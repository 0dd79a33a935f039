"""The compiled step of `collapsing.py`: join the children of weak vertices to an ancestor, in one pass."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from toytree_msc.support.kernels import jit


@jit
def bypass_weak_vertices(
    starts: NDArray[np.int64], is_weak: NDArray[np.bool_], parent: NDArray[np.int32], length: NDArray[np.float64]
) -> None:
    """Change each vertex's `parent` to its nearest ancestor that is not weak, and its `length` to reach that one.

    The arrays are laid out as in PackedTrees. No root may be weak.
    """
    for locus in range(len(starts) - 1):
        start, root = starts[locus], starts[locus + 1] - 1
        for vertex in range(root - 1, start - 1, -1):  # a parent is done before its children
            old_parent = start + parent[vertex]
            if is_weak[old_parent]:
                parent[vertex] = parent[old_parent]
                length[vertex] += length[old_parent]
