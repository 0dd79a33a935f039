"""Make a flag of each option: `gene_scale=2` in Python is `--gene-scale 2` on the command line.

An option's type decides what its flag takes. A flag's "settings" are the keyword arguments of argparse's
`add_argument`.
"""

from __future__ import annotations

import argparse
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field
from typing import Any

from toytree_msc.cli import flag_values
from toytree_msc.options.group import OptionGroup, allowed_words, options_by_name
from toytree_msc.options.output import SaveOptions, ViewerOptions
from toytree_msc.options.reading import ChainOptions
from toytree_msc.options.signatures import MANY_SAMPLES_GROUPS, READING_GROUPS, SINGLE_FIGURE_GROUPS

_PARSER_OF_OPTION: dict[str, Callable[[str], Any]] = {
    "imap": flag_values.parse_map,
    "clades": flag_values.parse_groups,
    "collapse": flag_values.parse_group_names,
    "tip_labels": flag_values.parse_tip_labels,
    "focus": flag_values.parse_branch,
    "conflicts": flag_values.parse_locus_or_tree,
    "burnin": flag_values.parse_number_or_text,  # a count must stay an int
    "solver": str,
    "fixed_order": flag_values.split_at_commas,
    "node_mask": flag_values.parse_node_mask,
    "gene_dashes": flag_values.parse_dashes,
}
"""The function that reads a flag's text, for the options whose type does not tell it."""

_PARSER_OF_TYPE: dict[str, Callable[[str], Any]] = {
    "str": str,
    "PathLike": str,
    "int": int,
    "float": float,
    "Names": flag_values.split_at_commas,
}
"""The function that reads a flag's text, by the name of the option's type."""


def flag_name(keyword: str) -> str:
    """Return the flag for a Python keyword, such as "--gene-scale" for "gene_scale"."""
    return f"--{keyword.replace('_', '-')}"


def flag_settings(groups: Sequence[type[OptionGroup]]) -> dict[str, dict[str, Any]]:
    """Return the settings for each option of these groups that has a flag, by the option's name."""
    settings_of_option = {}
    for name, option in options_by_name(groups).items():
        if option.metadata["has_flag"]:
            settings_of_option[name] = {"help": _help_text(option), **_value_settings(option)}
    return settings_of_option


def _type_name(option: Field[Any]) -> str:
    """Return the text of an option's type without None, which is said by leaving the flag out."""
    return str(option.type).removesuffix(" | None")


def _help_text(option: Field[Any]) -> str:
    """Return an option's text for `--help`, with the words that it allows and its default."""
    text = option.metadata["help"]
    words = allowed_words(_type_name(option))
    if words:
        text += f" One of {', '.join(words)}."
    if option.default is not None and not isinstance(option.default, bool):
        text += f" The default is {option.default}."
    return text.replace("%", "%%")  # argparse uses the text as a format string


def _value_settings(option: Field[Any]) -> dict[str, Any]:
    """Return the settings that say how many values an option's flag takes, and how they are read."""
    type_name = _type_name(option)
    if type_name == "bool":  # --legend and --no-legend
        return {"action": argparse.BooleanOptionalAction}
    if type_name == "Labels" or type_name.startswith("bool |"):  # the flag alone is True, but a value may follow
        return {"metavar": "X", "type": _value_parser(option), "nargs": "?", "const": True}
    if option.name == "loci":
        return {"metavar": "X", "nargs": "+"}
    if option.name == "gene_flow":  # the flag is repeated for each event
        return {"metavar": "FROM,TO,TIME,STRENGTH", "type": flag_values.parse_event, "action": "append"}
    return {"metavar": "X", "type": _value_parser(option)}


def _value_parser(option: Field[Any]) -> Callable[[str], Any]:
    """Return the function that turns the text after an option's flag into its value."""
    type_name = _type_name(option)
    if option.name in _PARSER_OF_OPTION:
        return _PARSER_OF_OPTION[option.name]
    if type_name in _PARSER_OF_TYPE:
        return _PARSER_OF_TYPE[type_name]
    if allowed_words(type_name):
        return str
    return flag_values.parse_any_value


ALL_FLAGS = flag_settings(
    (*READING_GROUPS, ChainOptions, *MANY_SAMPLES_GROUPS, SaveOptions, ViewerOptions, *SINGLE_FIGURE_GROUPS)
)
"""The settings of the options' flags of all commands, by the option's name."""


def has_optional_value(settings: Mapping[str, Any]) -> bool:
    """Return whether a flag with these settings may stand alone, meaning True, or be followed by a value."""
    return settings.get("nargs") == "?"


def can_be_negated(settings: Mapping[str, Any]) -> bool:
    """Return whether a flag with these settings has a `--no-...` form, which sets the option to False."""
    return has_optional_value(settings) or settings.get("action") in (argparse.BooleanOptionalAction, "append")


def add_flags(command: argparse.ArgumentParser, title: str, groups: Sequence[type[OptionGroup]]) -> None:
    """Add the flags of these groups of options to a command, as a section of its help with this title."""
    section = command.add_argument_group(title)
    for name, settings in flag_settings(groups).items():
        section.add_argument(flag_name(name), **settings)
        argparse_adds_negation = settings.get("action") is argparse.BooleanOptionalAction
        if can_be_negated(settings) and not argparse_adds_negation:
            section.add_argument(flag_name(f"no_{name}"), dest=name, action="store_false", help=argparse.SUPPRESS)


def resolve_ambiguous_words(words: Sequence[str]) -> list[str]:
    """Return the words of a command line, rewritten in two places where argparse would misread them.

    A flag whose value is optional would take a file after it as that value, so `--tip-labels species.nwk` becomes
    `--tip-labels=True species.nwk`, though a table of names stays the flag's value. And a value that starts with a
    minus sign would be taken for a flag, so `--color-range -1,9` becomes `--color-range=-1,9`.
    """
    optional_value_flags = {flag_name(name) for name, settings in ALL_FLAGS.items() if has_optional_value(settings)}
    rewritten: list[str] = []
    for word in words:
        previous = rewritten[-1] if rewritten else ""
        if previous in optional_value_flags and _is_input_file(word, previous):
            rewritten[-1] = f"{previous}=True"
            rewritten.append(word)
        elif re.fullmatch("--[a-z-]+", previous) and _is_mistaken_for_flag(word):
            rewritten[-1] = f"{previous}={word}"
        else:
            rewritten.append(word)
    return rewritten


def _is_input_file(word: str, flag: str) -> bool:
    """Return whether the word after a flag names files to draw, and so is not the flag's value."""
    if flag == "--tip-labels" and os.path.isfile(word):
        from toytree_msc.io.folders.file_heads import FileHeads

        heads = FileHeads(encoding=None)
        return heads.may_hold_trees(word) or heads.bpp_kind(word) is not None or word.lower().endswith(".xml")
    return os.path.exists(word) or "*" in word


def _is_mistaken_for_flag(word: str) -> bool:
    """Return whether a word starts like a negative number but is no plain integer, which argparse would know."""
    return re.match(r"-\.?\d", word) is not None and not word[1:].isdigit()
