"""Give files their roles, species tree or locus, by applying lists of rules in order.

The caller may pass a run's folder, or its files in any order. `assign_roles` goes through these steps:

1. OPENING_RULES open the files that may hold trees.
2. If only files were passed and none of the OBJECTIONS holds, they have the roles that they were passed for: the first
   is the species tree, and the others are loci. Only steps 6 and 8 follow.
3. SCREENING_RULES parse each file's first tree, and drop the files that are no trees or only repeat another.
4. SPECIES_RULES choose the species tree.
5. LOCUS_RULES drop the files that are not its loci.
6. ONE_PER_LOCUS_RULES keep one file for each locus, and name it.
7. OUTCOME_RULES refuse a result that is in doubt, and note the unused files.
8. LOSS_RULES refuse an argument that gave no locus, and warn of what could have been one.

Each rule is a function in `rules/`, with an example in its docstring and a test of the same name. The map is found
later, among the files without trees, once the names of all leaves are known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.locus_files import LocusFiles
from toytree_msc.io.folders.rules import (
    gene_folder,
    loci,
    losses,
    one_per_locus,
    opening,
    outcome,
    passed_order,
    screening,
    species,
)
from toytree_msc.io.trees.series import TreeSeries

OPENING_RULES = (
    opening.refuse_missing_files,
    opening.read_subfolders_of_loci,
    opening.leave_out_hidden_files,
    opening.leave_out_orthofinders_by_products,
    opening.leave_out_subfolders,
    opening.leave_out_by_products,
    opening.leave_out_data_of_programs_loci,
    opening.leave_out_bpp_control_files,
    opening.leave_out_files_without_sign_of_trees,
    opening.open_tree_files,
    opening.refuse_passed_files_without_trees,
)

OBJECTIONS = (
    passed_order.a_file_was_left_out,  # first, since the others need every file to be open
    passed_order.first_file_has_several_tree_columns,
    passed_order.bpp_output_was_passed,
    passed_order.a_locus_may_be_the_species_tree,
    passed_order.a_locus_only_sums_up_a_log,
)
"""Any one of these is a reason not to trust the order in which the files were passed."""

SIGNS_OF_SWAP = (
    passed_order.only_the_locus_has_species_marks,
    passed_order.locus_is_the_same_species_tree,
    passed_order.first_file_sums_up_the_locus,
    passed_order.only_the_first_file_has_gene_marks,
    passed_order.first_files_leaves_belong_to_the_locus,
    passed_order.many_trees_come_before_a_single_tree,
    passed_order.only_the_locus_is_named_as_species_tree,
)
"""What the objection `a_locus_may_be_the_species_tree` looks for, between the first file and each locus."""

SCREENING_RULES = (
    screening.refuse_unreadable_tree_files,
    screening.parse_first_trees,
    screening.leave_out_words_in_parentheses,
    screening.refuse_bad_tip_names,
    screening.add_bpp_samples_beside_output,
    screening.refuse_unfinished_bpp_output_alone,
    screening.leave_out_redundant_bpp_output,
    screening.leave_out_summaries_of_logs,
)

SPECIES_RULES = (
    species.propose_files_without_gene_marks,
    species.take_the_callers_species_file,
    species.prefer_species_marks,
    species.prefer_files_that_are_not_many_loci,
    species.prefer_trees_that_fit_inside_no_other,
    species.prefer_species_file_names,
    species.prefer_files_that_are_not_logs,
    species.prefer_dated_trees,
    species.prefer_the_first_file_where_a_map_reads_both_ways,
    species.reject_a_file_of_many_loci,
    species.reject_a_programs_trees_of_loci,
    species.settle_on_a_simulations_demography,
    species.refuse_files_without_a_species_tree,
)

LOCUS_RULES = (
    loci.leave_out_other_species_trees,
    loci.leave_out_versions_of_the_species_tree,
    loci.leave_out_other_bpp_runs,
    loci.leave_out_trees_of_other_species,
    loci.set_aside_lone_trees_of_the_species,
)

ONE_PER_LOCUS_RULES = (one_per_locus.keep_one_file_for_each_locus,)

OUTCOME_RULES = (
    outcome.refuse_several_readings,
    outcome.refuse_unreadable_passed_loci,
    outcome.note_unused_passed_files,
    outcome.note_unused_tree_files,
)

LOSS_RULES = (
    losses.refuse_arguments_without_loci,
    losses.warn_of_tree_files_without_trees,
    losses.warn_of_unused_gene_trees,
    losses.warn_of_unread_subfolders,
    losses.warn_of_runs_without_a_result,
)

GENE_FOLDER_RULES = (
    gene_folder.leave_out_files_with_species_marks,
    gene_folder.leave_out_files_with_species_names,
)
"""These take the place of steps 4, 5 and 7 for a folder that was passed as the genes; see `find_loci_in_folders`."""

GENE_FILE_RULES = (gene_folder.refuse_unreadable_gene_files,)
"""These take the place of steps 2 to 5 and 7 for files that were passed as the genes; see `find_loci_in_files`."""


@dataclass
class FileRoles:
    """Which input is the species tree and which are the loci, and what became of the other files."""

    species: TreeSeries
    genes: list[TreeSeries]
    was_inferred: bool
    """Whether the roles were told from the files' content. False if each input has the role that it was passed for."""
    treeless_files: list[str] = field(default_factory=list)
    """The paths of the files in which no trees were found. One of them may be the map."""
    not_drawn: list[str] = field(default_factory=list)
    """The names of the unused files that the user is told of."""
    left_out: dict[str, LeftOutReason] = field(default_factory=dict)
    """Why each of the other files is neither the species tree nor a locus, by its name."""
    locus_files: list[LocusFiles] = field(default_factory=list)
    """The loci that are not simply named after one file."""


def assign_roles(paths: Sequence[str], imap: Any, encoding: str | None) -> FileRoles:
    """Return the roles of the files in `paths`, which are files and folders in the caller's order.

    The first file is the species tree, unless the files' content says otherwise. `imap` is the caller's map, if any,
    which helps to tell which trees belong together.
    """
    assignment = Assignment(paths, imap=imap, encoding=encoding)
    _apply(OPENING_RULES, assignment)
    if not assignment.folders:
        order = passed_order.PassedOrder(assignment, SIGNS_OF_SWAP)
        if not any(objection(order) for objection in OBJECTIONS):
            _apply((*ONE_PER_LOCUS_RULES, *LOSS_RULES), assignment)
            return FileRoles(
                species=order.species,
                genes=order.loci,
                was_inferred=False,
                left_out=assignment.reasons,
                locus_files=assignment.locus_files,
            )

    _apply(
        (*SCREENING_RULES, *SPECIES_RULES, *LOCUS_RULES, *ONE_PER_LOCUS_RULES, *OUTCOME_RULES, *LOSS_RULES), assignment
    )
    return FileRoles(
        species=assignment.species.series,
        genes=[file.series for file in assignment.loci],
        was_inferred=True,
        treeless_files=assignment.treeless_files,
        not_drawn=assignment.not_drawn,
        left_out=assignment.reasons,
        locus_files=assignment.locus_files,
    )


def find_loci_in_folders(folders: Sequence[str], encoding: str | None) -> Assignment:
    """Decide which files of some folders are loci, for a species tree that comes from elsewhere.

    The answer is in the result's `loci`, and the files that may be the map are in its `treeless_files`.
    """
    assignment = Assignment(folders, imap=None, encoding=encoding, genes_only=True)
    _apply((*OPENING_RULES, *SCREENING_RULES, *GENE_FOLDER_RULES, *ONE_PER_LOCUS_RULES, *LOSS_RULES), assignment)
    return assignment


def find_loci_in_files(paths: Sequence[str], encoding: str | None) -> Assignment:
    """Decide which of some files are loci, for a species tree that comes from elsewhere.

    All are, but for by-products and further files of one locus. The answer is in the result's `gene_series`.
    """
    assignment = Assignment(paths, imap=None, encoding=encoding, genes_only=True)
    _apply((*OPENING_RULES, *GENE_FILE_RULES, *ONE_PER_LOCUS_RULES, *LOSS_RULES), assignment)
    return assignment


def _apply(rules: Iterable[Callable[[Assignment], None]], assignment: Assignment) -> None:
    """Apply rules in order, and stop early if one of them settles all roles."""
    for rule in rules:
        rule(assignment)
        if assignment.is_settled:
            return
