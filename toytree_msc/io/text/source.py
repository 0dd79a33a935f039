"""Files as a stream of bytes in one encoding, whatever their compression and byte-order mark."""

from __future__ import annotations

import codecs
import contextlib
import gzip
import io
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any, cast

from toytree_msc.errors import MSCError, warn

CHUNK = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_WESTERN = "À-ÖØ-öø-ÿŒœŠšŽž"
_NOT_WESTERN = re.compile(f"[^\\x00-\\x7f{_WESTERN}–—‘’“”…°©®×µ€\\xa0]|[{_WESTERN}]{{3}}")


@dataclass(frozen=True)
class Source:
    """A file, or text given in its place."""

    name: str
    path: str | None = None
    content: bytes = b""
    encoding: str | None = None

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], encoding: str | None) -> Source:
        name = os.fspath(path)
        full = os.path.expanduser(name)
        if os.path.isdir(full):
            raise MSCError(f"{name} is a folder. Pass a file in it.")
        if not os.path.isfile(full):
            shown = name if len(name) < 300 else name[:300] + "..."
            advice = "Download it first: URLs are not fetched." if "://" in name else "Check the path."
            raise MSCError(f"{shown!r} is neither an existing file nor Newick text. {advice}")
        try:
            if encoding is not None:
                b"".decode(encoding)
                codecs.getincrementaldecoder(encoding)
        except (LookupError, TypeError):
            raise MSCError(f'Unknown encoding {encoding!r}. Use a name such as "cp1250".') from None
        return cls(name, os.path.abspath(full), encoding=encoding)

    def starts_with(self, mark: bytes) -> bool:
        """Before any unzipping or decoding."""
        try:
            with open(self.path or "", "rb") as file:
                return file.read(len(mark)) == mark
        except OSError:
            return False

    def where(self, line: int) -> str:
        return f"{self.name}, line {line}" if self.path else self.name

    @contextlib.contextmanager
    def open(self) -> Iterator[Stream]:
        with io.BufferedReader(_Unheld(self.path)) if self.path else io.BytesIO(self.content) as raw:
            yield Stream(self, raw)

    def decode(self, data: bytes, line: int) -> str:
        """Text from bytes of the stream: UTF-8, or with a warning what is plainly Western Windows text."""
        try:
            return data.decode()
        except UnicodeDecodeError as error:
            text = data.decode("cp1252", errors="replace")
            line += data.count(b"\n", 0, error.start)
        if _NOT_WESTERN.search(text):
            raise MSCError(
                f"{self.where(line)}: The text is not UTF-8, and its code page is ambiguous. "
                'Save it as UTF-8, or name the code page, as in encoding="cp1250".'
            )
        warn(f"{self.name} is not UTF-8 and was read as Windows-1252. If names look wrong, pass encoding=.")
        return text


class _Unheld(io.RawIOBase):
    """A file that is open only during each read, so that any number of them can be read side by side."""

    def __init__(self, path: str) -> None:
        self._path, self._position = path, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = offset + (0, self._position, 0)[whence] + (os.path.getsize(self._path) if whence == 2 else 0)
        return self._position

    def readinto(self, buffer: Any) -> int:
        with open(self._path, "rb", buffering=0) as file:
            file.seek(self._position)
            count = file.readinto(buffer) or 0
        self._position += count
        return count


class Stream:
    """A source's bytes, unzipped, with wide or named encodings turned into UTF-8 and CR into LF."""

    def __init__(self, source: Source, raw: IO[bytes]) -> None:
        self._source = source
        with self._errors():
            zipped = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            self._file = cast("IO[bytes]", gzip.GzipFile(fileobj=raw)) if zipped else raw
            head = self._file.read1(1 << 16) if zipped else raw.read(1 << 16)  # type: ignore[attr-defined]
        self._start = len(codecs.BOM_UTF8) * head.startswith(codecs.BOM_UTF8)
        self._codec = None if self._start else _wide_codec(head) or source.encoding
        self._old_mac = b"\r" in head and b"\n" not in head
        self._rewind()

    def read(self, size: int = CHUNK) -> bytes:
        with self._errors():
            data = self._read_recoded(size) if self._codec else self._file.read(size)
        if self._position == 0 and _BINARY.search(data, 0, 4096):
            raise MSCError(
                f"{self._source.name} is a binary file, not text. Pass plain text or gzip; "
                "unpack other archives, and save spreadsheets as CSV."
            )
        self._position += len(data)
        return data.replace(b"\r", b"\n") if self._old_mac else data

    def read_at(self, offset: int, size: int) -> bytes:
        """Going forward is cheap for every kind of file; going back restarts zipped or recoded ones."""
        if self._codec is None:
            with self._errors():
                self._file.seek(self._start + offset)
            self._position = offset
        elif offset < self._position:
            self._rewind()
        while self._position < offset and self.read(min(CHUNK, offset - self._position)):
            pass
        return self.read(size)

    def _rewind(self) -> None:
        self._file.seek(self._start)
        self._position, self._spare = 0, b""
        self._decoder = codecs.getincrementaldecoder(self._codec or "utf-8")()

    def _read_recoded(self, size: int) -> bytes:
        while len(self._spare) < size and (data := self._file.read(CHUNK)):
            self._spare += self._decoder.decode(data).encode()
        data, self._spare = self._spare[:size], self._spare[size:]
        return data

    @contextlib.contextmanager
    def _errors(self) -> Iterator[None]:
        name = self._source.name
        try:
            yield
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise MSCError(f"{name} is a damaged or unfinished gzip file ({error}). Copy it anew.") from None
        except UnicodeError:
            raise MSCError(f"{name} is not valid {self._codec} text. Save it as UTF-8.") from None
        except OSError as error:
            raise MSCError(f"{name} cannot be read: {error.strerror or error}.") from None


def _wide_codec(head: bytes) -> str | None:
    for mark, codec in _MARKS:
        if head.startswith(mark):
            return codec
    even, odd = head[0:64:2], head[1:64:2]
    for zeros, letters, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and 0 not in letters:
            return codec
    return None
