"""The rules that say whether files can have the roles that they were passed for: species tree first, then the loci.

That is the usual case, and it is accepted unless something speaks against it. There are two kinds of rule here, and
both only answer yes or no:

- An *objection* looks at all the passed files.
- A *sign of a swap* compares the first file with one that was passed as a locus, and says whether that one is more
  likely the species tree.

A yes does not decide any role. It only hands the files to the rules that go by content.

"Marks" are features that only species trees or only gene trees have, and a "log" is a file of MCMC samples; see
`folders.file_summary`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_names import parse_file_name
from toytree_msc.io.folders.file_summary import FileSummary, has_species_name, summarize
from toytree_msc.io.folders.leaf_share import LeafShares
from toytree_msc.io.folders.rules.screening import is_summary_of_log
from toytree_msc.io.trees.series import TreeSeries

SignOfSwap = Callable[[FileSummary, FileSummary, LeafShares], bool]
"""A function of the first file, a file that was passed as a locus, and the means to compare their leaves."""


class PassedOrder:
    """The passed files in the roles that their order gives them. Its properties need the first file to be open."""

    def __init__(self, assignment: Assignment, signs_of_swap: Sequence[SignOfSwap]) -> None:
        """Take an assignment of files without folders, and the signs by which each locus is to be checked."""
        self.assignment = assignment
        self.signs_of_swap = signs_of_swap

    @property
    def species(self) -> TreeSeries:
        """The trees of the first file."""
        return self.assignment.series[self.assignment.passed_files[0]][0]

    @property
    def loci(self) -> list[TreeSeries]:
        """The trees of the other files."""
        return self.assignment.gene_series

    @cached_property
    def summaries(self) -> list[FileSummary]:
        """The summaries of the first file and then of the loci, or none if there is nothing to compare.

        That is so without loci, and if a first tree is faulty. The fault is no error here: a log's first sample need
        not be the one that is drawn.
        """
        loci = self.loci
        if not loci:
            return []
        try:
            return summarize([self.species, *loci])
        except MSCError:
            return []


# Objections


def a_file_was_left_out(order: PassedOrder) -> bool:
    """Object if one of the passed files is not in use as a tree file.

    Files beside a program's loci do not count, if the first file lies elsewhere or is named like a species tree.

    Example: `run/*` also passes the map and the alignment.
    """
    assignment = order.assignment
    first, *others = assignment.passed_files
    if first not in assignment.series:
        return True
    unused = [path for path in others if path not in assignment.series]
    has_programs_loci = any(parse_file_name(path).is_result for path in others)
    if has_programs_loci and (assignment.first_file_stands_apart or has_species_name(first)):
        side_reasons = (LeftOutReason.BY_PRODUCT, LeftOutReason.NO_SIGN_OF_TREES)
        return any(assignment.left_out[path] not in side_reasons for path in unused)
    return bool(unused)


def first_file_has_several_tree_columns(order: PassedOrder) -> bool:
    """Object if the first file is a trace with several columns of trees, since any of them may be the species tree.

    Example: RevBayes logs the columns `gene[1]`, `gene[2]` and `psi` to one file.
    """
    assignment = order.assignment
    return len(assignment.series[assignment.passed_files[0]]) > 1


def bpp_output_was_passed(order: PassedOrder) -> bool:
    """Object if BPP's main output is among the files, since the samples beside it serve better.

    Example: for `out.txt out.gtree.L1`, the species trees should come from `out.mcmc.txt`.
    """
    assignment = order.assignment
    return any(assignment.heads.is_bpp_output(path) for path in assignment.passed_files)


def a_locus_may_be_the_species_tree(order: PassedOrder) -> bool:
    """Object if any file that was passed as a locus shows a sign of a swap with the first file.

    Example: a shell expands `*.trees` to `gene1.trees gene2.trees species.trees`.
    """
    if not order.summaries:
        return False
    first, *loci = order.summaries
    shares = order.assignment.leaf_shares
    for locus in loci:
        for sign_of_swap in order.signs_of_swap:
            if sign_of_swap(first, locus, shares):
                return True
    return False


def a_locus_only_sums_up_a_log(order: PassedOrder) -> bool:
    """Object if the species trees are a log, and a supposed locus is the summary tree of a log that was passed too.

    Example: in `species.trees gene.trees gene_MCC.tre`, the last file is not a second locus.
    """
    if not order.summaries:
        return False
    first, *loci = order.summaries
    return first.is_log and any(is_summary_of_log(locus, order.summaries) for locus in loci)


# Signs of a swap


def only_the_locus_has_species_marks(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether the locus has species marks, while the first file has none and could be its gene tree.

    Example: a plain tree of A_1, B_1 and C_1, followed by a tree of A, B and C with population sizes.
    """
    if not locus.has_species_marks or first.has_species_marks:
        return False
    return first.has_gene_marks or shares.belongs_to(gene=first, species=locus)


def locus_is_the_same_species_tree(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether both have species marks and the same tips, and only one is a summary or the locus is BPP's.

    Example: `species_MCC.tre species.trees`, or BPP's `FigTree.tre mcmc.txt`.
    """
    if not (first.has_species_marks and locus.has_species_marks and first.tips == locus.tips):
        return False
    return first.is_summary_tree != locus.is_summary_tree or locus.is_bpp_species


def first_file_sums_up_the_locus(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether the first file is a summary tree, and the names suggest that the locus is the species' log.

    The two are named alike, or only the log is named like a species tree. Neither has species marks.

    Example: `run.tre run.trees`, or `mcc.tre species.trees`.
    """
    if first.has_species_marks or not locus.is_unmarked or not _are_summary_and_log(first, locus):
        return False
    return first.is_named_like(locus) or (locus.has_species_name and not first.has_species_name)


def only_the_first_file_has_gene_marks(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether the first file has gene marks, and the locus has no marks.

    A summary tree followed by a log of the same tips is left to `first_file_sums_up_the_locus`.

    Example: BPP's `out.gtree.L1`, followed by a plain tree of the species.
    """
    return first.has_gene_marks and locus.is_unmarked and not _are_summary_and_log(first, locus)


def first_files_leaves_belong_to_the_locus(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether marks do not decide, and the first file's leaves belong to the locus's tips but not the reverse.

    Example: a tree of A_1, B_1 and C_1, followed by a tree of A, B and C.
    """
    if first.has_species_marks or not locus.is_unmarked:
        return False
    return shares.belongs_one_way(gene=first, species=locus)


def many_trees_come_before_a_single_tree(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether marks do not decide, and the first file has many trees whose leaves belong to the locus's one.

    A log followed by one tree of the same tips does not count: that is a posterior of species trees and a gene tree.

    Example: `genes.tre concatenated.tre`, where all trees have the same tips and the first file has one for each locus.
    """
    if first.has_species_marks or not locus.is_unmarked:
        return False
    if not first.series.has_several_trees or locus.series.has_several_trees:
        return False
    if first.is_log and first.tips == locus.tips:
        return False
    return shares.belongs_to(gene=first, species=locus)


def only_the_locus_is_named_as_species_tree(first: FileSummary, locus: FileSummary, shares: LeafShares) -> bool:
    """Return whether the first file is named like a program's tree of a locus, and the other like a species tree.

    Example: a shell expands `*` to `RAxML_bestTree.g0 RAxML_bestTree.g1 species.tre`, all with the same tips.
    """
    if not parse_file_name(first.name).is_result or first.has_species_marks or first.has_species_name:
        return False
    if parse_file_name(locus.name).kind or locus.series.has_several_trees:
        return False
    return locus.has_species_name and shares.belongs_to(gene=first, species=locus)


def _are_summary_and_log(first: FileSummary, locus: FileSummary) -> bool:
    """Return whether the first file is a summary tree, and the locus a log with the same tips."""
    return first.is_summary_tree and locus.is_log and first.tips == locus.tips
