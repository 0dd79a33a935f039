"""Find the populations, other than the species at the tips, from which leaves may have been sampled.

Ancient DNA may come from an ancestor of today's species. We call a population that can hold such a leaf a deme. There
are three kinds:

- An inner branch that has a name, such as AB in ((A,B)AB,C).
- A population of a model that has just one descendant, and so is an older stretch of that descendant's branch.
- A species that is older than its tip's branch, because others split off from it. It goes on in the branches above.

The species tree stays as it is. A leaf of a deme starts in whichever branch the deme runs through at the leaf's height.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.trees.heights import heights_if_any
from toytree_msc.model.trees.tree import Tree


class Deme(NamedTuple):
    """A population that is more than a tip's branch. It is described without numbers, which pruning would change."""

    name: str
    clade: tuple[str, ...]
    """The names of the species below its lowest branch."""
    low: float
    """The height at which it ends."""
    high: float
    """The height at which it starts; infinity if it is the oldest."""

    def lowest_branch(self, species: Tree) -> int:
        """Return its lowest branch in a species tree that may have been pruned or rooted, but has some of its clade."""
        clade = set(self.clade)
        tips = [tip for tip, name in enumerate(species.tip_names) if name in clade]
        branch = species.common_ancestor(tips)
        if len(species.tips[branch]) > len(tips):
            raise MSCError(
                f"Some leaves are from {self.name!r}, the ancestor of {comma_list(self.clade)}, but those are no clade "
                "once the species tree is rooted on the outgroup. Choose another outgroup, or leave it out."
            )
        return branch


def ancestral_branches(species: Tree) -> dict[str, int]:
    """Return the lowest branch of each population that is not a tip, by its name.

    The label of an inner node names a population unless it is a number, such as a support value, or stands twice.
    """
    label_counts = Counter(species.names[species.ntips :])
    branches = {}
    for node in species.inner:
        name = species.names[node]
        if label_counts[name] == 1 and any(character.isalpha() for character in name):
            branches[name] = node
    if species.network is not None:
        branches.update(species.network.populations)
    tip_names = set(species.tip_names)
    return {name: branch for name, branch in branches.items() if name and name not in tip_names}


def population_names(species: Tree) -> tuple[str, ...]:
    """Return the names of all populations that a leaf can belong to: the tips in order, and then their ancestors."""
    return (*species.tip_names, *ancestral_branches(species))


def ancestral_leaves(species: Tree, demes: Mapping[int, Deme], branches: Sequence[int]) -> dict[int, str]:
    """Return the name of the population of each leaf that does not lie in a tip of that name.

    `demes` has the Deme of each leaf that has one, and `branches` the branch in which each leaf lies.
    """
    names = {}
    for leaf, deme in demes.items():
        branch = branches[leaf]
        if branch >= species.ntips or species.names[branch] != deme.name:
            names[leaf] = deme.name
    return names


def find_demes(species: Tree, names: set[str]) -> dict[str, Deme]:
    """Return the Deme of each of these populations, by its name. A species that is just its tip's branch has none."""
    if species.network is None and names.issubset(species.tip_names):
        return {}
    if species.network is None:
        heights = heights_if_any(species) or [0.0] * len(species)
        lifetimes: Mapping[str, tuple[float, float]] = {}
    else:
        heights = list(species.network.heights)
        lifetimes = species.network.lifetimes

    branches = {name: tip for tip, name in enumerate(species.tip_names)} | ancestral_branches(species)
    demes = {}
    for name in sorted(names):
        branch = branches[name]
        top = math.inf if branch == species.root else heights[species.parent[branch]]
        low, high = lifetimes.get(name, (heights[branch], top))
        is_tip = branch < species.ntips and species.names[branch] == name
        if not is_tip or high > top:
            demes[name] = Deme(name=name, clade=species.clade(branch), low=low, high=high)
    return demes


def surviving_branches(whole: Tree, pruned: Tree, known: Collection[str]) -> dict[str, int]:
    """Return the lowest branch in `pruned` of each population of `whole` that still has one, but for those `known`.

    If B split off from A, and A is pruned, then A is left as the part of B's branch above that split.
    """
    if whole.network is None:
        return {}
    kept = set(pruned.tip_names)
    branches = {}
    for deme in find_demes(whole, set(whole.network.populations).difference(known)).values():
        branch = whole.network.populations[deme.name]
        while branch != whole.root and whole.network.heights[whole.parent[branch]] < deme.high:
            branch = whole.parent[branch]
            if not kept.isdisjoint(whole.clade(branch)):
                branches[deme.name] = deme._replace(clade=whole.clade(branch)).lowest_branch(pruned)
                break
    return branches
