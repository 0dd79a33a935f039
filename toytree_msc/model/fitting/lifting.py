"""Say which trees may be lifted, and report what lifting changed.

To lift a gene tree is to raise each coalescence that is too young for the species tree, by the least amount that makes
it fit. Lifting also mends negative branches, and lowers leaves that end above their species. `by_heights.py` does it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from toytree_msc.model.trees.inspection import is_summary
from toytree_msc.model.trees.tree import Tree

LiftRule = Callable[[Tree], bool]
"""A function that says whether a tree, be it the species tree or a gene tree, may be lifted."""


def lift_nothing(tree: Tree) -> bool:
    """Return False for any tree. This is the rule of fit="strict"."""
    return False


def lift_everything(tree: Tree) -> bool:
    """Return True for any tree. This is the rule of fit="lift"."""
    return True


def lift_summaries(species: Tree) -> LiftRule:
    """Return the rule of fit="auto": lift a tree only if it, or the species tree, is the summary of a posterior.

    The heights of a summary are averages, which need not fit even if those of every sample do.
    """
    return lift_everything if is_summary(species) else is_summary


@dataclass
class LiftLog:
    """The distance of each move that lifting has made, in the species tree's unit of time."""

    raised_coalescences: list[float] = field(default_factory=list)
    raised_species_nodes: list[float] = field(default_factory=list)
    lowered_leaves: list[float] = field(default_factory=list)

    def describe(self) -> str:
        """Return the changes in words, such as "raised 2 coalescences by up to 0.5 (mean 0.3)"; "" if none was made."""
        phrases = []
        if moves := self.raised_coalescences:
            phrases.append(f"raised {_count(moves, 'coalescence')} {_extent(moves)}")
        if moves := self.raised_species_nodes:
            phrases.append(f"raised {_count(moves, 'species node')} to mend negative branches, {_extent(moves)}")
        if moves := self.lowered_leaves:
            phrases.append(f"lowered {_count(moves, 'leaf tip')} to the species' tip, {_extent(moves)}")
        return ", and ".join(phrases)


def lifting_note(changes: str, asked: bool) -> str:
    """Return the note that reports the `changes` from `LiftLog.describe`. Unless the caller `asked`, it says why."""
    if asked:
        return f'fit="lift" {changes}.'
    return f"The heights of a summary tree are averages that need not fit, so the trees were lifted: this {changes}."


def _count(moves: Sequence[float], noun: str) -> str:
    """Return the number of moves with a noun, as in "1 coalescence" or "2 coalescences"."""
    return f"{len(moves)} {noun}s" if len(moves) > 1 else f"{len(moves)} {noun}"


def _extent(moves: Sequence[float]) -> str:
    """Return the largest and the mean distance of some moves, in words."""
    return f"by up to {max(moves):.4g} (mean {sum(moves) / len(moves):.4g})"
