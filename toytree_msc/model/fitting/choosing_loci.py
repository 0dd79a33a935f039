"""Find the loci that the option `loci` means."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.support.keywords import as_python_values, one_or_more


def choose_loci(names: Sequence[str], loci: Any, files: Sequence[str] = ()) -> list[int]:
    """Return the positions, among the `names` of all loci, of those that the option `loci` asks for, in its order.

    It is a slice, a True or False for each locus, or one or more keys. A key is a position, a name, a dot-separated
    part of a name ("gene26" for "gopher.gene26"), or the name of a locus's file if `files` lists those.
    """
    if isinstance(loci, slice):
        return list(range(len(names))[loci])
    position_of_name = {name: position for position, name in enumerate(names)}
    positions = [_find_locus(key, names, position_of_name, files) for key in _as_keys(loci, len(names))]
    if len(set(positions)) < len(positions):
        raise MSCError(f"loci={loci!r} names a locus twice. Name each once.")
    return positions


def _as_keys(loci: Any, nloci: int) -> list[Any]:
    """Return the option as a list of keys. Flags become the positions that are True, or a pandas Series's labels."""
    values = as_python_values(one_or_more(loci))
    are_flags = bool(values) and all(isinstance(value, bool) for value in values)
    if are_flags and hasattr(loci, "items"):
        labels = [label for label, _ in loci.items()]
        return [label for label, flag in zip(labels, values, strict=True) if flag]
    if are_flags and len(values) == nloci:
        return [position for position, flag in enumerate(values) if flag]
    return values


def _find_locus(key: Any, names: Sequence[str], position_of_name: Mapping[str, int], files: Sequence[str]) -> int:
    """Return the position of the one locus that a key means, or raise an MSCError if it means none or several."""
    if isinstance(key, numbers.Integral) and -len(names) <= int(key) < len(names):
        return int(key) % len(names)
    text = str(key)
    if text in position_of_name:
        return position_of_name[text]
    matches = []
    for position, name in enumerate(names):
        is_its_file = position < len(files) and text == files[position]
        if is_its_file or text in name.split("."):
            matches.append(position)
    if len(matches) != 1:
        raise MSCError(
            f"loci= names {key!r}, which is not one locus. Use a position from 0 to {len(names) - 1} "
            f"or one of {comma_list(names)}."
        )
    return matches[0]
