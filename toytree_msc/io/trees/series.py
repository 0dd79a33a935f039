"""One interface for whatever the caller passes as trees: a file, a string, or another library's object.

A series is the trees of one such input, in their order. They can be listed cheaply, by their locations, and are
fetched only when they are needed. Whether they are samples of one locus or a locus each is decided in `io.samples`.
"""

from __future__ import annotations

import contextlib
import os
import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.programs import demography
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.migration_log import MigrationLog, MigrationLogLine
from toytree_msc.io.programs.bpp.summary import summary_tree
from toytree_msc.io.programs.library_objects import copy_trees
from toytree_msc.io.programs.tree_sequences import TSKIT_MAGIC_BYTES, is_tree_sequence, read_tskit
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.stream import ByteStream
from toytree_msc.io.trees.tree_file import TreeFile
from toytree_msc.io.trees.tree_text import NO_STATE, TreeLocation, TreeText, parse_tree
from toytree_msc.model.trees.tree import Tree

FetchTree = Callable[[TreeLocation], Tree | TreeText]
"""A function that returns the tree at a location: unparsed if it comes from a file."""

_FILE_ENDING = re.compile(r"(\.(trees?|tre|treefile|nwk|newick|nex|nexus|txt|log|t))?(\.gz)?$", re.IGNORECASE)
"""What is taken off a file's name to name a locus after it."""

_TREE_TEXT = re.compile(r"\s*([(\[]|#nexus)|.*;\s*$", re.IGNORECASE | re.DOTALL)
"""A string that starts or ends as Newick or NEXUS does."""


def is_tree_text(value: Any) -> bool:
    """Return whether a value is a string of trees, rather than a path. The name of an existing file is a path."""
    return isinstance(value, str) and bool(_TREE_TEXT.match(value)) and not os.path.exists(value)


def open_series(value: Any, description: str, encoding: str | None, companions: Sequence[str] = ()) -> TreeSeries:
    """Return the series of the trees in a path, a string or another library's object.

    `description`, such as "the species tree", is what messages call an input that has no file name. `companions` are
    the paths that were passed together with a file; BPP's main output or control file may be among them.
    """
    if isinstance(value, Tree):
        return TreeSeries(description, labelled_trees=[("", value)])
    if is_tree_text(value):
        source = TextSource(f"The text of {description}", content=value.encode(errors="replace"))
        return TreeSeries(description, file=TreeFile(source))
    if isinstance(value, str | os.PathLike):
        return _series_from_file(TextSource.from_path(value, encoding), companions)
    return _series_from_object(value, name=description, stem="")


def _series_from_file(source: TextSource, companions: Sequence[str]) -> TreeSeries:
    """Return the series of the trees in a file.

    A tree sequence of tskit, BPP's main output and a demes model are read at once. Other files are left on the disk.
    """
    stem = _FILE_ENDING.sub("", os.path.basename(source.name), count=1)
    if source.starts_with(TSKIT_MAGIC_BYTES):
        return _series_from_object(read_tskit(source.name), name=source.name, stem=stem)
    file = TreeFile(source, companions=companions)
    if run.file_kind(file.head) == "output":
        run_description = run.read_description(source)
        if run_description is not None:
            return TreeSeries(source.name, stem=stem, labelled_trees=[("", summary_tree(run_description))])
    if demography.is_demes(file.head):
        return TreeSeries(source.name, stem=stem, labelled_trees=[("", demography.read_demes(source))])
    return TreeSeries(source.name, stem=stem, file=file)


def _series_from_object(value: Any, name: str, stem: str) -> TreeSeries:
    """Return a series of copies of the trees in another library's object. Anything without trees is an error."""
    labelled_trees = copy_trees(value)
    if not labelled_trees:
        raise MSCError(
            f"No tree in {name} ({type(value).__name__}). Pass a ToyTree, a DendroPy or tskit tree, "
            "Newick text or a path."
        )
    tree_sequence = value if is_tree_sequence(value) else None
    return TreeSeries(name, stem=stem, labelled_trees=labelled_trees, tree_sequence=tree_sequence)


class TreeSeries:
    """The trees of one file, one string or one object in memory. There is at least one. `open_series` makes it."""

    def __init__(
        self,
        name: str,
        *,
        stem: str = "",
        file: TreeFile | None = None,
        labelled_trees: Sequence[tuple[str, Tree]] = (),
        tree_sequence: Any = None,
    ) -> None:
        """Take either a `file` or `labelled_trees` in memory, and locate the first two trees.

        `tree_sequence` is tskit's object, if the trees were copied from one.
        """
        self.name = name
        """What messages call the series: for a file, its path as the caller wrote it."""
        self.stem = stem
        """What a locus is named after: the file's name without folder and ending, a column's title, or ""."""
        self.file = file
        """The file or string that holds the trees' text. None if the trees are in memory."""
        self._labelled_trees = labelled_trees
        self._tree_sequence = tree_sequence
        self._migration_file: MigrationLog | None = None
        self._tree_offsets: Sequence[int] = ()  # of all trees, kept only to match them with the migration file's lines

        first_two = list(islice(self.locations(), 2))
        self.has_several_trees = len(first_two) > 1
        self.has_states = _have_states(first_two)
        """Whether the trees are marked with their MCMC states, judging by the first two."""

    @property
    def is_log(self) -> bool:
        """Whether the trees are marked as samples of one MCMC chain: by their states, or as BPP's gene trees."""
        return self.has_states or (self.file is not None and self.file.is_bpp_gene_trees)

    @property
    def is_simulated(self) -> bool:
        """Whether the trees are in memory and their leaves know their populations, as those of tskit do."""
        if self.file is not None:
            return False
        _, tree = self._labelled_trees[0]
        return tree.has_feature(["population"])

    @cached_property
    def first_tree(self) -> Tree:
        """The first tree, parsed."""
        with self.fetcher() as fetch_tree:
            return parse_tree(fetch_tree(next(self.locations())))

    @cached_property
    def recorded_demography(self) -> TreeSeries | None:
        """The model under which a tree sequence was simulated, as a series of one species tree.

        It is None for any other input, and unless the tree sequence records a model of several populations.
        """
        if self._tree_sequence is None:
            return None
        species_tree = demography.tree_from_provenance(self._tree_sequence, self.name)
        if species_tree is None:
            return None
        return TreeSeries(self.name, labelled_trees=[("", species_tree)])

    def split_by_column(self) -> list[TreeSeries]:
        """Return a series for each column of trees if this is a trace with several, and otherwise just this series."""
        if self.file is None or len(self.file.tree_titles) < 2:
            return [self]
        source = self.file.source
        return [
            TreeSeries(f"{source.name}, column {title}", stem=title, file=TreeFile(source, tree_column=column))
            for column, title in enumerate(self.file.tree_titles)
        ]

    def locations(self) -> Iterator[TreeLocation]:
        """Return an iterator over the locations of all trees. For a file, each call scans it anew."""
        if self.file is not None:
            return self.file.locations()
        return (
            TreeLocation(offset=position, size=0, line=0, name=label.encode(errors="replace"))
            for position, (label, _) in enumerate(self._labelled_trees)
        )

    def count_trees(self) -> int:
        """Return the number of trees. A file is scanned only if no scan has reached its end yet."""
        if self.file is not None and self.file.tree_count is not None:
            return self.file.tree_count
        return sum(1 for _ in self.locations())

    def unused_parts(self) -> list[tuple[str, str]]:
        """Return each part of the input that gives no tree, such as a deleted interval of tskit, with the reason."""
        if self.file is not None:
            return self.file.unused_parts()
        if self._tree_sequence is None:
            return []
        empty_intervals = [tree.interval for tree in self._tree_sequence.trees() if not tree.num_edges]
        return [
            (f"positions {left:.12g} to {right:.12g}", "the tree sequence has no tree there, as in a deleted interval")
            for left, right in empty_intervals
        ]

    def attach_migration_file(self) -> None:
        """Have each of BPP's gene trees fetched with its line of the .mig file beside it, if there is such a file.

        Call this only for a run with migration. Under introgression, BPP's .mig files are not true.
        """
        if self.file is None:
            return
        migration_file = MigrationLog.beside(self.file.source)
        if migration_file is not None:
            self._migration_file = migration_file
            self._tree_offsets = array("q", (location.offset for location in self.locations()))

    @contextlib.contextmanager
    def fetcher(self) -> Iterator[FetchTree]:
        """Give a `with` block a function from a location to its tree.

        The file's stream is kept between calls, so that fetching trees in order reads a zipped file only once.
        """
        file = self.file
        if file is None:
            trees = self._labelled_trees
            yield lambda location: trees[location.offset][1]
            return
        with contextlib.ExitStack() as stack:
            stream = stack.enter_context(file.source.open())
            migration_stream = None
            if self._migration_file is not None:
                migration_stream = stack.enter_context(self._migration_file.source.open())

            def fetch_tree(location: TreeLocation) -> TreeText:
                """Read the text of the tree at a location, and its migrations if they are recorded."""
                tree = file.tree_text(location, stream.read_at(location.offset, location.size))
                if migration_stream is None:
                    return tree
                return replace(tree, migrations=self._read_migrations(migration_stream, location))

            yield fetch_tree

    def _read_migrations(self, migration_stream: ByteStream, location: TreeLocation) -> MigrationLogLine | None:
        """Return the line of the .mig file for the tree at a location, or None if BPP has not written it yet."""
        assert self._migration_file is not None
        tree_number = bisect_left(self._tree_offsets, location.offset)
        place = self._migration_file.locate(tree_number)
        if not place:
            return None
        offset, size, line = place
        source = self._migration_file.source
        text = source.decode(migration_stream.read_at(offset, size), line)
        return MigrationLogLine(text.strip(), source.where(line))


def _have_states(first_two: Sequence[TreeLocation]) -> bool:
    """Return whether a series' first two trees, or its only one, are marked with MCMC states.

    RevBayes names its samples TREE_0, TREE_100 and so on. TREE_1 and TREE_2 are taken to be merely numbered.
    """
    if first_two[0].name == b"TREE_1" and first_two[-1].state <= 2:
        return False
    return all(location.state != NO_STATE for location in first_two)
