"""Find the lines of a Newick file that stand in place of a tree, such as the `NA` for a window without data.

They matter because the n-th line is often the n-th window or locus, so the trees after one must keep their numbers.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from toytree_msc.io.text.statements import TextPiece, skip_blank

_PLACEHOLDER = re.compile(rb"""["']?(NA|N/A|<NA>|NaN|None|null|[-?.])?["']?""", re.IGNORECASE)
"""What programs write where they have no tree. It is empty for a line with only a semicolon."""


class MissingTree(NamedTuple):
    """A line that stands in place of a tree."""

    line: int
    trees_before: int
    """How many real trees come before it in the file."""


class MissingTreeFinder:
    """Follows one scan of a file, and collects the lines that stand in place of trees.

    A placeholder such as `NA` always does. Other text does if it stands between trees, in a file that has no title
    above its first tree. Blank lines and comments never do.
    """

    def __init__(self) -> None:
        """Start at the top of a file."""
        self.missing: list[MissingTree] = []
        self._tree_count = 0
        self._has_title = False

    def add(self, statement: TextPiece, tree_offset: int | None) -> None:
        """Take the next statement. `tree_offset` is where in the file its tree starts, or None if it has none."""
        text = statement.data if tree_offset is None else statement.data[: tree_offset - statement.offset]
        for line, content in _own_lines(statement, text, ends_statement=tree_offset is None):
            if _PLACEHOLDER.fullmatch(content):
                self.missing.append(MissingTree(line, trees_before=self._tree_count))
            elif self._tree_count == 0:
                self._has_title = True
            elif not self._has_title and (tree_offset is not None or statement.terminated):
                self.missing.append(MissingTree(line, trees_before=self._tree_count))
        if tree_offset is not None:
            self._tree_count += 1


def _own_lines(statement: TextPiece, text: bytes, *, ends_statement: bool) -> Iterator[tuple[int, bytes]]:
    """Yield the number and content of each line in `text`, which is the start of a statement or all of it.

    Comments are passed over, and so is what trails the statement before on its line. A lone semicolon is an empty line.
    """
    if ends_statement and statement.terminated and text.isspace() and b"\n" in text:
        yield statement.line + text.count(b"\n"), b""
    line = statement.line
    line_end = 0
    while (start := skip_blank(text, line_end)) < len(text):
        line += text.count(b"\n", line_end, start)
        line_end = text.find(b"\n", start)
        if line_end < 0:
            line_end = len(text)
        content = text[start:line_end].strip()
        starts_its_line = line > statement.line or statement.offset == 0
        if starts_its_line and not content.startswith((b"#", b"//", b"[")):
            yield line, content
