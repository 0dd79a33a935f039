"""List the inner branches of a species tree from the most contested to the least.

A branch is the more contested, the smaller the share of its decisive loci that have it: its gene concordance factor
(gCF). That belongs to a branch of the unrooted tree, so the two branches at the root are listed as one.
"""

from __future__ import annotations

import math
from collections.abc import Container
from typing import NamedTuple

from toytree_msc.model.many_loci.concordance import Concordance

AT_POLYTOMY = "at a polytomy"
WITHOUT_DECISIVE_LOCI = "without decisive loci"


class InnerBranch(NamedTuple):
    """One inner branch of the unrooted species tree."""

    indices: tuple[int, ...]
    """Its branches in the rooted tree: one, or the two at the root, with that of the larger clade last."""
    obstacle: str
    """Why its three resolutions cannot be compared: AT_POLYTOMY, WITHOUT_DECISIVE_LOCI, or "" if they can."""

    @property
    def idx(self) -> int:
        """Return the branch of the rooted tree that stands for it, which has its bar in an overview."""
        return self.indices[-1]


def most_contested_first(concordance: Concordance, among: Container[int]) -> list[InnerBranch]:
    """Return the inner branches by rising gCF, and where that is equal by the rising share of quartets that have them.

    Branches with an obstacle come last. Only those `among` some numbers count, which leaves out the branches within
    collapsed clades.
    """
    branches = [
        InnerBranch(indices, _obstacle(concordance, indices[-1]))
        for indices in _unrooted_branches(concordance)
        if indices[-1] in among
    ]

    def support(branch: InnerBranch) -> tuple[float, float]:
        """Return a branch's gCF and its share of the quartets. If no quartet is resolved, that share is zero."""
        row = concordance.rows[branch.idx]
        return row["gcf"], 0.0 if math.isnan(row["q1"]) else row["q1"]

    ranked = sorted((branch for branch in branches if not branch.obstacle), key=support)
    return ranked + [branch for branch in branches if branch.obstacle]


def _unrooted_branches(concordance: Concordance) -> list[tuple[int, ...]]:
    """Return the inner branches of the rooted tree, with those together that have the same groups around them."""
    by_groups: dict[frozenset[tuple[str, ...]], list[int]] = {}
    for branch, groups in concordance.groups.items():
        by_groups.setdefault(frozenset(groups.species_names(concordance.species)), []).append(branch)

    def clade_size(branch: int) -> int:
        """Return the number of species below a branch."""
        return len(concordance.rows[branch]["clade"])

    return [tuple(sorted(branches, key=clade_size)) for branches in by_groups.values()]


def _obstacle(concordance: Concordance, branch: int) -> str:
    """Return why the three resolutions of a branch cannot be compared, or "" if they can."""
    if not concordance.groups[branch].is_resolved:
        return AT_POLYTOMY
    if concordance.rows[branch]["decisive"] == 0:
        return WITHOUT_DECISIVE_LOCI
    return ""
