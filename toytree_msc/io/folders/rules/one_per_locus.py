"""The rule that keeps one tree for each locus, where a program or a pipeline wrote several."""

from __future__ import annotations

from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.locus_files import gather_locus_files


def keep_one_file_for_each_locus(assignment: Assignment) -> None:
    """Of the files of one locus keep one, preferably with supports, and note the locus's name.

    A file of many loci is left alone.

    Example: `RAxML_bestTree.g0` is left out beside `RAxML_bipartitions.g0`, which becomes the locus `g0`.
    """
    files = [
        series
        for series in dict.fromkeys(assignment.gene_series)  # a file may have been passed twice
        if series.name in assignment.series and (series.is_log or not series.has_several_trees)
    ]
    assignment.locus_files = gather_locus_files(
        files, passed=set(assignment.passed_files), in_subfolders=assignment.subfolder_entries
    )
    for locus in assignment.locus_files:
        assignment.leave_out([file.name for file in locus.files[1:]], LeftOutReason.OTHER_TREE_OF_LOCUS)
