"""Measure how well one tree would serve as the species tree of another, by the names of their tips.

The leaf share is the fraction of the gene tree's leaves that belong to some species of the species tree. It is
not symmetric, which is what tells the two apart: the leaves A_1, A_2 and B_1 all belong to the species A and B, but
the leaves A and B belong to none of the species A_1, A_2 and B_1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.file_summary import FileSummary
from toytree_msc.io.folders.map_search import find_map
from toytree_msc.io.folders.paths import is_path
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.fitting.leaf_mapping import LeafMapper

MIN_LEAF_SHARE = 0.5
"""The leaf share from which a gene tree is taken to belong to a species tree."""

_MAX_SPECIES_PER_LEAF = 2
"""No map is searched for between a species tree and a gene tree that has fewer than one leaf for this many species."""


class LeafShares:
    """Compares the first trees of two files by their leaf share, which is computed once for each pair."""

    def __init__(self, imap: Any, possible_maps: Sequence[str], encoding: str | None) -> None:
        """Take the caller's `imap`, which may be None, and the paths among which a map is otherwise looked for."""
        self._imap = imap
        self._possible_maps = possible_maps
        self._encoding = encoding
        self._shares: dict[tuple[FileSummary, FileSummary], float] = {}

    def belongs_to(self, *, gene: FileSummary, species: FileSummary) -> bool:
        """Return whether at least half of the leaves of `gene` belong to tips of `species`."""
        if (gene, species) not in self._shares:
            self._shares[gene, species] = self._leaf_share(gene, species)
        return self._shares[gene, species] >= MIN_LEAF_SHARE

    def belongs_one_way(self, *, gene: FileSummary, species: FileSummary) -> bool:
        """Return whether `gene` belongs to `species`, but would not if the two were swapped.

        A map with one leaf for each species can be read in both directions. Then the names alone decide.
        """
        if gene.tips == species.tips or not self.belongs_to(gene=gene, species=species):
            return False
        if not self.belongs_to(gene=species, species=gene):
            return True
        if not gene.tips.isdisjoint(species.tips):
            return False
        share_by_names = LeafMapper(species.tree, None).mapped_share(gene.tree)
        return share_by_names >= MIN_LEAF_SHARE > LeafMapper(gene.tree, None).mapped_share(species.tree)

    def _leaf_share(self, gene: FileSummary, species: FileSummary) -> float:
        """Return the leaf share: by the caller's map if there is one, else by the names, else by a found map."""
        if gene.tips <= species.tips:
            return 1.0
        try:
            share = LeafMapper(species.tree, self._callers_map(gene, species)).mapped_share(gene.tree)
        except MSCError:  # the caller's map does not suit this pair of trees
            return 0.0
        has_enough_leaves = len(species.tips) <= _MAX_SPECIES_PER_LEAF * len(gene.tips)
        if share < MIN_LEAF_SHARE and self._imap is None and has_enough_leaves:
            return self._share_by_found_map(gene, species)
        return share

    def _callers_map(self, gene: FileSummary, species: FileSummary) -> Any:
        """Return the caller's `imap`. A map file is read for this pair, since the names decide how it is understood."""
        if is_path(self._imap):
            return read_map(TextSource.from_path(self._imap, self._encoding), species.tree.tip_names, gene.tips)
        return self._imap

    def _share_by_found_map(self, gene: FileSummary, species: FileSummary) -> float:
        """Return the leaf share under the best of the files that may be the map, or 0 if none of them serves."""
        try:
            found_map = find_map(self._possible_maps, species.tree.tip_names, gene.tips, self._encoding)
        except MSCError:  # several maps serve but disagree, which is reported when the map is needed
            return 1.0
        if found_map is None:
            return 0.0
        return found_map.mapped_leaves / len(gene.tips)
