"""Which horizontals and verticals of a panel are level with each other in a place where they may cross."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from toytree_msc.model.trees.tree import Tree
from toytree_msc.order.problem.definition import MIXED, PanelProblem


def level_pairs(species: Tree, panel: PanelProblem, over: Sequence[int]) -> Iterator[tuple[int, int]]:
    """`over` has the lowest species node whose stretch holds each vertex, whatever the order."""
    return (_with_transfers if panel.transfers else _within_branches)(species, panel, over)


def _within_branches(species: Tree, panel: PanelProblem, over: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Two lines can cross only if one joins several species, among them those of the other."""
    tips, pure = species.tips, panel.pure
    held: list[list[int]] = [[] for _ in species.children]
    for vertex, branch in enumerate(panel.branch):
        held[branch].append(vertex)
    leaving: list[tuple[dict[int, None], dict[int, None]]] = []
    for branch, kids in enumerate(species.children):
        lines = {v: None for child in kids for v in leaving[child][0]}
        mixed = {v: None for child in kids for v in leaving[child][1]}
        for u in held[branch]:
            for child in panel.children[u]:
                del lines[child]
                mixed.pop(child, None)
            for v in lines if pure[u] == MIXED else mixed:
                low, high = sorted((over[u], over[v]))
                if tips[low].start in tips[high]:
                    yield u, v
            lines[u] = None
            if pure[u] == MIXED:
                mixed[u] = None
        leaving.append((lines, mixed))


def _with_transfers(species: Tree, panel: PanelProblem, over: Sequence[int]) -> Iterator[tuple[int, int]]:
    """One sweep through all branches, with the lines that are under way kept by the node that they stand over."""
    pure, lines = panel.pure, dict[int, dict[int, None]]()
    for leaf in range(panel.nleaves):
        lines.setdefault(over[leaf], {})[leaf] = None
    for u in panel.inner:
        transfer = panel.transfers.get(u)
        bundle = transfer.bundle if transfer else range(u, u + 1)
        for child in (child for w in bundle for child in panel.children[w]) if u == bundle.start else ():
            del lines[over[child]][child]
            if not lines[over[child]]:
                del lines[over[child]]
        span = species.ancestor((over[u], over[panel.children[u][0]]))
        for node, found in lines.items():
            if species.is_below(node, span) or species.is_below(span, node):
                yield from ((u, v) for v in found if MIXED in (pure[u], pure[v]) and panel.born.get(v, 0) <= u)
        for w in bundle if u == bundle[-1] else ():
            lines.setdefault(over[w], {})[w] = None
