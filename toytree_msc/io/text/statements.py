"""Cut a stream into statements or lines without parsing them, in constant memory."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.text.source import CHUNK, Source

# An apostrophe inside a word opens no quote, nor does a lone `"`.
# The bound on the repeat bounds the matcher's own stack.
_PLAIN_RUN = re.compile(rb"""(?:[^;'"\[]+|\[[^\[\]]*\]|(?<=[\w.\x80-\xff])['"]|'[^']*'|"[^"\n]*"|"){0,512}""")
_BRACKET = re.compile(rb"[\[\]]")
_BLANK = re.compile(rb"[\s\x1a]*")


class Piece(NamedTuple):
    """A statement or line, without its terminator."""

    data: bytes
    offset: int
    line: int
    closed: bool
    """False for what is left at the end of the file."""

    def after(self, start: int) -> Piece:
        line = self.line + self.data.count(b"\n", 0, start)
        return Piece(self.data[start:], self.offset + start, line, self.closed)


def split(source: Source, by_line: bool = False) -> Iterator[Piece]:
    """The pieces between semicolons outside quotes and comments, or between line ends."""
    with source.open() as stream:
        buffer, start, offset, line = b"", 0, 0, 1
        while True:
            end = buffer.find(b"\n", start) if by_line else _statement_end(buffer, start)
            if (len(buffer) if end < 0 else end) - start > limits.MAX_TREE_BYTES:
                raise MSCError(
                    f"{source.where(line)}: One tree or line is longer than the limit of "
                    f"{limits.MAX_TREE_BYTES >> 20} MB. Check that this is a tree file, with ';' after each tree."
                )
            if end >= 0:
                yield Piece(buffer[start:end], offset + start, line, True)
                line += buffer.count(b"\n", start, end + 1)
                start = end + 1
            elif more := stream.read(max(CHUNK, len(buffer) - start)):
                buffer, offset, start = buffer[start:] + more, offset + start, 0
            else:
                yield Piece(buffer[start:], offset + start, line, False)
                return


def skip_blank(data: bytes, position: int = 0) -> int:
    """The first position from here that is neither white space nor in a closed comment."""
    while True:
        position = _BLANK.match(data, position).end()  # type: ignore[union-attr]
        end = _comment_end(data, position) if data.startswith(b"[", position) else -1
        if end < 0:
            return position
        position = end


def _statement_end(data: bytes, position: int) -> int:
    end = data.find(b";", position)
    if end < 0:
        return -1
    unquoted = data.find(b"'", position, end) < 0 and data.count(b'"', position, end) % 2 == 0
    if unquoted and data.count(b"[", position, end) == data.count(b"]", position, end):
        return end  # nearly every statement of a log
    while 0 <= position < len(data):
        stop = _PLAIN_RUN.match(data, position).end()  # type: ignore[union-attr]
        if data.startswith(b";", stop):
            return stop
        if data.startswith(b"[", stop):
            position = _comment_end(data, stop)
        elif stop > position:
            position = stop
        else:  # an open quote
            break
    return -1


def _comment_end(data: bytes, start: int) -> int:
    """Comments nest."""
    depth = 0
    for bracket in _BRACKET.finditer(data, start):
        depth += 1 if bracket[0] == b"[" else -1
        if depth == 0:
            return bracket.end()
    return -1
