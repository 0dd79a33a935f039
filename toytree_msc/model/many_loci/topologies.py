"""Group the loci by their topology, in terms of species.

Each leaf stands for its species, and sister leaves of one species count as one. A topology is written as Newick text
with the children of each vertex sorted, so that two loci have the same topology exactly if they have the same text.
In a gene family with duplications, every copy is written.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.trees.rooting import reroot
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import with_progress


class TopologyGroup(NamedTuple):
    """One topology, and the loci that have it."""

    newick: str
    """The topology, rooted as the first of its loci is drawn."""
    loci: list[int]
    """The positions of its loci."""


def group_by_topology(embedding: Embedding, stop_above: float = math.inf) -> list[TopologyGroup]:
    """Return the distinct topologies of the loci, the commonest first.

    Loci whose roots were guessed are compared as unrooted trees, and only with each other. That does not go for those
    with duplications, which depend on the root. The search stops as soon as it has found more topologies than
    `stop_above`, and the groups are then incomplete.
    """
    if not embedding.loci:
        raise MSCError("There are no gene trees whose topologies could be counted. Pass some gene trees.")
    species = embedding.species
    label_of = cache(_quote)
    groups: dict[tuple[bool, str], TopologyGroup] = {}
    for position, locus in enumerate(with_progress(embedding.loci, "Comparing", " loci")):
        gene = locus.tree
        label_of_leaf = {name: label_of(locus.population_of(leaf, species)) for leaf, name in enumerate(gene.tip_names)}
        has_copies = any(vertex in gene.inner for vertex in locus.duplications)
        rooted_text = _join(_sorted_subtrees(gene, label_of_leaf, has_copies=has_copies)[gene.root])
        as_unrooted = locus.root_guessed and not has_copies
        compared_text = _unrooted_text(gene, label_of_leaf) if as_unrooted else rooted_text
        group = groups.setdefault((as_unrooted, compared_text), TopologyGroup(f"{rooted_text};", loci=[]))
        group.loci.append(position)
        if len(groups) > stop_above:
            break
    return sorted(groups.values(), key=lambda group: -len(group.loci))


def topology_rows(embedding: Embedding) -> list[dict[str, Any]]:
    """Return the rows of the table of topologies, the commonest first."""
    names = locus_names(embedding.loci)
    return [
        {
            "count": len(group.loci),
            "share": len(group.loci) / len(names),
            "topology": group.newick,
            "loci": tuple(names[position] for position in group.loci),
        }
        for group in group_by_topology(embedding)
    ]


def _sorted_subtrees(gene: Tree, label_of_leaf: dict[str, str], *, has_copies: bool = False) -> list[list[str]]:
    """Return, for each vertex, the sorted Newick texts of its children. A leaf has its own label there instead.

    Children that are each just one species are listed once for that species, unless the tree `has_copies`.
    """
    subtrees = [[label_of_leaf[name]] for name in gene.tip_names]
    for children in gene.children[gene.ntips :]:
        texts = [_join(subtrees[child]) for child in children]
        if has_copies:
            subtrees.append(sorted(texts))
            continue
        single_species = {text for text in texts if text[0] != "("}
        clades = [text for text in texts if text[0] == "("]
        subtrees.append(sorted([*single_species, *clades]))
    return subtrees


def _unrooted_text(gene: Tree, label_of_leaf: dict[str, str]) -> str:
    """Return a text for a gene tree's topology that is the same wherever its root is.

    The tree is rooted on each leaf of its alphabetically first species in turn, and the least of the texts is taken.
    """
    if gene.ntips == 1:  # as when all leaves of a locus lie in one collapsed clade
        return label_of_leaf[gene.names[0]]
    first_label = min(label_of_leaf.values())
    leaves = [leaf for leaf, name in enumerate(gene.tip_names) if label_of_leaf[name] == first_label]
    return min(_ingroup_text(reroot(gene, leaf), label_of_leaf, first_label) for leaf in leaves)


def _ingroup_text(gene: Tree, label_of_leaf: dict[str, str], outgroup_label: str) -> str:
    """Return the text of a gene tree rooted on a leaf, without that leaf and its neighbours of the same species.

    In the unrooted tree those neighbours are its sisters, and so count as one with it. Both (A,(A,(B,C))) and
    (A,(B,C)) give (B,C).
    """
    subtrees = _sorted_subtrees(gene, label_of_leaf)
    vertex = gene.root
    while len(subtrees[vertex]) == 2 and outgroup_label in subtrees[vertex]:
        vertex = next(child for child in gene.children[vertex] if _join(subtrees[child]) != outgroup_label)
    ingroup = [text for text in subtrees[vertex] if text != outgroup_label]
    return _join(ingroup or subtrees[vertex])


def _join(subtrees: Sequence[str]) -> str:
    """Return the Newick text of a vertex with these subtrees. A single subtree needs no parentheses."""
    return subtrees[0] if len(subtrees) == 1 else f"({','.join(subtrees)})"


def _quote(name: str) -> str:
    """Return a species' name as a Newick label, in quotes if it has any unusual character."""
    if re.fullmatch(r"[\w.-]+", name):
        return name
    return "'" + name.replace("'", "''") + "'"
