"""Roots and quartet shares beside ASTRAL-Pro's: python -m tests.benchmarks.paralogs FOLDER

The folder has ASTRAL-Pro's input `multitree.nw`, its rooted families `tagged.nw`, and its `species.tre` with q1 to q3.
"""

import sys
import warnings
from collections import Counter
from itertools import permutations
from pathlib import Path

import numpy as np

import toytree_msc
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.paralogs.family_rooting import duplication_loss_score

PAIRINGS = ({0, 1}, {2, 3}), ({0, 2}, {1, 3}), ({1, 2}, {0, 3})
"""The three resolutions of the groups A, B, C and D, which are numbered from 0."""


def embed(species: Path, families: list[str]) -> Embedding:
    """Return the families, each a line of Newick, placed in the species tree."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return toytree_msc.MSCTree(species, families)._embedding


def root_split(family: Locus) -> list[list[int]]:
    """Return the species of the leaves on either side of a family's root."""
    gene = family.tree
    return sorted(sorted(family.branch[leaf] for leaf in gene.tips[child]) for child in gene.children[gene.root])


def score(family: Locus) -> int:
    """Return the duplications and losses of a family."""
    return duplication_loss_score(family.tree, family.branch[: family.tree.ntips])


def speciation_quartets(family: Locus, group_of_tip: dict[int, int]) -> np.ndarray:
    """Return the quartets of a binary family with each resolution, as ASTRAL-Pro counts them.

    No three leaves of such a quartet meet at a duplication. Those that differ only in the copies of a species below
    one of their two highest vertices count once.
    """
    gene = family.tree
    species = [{family.branch[leaf]} for leaf in range(gene.ntips)]
    triples = [Counter() for _ in range(len(gene))]  # by the groups of the two close leaves, and that of the third
    quartets = np.zeros(3)
    for vertex in gene.inner:
        left, right = gene.children[vertex]
        species.append(species[left] | species[right])
        triples[vertex] = triples[left] + triples[right]
        if vertex in family.duplications:
            continue
        for near, far in ((left, right), (right, left)):
            in_near = Counter(group_of_tip[tip] for tip in species[near])
            in_far = Counter(group_of_tip[tip] for tip in species[far])
            for a, b, c, d in permutations(range(4)):
                if a < b:
                    resolution = next(number for number, pairs in enumerate(PAIRINGS) if {a, b} in pairs)
                    triples[vertex][a, b, c] += in_near[a] * in_near[b] * in_far[c]
                    quartets[resolution] += triples[near][a, b, c] * in_far[d]
                    # Two pairs are met from either side, and with c and d in either order.
                    quartets[resolution] += in_near[a] * in_near[b] * in_far[c] * in_far[d] / 4
    return quartets


def shares_by_astral_pros_rule(embedding: Embedding, *, one_per_family: bool) -> dict[int, np.ndarray]:
    """Return the shares of ASTRAL-Pro's quartets by branch, pooled over the families or with each weighing the same."""
    shares = {}
    for branch, groups in concordance_of(embedding).groups.items():
        group_of_tip = dict.fromkeys(range(embedding.species.ntips), 3)
        for number, tips in enumerate((*groups.near, groups.far[0])):
            group_of_tip.update(dict.fromkeys(tips, number))
        counts = [speciation_quartets(family, group_of_tip) for family in embedding.loci]
        if one_per_family:
            counts = [count / count.sum() for count in counts if count.any()]
        shares[branch] = np.sum(counts, axis=0) / np.sum(counts)
    return shares


def our_shares(embedding: Embedding) -> dict[int, np.ndarray]:
    """Return q1, q2 and q3 of the concordance table, by branch."""
    rows = concordance_of(embedding).rows
    return {branch: np.array([row["q1"], row["q2"], row["q3"]]) for branch, row in rows.items()}


def print_differences(title: str, shares: dict[int, np.ndarray], embedding: Embedding) -> None:
    """Print how far shares are from those in the species tree's file, whose two alternatives may be in either order."""
    differences = []
    for branch, (q1, *alternatives) in shares.items():
        stated = embedding.species.features[branch]
        if "q1" in stated:
            differences.append(
                np.subtract([q1, *sorted(alternatives)], [stated["q1"], *sorted((stated["q2"], stated["q3"]))])
            )
    sizes = np.abs(differences)
    print(f"{title}: {len(sizes)} branches, mean {sizes.mean():.4f}, largest {sizes.max():.4f}")


def main(folder: Path) -> None:
    """Print the comparison."""
    written = (folder / "multitree.nw").read_text().splitlines()
    theirs = embed(folder / "species.tre", (folder / "tagged.nw").read_text().splitlines())
    ours = embed(folder / "species.tre", written)
    as_written = embed(folder / "species.tre", [f"[&R]{line}" for line in written])
    for title, embedding in (("ASTRAL-Pro's roots", theirs), ("Our roots", ours), ("Roots as written", as_written)):
        pairs = list(zip(embedding.loci, theirs.loci, strict=True))
        print(
            f"{title}: {sum(sum(family.duplications.values()) for family in embedding.loci)} duplications, "
            f"score {sum(map(score, embedding.loci))}; of {len(pairs)} families "
            f"{sum(score(one) == score(other) for one, other in pairs)} have its score, and "
            f"{sum(root_split(one) == root_split(other) for one, other in pairs)} its species on either side"
        )
        print_differences("  our shares", our_shares(embedding), embedding)
    print_differences("Its roots and quartets", shares_by_astral_pros_rule(theirs, one_per_family=False), theirs)
    reweighted = shares_by_astral_pros_rule(theirs, one_per_family=True)
    print_differences("  with each family as one", reweighted, theirs)
    rest = np.abs([shares - reweighted[branch] for branch, shares in our_shares(theirs).items()])
    print(f"  our shares beside those: mean {rest.mean():.4f}, largest {rest.max():.4f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
