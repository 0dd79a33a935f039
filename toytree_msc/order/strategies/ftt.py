"""The strategy `ftt`: the paper's linear-time heuristic for a fixed species order."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.order.problem.definition import MIXED, Arrangement, PanelProblem, Problem
from toytree_msc.order.problem.solution import Budget, Solution


def ftt(problem: Problem, budget: Budget) -> Solution:
    """Fill each species from both sides, each block on the side of the lineage that it joins."""
    return fill(problem, problem.preferred)


def fill(problem: Problem, species: Sequence[int]) -> Solution:
    leaves = tuple(_Stacks(panel, species).fill() for panel in problem.panels)
    return Solution.counted(problem, Arrangement(tuple(species), leaves))


class _Stacks:
    """A left and a right stack per species, with the unplaced blocks between them."""

    def __init__(self, panel: PanelProblem, species: Sequence[int]) -> None:
        self.panel, self.species = panel, species
        self.edges = panel.edges(species)
        self.low = list(self.edges)
        self.high = [edge + width for edge, width in zip(self.low, panel.width, strict=True)]
        self.left: list[list[int]] = [[] for _ in species]
        self.right: list[list[int]] = [[] for _ in species]
        self.share = _root_shares(panel)

    def fill(self) -> tuple[int, ...]:
        panel, pure = self.panel, self.panel.pure
        x: dict[int, float] = {}
        for vertex in panel.inner:
            if pure[vertex] != MIXED:  # F1
                continue
            kids = panel.children[vertex]
            if vertex in panel.transfers:
                x[vertex] = self.transfer(vertex, x)
                continue
            ends = [x[child] if pure[child] == MIXED else self.middle(pure[child]) for child in kids]
            total = sum(ends)
            for i, child in enumerate(kids):
                if pure[child] != MIXED:  # F2 and F3
                    partner = (total - ends[i]) / (len(kids) - 1)
                    ends[i] = self.push(child, on_left=partner <= ends[i])
            x[vertex] = (min(ends) + max(ends)) / 2  # F4
        for block in panel.leaves_below:
            if panel.parent[block] == len(panel.children):
                self.push(block, on_left=True)
        return tuple(leaf for tip in self.species for leaf in self.left[tip] + self.right[tip][::-1])

    def transfer(self, vertex: int, x: dict[int, float]) -> float:
        """A block that leaves goes on the side that it leaves by. Returns where it lands."""
        panel, (child,), transfer = self.panel, self.panel.children[vertex], self.panel.transfers[vertex]
        left, right = panel.extent(transfer.tips, self.edges)
        if panel.pure[child] != MIXED:
            x[child] = self.push(child, on_left=left < self.edges[panel.pure[child]])
        return transfer.landing(x[child], left, right)

    def middle(self, tip: int) -> float:
        return (self.low[tip] + self.high[tip]) / 2

    def push(self, block: int, on_left: bool) -> float:
        """Stack a block, turned so that its root is on the outer side. Returns the root's x."""
        tip, leaves = self.panel.pure[block], self.panel.leaves_below[block]
        width, share = len(leaves) * self.panel.slot[tip], self.share[block]
        (self.left if on_left else self.right)[tip].extend(leaves if share <= 0.5 else leaves[::-1])
        inset = min(share, 1 - share) * width
        if on_left:
            self.low[tip] += width
            return self.low[tip] - width + inset
        self.high[tip] -= width
        return self.high[tip] + width - inset


def _root_shares(panel: PanelProblem) -> dict[int, float]:
    """How far along its leaves, from 0 to 1, each block's root stands in input order."""
    x = [leaf + 0.5 for leaf in range(panel.nleaves)]
    for kids in panel.children[panel.nleaves :]:
        x.append((x[kids[0]] + x[kids[-1]]) / 2)
    return {block: (x[block] - leaves[0]) / len(leaves) for block, leaves in panel.leaves_below.items()}
