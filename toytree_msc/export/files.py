"""Check where a file is to be saved, and write it whole or not at all."""

from __future__ import annotations

import contextlib
import os
import secrets
import shutil
from collections.abc import Collection
from pathlib import Path

from toytree_msc.errors import MSCError
from toytree_msc.options.types import PathLike

FORMATS = (".pdf", ".svg", ".png", ".html")
"""The endings of the files that a figure can be saved as."""


def check_target(path: PathLike, suffixes: Collection[str]) -> Path:
    """Return the path with any "~" expanded, or raise an error if it is no place for a file of one of these kinds.

    `suffixes` are the valid endings, in lower case. Call this before long work, so that a mistyped name fails at once.
    """
    if not isinstance(path, str | os.PathLike):
        raise MSCError(f"The place to save to must be a path, not {path!r}.")
    target = Path(path).expanduser()
    if target.suffix.lower() not in suffixes:
        raise MSCError(f"Cannot tell what to write from the name {str(path)!r}. End it in {', '.join(suffixes)}.")
    if target.is_dir():
        raise MSCError(f"Cannot write {target}: it is a folder. Name a file.")
    if not target.parent.is_dir():
        raise MSCError(f"Cannot write {target}: the folder {target.parent} does not exist. Create it first.")
    return target


def write_atomically(path: Path, content: bytes) -> None:
    """Write a file so that a failure or Ctrl-C leaves an existing one as it was.

    The content goes to a hidden file beside the target, which is then renamed. An existing file keeps its permissions,
    and a symbolic link is followed.
    """
    target = path.resolve()
    temporary = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        temporary.write_bytes(content)
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise MSCError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.") from error
    finally:
        with contextlib.suppress(OSError):  # after a success, it is gone already
            temporary.unlink()
