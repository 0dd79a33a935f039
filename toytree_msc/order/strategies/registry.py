"""Strategies by name: the built-in ones, users' own, and those of other packages."""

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
Strategy: TypeAlias = Callable[..., LeafOrder | tuple[Iterable[str], Iterable[tuple[int, str]]]]
_registered: dict[str, Callable[..., Any]] = {}


def register_strategy(name: str, function: Strategy) -> None:
    """Make `function` available as `strategy=name`. Registering a name again replaces it.

    `function(task, **options)` returns a LeafOrder or a pair `(species, genes)` like a LeafOrder's.
    The result is validated and recounted. `task` has the input order as `species` and `genes`, each leaf's species
    in `species_of`, the settings `fixed_species`, `seed` and `time_limit`, and `count(species, genes)`.
    """
    if not isinstance(name, str) or not name or not callable(function):
        raise MSCError(f"register_strategy takes a name and a function, not {name!r} and {function!r}.")
    if name in BUILT_IN:
        raise MSCError(f"{name!r} is a built-in strategy. Choose another name.")
    _registered[name] = function


def strategies() -> tuple[str, ...]:
    """The names of all strategies."""
    return tuple({**BUILT_IN, **_advertised(), **_registered})


def find_strategy(name: str) -> Callable[..., Any]:
    if isinstance(name, str) and (function := BUILT_IN.get(name) or _registered.get(name)):
        return function
    entry = _advertised()[check_choice("strategy", name, strategies())]
    try:
        loaded: Callable[..., Any] = entry.load()
    except Exception as error:
        raise MSCError(f"The strategy {name!r} cannot be loaded from {entry.value}: {error!r}.") from error
    return loaded


@cache
def _advertised() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}
