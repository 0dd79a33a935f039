"""Options, and the groups that they come in.

A group is a frozen dataclass with the options that one part of the package takes. Each option is a field that is made
by `option`, which stores the help text with it. A public call gets all its options as one dict of keywords, and each
group takes its own out of that dict and checks them.

The type of a field is the text of its annotation, such as "Length | None". Docstrings show that text as it is.
"""

from __future__ import annotations

import typing
from collections.abc import Collection, Mapping, Sequence
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import Any, Literal, TypeVar

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.options import types
from toytree_msc.support.keywords import as_python_values, split_keywords

GroupT = TypeVar("GroupT", bound="OptionGroup")


def option(default: Any, help_text: str, *, has_flag: bool = True) -> Any:
    """Return a dataclass field for an option that users can set.

    `help_text` is shown in docstrings and by `--help`. With `has_flag=False` the option is for Python only.
    """
    return field(default=default, metadata={"help": help_text, "has_flag": has_flag})


@dataclass(frozen=True)
class OptionGroup:
    """The base of all groups of options. A group checks its values when it is made."""

    @classmethod
    def options(cls) -> dict[str, Field[Any]]:
        """Return the fields that are options, by name. A subclass may have other fields too."""
        return {member.name: member for member in fields(cls) if "help" in member.metadata}

    @classmethod
    def split(cls: type[GroupT], keywords: Mapping[str, Any]) -> tuple[GroupT, dict[str, Any]]:
        """Return this group, made from its options among the keywords, and the remaining keywords.

        An option that is missing or None gets its default. NumPy's values are converted to Python's.
        """
        options = cls.options()
        selected, remaining = split_keywords(keywords, options)
        values = as_python_values(selected)
        for name, value in values.items():
            is_boolean_option = options[name].type in ("bool", "bool | None")
            if is_boolean_option and isinstance(value, Collection) and not isinstance(value, str):
                raise MSCError(f"{name} is True or False, not {value!r}. {options[name].metadata['help']}")
        return cls(**values), remaining

    @classmethod
    def extract(cls: type[GroupT], keywords: Mapping[str, Any]) -> GroupT:
        """Return this group, made from its options among the keywords. Other keywords are ignored."""
        group, _ = cls.split(keywords)
        return group

    def __post_init__(self) -> None:
        """Check each option whose type is a list of words, such as `Literal["linear", "log"]`."""
        for name, definition in self.options().items():
            valid_words = allowed_words(str(definition.type))
            value = getattr(self, name)
            if valid_words and value is not None:
                check_choice(name, value, valid_words)


def options_by_name(groups: Sequence[type[OptionGroup]]) -> dict[str, Field[Any]]:
    """Return the options of all these groups, by name. If two groups have the same name, the earlier group counts."""
    options: dict[str, Field[Any]] = {}
    for group in groups:
        for name, definition in group.options().items():
            options.setdefault(name, definition)
    return options


def evaluate_annotation(annotation: str) -> Any:
    """Return the type that the text of an annotation stands for, with its names looked up in `options/types.py`."""
    return eval(annotation, vars(types))


@cache
def allowed_words(annotation: str) -> tuple[str, ...]:
    """Return the words of a type that allows only certain words, and perhaps None. Return () for any other type.

    For example, 'Literal["linear", "log"] | None' gives ("linear", "log"), but 'Literal["cbc"] | PulpSolver' gives ().
    """
    option_type = evaluate_annotation(annotation)
    if typing.get_origin(option_type) is Literal:
        return typing.get_args(option_type)
    alternatives = [member for member in typing.get_args(option_type) if member is not type(None)]
    if len(alternatives) == 1 and typing.get_origin(alternatives[0]) is Literal:
        return typing.get_args(alternatives[0])
    return ()
