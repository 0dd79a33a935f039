"""The words on the pages of `per="branch"`: which branch a page shows, its numbers, and which branches have no page."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from toytree_msc.chain.contested_branches import InnerBranch
from toytree_msc.draw.primitives.markup import plain_text
from toytree_msc.model.many_loci.concordance import Concordance, count_text


def overview_remark(branches: Sequence[InnerBranch]) -> str:
    """Return the lines for the overview's legend that explain the numbers, and count the branches without a page."""
    sentences = []
    if any(not branch.obstacle for branch in branches):
        sentences.append("#1 is the most contested branch (lowest gCF)")
    obstacles = Counter(branch.obstacle for branch in branches if branch.obstacle)
    for obstacle, count in obstacles.items():
        sentences.append(f"Not numbered: {count} {'branch' if count == 1 else 'branches'} {obstacle}")
    return "\n".join(sentences)


def branch_title(concordance: Concordance, branch: InnerBranch, number: int, total: int) -> str:
    """Return the title of a branch's page, as in "Branch #3 of 11: gCF 48.1%"."""
    return f"Branch #{number} of {total}: gCF {concordance.rows[branch.idx]['gcf']:.1f}%"


def whereabouts(concordance: Concordance, branch: InnerBranch) -> str:
    """Return where a branch is in the species tree, as in "the common ancestor of Gorilla and Human (3 species)"."""
    groups = concordance.groups[branch.idx]
    near_groups = groups.species_names(concordance.species)[: len(groups.near)]
    species_count = len(concordance.rows[branch.idx]["clade"])
    return f"the common ancestor of {near_groups[0][0]} and {near_groups[-1][0]} ({species_count} species)"


def numbers_of_branch(concordance: Concordance, branch: InnerBranch) -> list[str]:
    """Return the sentences for the foot of a branch's page: what its panels' titles do not count, and where it is."""
    row = concordance.rows[branch.idx]
    sentences = []
    if uninformative := concordance.uninformative[branch.idx]:
        sentences.append(f"Of those with none of the three, {count_text(uninformative)} do not contradict the branch")
    if not math.isnan(row["q1"]):
        sentences.append(f"Quartets with each of the three: {row['q1']:.1%}, {row['q2']:.1%} and {row['q3']:.1%}")
    sentences.append(f"This branch (idx {branch.idx}) leads to {plain_text(whereabouts(concordance, branch))}")
    return sentences
