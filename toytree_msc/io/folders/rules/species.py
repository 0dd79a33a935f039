"""The rules that choose the species tree's file.

The first rule proposes candidates. Each `prefer_...` rule then keeps those that pass its test, unless none does. So the
order of the rules is the order of the evidence, from strong to weak. A candidate that is dropped is not left out: it
may be a locus. If several candidates remain, `outcome.refuse_several_readings` asks the user.

"Marks" are features that only species trees or only gene trees have, and a "log" is a file of MCMC samples; see
`folders.file_summary`.
"""

from __future__ import annotations

from collections.abc import Callable

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.assignment import Assignment
from toytree_msc.io.folders.file_names import parse_file_name
from toytree_msc.io.folders.file_summary import FileSummary

_TREES_COMPARED_AT_EACH_EXTREME = 4
"""How many of the smallest trees, and of the largest, each candidate's leaves are compared with.

Comparing all pairs of thousands of loci would take too long.
"""


def propose_files_without_gene_marks(assignment: Assignment) -> None:
    """Make every tree file a candidate, except those that can only be gene trees.

    Example: BPP's `out.gtree.L1` is never the species tree, even if it is the only tree file.
    """
    assignment.species_candidates = [file for file in assignment.tree_files if not file.has_gene_marks]


def take_the_callers_species_file(assignment: Assignment) -> None:
    """Make the file that was passed before a folder the only candidate, whatever it holds.

    Example: `run/b.mcmc.txt run/` chooses one of two runs in the same folder.
    """
    callers_species = assignment.callers_species
    for file in assignment.tree_files:
        if file.series is callers_species:
            assignment.species_candidates = [file]


def prefer_species_marks(assignment: Assignment) -> None:
    """Prefer the files that are written as only species trees are.

    Example: of two trees of A, B and C, the one with population sizes is the species tree.
    """
    _narrow_candidates(assignment, lambda file: file.has_species_marks)


def prefer_files_that_are_not_many_loci(assignment: Assignment) -> None:
    """Prefer a single tree or a log to a file of many unrelated trees.

    Example: `concatenated.tre` with one tree, rather than `ml.tre` with one for each locus.
    """
    _narrow_unmarked_candidates(assignment, lambda file: not file.has_many_loci)


def prefer_trees_that_fit_inside_no_other(assignment: Assignment) -> None:
    """Prefer the trees whose tips are species, rather than individuals of another tree's species.

    Example: a tree of A, B and C, rather than one of A_1, B_1 and C_1.
    """
    possible_species = [file for file in assignment.tree_files if not file.has_gene_marks]
    by_size = sorted(possible_species, key=lambda file: len(file.tips))
    extremes = by_size[:_TREES_COMPARED_AT_EACH_EXTREME] + by_size[-_TREES_COMPARED_AT_EACH_EXTREME:]

    def fits_inside_no_other(file: FileSummary) -> bool:
        """Return whether the file is not a gene tree of any of the smallest and largest trees."""
        return not any(assignment.leaf_shares.belongs_one_way(gene=file, species=other) for other in extremes)

    _narrow_candidates(assignment, fits_inside_no_other)


def prefer_species_file_names(assignment: Assignment) -> None:
    """Prefer the files that are named like a species tree's.

    Example: `species.tre`, rather than `cytb.tre` with the same tips.
    """
    _narrow_unmarked_candidates(assignment, lambda file: file.has_species_name)


def prefer_files_that_are_not_logs(assignment: Assignment) -> None:
    """Prefer a single tree to a log.

    Example: a fixed `primates.tree`, rather than the samples of the gene tree that RevBayes logged to `FGA.trees`.
    """
    _narrow_unmarked_candidates(assignment, lambda file: not file.is_log)


def prefer_dated_trees(assignment: Assignment) -> None:
    """Prefer the rooted trees whose tips are level.

    Example: a time tree, rather than the maximum-likelihood trees of the same tips.
    """
    _narrow_unmarked_candidates(assignment, lambda file: file.is_dated)


def prefer_the_first_file_where_a_map_reads_both_ways(assignment: Assignment) -> None:
    """Prefer the first passed file, if only a map connects it with the other candidates.

    Example: `a.tre b.tre map.txt`, with the tips A, B, C and x, y, z. The line `x A` does not say which is the species.
    """
    first = [file for file in assignment.species_candidates if file.name == assignment.arguments[0]]
    others = [file for file in assignment.species_candidates if file not in first]
    if not first or any(file.has_species_marks or not file.tips.isdisjoint(first[0].tips) for file in others):
        return
    if all(assignment.leaf_shares.belongs_to(gene=file, species=first[0]) for file in others):
        assignment.species_candidates = first


def reject_a_file_of_many_loci(assignment: Assignment) -> None:
    """Drop the candidates that are files of many unrelated trees, unless marks or the caller speak for them.

    Example: a folder with only `loci.treefile` and `loci-rooted.treefile` has no species tree.
    """
    assignment.species_candidates = [
        file
        for file in assignment.species_candidates
        if not file.has_many_loci or file.has_species_marks or file.series is assignment.callers_species
    ]


def reject_a_programs_trees_of_loci(assignment: Assignment) -> None:
    """Drop the candidates if they are the results of RAxML, RAxML-NG or IQ-TREE for more than two loci.

    Example: a folder with only `g0.treefile`, `g1.treefile` and `g2.treefile` has no species tree.
    """
    candidates = assignment.species_candidates
    if any(file.has_species_marks or file.has_species_name for file in candidates):
        return
    names = [parse_file_name(file.name) for file in candidates]
    if all(name.is_result for name in names) and len({name.locus for name in names}) > 2:
        assignment.species_candidates = []


def settle_on_a_simulations_demography(assignment: Assignment) -> None:
    """If there is no candidate and all files are tree sequences, let the first stand for the model that it records.

    All the others are loci, and no further rule applies. `folders.inputs` then puts the model in the file's place.

    Example: a folder of `.trees` files that msprime simulated under a demography of several populations.
    """
    files = assignment.tree_files
    if assignment.species_candidates or not files:
        return
    if all(file.series.is_simulated for file in files) and files[0].series.recorded_demography is not None:
        assignment.species_candidates = [files[0]]
        assignment.is_settled = True


def refuse_files_without_a_species_tree(assignment: Assignment) -> None:
    """Raise an error if no candidate is left.

    Example: a folder of alignments, or one of gene trees alone.
    """
    if assignment.species_candidates:
        return
    if assignment.tree_files:
        raise MSCError(f"Found no species tree in {assignment.description}, only gene trees. Pass its file first.")
    raise MSCError(
        f"Found no tree file in {assignment.description}. Pass the folder or the files that your analysis wrote."
    )


def _narrow_candidates(assignment: Assignment, is_preferred: Callable[[FileSummary], bool]) -> None:
    """Keep only the preferred candidates, if there is a choice and at least one of them is preferred."""
    if len(assignment.species_candidates) < 2:
        return
    preferred = [file for file in assignment.species_candidates if is_preferred(file)]
    if preferred:
        assignment.species_candidates = preferred


def _narrow_unmarked_candidates(assignment: Assignment, is_preferred: Callable[[FileSummary], bool]) -> None:
    """Narrow the candidates by weak evidence, which never drops one with species marks.

    Between two trees that are certainly species trees, the user has to choose.
    """
    _narrow_candidates(assignment, lambda file: is_preferred(file) or file.has_species_marks)
