"""Find the one tree that `conflicts` is asked about, which is a locus or a further tree, and judge its clades."""

from __future__ import annotations

import numbers
import os
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io.trees.series import is_tree_text, open_series
from toytree_msc.model.coalescent.conflicts import Conflicts, find_conflicts
from toytree_msc.model.coalescent.further_tree import place_further_tree
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.choosing_loci import choose_loci
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.selections import subset_loci
from toytree_msc.options.reading import ModelOptions

FURTHER_TREE_NAME = "the tree"
"""The name of a further tree that came from no file."""


class JudgedTree(NamedTuple):
    """One tree with its conflicts."""

    conflicts: Conflicts
    embedding: Embedding
    """The species tree with this tree as its only locus, whose vertices carry the probabilities."""


def judge_tree(
    embedding: Embedding, tree: Any, options: ModelOptions, *, relative_size: Any, seed: Any, encoding: str | None
) -> JudgedTree:
    """Return the conflicts of a locus, given by its name or position, or of a tree in any form; and warn of any notes.

    `options` are those that the embedding was made with.
    """
    position = _position_of_locus(embedding, tree)
    if position is None:
        series = open_series(tree, FURTHER_TREE_NAME, encoding)
        if series.has_several_trees:
            raise MSCError(f"conflicts judges one tree, but {series.name} holds several. Pass only one of them.")
        alone, notes = place_further_tree(embedding, series.stem or FURTHER_TREE_NAME, series.first_tree, options)
    else:
        alone, notes = subset_loci(embedding, [position]), []
    conflicts = find_conflicts(embedding, alone.loci[0], relative_size=relative_size, seed=seed)
    for note in (*notes, *conflicts.notes):
        warn(note)
    return JudgedTree(conflicts, replace(alone, loci=(conflicts.annotated_locus(),)))


def _position_of_locus(embedding: Embedding, tree: Any) -> int | None:
    """Return the position of the locus that `tree` names, or None if it is a tree or the path of one."""
    names = locus_names(embedding.loci)
    if isinstance(tree, str):
        is_further_tree = tree not in names and (is_tree_text(tree) or os.path.exists(os.path.expanduser(tree)))
        if is_further_tree:
            return None
    elif isinstance(tree, bool) or not isinstance(tree, numbers.Integral):
        return None
    try:
        (position,) = choose_loci(names, tree)
    except MSCError:
        loci = f"one of the loci ({comma_list(names)}) or its position, " if names else ""
        raise MSCError(
            f"conflicts names {tree!r}, which is no locus and no file. Pass {loci}a tree, or the path of one."
        ) from None
    return position
