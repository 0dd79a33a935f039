"""The rules that see to it that no locus is lost without a word.

An argument that gives no locus is an error. Whatever else was left out, and could have been a locus, gets a warning.
"""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from toytree_msc.errors import MSCError, comma_list, warn
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_names import parse_file_name, without_last_word
from toytree_msc.io.folders.paths import folders_above, is_folder, real_path

_TREE_FILE_NAME = re.compile(r"(\.(trees?|tre|treefile|nwk|newick|t)|\.gtree\.L\d+|mcmc\.txt)(\.gz)?$", re.IGNORECASE)
"""The ending of a file that one would expect to hold trees."""


def refuse_arguments_without_loci(assignment: Assignment) -> None:
    """Raise an error for a folder that gives no locus, or if the files passed as loci are all by-products.

    A folder in which the species tree was found need not give loci.

    Example: `species.tre empty/`, or `species.tre g0.ufboot g0.bionj`.
    """
    locus_paths = [series.name for series in assignment.gene_series]
    found_paths = locus_paths + assignment.left_out_for(LeftOutReason.OTHER_TREE_OF_LOCUS)
    if assignment.species_candidates and not assignment.was_passed(assignment.species.name):
        found_paths.append(assignment.species.name)
    path_by_folder = {os.path.dirname(path): path for path in found_paths}
    fruitful_folders = {folder for path in path_by_folder.values() for folder in folders_above(path)}
    for folder in assignment.folders:
        if real_path(folder) not in fruitful_folders:
            content = [path for path in assignment.reasons if path.startswith(os.path.join(folder, ""))]
            raise _no_loci_error(assignment, folder, content)

    by_products = assignment.left_out_for(LeftOutReason.BY_PRODUCT)
    passed = [path for path in by_products if assignment.was_passed(path) and parse_file_name(path).kind]
    if passed and not locus_paths:
        raise _no_loci_error(assignment, comma_list(passed, most=3), passed)


def warn_of_tree_files_without_trees(assignment: Assignment) -> None:
    """Warn of files that are named like tree files, or seem to hold a tree, but gave none.

    Example: an empty `gene3.tre`, from a job that failed.
    """
    broken_links = [path for path in assignment.left_out_for(LeftOutReason.NOT_A_FILE) if not is_folder(path)]
    suspicious = assignment.left_out_for(LeftOutReason.FAULTY_FIRST_TREE)
    for path in (*assignment.treeless_files, *broken_links):
        if _TREE_FILE_NAME.search(path) or parse_file_name(path).is_result:
            suspicious.append(path)
    _warn_of(suspicious, "no trees could be read there.")


def warn_of_unused_gene_trees(assignment: Assignment) -> None:
    """Warn of the trees that were left out on evidence that a locus could show too.

    A file that is named like a species tree is no cause if it is the only one, nor is a second tree of the species.

    Example: a gene tree whose leaves are misspelt, so that most belong to no species.
    """
    doubtful = {
        reason: assignment.left_out_for(reason)
        for reason in (LeftOutReason.FOREIGN_LEAVES, LeftOutReason.LONE_TREE_OF_THE_SPECIES)
    }
    named_as_species = assignment.left_out_for(LeftOutReason.NAMED_AS_SPECIES_TREE)
    if len(named_as_species) > 1:
        doubtful[LeftOutReason.NAMED_AS_SPECIES_TREE] = named_as_species
    if assignment.species_candidates:
        doubtful[LeftOutReason.OTHER_SPECIES_TREE] = [
            file.name
            for file in assignment.summaries
            if assignment.left_out.get(file) is LeftOutReason.OTHER_SPECIES_TREE
            and not file.tips <= assignment.species.tips
            and assignment.leaf_shares.belongs_one_way(gene=file, species=assignment.species)
        ]
    for reason, paths in doubtful.items():
        subject = "" if len(paths) == 1 else "for each, "
        _warn_of(paths, f"{subject}{reason.value}. To use such a file, pass the gene files by name.")


def warn_of_unread_subfolders(assignment: Assignment) -> None:
    """Warn of subfolders with trees that were not read, and of those without that are named like the loci's.

    If loci were found, a subfolder with a species tree of its own is another study, and no cause for a warning.

    Example: `run/old/` with gene trees in it, or an empty `uce7/` beside `uce6/uce6.treefile`.
    """
    unread = [path for path in assignment.left_out_for(LeftOutReason.NOT_A_FILE) if is_folder(path)]
    search = assignment.subfolder_search
    if assignment.gene_series:
        unread = [folder for folder in unread if not search.holds_another_study(folder)]
    with_trees = [folder for folder in unread if search.holds_trees(folder)]
    _warn_of(
        with_trees, "subfolders are read only if each holds one locus. To use their trees, pass them as the genes."
    )

    shapes = {_without_numbers(os.path.dirname(path)) for path in assignment.subfolder_entries}
    failed = []
    for folder in unread:
        if folder not in with_trees and (_without_numbers(folder) in shapes or _holds_a_programs_files(folder)):
            failed.append(folder)
    if assignment.subfolder_entries:
        _warn_of(failed, "no gene tree was found there. Did the run for that locus finish?")


def warn_of_runs_without_a_result(assignment: Assignment) -> None:
    """Among the results of RAxML, RAxML-NG or IQ-TREE, warn of the loci that have only by-products.

    Example: `g7.raxml.startTree` without a `g7.raxml.bestTree`, from a job that was stopped.
    """
    if not any(parse_file_name(series.name).is_result for series in assignment.gene_series):
        return
    known_loci = {without_last_word(parse_file_name(path).locus) for path in assignment.series}
    locus_folders = {
        os.path.dirname(locus.files[0].name) for locus in assignment.locus_files if locus.is_named_by_folder
    }
    unfinished: dict[str, str] = {}
    for path in assignment.left_out_for(LeftOutReason.BY_PRODUCT):
        name = parse_file_name(path)
        has_result = without_last_word(name.locus) in known_loci or os.path.dirname(path) in locus_folders
        if name.kind and not has_result:
            unfinished.setdefault(name.locus, path)
    _warn_of(list(unfinished.values()), "there are by-products, but no final tree. Did the run for that locus finish?")


def _warn_of(paths: Sequence[str], explanation: str) -> None:
    """Warn that these files or folders were left out, if there are any."""
    if paths:
        warn(f"Left out {comma_list(paths)}: {explanation}")


def _no_loci_error(assignment: Assignment, argument: str, left_out: Sequence[str]) -> MSCError:
    """Return the error for an argument that gave no locus, with the reasons for the first files that were left out."""
    if argument in (".", ".."):
        argument += os.sep
    reason_of_path = assignment.reasons
    reasons = comma_list(
        (f"{os.path.basename(path)!r} ({reason_of_path[path].value})" for path in left_out), most=3, show=str
    )
    detail = f" Left out: {reasons}." if left_out else ""
    return MSCError(
        f"Found no gene trees in {argument}.{detail} Pass their files, or no genes to draw the species tree alone."
    )


def _without_numbers(path: str) -> str:
    """Return a path with one sign for each number, so that `uce6` and `uce17` compare equal."""
    return re.sub(r"\d+", "#", path)


def _holds_a_programs_files(folder: str) -> bool:
    """Return whether RAxML, RAxML-NG or IQ-TREE has written into a folder."""
    try:
        return any(parse_file_name(name).kind for name in os.listdir(os.path.expanduser(folder)))
    except OSError:
        return False
