"""Tell samples from loci, and pair the samples of the species tree with those of the gene trees."""

from __future__ import annotations

import contextlib
import os
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, check_integer, comma_list, inform
from toytree_msc.io.folders.inputs import assigned
from toytree_msc.io.folders.map_search import find_map
from toytree_msc.io.formats.map_file import read_map
from toytree_msc.io.programs.bpp.run import siblings
from toytree_msc.io.text.source import Source
from toytree_msc.io.trees.plain_newick import read_plain
from toytree_msc.io.trees.series import Series, parsed
from toytree_msc.io.trees.tree_file import NO_STATE, Entry, TreeText
from toytree_msc.model.embed import embed
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.choosing_loci import chosen_loci
from toytree_msc.model.fitting.leaf_mapping import LeafMapper
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.many_loci.packed_trees import PackedTrees, with_every_name
from toytree_msc.model.trees import inspection as evidence
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import FileOptions, ModelOptions
from toytree_msc.support.progress import with_progress

Row = tuple[Entry, ...]
"""One sample: an entry for each series that changes from sample to sample."""
_NEARBY = 500
"""The most files of a folder that are searched for a map that was not passed."""


class _Track(NamedTuple):
    """The species tree or a locus: every tree of a series, or always the same one."""

    name: str
    series: Series
    constant: Entry | None


@dataclass(frozen=True)
class Sample:
    """The trees of one sample, unparsed and free of their files."""

    state: int | None
    species: Tree | TreeText
    genes: Sequence[tuple[str, Tree | TreeText]]

    def trees(self) -> tuple[Tree, NamedTrees]:
        species, genes = parsed(self.species), self.genes
        if isinstance(genes, PackedTrees):
            return species, genes
        if forest := read_plain(genes):
            return species, forest
        return species, [(name, parsed(gene)) for name, gene in with_progress(genes, "Reading", " loci")]

    def parsed(self) -> Sample:
        """For a sample whose trees are needed more than once."""
        return Sample(self.state, *self.trees())

    def embed(self, choices: ModelOptions) -> Embedding:
        return embed(*self.trees(), choices)


class Samples:
    """The caller's species and gene trees, as rows that can be listed without parsing any tree."""

    def __init__(self, species: Any, genes: Any, options: FileOptions, imap: Any = None) -> None:
        """`imap` only helps to tell the files apart."""
        self._encoding, self._read_as, loci, encoding = (
            options.encoding,
            options.read_as,
            options.loci,
            options.encoding,
        )
        self._roles, names = assigned(species, genes, imap, encoding)
        self._species = self._roles.species
        posterior = self._species.several
        tracks = [track for pair in zip(names, self._roles.genes, strict=True) for track in self._tracks(*pair)]
        chosen = _choose(_named(tracks), loci)
        sampled = any(track.constant is None and track.series.has_states for track in chosen)
        varies = posterior or (sampled and self._species.has_states)
        first = _Track("", self._species, None if varies else next(self._species.entries()))
        self._all = [first, *chosen]
        self._varying = [track.series for track in self._all if track.constant is None]
        self.loci = tuple(track.name for track in chosen)

    @property
    def notes(self) -> list[str]:
        """What was left out of the files."""
        files = (track.series.file for track in self._all)
        return list({note: None for file in files if file for note in file.notes})

    def rows(self) -> Iterator[Row]:
        """The samples that every file has."""
        if not self._varying:
            return iter([()])
        if all(series.has_states for series in self._varying):
            return self._by_state()
        return self._by_position()

    def row(self, sample: int) -> Row:
        """One sample by position, holding on to no more rows than a negative position needs."""
        sample, count = check_integer("sample", sample), 0
        kept: deque[Row] = deque(maxlen=max(-sample, 1))
        for count, row in enumerate(self.rows(), 1):
            if sample < 0 or count == sample + 1:
                kept.append(row)
        if -count <= sample < count:
            return kept[0]
        raise MSCError(
            f"sample={sample} is out of range: {self._species.name} and its gene trees have {count} "
            f"sample(s) in common. Use 0 to {count - 1}, or -1 for the last; loci= chooses among loci."
        )

    def fetch(self, rows: Iterable[Row]) -> Iterator[Sample]:
        """Read the text of the given samples."""
        with contextlib.ExitStack() as stack:
            series = dict.fromkeys(track.series for track in self._all)
            fetchers = {one: stack.enter_context(one.fetcher()) for one in series}
            for row in rows:
                entries = iter(row)
                species, *genes = (fetchers[t.series](t.constant or next(entries)) for t in self._all)
                yield Sample(state_of(row), species, tuple(zip(self.loci, genes, strict=True)))

    def with_map_read(self, choices: ModelOptions, samples: Iterable[Sample]) -> ModelOptions:
        """The choices with a map file replaced by its content, given the names in the first sound sample.

        Without one, it is looked for among the files nearby. This also says
        which files were taken, if they were not passed as such.
        """
        path, found = choices.imap, None
        if isinstance(path, str | os.PathLike):
            species, genes = _first_trees(samples)
        elif path is None and self.loci and (candidates := self._map_candidates()):
            species, genes = _first_trees(samples)
            path = found = self._found_map(candidates, species, [gene for _, gene in genes])
        self._announce(found)
        if not isinstance(path, str | os.PathLike):
            return choices
        leaves = {leaf for _, gene in genes for leaf in gene.tip_names}
        source = Source.from_path(path, self._encoding)
        try:
            table = read_map(source, species.tip_names, leaves)
        except MSCError as error:
            with contextlib.suppress(MSCError):
                if genes and species.ntips > genes[0][1].ntips:
                    read_map(source, genes[0][1].tip_names, species.tip_names)
                    error = MSCError(f"{error} The species and gene files may be swapped.")
            raise error from None
        by_species: dict[str, list[str]] = {}
        for leaf, name in table.items():
            by_species.setdefault(name, []).append(leaf)
        return replace(choices, imap=by_species)

    def _map_candidates(self) -> list[str]:
        """A folder's other files, or else those beside the trees' files."""
        files = [one.file for one in (self._species, *self._roles.genes) if one.file and one.file.source.path]
        by_folder = {os.path.dirname(file.name): file.name for file in files}
        return self._roles.others or [path for name in by_folder.values() for path in siblings(name)[:_NEARBY]]

    def _found_map(self, candidates: Sequence[str], species: Tree, genes: Sequence[Tree]) -> str | None:
        """A map that was not passed is used for BPP's labels and in a folder, and else if the names tell nothing."""
        leaves, mapper = {leaf for gene in genes for leaf in gene.tip_names}, LeafMapper(species, None)
        inferred = min(map(mapper.share_of, genes))
        wanted = self._roles.others or inferred < 0.5 or all("^" in leaf for leaf in leaves)
        if not wanted or leaves <= set(species.tip_names):
            return None
        path, count = find_map(candidates, species.tip_names, leaves, self._encoding) or (None, 0)
        return None if inferred == 1 and count < len(leaves) else path

    def _announce(self, found_map: str | None) -> None:
        cast, name = self._roles, os.path.basename
        parts = [f"{name(found_map)} as the map"] if found_map else []
        if cast.found:
            files = dict.fromkeys(name(track.series.name) for track in self._all[1:])
            loci = [f"{comma_list(files, 4, str)} as {len(self.loci)} {'locus' if len(self.loci) == 1 else 'loci'}"]
            parts = [f"{name(self._species.name)} as the species tree", *loci * bool(files), *parts]
        ignored = [name(path) for path in cast.ignored if path != found_map]
        if parts:
            inform(f"Took {'; '.join(parts)}." + f" Not drawn: {comma_list(ignored, 4, str)}." * bool(ignored))

    def _are_samples(self, series: Series) -> bool:
        """Whether a file's trees are samples of one locus, rather than a locus each."""
        if self._read_as or series.is_log or not (self._species.several and series.several):
            return self._read_as == "samples" if self._read_as else series.is_log
        try:  # many plain trees beside many species trees: those of a posterior would all have times
            species, gene = self._species.first, series.first
        except MSCError:
            return True
        fossils = evidence.level_share(species) < 1
        return not (
            evidence.untimed_species(species) or (evidence.untimed_gene(gene, [0.0] * gene.ntips) and not fossils)
        )

    def _tracks(self, name: str | None, series: Series) -> Iterator[_Track]:
        stem, file = series.stem if name is None else name, series.file
        if file and file.bpp_genes and b"[TH=" not in file.head:
            file.expect_rates(file.rates_vary() or bool(self._species.file and self._species.file.rates_vary()))
        if file and file.bpp_genes and self._species.file and self._species.file.has_bands:
            series.expect_events()
        if self._are_samples(series):
            yield _Track(stem, series, None)
            return
        for i, entry in enumerate(series.entries()):
            own = entry.name.decode(errors="replace")
            if not series.several:
                yield _Track(stem or own, series, entry)
            else:
                yield _Track(own or (stem and f"{stem}[{i}]"), series, entry)

    def _by_state(self) -> Iterator[Row]:
        streams = [_logged(series) for series in self._varying]
        found = False
        with contextlib.suppress(StopIteration):
            while True:
                row = [next(stream) for stream in streams]
                while (state := max(e.state for e in row)) > min(e.state for e in row):
                    row = [e if e.state == state else next(s) for e, s in zip(row, streams, strict=True)]
                found = True
                yield tuple(row)
        for stream in streams:
            deque(stream, maxlen=0)  # to learn whether the file is cut off
        if not found:
            names = comma_list(series.name for series in self._varying)
            raise MSCError(f"The files {names} have no state in common. Pass the logs of one run.")

    def _by_position(self) -> Iterator[Row]:
        species, counts = self._species, [sum(1 for _ in series.entries()) for series in self._varying]
        skipped = 0
        if self._varying[0] is species and species.file is not None:
            bpp = species.file.bpp_species or any(s.file and s.file.bpp_genes for s in self._varying)
            skipped = int(bpp and not species.has_states and all(n == counts[0] - 1 for n in counts[1:]))
        if len({counts[0] - skipped, *counts[1:]}) > 1:
            sizes = ", ".join(f"{series.name} has {n}" for series, n in zip(self._varying[:6], counts, strict=False))
            raise MSCError(
                f"The samples cannot be paired: the numbers of trees differ ({sizes}) and not every file has "
                'states. If each gene tree is a locus, pass read_as="loci". Or else pass files of one run.'
            )
        starts = zip(self._varying, [skipped, *repeat(0, len(counts) - 1)], strict=True)
        return zip(*(islice(series.entries(), start, None) for series, start in starts), strict=False)


def state_of(row: Row) -> int | None:
    return next((entry.state for entry in row if entry.state != NO_STATE), None)


def _first_trees(samples: Iterable[Sample]) -> tuple[Tree, NamedTrees]:
    errors = []
    for sample in samples:
        try:
            species, genes = sample.trees()
            return species, with_every_name(genes)
        except MSCError as error:
            errors.append(error)
    raise errors[0]


def _logged(series: Series) -> Iterator[Entry]:
    for entry in series.entries():
        if entry.state == NO_STATE:
            raise MSCError(f"{series.name}, line {entry.line}: This tree has no state, unlike the first. Remove it.")
        yield entry


def _named(tracks: Sequence[_Track]) -> list[_Track]:
    """Give every locus a name of its own."""
    counts = Counter(track.name for track in tracks)
    return [
        track if track.name and counts[track.name] == 1 else track._replace(name=f"{track.name or 'locus'} {i}")
        for i, track in enumerate(tracks)
    ]


def _choose(tracks: list[_Track], loci: Any) -> list[_Track]:
    files = [os.path.basename(track.series.name) for track in tracks]
    return tracks if loci is None else [tracks[i] for i in chosen_loci([track.name for track in tracks], loci, files)]
