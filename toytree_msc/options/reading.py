"""The options for which trees to read, and for how to place the gene trees in the species tree."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from typing import Literal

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
        "A feature's name, a number, False for none, or a mapping from branches to a size or a (tipward, rootward) "
        "pair. By default, and for the branches that a mapping leaves out, they are detected.",
    )
    fit: Fit = option(
        "auto",
        "strict refuses trees that do not fit, lift raises coalescences that are too young, and topology ignores the "
        "gene trees' lengths. auto is strict, unless the trees show that their lengths are not times, or are a "
        "summary's averages; then it picks the mode, and warns.",
    )
    gene_scale: float = option(1.0, "Multiplies the gene trees' lengths, to bring them to the species tree's unit.")
    outgroup: Names | None = option(None, "The species or leaves to root on, where the trees are drawn by topology.")
    keep: Names | None = option(
        None, "The species to draw. Both trees are pruned, and a merged branch gets the harmonic mean of its sizes."
    )
    unmapped: Literal["error", "drop"] = option("error", "What to do with leaves that belong to no species.")
    gene_flow: Events | Literal[False] | None = option(
        None,
        "Pulses and bands, each as (source, destination, time, strength) forward in time, with a (start, end) pair as "
        "the time of a band. They replace those of the files; False leaves those out.",
    )
    admixture_edges: Events | None = option(
        None, "Gene flow as ipcoal takes it: (source, dest, time, rate), backward in time.", has_flag=False
    )

    def __post_init__(self) -> None:
        """Check `fit`, `unmapped` and `gene_scale`. The other options can be checked only against the trees."""
        super().__post_init__()
        check_number("gene_scale", self.gene_scale)


@dataclass(frozen=True)
class FileOptions(OptionGroup):
    """How to read the files, and which of their loci to keep."""

    loci: Loci | None = option(None, "The loci to keep: positions from 0, names, a range, or a flag for each.")
    read_as: Literal["loci", "samples"] | None = option(
        None, "What the trees in one gene file are, where the files do not show it."
    )
    encoding: str | None = option(None, "The code page of files that are neither UTF-8 nor UTF-16.")


@dataclass(frozen=True)
class SampleOptions(OptionGroup):
    """Which sample to take, for the calls that read only one."""

    sample: int = option(-1, "Which sample of a posterior to take: a position from 0, or -1 for the last.")


@dataclass(frozen=True)
class ChainOptions(OptionGroup):
    """Which samples of an MCMC chain a Posterior keeps."""

    burnin: float = option(0, "Samples to drop at the start: a count, or a fraction below 1.")
    thin: int = option(1, "Keep every n-th of the rest.")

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
