"""Give a slot to each leaf that starts in an inner branch, such as an ancient sample from an ancestral population.

Only the species at the tips have slots. So such a leaf takes one in a species below its branch, and counts as a leaf
of that species in every rule of the order. Its vertical starts at its own height, and lower lines pass under it freely.

        +---+---+
        |       x          x starts in the ancestor of A and B,
      +-+-+     :          and has its slot in B.
      a   b     :
    | A | B       |
"""

from __future__ import annotations

from toytree_msc.model.embedding import Embedding, Locus


def slot_tips(embedding: Embedding, locus: Locus) -> list[int]:
    """Return, for each leaf of a locus, the species tip in which it has its slot.

    For a leaf in an inner branch, that is its own species if that lives on as a tip. Otherwise it is the species of its
    nearest relatives in the gene tree or, if those are not below its branch, the one below the branch that is nearest
    to theirs in the species tree's own order.
    """
    species = embedding.species
    gene = locus.tree
    tips = list(locus.branch[: gene.ntips])
    for leaf, population in locus.ancestral_leaves.items():
        branch = locus.branch[leaf]
        if branch < species.ntips:
            continue
        if population in species.tip_names:
            tips[leaf] = species.tip_names.index(population)
            continue
        choices = [tip for tip in species.tips[branch] if tip not in embedding.ghosts] or list(species.tips[branch])
        relatives = _tips_of_nearest_relatives(locus, leaf, species.ntips) or {choices[0]}
        _, tips[leaf] = min((abs(tip - relative), tip) for tip in choices for relative in relatives)
    return tips


def _tips_of_nearest_relatives(locus: Locus, leaf: int, nspecies: int) -> set[int]:
    """Return the species of the smallest gene clade around a leaf that has leaves in tips. There may be none."""
    gene = locus.tree
    vertex = leaf
    while vertex != gene.root:
        vertex = gene.parent[vertex]
        tips = {locus.branch[relative] for relative in gene.tips[vertex] if locus.branch[relative] < nspecies}
        if tips:
            return tips
    return set()
