"""Turn whatever the caller passed as the species tree and the genes into series of trees, each with its role.

If all inputs are paths, the files' content may overrule their order; see `folders.roles`. As soon as one input is
text or an object, or the loci are named by the keys of a dict, each input has the role that it was passed for.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.announcement import announce_loci
from toytree_msc.io.folders.paths import expand_patterns, is_folder, is_path
from toytree_msc.io.folders.roles import FileRoles, assign_roles, find_loci_in_folder
from toytree_msc.io.programs.library_objects import is_library_object
from toytree_msc.io.programs.tree_sequences import with_tskit_trees_copied
from toytree_msc.io.trees.series import TreeSeries, open_series


class OpenedInputs(NamedTuple):
    """The caller's inputs as series of trees."""

    roles: FileRoles
    gene_names: list[str | None]
    """For each series in `roles.genes`, the name that the caller gave it as a dict's key, or None."""


class _GeneArgument(NamedTuple):
    """One of the things that the caller passed as genes."""

    name: str | None
    """Its key, if the genes came as a dict."""
    value: Any
    """A path, a string of trees, or another library's object."""

    @property
    def is_unnamed_path(self) -> bool:
        """Whether it is a path without a name. Only such a path may be a folder or a pattern, or change its role."""
        return self.name is None and is_path(self.value)


def open_inputs(species: Any, genes: Any, imap: Any, encoding: str | None) -> OpenedInputs:
    """Open the `species` and `genes` arguments of `read`, `MSCTree` or `Posterior`.

    `species` may be a list of paths, which then holds the loci too. `imap` only helps to tell the files apart.
    """
    gene_arguments = _list_gene_arguments(genes)
    species_values = list(species) if isinstance(species, list | tuple) else [species]
    species_are_paths = bool(species_values) and all(map(is_path, species_values))
    if species_are_paths and all(argument.is_unnamed_path for argument in gene_arguments):
        paths = species_values + [argument.value for argument in gene_arguments]
        return _open_paths_in_any_order(paths, imap, encoding)
    return _open_in_passed_roles(species, gene_arguments, imap, encoding)


def _list_gene_arguments(genes: Any) -> list[_GeneArgument]:
    """Return the `genes` argument as a list, whether it is None, one input, a dict or any other iterable.

    Trees of tskit are copied on the way, since iterating over a tree sequence moves one Tree object along it.
    """
    if genes is None:
        return []
    if isinstance(genes, Mapping):
        values = with_tskit_trees_copied(genes.values())
        if len(values) < len(genes):
            raise MSCError("Some of the tskit trees have no edges. Leave out those of deleted intervals.")
        return [_GeneArgument(str(key), value) for key, value in zip(genes, values, strict=True)]
    if isinstance(genes, str | bytes) or not isinstance(genes, Iterable) or is_library_object(genes):
        return [_GeneArgument(name=None, value=genes)]
    return [_GeneArgument(name=None, value=value) for value in with_tskit_trees_copied(genes)]


def _open_paths_in_any_order(paths: Sequence[Any], imap: Any, encoding: str | None) -> OpenedInputs:
    """Open files, patterns and folders, whose roles follow from their order and their content."""
    roles = assign_roles(expand_patterns(paths), imap, encoding)
    demography = _demography_in_place_of(roles.species, roles.genes)
    if demography is not None:  # the tree sequence gives the species tree, and its own trees are the first loci
        other_genes = [series for series in roles.genes if series.name != demography.name]
        roles = replace(roles, species=demography, genes=[roles.species, *other_genes])
    return OpenedInputs(roles, gene_names=[None] * len(roles.genes))


def _open_in_passed_roles(
    species: Any, gene_arguments: Sequence[_GeneArgument], imap: Any, encoding: str | None
) -> OpenedInputs:
    """Open `species` as the species tree and the gene arguments as loci. Either may still be a folder to search."""
    if is_path(species):
        species_series = assign_roles(expand_patterns([species]), imap, encoding).species
    else:
        species_series = open_series(species, "the species tree", encoding)

    genes: list[TreeSeries] = []
    gene_names: list[str | None] = []
    treeless_files: list[str] = []
    for argument in gene_arguments:
        if argument.is_unnamed_path and is_folder(argument.value):
            folder = find_loci_in_folder(os.fspath(argument.value), encoding)
            announce_loci([file.name for file in folder.loci])
            series_list = [file.series for file in folder.loci]
            treeless_files += folder.treeless_files
        else:
            series_list = _open_gene_argument(argument, encoding)
        genes += series_list
        if argument.name is not None and len(series_list) > 1:  # the columns of a trace share one key
            gene_names += [f"{argument.name} {series.stem}" for series in series_list]
        else:
            gene_names += [argument.name] * len(series_list)

    demography = _demography_in_place_of(species_series, genes)
    if demography is not None:
        if not genes:  # a tree sequence that is passed alone gives the loci too
            genes = [species_series]
            gene_names = [None]
        species_series = demography
    roles = FileRoles(species=species_series, genes=genes, was_inferred=False, treeless_files=treeless_files)
    return OpenedInputs(roles, gene_names)


def _open_gene_argument(argument: _GeneArgument, encoding: str | None) -> list[TreeSeries]:
    """Return the series of a gene argument that is no folder: one, or one for each match and each column of trees."""
    values = expand_patterns([argument.value]) if argument.is_unnamed_path else [argument.value]
    description = "a gene tree" if argument.name is None else f"locus {argument.name!r}"
    series_list = []
    for value in values:
        series_list += open_series(value, description, encoding).split_by_column()
    return series_list


def _demography_in_place_of(species: TreeSeries, genes: Sequence[TreeSeries]) -> TreeSeries | None:
    """Return the demography that a tree sequence stands for in the role of the species tree, or None.

    It stands for the model under which it was simulated if it records one, and if all loci are tskit's too.
    """
    if species.is_simulated and all(series.is_simulated for series in genes):
        return species.recorded_demography
    return None
