"""The options for writing files: a saved figure, a book (a PDF of many pages) or a viewer (a web page of frames)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from toytree_msc.errors import check_integer, check_number
from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import PathLike


@dataclass(frozen=True)
class FontOptions(OptionGroup):
    """The font of a saved figure or a book."""

    font: PathLike | None = option(None, "A TrueType file for all text. The default covers Latin, Greek and Cyrillic.")


@dataclass(frozen=True)
class SaveOptions(FontOptions):
    """The options of `save`."""

    dpi: float = option(300, "The resolution of a PNG, in dots per inch.")

    def __post_init__(self) -> None:
        """Check that the resolution is above zero."""
        check_number("dpi", self.dpi)


@dataclass(frozen=True)
class PagingOptions(OptionGroup):
    """What gets a page of its own in a book, or a frame in a viewer."""

    per: Literal["sample", "locus", "branch"] | None = option(
        None,
        "Whether each sample gets a page, or each locus or inner branch of the last sample. By default each sample "
        "does, unless there is only one and it has gene trees. branch gives the overview, and then each branch's three "
        "resolutions, from the lowest gene concordance factor up.",
    )


@dataclass(frozen=True)
class ViewerOptions(PagingOptions):
    """The options that `Posterior.view` has beside those of ordering and drawing."""

    frames: int = option(
        100,
        "The most samples to show. A longer run is thinned evenly, and the page says so. Loci and branches are not.",
    )

    def __post_init__(self) -> None:
        """Check `per`, and that there is at least one frame."""
        super().__post_init__()
        check_integer("frames", self.frames, least=1)
