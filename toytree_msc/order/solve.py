"""Run a strategy on an embedding: the one way from trees to a LeafOrder.

A caller reads the user's keywords into an `OrderRequest`, and then takes three steps::

    problem = request.build_problem(embedding)
    solution = solve(embedding, problem, request)
    order = request.leaf_order(embedding, problem, solution)

Built-in strategies work on the problem itself, by numbers. A strategy that a user registered gets a `Task`, which
speaks in names.
"""

from __future__ import annotations

import inspect
import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from toytree_msc.errors import MSCError, check_choice
from toytree_msc.model.embedding import Embedding
from toytree_msc.options.ordering import OrderOptions, StrategyOptions
from toytree_msc.options.toytree_keywords import drop_toytree_keywords
from toytree_msc.order.problem.ancestral_leaves import slot_tips
from toytree_msc.order.problem.building import build_problem
from toytree_msc.order.problem.definition import Problem
from toytree_msc.order.problem.leaf_order import Leaf, LeafOrder, checked_solution, checked_species_order, named_order
from toytree_msc.order.problem.solution import Budget, Solution
from toytree_msc.order.strategies.registry import BUILT_IN, find_strategy
from toytree_msc.support.progress import progress_bar


@dataclass(frozen=True)
class OrderRequest(OrderOptions):
    """The keywords of `MSCTree.order`, checked, together with the strategy that they name."""

    strategy_options: Mapping[str, Any] = field(default_factory=dict)
    """The keywords that go to the strategy, such as `effort`."""
    strategy_function: Callable[..., Any] | None = None
    """The strategy itself. It travels with the request, so that other processes need no registry."""
    progress_when_slow: bool = False
    """Show a progress bar if the search takes more than a second, even though `progress` was not asked for."""
    for_cloud: bool = False
    """Whether the panels will be drawn on top of each other, as the layers of a cloud."""

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any], caller_options: Sequence[str] = ()) -> OrderRequest:
        """Return the request that a user's keywords make. Raises MSCError for one that the strategy does not take.

        `caller_options` are the names of the keywords that the caller has already taken for itself. They serve only
        to complete the list of valid names in that error.
        """
        request, strategy_options = cls.split(keywords)
        function = find_strategy(request.strategy)
        accepted = _accepted_keywords(function, built_in=request.strategy in BUILT_IN)
        if accepted is not None:
            strategy_options = _without_unused_defaults(strategy_options, accepted)
            strategy_options = drop_toytree_keywords(strategy_options, accepted)
            for name in strategy_options:
                check_choice("option", name, sorted({*cls.options(), *caller_options, *accepted}))
        return replace(request, seed=int(request.seed), strategy_options=strategy_options, strategy_function=function)

    def build_problem(self, embedding: Embedding) -> Problem:
        """Return the ordering problem that these options pose for an embedding."""
        problem = build_problem(
            embedding,
            self.style,
            fixed=bool(self.fixed_species),
            panels=bool(self.panels),
            min_width=self.min_width,
            width_scale=self.width_scale,
        )
        problem = replace(problem, is_cloud=self.for_cloud)
        if self.fixed_order is None:
            return problem
        return replace(problem, preferred=checked_species_order(embedding, self.fixed_order), fixed=True)

    def leaf_order(
        self, embedding: Embedding, problem: Problem, solution: Solution, strategy: str | None = None
    ) -> LeafOrder:
        """Return a solution as a LeafOrder. Pass `strategy` if another than the requested one made it."""
        return named_order(embedding, problem, solution, strategy=strategy or self.strategy, options=self)


class Task:
    """The trees that a registered strategy is asked to order.

    A function given to `register_strategy` receives a task as its first argument. It can read the input order from
    it, count the crossings of any order, and run the built-in strategies.

    Attributes
    ----------
    species : tuple of str
        The names of the species in the input order, first to last.
    genes : tuple of (int, str)
        The leaves in the input order, as (locus index, leaf name) pairs.
    species_of : dict
        The name of the species of each (locus index, leaf name) pair. For a leaf in an ancestral branch, it is the
        species among whose leaves it must stand.
    fixed_species : bool
        Whether the result must keep the species in the order of `species`.
    seed : int
        The seed that was passed to `MSCTree.order`, for the strategy's random numbers.
    time_limit : float or None
        The seconds that were passed to `MSCTree.order`. Nothing stops a registered strategy that takes longer.
    """

    def __init__(self, embedding: Embedding, problem: Problem, request: OrderRequest, budget: Budget) -> None:
        """Describe a problem by names. The package makes the task; a strategy only receives it."""
        self._embedding = embedding
        self._problem = problem
        self._request = request
        self._budget = budget
        self.fixed_species = problem.fixed
        self.seed = request.seed
        self.time_limit = request.time_limit
        input_order = self.order("input")
        self.species = input_order.species
        self.genes = input_order.genes
        self.species_of: dict[Leaf, str] = {}
        for index, locus in enumerate(embedding.loci):
            for name, tip in zip(locus.tree.tip_names, slot_tips(embedding, locus), strict=True):
                self.species_of[index, name] = embedding.species.names[tip]

    def count(self, species: Sequence[str], genes: Sequence[Leaf]) -> int:
        """Return the number of crossings of an order.

        Parameters
        ----------
        species : sequence of str
            The names of the species, first to last.
        genes : sequence of (int, str)
            The leaves as (locus index, leaf name) pairs, first to last.

        Returns
        -------
        int
            The crossings in the style that was asked for. With panels, it is their sum.

        Raises
        ------
        MSCError
            If the order is not valid. It must list everything once, keep together each clade of species, each species'
            leaves and each gene subtree within one species, and not move species whose order is fixed.
        """
        return checked_solution(self._embedding, self._problem, species, genes).crossings

    def order(self, strategy: str, species: Sequence[str] | None = None, **options: Any) -> LeafOrder:
        """Run a built-in strategy on these trees, within what is left of the time limit.

        Parameters
        ----------
        strategy : str
            The name of a built-in strategy, such as "ftt" or "auto".
        species : sequence of str, optional
            The names of the species, in an order that the strategy must keep.
        **options
            The strategy's own options, such as `effort`.

        Returns
        -------
        LeafOrder
            The order that the strategy found.
        """
        problem = self._problem
        if species is not None:
            problem = replace(problem, preferred=checked_species_order(self._embedding, species), fixed=True)
        function = BUILT_IN[check_choice("built-in strategy", strategy, BUILT_IN)]
        solution = function(problem, self._budget, **options)
        return self._request.leaf_order(self._embedding, problem, solution, strategy)


def solve(embedding: Embedding, problem: Problem, request: OrderRequest) -> Solution:
    """Run the requested strategy on a problem and return its solution. The time limit starts here."""
    seconds = math.inf if request.time_limit is None else request.time_limit
    budget = Budget(seed=request.seed, deadline=time.monotonic() + seconds)
    if not (request.progress or request.progress_when_slow):
        return _run_strategy(embedding, problem, request, budget)
    show = True if request.progress else None  # with None, the bar appears only after a second
    total_steps = None  # not known in advance
    with progress_bar(total_steps, "Ordering", show, " steps") as bar:

        def report(crossings: int) -> None:
            """Advance the bar by a step, and show the fewest crossings so far."""
            bar.set_postfix(crossings=crossings, refresh=False)
            bar.update()

        solution = _run_strategy(embedding, problem, request, replace(budget, report=report))
        report(solution.crossings)
        return solution


def recount_order(
    embedding: Embedding, problem: Problem, request: OrderRequest, order: Any
) -> tuple[Solution, LeafOrder]:
    """Check and count an order that was made earlier for the drawing at hand, and return it by numbers and by names.

    The order keeps its lower bound only if that was proved for the same problem. If nothing about it changes, the
    LeafOrder that is returned is the very one that was given.
    """
    if not isinstance(order, LeafOrder):
        raise MSCError(f"order= takes the result of MSCTree.order(), not {order!r}. For a name, use strategy=.")
    solution = checked_solution(embedding, problem, order.species, order.genes)
    if order._problem == problem.digest and order.crossings == solution.crossings:
        solution = solution.bounded(order.lower_bound)
    recounted = request.leaf_order(embedding, problem, solution, order.strategy)
    if recounted == order:
        return solution, order
    return solution, recounted


def _run_strategy(embedding: Embedding, problem: Problem, request: OrderRequest, budget: Budget) -> Solution:
    """Call the requested strategy and return its solution.

    Built-in strategies count their own results. Anyone else's is checked and recounted, and proves nothing.
    """
    if request.strategy in BUILT_IN:
        return BUILT_IN[request.strategy](problem, budget, **request.strategy_options)
    function = request.strategy_function or find_strategy(request.strategy)
    result = function(Task(embedding, problem, request, budget), **request.strategy_options)
    try:
        species, genes = _species_and_genes(result)
        return checked_solution(embedding, problem, species, genes)
    except MSCError as error:
        raise MSCError(f"The strategy {request.strategy!r} returned an invalid order. {error}") from None


def _species_and_genes(result: Any) -> tuple[Any, Any]:
    """Return the species and the leaves in a registered strategy's result, which must be a LeafOrder or a pair."""
    if isinstance(result, LeafOrder):
        return result.species, result.genes
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise MSCError(f"Return a LeafOrder or (species, genes), not {type(result).__name__}.")
    species, genes = result
    return species, genes


def _accepted_keywords(strategy: Callable[..., Any], *, built_in: bool) -> list[str] | None:
    """Return the names of a strategy's own options, or None if it takes any keyword."""
    parameters = list(inspect.signature(strategy).parameters.values())
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    nleading = 2 if built_in else 1  # the problem and the budget, or the task
    return [parameter.name for parameter in parameters[nleading:]]


def _without_unused_defaults(options: Mapping[str, Any], accepted: Collection[str]) -> dict[str, Any]:
    """Return the options without those that belong to other built-in strategies and have their default values.

    Signatures show the options of all strategies, so `effort=1.0` may be passed to "ftt", which has no use for it.
    """
    defaults = {name: option.default for name, option in StrategyOptions.options().items()}
    kept = {}
    for name, value in options.items():
        is_default = name in defaults and isinstance(value, int | float | None) and value == defaults[name]
        if name in accepted or not is_default:
            kept[name] = value
    return kept
