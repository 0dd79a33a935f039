"""A file of text, or text that was passed in place of a file, with the name that messages give it.

Files are scanned as bytes, which is fast. Only the parts that are needed, such as one tree, are decoded into text.
"""

from __future__ import annotations

import codecs
import contextlib
import io
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.text.stream import ByteStream, ReopeningFile

_MAX_NAME_IN_MESSAGE = 300
"""The most characters of a missing file's name that an error quotes. The "name" may be a long, malformed tree."""

_WESTERN_LETTERS = "À-ÖØ-öø-ÿŒœŠšŽž"
"""The accented letters of Windows-1252, as the inside of a regular expression's character class."""

_NOT_WESTERN = re.compile(
    f"[^\\x00-\\x7f{_WESTERN_LETTERS}–—‘’“”…°©®×µ€\\xa0]"  # neither ASCII, such a letter nor a common sign
    f"|[{_WESTERN_LETTERS}]{{3}}"  # three accented letters in a row
)
"""What shows that text was in some other code page before it was decoded as Windows-1252."""


@dataclass(frozen=True)
class TextSource:
    """A file, or text that was passed in its place. It holds nothing open."""

    name: str
    """What messages call it: for a file, its path as the caller wrote it."""
    path: str | None = None
    """The absolute path of the file, or None for text."""
    content: bytes = b""
    """The text, in UTF-8, if there is no file."""
    encoding: str | None = None
    """The code page that the caller named, if any."""

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], encoding: str | None) -> TextSource:
        """Return the source for a file, after checking that the file exists and that the encoding is known."""
        name = os.fspath(path)
        expanded_path = os.path.expanduser(name)
        if os.path.isdir(expanded_path):
            raise MSCError(f"{name} is a folder. Pass a file in it.")
        if not os.path.isfile(expanded_path):
            raise _missing_file_error(name)
        if encoding is not None:
            _check_encoding(encoding)
        return cls(name, path=os.path.abspath(expanded_path), encoding=encoding)

    def starts_with(self, mark: bytes) -> bool:
        """Return whether the file begins with these bytes, before any unzipping or decoding.

        The answer is False for a file that cannot be read, and for text without a file.
        """
        if not self.path:
            return False
        try:
            with open(self.path, "rb") as file:
                return file.read(len(mark)) == mark
        except OSError:
            return False

    def where(self, line: int) -> str:
        """Return how a message points at a line, as in "a.tre, line 3". Text without a file gets only its name."""
        return f"{self.name}, line {line}" if self.path else self.name

    @contextlib.contextmanager
    def open(self) -> Iterator[ByteStream]:
        """Open the source as a stream of unzipped bytes, for a `with` block."""
        raw = io.BufferedReader(ReopeningFile(self.path)) if self.path else io.BytesIO(self.content)
        with raw:
            yield ByteStream(raw, name=self.name, encoding=self.encoding)

    def decode(self, data: bytes, line: int) -> str:
        """Return the text of some bytes from the source's stream. `line` is where they start, for messages.

        Bytes that are not UTF-8 are read as Windows-1252, with a warning, if that plainly gives Western text.
        Otherwise they are an error, since the wrong code page would change names unnoticed.
        """
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            bad_line = line + data.count(b"\n", 0, error.start)
        text = data.decode("cp1252", errors="replace")
        if _NOT_WESTERN.search(text):
            raise MSCError(
                f"{self.where(bad_line)}: The text is not UTF-8, and its code page is ambiguous. "
                'Save it as UTF-8, or name the code page, as in encoding="cp1250".'
            )
        warn(f"{self.name} is not UTF-8 and was read as Windows-1252. If names look wrong, pass encoding=.")
        return text


def _missing_file_error(name: str) -> MSCError:
    """Return the error for a string that was taken for a path, but names no file."""
    shown = name if len(name) < _MAX_NAME_IN_MESSAGE else name[:_MAX_NAME_IN_MESSAGE] + "..."
    advice = "Download it first: URLs are not fetched." if "://" in name else "Check the path."
    return MSCError(f"{shown!r} is neither an existing file nor Newick text. {advice}")


def _check_encoding(encoding: str) -> None:
    """Raise an MSCError unless Python can decode this encoding, both at once and piece by piece."""
    try:
        b"".decode(encoding)
        codecs.getincrementaldecoder(encoding)
    except (LookupError, TypeError):
        raise MSCError(f'Unknown encoding {encoding!r}. Use a name such as "cp1250".') from None
