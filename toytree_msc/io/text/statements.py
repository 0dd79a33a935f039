"""Cut a file into statements or lines, without parsing them and without holding more than about one in memory.

A statement is what stands between two semicolons in Newick or NEXUS. Semicolons inside quotes and inside [comments]
do not count. "Piece" is the word for a statement or a line.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.stream import CHUNK_BYTES

_NOT_FOUND = -1
"""The position of something that is not there, as `bytes.find` gives it."""

_INSIDE_STATEMENT = re.compile(
    rb"(?:"
    rb"""[^;'"\[]+"""  # ordinary text
    rb"|\[[^\[\]]*\]"  # a comment with no comment inside it
    rb"""|(?<=[\w.\x80-\xff])['"]"""  # a quotation mark inside a word, as in O'Brien, which opens no quote
    rb"|'[^']*'"  # text in single quotes
    rb'|"[^"\n]*"'  # text in double quotes, within a line
    rb'|"'  # a lone double quote, which opens no quote either
    rb"){0,512}"  # the bound on the repeats is a bound on the matcher's own stack
)
"""A stretch of text that does not end a statement. It stops at a semicolon, a nested comment or what is unclosed."""

_BRACKET = re.compile(rb"[\[\]]")

_WHITE_SPACE = re.compile(rb"[\s\x1a]*")
"""Any amount of white space, including the mark with which DOS ends a file."""


class TextPiece(NamedTuple):
    """A statement or a line, and where it is in its file."""

    data: bytes
    """The text, without the semicolon or line end."""
    offset: int
    """Where it starts, in bytes of the file's stream."""
    line: int
    """The line on which it starts, counted from 1."""
    terminated: bool
    """Whether a semicolon or line end follows. False only for what is left at the end of the file."""

    def tail(self, start: int) -> TextPiece:
        """Return the part of this piece from position `start` of its data on, with its own offset and line."""
        line = self.line + self.data.count(b"\n", 0, start)
        return TextPiece(self.data[start:], self.offset + start, line, self.terminated)


def read_pieces(source: TextSource, by_line: bool = False) -> Iterator[TextPiece]:
    """Yield the statements of a file, or with `by_line` its lines.

    The last piece is always what follows the last terminator, even if that is nothing.
    """
    with source.open() as stream:
        buffer = b""
        buffer_offset = 0  # where the buffer starts in the stream
        start = 0  # where the next piece starts in the buffer
        line = 1
        while True:
            end = buffer.find(b"\n", start) if by_line else _statement_end(buffer, start)
            size_so_far = len(buffer) - start if end == _NOT_FOUND else end - start
            if size_so_far > limits.MAX_TREE_BYTES:
                raise MSCError(
                    f"{source.where(line)}: One tree or line is longer than the limit of "
                    f"{limits.MAX_TREE_BYTES >> 20} MB. Check that this is a tree file, with ';' after each tree."
                )
            if end != _NOT_FOUND:
                yield TextPiece(buffer[start:end], buffer_offset + start, line, terminated=True)
                line += buffer.count(b"\n", start, end + 1)
                start = end + 1
                continue

            # A long piece is searched from its start after each read. Doubling it keeps the total time linear.
            chunk = stream.read(max(CHUNK_BYTES, size_so_far))
            if not chunk:
                yield TextPiece(buffer[start:], buffer_offset + start, line, terminated=False)
                return
            buffer = buffer[start:] + chunk
            buffer_offset += start
            start = 0


def skip_blank(data: bytes, position: int = 0) -> int:
    """Return the first position from `position` on that is neither white space nor inside a closed comment."""
    while True:
        position = _WHITE_SPACE.match(data, position).end()  # type: ignore[union-attr]  # it matches "" too
        if not data.startswith(b"[", position):
            return position
        comment_end = _comment_end(data, position)
        if comment_end == _NOT_FOUND:
            return position
        position = comment_end


def _statement_end(data: bytes, start: int) -> int:
    """Return the position of the semicolon that ends the statement at `start`, or _NOT_FOUND if `data` ends first."""
    semicolon = data.find(b";", start)
    if semicolon == _NOT_FOUND:
        return _NOT_FOUND

    # The short way, for nearly every statement of a log: no quote and no comment is open at the first semicolon.
    outside_quotes = data.find(b"'", start, semicolon) == _NOT_FOUND and data.count(b'"', start, semicolon) % 2 == 0
    if outside_quotes and data.count(b"[", start, semicolon) == data.count(b"]", start, semicolon):
        return semicolon

    position = start
    while position != _NOT_FOUND and position < len(data):
        stop = _INSIDE_STATEMENT.match(data, position).end()  # type: ignore[union-attr]  # it matches "" too
        if data.startswith(b";", stop):
            return stop
        if data.startswith(b"[", stop):
            position = _comment_end(data, stop)
        elif stop > position:
            position = stop
        else:  # a quote that is not closed
            break
    return _NOT_FOUND


def _comment_end(data: bytes, start: int) -> int:
    """Return the position just after the comment that opens at `start`, or _NOT_FOUND if it is not closed.

    Comments nest: `[a [b] c]` is one comment.
    """
    depth = 0
    for bracket in _BRACKET.finditer(data, start):
        depth += 1 if bracket[0] == b"[" else -1
        if depth == 0:
            return bracket.end()
    return _NOT_FOUND
