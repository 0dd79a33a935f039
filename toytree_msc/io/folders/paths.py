"""Turn the paths, patterns and folders that the caller passes into lists of paths.

Paths are kept as the caller wrote them, since messages quote them. A leading `~` is expanded only to look at the disk.
"""

from __future__ import annotations

import glob
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.trees.series import is_tree_text


def is_path(value: Any) -> bool:
    """Return whether a value is meant as a path or a pattern: a Path, or a string that is not the text of trees."""
    return isinstance(value, os.PathLike) or (isinstance(value, str) and not is_tree_text(value))


def is_folder(path: str | os.PathLike[str]) -> bool:
    """Return whether a path names an existing folder."""
    return os.path.isdir(os.path.expanduser(path))


def is_same_file(first: str, second: str) -> bool:
    """Return whether two paths lead to the same file, once symbolic links are followed."""
    return real_path(first) == real_path(second)


def real_path(path: str) -> str:
    """Return the absolute path, once symbolic links are followed."""
    return os.path.realpath(os.path.expanduser(path))


def folders_above(path: str) -> set[str]:
    """Return the real paths of all folders that a path leads through, or that lie above its own."""
    written = Path(os.path.abspath(os.path.expanduser(path)))
    real = Path(real_path(os.path.dirname(path)))
    return {*(real_path(str(folder)) for folder in written.parents), *map(str, real.parents)}


def expand_patterns(paths: Sequence[str | os.PathLike[str]]) -> list[str]:
    """Return the paths as strings, with each pattern such as `*.trees` replaced by its matches, as a shell would.

    A pattern that matches nothing stays as it is, to be reported as a missing file. A file that is really named
    like a pattern is taken literally.
    """
    expanded = []
    for path_or_string in paths:
        path = os.fspath(path_or_string)
        pattern = os.path.expanduser(path)
        matches = []
        if glob.has_magic(path) and not os.path.exists(pattern):
            matches = sorted(glob.glob(pattern), key=_natural_sort_key)
        expanded.extend(matches or [path])
    return expanded


def list_folder(folder: str) -> list[str]:
    """Return the paths of everything directly in a folder, in natural order."""
    try:
        names = os.listdir(os.path.expanduser(folder))
    except OSError as error:
        raise MSCError(f"The folder {folder} cannot be read: {error.strerror}. Check that you may read it.") from None
    return [os.path.join(folder, name) for name in sorted(names, key=_natural_sort_key)]


def _natural_sort_key(name: str) -> list[int | str]:
    """Return a key that compares the numbers in names by their values, so that L2 comes before L10."""
    parts = re.split(r"(\d+)", name)  # text and numbers in turn, starting with text
    return [int(part) if index % 2 == 1 else part for index, part in enumerate(parts)]
