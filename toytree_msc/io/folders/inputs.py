"""Turn whatever the caller passed as the species tree and the genes into series of trees, each with its role.

If all inputs are paths, the files' content may overrule their order; see `folders.roles`. As soon as one input is
text or an object, or the loci are named by the keys of a dict, each input has the role that it was passed for.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.announcement import announce_loci
from toytree_msc.io.folders.assignment import Assignment, LeftOutReason
from toytree_msc.io.folders.locus_files import LocusFiles
from toytree_msc.io.folders.paths import expand_patterns, is_folder, is_path, is_same_file
from toytree_msc.io.folders.roles import FileRoles, assign_roles, find_loci_in_files, find_loci_in_folders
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
    passed_count = 0

    def counted(values: Iterable[Any]) -> Iterator[Any]:
        """Yield the values one by one, as tskit's moving Tree needs, and count them."""
        nonlocal passed_count
        for value in values:
            passed_count += 1
            yield value

    values = with_tskit_trees_copied(counted(genes))
    if passed_count and not values:
        raise MSCError("None of the tskit trees has edges. Pass trees from outside the deleted intervals.")
    return [_GeneArgument(name=None, value=value) for value in values]


def _open_paths_in_any_order(paths: Sequence[Any], imap: Any, encoding: str | None) -> OpenedInputs:
    """Open files, patterns and folders, whose roles follow from their order and their content."""
    first, *others = expand_patterns(paths)
    repeats = [path for path in others if is_same_file(path, first)]
    if len(repeats) == len(others):  # one file may serve as the species tree and as its only locus
        repeats = []
    roles = assign_roles([first, *(path for path in others if path not in repeats)], imap, encoding)
    for path in repeats:  # as in `species.tre *.tre`
        roles.left_out[path] = LeftOutReason.REPEATED_SPECIES_FILE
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
    locus_files: list[LocusFiles] = []
    for are_paths, arguments in groupby(gene_arguments, key=lambda argument: argument.is_unnamed_path):
        if are_paths:
            for found in _find_loci([argument.value for argument in arguments], encoding):
                genes += found.gene_series
                gene_names += [None] * len(found.gene_series)
                locus_files += found.locus_files
                if found.folders:
                    treeless_files += found.treeless_files
            continue
        for argument in arguments:
            description = "a gene tree" if argument.name is None else f"locus {argument.name!r}"
            series_list = open_series(argument.value, description, encoding).split_by_column()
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
    roles = FileRoles(
        species=species_series, genes=genes, was_inferred=False, treeless_files=treeless_files, locus_files=locus_files
    )
    return OpenedInputs(roles, gene_names)


def _find_loci(paths: Sequence[Any], encoding: str | None) -> list[Assignment]:
    """Return what files, patterns and folders give as loci, and say which files were taken from the folders.

    Neighbouring arguments of one sort are looked at together, since they may hold one locus each or share one.
    """
    assignments = []
    for are_folders, neighbours in groupby(expand_patterns(paths), key=is_folder):
        if are_folders:
            found = find_loci_in_folders(list(neighbours), encoding)
            species_trees = [file.name for file in found.summaries if file in found.left_out]
            announce_loci([series.name for series in found.gene_series], not_drawn=species_trees)
        else:
            found = find_loci_in_files(list(neighbours), encoding)
        assignments.append(found)
    return assignments


def _demography_in_place_of(species: TreeSeries, genes: Sequence[TreeSeries]) -> TreeSeries | None:
    """Return the demography that a tree sequence stands for in the role of the species tree, or None.

    It stands for the model under which it was simulated if it records one, and if all loci are tskit's too.
    """
    if species.is_simulated and all(series.is_simulated for series in genes):
        return species.recorded_demography
    return None
