"""Write a file whole or not at all."""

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


def check_target(path: PathLike, suffixes: Collection[str]) -> Path:
    """The path, if a file of one of these kinds could be written there. Call it before long work."""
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


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the target and rename, so that a failure or Ctrl-C leaves an existing file as it was."""
    target = path.resolve()
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise MSCError(f"Cannot write {path}: {error.strerror or error}. Nothing was changed.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
