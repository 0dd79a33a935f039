"""The rules that decide which files are worth opening, by their names and first bytes, and then open them.

No tree is parsed here. A file that the caller passed by name gets more benefit of the doubt than one in a folder.
"""

from __future__ import annotations

import os

from toytree_msc.errors import MSCError
from toytree_msc.io.folders import orthofinder
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.file_names import is_by_product, is_by_product_folder, parse_file_name
from toytree_msc.io.folders.paths import is_folder
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.trees.series import open_series


def refuse_missing_files(assignment: Assignment) -> None:
    """Raise an error for a passed file that does not exist, whatever role it was meant for.

    Example: with `species.tre`, `gene.tre` and the misspelt `gnee.contree`, the typo is reported.
    """
    for path in assignment.passed_files:
        TextSource.from_path(path, assignment.encoding)


def read_subfolders_of_loci(assignment: Assignment) -> None:
    """Add the files of those subfolders that hold the loci; see `folders.subfolders`.

    Example: `loci/uce1/uce1.treefile` and `loci/uce2/uce2.treefile` are read when `loci/` is passed.
    """
    subfolders = []
    for folder in assignment.folders:
        is_for_genes = assignment.genes_only or len(assignment.arguments) > 1
        subfolders += assignment.subfolder_search.folders_to_read(folder, is_for_genes=is_for_genes)
    assignment.read_subfolders(subfolders)


def leave_out_hidden_files(assignment: Assignment) -> None:
    """Leave out a folder's files whose names start with a dot.

    Example: an editor's backup `.gene1.tre` is not a further locus.
    """
    hidden = [path for path in assignment.folder_paths if os.path.basename(path).startswith(".")]
    assignment.leave_out(hidden, LeftOutReason.HIDDEN)


def leave_out_orthofinders_by_products(assignment: Assignment) -> None:
    """Leave out the trees in OrthoFinder's results that repeat its species tree or the gene families that are read.

    Example: `Gene_Trees/` beside `Resolved_Gene_Trees/`, and `SpeciesTree_rooted_node_labels.txt`.
    """
    assignment.leave_out(orthofinder.by_products(assignment.folder_paths), LeftOutReason.BY_PRODUCT)


def leave_out_subfolders(assignment: Assignment) -> None:
    """Leave out whatever else in a folder is not a file, such as another subfolder or a broken link.

    Example: the trees in `run/old/` are not read when `run/` is passed, and has loci of its own.
    """
    not_files = [path for path in assignment.folder_paths if not os.path.isfile(os.path.expanduser(path))]
    assignment.leave_out(not_files, LeftOutReason.NOT_A_FILE)
    for_by_products = [path for path in not_files if is_folder(path) and is_by_product_folder(path)]
    assignment.leave_out(for_by_products, LeftOutReason.BY_PRODUCT)


def leave_out_by_products(assignment: Assignment) -> None:
    """Leave out the files that programs write beside their results, unless they were passed on purpose.

    They were if all files that were passed as loci are of one kind, or if it is the first file and lies elsewhere.

    Example: `a.contree` is left out of a folder, and out of `species.tre a.*`, but not out of `species.tre *.contree`.
    """
    passed_loci = assignment.passed_files if assignment.genes_only else assignment.passed_files[1:]
    kinds = {parse_file_name(path).kind or os.path.splitext(path)[1] for path in passed_loci}
    suspects = assignment.paths if len(kinds) > 1 else assignment.folder_paths
    if assignment.first_file_stands_apart:
        suspects = [path for path in suspects if path != assignment.passed_files[0]]
    by_products = [path for path in suspects if is_by_product(path)]
    assignment.leave_out(by_products, LeftOutReason.BY_PRODUCT)


def leave_out_data_of_programs_loci(assignment: Assignment) -> None:
    """Leave out passed files without trees that are named after a locus for which a program's files were passed too.

    Example: `species.tre iqtree/*` also passes `g0.fasta` and `g0.fasta.log`, beside `g0.fasta.treefile`.
    """
    names = {path: parse_file_name(path) for path in assignment.passed_files}
    loci = {name.locus for name in names.values() if name.kind}
    for path, name in names.items():
        is_named_after_locus = not name.kind and (name.locus in loci or name.locus.rpartition(".")[0] in loci)
        if is_named_after_locus and not assignment.heads.plainly_holds_trees(path):
            assignment.leave_out([path], LeftOutReason.NO_SIGN_OF_TREES)


def leave_out_bpp_control_files(assignment: Assignment) -> None:
    """Leave out BPP's control file, which holds a tree but no result.

    Example: the starting tree after `species&tree =` in `bpp.ctl` is neither the species tree nor a locus.
    """
    control_files = [path for path in assignment.paths if assignment.heads.bpp_kind(path) == "control"]
    assignment.leave_out(control_files, LeftOutReason.BPP_CONTROL_FILE)


def leave_out_files_without_sign_of_trees(assignment: Assignment) -> None:
    """Leave out a folder's files whose first bytes show nothing like a tree, without reading further.

    Example: an alignment, a PDF, or a note such as `done;`, which would otherwise pass for a tree of one tip.
    """
    treeless = [path for path in assignment.folder_paths if not assignment.heads.may_hold_trees(path)]
    assignment.leave_out(treeless, LeftOutReason.NO_SIGN_OF_TREES)


def open_tree_files(assignment: Assignment) -> None:
    """Open each remaining file as a series of trees, and leave out those in which none can be found.

    Their errors are kept, since later rules decide whether they matter.

    Example: a map that was passed among the tree files holds no trees. It is left out here, and found as the map later.
    """
    for path in assignment.paths:
        try:
            series = open_series(path, path, assignment.encoding, companions=assignment.passed_files)
            assignment.series[path] = series.split_by_column()
        except MSCError as error:
            assignment.errors[path] = error
            assignment.leave_out([path], LeftOutReason.UNREADABLE)


def refuse_passed_files_without_trees(assignment: Assignment) -> None:
    """Raise the first file's error if only files were passed, and none of them holds trees.

    Example: passing just `data.fasta` gives "data.fasta is an alignment", rather than "Found no tree file".
    """
    if assignment.folders or assignment.series:
        return
    if assignment.genes_only and any(parse_file_name(path).kind for path in assignment.passed_files):
        return  # later rules say that there are only by-products
    first = assignment.passed_files[0]
    if assignment.heads.is_bpp_output(first):  # its run was stopped, and the samples may lie beside it
        return
    if first in assignment.errors:
        raise assignment.errors[first]
    raise MSCError(f"{first} holds no trees. Pass the folder that it is in.")
