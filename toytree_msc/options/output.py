"""What is written."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from toytree_msc.errors import check_integer, check_number
from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import PathLike


@dataclass(frozen=True)
class FontOptions(OptionGroup):
    font: PathLike | None = option(None, "A TrueType file for all text. The default covers Latin, Greek and Cyrillic.")


@dataclass(frozen=True)
class SaveOptions(FontOptions):
    dpi: float = option(300, "The resolution of a PNG.")

    def __post_init__(self) -> None:
        check_number("dpi", self.dpi)


@dataclass(frozen=True)
class PagingOptions(OptionGroup):
    per: Literal["sample", "locus"] | None = option(
        None,
        "A page for each sample, or for each locus of the last sample. By default the first, if there are several.",
    )


@dataclass(frozen=True)
class ViewerOptions(PagingOptions):
    frames: int = option(100, "Longer runs are thinned evenly to at most this many samples, and the page says so.")

    def __post_init__(self) -> None:
        super().__post_init__()
        check_integer("frames", self.frames, 1)
