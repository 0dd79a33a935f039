"""The last rules: refuse a choice of species tree and loci that is in doubt, and note the files that are not used."""

from __future__ import annotations

import os
from collections.abc import Sequence

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_summary import FileSummary
from toytree_msc.io.folders.paths import folders_above, real_path
from toytree_msc.io.trees.tree_file import OtherTextError

_MAX_CHOICES_IN_MESSAGE = 12
"""The most files that an error lists as possible species trees, and as possible sets of loci."""

_REASONS_WORTH_TELLING = (
    LeftOutReason.OTHER_SPECIES_TREE,
    LeftOutReason.NAMED_AS_SPECIES_TREE,
    LeftOutReason.OTHER_BPP_RUN,
    LeftOutReason.FOREIGN_LEAVES,
    LeftOutReason.LONE_TREE_OF_THE_SPECIES,
)
"""The user is told of a folder's tree file that was left out for one of these reasons."""


def refuse_several_readings(assignment: Assignment) -> None:
    """Raise an error that lists the choices, if there are several species trees or several complete sets of loci.

    Several files of many loci each are used together only if all were passed by name, or if the species trees are a
    log of MCMC samples, beside which such files may be samples too.

    Example: `genes.rooted.tre` and `genes.unrooted.tre` in one folder are probably the same loci twice.
    """
    locus_sets = []
    if not assignment.species.is_log:
        locus_sets = [file for file in assignment.loci if file.has_many_loci]
    loci_are_in_doubt = len(locus_sets) > 1 and not all(assignment.was_passed(file.name) for file in locus_sets)
    if len(assignment.species_candidates) > 1 or loci_are_in_doubt:
        raise _several_readings_error(assignment, locus_sets)


def refuse_unreadable_passed_loci(assignment: Assignment) -> None:
    """If the first passed file is the species tree, raise the error of any later one that could not be opened.

    That file was meant as a locus. Only text of an unknown kind is let through beside other loci: it may be the map.

    Example: `species.tre gene1.tre gene2.fasta` is an error, but `species.tre gene1.tre map.txt` is not.
    """
    passed_files = assignment.passed_files
    if not passed_files or assignment.species.name != passed_files[0]:
        return
    has_loci = bool(assignment.loci)
    for path in passed_files[1:]:
        error = assignment.errors.get(path)
        may_be_map = has_loci and isinstance(error, OtherTextError)
        if error is not None and not may_be_map:
            raise error


def note_unused_passed_files(assignment: Assignment) -> None:
    """Note for the user each passed file that is neither the species tree nor a locus, whatever the reason.

    Example: "Not drawn: gene_MCC.tre", for `species.trees gene.trees gene_MCC.tre`.
    """
    used_series = {file.series for file in (assignment.species, *assignment.loci)}
    for path in assignment.passed_files:
        if used_series.isdisjoint(assignment.series.get(path, ())):
            assignment.not_drawn.append(path)


def note_unused_tree_files(assignment: Assignment) -> None:
    """Note for the user each tree file of a folder that does not go with the species tree.

    Files that only repeat another, such as summary trees, go unmentioned.

    Example: "Not drawn: frogs.tre", for a gene tree of frogs in a folder of gophers.
    """
    for file in assignment.summaries:
        if assignment.left_out.get(file) in _REASONS_WORTH_TELLING and not assignment.was_passed(file.name):
            assignment.not_drawn.append(file.name)


def _several_readings_error(assignment: Assignment, locus_sets: Sequence[FileSummary]) -> MSCError:
    """Return the error that lists the choices and shows how to pass one. `locus_sets` are files of many loci each."""
    doubts = []
    if len(assignment.species_candidates) > 1:
        names = comma_list((file.name for file in assignment.species_candidates), most=_MAX_CHOICES_IN_MESSAGE)
        doubts.append(f"the species tree could be {names}")
    if len(locus_sets) > 1:
        names = comma_list((file.name for file in locus_sets), most=_MAX_CHOICES_IN_MESSAGE)
        doubts.append(f"the loci could be those of {names}")

    example = " and ".join(map(repr, _working_arguments(assignment, locus_sets)))
    return MSCError(
        f"There are several ways to read {assignment.description}: {', and '.join(doubts)}. "
        f"Pass what you mean, such as {example}."
    )


def _working_arguments(assignment: Assignment, locus_sets: Sequence[FileSummary]) -> list[str]:
    """Return a species file and a gene argument whose leaves belong to it, or the species file alone if none do."""
    for species in assignment.species_candidates:
        possible_loci = locus_sets or assignment.loci
        loci = [file for file in possible_loci if assignment.leaf_shares.belongs_to(gene=file, species=species)]
        if not loci:
            continue
        if locus_sets or len(loci) == 1:
            return [species.name, loci[0].name]
        folders = [folder for folder in assignment.folders if real_path(folder) in folders_above(loci[0].name)]
        return [species.name, folders[0] if folders else os.path.dirname(loci[0].name) or "."]
    return [assignment.species.name]
