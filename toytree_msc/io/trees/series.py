"""Whatever the caller passes as trees, as a named series that can be listed cheaply and fetched lazily."""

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
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io.formats import extended_newick as networks
from toytree_msc.io.programs import demography
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.bpp.migration import EventFile, Line
from toytree_msc.io.programs.bpp.table import summary_tree
from toytree_msc.io.programs.library_objects import copy_trees
from toytree_msc.io.programs.tree_sequences import TSKIT_MARK, is_sequence, read_tskit
from toytree_msc.io.text.source import Source
from toytree_msc.io.trees.tree_file import NO_STATE, Entry, TreeFile, TreeText
from toytree_msc.model.trees.tree import Tree

Fetch = Callable[[Entry], "Tree | TreeText"]
_ENDINGS = re.compile(r"(\.(trees?|tre|treefile|nwk|newick|nex|nexus|txt|log|t))?(\.gz)?$", re.IGNORECASE)
_LOOKS_LIKE_TREES = re.compile(r"\s*([(\[]|#nexus)|.*;\s*$", re.IGNORECASE | re.DOTALL)


class Column(NamedTuple):
    """One of several columns of trees in a table."""

    source: Source
    place: int
    title: str


def is_text(value: Any) -> bool:
    """Whether it is trees as text, rather than a path."""
    return isinstance(value, str) and bool(_LOOKS_LIKE_TREES.match(value)) and not os.path.exists(value)


def parsed(tree: Tree | TreeText) -> Tree:
    return networks.resolved(tree.parse() if isinstance(tree, TreeText) else tree)


class Series:
    """The trees of one file, one string or one object in memory."""

    def __init__(self, value: Any, role: str, encoding: str | None, companions: Sequence[str] = ()) -> None:
        """`role` stands for the series in messages where it has no file name."""
        self.file: TreeFile | None = None
        self.stem, self.name = "", role
        self._trees: Sequence[tuple[str, Tree]] = ()
        self._events: EventFile | None = None
        if isinstance(value, Tree):
            self._trees = [("", value)]
        elif is_text(value):
            self.file = TreeFile(Source(f"The text of {role}", content=value.encode(errors="replace")))
        elif isinstance(value, Column):
            self.file = TreeFile(value.source, value.place)
            self.stem, self.name = value.title, f"{value.source.name}, column {value.title}"
        elif isinstance(value, str | os.PathLike):
            source = Source.from_path(value, encoding)
            self.stem, self.name = _ENDINGS.sub("", os.path.basename(value), count=1), source.name
            if source.starts_with(TSKIT_MARK):
                value = read_tskit(source.name)
            else:
                self.file = TreeFile(source, companions=companions)
                if run.kind_of(self.file.head) == "output" and (described := run.describe(source)):
                    self.file, self._trees = None, [("", summary_tree(described))]
                elif demography.is_demes(self.file.head):
                    self.file, self._trees = None, [("", demography.read_demes(source))]
        self._sequence = value if is_sequence(value) else None
        if self.file is None and not self._trees:
            self._trees = copy_trees(value) or ()
            if not self._trees:
                raise MSCError(
                    f"No tree in {self.name} ({type(value).__name__}). Pass a ToyTree, a DendroPy or tskit tree, "
                    "Newick text or a path."
                )

        first = list(islice(self.entries(), 2))
        self.several = len(first) > 1
        self.has_states = all(entry.state != NO_STATE for entry in first)
        if first[0].name == b"TREE_1" and first[-1].state <= 2:  # numbered trees, rather than RevBayes's states
            self.has_states = False

    @cached_property
    def first(self) -> Tree:
        with self.fetcher() as fetch:
            return parsed(fetch(next(self.entries())))

    @property
    def is_simulated(self) -> bool:
        """Whether its leaves know their populations, as those of tskit do."""
        return self.file is None and self._trees[0][1].has_feature(["population"])

    @cached_property
    def model(self) -> Series | None:
        """For a tree sequence that was simulated in several populations: their demography, as a species tree."""
        tree = self._sequence and demography.simulated_under(self._sequence, self.name)
        return Series(tree, self.name, None) if tree else None

    def expect_events(self) -> None:
        """For BPP's gene trees from a run with migration. Under introgression, its .mig files are not true."""
        if self.file and (events := EventFile.beside(self.file.source)):
            self._events, self._offsets = events, array("q", (entry.offset for entry in self.entries()))

    def columns(self) -> list[Series]:
        """A series for each column of trees if this is a table with several, and else this one."""
        file = self.file
        if file is None or len(file.tree_columns) < 2:
            return [self]
        return [Series(Column(file.source, i, title), "", None) for i, title in enumerate(file.tree_columns)]

    @property
    def is_log(self) -> bool:
        """Whether the trees are marked as samples of one chain."""
        return self.has_states or bool(self.file and self.file.bpp_genes)

    def entries(self) -> Iterator[Entry]:
        if self.file is not None:
            return self.file.entries()
        return (Entry(i, 0, 0, name=label.encode(errors="replace")) for i, (label, _) in enumerate(self._trees))

    @contextlib.contextmanager
    def fetcher(self) -> Iterator[Fetch]:
        """A function from an entry to its tree, which keeps the file open between calls."""
        file = self.file
        if file is None:
            yield lambda entry: self._trees[entry.offset][1]
            return
        with contextlib.ExitStack() as stack:
            stream = stack.enter_context(file.source.open())
            other = stack.enter_context(self._events.source.open()) if self._events else stream

            def fetch(entry: Entry) -> TreeText:
                text, events = file.text(entry, stream.read_at(entry.offset, entry.size)), self._events
                if not (events and (place := events.place(bisect_left(self._offsets, entry.offset)))):
                    return text
                line = events.source.decode(other.read_at(*place[:2]), place[2])
                return replace(text, events=Line(line.strip(), events.source.where(place[2])))

            yield fetch
