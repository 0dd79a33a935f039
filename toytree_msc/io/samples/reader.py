"""List the samples in the caller's species and gene trees, and fetch the ones that are asked for.

A sample is one draw from a posterior: a species tree with a gene tree for each locus. It is listed as a row, which
only says where its trees are in their files. So a run of any length can be counted, thinned and indexed without parsing
it. To read the last sample:

    reader = SampleReader(species, genes, file_options)
    (sample,) = reader.fetch([reader.row(-1)])
    embedding = sample.embed(reader.resolve_map(model_options, [sample]))
"""

from __future__ import annotations

import contextlib
import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from toytree_msc.errors import MSCError, check_integer
from toytree_msc.io.folders.announcement import announce_roles
from toytree_msc.io.folders.inputs import open_inputs
from toytree_msc.io.samples import leaf_map
from toytree_msc.io.samples.account import AccountEntry, account_for_input
from toytree_msc.io.samples.loci import TreeOrigin, chosen_loci, list_loci, other_names_of_loci
from toytree_msc.io.samples.pairing import SampleRow, pair_samples, state_of
from toytree_msc.io.samples.sample import Sample
from toytree_msc.io.samples.twins import notes_on_twins
from toytree_msc.io.trees.series import FetchTree, TreeSeries
from toytree_msc.options.reading import FileOptions, ModelOptions


class SampleReader:
    """The caller's species and gene trees, as samples that can be listed without parsing any tree."""

    def __init__(self, species: Any, genes: Any, options: FileOptions, imap: Any = None) -> None:
        """Open the inputs, give them their roles, and name the loci. `imap` only helps to tell the files apart."""
        inputs = open_inputs(species, genes, imap, options.encoding)
        self._encoding = options.encoding
        self._roles = inputs.roles
        self._map_path: str | None = None
        self._all_loci = list_loci(inputs, options)
        self.other_names = other_names_of_loci(inputs.roles, self._all_loci)
        """The loci's names by the names of their files, which may stand for them in the option `loci`."""
        self._locus_origins = chosen_loci(self._all_loci, options.loci, self.other_names)
        self._origins = [_species_origin(inputs.roles.species, self._locus_origins), *self._locus_origins]
        self.loci = tuple(locus.name for locus in self._locus_origins)
        """The names of the loci."""

    @property
    def notes(self) -> list[str]:
        """The warnings about trees that are cut off, missing or there twice. Ask once the rows have been listed."""
        notes = notes_on_twins(self._locus_origins)
        for series in self._distinct_series():
            if series.file is not None:
                notes += series.file.notes
        return list(dict.fromkeys(notes))

    def account(self, reason_of_dropped_locus: Mapping[str, str]) -> list[AccountEntry]:
        """Return what became of each file and tree. Ask once a sample has been read and its map resolved.

        `reason_of_dropped_locus` says, by name, why the model left out some of the loci that were read.
        """
        chosen = set(self.loci)
        reasons = {locus.name: "it was not chosen by loci=" for locus in self._all_loci if locus.name not in chosen}
        reasons.update(reason_of_dropped_locus)
        return account_for_input(self._roles, self._all_loci, reasons, self._map_path)

    def rows(self) -> Iterator[SampleRow]:
        """Return an iterator over the rows of the samples that every file has."""
        sampled_series = [origin.series for origin in self._origins if origin.fixed_location is None]
        return pair_samples(sampled_series, species=self._roles.species)

    def row(self, sample: int) -> SampleRow:
        """Return the row of the sample at a position, which counts from the end if it is negative.

        All rows are scanned, but only as many are kept in memory as a negative position reaches back.
        """
        position = check_integer("sample", sample)
        kept_rows: deque[SampleRow] = deque(maxlen=max(-position, 1))
        nsamples = 0
        for row in self.rows():
            if position < 0 or position == nsamples:
                kept_rows.append(row)
            nsamples += 1
        if -nsamples <= position < nsamples:
            return kept_rows[0]
        raise MSCError(
            f"sample={position} is out of range: {self._roles.species.name} and its gene trees have {nsamples} "
            f"sample(s) in common. Use 0 to {nsamples - 1}, or -1 for the last; loci= chooses among loci."
        )

    def fetch(self, rows: Iterable[SampleRow]) -> Iterator[Sample]:
        """Yield the sample of each row, with the text of its trees read but not parsed."""
        with contextlib.ExitStack() as stack:
            fetchers = {series: stack.enter_context(series.fetcher()) for series in self._distinct_series()}
            for row in rows:
                yield self._fetch_sample(row, fetchers)

    def resolve_map(self, options: ModelOptions, samples: Iterable[Sample]) -> ModelOptions:
        """Return the options with the map file's content as their `imap`, or unchanged if there is no map file.

        If the caller gave no map, one is looked for among the files. The first of `samples` that can be parsed gives
        the names that the map has to connect. Since the map is the last file to get its role, this also tells the user
        which files were taken, if they were not passed as such.
        """
        trees = None
        map_path: str | os.PathLike[str] | None = None
        found_map = None
        if isinstance(options.imap, str | os.PathLike):
            trees = leaf_map.first_parsable_trees(samples)
            map_path = options.imap
        elif options.imap is None and self.loci:
            possible_maps = leaf_map.possible_map_files(self._roles)
            if possible_maps:
                trees = leaf_map.first_parsable_trees(samples)
                found_map = leaf_map.choose_map_file(
                    possible_maps, trees, are_callers_files=bool(self._roles.treeless_files), encoding=self._encoding
                )
                map_path = found_map

        announce_roles(self._roles, [locus.series.name for locus in self._locus_origins], found_map)
        if trees is None or map_path is None:
            return options
        self._map_path = os.fspath(map_path)
        return replace(options, imap=leaf_map.read_leaves_by_species(map_path, trees, self._encoding))

    def _distinct_series(self) -> list[TreeSeries]:
        """Return the series of the species tree and of the loci, once each, though many loci may share one."""
        return list(dict.fromkeys(origin.series for origin in self._origins))

    def _fetch_sample(self, row: SampleRow, fetchers: dict[TreeSeries, FetchTree]) -> Sample:
        """Read one sample. The row has a location for each origin that has no fixed one, in the origins' order."""
        row_locations = iter(row)
        trees = []
        for origin in self._origins:
            location = next(row_locations) if origin.fixed_location is None else origin.fixed_location
            fetch_tree = fetchers[origin.series]
            trees.append(fetch_tree(location))
        species, *genes = trees
        return Sample(state_of(row), species, genes=tuple(zip(self.loci, genes, strict=True)))


def _species_origin(species: TreeSeries, loci: Iterable[TreeOrigin]) -> TreeOrigin:
    """Return where each sample's species tree comes from.

    Several species trees are always samples. A single one serves in every sample, unless both it and some locus have
    MCMC states. Then it is a log of one sample, and is paired by its state.
    """
    loci_have_states = any(locus.fixed_location is None and locus.series.has_states for locus in loci)
    if species.has_several_trees or (species.has_states and loci_have_states):
        return TreeOrigin(name="", series=species, fixed_location=None)
    return TreeOrigin(name="", series=species, fixed_location=next(species.locations()))
