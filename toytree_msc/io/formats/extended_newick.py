"""Extended Newick with times, as SpeciesNetwork and PhyloNet write it: `((A:2,(B:1)#H1:1):1,(#H1:1,C:2):1);`."""

from __future__ import annotations

import math
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.hybrids import Hybrid, network_of, top_of
from toytree_msc.model.gene_flow.populations import Population
from toytree_msc.model.trees.heights import heights_if_any, rounding
from toytree_msc.model.trees.network_names import TAG
from toytree_msc.model.trees.population_sizes import population_sizes
from toytree_msc.model.trees.tree import Tree

SHARES = ("gamma", "phi")
NOISE = 1e-7
"""Of the network's height."""


def resolved(tree: Tree) -> Tree:
    """The tree itself, unless it has hybrid nodes. Of their parent edges, the one that most genes take stays."""
    if tree.network is not None or "#" not in "".join(tree.names) or not (pairs := _hybrids(tree)):
        return tree
    heights, slack = _heights(tree, pairs)
    parent, names, hybrids = list(tree.parent), [TAG.sub("", name) for name in tree.names], []
    for tag, (own, mirror) in pairs.items():
        shares = _shares(tree, tag, own, mirror)
        level = {node: heights[parent[node]] <= heights[node] for node in (own, mirror)}
        minor = level[own] if level[own] != level[mirror] else shares[own] < shares[mirror]
        side = own if minor else mirror
        main = own + mirror - side
        for child in tree.children[own]:
            parent[child] = main
        names[main] = names[side] = names[own] or names[mirror]
        hybrids.append(Hybrid(main, side, shares[side], level[side], "γ"))
    sizes, edges = population_sizes(tree, None), []
    for node, up in enumerate(parent):
        low, high = heights[node], top_of(heights, up)
        epoch = Epoch(low, high, sizes.bottom[node], sizes.top[node] if up >= 0 else sizes.bottom[node])
        features = {key: value for key, value in tree.features[node].items() if key not in SHARES}
        edges.append(Population(names[node], low, high, up, [epoch], features=features))
    origin = len(tree.children[tree.root]) == 1
    stem = tree.lengths[tree.children[tree.root][0]] if origin else sizes.root_length
    network = network_of(edges, hybrids, sizes.feature or "", tree.source, stem=stem)
    return replace(network, timing=tree.timing._replace(rounding=slack))


def _hybrids(tree: Tree) -> dict[str, tuple[int, int]]:
    """For each tag, the node that has the hybrid's children, and the one that only refers to it."""
    nodes: dict[str, list[int]] = {}
    for node, name in enumerate(tree.names):
        if match := TAG.search(name):
            nodes.setdefault(match[0], []).append(node)
    pairs = {}
    for tag, found in nodes.items():
        names = [tree.names[node] for node in found]
        refers = tag in names or len(set(names)) < len(names)
        if len(found) < 2 or not (found[0] < tree.ntips <= found[-1] or (refers and not tag[1].isdigit())):
            continue
        own = max(found, key=lambda node: (node >= tree.ntips, tree.names[node] != tag))
        inside = any(node in tree.tips[own] for node in found if node != own)
        if len(found) > 2 or inside or own == tree.root:
            raise tree.error(
                f"In this species network, the hybrid node {tag!r} must have two parents, and neither may descend from "
                "it. Mend the network."
            )
        pairs[tag] = own, sum(found) - own
    return pairs


def _heights(tree: Tree, pairs: dict[str, tuple[int, int]]) -> tuple[list[float], float]:
    """With both nodes of each hybrid at one height; and how far they can be off."""
    heights, first = heights_if_any(tree), next(iter(pairs))
    if heights is None:
        raise _untimed(tree, first, "some of its edges have no length")
    slack = 2 * rounding(tree, max(heights)) + NOISE * max(heights)
    if min(tree.lengths[:-1]) < -slack:
        raise _untimed(tree, first, "some of its edges have negative lengths")
    heights = [0.0 if node < tree.ntips and height <= slack else height for node, height in enumerate(heights)]
    for tag, (own, mirror) in pairs.items():
        if abs(heights[own] - heights[mirror]) > slack:
            raise _untimed(tree, tag, "its two parents put that node at different heights")
        heights[mirror] = heights[own]
    for own, mirror in pairs.values():  # an edge that is level but for rounding
        for node in (own, mirror):
            if heights[tree.parent[node]] - heights[node] <= slack / 1e3 or not tree.lengths[node]:
                heights[tree.parent[node]] = heights[node]
    for node in tree.inner:
        heights[node] = max(heights[node], *(heights[child] for child in tree.children[node]))
    return heights, slack


def _shares(tree: Tree, tag: str, own: int, mirror: int) -> dict[int, float]:
    """Of the hybrid's genes, by parent edge; NaN if the file has none."""
    one, other = (
        next((tree.features[n][key] for key in SHARES if key in tree.features[n]), None) for n in (own, mirror)
    )
    given = [share for share in (one, other) if share is not None]
    if not all(isinstance(share, float) and 0 <= share <= 1 for share in given) or (
        len(given) == 2 and abs(sum(given) - 1) > 0.011
    ):
        raise tree.error(
            f"In this species network, the inheritance probabilities of {tag!r} are {' and '.join(map(str, given))}. "
            "They must be from 0 to 1, and add up to 1. Mend them."
        )
    share = other if other is not None else 1 - one if one is not None else math.nan
    return {own: 1 - share if one is None else one, mirror: share}


def _untimed(tree: Tree, tag: str, why: str) -> MSCError:
    return tree.error(
        f"This is a species network without times, as from SNaQ or InferNetwork: it has the hybrid node {tag!r}, but "
        f"{why}. Gene flow is drawn only in a dated network, such as one from BPP or SpeciesNetwork."
    )
