"""The command's flags, and how their text becomes the values of keywords."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

from toytree_msc.draw.options import Options

Arguments = dict[str, Any]
_SWITCH = argparse.BooleanOptionalAction
_WORDS = {"True": True, "False": False, "true": True, "false": False}
_SWITCH_OR_VALUE = (
    *("scale_bar", "tip_labels", "leaf_labels", "edge_labels", "node_labels", "gap"),
    *("leaf_markers", "coalescence_markers"),
)


def _value(text: str) -> Any:
    """A number if it reads as one."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _names(text: str) -> list[str]:
    """Split at the commas outside parentheses."""
    return [part.strip() for part in re.split(r",(?![^(]*\))", text)]


def _one_or_more(text: str) -> Any:
    """True, False, one value, a list `a,b`, or a mapping `key=a,key=b`. The key `A+B` is those species' ancestor."""
    parts = _names(text)
    if all("=" in part for part in parts):
        pairs = (part.partition("=") for part in parts)
        return {tuple(key.split("+")) if "+" in key else key: _value(value) for key, _, value in pairs}
    return _WORDS.get(text, _value(text)) if len(parts) == 1 else [_value(part) for part in parts]


def _mask(text: str) -> Any:
    found = _one_or_more(text)
    return tuple(found) if isinstance(found, list) and len(found) == 3 else found


def _map(text: str) -> Any:
    """A file, or `leaf=species,leaf=species`."""
    parts = _names(text)
    inline = not os.path.exists(text) and all("=" in part for part in parts)
    return dict(part.split("=", 1) for part in parts) if inline else text


def loci_of(words: Sequence[str]) -> Any:
    keys = [_value(name) if name.lstrip("-").isdigit() else name for word in words for name in _names(word)]
    ends = str(keys[0]).split(":")
    if len(keys) == 1 and len(ends) == 2 and all(end.isdigit() or not end for end in ends):
        return slice(*(int(end) if end else None for end in ends))
    return keys


READING: dict[str, Arguments] = {
    "imap": {
        "metavar": "FILE",
        "type": _map,
        "help": "a map of individuals to species; by default found, or inferred from the names",
    },
    "pop_sizes": {"type": _one_or_more, "help": "a feature's name, a number, False, or A=1,A+B=2"},
    "fit": {"help": "auto (the default), strict, lift or topology"},
    "gene_scale": {"type": float, "help": "multiply the gene trees' lengths by this"},
    "outgroup": {
        "type": _names,
        "help": "where drawn by topology: species or leaves to root on, separated by commas",
    },
    "keep": {"type": _names, "help": "draw only these species, separated by commas"},
    "unmapped": {"help": "error (the default) or drop: for leaves that belong to no species"},
    "read_as": {"help": "loci or samples: what the trees in one gene file are"},
    "loci": {"nargs": "+", "help": "positions from 0, names, or a range such as 0:6"},
    "encoding": {"help": "the files' code page, if they are not UTF-8"},
}
ONE_SAMPLE: dict[str, Arguments] = {
    "sample": {"type": int, "help": "take this sample: a position from 0, or -1 for the last"}
}
MANY_SAMPLES: dict[str, Arguments] = {
    "burnin": {"type": _value, "help": "samples to drop: a count, or a fraction below 1"},
    "thin": {"type": int, "help": "keep every n-th sample"},
}
PAGES: dict[str, Arguments] = {
    "per": {"help": "sample or locus; by default sample, if there are several"},
    "steadiness": {"type": float, "help": "crossings to accept for keeping the previous species order"},
    "jobs": {"type": int, "help": "processes to use; -1 for all cores"},
    "skip_bad": {"action": "store_true", "help": "leave out samples that cannot be drawn"},
}
ORDERING: dict[str, Arguments] = {
    "style": {"help": "rectangular, tubes or proportional; by default rectangular, and tubes without genes"},
    "width_scale": {"help": "where widths show sizes: linear (the default), sqrt or log"},
    "min_width": {"type": float, "help": "where widths show sizes: the least, as a share of the largest"},
    "panels": {"action": _SWITCH, "help": "a panel per locus; the default above three loci"},
    "strategy": {"help": "auto (the default), input, ftt, vtt, restarts, planar, search or ilp"},
    "fixed_species": {"action": "store_true", "help": "keep the species tree's own tip order"},
    "fixed_order": {"type": _names, "help": "the species order to use, separated by commas"},
    "seed": {"type": int, "help": "for the search"},
    "time_limit": {"type": float, "help": "seconds for ordering one sample"},
    "effort": {"type": float, "help": "auto and search: multiplies the work"},
    "starts": {"type": int, "help": "restarts: how many random species orders to try"},
    "solver": {"help": "ilp: cbc or highs"},
    "progress": {"action": _SWITCH, "help": "show progress"},
}
FONT: dict[str, Arguments] = {"font": {"metavar": "FILE", "help": "a TrueType font for all text"}}
OUTPUT: dict[str, dict[str, Arguments]] = {
    "draw": {"dpi": {"type": float, "help": "the resolution of a PNG (300)"}, **FONT},
    "book": FONT,
    "view": {"frames": {"type": int, "help": "thin to at most this many samples (100)"}},
}


def drawing_flags() -> dict[str, Arguments]:
    special: dict[str, Callable[[str], Any]] = {"highlight": _names, "node_mask": _mask}
    special["gene_dashes"] = lambda text: _one_or_more(text) if "=" in text else text
    flags: dict[str, Arguments] = {}
    for option in fields(Options):
        if text := option.metadata["help"]:
            kind = special.get(option.name, str if str(option.type).startswith("str") else _one_or_more)
            settings: Arguments = {"type": kind}
            if option.name in _SWITCH_OR_VALUE:
                settings |= {"nargs": "?", "const": True}
            elif str(option.type) in ("bool", "bool | None"):
                settings = {"action": _SWITCH}
            flags[option.name] = {"help": text, **settings}
    return flags


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def add_flags(group: Any, flags: dict[str, Arguments]) -> None:
    for name, settings in flags.items():
        takes_value: Arguments = {} if "action" in settings else {"metavar": "X"}
        group.add_argument(flag_of(name), **takes_value | settings)
        if settings.get("nargs") == "?":
            group.add_argument(flag_of(f"no_{name}"), dest=name, action="store_false", help=argparse.SUPPRESS)


def unambiguous(words: Sequence[str]) -> list[str]:
    """Keep a flag whose value is optional from taking a file as that, and a negative value from being a flag."""
    optional, result = set(map(flag_of, _SWITCH_OR_VALUE)), list[str]()
    for word in words:
        if result and result[-1] in optional and (os.path.exists(word) or "*" in word):
            result[-1] += "=True"
        if result and re.fullmatch("--[a-z-]+", result[-1]) and re.match(r"-\.?\d", word) and not word[1:].isdigit():
            result[-1] += f"={word}"
        else:
            result.append(word)
    return result
