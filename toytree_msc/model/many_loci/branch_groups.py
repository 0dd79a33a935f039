"""The groups of species around each inner branch of a species tree, whose root is disregarded.

An inner branch has at least two groups at either end. In ((((A,B),C),D),E), the branch above (A,B) has the groups A and
B at its near (tipward) end. At its far end it has C, and the rest: D with E. Concordance asks how the loci join these.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import NO_PARENT, Tree


class BranchGroups(NamedTuple):
    """The groups of species around one inner branch. A clade is given as the range of its tips."""

    near: list[range]
    """The clades into which the branch splits at its tipward end."""
    far: list[range]
    """The clades that join it at its other end."""
    nrest: int
    """The number of species in none of those clades. If there are any, they are one more group at the far end."""
    disregarded: frozenset[int] = frozenset()
    """The species that count for no group, since no locus has them. The ranges may span them; `nrest` has none."""

    @property
    def is_resolved(self) -> bool:
        """Return whether there are exactly two groups at either end, and so just two other ways to pair them."""
        far_groups = len(self.far) + 1 if self.nrest else len(self.far)
        return len(self.near) == 2 and far_groups == 2

    def species_names(self, species: Tree) -> list[tuple[str, ...]]:
        """Return the sorted names in each group: the near groups, then the far ones, then the rest if there is one."""
        clades = [*self.near, *self.far]
        rest = [tip for tip in range(species.ntips) if not any(tip in clade for clade in clades)]
        names = []
        for tips in (*clades, rest):
            members = sorted(species.names[tip] for tip in tips if tip not in self.disregarded)
            if members:
                names.append(tuple(members))
        return names


def groups_of_inner_branches(species: Tree) -> dict[int, BranchGroups]:
    """Return the groups around each inner branch, by the number of the branch.

    The two branches at the root are one in the unrooted tree. So in (A,(B,(C,D))), the branch above (B,(C,D)) is part
    of the branch of A, and is no inner branch.
    """
    groups = {}
    for branch in species.inner:
        tips = species.tips[branch]
        far_node = species.parent[branch]
        while far_node != NO_PARENT and species.tips[far_node] == tips:  # skip unary nodes
            far_node = species.parent[far_node]
        if far_node == NO_PARENT or len(tips) < 2:
            continue
        sisters = [child for child in species.children[far_node] if species.tips[child] != tips]
        nrest = species.ntips - len(species.tips[far_node])
        if len(sisters) == 1 and nrest == 0:  # the branch runs on through the root, and ends where its sister splits
            far = _child_clades(species, sisters[0])
        else:
            far = [species.tips[sister] for sister in sisters]
        if far:
            groups[branch] = BranchGroups(near=_child_clades(species, branch), far=far, nrest=nrest)
    return groups


def groups_among_sampled(species: Tree, sampled: Collection[int]) -> dict[int, BranchGroups]:
    """Return the groups around the inner branches that a species tree would have with only the `sampled` tips.

    Branches and tips keep their numbers in the whole tree. Where pruning would merge several branches into one, the
    lowest stands for it. In ((((A,B),X),C),D) without X, that is the branch above (A,B), whose sister is then C.
    """
    if not sampled:
        return {}
    pruned, pieces = prune(species, sampled)
    disregarded = frozenset(range(species.ntips)).difference(sampled)
    whole_clade = {tips: species.tips[pieces[branch][-1]] for branch, tips in enumerate(pruned.tips)}
    groups = {}
    for branch, pruned_groups in groups_of_inner_branches(pruned).items():
        groups[pieces[branch][0]] = BranchGroups(
            near=[whole_clade[tips] for tips in pruned_groups.near],
            far=[whole_clade[tips] for tips in pruned_groups.far],
            nrest=pruned_groups.nrest,
            disregarded=disregarded,
        )
    return groups


def _child_clades(species: Tree, node: int) -> list[range]:
    """Return the tips of each clade into which a node splits, looking past unary nodes. A tip has no such clades."""
    while len(species.children[node]) == 1:
        (node,) = species.children[node]
    return [species.tips[child] for child in species.children[node]]
