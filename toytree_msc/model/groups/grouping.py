"""Give an embedding (a species tree with loci placed in it) the groups of `clades=`, and collapse those asked for."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.choosing_clades import choose_clades
from toytree_msc.model.groups.collapsed_tree import collapse_clades
from toytree_msc.model.groups.members import find_groups
from toytree_msc.options.clades import CladeOptions


class GroupedEmbedding(NamedTuple):
    """An embedding as it is to be drawn, and what the caller should know of its groups."""

    embedding: Embedding
    notes: list[str]
    """Sentences to warn with."""


def apply_groups(embedding: Embedding, options: CladeOptions) -> GroupedEmbedding:
    """Return the embedding with its groups, and with clades collapsed. A table must have been read into a mapping."""
    wants_collapse = options.collapse is not None and options.collapse is not False
    if options.clades is None:
        if wants_collapse:
            raise MSCError("collapse= needs groups of species. Name them with clades=.")
        return GroupedEmbedding(embedding, notes=[])

    groups, notes = find_groups(embedding, options.clades)
    grouped = replace(embedding, groups=groups)
    if not wants_collapse:
        return GroupedEmbedding(grouped, notes)
    name_of_ancestor, collapse_notes = choose_clades(grouped, options.collapse)
    if name_of_ancestor:
        grouped = collapse_clades(grouped, name_of_ancestor)
    return GroupedEmbedding(grouped, notes + collapse_notes)
