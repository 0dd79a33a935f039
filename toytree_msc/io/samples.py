"""Tell samples from loci, and pair the samples of the species tree with those of the gene trees."""

from __future__ import annotations

import contextlib
import numbers
import os
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, check_integer, listing
from toytree_msc.io.foreign import is_foreign
from toytree_msc.io.maps import read_map
from toytree_msc.io.series import Series
from toytree_msc.io.text import Source
from toytree_msc.io.treefile import NO_STATE, Entry, TreeText
from toytree_msc.keywords import one_or_more
from toytree_msc.model.build import Choices, embed
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.tree import Tree

Row = tuple[Entry, ...]
"""One sample: an entry for each series that changes from sample to sample."""
_OPEN_FILES = 64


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
    genes: tuple[tuple[str, Tree | TreeText], ...]

    def trees(self) -> tuple[Tree, list[tuple[str, Tree]]]:
        return _parsed(self.species), [(name, _parsed(gene)) for name, gene in self.genes]

    def parsed(self) -> Sample:
        """For a sample whose trees are needed more than once."""
        species, genes = self.trees()
        return Sample(self.state, species, tuple(genes))

    def embed(self, choices: Choices) -> Embedding:
        return embed(*self.trees(), choices)


class Samples:
    """The caller's species and gene trees, as rows that can be listed without parsing any tree."""

    def __init__(self, species: Any, genes: Any, loci: Any = None, encoding: str | None = None) -> None:
        self._encoding = encoding
        self._species = Series(species, "the species tree", encoding)
        posterior = self._species.several
        tracks = [track for name, value in _gene_inputs(genes) for track in self._tracks(name, value, posterior)]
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
            series = list(dict.fromkeys(track.series for track in self._all))
            kept_open = {one: stack.enter_context(one.fetcher()) for one in series[:_OPEN_FILES]}

            def read(one: Series, entry: Entry) -> Tree | TreeText:
                if one in kept_open:
                    return kept_open[one](entry)
                with one.fetcher() as fetch:
                    return fetch(entry)

            for row in rows:
                entries = iter(row)
                species, *genes = (read(t.series, t.constant or next(entries)) for t in self._all)
                yield Sample(state_of(row), species, tuple(zip(self.loci, genes, strict=True)))

    def with_map_read(self, choices: Choices, samples: Iterable[Sample]) -> Choices:
        """The choices with a map file replaced by its content, given the names in the first sound sample."""
        if not isinstance(choices.imap, str | os.PathLike):
            return choices
        species, genes = _first_trees(samples)
        leaves = {leaf for _, gene in genes for leaf in gene.tip_names}
        source = Source.from_path(choices.imap, self._encoding)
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

    def _tracks(self, name: str | None, value: Any, posterior: bool) -> Iterator[_Track]:
        series = Series(value, "a gene tree" if name is None else f"locus {name!r}", self._encoding)
        stem = series.stem if name is None else name
        if posterior or series.is_log:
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
            names = listing(series.name for series in self._varying)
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
                "states. Pass the species tree first, and files of one run with equally many trees."
            )
        starts = zip(self._varying, [skipped, *repeat(0, len(counts) - 1)], strict=True)
        return zip(*(islice(series.entries(), start, None) for series, start in starts), strict=False)


def state_of(row: Row) -> int | None:
    return next((entry.state for entry in row if entry.state != NO_STATE), None)


def _first_trees(samples: Iterable[Sample]) -> tuple[Tree, list[tuple[str, Tree]]]:
    errors = []
    for sample in samples:
        try:
            return sample.trees()
        except MSCError as error:
            errors.append(error)
    raise errors[0]


def _logged(series: Series) -> Iterator[Entry]:
    for entry in series.entries():
        if entry.state == NO_STATE:
            raise MSCError(f"{series.name}, line {entry.line}: This tree has no state, unlike the first. Remove it.")
        yield entry


def _parsed(tree: Tree | TreeText) -> Tree:
    return tree.parse() if isinstance(tree, TreeText) else tree


def _gene_inputs(genes: Any) -> list[tuple[str | None, Any]]:
    if genes is None:
        return []
    if isinstance(genes, Mapping):
        return [(str(name), value) for name, value in genes.items()]
    single = isinstance(genes, str | bytes) or not isinstance(genes, Iterable) or is_foreign(genes)
    return [(None, value) for value in ([genes] if single else genes)]


def _named(tracks: Sequence[_Track]) -> list[_Track]:
    """Give every locus a name of its own."""
    counts = Counter(track.name for track in tracks)
    return [
        track if track.name and counts[track.name] == 1 else track._replace(name=f"{track.name or 'locus'} {i}")
        for i, track in enumerate(tracks)
    ]


def _choose(tracks: list[_Track], loci: Any) -> list[_Track]:
    if loci is None:
        return tracks
    if isinstance(loci, slice):
        return tracks[loci]
    chosen = [_find(tracks, key) for key in one_or_more(loci)]
    if len({track.name for track in chosen}) < len(chosen):
        raise MSCError(f"loci={loci!r} names a locus twice. Name each once.")
    return chosen


def _find(tracks: list[_Track], key: Any) -> _Track:
    """A locus by position, name, file name, or a dot-separated part of its name."""
    if isinstance(key, numbers.Integral) and -len(tracks) <= int(key) < len(tracks):
        return tracks[int(key)]
    found = [track for track in tracks if track.name == str(key)] or [
        track for track in tracks if str(key) in (*track.name.split("."), os.path.basename(track.series.name))
    ]
    if len(found) != 1:
        raise MSCError(
            f"loci= names {key!r}, which is not one locus. Use a position from 0 to {len(tracks) - 1} "
            f"or one of {listing(track.name for track in tracks)}."
        )
    return found[0]
