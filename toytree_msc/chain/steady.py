"""Order each MCMC sample in turn, so that the species stay in place ("steady") wherever that costs few crossings.

Each sample starts from the species order of the one before, its "start order". So each result depends on the last, and
yet the work runs in parallel and gives the serial result. A batch is sent out with a guess of its start order: the
latest that is known. When the batch comes back, any sample that started from a wrong order is ordered again. As soon as
a sample turns out to have had the right start order, the rest of its batch is right too.

An order and its mirror image have the same crossings, so they count as one start order, and guesses come right sooner.
The results are mirrored back as needed, so that the user does not see the figure flip.
"""

from __future__ import annotations

import contextlib
from collections.abc import Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from toytree_msc.chain.work_items import WorkItem, WorkOutcome, attempt_item
from toytree_msc.chain.workers import Workers
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, solve

StartOrder = tuple[str, ...]
"""The species' names, first to last, that a sample should keep if it can. It is empty if there is nothing to keep."""


@dataclass(frozen=True)
class SteadyOrderer:
    """The rule for ordering one sample, given the species order of the one before. It is sent to the workers."""

    model_options: ModelOptions
    request: OrderRequest
    steadiness: float
    """How many more crossings are accepted for keeping the start order."""

    def order_item(self, item: WorkItem, start_order: StartOrder) -> WorkOutcome:
        """Embed and order one sample. The outcome's result is its LeafOrder, or None if the sample is bad."""
        return attempt_item(item, self.model_options, lambda embedding: self._order(embedding, start_order))

    def next_start_order(self, outcome: WorkOutcome, start_order: StartOrder) -> StartOrder:
        """Return the start order for the sample after this outcome.

        That is the outcome's species order or its mirror image, whichever sorts first. `start_order` stays as it is
        after a bad sample, and if the user has fixed the order of the species.
        """
        if outcome.result is None or self.request.fixed_species or self.request.fixed_order is not None:
            return start_order
        species: StartOrder = outcome.result.species
        return min(species, species[::-1])

    def _order(self, embedding: Embedding, start_order: StartOrder) -> LeafOrder:
        """Return the best order found, or one in the start order if that has at most `steadiness` more crossings."""
        request = self.request
        problem = request.build_problem(embedding)
        if start_order:
            problem = replace(problem, preferred=closest_order(embedding.species, start_order))
        solution = solve(embedding, problem, request)
        species_moved = bool(start_order) and solution.arrangement.species != problem.preferred
        # "auto" itself keeps the preferred species order where that costs nothing.
        already_tried = request.strategy == "auto" and not self.steadiness
        if species_moved and not already_tried:
            with contextlib.suppress(MSCError):  # "planar" may have no drawing in this species order
                steady_solution = solve(embedding, problem.with_species_fixed(), request)
                if steady_solution.crossings <= solution.crossings + self.steadiness:
                    # Its own lower bound holds only while the species are fixed.
                    solution = replace(steady_solution, lower_bound=solution.lower_bound)
        return request.leaf_order(embedding, problem, solution)


class _GuessedOutcome(NamedTuple):
    """The outcome that a worker got for one sample. It is valid only if the start order that it assumed is right."""

    assumed_start_order: StartOrder
    outcome: WorkOutcome


def steady_orders(
    items: Iterable[WorkItem], total: int, orderer: SteadyOrderer, workers: Workers
) -> list[LeafOrder | None]:
    """Return an order for each of the `total` items, with None for a bad one that is skipped."""
    outcomes = _outcomes_in_turn(items, total, orderer, workers)
    return list(workers.collect_results(outcomes, total, "Ordering"))


def closest_order(species: Tree, start_order: StartOrder) -> tuple[int, ...]:
    """Return the tips of a species tree in an order close to the start order: that very order, if the tree allows it.

    Each node's children are sorted by the mean place that their species have in the start order. A species that is not
    in the start order counts as coming after all others.
    """
    place_of_name = {name: place for place, name in enumerate(start_order)}
    # The nodes are numbered tips first and children before parents, so each sum is there before it is needed.
    sum_of_places = [place_of_name.get(name, len(place_of_name)) for name in species.tip_names]
    for children in species.children[species.ntips :]:
        sum_of_places.append(sum(sum_of_places[child] for child in children))

    def mean_place(node: int) -> float:
        """Return the mean place of the species below a node."""
        return sum_of_places[node] / len(species.tips[node])

    sorted_children = [sorted(children, key=mean_place) for children in species.children]
    return tuple(species.tip_order(sorted_children))


def _outcomes_in_turn(
    items: Iterable[WorkItem], total: int, orderer: SteadyOrderer, workers: Workers
) -> Generator[WorkOutcome, None, None]:
    """Yield the outcome that each item has in a serial run: the worker's if it guessed right, and else a new one."""
    start_order: StartOrder = ()
    # Whether the last order that was yielded is the mirror image of `start_order`. If so, the next result, which was
    # found from `start_order`, must be mirrored to look like it.
    is_mirrored = False
    # The lambda reads `start_order` when a batch is sent out, and so gives that batch the latest one as its guess.
    batches = workers.run_batches(_order_batch, items, total, lambda: (orderer, start_order))
    with contextlib.closing(batches):
        for batch, guesses in batches:
            for item, guess in zip(batch, guesses, strict=True):
                if guess.assumed_start_order == start_order:
                    outcome = guess.outcome
                else:
                    outcome = orderer.order_item(item, start_order)
                start_order = orderer.next_start_order(outcome, start_order)
                if outcome.result is not None and start_order:
                    if is_mirrored:
                        outcome = outcome._replace(result=_mirror_image(outcome.result))
                    is_mirrored = outcome.result.species != start_order
                yield outcome


def _order_batch(batch: Sequence[WorkItem], orderer: SteadyOrderer, start_order: StartOrder) -> list[_GuessedOutcome]:
    """Order the items of a batch in turn, the first from the guessed `start_order`. This runs in a worker."""
    guesses = []
    for item in batch:
        outcome = orderer.order_item(item, start_order)
        guesses.append(_GuessedOutcome(start_order, outcome))
        start_order = orderer.next_start_order(outcome, start_order)
    return guesses


def _mirror_image(order: LeafOrder) -> LeafOrder:
    """Return an order with left and right exchanged. Panels keep their places, and each is mirrored in itself."""
    if not order.panels:
        return replace(order, species=order.species[::-1], genes=order.genes[::-1])
    genes: list[tuple[int, str]] = []
    for _, leaves in groupby(order.genes, key=lambda locus_and_name: locus_and_name[0]):
        genes.extend(reversed(list(leaves)))
    return replace(order, species=order.species[::-1], genes=tuple(genes))
