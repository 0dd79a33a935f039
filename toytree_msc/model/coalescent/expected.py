"""Compare each branch's concordance factor with what lineage sorting alone would give.

The study is simulated many times over. In each *replicate* every locus is simulated anew, with the leaves that it
really has. The gCFs of the replicates give a mean and a central range for each inner branch.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from toytree_msc.errors import MSCError, check_integer
from toytree_msc.model.coalescent.sorting_model import sorting_model
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.many_loci.lazy_loci import packed_topologies
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import progress_bar

EXPECTED_COLUMNS = ("clade", "gcf", "gcf_expected", "gcf_low", "gcf_high", "outside", "lopsided")
"""The columns of the table."""
DEFAULT_REPLICATES = 200
SIGNIFICANCE = 0.05
"""The share of the replicates outside the range, and the chance of calling any branch lopsided by mistake."""


class Expectation(NamedTuple):
    """The table of `MSCTree.expected`, and what the caller should know of it."""

    rows: dict[int, dict[str, Any]]
    """The EXPECTED_COLUMNS of each inner branch, by the branch's number."""
    notes: list[str]


_cache: WeakKeyDictionary[Embedding, dict[tuple[int, int], Expectation]] = WeakKeyDictionary()
"""The results so far by their replicates and seed, each kept for as long as its embedding lives."""


def expected_concordance(embedding: Embedding, replicates: Any = DEFAULT_REPLICATES, seed: Any = 0) -> Expectation:
    """Return the observed and the expected gCF of each inner branch. It is simulated only once for each seed."""
    key = check_integer("replicates", replicates, least=1), check_integer("seed", seed, least=0)
    if not embedding.loci:
        raise MSCError(
            "expected compares the loci with lineage sorting, and there are none. Pass some gene trees, or make them "
            "with toytree_msc.simulate."
        )
    if embedding.has_paralogs:
        raise MSCError(
            "expected simulates lineage sorting alone, which makes no duplications, and these loci have paralogs. "
            "Pass only the families with one copy in each species, or trees of orthologs."
        )
    results = _cache.setdefault(embedding, {})
    if key not in results:
        results[key] = _simulate_study(embedding, *key)
    return results[key]


def _simulate_study(embedding: Embedding, replicates: int, seed: int) -> Expectation:
    """Return the table, from new simulations."""
    observed = concordance_of(embedding).rows
    if not observed:
        return Expectation(rows={}, notes=[])
    rng = np.random.default_rng(seed)
    topologies = packed_topologies(embedding.loci, embedding.species.ntips)
    most_leaves = topologies.leaves_per_species(embedding.species.ntips).max(axis=0).tolist()
    model = sorting_model(embedding, most_leaves, rng)
    concordant = _count_concordant_loci(embedding, model.units, most_leaves, replicates, rng)
    lopsided = _lopsided_branches(embedding.species, observed)

    rows = {}
    for counts, (branch, row) in zip(concordant.T, observed.items(), strict=True):
        mean = low = high = math.nan
        if row["decisive"] and branch not in model.assumed:
            factors = 100 * counts / row["decisive"]
            mean = float(factors.mean())
            low = float(np.quantile(factors, SIGNIFICANCE / 2, method="lower"))
            high = float(np.quantile(factors, 1 - SIGNIFICANCE / 2, method="higher"))
        rows[branch] = {
            "clade": row["clade"],
            "gcf": row["gcf"],
            "gcf_expected": mean,
            "gcf_low": low,
            "gcf_high": high,
            "outside": row["gcf"] < low or row["gcf"] > high,
            "lopsided": branch in lopsided,
        }
    return Expectation(rows, model.notes)


def _count_concordant_loci(
    embedding: Embedding, units: list[float], most_leaves: list[int], replicates: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Return how many decisive loci have each inner branch (a column) in each replicate (a row)."""
    from toytree_msc.model.coalescent.clade_kernel import CladeCounter

    species = embedding.species
    concordance = concordance_of(embedding)
    verdicts = [concordance.resolutions(branch, "expected") for branch in concordance.rows]
    is_decisive = np.array(verdicts).T != "undecided"
    clade_nodes = []
    for branch in concordance.rows:
        sampled_tips = [tip for tip in species.tips[branch] if most_leaves[tip]]
        clade_nodes.append(species.common_ancestor(sampled_tips) if sampled_tips else branch)

    topologies = packed_topologies(embedding.loci, species.ntips)
    counter = CladeCounter(species, units, reference=species, rooted=False)
    concordant = np.zeros((replicates, len(clade_nodes)), np.int64)
    with progress_bar(len(embedding.loci), "Simulating", show=None, unit=" loci") as bar:
        for start, leaf_count, decisive in zip(topologies.starts, topologies.ntips, is_decisive, strict=False):
            if decisive.any():
                leaf_species = topologies.species[start : start + leaf_count].astype(np.int64)
                has_clade = counter.simulate(leaf_species, leaf_species, replicates, rng)
                concordant += has_clade[:, clade_nodes] & decisive
            bar.update()
    return concordant


def _lopsided_branches(species: Tree, rows: Mapping[int, Mapping[str, Any]]) -> set[int]:
    """Return the branches whose two alternatives are unequally common, by Holm's correction for the number of tests.

    The two branches at the root are one in the unrooted tree, and so count as one test.
    """
    p_of_branch = {branch: row["asymmetry_p"] for branch, row in rows.items() if not math.isnan(row["asymmetry_p"])}
    at_root = species.children[species.root]
    root_is_tested_twice = len(at_root) == 2 and all(branch in p_of_branch for branch in at_root)
    p_values = sorted(p for branch, p in p_of_branch.items() if not (root_is_tested_twice and branch == at_root[0]))
    largest_significant = -math.inf
    for rank, p_value in enumerate(p_values):
        if p_value > SIGNIFICANCE / (len(p_values) - rank):
            break
        largest_significant = p_value
    return {branch for branch, p_value in p_of_branch.items() if p_value <= largest_significant}
