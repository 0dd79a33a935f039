"""What goes into a comparison of the loci with the species tree's inner branches, and what comes out of it.

Around a branch lie four groups of species: A and B at one end, C and D at the other. `quartet_arrays` and
`quartet_kernel` find how each locus pairs them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.model.many_loci.branch_groups import BranchGroups

# What a locus says of a branch. These are positions in `concordance.RESOLUTIONS`. Of several, the lowest one counts.
CONCORDANT = 0
"""Some edge of the locus parts A and B from C and D."""
ALTERNATIVE1 = 1
"""Some edge parts A and C from B and D."""
ALTERNATIVE2 = 2
"""Some edge parts B and C from A and D."""
OTHER = 3
"""No edge does any of the three."""
UNDECIDED = 4
"""The locus lacks a group. That is not looked for here, but by the caller."""


class BranchComparisons(NamedTuple):
    """How all loci resolve all inner branches."""

    resolutions: NDArray[np.int8]
    """One of the constants from CONCORDANT to UNDECIDED, with a row for each locus and a column for each branch."""
    contradicted: NDArray[np.bool_]
    """Whether some edge of the locus rules out AB|CD, with the same rows and columns."""
    quartet_sums: NDArray[np.float64]
    """The share of a locus's quartets with each of the three resolutions, summed over loci; a row for each branch."""


class GroupBounds(NamedTuple):
    """The species tips of the groups A, B and C around one branch, each from its start up to but without its stop."""

    a_start: int
    a_stop: int
    b_start: int
    b_stop: int
    c_start: int
    c_stop: int

    @classmethod
    def of(cls, groups: BranchGroups) -> GroupBounds:
        """Return the groups A, B and C of a branch.

        At a polytomy, B stands for all near groups but the first, and D takes in all far groups but the first. Only
        whether a locus is CONCORDANT, and whether it contradicts the branch, mean anything there.
        """
        return cls(
            a_start=groups.near[0].start,
            a_stop=groups.near[0].stop,
            b_start=groups.near[1].start,
            b_stop=groups.near[-1].stop,
            c_start=groups.far[0].start,
            c_stop=groups.far[0].stop,
        )

    def ranges(self) -> list[tuple[int, int]]:
        """Return the start and the stop of A, of B and of C."""
        return [(self.a_start, self.a_stop), (self.b_start, self.b_stop), (self.c_start, self.c_stop)]
