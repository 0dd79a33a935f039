"""Turn a dated network in extended Newick, as SpeciesNetwork and PhyloNet write it, into a tree with gene flow.

    ((A:2,(B:1)#H1[&gamma=0.7]:1):1,(#H1:1,C:2):1);

A hybrid node has two parents, so it is written twice, with one tag (`#H1`). Once it has its children (B); the other,
its mirror node, only refers to it. `gamma` is the inheritance probability: the share of the hybrid's genes that come
by that parent edge. One parent edge stays in the species tree, and the other becomes a pulse of gene flow.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.hybrids import Hybrid, edge_top, tree_from_network
from toytree_msc.model.gene_flow.populations import Population
from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.network_names import HYBRID_TAG
from toytree_msc.model.trees.population_sizes import PopulationSizes, population_sizes
from toytree_msc.model.trees.tree import Tree

_INHERITANCE_FEATURES = ("gamma", "phi")
"""The names under which programs write an inheritance probability."""

_INHERITANCE_SYMBOL = "γ"
"""Labels the strength of these pulses in a figure."""

_INHERITANCE_TOLERANCE = 0.011
"""How far from 1 a hybrid's two probabilities may add up, which allows for rounding to two decimals."""

_HEIGHT_NOISE = 1e-7
"""How far two heights may differ beyond the rounding of the lengths, as a share of the network's height."""

_ZERO_LENGTH_DIVISOR = 1e3
"""A parent edge takes no time if it is this many times shorter than the tolerance for heights."""


class _TaggedNodes(NamedTuple):
    """The two nodes that stand for one hybrid. The branch above each is one of the hybrid's parent edges."""

    tag: str
    hybrid: int
    """The node that has the hybrid's children."""
    mirror: int
    """The node that only refers to it."""


def resolve_hybrids(tree: Tree) -> Tree:
    """Return the species tree with gene flow that a parsed network stands for, or the tree itself if it is none."""
    if tree.network is not None or "#" not in "".join(tree.names):
        return tree
    pairs = _find_tagged_nodes(tree)
    if not pairs:
        return tree
    heights, tolerance = _network_heights(tree, pairs)
    parents = list(tree.parent)
    names = [HYBRID_TAG.sub("", name) for name in tree.names]
    hybrids = []
    for pair in pairs:
        hybrid = _choose_pulse_edge(tree, pair, heights, parents)
        hybrids.append(hybrid)
        for child in tree.children[pair.hybrid]:
            parents[child] = hybrid.tree_edge
        names[pair.hybrid] = names[pair.mirror] = names[pair.hybrid] or names[pair.mirror]

    sizes = population_sizes(tree, pop_sizes=None)
    species = tree_from_network(
        _edges_as_populations(tree, names=names, parents=parents, heights=heights, sizes=sizes),
        hybrids,
        size_feature=sizes.feature or "",
        where=tree.source,
        root_length=_root_length(tree, sizes),
    )
    return replace(species, timing=tree.timing._replace(rounding=tolerance))


def _find_tagged_nodes(tree: Tree) -> list[_TaggedNodes]:
    """Return the two nodes of each hybrid. A hybrid with more parents, or one that descends from itself, is refused."""
    nodes_by_tag: dict[str, list[int]] = {}
    for node, name in enumerate(tree.names):
        if match := HYBRID_TAG.search(name):
            nodes_by_tag.setdefault(match.group(), []).append(node)
    pairs = []
    for tag, nodes in nodes_by_tag.items():
        if not _marks_a_hybrid(tree, tag, nodes):
            continue
        # The hybrid is the inner node or, of two tips such as `B#H1` and `#H1`, the one with a name.
        hybrid = max(nodes, key=lambda node: (node >= tree.ntips, tree.names[node] != tag))
        mirrors = [node for node in nodes if node != hybrid]
        if len(mirrors) > 1 or mirrors[0] in tree.tips[hybrid] or hybrid == tree.root:
            raise tree.error(
                f"In this species network, the hybrid node {tag!r} must have two parents, and neither may descend from "
                "it. Write the tag exactly twice: on the hybrid's subtree, and on a tip outside of that subtree."
            )
        pairs.append(_TaggedNodes(tag, hybrid, mirror=mirrors[0]))
    return pairs


def _marks_a_hybrid(tree: Tree, tag: str, nodes: Sequence[int]) -> bool:
    """Return whether the nodes that end in a tag stand for a hybrid, unlike the two species `A#1` and `B#1`.

    They do if there are both tips and inner nodes among them. Otherwise the tag must have letters, as in `#H1`, and one
    name must refer to another: by being the bare tag, or the same name again.
    """
    if len(nodes) < 2:
        return False
    if min(nodes) < tree.ntips <= max(nodes):
        return True
    names = [tree.names[node] for node in nodes]
    has_letters = not tag.removeprefix("#").isdigit()
    return has_letters and (tag in names or len(set(names)) < len(names))


def _network_heights(tree: Tree, pairs: Sequence[_TaggedNodes]) -> tuple[list[float], float]:
    """Return the height of each node, and the tolerance: how far the rounding of the lengths can have moved them.

    What differs by rounding alone is made equal. A network whose lengths are no times is refused.
    """
    heights = heights_if_any(tree)
    if heights is None:
        raise _undated_error(tree, pairs[0].tag, "some of its edges have no length")
    tolerance = 2 * rounding_error(tree, max(heights)) + _HEIGHT_NOISE * max(heights)
    if min(tree.lengths[: tree.root]) < -tolerance:
        raise _undated_error(tree, pairs[0].tag, "some of its edges have negative lengths")

    for tip in range(tree.ntips):
        if heights[tip] <= tolerance:
            heights[tip] = 0.0
    for pair in pairs:
        if abs(heights[pair.hybrid] - heights[pair.mirror]) > tolerance:
            raise _undated_error(tree, pair.tag, "its two parents put that node at different heights")
        heights[pair.mirror] = heights[pair.hybrid]
    for pair in pairs:
        for node in (pair.hybrid, pair.mirror):
            parent = tree.parent[node]
            if heights[parent] - heights[node] <= tolerance / _ZERO_LENGTH_DIVISOR or tree.lengths[node] == 0:
                heights[parent] = heights[node]
    for node in tree.inner:  # None of this may leave a node below its children.
        heights[node] = max(heights[node], *(heights[child] for child in tree.children[node]))
    return heights, tolerance


def _choose_pulse_edge(tree: Tree, pair: _TaggedNodes, heights: Sequence[float], parents: Sequence[int]) -> Hybrid:
    """Decide which of a hybrid's parent edges becomes the pulse, and which stays in the tree.

    If just one of them takes no time, it is the pulse. Otherwise the one that fewer genes take is, or the mirror
    node's if the probabilities are equal or unknown.
    """
    probabilities = _inheritance_probabilities(tree, pair)
    takes_no_time = {node: heights[parents[node]] <= heights[node] for node in (pair.hybrid, pair.mirror)}
    if takes_no_time[pair.hybrid] != takes_no_time[pair.mirror]:
        hybrid_edge_is_pulse = takes_no_time[pair.hybrid]
    else:
        hybrid_edge_is_pulse = probabilities[pair.hybrid] < probabilities[pair.mirror]
    pulse_edge = pair.hybrid if hybrid_edge_is_pulse else pair.mirror
    return Hybrid(
        tree_edge=pair.mirror if hybrid_edge_is_pulse else pair.hybrid,
        pulse_edge=pulse_edge,
        strength=probabilities[pulse_edge],
        pulse_takes_no_time=takes_no_time[pulse_edge],
        symbol=_INHERITANCE_SYMBOL,
    )


def _inheritance_probabilities(tree: Tree, pair: _TaggedNodes) -> dict[int, float]:
    """Return the probability of each of a hybrid's parent edges, by the node below it.

    A file may give one, both or neither. With neither, both are NaN.
    """
    of_hybrid = _written_probability(tree, pair.hybrid)
    of_mirror = _written_probability(tree, pair.mirror)
    written = [value for value in (of_hybrid, of_mirror) if value is not None]
    are_probabilities = all(isinstance(value, float) and 0 <= value <= 1 for value in written)
    if not are_probabilities or (len(written) == 2 and abs(sum(written) - 1) > _INHERITANCE_TOLERANCE):
        raise tree.error(
            f"In this species network, the inheritance probabilities of {pair.tag!r} are "
            f"{' and '.join(map(str, written))}. They must be from 0 to 1, and add up to 1. "
            "Correct one of them, or give only one."
        )
    if not written:
        return {pair.hybrid: math.nan, pair.mirror: math.nan}
    return {
        pair.hybrid: 1 - of_mirror if of_hybrid is None else of_hybrid,
        pair.mirror: 1 - of_hybrid if of_mirror is None else of_mirror,
    }


def _written_probability(tree: Tree, node: int) -> Any:
    """Return what the file gives as a node's inheritance probability, unchecked, or None."""
    for feature in _INHERITANCE_FEATURES:
        if feature in tree.features[node]:
            return tree.features[node][feature]
    return None


def _edges_as_populations(
    tree: Tree, *, names: Sequence[str], parents: Sequence[int], heights: Sequence[float], sizes: PopulationSizes
) -> list[Population]:
    """Return the edge above each node as a population of one epoch. The root's has a constant size."""
    populations = []
    for node, parent in enumerate(parents):
        low = heights[node]
        high = edge_top(heights, parent)
        size_high = sizes.top[node] if parent >= 0 else sizes.bottom[node]
        epoch = Epoch(low, high, size_low=sizes.bottom[node], size_high=size_high)
        features = {key: value for key, value in tree.features[node].items() if key not in _INHERITANCE_FEATURES}
        populations.append(Population(names[node], low, high, parent=parent, epochs=[epoch], features=features))
    return populations


def _root_length(tree: Tree, sizes: PopulationSizes) -> float:
    """Return the length of the root's branch. In SpeciesNetwork's files it ends in the origin, a unary node."""
    outermost_children = tree.children[tree.root]
    if len(outermost_children) == 1:
        return tree.lengths[outermost_children[0]]
    return sizes.root_length


def _undated_error(tree: Tree, tag: str, reason: str) -> MSCError:
    """Return the error for a network without times. `reason` says how that shows."""
    return tree.error(
        f"This is a species network without times, as from SNaQ or InferNetwork: it has the hybrid node {tag!r}, but "
        f"{reason}. Gene flow is drawn only in a dated network, such as one from BPP or SpeciesNetwork."
    )
