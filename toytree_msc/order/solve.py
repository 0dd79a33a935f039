"""Run a strategy on an embedding: the one way from trees to a LeafOrder."""

from __future__ import annotations

import inspect
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.borrowed import without_borrowed
from toytree_msc.options.ordering import OrderOptions, StrategyOptions
from toytree_msc.order.problem.definition import Problem, build_problem
from toytree_msc.order.problem.leaf_order import Leaf, LeafOrder, checked_solution, name_order, species_order
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.registry import BUILT_IN, find_strategy
from toytree_msc.support.progress import progress_bar


@dataclass(frozen=True)
class OrderRequest(OrderOptions):
    """The keywords of `MSCTree.order`, with the strategy that they name."""

    further: Mapping[str, Any] = field(default_factory=dict)
    """Further keywords, for the strategy."""
    function: Callable[..., Any] | None = None
    """The strategy itself, looked up here so that other processes need no registry."""
    progress_when_slow: bool = False
    """Show a progress bar if the search takes more than a second, even though `progress` was not asked for."""

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any], others: Sequence[str] = ()) -> OrderRequest:
        """Sort keywords into fields and strategy options. `others` are the caller's own, for the message."""
        request, options = cls.split(keywords)
        function = find_strategy(request.strategy)
        parameters = list(inspect.signature(function).parameters.values())
        if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
            taken = [parameter.name for parameter in parameters[1 + (request.strategy in BUILT_IN) :]]
            idle = {name: each.default for name, each in StrategyOptions.options().items() if name not in taken}
            options = {name: value for name, value in options.items() if not _is_default(value, idle.get(name, ...))}
            options = without_borrowed(options, taken)
            for name in options:
                check_choice("option", name, sorted({*cls.options(), *others, *taken}))
        return replace(request, seed=int(request.seed), further=options, function=function)

    def build_problem(self, embedding: Embedding) -> Problem:
        problem = build_problem(
            embedding, self.style, bool(self.fixed_species), bool(self.panels), self.min_width, self.width_scale
        )
        if self.fixed_order is None:
            return problem
        return replace(problem, preferred=species_order(embedding, self.fixed_order), fixed=True)

    def leaf_order(
        self, embedding: Embedding, problem: Problem, found: Solution, strategy: str | None = None
    ) -> LeafOrder:
        return name_order(embedding, problem, found, strategy or self.strategy, self.style, self.width_scale)


class Task:
    """What a registered strategy is given.

    Attributes
    ----------
    species, genes
        The input order, in the form of a LeafOrder's.
    species_of
        The species of each (locus index, leaf name) pair.
    fixed_species, seed, time_limit
        As passed to `order`.
    """

    def __init__(self, embedding: Embedding, problem: Problem, request: OrderRequest, budget: Budget) -> None:
        self._msc, self._problem, self._request, self._budget = embedding, problem, request, budget
        self.fixed_species, self.seed, self.time_limit = problem.fixed, request.seed, request.time_limit
        start = self.order("input")
        self.species, self.genes = start.species, start.genes
        self.species_of = {
            (i, name): embedding.species.names[locus.branch[leaf]]
            for i, locus in enumerate(embedding.loci)
            for leaf, name in enumerate(locus.tree.tip_names)
        }

    def count(self, species: Sequence[str], genes: Sequence[Leaf]) -> int:
        """The crossings of an order. An invalid one raises MSCError."""
        return checked_solution(self._msc, self._problem, species, genes).crossings

    def order(self, strategy: str, species: Sequence[str] | None = None, **options: Any) -> LeafOrder:
        """The result of a built-in strategy, with the species fixed in the given order if there is one."""
        problem = self._problem
        if species is not None:
            problem = replace(problem, preferred=species_order(self._msc, species), fixed=True)
        found = BUILT_IN[check_choice("built-in strategy", strategy, BUILT_IN)](problem, self._budget, **options)
        return self._request.leaf_order(self._msc, problem, found, strategy)


def solve(embedding: Embedding, problem: Problem, request: OrderRequest) -> Solution:
    """Built-in strategies count their own results; anyone else's is checked and proves nothing."""
    budget = Budget(request.seed, time.monotonic() + (math.inf if request.time_limit is None else request.time_limit))
    if not (request.progress or request.progress_when_slow):
        return _call(embedding, problem, request, budget)
    show = True if request.progress else None  # None waits for a second
    with progress_bar(None, "Ordering", show, " steps") as bar:

        def report(crossings: int) -> None:
            bar.set_postfix(crossings=crossings, refresh=False)
            bar.update()

        found = _call(embedding, problem, request, replace(budget, report=report))
        report(found.crossings)
        return found


def recount_order(
    embedding: Embedding, problem: Problem, request: OrderRequest, order: Any
) -> tuple[Solution, LeafOrder]:
    """Check an order made earlier against the drawing at hand. Its bound holds only for the same problem."""
    if not isinstance(order, LeafOrder):
        raise MSCError(f"order= takes the result of MSCTree.order(), not {order!r}. For a name, use strategy=.")
    found = checked_solution(embedding, problem, order.species, order.genes)
    if (order._problem, order.crossings) == (problem.digest, found.crossings):
        found = found.bounded(order.lower_bound)
    recounted = request.leaf_order(embedding, problem, found, order.strategy)
    return found, order if recounted == order else recounted


def _call(embedding: Embedding, problem: Problem, request: OrderRequest, budget: Budget) -> Solution:
    if request.strategy in BUILT_IN:
        return BUILT_IN[request.strategy](problem, budget, **request.further)
    function = request.function or find_strategy(request.strategy)
    result = function(Task(embedding, problem, request, budget), **request.further)
    pair = (result.species, result.genes) if isinstance(result, LeafOrder) else result
    try:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise MSCError(f"Return a LeafOrder or (species, genes), not {type(result).__name__}.")
        return checked_solution(embedding, problem, *pair)
    except MSCError as error:
        raise MSCError(f"The strategy {request.strategy!r} returned an invalid order. {error}") from None


def _is_default(value: Any, default: Any) -> bool:
    """Signatures show the options of all strategies, so their defaults may be passed to any."""
    return isinstance(value, int | float | None) and value == default
