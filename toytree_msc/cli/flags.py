"""The command's flags, and how their text becomes the values of keywords."""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Sequence
from typing import Any

from toytree_msc.options.group import OptionGroup, choices_of
from toytree_msc.options.ordering import SteadyOptions, WorkOptions
from toytree_msc.options.output import SaveOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions
from toytree_msc.options.signatures import ONE_FIGURE, READING, keywords_of

Arguments = dict[str, Any]
_SWITCH = argparse.BooleanOptionalAction
_WORDS = {"True": True, "False": False, "true": True, "false": False}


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


def _branch(text: str) -> str | tuple[str, ...]:
    """`A+B` is those species' ancestor."""
    return tuple(text.split("+")) if "+" in text else text


def _one_or_more(text: str) -> Any:
    """True, False, one value, a list `a,b`, or a mapping `key=a,key=b`."""
    parts = _names(text)
    if all("=" in part for part in parts):
        pairs = (part.partition("=") for part in parts)
        return {_branch(key): _value(value) for key, _, value in pairs}
    return _WORDS.get(text, _value(text)) if len(parts) == 1 else [_value(part) for part in parts]


def _mask(text: str) -> Any:
    found = _one_or_more(text)
    return tuple(found) if isinstance(found, list) and len(found) == 3 else found


def branch_of(text: str) -> Any:
    """An idx, a node's name, or species as `A,B` or `A+B`."""
    return int(text) if text.isdigit() else tuple(_names(text)) if "," in text else text


def _map(text: str) -> Any:
    """A file, or `leaf=species,leaf=species`."""
    parts = _names(text)
    inline = not os.path.exists(text) and all("=" in part for part in parts)
    return dict(part.split("=", 1) for part in parts) if inline else text


def _event(text: str) -> tuple[Any, ...]:
    """`A,B,0.5,0.3`, with `0.8:0.2` as the time of a band."""
    parts = _names(text)
    numbers = (tuple(map(_value, part.split(":"))) if ":" in part else _value(part) for part in parts[2:])
    return *map(_branch, parts[:2]), *numbers


def loci_of(words: Sequence[str]) -> Any:
    keys = [_value(name) if name.lstrip("-").isdigit() else name for word in words for name in _names(word)]
    ends = str(keys[0]).split(":")
    if len(keys) == 1 and len(ends) == 2 and all(end.isdigit() or not end for end in ends):
        return slice(*(int(end) if end else None for end in ends))
    return keys


def flags_of(groups: Sequence[type[OptionGroup]]) -> dict[str, Arguments]:
    """The settings of argparse for each option of these groups that is a flag."""
    flags: dict[str, Arguments] = {}
    for name, option in keywords_of(groups).items():
        kind = str(option.type).removesuffix(" | None")
        words = choices_of(kind)
        settings: Arguments = {"type": _PARSERS.get(name) or _BY_TYPE.get(kind) or (str if words else _one_or_more)}
        if kind == "bool":
            settings = {"action": _SWITCH}
        elif kind == "Labels" or kind.startswith("bool |"):
            settings |= {"nargs": "?", "const": True}
        elif name == "loci":
            settings = {"nargs": "+"}
        elif name == "gene_flow":
            settings = {"type": _event, "action": "append", "metavar": "FROM,TO,TIME,STRENGTH"}
        known = f" One of {', '.join(words)}." * bool(words)
        default = f" The default is {option.default}." * (
            option.default is not None and not isinstance(option.default, bool)
        )
        if option.metadata["flag"]:
            flags[name] = {"help": (option.metadata["help"] + known + default).replace("%", "%%"), **settings}
    return flags


_BY_TYPE: dict[str, Callable[[str], Any]] = {"str": str, "PathLike": str, "int": int, "float": float, "Names": _names}
_PARSERS: dict[str, Callable[[str], Any]] = {
    "imap": _map,
    "focus": branch_of,
    "burnin": _value,
    "solver": str,
    "fixed_order": _names,
    "node_mask": _mask,
    "gene_dashes": lambda text: _one_or_more(text) if "=" in text else text,
}
ALL = flags_of((*READING, ChainOptions, SteadyOptions, WorkOptions, SaveOptions, ViewerOptions, *ONE_FIGURE))


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def add_flags(group: Any, flags: dict[str, Arguments]) -> None:
    for name, settings in flags.items():
        takes_value: Arguments = {} if "action" in settings else {"metavar": "X"}
        group.add_argument(flag_of(name), **takes_value | settings)
        if settings.get("nargs") == "?" or settings.get("action") == "append":
            group.add_argument(flag_of(f"no_{name}"), dest=name, action="store_false", help=argparse.SUPPRESS)


def unambiguous(words: Sequence[str]) -> list[str]:
    """Keep a flag whose value is optional from taking a file as that, and a negative value from being a flag."""
    optional, result = {flag_of(name) for name, settings in ALL.items() if "const" in settings}, list[str]()
    for word in words:
        if result and result[-1] in optional and (os.path.exists(word) or "*" in word):
            result[-1] += "=True"
        if result and re.fullmatch("--[a-z-]+", result[-1]) and re.match(r"-\.?\d", word) and not word[1:].isdigit():
            result[-1] += f"={word}"
        else:
            result.append(word)
    return result
