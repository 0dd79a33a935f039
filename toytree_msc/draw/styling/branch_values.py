"""Spread the value of a styling option over the branches of the species tree, and list their features.

A branch has the number of the node below it (toytree's `idx`), so the same values serve for the nodes. Where clades are
collapsed, options still speak of the whole tree: a collapsed clade takes the value of its ancestor.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.styling.item_values import (
    IsSingleValue,
    ItemValues,
    LowerBound,
    SizeRange,
    checked_list,
    clean_value,
    never_single,
    padded,
)
from toytree_msc.errors import check_choice
from toytree_msc.model.branch_statistics import LINEAGE_COLUMNS, branch_columns
from toytree_msc.model.coalescent.concordance_table import TABLE_COLUMNS, concordance_table
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.whole_tree import key_in_whole_tree, whole_branches, whole_embedding
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES, PopulationSizes, find_branch
from toytree_msc.model.trees.tree import Tree

_BRANCH_COLUMNS = ("clade", "bottom", "top", "size_bottom", "size_top", *LINEAGE_COLUMNS)
"""The columns of the branch table."""
_NODE_FEATURES = ("name", "idx", "height", "dist", "size", "support")
"""The other features that every species tree has."""


def branch_values(
    panel: PanelContent, option: str, value: Any, is_single_value: IsSingleValue = never_single
) -> ItemValues:
    """Return what the `value` of the option named `option` gives to each branch, in the order of their numbers.

    The value is read as the first of these that it can be: the name of a feature, a single value for all branches,
    a mapping from branches to values, or a list. A list may cover the tips only.
    """
    species = panel.embedding.species
    if isinstance(value, str):
        features = branch_features(panel)
        if value in features or not is_single_value(value):
            feature = check_choice(f"{option} value", value, list(features))
            compute_values = features[feature]
            return ItemValues([clean_value(entry) for entry in compute_values()], feature=feature)
    if is_single_value(value):
        return ItemValues([value] * len(species))
    if hasattr(value, "items"):
        return _mapping_values(panel.embedding, option, value)
    whole = whole_embedding(panel.embedding).species
    entries = checked_list(option, value, {len(whole): "one per species node", whole.ntips: "one per species"})
    whole_values = padded(entries, len(whole))
    return ItemValues([whole_values[branch] for branch in whole_branches(panel.embedding)])


def is_feature_name(species: Tree, name: str) -> bool:
    """Return whether a name is that of an annotation of the species tree, or of a feature that the package computes."""
    return name in (*_BRANCH_COLUMNS, *_NODE_FEATURES, *TABLE_COLUMNS, *SIZE_FEATURES) or species.has_feature([name])


def annotation_names(panel: PanelContent) -> list[str]:
    """Return the names of the annotations on the species tree, sorted."""
    return sorted({name for annotations in panel.embedding.species.features for name in annotations})


def branch_features(panel: PanelContent) -> dict[str, Callable[[], Sequence[Any]]]:
    """Return the features that branches can be styled by: for each name, a function that gives every branch's value.

    They are functions because some features, such as the concordance factors, take long to compute.
    """
    embedding = panel.represented_embedding
    species = embedding.species
    features: dict[str, Callable[[], Sequence[Any]]] = {}
    for name in (*annotation_names(panel), "support"):
        features[name] = partial(_annotation_values, species, name)
    for name in _BRANCH_COLUMNS:
        features[name] = partial(_branch_table_column, embedding, name)
    if not embedding.has_paralogs and species.has_feature(["duplications"]):  # another program has counted them
        features["duplications"] = partial(_annotation_values, species, "duplications")
    if panel.full_embedding.loci:
        for name in TABLE_COLUMNS:  # an annotation of the same name, such as ASTRAL's q1, takes precedence
            features.setdefault(name, partial(_concordance_column, panel, name))
    features["name"] = lambda: [name or None for name in species.names]
    features["idx"] = lambda: whole_branches(embedding)
    features["height"] = lambda: embedding.heights
    features["dist"] = lambda: species.lengths
    features["size"] = lambda: [_population_size(embedding.sizes, branch) for branch in range(len(species))]
    if embedding.sizes.feature:  # the annotation that the sizes were read from, such as "Ne", means the same
        features[embedding.sizes.feature] = features["size"]
    return features


def _mapping_values(embedding: Embedding, option: str, mapping: Any) -> ItemValues:
    """Return each branch's value in a mapping whose keys name branches. Those that it leaves out get None."""
    species = embedding.species
    whole = whole_embedding(embedding).species
    drawn_branch = {old: branch for branch, old in enumerate(whole_branches(embedding))}
    values: list[Any] = [None] * len(species)
    keys: list[str | None] = [None] * len(species)
    for key, value in mapping.items():
        branch = drawn_branch.get(find_branch(whole, key_in_whole_tree(embedding, key), option))
        if branch is None:  # It lies within a collapsed clade.
            continue
        values[branch] = clean_value(value)
        keys[branch] = species.names[branch] or "+".join(species.clade(branch))
    return ItemValues(values, keys=keys)


def _annotation_values(species: Tree, name: str) -> list[Any]:
    """Return one annotation of each node, or None where the node lacks it."""
    return [annotations.get(name) for annotations in species.features]


def _branch_table_column(embedding: Embedding, name: str) -> Sequence[Any]:
    """Return one column of the table that `MSCTree.branches` gives."""
    return branch_columns(embedding)[name]


def _concordance_column(panel: PanelContent, name: str) -> list[Any]:
    """Return one column of the concordance table of all loci, with None for the branches that have no row."""
    rows = concordance_table(whole_embedding(panel.full_embedding))
    values: list[Any] = []
    for branch in whole_branches(panel.embedding):
        if branch not in rows:
            values.append(None)
        elif name == "coalescent_units" and rows[branch]["is_lower_bound"]:
            values.append(LowerBound(rows[branch][name]))
        else:
            values.append(rows[branch][name])
    return values


def _population_size(sizes: PopulationSizes, branch: int) -> float | SizeRange | None:
    """Return a branch's population size: a number if it is constant, a range if it changes, None if it is unknown."""
    known = sizes.known_of_branch(branch)
    if not known:
        return None
    if branch in sizes.epochs:
        return SizeRange(min(known), max(known))
    if sizes.varies(branch):
        bottom, top = known
        return SizeRange(bottom, top)
    return known[0]
