"""Order sample after sample, each starting from the species order of the one before.

That is a chain, yet it runs in parallel with the serial result. A batch starts from a guess of the
order before it. If the guess was wrong, its first samples are ordered again until the two runs
agree, after which they cannot differ. An order and its mirror image count as one, to agree sooner.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from toytree_msc.chain.workers import Item, Outcome, Workers, attempt
from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.order.problem.leaf_order import LeafOrder
from toytree_msc.order.solve import OrderRequest, solve

Names = tuple[str, ...]


@dataclass(frozen=True)
class Step:
    """How to get from one sample's species order to the next sample's order."""

    choices: ModelOptions
    request: OrderRequest
    steadiness: float

    def __call__(self, item: Item, before: Names) -> Outcome:
        return attempt(item, self.choices, lambda embedding: self._order(embedding, before))

    def after(self, outcome: Outcome, before: Names) -> Names:
        """What the next sample starts from: the smaller of this order and its mirror image."""
        if outcome.value is None or self.request.fixed_species or self.request.fixed_order is not None:
            return before
        species: Names = outcome.value.species
        return min(species, species[::-1])

    def _order(self, embedding: Embedding, before: Names) -> LeafOrder:
        request, problem = self.request, self.request.build_problem(embedding)
        if before:
            problem = replace(problem, preferred=closest_order(embedding.species, before))
        found = solve(embedding, problem, request)
        already_tried = request.strategy == "auto" and not self.steadiness
        if before and found.arrangement.species != problem.preferred and not already_tried:
            with contextlib.suppress(MSCError):  # `planar` may have no drawing in this species order
                kept = solve(embedding, problem.with_species_fixed(), request)
                if kept.crossings <= found.crossings + self.steadiness:
                    found = replace(kept, lower_bound=found.lower_bound)
        return request.leaf_order(embedding, problem, found)


def closest_order(species: Tree, before: Names) -> tuple[int, ...]:
    """Children sorted by the mean of their species' earlier places: the earlier order, if the tree allows it."""
    place = {name: i for i, name in enumerate(before)}
    total = [place.get(name, len(place)) for name in species.tip_names]
    for kids in species.children[species.ntips :]:
        total.append(sum(total[child] for child in kids))
    ordered = [sorted(kids, key=lambda child: total[child] / len(species.tips[child])) for kids in species.children]
    return tuple(species.tip_order(ordered))


def steady_orders(items: Iterable[Item], total: int, step: Step, workers: Workers) -> list[LeafOrder | None]:
    """An order for each item; None for a bad one that is skipped."""
    return list(workers.collect(_outcomes(items, total, step, workers), total, "Ordering"))


def _outcomes(items: Iterable[Item], total: int, step: Step, workers: Workers) -> Iterator[Outcome]:
    before: Names = ()
    mirrored = False
    batches = workers.batches(_run_batch, items, total, lambda: (step, before))
    with contextlib.closing(batches):  # type: ignore[type-var]
        for batch, guessed in batches:
            for item, (start, guess) in zip(batch, guessed, strict=True):
                outcome = guess if start == before else step(item, before)
                before = step.after(outcome, before)
                if outcome.value is not None and before:
                    outcome = outcome._replace(value=_mirror(outcome.value)) if mirrored else outcome
                    mirrored = outcome.value.species != before
                yield outcome


def _run_batch(batch: Sequence[Item], step: Step, before: Names) -> list[tuple[Names, Outcome]]:
    results = []
    for item in batch:
        results.append((before, step(item, before)))
        before = step.after(results[-1][1], before)
    return results


def _mirror(order: LeafOrder) -> LeafOrder:
    panels = groupby(order.genes, key=lambda leaf: order.panels and leaf[0])
    genes = tuple(leaf for _, leaves in panels for leaf in reversed(list(leaves)))
    return replace(order, species=order.species[::-1], genes=genes)
