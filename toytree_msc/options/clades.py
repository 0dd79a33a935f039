"""The options that name groups of species."""

from __future__ import annotations

from dataclasses import dataclass

from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import ByKey, Names, PathLike


@dataclass(frozen=True)
class CladeOptions(OptionGroup):
    """Groups of species that are marked beside the tips, or drawn as one tip each."""

    clades: ByKey | PathLike | None = option(
        None,
        "Groups of species to mark beside the tips: a mapping, or a table with a species and its group in each row.",
    )
    collapse: bool | Names | None = option(
        None, "The names of groups to draw as one tip each, or True for all groups that are clades."
    )
