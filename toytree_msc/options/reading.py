"""The options for which trees to read, and for how to place the gene trees in the species tree."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from toytree_msc.errors import MSCError, check_integer, check_number
from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import ByKey, Events, Fit, Loci, MapLike, Names

_ROUNDING_SLACK = 1e-9
"""Added to a number of samples before it is rounded down, since 0.29 * 100 is a little below 29 in floats."""


@dataclass(frozen=True)
class ModelOptions(OptionGroup):
    """How parsed trees become an Embedding, which is the loci placed in the branches of the species tree."""

    imap: MapLike | None = option(
        None,
        "Which species each leaf belongs to: a map file, a mapping from species to leaves or from leaf to species, "
        "or a function. By default it is found among the files, or inferred from the names.",
    )
    pop_sizes: str | float | ByKey | None = option(
        None,
        "The population sizes: a feature's name, a number, False for none, or a mapping from branches to a size or a "
        "(tipward, rootward) pair. By default, and for the branches that a mapping leaves out, they are detected. "
        "quartets estimates those of the inner branches from the loci, on a dated species tree.",
    )
    generation_time: float | None = option(
        None,
        "The length of a generation in the species tree's unit of time, such as 5e-6 for 5 years in millions of "
        "years. It relates times to population sizes that count individuals.",
    )
    fit: Fit = option(
        "auto",
        "What to do with gene trees that do not fit in the species tree. strict refuses them, lift raises "
        "coalescences that are too young, and topology ignores the gene trees' lengths. auto is strict, unless the "
        "trees show that their lengths are not times, or are a summary's averages; then it picks the mode, and warns.",
    )
    gene_scale: float = option(1.0, "Multiplies the gene trees' lengths, to bring them to the species tree's unit.")
    outgroup: Names | None = option(None, "The species or leaves to root on, where the trees are drawn by topology.")
    keep: Names | None = option(
        None, "The species to draw. Both trees are pruned, and a merged branch gets the harmonic mean of its sizes."
    )
    unmapped: Literal["error", "drop"] = option("error", "What to do with leaves that belong to no species.")
    copies: Literal["individuals", "paralogs"] | None = option(
        None,
        "What several leaves of a species are: individuals, or paralogs, which are gene copies that duplications "
        "made. By default they are paralogs if some gene tree has a leaf's name twice.",
    )
    min_support: float | None = option(
        None,
        "Collapse the gene trees' branches that have less support than this, on the scale of their file, such as 70 "
        "or 0.95. Branches without a support are kept.",
    )
    gene_flow: Events | Literal[False] | None = option(
        None,
        "Events of gene flow, each as (source, destination, time, strength) forward in time. A pulse has one time, "
        "and a band a (start, end) pair. They replace the events in the files; False leaves those out.",
    )
    admixture_edges: Events | None = option(
        None, "Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.", has_flag=False
    )
    has_gene_scale: bool = False
    """Whether the caller passed `gene_scale`, even as 1. It then takes the place of any conversion between units."""

    @classmethod
    def split(cls, keywords: Mapping[str, Any]) -> tuple[ModelOptions, dict[str, Any]]:
        """Return this group, which knows whether `gene_scale` was among the keywords, and the remaining keywords."""
        group, remaining = super().split(keywords)
        return replace(group, has_gene_scale=keywords.get("gene_scale") is not None), remaining

    def __post_init__(self) -> None:
        """Check the words and the numbers. The other options can be checked only against the trees."""
        super().__post_init__()
        check_number("gene_scale", self.gene_scale)
        if self.generation_time is not None:
            check_number("generation_time", self.generation_time)
        if self.min_support is not None:
            check_number("min_support", self.min_support, allow_zero=True)


@dataclass(frozen=True)
class FileOptions(OptionGroup):
    """How to read the files, and which of their loci to keep."""

    loci: Loci | None = option(
        None, "The loci to keep: positions from 0, names, a range, or True or False for each locus."
    )
    read_as: Literal["loci", "samples"] | None = option(
        None,
        "Whether the trees in one gene file are different loci or samples of one locus, where the files do not show "
        "it.",
    )
    encoding: str | None = option(
        None, "The text encoding, such as cp1250, of files that are neither UTF-8 nor UTF-16."
    )


@dataclass(frozen=True)
class SampleOptions(OptionGroup):
    """Which sample to take, for the calls that read only one."""

    sample: int = option(-1, "Which sample of a posterior to take: a position from 0, or -1 for the last.")


@dataclass(frozen=True)
class ChainOptions(OptionGroup):
    """Which samples of an MCMC chain a Posterior keeps."""

    burnin: float = option(0, "Samples to drop at the start: a count, or a fraction below 1.")
    thin: int = option(1, "Keep one in this many of the samples after the burn-in.")

    def __post_init__(self) -> None:
        """Check that `burnin` is a fraction or a count, and that `thin` is a count."""
        check_number("burnin", self.burnin, allow_zero=True)
        check_integer("thin", self.thin, least=1)
        if self.burnin >= 1 and not isinstance(self.burnin, numbers.Integral):
            raise MSCError(
                f"burnin={self.burnin} is neither a fraction below 1 nor a whole number. "
                "Pass a fraction of the samples such as 0.1, or a count such as 100."
            )

    def kept_positions(self, sample_count: int) -> range:
        """Return the positions of the samples that burn-in and thinning leave. Raise an MSCError if there are none."""
        is_fraction = self.burnin < 1
        dropped = math.floor(self.burnin * sample_count + _ROUNDING_SLACK) if is_fraction else int(self.burnin)
        if dropped >= sample_count:
            raise MSCError(f"burnin={self.burnin} leaves nothing of the {sample_count} samples. Drop fewer.")
        return range(dropped, sample_count, self.thin)
