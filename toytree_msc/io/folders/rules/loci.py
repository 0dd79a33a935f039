"""The rules that decide which of the remaining tree files are loci of the species tree that was chosen.

Every such file is a locus, unless a rule here leaves it out. "Species marks" are features that only species trees
have; see `folders.file_summary`.
"""

from __future__ import annotations

import os

from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_names import parse_file_name
from toytree_msc.io.folders.paths import is_same_file
from toytree_msc.io.programs.bpp import run


def leave_out_other_species_trees(assignment: Assignment) -> None:
    """Leave out the files with species marks that were not chosen as the species tree.

    Example: the second run's `b.mcmc.txt`, when `a.mcmc.txt` is passed before their folder.
    """
    species_trees = [file for file in assignment.loci if file.has_species_marks]
    assignment.leave_out(species_trees, LeftOutReason.OTHER_SPECIES_TREE)


def leave_out_versions_of_the_species_tree(assignment: Assignment) -> None:
    """Leave out a folder's single trees of exactly the species that are named after the species tree, or like one.

    They stay if there are no other loci.

    Example: `RAxML_bestTree.all` where the species tree is `RAxML_bipartitions.all`, or a second `species.tre`.
    """
    species = assignment.species
    species_name = parse_file_name(species.name).locus
    loci = assignment.loci
    of_same_run = []
    named_as_species = []
    for file in loci:
        if file.tips != species.tips or file.series.has_several_trees or assignment.was_passed(file.name):
            continue
        is_beside_it = is_same_file(os.path.dirname(file.name), os.path.dirname(species.name))
        if is_beside_it and parse_file_name(file.name).locus == species_name:
            of_same_run.append(file)
        elif file.has_species_name:
            named_as_species.append(file)
    if len(of_same_run) + len(named_as_species) < len(loci):
        assignment.leave_out(of_same_run, LeftOutReason.OTHER_SPECIES_TREE)
        assignment.leave_out(named_as_species, LeftOutReason.NAMED_AS_SPECIES_TREE)


def leave_out_other_bpp_runs(assignment: Assignment) -> None:
    """If the species tree is BPP's and some loci are named after its run, leave out those that are not.

    Example: `b.gtree.L1`, when the species tree is `a.mcmc.txt` and there is an `a.gtree.L1`.
    """
    if not assignment.species.is_bpp_species:
        return
    run_name = run.job_name(assignment.species.name)
    loci = assignment.loci
    of_other_runs = [file for file in loci if not run.job_name(file.name).startswith(run_name)]
    if len(of_other_runs) < len(loci):
        assignment.leave_out(of_other_runs, LeftOutReason.OTHER_BPP_RUN)


def leave_out_trees_of_other_species(assignment: Assignment) -> None:
    """Leave out the files in which most leaves belong to none of the species.

    If that is so for all of them, a map is probably missing. Then they stay, and the error about their leaves follows
    when they are fitted.

    Example: a gene tree of frogs in a folder of gophers.
    """
    species = assignment.species
    loci = assignment.loci
    foreign = [file for file in loci if not assignment.leaf_shares.belongs_to(gene=file, species=species)]
    if len(foreign) < len(loci):
        assignment.leave_out(foreign, LeftOutReason.FOREIGN_LEAVES)


def set_aside_lone_trees_of_the_species(assignment: Assignment) -> None:
    """Beside files of several gene trees, take a single tree of exactly the species for a species tree, not a locus.

    It is left out if the caller chose the species tree. Otherwise it becomes a further candidate, so that the user is
    asked. A summary tree stays a locus.

    Example: `concatenated.tre`, beside `astral.tre` and the many trees of `genes.tre`.
    """
    loci = assignment.loci
    if not any(file.series.has_several_trees for file in loci):
        return
    single_trees = [file for file in loci if not file.series.has_several_trees and not file.is_summary_tree]
    lone_trees = [file for file in single_trees if file.tips == assignment.species.tips]
    if assignment.callers_species is None:
        assignment.species_candidates += lone_trees
    else:
        assignment.leave_out(lone_trees, LeftOutReason.LONE_TREE_OF_THE_SPECIES)
