"""The strategy `ftt`: a quick rule that orders the leaves for a fixed species order.

This is the linear-time heuristic of Klawitter et al. (2022) for their "fixed tree-in-tree" problem, whose cases F1 to
F4 are marked below. It places blocks, which are maximal gene subtrees within one species. It goes through the
coalescences from the youngest, and when one joins a block to a lineage from elsewhere, it puts the block as far
toward that lineage as there is still room. So each species fills up from both sides toward its middle.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget, Solution


def ftt(problem: Problem, budget: Budget) -> Solution:
    """Return the heuristic's order of the leaves for the preferred species order."""
    return stack_leaves(problem, problem.preferred)


def stack_leaves(problem: Problem, species_order: Sequence[int]) -> Solution:
    """Return the heuristic's order of the leaves for any species order."""
    leaf_orders = tuple(_LeafStacks(panel, species_order).fill() for panel in problem.panels)
    return Solution.counted(problem, Arrangement(tuple(species_order), leaf_orders))


class _LeafStacks:
    """A left and a right stack of leaves in each species of a panel, with room between them for the unplaced blocks."""

    def __init__(self, panel: PanelProblem, species_order: Sequence[int]) -> None:
        """Start with empty stacks."""
        self._panel = panel
        self._species_order = species_order
        self._species_lefts = panel.species_lefts(species_order)
        self._root_shares = _root_shares(panel)
        # For each species, its stacked leaves from the outside inward, and the x at which the room between them ends.
        self._left_stack: list[list[int]] = [[] for _ in species_order]
        self._right_stack: list[list[int]] = [[] for _ in species_order]
        self._room_left = list(self._species_lefts)
        self._room_right = [left + width for left, width in zip(self._room_left, panel.species_width, strict=True)]
        # The x of each vertex above the blocks that has been placed.
        self._x: dict[int, float] = {}

    def fill(self) -> tuple[int, ...]:
        """Stack all blocks, and return the panel's leaves from left to right."""
        panel = self._panel
        for vertex in panel.inner:
            if vertex in panel.transfers:
                self._x[vertex] = self._place_transfer(vertex)
            elif panel.sole_species[vertex] == MIXED:  # a vertex within a block waits for its block (F1)
                self._x[vertex] = self._place_coalescence(vertex)
        for block in panel.blocks:
            is_whole_gene_tree = panel.parent[block] == len(panel.children)
            if is_whole_gene_tree:
                self._push(block, on_left=True)
        leaves: list[int] = []
        for tip in self._species_order:
            leaves += self._left_stack[tip]
            leaves += reversed(self._right_stack[tip])
        return tuple(leaves)

    def _place_coalescence(self, vertex: int) -> float:
        """Stack the blocks among a coalescence's children, each toward its siblings, and return the coalescence's x."""
        children = self._panel.children[vertex]
        sole_species = self._panel.sole_species
        child_xs = []
        for child in children:
            tip = sole_species[child]
            if tip == MIXED:
                child_xs.append(self._x[child])
            else:  # until it is stacked, a block counts as standing in the middle of its species' room
                child_xs.append((self._room_left[tip] + self._room_right[tip]) / 2)
        total = sum(child_xs)
        for index, child in enumerate(children):
            if sole_species[child] != MIXED:  # F2 and F3
                siblings_x = (total - child_xs[index]) / (len(children) - 1)
                child_xs[index] = self._push(child, on_left=siblings_x <= child_xs[index])
        return (min(child_xs) + max(child_xs)) / 2  # F4

    def _place_transfer(self, vertex: int) -> float:
        """Return the x at which a transfer lands. A block that moves is first stacked on the side that it leaves by."""
        panel = self._panel
        transfer = panel.transfers[vertex]
        (child,) = panel.children[vertex]
        left, right = panel.clade_extent(transfer.entered_tips, self._species_lefts)
        tip = panel.sole_species[child]
        start = self._x[child] if tip == MIXED else self._push(child, on_left=left < self._species_lefts[tip])
        return transfer.landing(start, left, right)

    def _push(self, block: int, *, on_left: bool) -> float:
        """Put a block on a stack of its species, turned so that its root is on the outer side. Return the root's x."""
        tip = self._panel.sole_species[block]
        leaves = self._panel.blocks[block]
        width = len(leaves) * self._panel.slot_width[tip]
        root_share = self._root_shares[block]
        outside_first = leaves if root_share <= 0.5 else leaves[::-1]
        root_inset = min(root_share, 1 - root_share) * width
        if on_left:
            self._left_stack[tip].extend(outside_first)
            self._room_left[tip] += width
            return self._room_left[tip] - width + root_inset
        self._right_stack[tip].extend(outside_first)
        self._room_right[tip] -= width
        return self._room_right[tip] + width - root_inset


def _root_shares(panel: PanelProblem) -> dict[int, float]:
    """Return how far along its block, from 0 at the left to 1 at the right, each block's root stands in input order."""
    x = [leaf + 0.5 for leaf in range(panel.nleaves)]
    for children in panel.children[panel.nleaves :]:
        x.append((x[children[0]] + x[children[-1]]) / 2)
    return {block: (x[block] - leaves[0]) / len(leaves) for block, leaves in panel.blocks.items()}
