"""Lead back from a species tree in which clades are collapsed to the whole one.

The caller knows the branches from the tables, which are those of the whole tree. So options name branches as they are
there, and concordance is measured there. All functions here also take an embedding in which nothing is collapsed.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from toytree_msc.model.embedding import Embedding


def whole_embedding(embedding: Embedding) -> Embedding:
    """Return the embedding as it was before its clades were collapsed, with all the loci that it had then."""
    return embedding if embedding.collapse is None else embedding.collapse.whole


def whole_branches(embedding: Embedding) -> Sequence[int]:
    """Return the number that each branch has in the whole tree. A collapsed clade has that of its ancestor."""
    return range(len(embedding.species)) if embedding.collapse is None else embedding.collapse.whole_branch


def key_in_whole_tree(embedding: Embedding, key: Any) -> Any:
    """Return the caller's key for a branch, with the name of a collapsed clade replaced by what the whole tree knows.

    The name alone becomes the idx of the clade's ancestor. In a tuple of species, it becomes the clade's species.
    """
    tip_of_name = {clade.name: tip for tip, clade in embedding.collapsed_clades.items()}
    if not tip_of_name:
        return key
    if isinstance(key, str):
        if key in tip_of_name:
            return whole_branches(embedding)[tip_of_name[key]]
        return key
    if not isinstance(key, tuple | list | set | frozenset):
        return key
    names: list[Any] = []
    for name in key:
        names += embedding.collapsed_clades[tip_of_name[name]].species if name in tip_of_name else [name]
    return tuple(names)


def drawn_species_order(embedding: Embedding, names: Sequence[Any]) -> list[Any]:
    """Return an order of species, with a collapsed clade's name in place of each run of its species."""
    clade_of_species = {name: clade.name for clade in embedding.collapsed_clades.values() for name in clade.species}
    order: list[Any] = []
    for name in names:
        if not (isinstance(name, str) and name in clade_of_species):
            order.append(name)
        elif order[-1:] != [clade_of_species[name]]:
            order.append(clade_of_species[name])
    return order
