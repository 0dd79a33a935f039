"""Whatever the caller passes as trees, as a named series that can be listed cheaply and fetched lazily."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.foreign import copy_trees
from toytree_msc.io.text import Source
from toytree_msc.io.treefile import NO_STATE, Entry, TreeFile, TreeText
from toytree_msc.model.tree import Tree

Fetch = Callable[[Entry], "Tree | TreeText"]
_ENDINGS = re.compile(r"(\.(trees?|tre|treefile|nwk|newick|nex|nexus|txt|log|t))?(\.gz)?$", re.IGNORECASE)
_LOOKS_LIKE_TREES = re.compile(r"\s*([(\[]|#nexus)|.*;\s*$", re.IGNORECASE | re.DOTALL)


class Series:
    """The trees of one file, one string or one object in memory."""

    def __init__(self, value: Any, role: str, encoding: str | None) -> None:
        """`role` stands for the series in messages where it has no file name."""
        self.file: TreeFile | None = None
        self.stem = ""
        self._trees: Sequence[tuple[str, Tree]] = ()
        if isinstance(value, str) and _LOOKS_LIKE_TREES.match(value) and not os.path.exists(value):
            content = value.encode(errors="replace")
            self.file = TreeFile(Source(f"The text of {role}", content=content))
        elif isinstance(value, str | os.PathLike):
            self.file = TreeFile(Source.from_path(value, encoding))
            self.stem = _ENDINGS.sub("", os.path.basename(value), count=1)
        else:
            trees = copy_trees(value)
            if not trees:
                raise MSCError(
                    f"No tree in {role} ({type(value).__name__}). Pass a ToyTree, a DendroPy or tskit tree, "
                    "Newick text or a path."
                )
            self._trees = trees
        self.name = self.file.name if self.file and self.stem else role

        first = list(islice(self.entries(), 2))
        self.several = len(first) > 1
        self.has_states = all(entry.state != NO_STATE for entry in first)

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
        with file.source.open() as stream:
            yield lambda entry: file.text(entry, stream.read_at(entry.offset, entry.size))
