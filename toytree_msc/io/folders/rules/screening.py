"""The rules that parse each file's first tree, and drop the files that hold no real tree or only repeat another file.

A file that *plainly* holds trees is one that starts as only a tree file does. A fault in it is an error, while a fault
in any other file just shows that it is no tree file. A "log" is a file of MCMC samples, and "species marks" are
features that only species trees have; see `folders.file_summary`.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_names import is_by_product
from toytree_msc.io.folders.file_summary import FileSummary, summarize
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.trees.series import TreeSeries, open_series

_MIN_TIPS_IN_DOUBTFUL_FILE = 3
"""The fewest tips that make text in parentheses a tree, in a file that may be prose."""


def refuse_unreadable_tree_files(assignment: Assignment) -> None:
    """Raise the error of a file that plainly holds trees but could not be opened, since it might have any role.

    BPP's main output is left to `refuse_unfinished_bpp_output_alone`.

    Example: a folder in which `gene2.tre` stops in the middle of its only tree.
    """
    for path, error in assignment.errors.items():
        if assignment.heads.plainly_holds_trees(path) and not assignment.heads.is_bpp_output(path):
            raise error


def parse_first_trees(assignment: Assignment) -> None:
    """Summarize each open file by its first tree. If that is faulty, leave the file out, unless it plainly holds trees.

    Example: notes with the line `(see a:b, c);` are left out, but `((A:1,B:x):1,C:2);` in a file by itself is an error.
    """
    for path, columns in assignment.series.items():
        try:
            assignment.summaries += summarize(columns)
        except MSCError:
            if assignment.heads.plainly_holds_trees(path):
                raise
            assignment.leave_out([path], LeftOutReason.FAULTY_FIRST_TREE)


def leave_out_words_in_parentheses(assignment: Assignment) -> None:
    """Leave out a tree of one or two tips, unless its file was passed by name or plainly holds trees.

    Example: notes with the line `(frogs, toads);` below their title.
    """
    doubtful_series: set[TreeSeries] = set()
    for path, columns in assignment.series.items():
        if not assignment.was_passed(path) and not assignment.heads.plainly_holds_trees(path):
            doubtful_series.update(columns)
    doubtful_files = [file for file in assignment.tree_files if file.series in doubtful_series]
    too_small = [file for file in doubtful_files if file.tree.ntips < _MIN_TIPS_IN_DOUBTFUL_FILE]
    assignment.leave_out(too_small, LeftOutReason.TOO_FEW_TIPS)


def refuse_bad_tip_names(assignment: Assignment) -> None:
    """Raise an error for a first tree whose tips lack names, or that is a disguised network.

    Repeated names pass, since a gene family may have them.

    Example: BPP's FakeTree under another file name. It writes each hybrid with a made-up child, and would be drawn as
    a tree with species that do not exist.
    """
    for file in assignment.tree_files:
        file.tree.check_names(file.name, may_repeat=True)


def add_bpp_samples_beside_output(assignment: Assignment) -> None:
    """Add BPP's log of species trees from the folder of its main output, if that was passed without such a log.

    The logs that are named after the same run are taken, or all of them if none is.

    Example: passing `out.txt` brings in `out.mcmc.txt`.
    """
    outputs = [path for path in assignment.passed_files if assignment.heads.is_bpp_output(path)]
    if not outputs or any(_is_bpp_species_log(file) for file in assignment.tree_files):
        return
    logs = [file for file in _tree_files_beside(outputs[0], assignment) if _is_bpp_species_log(file)]
    run_name = run.job_name(outputs[0])
    logs_of_this_run = [log for log in logs if run.job_name(log.name) == run_name]
    assignment.summaries += logs_of_this_run or logs


def refuse_unfinished_bpp_output_alone(assignment: Assignment) -> None:
    """Raise the error of BPP's main output that gives no species tree, unless the run's samples are there instead.

    Example: a run that was stopped has no summary in `out.txt`, but `out.mcmc.txt` serves.
    """
    for path in [path for path in assignment.errors if assignment.heads.is_bpp_output(path)]:
        error = assignment.errors.pop(path)
        if not any(file.is_bpp_species for file in assignment.tree_files):
            raise error
        assignment.leave_out([path], LeftOutReason.REDUNDANT_BPP_OUTPUT)


def leave_out_redundant_bpp_output(assignment: Assignment) -> None:
    """Leave out BPP's main output if another file has its species tree, as samples or as a summary tree.

    The file that the caller chose as the species tree stays.

    Example: `out.txt` beside `out.mcmc.txt` or `out.FigTree.tre`.
    """
    results = _other_than_bpp_output(assignment)
    redundant = []
    for file in assignment.tree_files:
        if assignment.heads.is_bpp_output(file.name) and file.series is not assignment.callers_species:
            with_same_tips = [other for other in results if other.tips == file.tips]
            if any(other.is_bpp_species or other.is_summary_tree for other in with_same_tips):
                redundant.append(file)
    assignment.leave_out(redundant, LeftOutReason.REDUNDANT_BPP_OUTPUT)


def leave_out_summaries_of_logs(assignment: Assignment) -> None:
    """Leave out a summary tree if the log that it sums up is there too, since the log has all the samples.

    The file that the caller chose as the species tree stays.

    Example: `gene1_MCC.tre` beside `gene1.trees`.
    """
    files = _other_than_bpp_output(assignment)
    summary_trees = [file for file in files if is_summary_of_log(file, files)]
    redundant = [file for file in summary_trees if file.series is not assignment.callers_species]
    assignment.leave_out(redundant, LeftOutReason.SUMMARY_OF_LOG)


def is_summary_of_log(file: FileSummary, all_files: Sequence[FileSummary]) -> bool:
    """Return whether `file` is a summary tree that seems to have been made from one of the logs in `all_files`.

    The log must have the same tips, and species marks if the summary has them. That is too little, since with one leaf
    for each species all trees of a study have the same tips. So one of these must hold too:

    - The log has species marks.
    - The two files are named alike.
    - No summary tree is named like the log, and the log is named like a species tree if `file` is.
    """
    if not file.is_summary_tree:
        return False
    with_same_tips = [other for other in all_files if other.tips == file.tips]
    summary_trees = [other for other in with_same_tips if other.is_summary_tree]
    logs = [other for other in with_same_tips if other.is_log]
    if any(log.has_species_marks for log in logs):
        return True
    if file.has_species_marks:
        return False
    if any(file.is_named_like(log) for log in logs):
        return True
    for log in logs:
        has_own_summary = any(log.is_named_like(summary_tree) for summary_tree in summary_trees)
        if not has_own_summary and (log.has_species_name or not file.has_species_name):
            return True
    return False


def _is_bpp_species_log(file: FileSummary) -> bool:
    """Return whether a file holds BPP's samples of the species tree."""
    return file.is_bpp_species and file.is_log


def _other_than_bpp_output(assignment: Assignment) -> list[FileSummary]:
    """Return the tree files that are in use, without any that is BPP's main output."""
    return [file for file in assignment.tree_files if not assignment.heads.is_bpp_output(file.name)]


def _tree_files_beside(path: str, assignment: Assignment) -> list[FileSummary]:
    """Return summaries of the readable tree files in the same folder as `path`.

    By-products, BPP's files for single loci, and the files that describe its run are passed over.
    """
    heads = assignment.heads
    files = []
    for sibling in run.sibling_files(path):
        if is_by_product(sibling) or heads.bpp_kind(sibling) is not None or not heads.may_hold_trees(sibling):
            continue
        with contextlib.suppress(MSCError):
            series = open_series(sibling, sibling, assignment.encoding, companions=assignment.passed_files)
            files += summarize([series])
    return files
