"""What a file's first tree shows of its part in a study."""

from __future__ import annotations

import os
import re
from functools import cached_property

from toytree_msc.io.trees.series import Series
from toytree_msc.model.trees import inspection as evidence
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES
from toytree_msc.model.trees.rooting import is_unrooted

_QUARTET_FEATURES = ("q1", "pp1", "localPP")
_SPECIES_NAME = re.compile(r"species|astral|^s_tree|sp_?tree", re.IGNORECASE)


class FileSummary:
    def __init__(self, series: Series) -> None:
        self.series, self.name, self.tree = series, series.name, series.first
        ghosts = self.tree.network.ghosts if self.tree.network else ()
        self.tips = frozenset(name for tip, name in enumerate(self.tree.tip_names) if tip not in ghosts)
        self.summary = not series.several and evidence.is_summary(self.tree)
        file = series.file
        self.bpp = bool(file and (file.bpp_species or file.bpp_table))
        self.log = series.is_log or (self.bpp and series.several)

    @cached_property
    def gene_like(self) -> bool:
        """Whether only a gene tree would be written so."""
        file = self.series.file
        return (
            bool(file and file.bpp_genes) or self.tree.has_feature(["population"]) or all("^" in t for t in self.tips)
        )

    @cached_property
    def species_like(self) -> bool:
        """Whether it has sizes or gene flow, or is written as by ASTRAL: with lengths, but not on all tips."""
        marked = (
            self.bpp
            or self.tree.network is not None
            or self.tree.has_feature((*SIZE_FEATURES, "dmv1", *_QUARTET_FEATURES))
        )
        return not self.gene_like and (marked or evidence.has_bare_tips(self.tree))

    @property
    def named_species(self) -> bool:
        return bool(_SPECIES_NAME.search(os.path.basename(self.name)))

    @cached_property
    def dated(self) -> bool:
        return evidence.level_share(self.tree) == 1 and not is_unrooted(self.tree)

    @property
    def many_loci(self) -> bool:
        """Whether it holds several trees that are not marked as samples."""
        return self.series.several and not self.log

    def is_kin_of(self, other: FileSummary) -> bool:
        """Whether the name of one file, without its ending, starts that of the other, as `a.tre` and `a_MCC.tre`."""
        one, another = sorted((self.series.stem, other.series.stem), key=len)
        return another.startswith(one) and not (one[-1:].isdigit() and another[len(one) :][:1].isdigit())
