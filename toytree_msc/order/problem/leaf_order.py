"""Orders by name, as users see and supply them.

Strategies work with numbers. This module gives their results names, and checks an order of names as it turns it back
into numbers. An order is valid if it keeps together each clade of species, the leaves of each species, and each gene
subtree that lies within one species.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, TypeVar

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.whole_tree import drawn_species_order
from toytree_msc.options.ordering import OrderOptions
from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Solution

Leaf = tuple[int, str]
"""A leaf as users name it: (locus index, leaf name)."""
Value = TypeVar("Value")


@dataclass(frozen=True)
class LeafOrder:
    """A left-to-right order of the species and of the gene trees' leaves.

    `MSCTree.order` returns one. Pass it to `draw_msc` as `order=` to draw the trees in that order.

    Attributes
    ----------
    species : tuple of str
        The names of the species, first to last.
    genes : tuple of (int, str)
        The leaves as (locus index, leaf name) pairs, first to last. With panels, one locus follows the other.
    crossings : int
        The number of crossings in a drawing with this order. With panels, it is their sum.
    lower_bound : int
        No valid order has fewer crossings than this.
    optimal : bool
        Whether `crossings` is proved to be the minimum. An order that is not proved may still be the best.
    strategy : str
        The name of the strategy that made the order.
    style : str
        The style of drawing that the crossings were counted for, and in which the order is drawn. Tubes and the
        rectangular style have the same crossings.
    panels : bool
        Whether they were counted for several panels, with one locus in each.
    width_scale : str
        The scale from population sizes to widths that they were counted for. It matters in the proportional style.

    Examples
    --------
    >>> msc = toytree_msc.MSCTree("((A:1,B:1):1,C:2);", "((A_1:2.5,C_1:2.5):0.5,B_1:3);")
    >>> order = msc.order()
    >>> order.species, order.crossings, order.optimal
    (('B', 'A', 'C'), 0, True)
    """

    species: tuple[str, ...]
    genes: tuple[Leaf, ...]
    crossings: int
    lower_bound: int
    optimal: bool
    strategy: str
    style: str = "tubes"
    panels: bool = False
    width_scale: str = "linear"
    _problem: str = field(default="", compare=False)
    """The digest of the problem that `lower_bound` was proved for."""
    _style_was_passed: bool = field(default=False, compare=False)
    """Whether the caller named the style. If not, an order for tubes is drawn as a figure without an order would be."""

    def __repr__(self) -> str:
        """Return a one-line summary, which leaves out the names."""
        proof = "optimal" if self.optimal else f"at least {self.lower_bound} needed"
        sizes = f"{len(self.species)} species and {len(self.genes)} leaves"
        return f"<LeafOrder of {sizes} by {self.strategy!r}: {self.crossings} crossings, {proof}>"


def named_order(
    embedding: Embedding, problem: Problem, solution: Solution, *, strategy: str, options: OrderOptions
) -> LeafOrder:
    """Return a solution as a LeafOrder, with names in place of numbers. The keywords are only recorded in it."""
    genes: list[Leaf] = []
    for panel, leaves in zip(problem.panels, solution.arrangement.leaves, strict=True):
        genes += [_named_leaf(embedding, panel, leaf) for leaf in leaves]
    return LeafOrder(
        species=tuple(embedding.species.names[tip] for tip in solution.arrangement.species),
        genes=tuple(genes),
        crossings=solution.crossings,
        lower_bound=solution.lower_bound,
        optimal=solution.optimal,
        strategy=strategy,
        style=options.style,
        panels=len(problem.panels) > 1,
        width_scale=options.width_scale,
        _problem=problem.digest,
        _style_was_passed=options.style_was_passed,
    )


def checked_solution(embedding: Embedding, problem: Problem, species: Any, genes: Any) -> Solution:
    """Return the solution for an order that is given by names, as in a LeafOrder, with its crossings counted.

    Raises MSCError unless the order is valid for the problem.
    """
    species_order = checked_species_order(embedding, species)
    if problem.fixed and species_order != problem.preferred:
        raise MSCError(
            "The order moves species although the species order is fixed. "
            "Keep the species in their fixed order, or leave out fixed_species= and fixed_order=."
        )
    leaf_orders = _numbered_leaves(embedding, problem, genes)
    for panel, leaf_order in zip(problem.panels, leaf_orders, strict=True):
        _check_leaf_order(embedding, panel, species_order, leaf_order)
    return Solution.counted(problem, Arrangement(species_order, leaf_orders))


def checked_species_order(embedding: Embedding, names: Any) -> tuple[int, ...]:
    """Return the tips for a list of species names. Raises MSCError unless it keeps every clade together.

    The list may leave out ghosts, the tips that are only sources of gene flow. They are put in where they fit. A
    collapsed clade may be listed by its own name, or by its species.
    """
    tree = embedding.species
    listed = drawn_species_order(embedding, _as_list(names))
    unlisted_ghosts = [tip for tip in sorted(embedding.ghosts) if tree.names[tip] not in listed]
    tip_named = {name: tip for tip, name in enumerate(tree.tip_names) if tip not in unlisted_ghosts}
    order = tuple(_look_up_once_each("species", listed, tip_named))
    for ghost in unlisted_ghosts:
        order = _with_ghost(embedding, order, ghost)
    split = _first_split_node(order, tree.children, tree.inner)
    if split is not None:
        raise MSCError(f"The species order splits {tree.label(split)}. Keep each clade together.")
    return order


def _with_ghost(embedding: Embedding, order: tuple[int, ...], ghost: int) -> tuple[int, ...]:
    """Return a species order with a ghost put beside its nearest relatives, on the side that its genes flow to."""
    tree = embedding.species
    clade = ghost
    while clade != tree.root and not set(order).intersection(tree.tips[clade]):
        clade = tree.parent[clade]
    relatives_places = [place for place, tip in enumerate(order) if tip in tree.tips[clade]]
    first = min(relatives_places, default=0)
    last = max(relatives_places, default=0)

    destinations = [event.destination for event in embedding.events if event.source == ghost]
    recipients = {tip for branch in destinations for tip in tree.tips[branch]}
    middle = (first + last) / 2
    recipients_offset = sum(place - middle for place, tip in enumerate(order) if tip in recipients)
    ghost_place = first if recipients_offset < 0 else last + 1
    return (*order[:ghost_place], ghost, *order[ghost_place:])


def _numbered_leaves(embedding: Embedding, problem: Problem, genes: Any) -> tuple[tuple[int, ...], ...]:
    """Return each panel's leaves in the order in which `genes` names them. It must name every leaf once."""
    # A pair may have become a list, as it does in JSON.
    listed = [tuple(pair) if isinstance(pair, list) else pair for pair in _as_list(genes)]
    panel_and_leaf = {}
    for index, panel in enumerate(problem.panels):
        for leaf in range(panel.nleaves):
            panel_and_leaf[_named_leaf(embedding, panel, leaf)] = (index, leaf)
    leaf_orders: list[list[int]] = [[] for _ in problem.panels]
    for index, leaf in _look_up_once_each("leaves", listed, panel_and_leaf):
        leaf_orders[index].append(leaf)
    return tuple(map(tuple, leaf_orders))


def _check_leaf_order(
    embedding: Embedding, panel: PanelProblem, species_order: Sequence[int], leaf_order: Sequence[int]
) -> None:
    """Raise MSCError unless a panel's leaves follow the species order, and split no subtree within one species."""
    species_passed = [tip for tip, _ in groupby(panel.branch[leaf] for leaf in leaf_order)]
    species_with_leaves = [tip for tip in species_order if panel.species_leaves[tip]]
    if species_passed != species_with_leaves:
        raise MSCError("The order must keep each species' leaves together, in the order of the species.")
    within_one_species = [vertex for vertex in panel.inner if panel.sole_species[vertex] != MIXED]
    split = _first_split_node(leaf_order, panel.children, within_one_species)
    if split is not None:
        locus_index, gene_vertex = panel.origin[split]
        locus = embedding.loci[locus_index]
        raise MSCError(
            f"The order splits {locus.tree.label(gene_vertex)} of locus {locus.name!r}. "
            "Keep each gene subtree that lies within one species together."
        )


def _named_leaf(embedding: Embedding, panel: PanelProblem, leaf: int) -> Leaf:
    """Return a panel's leaf as (locus index, leaf name)."""
    locus, gene_vertex = panel.origin[leaf]
    return locus, embedding.loci[locus].tree.names[gene_vertex]


def _as_list(order: Any) -> list[Any]:
    """Return the items of an order that a user gave. Raises MSCError if it is text, or has no items to go through."""
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise MSCError(f"An order must be a list, not {order!r}.")
    return list(order)


def _look_up_once_each(what: str, names: Sequence[Any], value_of: Mapping[Any, Value]) -> list[Value]:
    """Return the value of each name. Raises MSCError unless `names` has each key of `value_of` exactly once.

    `what` is the word for the named things in the message.
    """
    rule = f"The order must list these trees' {what} once each"
    unknown = [name for name in names if not isinstance(name, Hashable) or name not in value_of]
    if unknown:
        raise MSCError(f"{rule}; unknown: {comma_list(unknown)}.")
    counts = Counter(names)
    missing = [name for name in value_of if name not in counts]
    if missing:
        raise MSCError(f"{rule}; missing: {comma_list(missing)}.")
    repeated = [name for name, count in counts.items() if count > 1]
    if repeated:
        raise MSCError(f"{rule}; repeated: {comma_list(repeated)}.")
    return [value_of[name] for name in names]


def _first_split_node(tip_order: Sequence[int], children: Sequence[Sequence[int]], nodes: Iterable[int]) -> int | None:
    """Return the first of `nodes` whose tips do not stand side by side in `tip_order`, or None if there is none.

    `nodes` are inner nodes of a species tree or a gene tree, children before their parents.
    """
    first_place = {tip: place for place, tip in enumerate(tip_order)}
    ntips = dict.fromkeys(tip_order, 1)
    for node in nodes:
        first_place[node] = min(first_place[child] for child in children[node])
        ntips[node] = sum(ntips[child] for child in children[node])
        past_last_place = max(first_place[child] + ntips[child] for child in children[node])
        if past_last_place - first_place[node] != ntips[node]:
            return node
    return None
