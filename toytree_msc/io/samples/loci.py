"""Turn series of gene trees into named loci. A series is the trees of one file, string or object.

Many trees in one series can mean two things. They may be samples of a posterior, and so one locus whose tree changes
from sample to sample. Or each may be a locus of its own, which has the same tree in every sample.
"""

from __future__ import annotations

import os
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.folders.inputs import OpenedInputs
from toytree_msc.io.folders.roles import FileRoles
from toytree_msc.io.programs.bpp.clock import ClockFinder
from toytree_msc.io.trees.series import TreeSeries
from toytree_msc.io.trees.tree_text import TreeLocation
from toytree_msc.model.fitting.choosing_loci import choose_loci
from toytree_msc.model.trees import inspection
from toytree_msc.options.reading import FileOptions
from toytree_msc.support.keywords import as_python_values, one_or_more


class TreeOrigin(NamedTuple):
    """Where a locus, or the species tree, gets its tree for each sample."""

    name: str
    """The name of the locus; "" for the species tree."""
    series: TreeSeries
    fixed_location: TreeLocation | None
    """The one tree of the series that serves in every sample, or None if the series has a tree for each sample."""
    shared_name: str = ""
    """The name before a number was added to tell it from other loci of that name."""


def list_loci(inputs: OpenedInputs, options: FileOptions) -> list[TreeOrigin]:
    """Return the loci of the caller's gene series, each with a unique name."""
    species = inputs.roles.species
    name_of_series = {locus.files[0]: locus.name for locus in inputs.roles.locus_files}
    clocks = ClockFinder(None if species.file is None else species.file.source)
    loci: list[TreeOrigin] = []
    for callers_name, series in zip(inputs.gene_names, inputs.roles.genes, strict=True):
        _prepare_bpp_gene_trees(series, species, clocks)
        name = name_of_series.get(series, series.stem) if callers_name is None else callers_name
        if _holds_samples(series, species, options.read_as):
            loci.append(TreeOrigin(name, series, fixed_location=None))
        else:
            loci.extend(_locus_for_each_tree(series, name))
    return _with_unique_names(loci)


def other_names_of_loci(roles: FileRoles, loci: Sequence[TreeOrigin]) -> dict[str, str]:
    """Return the loci's names by the names of their files, with and without ending: {"RAxML_bestTree.g0": "g0"}.

    A name that several loci's files have gets the locus's position added. One that is a locus's own is left out.
    """
    files_of_series = {locus.files[0]: locus.files for locus in roles.locus_files}
    loci_of_name: dict[str, set[str]] = {}
    for position, locus in enumerate(loci):
        for file in files_of_series.get(locus.series, []):
            for name in (file.stem, f"{file.stem} {position}", os.path.basename(file.name)):
                loci_of_name.setdefault(name, set()).add(locus.name)
    own_names = {locus.name for locus in loci}
    return {name: names.pop() for name, names in loci_of_name.items() if len(names) == 1 and name not in own_names}


def with_own_names(choice: Any, other_names: Mapping[str, str]) -> Any:
    """Return the option `loci` with each locus's own name in place of any other name for it."""
    if not other_names or isinstance(choice, slice):
        return choice
    if hasattr(choice, "items") and all(isinstance(key, bool) for key in as_python_values(one_or_more(choice))):
        return choice  # flags that are labelled with the loci's names
    keys = as_python_values(one_or_more(choice))
    return [other_names.get(key, key) if isinstance(key, str) else key for key in keys]


def chosen_loci(loci: Sequence[TreeOrigin], choice: Any, other_names: Mapping[str, str]) -> list[TreeOrigin]:
    """Return the loci that the option `loci` asks for, which is all of them if it is None."""
    if choice is None:
        return list(loci)
    names = [locus.name for locus in loci]
    file_names = [os.path.basename(locus.series.name) for locus in loci]
    return [loci[position] for position in choose_loci(names, with_own_names(choice, other_names), file_names)]


def _prepare_bpp_gene_trees(series: TreeSeries, species: TreeSeries, clocks: ClockFinder) -> None:
    """Tell a series of BPP's gene trees what they do not show themselves. Any other series is left alone.

    They need to know whether the run had tip dates, or rates that vary. From a run with migration, they need the
    file that records the migrations.
    """
    gene_file = series.file
    if gene_file is None or not gene_file.is_bpp_gene_trees:
        return
    gene_file.set_bpp_clock(clocks)
    if species.file is not None and species.file.has_bands:
        series.attach_migration_file()


def _holds_samples(series: TreeSeries, species: TreeSeries, read_as: str | None) -> bool:
    """Return whether the trees of a gene series are samples of one locus, rather than a locus each.

    The caller's `read_as` decides, or else the trees' own marks as samples. Trees without such marks are samples only
    if there are many of them, beside many species trees, and both kinds are dated, as those of a posterior would be.
    """
    if read_as:
        return read_as == "samples"
    if series.is_log:
        return True
    if not (species.has_several_trees and series.has_several_trees):
        return False
    try:
        species_tree = species.first_tree
        gene_tree = series.first_tree
    except MSCError:  # a faulty first sample need not be the one that is drawn
        return True
    has_fossils = (
        inspection.share_of_level_tips(species_tree) < 1
    )  # then a dated gene tree's leaves are not level either
    if inspection.why_species_tree_is_undated(species_tree):
        return False
    return has_fossils or not inspection.why_gene_tree_is_undated(gene_tree, [0.0] * gene_tree.ntips)


def _locus_for_each_tree(series: TreeSeries, series_name: str) -> Iterator[TreeOrigin]:
    """Yield a locus for each tree of a series.

    A single tree is named after its series, or else by its own name in the file. One of several has its own name, or
    else is numbered, as in `genes[0]`. With neither name to go by, the name is left empty. A line that stands in
    place of a tree, such as `NA`, takes up a number too.
    """
    locations = list(series.locations())
    gaps = [] if series.file is None else [missing.trees_before for missing in series.file.missing_trees]
    for position, location in enumerate(locations):
        tree_name = location.name.decode(errors="replace")
        if not series.has_several_trees and not gaps:
            name = series_name or tree_name
        elif series_name and not tree_name:
            name = f"{series_name}[{position + bisect_right(gaps, position)}]"
        else:
            name = tree_name
        yield TreeOrigin(name, series, fixed_location=location)


def _with_unique_names(loci: Sequence[TreeOrigin]) -> list[TreeOrigin]:
    """Return the loci, with its position added to each name that is repeated or empty, as in `adh 0` or `locus 3`."""
    name_counts = Counter(locus.name for locus in loci)
    renamed = []
    for position, locus in enumerate(loci):
        if locus.name and name_counts[locus.name] == 1:
            renamed.append(locus._replace(shared_name=locus.name))
        else:
            renamed.append(locus._replace(name=f"{locus.name or 'locus'} {position}", shared_name=locus.name))
    return renamed
