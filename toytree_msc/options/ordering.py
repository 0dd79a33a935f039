"""The options for finding a left-to-right order with few crossings, for one sample and for many."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

from toytree_msc.errors import MSCError, check_integer, check_number
from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import Executor, PulpSolver, Style, WidthScaleName

ALL_CORES = -1
"""The value of `jobs` that asks for a process on every core."""

OrderOptionsT = TypeVar("OrderOptionsT", bound="OrderOptions")


@dataclass(frozen=True)
class OrderOptions(OptionGroup):
    """How to look for an order, and the drawing whose crossings are counted.

    The style and the widths are here, and not among the drawing options, because they decide which lines cross.
    """

    strategy: str = option(
        "auto",
        "How to look for an order: auto, input, ftt, vtt, restarts, planar, search, ilp, or a strategy that you have "
        "registered.",
    )
    fixed_species: bool = option(False, "Keep the species tree's own tip order.")
    style: Style = option(
        "tubes",
        "The shape of the branches. tubes are slanted. rectangular ones are upright and have the same orders, and "
        "proportional ones are as wide as their populations. Passing spacing, or a gap of 0, chooses rectangular.",
    )
    seed: int = option(
        0, "The seed of the random search. Without a time limit, the same trees and seed give the same order."
    )
    time_limit: float | None = option(None, "Seconds for ordering one sample, after which the best so far is taken.")
    panels: bool = option(
        False, "A panel per locus. Drawings have them by default from four loci on, and the command's from two."
    )
    width_scale: WidthScaleName = option(
        "linear",
        "The scale on which widths show population sizes. sqrt and log narrow their range. A model without gene trees "
        "gets the first that can be read, unless widths is passed.",
    )
    min_width: float = option(
        0.0, "Where widths show population sizes, no size counts as less than this share of the largest."
    )
    fixed_order: Iterable[str] | None = option(None, "The species order to use. It must keep each clade together.")
    progress: bool = option(False, "Show the search's progress.")
    width_scale_was_passed: bool = False
    """Whether the caller named the `width_scale`. If not, the drawing of a model may choose another."""
    style_was_passed: bool = False
    """Whether the caller named the `style`. If not, a drawing of the order may choose the rectangular one."""

    @classmethod
    def split(cls: type[OrderOptionsT], keywords: Mapping[str, Any]) -> tuple[OrderOptionsT, dict[str, Any]]:
        """Return these options, which remember if `style` and `width_scale` were passed, and the other keywords."""
        options, remaining = super().split(keywords)
        options = replace(
            options,
            width_scale_was_passed=keywords.get("width_scale") is not None,
            style_was_passed=keywords.get("style") is not None,
        )
        return options, remaining

    def __post_init__(self) -> None:
        """Check the options that are words or numbers. The strategy's name is checked where it is looked up."""
        super().__post_init__()
        check_integer("seed", self.seed)
        if check_number("min_width", self.min_width, allow_zero=True) > 1:
            raise MSCError(f"min_width is a share of the widest branch, from 0 to 1, not {self.min_width}.")
        if self.time_limit not in (None, math.inf):
            check_number("time_limit", self.time_limit, allow_zero=True)


@dataclass(frozen=True)
class StrategyOptions(OptionGroup):
    """The options of the built-in ordering strategies.

    This group gives them their defaults, and their place in signatures and flags. A strategy gets those that the user
    passed as keyword arguments, and checks them itself.
    """

    effort: float = option(1.0, "Multiplies the work that the strategies auto and search do.")
    starts: int = option(10, "How many random species orders the strategy restarts tries.")
    solver: Literal["cbc", "highs"] | PulpSolver | None = option(
        None, "The solver for the strategy ilp: cbc or highs. By default cbc if it runs here, and otherwise highs."
    )


@dataclass(frozen=True)
class SteadyOptions(OptionGroup):
    """How much it is worth that the species stay in place from one sample to the next."""

    steadiness: float = option(
        0, "How many more crossings to accept so that a sample keeps the species order of the one before."
    )

    def __post_init__(self) -> None:
        """Check that `steadiness` is zero or more. It may be infinite."""
        if self.steadiness != math.inf:
            check_number("steadiness", self.steadiness, allow_zero=True)


@dataclass(frozen=True)
class WorkOptions(OptionGroup):
    """Where the work on many samples runs, and what it does about bad samples and progress."""

    jobs: int = option(
        1, "The number of local processes, or -1 for one on every core. The result does not depend on it."
    )
    executor: Executor | None = option(
        None, "Any concurrent.futures executor, in place of local processes.", has_flag=False
    )
    skip_bad: bool = option(False, "Leave out samples that cannot be read or do not fit, with one warning.")
    progress: bool | None = option(None, "Show a bar. By default it appears after a second, if someone is watching.")

    def __post_init__(self) -> None:
        """Check the number of jobs, and that the executor can take work."""
        if self.jobs != ALL_CORES:
            check_integer("jobs", self.jobs, least=1)
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise MSCError(f"executor= takes a concurrent.futures executor, not {self.executor!r}.")
