"""The rules for a folder or files that were passed as the genes, where the species tree's role is not in question.

That is so if some input is not a path, as in `read(toytree_object, "run/")`. Every tree file of the folder is then a
locus, unless it seems to be a species tree. "Species marks" are features that only species trees have; see
`folders.file_summary`.
"""

from __future__ import annotations

from toytree_msc.io.folders.assignment import Assignment, LeftOutReason


def leave_out_files_with_species_marks(assignment: Assignment) -> None:
    """Leave out the files that are written as only species trees are.

    Example: ASTRAL's result, in the folder of the gene trees that it was made from.
    """
    species_trees = [file for file in assignment.loci if file.has_species_marks]
    assignment.leave_out(species_trees, LeftOutReason.OTHER_SPECIES_TREE)


def leave_out_files_with_species_names(assignment: Assignment) -> None:
    """Leave out the files that are named like a species tree's, unless all of them are.

    Example: `species.tre` is left out beside `cytb.tre`, but `8species_1.tre` and `8species_2.tre` alone both stay.
    """
    loci = assignment.loci
    named_as_species = [file for file in loci if file.has_species_name]
    if len(named_as_species) < len(loci):
        assignment.leave_out(named_as_species, LeftOutReason.NAMED_AS_SPECIES_TREE)


def refuse_unreadable_gene_files(assignment: Assignment) -> None:
    """Raise the error of a file that was passed as a locus, but could not be opened.

    Example: `read(toytree_object, ["gene1.tre", "gene2.fasta"])`.
    """
    for error in assignment.errors.values():
        raise error
