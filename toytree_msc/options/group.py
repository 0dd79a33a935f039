"""Options come in groups, each a dataclass that one part of the package takes."""

from __future__ import annotations

import typing
from collections.abc import Collection, Mapping
from dataclasses import Field, dataclass, field, fields
from functools import cache
from typing import Any, Literal, TypeVar

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.options import types
from toytree_msc.support.keywords import as_python_values, split_keywords

G = TypeVar("G", bound="OptionGroup")
NAMESPACE = vars(types)
"""In which the options' types are written."""


def option(default: Any, text: str, flag: bool = True) -> Any:
    """A field that users can set; with `flag`, on the command line too."""
    return field(default=default, metadata={"help": text, "flag": flag})


@dataclass(frozen=True)
class OptionGroup:
    @classmethod
    def options(cls) -> dict[str, Field[Any]]:
        return {each.name: each for each in fields(cls) if "help" in each.metadata}

    @classmethod
    def split(cls: type[G], keywords: Mapping[str, Any]) -> tuple[G, dict[str, Any]]:
        """This group from its options among the keywords, and the rest."""
        given, rest = split_keywords(keywords, cls.options())
        given = as_python_values(given)
        for name, value in given.items():
            switch = cls.options()[name].type in ("bool", "bool | None")
            if switch and isinstance(value, Collection) and not isinstance(value, str):
                raise MSCError(f"{name} is True or False, not {value!r}. {cls.options()[name].metadata['help']}")
        return cls(**given), rest

    def __post_init__(self) -> None:
        """Checks the options whose type is a choice of words."""
        for name, each in self.options().items():
            if (valid := choices_of(str(each.type))) and getattr(self, name) is not None:
                check_choice(name, getattr(self, name), valid)


@cache
def resolved(annotation: str) -> Any:
    return eval(annotation, NAMESPACE)


@cache
def choices_of(annotation: str) -> tuple[str, ...]:
    """The words of a type that allows nothing else but None."""
    kind = resolved(annotation)
    parts = [kind] if typing.get_origin(kind) is Literal else [p for p in typing.get_args(kind) if p is not type(None)]
    return typing.get_args(parts[0]) if len(parts) == 1 and typing.get_origin(parts[0]) is Literal else ()
