"""Judge a file by its head, the first few kilobytes, so that large files without trees need not be read."""

from __future__ import annotations

import re

from toytree_msc.errors import MSCError
from toytree_msc.io.programs.bpp import run
from toytree_msc.io.programs.demography import is_demes
from toytree_msc.io.programs.tree_sequences import TSKIT_MAGIC_BYTES
from toytree_msc.io.text.source import TextSource

_HEAD_BYTES = 1 << 14
"""How much of the start of a file is examined, after unzipping."""

_START_OF_TREE_FILE = re.compile(
    rb"\s*("
    rb"\(|\[&"  # Newick
    rb"|#nexus(?!.*begin\s+(data|characters))"  # NEXUS, unless it is an alignment
    rb'|"?gen"?\s+(theta|tau|np)'  # BPP's table
    rb'|"?iteration"?\t[^\n]*\n[^\n]*\('  # RevBayes's trace, with a tree in its first row
    rb")",
    re.IGNORECASE | re.DOTALL,
)
"""How only a file of trees begins."""

_HINT_OF_TREES = re.compile(
    rb"^\s*\(.*,"  # a line that starts like Newick
    rb"|tau[:_]\d"  # a column of BPP's table
    rb"|#nexus"
    rb"|\t\(.*,",  # a cell that starts like Newick
    re.IGNORECASE | re.MULTILINE,
)
"""What suggests trees further on in a file, such as below a title."""


class FileHeads:
    """Answers questions about the heads of files, reading each file only once."""

    def __init__(self, encoding: str | None) -> None:
        """Start with no file read. `encoding` is the code page that the caller named, if any."""
        self._encoding = encoding
        self._heads: dict[str, bytes] = {}
        self._bpp_kinds: dict[str, str | None] = {}

    def bpp_kind(self, path: str) -> str | None:
        """Return which of the files that describe a run of BPP this is: "output", "control", "figtree" or None."""
        if path not in self._bpp_kinds:
            self._bpp_kinds[path] = run.file_kind(self._head(path))
        return self._bpp_kinds[path]

    def is_bpp_output(self, path: str) -> bool:
        """Return whether a file is BPP's main output, the report on a run that also gives its species tree."""
        return self.bpp_kind(path) == "output"

    def plainly_holds_trees(self, path: str) -> bool:
        """Return whether a file starts as only a file of trees does, so that failing to read it is an error.

        Besides the tree formats, that is so for tskit's binary files, BPP's main output and models of demes.
        """
        head = self._head(path)
        if not head:
            return TextSource.from_path(path, encoding=None).starts_with(TSKIT_MAGIC_BYTES)
        return bool(_START_OF_TREE_FILE.match(head)) or self.is_bpp_output(path) or is_demes(head)

    def may_hold_trees(self, path: str) -> bool:
        """Return whether a file's head has any sign of trees, so that the file is worth opening."""
        return self.plainly_holds_trees(path) or bool(_HINT_OF_TREES.search(self._head(path)))

    def _head(self, path: str) -> bytes:
        """Return the first bytes of a file, or none if it is binary, missing or unreadable."""
        if path not in self._heads:
            try:
                with TextSource.from_path(path, self._encoding).open() as stream:
                    self._heads[path] = stream.read(_HEAD_BYTES)
            except MSCError:
                self._heads[path] = b""
        return self._heads[path]
