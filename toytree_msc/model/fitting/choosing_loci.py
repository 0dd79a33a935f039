"""The loci that `loci=` means."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.support.keywords import as_python_values, one_or_more


def chosen_loci(names: Sequence[str], loci: Any, files: Sequence[str] = ()) -> list[int]:
    """By position, name, file name or a dot-separated part of a name; or by a slice, or a flag for each."""
    if isinstance(loci, slice):
        return list(range(len(names))[loci])
    keys, places = as_python_values(one_or_more(loci)), {name: i for i, name in enumerate(names)}
    if keys and all(isinstance(key, bool) for key in keys) and (hasattr(loci, "items") or len(keys) == len(names)):
        labels = [label for label, _ in loci.items()] if hasattr(loci, "items") else range(len(keys))
        keys = [label for label, flag in zip(labels, keys, strict=True) if flag]
    chosen = [_find(names, places, files, key) for key in keys]
    if len(set(chosen)) < len(chosen):
        raise MSCError(f"loci={loci!r} names a locus twice. Name each once.")
    return chosen


def _find(names: Sequence[str], places: dict[str, int], files: Sequence[str], key: Any) -> int:
    if isinstance(key, numbers.Integral) and -len(names) <= int(key) < len(names):
        return int(key) % len(names)
    if str(key) in places:
        return places[str(key)]
    found = [i for i, name in enumerate(names) if str(key) in (*name.split("."), *files[i : i + 1])]
    if len(found) != 1:
        raise MSCError(
            f"loci= names {key!r}, which is not one locus. Use a position from 0 to {len(names) - 1} "
            f"or one of {comma_list(names)}."
        )
    return found[0]
