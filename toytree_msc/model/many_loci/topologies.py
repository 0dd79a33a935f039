"""The distinct topologies among the loci, in terms of species."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.lazy_loci import names_of
from toytree_msc.model.trees.rooting import reroot
from toytree_msc.model.trees.tree import Tree
from toytree_msc.support.progress import with_progress


class Topology(NamedTuple):
    newick: str
    """Rooted as the first of its loci is drawn."""
    loci: list[int]


def topologies(embedding: Embedding) -> list[Topology]:
    """The commonest first. Loci whose roots were guessed are compared without them."""
    if not embedding.loci:
        raise MSCError("Topologies are those of gene trees. Pass some gene trees.")
    names, found = [_quoted(name) for name in embedding.species.tip_names], dict[tuple[bool, str], Topology]()
    for index, locus in enumerate(with_progress(embedding.loci, "Comparing", " loci")):
        tree = locus.tree
        species = {leaf: names[tip] for leaf, tip in zip(tree.tip_names, locus.branch, strict=False)}
        key = text = _newick(tree, species)
        if locus.root_guessed:
            first = min(species.values())
            starts = (leaf for leaf, name in enumerate(tree.tip_names) if species[name] == first)
            key = min(_newick(reroot(tree, leaf), species, first) for leaf in starts)
        found.setdefault((locus.root_guessed, key), Topology(f"{text};", [])).loci.append(index)
    return sorted(found.values(), key=lambda topology: -len(topology.loci))


def topology_rows(embedding: Embedding) -> list[dict[str, Any]]:
    names = names_of(embedding.loci)
    return [
        {"count": len(loci), "share": len(loci) / len(names), "topology": text, "loci": tuple(names[i] for i in loci)}
        for text, loci in topologies(embedding)
    ]


def _newick(tree: Tree, species: dict[str, str], outside: str | None = None) -> str:
    """With children in order, and leaves of one species that are sisters as one.

    For a tree that is rooted on a leaf of the species `outside`, the leaves next to that one count as its sisters.
    """
    parts: list[list[str]] = [[species[name]] for name in tree.tip_names]
    for kids in tree.children[tree.ntips :]:
        texts = [_joined(parts[child]) for child in kids]
        parts.append(sorted([*{text for text in texts if text[0] != "("}, *(text for text in texts if text[0] == "(")]))
    node = tree.root
    while outside and len(parts[node]) == 2 and outside in parts[node]:
        node = next(child for child in tree.children[node] if _joined(parts[child]) != outside)
    return _joined([part for part in parts[node] if part != outside] or parts[node])


def _joined(parts: list[str]) -> str:
    return parts[0] if len(parts) == 1 else f"({','.join(parts)})"


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.-]+", name) else "'" + name.replace("'", "''") + "'"
