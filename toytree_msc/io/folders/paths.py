"""Paths, patterns and folders as lists of files."""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Sequence
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.trees.series import is_text


def is_path(value: Any) -> bool:
    return isinstance(value, os.PathLike) or (isinstance(value, str) and not is_text(value))


def expanded(values: Sequence[Any]) -> list[str]:
    """Paths, with patterns replaced by the files that match, as a shell would have it."""
    paths = []
    for value in map(os.fspath, values):
        pattern = os.path.expanduser(value)
        literal = os.path.exists(pattern) or not glob.has_magic(value)
        paths += [value] if literal else sorted(glob.glob(pattern), key=_natural) or [value]
    return paths


def listed(folder: str) -> list[str]:
    try:
        names = sorted(os.listdir(os.path.expanduser(folder)), key=_natural)
    except OSError as error:
        raise MSCError(f"The folder {folder} cannot be read: {error.strerror}.") from None
    paths = (os.path.join(folder, name) for name in names if not name.startswith("."))
    return [path for path in paths if os.path.isfile(os.path.expanduser(path))]


def _natural(name: str) -> list[Any]:
    """So that L2 comes before L10."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", name))]


def same_file(one: str, other: str) -> bool:
    return os.path.realpath(os.path.expanduser(one)) == os.path.realpath(os.path.expanduser(other))


def is_folder(path: Any) -> bool:
    return os.path.isdir(os.path.expanduser(path))
