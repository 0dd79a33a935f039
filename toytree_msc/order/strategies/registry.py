"""Find strategies by name: the built-in ones, users' own, and those that other installed packages offer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeAlias

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.problem.solution import Solution
from toytree_msc.order.strategies.auto import auto
from toytree_msc.order.strategies.ftt import ftt
from toytree_msc.order.strategies.ilp import ilp
from toytree_msc.order.strategies.input import input_order
from toytree_msc.order.strategies.planar import planar
from toytree_msc.order.strategies.restarts import restarts
from toytree_msc.order.strategies.search import search
from toytree_msc.order.strategies.vtt import vtt

ENTRY_POINT_GROUP = "toytree_msc.strategies"
"""The group of entry points under which another package lists its strategies in its pyproject.toml."""
BUILT_IN: dict[str, Callable[..., Solution]] = {
    "input": input_order,
    "ftt": ftt,
    "vtt": vtt,
    "restarts": restarts,
    "planar": planar,
    "search": search,
    "ilp": ilp,
    "auto": auto,
}
"""The built-in strategies by name. Each takes a Problem, a Budget and its own options."""
Strategy: TypeAlias = Callable[..., LeafOrder | tuple[Iterable[str], Iterable[tuple[int, str]]]]
"""A user's strategy: it takes a Task and its own options, and returns a LeafOrder or (species, genes)."""
_registered: dict[str, Callable[..., Any]] = {}
"""The strategies that were given to `register_strategy` in this process, by name."""


def register_strategy(name: str, function: Strategy) -> None:
    """Make a function available as `strategy=name`.

    Parameters
    ----------
    name : str
        Any name but that of a built-in strategy. Registering a name again replaces its function.
    function : callable
        Called as `function(task, **options)`, with the keywords of `MSCTree.order` that are meant for it. It returns
        a LeafOrder, or a pair `(species, genes)` like a LeafOrder's. The result is validated and recounted.

        `task` has the input order as `species` and `genes`, each leaf's species in `species_of`, and the settings
        `fixed_species`, `seed` and `time_limit`. `task.count(species, genes)` counts an order's crossings, and
        `task.order(strategy)` runs a built-in strategy.

    Examples
    --------
    >>> def mirrored(task):
    ...     return task.species[::-1], task.genes[::-1]
    >>> toytree_msc.register_strategy("mirrored", mirrored)
    """
    if not isinstance(name, str) or not name or not callable(function):
        raise MSCError(f"register_strategy takes a name and a function, not {name!r} and {function!r}.")
    if name in BUILT_IN:
        raise MSCError(f"{name!r} is a built-in strategy. Choose another name.")
    _registered[name] = function


def strategies() -> tuple[str, ...]:
    """Return the names of all strategies.

    Returns
    -------
    tuple of str
        The built-in strategies, then those that other installed packages offer, then those that were registered.
    """
    return tuple({**BUILT_IN, **_installed_entry_points(), **_registered})


def find_strategy(name: str) -> Callable[..., Any]:
    """Return the function of the strategy with this name. Raises MSCError if there is none, or it cannot be loaded.

    A built-in or registered strategy goes before another package's of the same name.
    """
    if isinstance(name, str):
        known = BUILT_IN.get(name) or _registered.get(name)
        if known:
            return known
    entry_point = _installed_entry_points()[check_choice("strategy", name, strategies())]
    try:
        loaded: Callable[..., Any] = entry_point.load()
    except Exception as error:
        raise MSCError(
            f"The strategy {name!r} cannot be loaded from {entry_point.value}: {error!r}. "
            "Install its package again, or choose another strategy."
        ) from error
    return loaded


@cache
def _installed_entry_points() -> dict[str, EntryPoint]:
    """Return the strategies that other installed packages offer, by name and not yet imported."""
    return {entry_point.name: entry_point for entry_point in entry_points(group=ENTRY_POINT_GROUP)}
