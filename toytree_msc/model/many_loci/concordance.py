"""Gene concordance factors (Minh, Hahn and Lanfear 2020) and quartet frequencies (Sayyari and Mirarab 2016)."""

from __future__ import annotations

import math
from collections.abc import Collection
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.branch_groups import Sides, inner_branches
from toytree_msc.model.many_loci.lazy_loci import shapes_of
from toytree_msc.model.many_loci.packed_trees import PackedTopologies
from toytree_msc.model.trees.population_sizes import find_branch
from toytree_msc.model.trees.pruning import pruned
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import progress_bar

VERDICTS = ("concordant", "alternative1", "alternative2", "other", "undecided")
FACTORS = ("gcf", "gdf1", "gdf2", "gdfp")
COLUMNS = ("decisive", *FACTORS, "q1", "q2", "q3", "alternative1", "alternative2", "asymmetry_p")
BATCH = 250
_known: WeakKeyDictionary[Embedding, Concordance] = WeakKeyDictionary()


def concordance_of(embedding: Embedding) -> Concordance:
    if embedding not in _known:
        if not embedding.loci:
            raise MSCError("Concordance is that of gene trees with the species tree. Pass some gene trees.")
        _known[embedding] = Concordance(embedding.species, shapes_of(embedding.loci), embedding.ghosts)
    return _known[embedding]


class Concordance:
    """Ghosts are left out of `species`, but branches keep the numbers that they have in the whole tree."""

    def __init__(self, whole: Tree, shapes: PackedTopologies, ghosts: Collection[int]) -> None:
        from toytree_msc.model.many_loci import quartet_kernel as quartets

        real = [tip for tip in range(whole.ntips) if tip not in ghosts]
        species, chains = pruned(whole, real)
        self._whole, self.species, self.own = whole, species, {chain[0]: node for node, chain in enumerate(chains)}
        self.sides = {chains[node][0]: sides for node, sides in inner_branches(species).items()}
        if ghosts:
            shapes = shapes._replace(species=np.searchsorted(real, shapes.species).astype(shapes.species.dtype))
        count = len(shapes.ntips)
        self._verdicts, self._shares = np.zeros((count, len(self.sides)), np.int8), np.zeros((len(self.sides), 3))
        groups = np.array([_three_runs(sides) for sides in self.sides.values()], np.int64).reshape(-1, 6)
        work = np.zeros((shapes.largest, species.ntips + 1), np.int32), np.zeros((shapes.largest, 3), np.int64)
        with progress_bar(count, "Comparing", None, " loci") as bar:
            for start in range(0, count, BATCH):
                loci = np.array([start, min(start + BATCH, count)])
                quartets.resolve(shapes, loci, groups, self._verdicts, self._shares, *work)
                bar.update(loci[1] - start)
        sampled = np.pad((shapes.leaves(species.ntips) > 0).cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
        for verdicts, sides in zip(self._verdicts.T, self.sides.values(), strict=True):
            near, far = ([sampled[:, run.stop] - sampled[:, run.start] for run in runs] for runs in sides[:2])
            far.append(sampled[:, -1] - sum(near) - sum(far))
            if not sides.resolved:
                verdicts[verdicts != quartets.CONCORDANT] = quartets.OTHER
            verdicts[np.minimum(*(np.count_nonzero(side, axis=0) for side in (near, far))) < 2] = quartets.UNDECIDED

    def find(self, key: Any, option: str) -> int:
        """The inner branch that the caller means."""
        key = tuple(key) if isinstance(key, list | set) else key
        if isinstance(key, str) and key not in self._whole.names:
            key = tuple(key.split("+"))
        branch = find_branch(self._whole, key, option)
        if branch not in self.sides:
            raise MSCError(
                f"{option} needs an inner branch, with two or more species on either side, and that above "
                f"{self._whole.label(branch)} is none. Name two species whose ancestor has such a branch."
            )
        return branch

    def verdicts(self, key: Any, option: str) -> list[str]:
        """Of each locus, on the branch that the caller means."""
        column = list(self.sides).index(self.find(key, option))
        return [VERDICTS[verdict] for verdict in self._verdicts[:, column].tolist()]

    @cached_property
    def counts(self) -> dict[int, list[int]]:
        """For each branch, the decisive loci with each of the first four VERDICTS."""
        rows = zip(self.sides, self._verdicts.T, strict=True)
        return {branch: np.bincount(row, minlength=len(VERDICTS))[: len(FACTORS)].tolist() for branch, row in rows}

    @cached_property
    def rows(self) -> dict[int, dict[str, Any]]:
        """The clade and the COLUMNS of each branch; NaN or None where they are not defined."""
        return {
            branch: self._row(branch, shares) for branch, shares in zip(self.sides, self._shares.tolist(), strict=True)
        }

    def _row(self, branch: int, shares: list[float]) -> dict[str, Any]:
        counts, sides = self.counts[branch], self.sides[branch]
        factors = [100 * count / sum(counts) if sum(counts) else math.nan for count in counts]
        row = dict.fromkeys(COLUMNS, math.nan) | {"decisive": sum(counts), **dict(zip(FACTORS, factors, strict=True))}
        if not sides.resolved:
            more: dict[str, Any] = {"gdf1": math.nan, "gdf2": math.nan, "alternative1": None, "alternative2": None}
        else:
            a, b, c, _ = sides.groups(self.species)
            more = {"alternative1": tuple(sorted(a + c)), "alternative2": tuple(sorted(b + c))}
            more |= {f"q{i}": share / sum(shares) for i, share in enumerate(shares, 1) if any(shares)}
            more |= {"asymmetry_p": _even_odds(*counts[1:3])} if sum(counts) else {}
        return {"clade": self.species.clade(self.own[branch])} | row | more


def _three_runs(sides: Sides) -> list[int]:
    """At a polytomy, B stands for all near groups but the first. Only the species tree's own split counts there."""
    first, second, *_ = sides.near
    return [first.start, first.stop, second.start, sides.near[-1].stop, sides.far[0].start, sides.far[0].stop]


def _even_odds(one: int, other: int) -> float:
    """The two-sided, exact binomial test of two counts being equally likely."""
    from scipy.special import bdtr

    return min(2 * float(bdtr(min(one, other), one + other, 0.5)), 1.0) if one != other else 1.0
