"""What a tree file's name and first tree show of whether it holds the species tree or gene trees.

Two terms are used throughout the rules. A *log* is a file of samples from one MCMC chain. *Marks* are features that
only one kind of tree has: population sizes are species marks, and BPP's `^` in the leaves' names is a gene mark.
Many trees have neither kind.
"""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Sequence
from functools import cached_property

from toytree_msc.io.trees.series import TreeSeries
from toytree_msc.model.trees import inspection
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES
from toytree_msc.model.trees.rooting import is_unrooted

_SPECIES_FEATURES = (
    *SIZE_FEATURES,
    "dmv1",  # TreeAnnotator's mean population size
    *("q1", "pp1", "localPP"),  # the quartet supports of ASTRAL and ASTER
)
"""The annotations that only a species tree has."""

_SPECIES_FILE_NAME = re.compile(r"species|astral|^s_tree|sp_?tree", re.IGNORECASE)
"""What programs and people put into the name of a species tree's file."""


class FileSummary:
    """The facts about one tree file that the rules go by. A trace with several columns of trees has one for each."""

    def __init__(self, series: TreeSeries) -> None:
        """Parse the first tree of the series, which raises an MSCError if it is faulty."""
        self.series = series
        self.name = series.name
        """The path as the caller wrote it. For a column, its title follows."""
        self.tree = series.first_tree

        ghosts = self.tree.network.ghosts if self.tree.network else ()
        self.tips = frozenset(name for tip, name in enumerate(self.tree.tip_names) if tip not in ghosts)
        """The names of the first tree's tips, without the ghosts (unsampled branches) of a network."""
        self.is_summary_tree = not series.has_several_trees and inspection.is_summary(self.tree)
        """Whether it is a single tree that sums up a posterior, such as TreeAnnotator's."""
        self.is_bpp_species = series.file is not None and (series.file.is_bpp_species_trees or series.file.is_bpp_table)
        """Whether it has species trees in one of the two forms of BPP's mcmc.txt."""
        self.is_log = series.is_log or (self.is_bpp_species and series.has_several_trees)
        """Whether its trees are marked as samples of one chain."""

    @cached_property
    def has_gene_marks(self) -> bool:
        """Whether only a gene tree would be written so: as by BPP, with populations, or with a name twice."""
        if self.series.file is not None and self.series.file.is_bpp_gene_trees:
            return True
        if self.tree.has_repeated_names:
            return True
        return self.tree.has_feature(["population"]) or all("^" in name for name in self.tips)

    @cached_property
    def has_species_marks(self) -> bool:
        """Whether only a species tree would be written so. A file with gene marks never counts.

        The marks are BPP's forms, gene flow, population sizes, quartet supports, and ASTRAL's habit of giving lengths
        to inner branches but not to all tips.
        """
        if self.has_gene_marks:
            return False
        return (
            self.is_bpp_species
            or self.tree.network is not None
            or self.tree.has_feature(_SPECIES_FEATURES)
            or inspection.lacks_tip_lengths(self.tree)
        )

    @property
    def is_unmarked(self) -> bool:
        """Whether it has neither species marks nor gene marks, and so could be either kind of tree."""
        return not self.has_species_marks and not self.has_gene_marks

    @property
    def has_species_name(self) -> bool:
        """Whether the file is named like a species tree's, as `species.trees` and `astral.tre` are."""
        return has_species_name(self.name)

    @cached_property
    def is_dated(self) -> bool:
        """Whether the first tree is rooted and has all its tips at one height."""
        return inspection.share_of_level_tips(self.tree) == 1 and not is_unrooted(self.tree)

    @property
    def has_many_loci(self) -> bool:
        """Whether it holds several trees that are not marked as samples, and so are probably a locus each."""
        return self.series.has_several_trees and not self.is_log

    def is_named_like(self, other: FileSummary) -> bool:
        """Return whether one file's name, without its ending, starts the other's, as for `a.trees` and `a_MCC.tre`.

        A number must be whole: `gene1.trees` is not named like `gene12.tre`.
        """
        shorter, longer = sorted((self.series.stem, other.series.stem), key=len)
        if not longer.startswith(shorter):
            return False
        remainder = longer[len(shorter) :]
        splits_a_number = shorter[-1:].isdigit() and remainder[:1].isdigit()
        return not splits_a_number


def has_species_name(path: str) -> bool:
    """Return whether a file is named like a species tree's, as `species.trees` and `astral.tre` are."""
    return bool(_SPECIES_FILE_NAME.search(os.path.basename(path)))


def summarize(series_list: Sequence[TreeSeries]) -> list[FileSummary]:
    """Return a summary of each series, without the warnings that parsing may give.

    The files that are used give their warnings later, when they are read. The others should give none.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [FileSummary(series) for series in series_list]
