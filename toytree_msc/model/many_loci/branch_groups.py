"""The groups of species around each inner branch, when the species tree's root is disregarded."""

from __future__ import annotations

from typing import NamedTuple

from toytree_msc.model.trees.tree import Tree


class Sides(NamedTuple):
    """Runs of species' numbers. The species in none of them are one more group on the far side, if there are any."""

    near: list[range]
    far: list[range]
    rest: int
    """How many those are."""

    @property
    def resolved(self) -> bool:
        """Whether there are two groups on either side, and so two other ways to join them."""
        return len(self.near) == 2 == len(self.far) + bool(self.rest)

    def groups(self, species: Tree) -> list[tuple[str, ...]]:
        """By the names of their species, those on the near side first."""
        runs = [*self.near, *self.far]
        rest = [tip for tip in range(species.ntips) if not any(tip in run for run in runs)]
        return [tuple(sorted(species.names[tip] for tip in tips)) for tips in (*runs, rest) if tips]


def inner_branches(species: Tree) -> dict[int, Sides]:
    """A branch beside a lone species at the root is that species' own, and so no inner one."""

    def parts(node: int) -> list[range]:
        while len(species.children[node]) == 1:
            (node,) = species.children[node]
        return [species.tips[child] for child in species.children[node]]

    found = {}
    for node in species.inner:
        own, up = species.tips[node], species.parent[node]
        while up >= 0 and species.tips[up] == own:
            up = species.parent[up]
        if up < 0 or len(own) < 2:
            continue
        others = [child for child in species.children[up] if species.tips[child] != own]
        rest = species.ntips - len(species.tips[up])
        far = parts(others[0]) if len(others) == 1 and not rest else [species.tips[child] for child in others]
        if far:
            found[node] = Sides(parts(node), far, rest)
    return found
