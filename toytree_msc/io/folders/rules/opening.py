"""The rules that decide which files are worth opening, by their names and first bytes, and then open them.

No tree is parsed here. A file that the caller passed by name gets more benefit of the doubt than one in a folder.
"""

from __future__ import annotations

import os
import re

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.trees.series import open_series

BY_PRODUCT_NAME = re.compile(
    r"\.processed$|\.(mig|migcount)\.L\d+(\.gz)?$|FakeTree\.tre$|conditional_a1b1\.txt$"  # BPP
    r"|^l_trees\.trees$"  # SimPhy
    r"|\.(contree|bionj|ufboot|boottrees|parstree|iqtree|trprobs)$"  # IQ-TREE, MrBayes
    r"|^RAxML_(bootstrap|parsimonyTree|result|bipartitionsBranchLabels)\."  # RAxML
    r"|\.raxml\.(startTree|mlTrees|bootstraps)$"  # RAxML-NG
)
"""The name of a file that a program writes on the side, and whose content would pass for a species tree or a locus."""


def refuse_missing_files(assignment: Assignment) -> None:
    """Raise an error for a passed file that does not exist, whatever role it was meant for.

    Example: with `species.tre`, `gene.tre` and the misspelt `gnee.contree`, the typo is reported.
    """
    for path in assignment.passed_files:
        TextSource.from_path(path, assignment.encoding)


def leave_out_hidden_files(assignment: Assignment) -> None:
    """Leave out a folder's files whose names start with a dot.

    Example: an editor's backup `.gene1.tre` is not a further locus.
    """
    hidden = [path for path in assignment.folder_paths if os.path.basename(path).startswith(".")]
    assignment.leave_out(hidden, LeftOutReason.HIDDEN)


def leave_out_subfolders(assignment: Assignment) -> None:
    """Leave out whatever in a folder is not a file, such as a subfolder or a broken link.

    Example: the trees in `run/old/` are not read when `run/` is passed.
    """
    not_files = [path for path in assignment.folder_paths if not os.path.isfile(os.path.expanduser(path))]
    assignment.leave_out(not_files, LeftOutReason.NOT_A_FILE)


def leave_out_by_products(assignment: Assignment) -> None:
    """Leave out the files that programs write beside their results, unless they were passed on purpose.

    They were if all passed files after the first have the same ending.

    Example: `a.contree` is left out of a folder, and out of `species.tre a.*`, but not out of `species.tre *.contree`.
    """
    endings = {os.path.splitext(path)[1] for path in assignment.passed_files[1:]}
    suspects = assignment.paths if len(endings) > 1 else assignment.folder_paths
    by_products = [path for path in suspects if BY_PRODUCT_NAME.search(os.path.basename(path))]
    assignment.leave_out(by_products, LeftOutReason.BY_PRODUCT)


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
    first = assignment.passed_files[0]
    if first in assignment.errors:
        raise assignment.errors[first]
    raise MSCError(f"{first} holds no trees. Pass the folder that it is in.")
