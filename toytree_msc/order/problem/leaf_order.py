"""Orders by name, as users see and supply them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding
from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Solution

Leaf = tuple[int, str]


@dataclass(frozen=True)
class LeafOrder:
    """A left-to-right order of the species and of the gene trees' leaves.

    Attributes
    ----------
    species
        Species names, first to last.
    genes
        (locus index, leaf name) pairs, first to last. With panels, one locus after the other.
    crossings
        The crossings that a drawing in this order has; with panels, their sum.
    lower_bound
        No valid order has fewer crossings than this.
    optimal
        Whether `crossings` is proved to be the minimum.
    strategy, style, panels, width_scale
        What made the order, and the drawing that it was counted for.
    """

    species: tuple[str, ...]
    genes: tuple[Leaf, ...]
    crossings: int
    lower_bound: int
    optimal: bool
    strategy: str
    style: str = "rectangular"
    panels: bool = False
    width_scale: str = "linear"
    _problem: str = field(default="", compare=False)
    """The digest of the problem that `lower_bound` was proved for."""

    def __repr__(self) -> str:
        proof = "optimal" if self.optimal else f"at least {self.lower_bound} needed"
        sizes = f"{len(self.species)} species and {len(self.genes)} leaves"
        return f"<LeafOrder of {sizes} by {self.strategy!r}: {self.crossings} crossings, {proof}>"


def name_order(
    embedding: Embedding, problem: Problem, found: Solution, strategy: str, style: str, width_scale: str
) -> LeafOrder:
    species = tuple(embedding.species.names[tip] for tip in found.arrangement.species)
    panels = zip(problem.panels, found.arrangement.leaves, strict=True)
    genes = tuple(_leaf(embedding, panel, leaf) for panel, leaves in panels for leaf in leaves)
    counts, apart = (found.crossings, found.lower_bound, found.optimal), len(problem.panels) > 1
    return LeafOrder(species, genes, *counts, strategy, style, apart, width_scale, problem.digest)


def species_order(embedding: Embedding, names: Any) -> tuple[int, ...]:
    """The tips for a list of species names, which must keep every clade together. It may leave out the ghosts."""
    tree, given = embedding.species, _items(names)
    left_out = [tip for tip in sorted(embedding.ghosts) if tree.names[tip] not in given]
    number = {name: tip for tip, name in enumerate(tree.tip_names) if tip not in left_out}
    order = _numbered("species", given, number)
    for ghost in left_out:
        order = _with_ghost(embedding, order, ghost)
    split = _first_split(order, tree.children, tree.inner)
    if split is not None:
        raise MSCError(f"The species order splits {tree.label(split)}. Keep each clade together.")
    return order


def _with_ghost(embedding: Embedding, order: tuple[int, ...], ghost: int) -> tuple[int, ...]:
    """Beside its nearest relatives, on the side of its recipients."""
    tree, node = embedding.species, ghost
    while node != tree.root and not set(order).intersection(tree.tips[node]):
        node = tree.parent[node]
    near = [place for place, tip in enumerate(order) if tip in tree.tips[node]] or [0]
    fed = {tip for event in embedding.events if event.source == ghost for tip in tree.tips[event.destination]}
    before = sum(place - (near[0] + near[-1]) / 2 for place, tip in enumerate(order) if tip in fed) < 0
    place = near[0] if before else near[-1] + 1
    return (*order[:place], ghost, *order[place:])


def checked_solution(embedding: Embedding, problem: Problem, species: Any, genes: Any) -> Solution:
    """Validate an order given by names, and count it."""
    tips = species_order(embedding, species)
    if problem.fixed and tips != problem.preferred:
        raise MSCError("The order moves species although the species order is fixed.")
    keys = [(panel, leaf) for panel in problem.panels for leaf in range(panel.nleaves)]
    pairs = [tuple(pair) if isinstance(pair, list) else pair for pair in _items(genes)]
    order = [keys[i] for i in _numbered("leaves", pairs, {_leaf(embedding, *key): i for i, key in enumerate(keys)})]
    leaves = tuple(tuple(leaf for owner, leaf in order if owner is panel) for panel in problem.panels)
    for panel, row in zip(problem.panels, leaves, strict=True):
        if [tip for tip, _ in groupby(panel.branch[leaf] for leaf in row)] != [t for t in tips if panel.members[t]]:
            raise MSCError("The order must keep each species' leaves together, in the order of the species.")
        split = _first_split(row, panel.children, [v for v in panel.inner if panel.pure[v] != MIXED])
        if split is not None:
            locus, node = panel.origin[split]
            raise MSCError(
                f"The order splits {embedding.loci[locus].tree.label(node)} of locus {embedding.loci[locus].name!r}. "
                "Keep each gene subtree that lies within one species together."
            )
    return Solution.counted(problem, Arrangement(tips, leaves))


def _leaf(embedding: Embedding, panel: PanelProblem, leaf: int) -> Leaf:
    locus, node = panel.origin[leaf]
    return locus, embedding.loci[locus].tree.names[node]


def _items(value: Any) -> list[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise MSCError(f"An order must be a list, not {value!r}.")
    return list(value)


def _numbered(what: str, items: Sequence[Any], number: dict[Any, int]) -> tuple[int, ...]:
    unknown = [item for item in items if not isinstance(item, Hashable) or item not in number]
    counts = Counter(() if unknown else items)
    faults = {
        "unknown": unknown,
        "missing": [item for item in number if item not in counts],
        "repeated": [item for item, count in counts.items() if count > 1],
    }
    for fault, culprits in faults.items():
        if culprits:
            raise MSCError(f"The order must list these trees' {what} once each; {fault}: {comma_list(culprits)}.")
    return tuple(number[item] for item in items)


def _first_split(order: Sequence[int], children: Sequence[Sequence[int]], nodes: Iterable[int]) -> int | None:
    """The first of `nodes`, which come children first, whose tips are not consecutive."""
    spans = {tip: (i, i + 1) for i, tip in enumerate(order)}
    for node in nodes:
        starts, stops = zip(*(spans[child] for child in children[node]), strict=True)
        spans[node] = min(starts), max(stops)
        if max(stops) - min(starts) != sum(stops) - sum(starts):
            return node
    return None
