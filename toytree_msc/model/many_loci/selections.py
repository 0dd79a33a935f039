"""Pick what a figure of many loci shows, since it cannot give each locus a panel.

- `select_cloud` takes a share of the loci, to be drawn translucent on top of each other as a cloud.
- `select_commonest` takes one locus for each of the commonest topologies (the option `top`).
- `select_resolutions` makes up a gene tree for each way to resolve one branch (the option `focus`).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import CollapsedClade, Embedding
from toytree_msc.model.fitting.tree_by_tree import embed_tree_by_tree
from toytree_msc.model.groups.whole_tree import key_in_whole_tree, whole_embedding
from toytree_msc.model.many_loci.branch_groups import BranchGroups
from toytree_msc.model.many_loci.cloud_heights import with_stacked_coalescences
from toytree_msc.model.many_loci.concordance import concordance_of, count_text
from toytree_msc.model.many_loci.lazy_loci import leaf_counts
from toytree_msc.model.many_loci.topologies import group_by_topology
from toytree_msc.model.trees.tree import NestedNames, Tree
from toytree_msc.options.reading import ModelOptions

MOST_LINES = 500
"""A cloud draws the lines of at most this many loci."""
MOST_LEAVES = 6000
"""A cloud draws fewer loci if they would have more than about this many leaves in all."""
FEWEST_LINES = 20
"""However many leaves the loci have, a cloud has room for this many of them."""
LONGEST_GROUP_NAME = 26
"""Two species are both named in the name of their group only if that takes at most this many characters."""
RESOLUTION_NAMES = ("Species tree", "Alternative 1", "Alternative 2")
"""The names of the made-up loci that show the three resolutions of a branch."""


class LocusSelection(NamedTuple):
    """The loci to draw, with the words that explain them."""

    embedding: Embedding
    """The species tree with only those loci."""
    numbers: tuple[int, ...]
    """The position of each among all loci; empty if they are made up."""
    remark: str
    """A line for the figure that says what was selected."""
    titles: tuple[str, ...] = ()
    """The title of each locus's panel; empty for a cloud."""


def subset_loci(embedding: Embedding, positions: Sequence[int]) -> Embedding:
    """Return the embedding with only the loci at these positions. If they are dated, the root's branch fits them."""
    subset = embedding.with_loci(positions)
    if not embedding.coalescences_are_dated:
        return subset
    gene_roots = [locus.heights[-1] for locus in subset.loci]
    return subset.with_root_top(max([embedding.heights[-1] + embedding.sizes.root_length, *gene_roots]))


def select_cloud(embedding: Embedding) -> LocusSelection:
    """Return every n-th locus, with n as small as the limits of a cloud allow.

    Undated coalescences are stacked, since those of different loci would otherwise lie on each other.
    """
    total = len(embedding.loci)
    most_by_leaves = MOST_LEAVES * total // sum(leaf_counts(embedding.loci))
    most = max(min(most_by_leaves, MOST_LINES), FEWEST_LINES)
    step = math.ceil(total / most)
    positions = tuple(range(0, total, step))

    cloud = subset_loci(embedding, positions)
    if not embedding.coalescences_are_dated:
        cloud = with_stacked_coalescences(cloud)

    if step == 1:
        return LocusSelection(cloud, positions, remark=_count_loci(total))
    remark = f"Lines: {len(positions):,} of {total:,} loci (1 in {step}); numbers: all"
    return LocusSelection(cloud, positions, remark=remark)


def select_commonest(embedding: Embedding, count: int) -> LocusSelection:
    """Return the first locus of each of the `count` commonest topologies."""
    total = len(embedding.loci)
    groups = group_by_topology(embedding)
    shown = groups[:count]
    positions = tuple(group.loci[0] for group in shown)
    return LocusSelection(
        embedding=subset_loci(embedding, positions),
        numbers=positions,
        remark=(
            f"The commonest {len(shown)} of {len(groups):,} topologies in {_count_loci(total)}, "
            "each shown by its first locus"
        ),
        titles=tuple(_count_with_percentage(len(group.loci), total) for group in shown),
    )


def select_resolutions(embedding: Embedding, key: Any) -> LocusSelection:
    """Return a species tree of the four groups around one branch, with a gene tree for each way to pair them.

    `key` is the value of the option `focus`, which names the branch. The titles count the loci with each pairing.
    """
    whole = whole_embedding(embedding)
    concordance = concordance_of(whole)
    branch = concordance.find_inner_branch(key_in_whole_tree(embedding, key), "focus")
    species, pruned_branch = concordance.species, concordance.pruned_branch[branch]
    groups = concordance.groups[branch]
    if not groups.is_resolved:
        raise MSCError(
            f"The branch above {species.label(pruned_branch)} ends in a polytomy, so it has more than three "
            "resolutions. Choose another for focus=, or leave species out with keep=."
        )

    counts = concordance.counts[branch]
    decisive = counts.total
    titles = []
    for name, count in zip(
        RESOLUTION_NAMES, (counts.concordant, counts.alternative1, counts.alternative2), strict=True
    ):
        titles.append(f"{name}: {_count_with_percentage(count, decisive)}")
    remark = f"{count_text(counts.other)} of the {decisive:,} decisive loci have none of the three"
    if decisive < len(embedding.loci):
        remark += f"; {len(embedding.loci) - decisive:,} more lack a group"
    members = groups.species_names(species)
    clades = list(embedding.collapsed_clades.values())
    names = _name_groups(members, groups, species, clades)
    sketch = _sketch_resolutions(species, pruned_branch, groups, names)
    sketch = _with_groups_to_mark(sketch, whole, dict(zip(names, members, strict=True)), clades)
    return LocusSelection(sketch, numbers=(), remark=remark, titles=tuple(titles))


def _sketch_resolutions(species: Tree, branch: int, groups: BranchGroups, names: Sequence[str]) -> Embedding:
    """Return a species tree whose tips are the four groups around a branch, with its three resolutions as loci."""
    a, b, c, d = names
    resolutions: list[NestedNames] = [(((a, b), c), d), (((a, c), b), d), (((b, c), a), d)]
    if groups.nrest:
        species_topology = resolutions[0]
    elif len(species.children[species.parent[branch]]) > 2:  # the branch ends at a root with three children
        species_topology = ((a, b), c, d)
    else:  # the root is on this branch
        resolutions = [((a, b), (c, d)), ((a, c), (b, d)), ((b, c), (a, d))]
        species_topology = resolutions[0]
    genes = [
        (name, Tree.from_nested_names(topology, rooted=True))
        for name, topology in zip(RESOLUTION_NAMES, resolutions, strict=True)
    ]
    return embed_tree_by_tree(
        Tree.from_nested_names(species_topology, rooted=True), genes, ModelOptions(fit="topology")
    )


def _name_groups(
    members: Sequence[Sequence[str]], groups: BranchGroups, species: Tree, clades: Sequence[CollapsedClade]
) -> list[str]:
    """Return a short name for each group around a branch: "A", "A, B", "A + 4 more", or for the rest "5 others".

    `members` has the species of each group. One of the collapsed `clades` that lies within a group is named for its
    species, as in "Mosses (11) + 4 more".
    """
    disregarded = {species.names[tip] for tip in groups.disregarded}
    counts_by_part = [_parts_of_group(species_names, clades, disregarded) for species_names in members]
    names = []
    for count_of_part in counts_by_part:
        first, *others = count_of_part
        listed = ", ".join(count_of_part)
        if not others or (len(others) == 1 and len(listed) <= LONGEST_GROUP_NAME):
            names.append(listed)
        else:
            names.append(f"{first} + {sum(count_of_part[part] for part in others)} more")
    name_of_rest = f"{groups.nrest} others"
    if groups.nrest > 2 and len(counts_by_part[-1]) > 1 and name_of_rest not in names[:-1]:
        names[-1] = name_of_rest
    return names


def _parts_of_group(members: Sequence[str], clades: Sequence[CollapsedClade], disregarded: set[str]) -> dict[str, int]:
    """Return the collapsed clades within a group and then its other species, each with how many `members` it has."""
    count_of_part = {}
    remaining = set(members)
    for clade in sorted(clades, key=lambda clade: -len(clade.species)):
        sampled = set(clade.species) - disregarded
        if sampled and sampled <= remaining:
            count_of_part[clade.label(clade.name)] = len(sampled)
            remaining -= sampled
    return count_of_part | dict.fromkeys(sorted(remaining), 1)


def _with_groups_to_mark(
    sketch: Embedding, whole: Embedding, members: Mapping[str, Sequence[str]], clades: Sequence[CollapsedClade]
) -> Embedding:
    """Return the tree of four tips with the groups of `clades=`. `members` has the species of each tip, by its name.

    A tip is in a group if all its species are. A tip that is named as a collapsed clade needs no mark for that.
    """
    tip_of_name = {name: tip for tip, name in enumerate(whole.species.tip_names)}
    members_of_tip = [[tip_of_name[name] for name in members[tip_name]] for tip_name in sketch.species.tip_names]
    named = {clade.name for clade in clades if clade.label(clade.name) in members}
    groups = [group.on_tips(members_of_tip) for group in whole.groups if group.name not in named]
    return replace(sketch, groups=tuple(group for group in groups if group.tips))


def _count_loci(count: float) -> str:
    """Return a number of loci in words: "1 locus" or "1,200 loci"."""
    return f"{count_text(count)} {'locus' if count == 1 else 'loci'}"


def _count_with_percentage(count: float, total: int) -> str:
    """Return a number of loci with its share of a total, as in "30 loci (12.5%)"."""
    percentage = 100 * count / total if total else 0.0
    return f"{_count_loci(count)} ({percentage:.1f}%)"
