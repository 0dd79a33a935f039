"""Read a file as plain bytes, whatever its compression, byte-order mark and line ends.

The code that looks for trees sees only these bytes, so it needs no case for gzip or UTF-16. Every offset that it
keeps counts bytes of this stream, not bytes on the disk.
"""

from __future__ import annotations

import codecs
import contextlib
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from typing import IO, Any, cast

from toytree_msc.errors import MSCError

CHUNK_BYTES = 1 << 16
"""How much is read at a time, unless the caller asks for another amount."""

_GZIP_MARK = b"\x1f\x8b"
"""The first bytes of every gzip file."""

_WIDE_ENCODING_BY_MARK = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
"""The byte-order marks. UTF-32 comes first, since its little-endian mark starts with that of UTF-16."""

_UTF16_PROBE_BYTES = 64
"""How much of a file without a byte-order mark is examined for UTF-16."""

_UTF16_ZERO_SHARE = 0.7
"""In UTF-16 text, more than this share of the characters are expected to be Latin ones, whose high byte is zero."""

_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
"""A byte that text does not have. White space, the escape character and DOS's end-of-file mark are allowed."""

_BINARY_PROBE_BYTES = 4096
"""How much of a file is searched for control characters."""


class ByteStream:
    """The bytes of a file after unzipping, without a byte-order mark.

    UTF-16, UTF-32 and a code page that the caller named are turned into UTF-8. If lines end in a lone CR, as on old
    Macs, that is turned into LF. Any other file is passed on as it is.
    """

    def __init__(self, raw: IO[bytes], name: str, encoding: str | None) -> None:
        """Tell from the first bytes of `raw` how it is stored.

        `name` is for messages. `encoding` is the caller's code page, which counts only if the file does not show
        its encoding itself.
        """
        self._name = name
        with self._explaining_errors():
            is_zipped = raw.read(len(_GZIP_MARK)) == _GZIP_MARK
            raw.seek(0)
            if is_zipped:
                unzipped = gzip.GzipFile(fileobj=raw)
                self._file = cast("IO[bytes]", unzipped)
                head = unzipped.read1(CHUNK_BYTES)
            else:
                self._file = raw
                head = raw.read(CHUNK_BYTES)

        self._mark_size = 0  # the bytes to skip at the start of the file
        self._encoding: str | None = None  # the encoding to convert from; None passes the bytes on
        if head.startswith(codecs.BOM_UTF8):
            self._mark_size = len(codecs.BOM_UTF8)
        else:
            self._encoding = _wide_encoding(head) or encoding
        self._lines_end_in_cr = b"\r" in head and b"\n" not in head
        self._rewind()

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        """Return the next `size` bytes, or fewer at the end. A binary file is refused when its start is read."""
        with self._explaining_errors():
            data = self._read_as_utf8(size) if self._encoding else self._file.read(size)
        if self._position == 0 and _CONTROL_CHARACTER.search(data, 0, _BINARY_PROBE_BYTES):
            raise MSCError(
                f"{self._name} is a binary file, not text. Pass plain text or gzip; "
                "unpack other archives, and save spreadsheets as CSV."
            )
        self._position += len(data)
        return data.replace(b"\r", b"\n") if self._lines_end_in_cr else data

    def read_at(self, offset: int, size: int) -> bytes:
        """Return `size` bytes from `offset` on.

        Going forward is cheap for every kind of file. Going back reads a zipped or converted file from its start.
        """
        if self._encoding is None:
            with self._explaining_errors():
                self._file.seek(self._mark_size + offset)
            self._position = offset
        elif offset < self._position:
            self._rewind()
        while self._position < offset:  # an offset in converted text can only be reached by converting up to it
            if not self.read(min(CHUNK_BYTES, offset - self._position)):
                break
        return self.read(size)

    def _rewind(self) -> None:
        """Go to the start of the stream, and forget any text that was converted ahead."""
        self._file.seek(self._mark_size)
        self._position = 0
        self._converted_ahead = b""
        self._decoder = codecs.getincrementaldecoder(self._encoding or "utf-8")()

    def _read_as_utf8(self, size: int) -> bytes:
        """Convert chunks of the file until there are `size` bytes of UTF-8, return those, and keep the rest."""
        while len(self._converted_ahead) < size:
            chunk = self._file.read(CHUNK_BYTES)
            if not chunk:
                break
            self._converted_ahead += self._decoder.decode(chunk).encode()
        data = self._converted_ahead[:size]
        self._converted_ahead = self._converted_ahead[size:]
        return data

    @contextlib.contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        """Turn the errors of unzipping, decoding and reading in a `with` block into MSCErrors that name the file."""
        try:
            yield
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise MSCError(
                f"{self._name} is a damaged or unfinished gzip file ({error}). Copy or download the file again."
            ) from None
        except UnicodeError:
            raise MSCError(f"{self._name} is not valid {self._encoding} text. Save it as UTF-8.") from None
        except OSError as error:
            raise MSCError(
                f"{self._name} cannot be read: {error.strerror or error}. "
                "Check that it is there and that you may read it."
            ) from None


class ReopeningFile(io.RawIOBase):
    """A binary file that is open only during each read.

    A study may have more locus files than the system lets a process keep open, and they are read side by side.
    """

    def __init__(self, path: str) -> None:
        """Remember the path, without opening the file."""
        self._path = path
        self._position = 0

    def readable(self) -> bool:
        """Tell `io.BufferedReader` that this file can be read."""
        return True

    def seekable(self) -> bool:
        """Tell `io.BufferedReader` that this file can be read at any position."""
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        """Set the position of the next read, as any file's `seek` does, and return it."""
        if whence == os.SEEK_CUR:
            self._position += offset
        elif whence == os.SEEK_END:
            self._position = os.path.getsize(self._path) + offset
        else:
            self._position = offset
        return self._position

    def readinto(self, buffer: Any) -> int:
        """Open the file, fill `buffer` from the current position, close the file, and return the number of bytes."""
        with open(self._path, "rb", buffering=0) as file:
            file.seek(self._position)
            count = file.readinto(buffer) or 0
        self._position += count
        return count


def _wide_encoding(head: bytes) -> str | None:
    """Return the name of the UTF-16 or UTF-32 encoding that a file's first bytes are in, or None if neither.

    Without a byte-order mark, UTF-16 shows in that every second byte is zero.
    """
    for mark, encoding in _WIDE_ENCODING_BY_MARK.items():
        if head.startswith(mark):
            return encoding
    even_bytes = head[0:_UTF16_PROBE_BYTES:2]
    odd_bytes = head[1:_UTF16_PROBE_BYTES:2]
    if _looks_like_utf16(high_bytes=odd_bytes, low_bytes=even_bytes):
        return "utf-16-le"
    if _looks_like_utf16(high_bytes=even_bytes, low_bytes=odd_bytes):
        return "utf-16-be"
    return None


def _looks_like_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    """Return whether these are the halves of mostly Latin characters: most high bytes are zero, and no low byte is."""
    return high_bytes.count(0) > _UTF16_ZERO_SHARE * len(high_bytes) and 0 not in low_bytes
