"""Gather the files that hold a tree of the same locus, name the locus, and choose one of the files."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.file_names import RESULT_KINDS, are_of_one_locus, parse_file_name
from toytree_msc.io.folders.file_summary import summarize
from toytree_msc.io.folders.subfolders import MAX_DEPTH
from toytree_msc.io.trees.series import TreeSeries


class LocusFiles(NamedTuple):
    """A locus that is not simply named after one file."""

    name: str
    files: list[TreeSeries]
    """All files with a tree of this locus. The first is the one to use."""
    is_named_by_folder: bool


def gather_locus_files(
    files: Sequence[TreeSeries], *, passed: Collection[str], in_subfolders: Collection[str]
) -> list[LocusFiles]:
    """Return the loci that a program's file or a subfolder names, or that have several files.

    Each of `files` holds one locus. `passed` are the paths that the caller named, and `in_subfolders` those that were
    found below a passed folder.
    """
    name_of_folder = _names_of_locus_folders([file.name for file in files], passed, in_subfolders)
    files_by_name = defaultdict(list)
    for file in files:
        name = name_of_folder.get(os.path.dirname(file.name)) or parse_file_name(file.name).locus
        files_by_name[name].append(file)

    loci = []
    for name, namesakes in files_by_name.items():
        for group in _split_into_loci(namesakes):
            if len(group) > 1:
                group.sort(key=_preference)
            is_named_by_folder = os.path.dirname(group[0].name) in name_of_folder
            if len(group) > 1 or is_named_by_folder or parse_file_name(group[0].name).kind:
                loci.append(LocusFiles(name, files=group, is_named_by_folder=is_named_by_folder))
    return loci


def _names_of_locus_folders(
    paths: Sequence[str], passed: Collection[str], in_subfolders: Collection[str]
) -> dict[str, str]:
    """Return the name of the locus for each folder that holds one locus and gives it its name.

    A subfolder that was searched always does. Others do if there are several, as for `loci/*/out.treefile`, and their
    files are named alike or after the folder. Files that no program named, and that were passed, keep their names.
    """
    paths_by_folder = defaultdict(list)
    for path in paths:
        paths_by_folder[os.path.dirname(path)].append(path)
    locus_of_folder = {}
    for folder, folder_paths in paths_by_folder.items():
        may_be_renamed = any(path not in passed or parse_file_name(path).kind for path in folder_paths)
        if may_be_renamed and are_of_one_locus(folder_paths):
            locus_of_folder[folder] = parse_file_name(folder_paths[0]).locus

    folder_counts = Counter(locus_of_folder.values())
    names = {}
    for folder, name in _telling_names(list(locus_of_folder)).items():
        locus = locus_of_folder[folder]
        is_one_of_several = len(locus_of_folder) > 1 and (folder_counts[locus] > 1 or locus.startswith(name))
        if is_one_of_several or paths_by_folder[folder][0] in in_subfolders:
            names[folder] = name
    return names


def _telling_names(folders: Sequence[str]) -> dict[str, str]:
    """Return for each folder the part of its path that best tells it from the others: `a` for `a/out` and `b/out`."""
    best: dict[str, str] = {}
    paths = {folder: Path(os.path.abspath(folder)) for folder in folders}
    for _ in range(MAX_DEPTH):
        names = {folder: path.name for folder, path in paths.items()}
        if len(set(names.values())) > len(set(best.values())):
            best = names
        paths = {folder: path.parent for folder, path in paths.items()}
    return best


def _split_into_loci(namesakes: Sequence[TreeSeries]) -> list[list[TreeSeries]]:
    """Divide files that have one locus's name into those that are known to be one locus.

    They are if a program's name or the mark of a copy explains why there are several. Files of the same kind in two
    folders, as `chr1/w0.treefile` and `chr2/w0.treefile`, are two loci. A log of samples always stands alone.
    """
    groups = [[file] for file in namesakes if file.has_several_trees]
    single_trees = [file for file in namesakes if not file.has_several_trees]
    files_by_folder = defaultdict(list)
    for file in single_trees:
        files_by_folder[os.path.dirname(file.name)].append(file)
    distinct_forms = {(os.path.dirname(file.name), parse_file_name(file.name)) for file in single_trees}
    repeats_across_folders = len({name for _, name in distinct_forms}) < len(distinct_forms)
    candidates = list(files_by_folder.values()) if repeats_across_folders else [single_trees]
    for files in candidates:
        names = {parse_file_name(file.name) for file in files}
        if len(names) > 1 and any(name.kind or name.is_copy for name in names):
            groups.append(files)
        else:
            groups += [[file] for file in files]
    return groups


def _preference(file: TreeSeries) -> tuple[bool, bool, int]:
    """Return a key that sorts the best file of a locus first: with supports, then no copy, then by its kind."""
    name = parse_file_name(file.name)
    rank = RESULT_KINDS.index(name.kind) if name.is_result else len(RESULT_KINDS)
    return not _has_supports(file), name.is_copy, rank


def _has_supports(file: TreeSeries) -> bool:
    """Return whether a file's tree can be parsed, and has support values."""
    try:
        (summary,) = summarize([file])
    except MSCError:
        return False
    return summary.tree.has_feature(["support"])
