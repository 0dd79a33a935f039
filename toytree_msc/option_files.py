"""Read the tables that the drawing options `clades=` and `tip_labels=` may name, since drawing reads no files."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from typing import Any

from toytree_msc.draw.styling.branch_values import is_feature_name
from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io.formats.species_table import GROUPS, NEW_NAMES, TableKind, read_species_table
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.fitting.leaf_mapping import normalize_name
from toytree_msc.model.groups.members import MOST_NAMES_IN_WARNING
from toytree_msc.model.trees.tree import Tree

_TABLE_ENDINGS = (".tsv", ".csv", ".txt", ".tab")
"""A string with one of these endings is meant as a file, even if there is none of that name."""


def may_name_tables(keywords: Mapping[str, Any]) -> bool:
    """Return whether `clades` or `tip_labels` is a string or a path, and so may be a table to read."""
    return any(isinstance(keywords.get(option), str | os.PathLike) for option in ("clades", "tip_labels"))


def with_tables_read(
    keywords: Mapping[str, Any], species: Tree, *, pruned: Collection[str], encoding: str | None
) -> dict[str, Any]:
    """Return the keywords with a mapping in place of each table's path.

    `pruned` names the species that `keep` has taken from the tree. The tables may have them too.
    """
    result = dict(keywords)
    names = list(dict.fromkeys([*species.tip_names, *sorted(pruned)]))
    if isinstance(keywords.get("clades"), str | os.PathLike):
        species_of_group: dict[str, list[str]] = {}
        for name, group in _read_table("clades", keywords["clades"], names, GROUPS, encoding):
            species_of_group.setdefault(group, []).append(name)
        result["clades"] = species_of_group
    if _is_table_of_names(keywords.get("tip_labels"), species):
        pairs = _read_table("tip_labels", keywords["tip_labels"], names, NEW_NAMES, encoding)
        new_names = _new_names(os.fspath(keywords["tip_labels"]), pairs, names)
        result["tip_labels"] = {name: new_name for name, new_name in new_names.items() if name not in pruned}
    return result


def _is_table_of_names(tip_labels: Any, species: Tree) -> bool:
    """Return whether the value of `tip_labels` is a path. The name of a feature is none, even if a file has it too."""
    if not isinstance(tip_labels, str):
        return isinstance(tip_labels, os.PathLike)
    if is_feature_name(species, tip_labels):
        return False
    return os.path.isfile(os.path.expanduser(tip_labels)) or tip_labels.lower().endswith(_TABLE_ENDINGS)


def _read_table(
    option: str, path: Any, species: Collection[str], kind: TableKind, encoding: str | None
) -> list[tuple[str, str]]:
    """Return the (species, value) pairs of the table that an option names."""
    if not os.path.exists(os.path.expanduser(path)):
        raise MSCError(f"{option}= names the file {os.fspath(path)!r}, which does not exist. Check the path.")
    return read_species_table(TextSource.from_path(path, encoding), species, kind)


def _new_names(file_name: str, pairs: list[tuple[str, str]], species: Collection[str]) -> dict[str, str]:
    """Return the new name of each species that has one, by its name in the tree, and warn of the other rows."""
    name_in_tree = {normalize_name(name): name for name in species} | {name: name for name in species}
    new_names: dict[str, str] = {}
    unknown = []
    for old_name, new_name in pairs:
        name = name_in_tree.get(old_name, name_in_tree.get(normalize_name(old_name)))
        if name is None:
            unknown.append(old_name)
        elif new_names.setdefault(name, new_name) != new_name:
            raise MSCError(f"{file_name} renames {name!r} as both {new_names[name]!r} and {new_name!r}. Keep one row.")
    if unknown:
        warn(
            f"{file_name} renames {len(unknown)} species that the species tree lacks: "
            f"{comma_list(unknown, MOST_NAMES_IN_WARNING)}."
        )
    return new_names
