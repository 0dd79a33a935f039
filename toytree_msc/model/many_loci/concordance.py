"""How far the loci agree with each inner branch of the species tree.

Around such a branch lie four groups of species: A and B, whose clade it is, its sister C, and the rest, D. A locus is
decisive if it has a leaf from each. Its resolution of the branch is AB|CD (concordant), AC|BD (alternative 1), BC|AD
(alternative 2), or none of those. Roots are disregarded. There are two measures:

- Gene concordance factors (Minh, Hahn and Lanfear 2020) are the percentages of decisive loci with each resolution.
- Quartet frequencies (Sayyari and Mirarab 2016) are the shares of the quartets, of a leaf from each group, with each.

A locus with none of the three resolutions is uninformative if it also has no edge that contradicts AB|CD. Species that
no locus has are disregarded, since no locus could be decisive for the branches beside them.

A gene family is compared by its ortholog trees; see `paralogs/ortholog_trees.py`. It is decisive if one of them is, and
then counts as one locus, which its decisive trees share equally. So counts of loci can be fractions.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.branch_groups import BranchGroups, groups_among_sampled, groups_of_inner_branches
from toytree_msc.model.many_loci.comparisons import CONCORDANT, OTHER, UNDECIDED, BranchComparisons, GroupBounds
from toytree_msc.model.many_loci.lazy_loci import packed_topologies
from toytree_msc.model.many_loci.packed_trees import PackedTopologies
from toytree_msc.model.many_loci.quartet_arrays import compare_with_arrays
from toytree_msc.model.paralogs.ortholog_trees import ortholog_trees
from toytree_msc.model.trees.population_sizes import find_branch
from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import Tree

MAX_WORK_WITHOUT_KERNEL = 15_000_000
"""Up to this many gene vertices times branches, NumPy is done about as soon as the kernel would be loaded."""
RESOLUTIONS = ("concordant", "alternative1", "alternative2", "other", "undecided")
"""What a locus can say of a branch. It is undecided if it is not decisive."""
FACTOR_COLUMNS = ("gcf", "gdf1", "gdf2", "gdfp")
"""The percentages of decisive loci with each of the first four RESOLUTIONS, under IQ-TREE's names."""
QUARTET_COLUMNS = ("q1", "q2", "q3")
"""The shares of resolved quartets with each of the first three RESOLUTIONS, under ASTRAL's names."""
CONCORDANCE_COLUMNS = (
    "decisive",
    *FACTOR_COLUMNS,
    *QUARTET_COLUMNS,
    "alternative1",
    "alternative2",
    "asymmetry_p",
    "uninformative",
)
"""The columns of the concordance table that follow `clade`."""

_cache: WeakKeyDictionary[Embedding, Concordance] = WeakKeyDictionary()
"""The results so far, each kept for as long as its embedding lives."""


class DecisiveLoci(NamedTuple):
    """The number of decisive loci with each resolution of one branch. They are whole, except for gene families."""

    concordant: float
    alternative1: float
    alternative2: float
    other: float

    @property
    def total(self) -> int:
        """Return the number of decisive loci, which is always whole."""
        return round(sum(self))


def count_text(count: float) -> str:
    """Return a number of loci as text, with one decimal if gene families make it a fraction: "1,200" or "12.5"."""
    return f"{count:,.1f}".removesuffix(".0")


def concordance_of(embedding: Embedding) -> Concordance:
    """Return the concordance of an embedding's loci with its species tree. It is computed only once."""
    if embedding not in _cache:
        if not embedding.loci:
            raise MSCError(
                "Concordance compares gene trees with the species tree, and there are none. Pass some gene trees."
            )
        if embedding.has_paralogs:
            topologies, family_starts = ortholog_trees(embedding.loci, embedding.species.ntips)
        else:
            topologies, family_starts = packed_topologies(embedding.loci, embedding.species.ntips), None
        _cache[embedding] = Concordance(embedding.species, topologies, embedding.ghosts, family_starts)
    return _cache[embedding]


class Concordance:
    """The resolution of each inner branch by each locus, and the tables that follow from that.

    Ghosts, the tips that are only sources of gene flow, are pruned first. But wherever a branch is a key or a result,
    it has the number that it has in the whole species tree.
    """

    species: Tree
    """The species tree without its ghosts."""
    pruned_branch: dict[int, int]
    """The number in `species` of each branch of the whole tree that is still there."""
    groups: dict[int, BranchGroups]
    """The groups around each inner branch, as tips of `species`."""

    def __init__(
        self,
        whole: Tree,
        topologies: PackedTopologies,
        ghosts: Collection[int],
        family_starts: NDArray[np.int64] | None = None,
    ) -> None:
        """Compare every locus with every inner branch of the species tree `whole`.

        Each of the `topologies` is a locus, unless they are the ortholog trees of gene families. `family_starts` then
        has the position of each family's first tree.
        """
        self._whole = whole
        real_tips = [tip for tip in range(whole.ntips) if tip not in ghosts]
        self.species, pieces = prune(whole, real_tips)
        whole_branch = [old_branches[0] for old_branches in pieces]
        self.pruned_branch = {old: new for new, old in enumerate(whole_branch)}
        if ghosts:
            renumbered = np.searchsorted(real_tips, topologies.species).astype(topologies.species.dtype)
            topologies = topologies._replace(species=renumbered)

        leaves_per_species = topologies.leaves_per_species(self.species.ntips)
        sampled = np.flatnonzero(leaves_per_species.any(axis=0)).tolist()
        groups = groups_of_inner_branches(self.species)
        if len(sampled) < self.species.ntips:
            groups.update(groups_among_sampled(self.species, sampled))
        self.groups = {whole_branch[branch]: around for branch, around in groups.items()}

        branches = list(self.groups.values())
        is_decisive = _find_decisive_trees(branches, leaves_per_species)
        self._family_starts = family_starts
        self._sharing = _count_sharing_trees(is_decisive, family_starts)
        self._resolutions, self._contradicted, self._quartet_sums = compare_loci(topologies, branches, self._sharing)
        _correct_resolutions(self._resolutions, branches, is_decisive)

    def find_inner_branch(self, key: Any, option: str) -> int:
        """Return the inner branch that the caller means by `key`, or raise an MSCError that names the `option`.

        A key is a node's name or number, or species that span the clade, as a collection or as text like "A+B".
        """
        if isinstance(key, list | set):
            key = tuple(key)
        elif isinstance(key, str) and key not in self._whole.names:
            key = tuple(key.split("+"))
        branch = find_branch(self._whole, key, option)
        if branch not in self.groups:
            raise MSCError(
                f"{option} needs an inner branch, with two or more species on either side, and that above "
                f"{self._whole.label(branch)} is not one. Name two species whose ancestor has such a branch."
            )
        return branch

    def resolutions(self, key: Any, option: str) -> list[str]:
        """Return one of the RESOLUTIONS for each locus, of the branch that `find_inner_branch` finds.

        A gene family has the commonest resolution of its decisive ortholog trees, and "other" if there is a tie.
        """
        column = list(self.groups).index(self.find_inner_branch(key, option))
        codes = self._resolutions[:, column]
        if self._family_starts is None:
            return [RESOLUTIONS[code] for code in codes.tolist()]
        return [_commonest_resolution(of_family.tolist()) for of_family in np.split(codes, self._family_starts[1:])]

    @cached_property
    def counts(self) -> dict[int, DecisiveLoci]:
        """Return the number of decisive loci with each resolution, by inner branch."""
        counts = {}
        for column, branch in enumerate(self.groups):
            codes = self._resolutions[:, column]
            decisive_codes = range(len(DecisiveLoci._fields))
            counts[branch] = DecisiveLoci._make(self._count_loci(codes == code, column) for code in decisive_codes)
        return counts

    @cached_property
    def uninformative(self) -> dict[int, float]:
        """Return how many of the loci that count as "other" have no edge that contradicts the branch, by branch."""
        is_uninformative = (self._resolutions == RESOLUTIONS.index("other")) & ~self._contradicted
        return {
            branch: self._count_loci(is_uninformative[:, column], column) for column, branch in enumerate(self.groups)
        }

    def _count_loci(self, is_chosen: NDArray[np.bool_], column: int) -> float:
        """Return how many loci some chosen trees amount to, at the branch in a column of the arrays."""
        if self._family_starts is None:
            return int(is_chosen.sum())
        # Rounding lets thirds, for example, add up to a whole number.
        return round(math.fsum(1 / self._sharing[is_chosen, column]), 9)

    @cached_property
    def quartet_sums(self) -> dict[int, list[float]]:
        """Return how many loci have each of the three resolutions by their quartets, by inner branch.

        Each locus or gene family counts as one, shared out among the resolutions as its quartets are.
        """
        return dict(zip(self.groups, self._quartet_sums.tolist(), strict=True))

    @cached_property
    def rows(self) -> dict[int, dict[str, Any]]:
        """Return the concordance table: `clade` and the CONCORDANCE_COLUMNS, by inner branch."""
        return {branch: self._row(branch, quartet_sums) for branch, quartet_sums in self.quartet_sums.items()}

    def _row(self, branch: int, quartet_sums: Sequence[float]) -> dict[str, Any]:
        """Return one row of the table. A number that is not defined is NaN, and a clade that is not is None."""
        counts, groups = self.counts[branch], self.groups[branch]
        decisive = counts.total
        row: dict[str, Any] = {"clade": self.species.clade(self.pruned_branch[branch])}
        row.update(dict.fromkeys(CONCORDANCE_COLUMNS, math.nan))
        row["decisive"] = decisive
        if decisive:
            for column, count in zip(FACTOR_COLUMNS, counts, strict=True):
                row[column] = 100 * count / decisive
            row["uninformative"] = 100 * self.uninformative[branch] / decisive
        if not groups.is_resolved:  # a polytomy has more than two alternatives
            row.update(gdf1=math.nan, gdf2=math.nan, alternative1=None, alternative2=None)
            return row

        a, b, c = ([self.species.names[tip] for tip in tips] for tips in (*groups.near, groups.far[0]))
        row["alternative1"] = tuple(sorted(a + c))
        row["alternative2"] = tuple(sorted(b + c))
        if any(quartet_sums):
            for column, quartet_sum in zip(QUARTET_COLUMNS, quartet_sums, strict=True):
                row[column] = quartet_sum / sum(quartet_sums)
        if decisive:
            row["asymmetry_p"] = _binomial_test(counts.alternative1, counts.alternative2)
        return row


def _find_decisive_trees(branches: Sequence[BranchGroups], leaves_per_species: NDArray[np.int32]) -> NDArray[np.bool_]:
    """Return whether each tree (a row) has at least two groups at either end of each branch (a column)."""
    is_decisive = np.zeros((len(leaves_per_species), len(branches)), np.bool_)
    # At [tree, s], this is the number of species before tip s that the tree has. The last column counts them all.
    species_before = np.pad((leaves_per_species > 0).cumsum(axis=1, dtype=np.int32), ((0, 0), (1, 0)))
    for column, groups in enumerate(branches):
        in_near_groups = [species_before[:, tips.stop] - species_before[:, tips.start] for tips in groups.near]
        in_far_groups = [species_before[:, tips.stop] - species_before[:, tips.start] for tips in groups.far]
        in_rest = species_before[:, -1] - sum(in_near_groups) - sum(in_far_groups)
        near_groups_present = np.count_nonzero(in_near_groups, axis=0)
        far_groups_present = np.count_nonzero([*in_far_groups, in_rest], axis=0)
        is_decisive[:, column] = (near_groups_present >= 2) & (far_groups_present >= 2)
    return is_decisive


def _count_sharing_trees(is_decisive: NDArray[np.bool_], family_starts: NDArray[np.int64] | None) -> NDArray[np.int32]:
    """Return, for each tree and branch, among how many trees its locus is shared: the decisive ones, or at least 1."""
    if family_starts is None:
        return np.ones(is_decisive.shape, np.int32)
    decisive_trees = np.add.reduceat(is_decisive, family_starts, axis=0, dtype=np.int32)
    tree_counts = np.diff(family_starts, append=len(is_decisive))
    return np.repeat(decisive_trees.clip(min=1), tree_counts, axis=0)


def compare_loci(
    topologies: PackedTopologies, branches: Sequence[BranchGroups], sharing: NDArray[np.int32]
) -> BranchComparisons:
    """Return how each locus resolves each of these branches. The result for a locus that lacks a group is arbitrary.

    `sharing` has a row for each tree and a column for each branch. It says how many trees count as one together, in
    the sums of quartets: 1 for an ordinary locus, and more for the ortholog trees of a gene family.
    """
    nloci = len(topologies.ntips)
    result = BranchComparisons(
        resolutions=np.zeros((nloci, len(branches)), np.int8),
        contradicted=np.zeros((nloci, len(branches)), np.bool_),
        quartet_sums=np.zeros((len(branches), 3)),
    )
    bounds = [GroupBounds.of(groups) for groups in branches]
    if not (nloci and bounds):
        return result
    if len(topologies.parent) * len(bounds) <= MAX_WORK_WITHOUT_KERNEL:
        compare_with_arrays(topologies, bounds, sharing, result)
    else:
        from toytree_msc.model.many_loci.quartet_kernel import compare_with_kernel

        compare_with_kernel(topologies, bounds, sharing, result)
    return result


def _correct_resolutions(
    resolutions: NDArray[np.int8], branches: Sequence[BranchGroups], is_decisive: NDArray[np.bool_]
) -> None:
    """Change the `resolutions`, which have a row for each tree, where the four groups do not apply.

    At a polytomy, a tree that is not concordant is "other". At any branch, one that is not decisive is "undecided".
    """
    for column, groups in zip(resolutions.T, branches, strict=True):
        if not groups.is_resolved:
            column[column != CONCORDANT] = OTHER
    resolutions[~is_decisive] = UNDECIDED


def _commonest_resolution(codes: Sequence[int]) -> str:
    """Return what a family says of a branch, given the position in RESOLUTIONS of what each ortholog tree says."""
    counts = Counter(RESOLUTIONS[code] for code in codes if RESOLUTIONS[code] != "undecided")
    if not counts:
        return "undecided"
    highest = max(counts.values())
    commonest = [resolution for resolution, count in counts.items() if count == highest]
    return commonest[0] if len(commonest) == 1 else "other"


def _binomial_test(first: float, second: float) -> float:
    """Return the p-value of the exact, two-sided test that two outcomes with these counts are equally likely.

    For the fractions of gene families, the binomial distribution's tail is an incomplete beta function. Whole numbers
    do without it, since SciPy is slow to import.
    """
    if first == second:
        return 1.0
    fewer, more = sorted((first, second))
    if fewer % 1 or more % 1:
        from scipy.special import betainc

        lower_tail = float(betainc(more, fewer + 1, 0.5))
    else:
        total = fewer + more
        counts = np.arange(1, fewer + 1)
        log_combinations = np.cumsum(np.log((total - counts + 1) / counts))  # of `total` choose 1, choose 2, ...
        lower_tail = 0.5**total + float(np.exp(log_combinations - total * math.log(2)).sum())
    return min(2 * lower_tail, 1.0)
