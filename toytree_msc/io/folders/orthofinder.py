"""Recognise the results of OrthoFinder by the names of their folders and files. No file is opened here.

    Results_Jan01/
        Species_Tree/SpeciesTree_rooted.txt        the species tree, beside a copy with labelled nodes
        Gene_Trees/OG0000000_tree.txt              a tree for each gene family, as it was inferred
        Resolved_Gene_Trees/OG0000000_tree.txt     the same families, rooted and resolved
        WorkingDirectory/, ...                     further trees, which are no results

The families may also lie in a subfolder of any other name, and the species tree in the folder itself.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.paths import is_folder, list_folder

_FAMILY_FILE = re.compile(r"OG\d+_tree\.txt")
_FAMILY_FOLDERS = ("Resolved_Gene_Trees", "Gene_Trees")
"""The folders in which OrthoFinder writes the same families, from the best to the worst."""
_SPECIES_FOLDER = "Species_Tree"
_SPECIES_FILE = "SpeciesTree_rooted.txt"
_BY_PRODUCTS = (
    *_FAMILY_FOLDERS,
    "WorkingDirectory",
    "Gene_Duplication_Events",
    "Potential_Rooted_Species_Trees",
    "SpeciesTree_rooted_node_labels.txt",
)
"""The names of the folders and files that have trees, but are not needed once the others are read."""


def result_subfolders(subfolders: Sequence[str]) -> list[str]:
    """Return those of a folder's subfolders that have OrthoFinder's species tree and families; none for other folders.

    There are none either if several subfolders have families, and their names do not tell which to take.
    """
    with_families = {os.path.basename(folder): folder for folder in subfolders if _holds_families(folder)}
    chosen = [with_families[name] for name in _FAMILY_FOLDERS if name in with_families][:1]
    if not chosen and len(with_families) == 1:
        chosen = list(with_families.values())
    if not chosen:
        return []
    return [folder for folder in subfolders if os.path.basename(folder) == _SPECIES_FOLDER] + chosen


def by_products(paths: Sequence[str]) -> list[str]:
    """Return those of the `paths` in use that are not needed, if OrthoFinder's families are among them."""
    names = [os.path.basename(path) for path in paths]
    if not any(map(_FAMILY_FILE.fullmatch, names)):
        return []
    unneeded = [path for path, name in zip(paths, names, strict=True) if name in _BY_PRODUCTS]
    if _SPECIES_FILE in names:
        return unneeded
    return [path for path in unneeded if is_folder(path)]


def _holds_families(folder: str) -> bool:
    """Return whether a folder has a file that is named as OrthoFinder names the tree of a gene family."""
    try:
        return any(_FAMILY_FILE.fullmatch(os.path.basename(path)) for path in list_folder(folder))
    except MSCError:
        return False
