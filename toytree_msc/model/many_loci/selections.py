"""What a figure of many loci shows: a share of them, the commonest topologies, or one branch's three resolutions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting import by_topology as topology
from toytree_msc.model.fitting import tree_by_tree as build
from toytree_msc.model.many_loci.concordance import concordance_of
from toytree_msc.model.many_loci.lazy_loci import leaf_counts
from toytree_msc.model.many_loci.topologies import topologies
from toytree_msc.model.trees.tree import NestedNames, Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.offsets import even_offset

FEWEST_LINES, MOST_LINES, MOST_LEAVES = 20, 500, 6000
"""A cloud has lines of up to this many loci with this many leaves in all, but of no fewer loci than the first."""
SCATTER = 0.8
"""Of the distance between a branch's coalescences: the range over which the loci of a cloud spread them."""
USUAL = 0.9
LONGEST_NAME = 26


class Selection(NamedTuple):
    embedding: Embedding
    numbers: tuple[int, ...]
    """The places of its loci among all; none if they are made up."""
    remark: str
    titles: tuple[str, ...] = ()


def cloud(embedding: Embedding) -> Selection:
    """Every n-th locus. Heights that only express the topology are scattered, so that the loci do not coincide."""
    total = len(embedding.loci)
    most = max(min(MOST_LEAVES * total // sum(leaf_counts(embedding.loci)), MOST_LINES), FEWEST_LINES)
    step = -(-total // most)
    numbers = tuple(range(0, total, step))
    part = part_of(embedding, numbers)
    if not embedding.dated:
        part = _levelled(part)
    if not embedding.timed:
        part = replace(
            part,
            loci=tuple(_scattered(part, locus, even_offset(i + 0.5, 0.5698403)) for i, locus in enumerate(part.loci)),
        )
    share = f"Lines: {len(numbers):,} of {total:,} loci (1 in {step}); numbers: all" if step > 1 else _loci(total)
    return Selection(part, numbers, share)


def commonest(embedding: Embedding, count: int) -> Selection:
    """The first locus of each."""
    every, total = topologies(embedding), len(embedding.loci)
    found = every[:count]
    titles = tuple(f"{_loci(len(each.loci))} ({_percent(len(each.loci), total)})" for each in found)
    numbers = tuple(each.loci[0] for each in found)
    remark = f"The commonest {len(found)} of {len(every):,} topologies in {_loci(total)}, each shown by its first locus"
    return Selection(part_of(embedding, numbers), numbers, remark, titles)


def focus(embedding: Embedding, key: Any) -> Selection:
    """A species tree of the four groups around a branch, and a gene tree for each way to pair them."""
    table = concordance_of(embedding)
    species, found = table.species, table.find(key, "focus")
    sides, counts, branch = table.sides[found], table.counts[found], table.own[found]
    if not sides.resolved:
        raise MSCError(
            f"The branch above {species.label(branch)} ends in a polytomy, so it has more than three resolutions. "
            "Choose another for focus=, or leave species out with keep=."
        )
    groups = sides.groups(species)
    a, b, c, d = _group_names(groups)
    d = f"{sides.rest} others" if sides.rest > 2 and f"{sides.rest} others" not in (a, b, c) else d
    shapes: list[NestedNames] = [(((a, b), c), d), (((a, c), b), d), (((b, c), a), d)]
    own = shapes[0]
    if not sides.rest and len(species.children[species.parent[branch]]) > 2:
        own = (a, b), c, d
    elif not sides.rest:  # the root is on this branch
        own, *_ = shapes = [((a, b), (c, d)), ((a, c), (b, d)), ((b, c), (a, d))]
    kinds = ("Species tree", "Alternative 1", "Alternative 2")
    tree, *genes = (Tree.from_nested_names(shape, rooted=True) for shape in (own, *shapes))
    part = build.embed(tree, list(zip(kinds, genes, strict=True)), ModelOptions(fit="topology"))
    total = sum(counts)
    titles = tuple(f"{kind}: {_loci(n)} ({_percent(n, total)})" for kind, n in zip(kinds, counts, strict=False))
    remark = f"{counts[3]:,} of the {total:,} decisive loci have none of the three"
    lacking = f"; {len(embedding.loci) - total:,} more lack a group" * (total < len(embedding.loci))
    return Selection(part, (), remark + lacking, titles)


def part_of(embedding: Embedding, numbers: Sequence[int]) -> Embedding:
    """With the root branch as long as these loci need."""
    part = embedding.only(numbers)
    top = max([embedding.heights[-1] + embedding.sizes.root_length, *(locus.heights[-1] for locus in part.loci)])
    return replace(part, tops=(*embedding.tops[:-1], top)) if embedding.timed else part


def _levelled(embedding: Embedding) -> Embedding:
    """With undated branches as long as most loci need, so that one stray locus does not squash the rest."""
    species, place = embedding.species, topology.place_by_topology
    held = [
        np.bincount(np.array(locus.branch[locus.tree.ntips :], int), minlength=len(species)) for locus in embedding.loci
    ]
    heights, top = topology.undated_levels(species, np.quantile(held, USUAL, axis=0).tolist())
    loci = (
        place(species, heights, top, each.name, each.tree, each.branch[: each.tree.ntips]) for each in embedding.loci
    )
    tops = (*(heights[up] for up in species.parent[:-1]), top)
    return replace(
        embedding, species=species.with_heights(heights), heights=tuple(heights), tops=tops, loci=tuple(loci)
    )


def _scattered(embedding: Embedding, locus: Locus, share: float) -> Locus:
    inner, heights = locus.tree.inner, list(locus.heights)
    held = [0] * len(embedding.species)
    for vertex in inner:
        held[locus.branch[vertex]] += 1
    for vertex in inner:
        branch = locus.branch[vertex]
        heights[vertex] += SCATTER * share * (embedding.tops[branch] - embedding.heights[branch]) / (held[branch] + 1)
    return replace(locus, heights=tuple(heights))


def _group_names(groups: Sequence[Sequence[str]]) -> list[str]:
    short = (", ".join(group) if len(group) <= 2 else "" for group in groups)
    return [
        text if len(group) == 1 or 0 < len(text) <= LONGEST_NAME else f"{group[0]} + {len(group) - 1} more"
        for group, text in zip(groups, short, strict=True)
    ]


def _loci(count: int) -> str:
    return f"{count:,} {'locus' if count == 1 else 'loci'}"


def _percent(count: int, total: int) -> str:
    return f"{100 * count / (total or 1):.1f}%"
