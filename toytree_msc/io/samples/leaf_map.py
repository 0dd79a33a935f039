"""Find and read the map: the file that says which species each leaf of the gene trees belongs to.

A map file can be laid out in several ways, and is understood by comparing it with the names in the trees. So it is
read only once a sample has been parsed.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.leaf_share import MIN_LEAF_SHARE
from toytree_msc.io.folders.map_search import find_map
from toytree_msc.io.folders.roles import FileRoles
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.programs.bpp.run import sibling_files
from toytree_msc.io.samples.sample import Sample
from toytree_msc.io.text.source import TextSource
from toytree_msc.model.fitting.ancestral_demes import population_names
from toytree_msc.model.fitting.leaf_mapping import LeafMapper
from toytree_msc.model.many_loci.packed_trees import trees_covering_leaves
from toytree_msc.model.trees.tree import Tree

_MAX_NEARBY_FILES = 500
"""The most files of one folder that are tried as the map, if the folder itself was not passed."""


class TreesToMap(NamedTuple):
    """The trees whose names a map has to connect."""

    species: Tree
    genes: list[Tree]
    """Enough gene trees to show the name of every leaf."""

    def leaf_names(self) -> set[str]:
        """Return the names of the leaves of all the gene trees."""
        return {leaf for gene in self.genes for leaf in gene.tip_names}


def first_parsable_trees(samples: Iterable[Sample]) -> TreesToMap:
    """Return the trees of the first sample that can be parsed. If none can, raise the first sample's error."""
    errors = []
    for sample in samples:
        try:
            species, genes = sample.trees()
            return TreesToMap(species, [gene for _, gene in trees_covering_leaves(genes)])
        except MSCError as error:
            errors.append(error)
    raise errors[0]


def possible_map_files(roles: FileRoles) -> list[str]:
    """Return where to look for a map: the caller's files without trees, or else the files beside the tree files."""
    if roles.treeless_files:
        return roles.treeless_files
    tree_file_by_folder = {}
    for series in (roles.species, *roles.genes):
        if series.file is not None and series.file.source.path:
            tree_file_by_folder[os.path.dirname(series.file.name)] = series.file.name
    nearby_files = []
    for tree_file in tree_file_by_folder.values():
        nearby_files += sibling_files(tree_file)[:_MAX_NEARBY_FILES]
    return nearby_files


def choose_map_file(
    paths: Sequence[str], trees: TreesToMap, *, are_callers_files: bool, encoding: str | None
) -> str | None:
    """Return which of `paths` to use as the map, or None to infer the species from the leaves' names.

    A map among the caller's own files and folders is meant to be used. One that merely lies nearby is used only if the
    names tell too little, or are BPP's `sequence^individual`. None is needed if the leaves are named as the species.
    """
    leaves = trees.leaf_names()
    mapper_by_names = LeafMapper(trees.species, None)
    worst_share_by_names = min(mapper_by_names.mapped_share(gene) for gene in trees.genes)
    has_bpp_names = all("^" in leaf for leaf in leaves)
    is_map_wanted = are_callers_files or worst_share_by_names < MIN_LEAF_SHARE or has_bpp_names
    if not is_map_wanted or leaves <= set(trees.species.tip_names):
        return None

    found_map = find_map(paths, population_names(trees.species), leaves, encoding)
    if found_map is None:
        return None
    if worst_share_by_names == 1 and found_map.mapped_leaves < len(leaves):  # the names place more leaves than the map
        return None
    return found_map.path


def read_leaves_by_species(
    path: str | os.PathLike[str], trees: TreesToMap, encoding: str | None
) -> dict[str, list[str]]:
    """Read a map file as {species: [leaves]}. If it would suit the trees with swapped roles, the error says so."""
    source = TextSource.from_path(path, encoding)
    try:
        species_of_leaf = read_map(source, population_names(trees.species), trees.leaf_names())
    except MSCError as error:
        if _suits_swapped_trees(source, trees):
            raise MSCError(f"{error} The species and gene files may be swapped: pass the species file first.") from None
        raise error from None
    leaves_by_species: dict[str, list[str]] = {}
    for leaf, species in species_of_leaf.items():
        leaves_by_species.setdefault(species, []).append(leaf)
    return leaves_by_species


def _suits_swapped_trees(source: TextSource, trees: TreesToMap) -> bool:
    """Return whether the first gene tree is smaller than the species tree, and the map takes its tips for species."""
    if not trees.genes or trees.species.ntips <= trees.genes[0].ntips:
        return False
    try:
        read_map(source, trees.genes[0].tip_names, trees.species.tip_names)
    except MSCError:
        return False
    return True
