"""Decide which subfolders of a folder are read. No tree is parsed here.

A folder without tree files of its own stands for its subfolders. Beside tree files, subfolders are read only if they
look like a subfolder for each locus, since they may as well hold an older run. Of OrthoFinder's results, the
subfolders with the species tree and the gene families are read.
"""

from __future__ import annotations

import os

from toytree_msc.errors import MSCError
from toytree_msc.io.folders import orthofinder
from toytree_msc.io.folders.file_heads import FileHeads
from toytree_msc.io.folders.file_names import are_of_one_locus, is_by_product, is_by_product_folder
from toytree_msc.io.folders.file_summary import has_species_name
from toytree_msc.io.folders.paths import is_folder, is_same_file, list_folder
from toytree_msc.io.trees.series import open_series

MAX_DEPTH = 3
"""How many levels of subfolders are searched. ParGenes's `mlsearch_run/results/locus` needs three."""


class SubfolderSearch:
    """Looks for tree files in subfolders, by their names and first bytes."""

    def __init__(self, heads: FileHeads, passed_files: list[str], encoding: str | None) -> None:
        """Take the files that were passed by name, which do not count among a folder's own."""
        self._heads = heads
        self._passed_files = passed_files
        self._encoding = encoding

    def folders_to_read(self, folder: str, *, is_for_genes: bool) -> list[str]:
        """Return the folders below a passed one whose files are read too, each before those below it.

        `is_for_genes` says that the species tree comes from elsewhere, so that the folder must give loci.
        """
        subfolders = _subfolders(folder)
        if not subfolders:
            return []
        own_files = self._tree_files(folder)
        possible_loci = [path for path in own_files if not has_species_name(path) and not self._was_passed(path)]
        if not possible_loci and (results := orthofinder.result_subfolders(subfolders)):
            return results
        if not own_files or (is_for_genes and not possible_loci):
            return self._folders_with_trees(folder, MAX_DEPTH)
        locus_folders = [subfolder for subfolder in subfolders if self._holds_one_locus(subfolder)]
        if len(locus_folders) < 2 or any(self._has_several_trees(path) for path in possible_loci):
            return []
        return locus_folders

    def holds_trees(self, folder: str) -> bool:
        """Return whether there are tree files in a folder or below it, other than by-products."""
        return bool(self._tree_files(folder) or self._folders_with_trees(folder, MAX_DEPTH - 1))

    def holds_another_study(self, folder: str) -> bool:
        """Return whether a folder has a tree file that is named like a species tree, and so a study of its own."""
        return any(map(has_species_name, self._tree_files(folder)))

    def _folders_with_trees(self, folder: str, depth: int) -> list[str]:
        """Return the nearest folders below this one that have tree files, and the folders on the way to them."""
        found = []
        for subfolder in _subfolders(folder):
            if results := orthofinder.result_subfolders(_subfolders(subfolder)):
                found += [subfolder, *results]
            elif self._tree_files(subfolder):
                found.append(subfolder)
            elif depth > 1 and (deeper := self._folders_with_trees(subfolder, depth - 1)):
                found += [subfolder, *deeper]
        return found

    def _tree_files(self, folder: str) -> list[str]:
        """Return the files directly in a folder that plainly hold trees, without hidden ones and by-products."""
        files = [path for path in _visible_entries(folder) if os.path.isfile(os.path.expanduser(path))]
        return [path for path in files if not is_by_product(path) and self._heads.plainly_holds_trees(path)]

    def _holds_one_locus(self, folder: str) -> bool:
        """Return whether a folder has tree files, which are all named after one locus and not like a species tree."""
        files = self._tree_files(folder)
        return are_of_one_locus(files) and not any(map(has_species_name, files))

    def _was_passed(self, path: str) -> bool:
        """Return whether the caller named this file, perhaps by another path."""
        return any(is_same_file(path, passed_file) for passed_file in self._passed_files)

    def _has_several_trees(self, path: str) -> bool:
        """Return whether a file has more than one tree, as when the loci have been gathered in it."""
        try:
            return open_series(path, path, self._encoding).has_several_trees
        except MSCError:  # reported when the file is opened in earnest
            return False


def _subfolders(folder: str) -> list[str]:
    """Return the folders directly in a folder, without hidden ones and those for by-products."""
    return [path for path in _visible_entries(folder) if is_folder(path) and not is_by_product_folder(path)]


def _visible_entries(folder: str) -> list[str]:
    """Return what is in a folder, without hidden names. A folder that may not be read has nothing."""
    try:
        return [path for path in list_folder(folder) if not os.path.basename(path).startswith(".")]
    except MSCError:
        return []
