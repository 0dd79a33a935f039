"""Turn a dated network in extended Newick, as SpeciesNetwork and PhyloNet write it, into a tree with gene flow.

    ((A:2,(B:1)#H1[&gamma=0.7]:1):1,(#H1:1,C:2):1);

A hybrid node has two parents, so it is written twice, with one tag (`#H1`). Once it has its children (B); the other,
its mirror node, only refers to it. `gamma` is the inheritance probability: the share of the hybrid's genes that come
by that parent edge. One parent edge stays in the species tree, and the other becomes a pulse of gene flow.

A network without times has no heights for its pulses. It becomes an UndatedNetwork, which holds only its major tree.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.errors import comma_list
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.gene_flow.hybrids import Hybrid, edge_top, tree_from_network
from toytree_msc.model.gene_flow.populations import Population
from toytree_msc.model.gene_flow.undated_network import UndatedNetwork
from toytree_msc.model.trees.heights import heights_if_any, rounding_error
from toytree_msc.model.trees.network_names import HYBRID_TAG
from toytree_msc.model.trees.population_sizes import PopulationSizes, population_sizes
from toytree_msc.model.trees.pruning import prune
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

_LETTERS_AND_NUMBER = re.compile(r"#[A-Za-z]+\d+")
"""A tag such as `#H1` or `#LGT2`, which is unlikely to be part of an ordinary name."""


class _UndatedError(Exception):
    """A network's lengths are no times. The message says how that shows."""

    def __init__(self, tag: str, reason: str) -> None:
        """Take the tag of a hybrid, and the reason as words to follow "but"."""
        super().__init__(f"it has the hybrid node {tag!r}, but {reason}")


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
    _refuse_cycles(tree, pairs)
    try:
        heights, tolerance = _network_heights(tree, pairs)
    except _UndatedError as error:
        return _undated_network(tree, pairs, evidence=str(error))
    parents = list(tree.parent)
    names = _names_without_tags(tree, pairs)
    hybrids = []
    for pair in pairs:
        hybrid = _choose_pulse_edge(tree, pair, heights, parents)
        hybrids.append(hybrid)
        for child in tree.children[pair.hybrid]:
            parents[child] = hybrid.tree_edge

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

    They do if there are both tips and inner nodes among them. Otherwise one name must refer to another: by being the
    bare tag, or by being the same name again with a tag like `#H1`.
    """
    if len(nodes) < 2:
        return False
    if min(nodes) < tree.ntips <= max(nodes):
        return True
    names = [tree.names[node] for node in nodes]
    if tag in names:
        return True
    return bool(_LETTERS_AND_NUMBER.fullmatch(tag)) and len(set(names)) < len(names)


def _refuse_cycles(tree: Tree, pairs: Sequence[_TaggedNodes]) -> None:
    """Raise an MSCError if some hybrids descend from each other."""
    remaining = list(pairs)
    while remaining:
        above_others = [
            pair for pair in remaining if any(other.mirror in tree.tips[pair.hybrid] for other in remaining)
        ]
        if len(above_others) == len(remaining):
            raise tree.error(
                f"In this species network, the hybrid nodes {comma_list(pair.tag for pair in remaining)} descend from "
                "each other. Check where their tags stand."
            )
        remaining = above_others


def _names_without_tags(tree: Tree, pairs: Sequence[_TaggedNodes]) -> list[str]:
    """Return the nodes' names, in which both nodes of a hybrid have its name without the tag. Others keep their `#`."""
    names = list(tree.names)
    for pair in pairs:
        name = names[pair.hybrid].removesuffix(pair.tag) or names[pair.mirror].removesuffix(pair.tag)
        names[pair.hybrid] = names[pair.mirror] = name
    return names


def _network_heights(tree: Tree, pairs: Sequence[_TaggedNodes]) -> tuple[list[float], float]:
    """Return the height of each node, and the tolerance: how far the rounding of the lengths can have moved them.

    What differs by rounding alone is made equal. A network whose lengths are no times raises an _UndatedError.
    """
    heights = heights_if_any(tree)
    if heights is None:
        raise _UndatedError(pairs[0].tag, "some of its edges have no length")
    tolerance = 2 * rounding_error(tree, max(heights)) + _HEIGHT_NOISE * max(heights)
    if min(tree.lengths[: tree.root]) < -tolerance:
        raise _UndatedError(pairs[0].tag, "some of its edges have negative lengths")

    for tip in range(tree.ntips):
        if heights[tip] <= tolerance:
            heights[tip] = 0.0
    for pair in pairs:
        if abs(heights[pair.hybrid] - heights[pair.mirror]) > tolerance:
            raise _UndatedError(pair.tag, "its two parents put that node at different heights")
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


def _undated_network(tree: Tree, pairs: Sequence[_TaggedNodes], evidence: str) -> UndatedNetwork:
    """Return a network without times as its major tree, in which each hybrid has the parent that most genes come from.

    If the probabilities are equal or unknown, a hybrid stays where its subtree is written, and the note says so.
    """
    children = list(tree.children)
    minor_edges = set()
    undecided_tags = []
    for pair in pairs:
        probabilities = _inheritance_probabilities(tree, pair)
        if probabilities[pair.mirror] > probabilities[pair.hybrid]:
            children[pair.mirror] = tree.children[pair.hybrid]
            minor_edges.add(pair.hybrid)
        elif probabilities[pair.mirror] < probabilities[pair.hybrid]:
            minor_edges.add(pair.mirror)
        else:
            minor_edges.add(pair.mirror)
            undecided_tags.append(pair.tag)

    names = _names_without_tags(tree, pairs)
    species = {names[node] for node, below in enumerate(children) if not below and node not in minor_edges}
    without_minor_edges = tree.rebuild(
        tree.root,
        children_of=lambda node: [child for child in children[node] if child not in minor_edges],
        describe=lambda node: (names[node], tree.lengths[node], tree.features[node]),
    )
    # A node whose edges were all minor is now a tip, but no species.
    species_tips = [tip for tip, name in enumerate(without_minor_edges.tip_names) if name in species]
    major_tree = prune(without_minor_edges, species_tips).tree.without_unary_nodes()
    if tree.rooted is None and len(tree.children[tree.root]) > 2:
        major_tree = replace(major_tree, rooted=False)  # even if a minor edge was one of the three at its base

    note = (
        "Drawn by topology, because the species network has no times. This is its major tree, without the lesser "
        f"parent edge of {comma_list(pair.tag for pair in pairs)}."
    )
    if undecided_tags:
        note += f" No edge of {comma_list(undecided_tags)} is known to be the lesser, so the one to the bare tag went."
    return UndatedNetwork.from_major_tree(major_tree, evidence=evidence, note=note)
