"""The file of `toytree-msc check --tree`: the species tree, with the columns of two tables as its annotations.

They are the tables of the MSCTree methods `branches` and `concordance`, for all loci.
"""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

from toytree_msc.cli.check.report import CheckReport
from toytree_msc.errors import MSCError
from toytree_msc.export.files import write_atomically
from toytree_msc.io.folders.paths import is_same_file
from toytree_msc.io.formats.nexus_writing import format_nexus
from toytree_msc.model.branch_statistics import branch_columns
from toytree_msc.model.coalescent.concordance_table import concordance_table
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import Study
from toytree_msc.model.fitting.study_rooting import root_species_tree
from toytree_msc.model.trees.inspection import has_arbitrary_root
from toytree_msc.model.trees.pruning import prune
from toytree_msc.model.trees.tree import Features, Tree

TREE_ENDINGS = (".nex", ".nexus", ".nxs", ".tre", ".tree", ".trees")
"""The endings that the file of `--tree` may have."""


def write_annotated_tree(path: Path, report: CheckReport) -> None:
    """Write the annotated species tree as NEXUS, whole or not at all. A file that was read is never replaced."""
    for entry in report.inputs:
        if entry.use != "left out" and is_same_file(entry.file, str(path)):
            raise MSCError(f"--tree would overwrite {path}, which was read as the {entry.use}. Name a new file.")
    embedding = report.all_loci or report.fitting_loci
    if embedding.species_are_dated:
        species = replace(embedding.species, rooted=True)
    else:
        species = _with_lengths_as_read(embedding.species, report)
    write_atomically(path, format_nexus(replace(species, features=_annotations(embedding))).encode())


def _annotations(embedding: Embedding) -> tuple[Features, ...]:
    """Return each node's own annotations, and its values in the tables. Those replace any of the same name."""
    columns = branch_columns(embedding)
    concordance_rows = concordance_table(embedding) if embedding.loci else {}
    annotations = []
    for branch, own_annotations in enumerate(embedding.species.features):
        branch_row = {name: values[branch] for name, values in columns.items()}
        annotations.append({**own_annotations, "idx": branch, **concordance_rows.get(branch, {}), **branch_row})
    return tuple(annotations)


def _with_lengths_as_read(drawn: Tree, report: CheckReport) -> Tree:
    """Return an undated species tree with the lengths of its file, in place of those that are made up for drawing.

    The tree that was read is rooted and pruned as the `drawn` one was, and so gets the same numbers.
    """
    rooted = root_species_tree(Study(report.species_as_read, loci=(), notes=()), report.outgroup).species
    if (rooted.children, rooted.names) != (report.species_as_read.children, report.species_as_read.names):
        rooted = _with_rest_of_root_branch(rooted)
    drawn_names = set(drawn.tip_names)
    pruned = prune(rooted, [tip for tip, name in enumerate(rooted.tip_names) if name in drawn_names]).tree
    return replace(drawn, lengths=pruned.lengths, rooted=not has_arbitrary_root(rooted))


def _with_rest_of_root_branch(rerooted: Tree) -> Tree:
    """Return a tree whose new root has the whole length of its branch on the first side, with 0 on the second."""
    first, second = rerooted.children[rerooted.root]
    lengths = list(rerooted.lengths)
    if math.isnan(lengths[second]) and not math.isnan(lengths[first]):
        lengths[second] = 0.0
    return replace(rerooted, lengths=tuple(lengths))
