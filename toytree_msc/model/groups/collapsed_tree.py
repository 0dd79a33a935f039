"""Replace clades of the species tree by one tip each.

A clade's *ancestor* is its last common ancestor, and its *stem* is the branch above that node. The tip that replaces
the clade is the stem, with its annotations and its population size, drawn on down to the clade's youngest species.
All other branches stay as they are. So do their heights, unless those were made up for an undated tree.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from toytree_msc.model.embedding import Collapse, CollapsedClade, Embedding, SpeciesGroup, branch_tops
from toytree_msc.model.fitting.by_topology import SpeciesHeights, make_undated_heights
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.model.groups.collapsed_loci import LocusCollapser
from toytree_msc.model.many_loci.lazy_loci import CollapsedLoci, coalescence_counts, leaf_counts
from toytree_msc.model.trees.population_sizes import PopulationSizes
from toytree_msc.model.trees.tree import NodeData, Tree


def collapse_clades(whole: Embedding, name_of_ancestor: Mapping[int, str]) -> Embedding:
    """Return the embedding in which each of these nodes is a tip of that name.

    No node may lie below another, and no gene flow may start or end in their clades.
    """
    collapse = _number_branches(whole, name_of_ancestor)
    species = _collapsed_species_tree(whole.species, name_of_ancestor)
    coalescences = coalescence_counts(whole.loci, len(whole.species))
    if whole.species_are_dated:
        heights = _dated_heights(collapse)
    else:
        most = coalescences.max(axis=0, initial=0).tolist()
        room = [0 if branch in collapse.clades else most[old] for branch, old in enumerate(collapse.whole_branch)]
        heights = make_undated_heights(species, room)
    species = species.with_heights(heights.nodes)

    # Each coalescence within a collapsed clade makes one line of two.
    hidden_branches = [old for old, branch in enumerate(collapse.drawn_branch) if branch in collapse.clades]
    line_counts = leaf_counts(whole.loci) - coalescences[:, hidden_branches].sum(axis=1)
    drawn = collapse.drawn_branch
    return replace(
        whole,
        species=species,
        heights=tuple(heights.nodes),
        tops=branch_tops(species, heights.nodes, heights.root_top),
        sizes=_collapsed_sizes(collapse, heights.nodes),
        loci=CollapsedLoci(collapse, line_counts.tolist(), LocusCollapser(collapse, species, heights)),
        events=tuple(
            event._replace(source=drawn[event.source], destination=drawn[event.destination]) for event in whole.events
        ),
        ghosts=frozenset(drawn[ghost] for ghost in whole.ghosts).difference(collapse.clades),
        lifetimes=tuple(
            replace(lifetime, branch=drawn[lifetime.branch])
            for lifetime in whole.lifetimes
            if drawn[lifetime.branch] not in collapse.clades
        ),
        groups=_groups_still_to_mark(collapse, species.ntips),
        collapse=collapse,
    )


def _number_branches(whole: Embedding, name_of_ancestor: Mapping[int, str]) -> Collapse:
    """Return how the branches of the collapsed tree and those of the whole one correspond."""
    species = whole.species
    stands_for = list(range(len(species)))  # a node within a clade gets the clade's ancestor
    for node in reversed(range(species.root)):
        if stands_for[species.parent[node]] in name_of_ancestor:
            stands_for[node] = stands_for[species.parent[node]]

    # A Tree numbers its tips from left to right, and then its inner nodes in postorder.
    tips = list(dict.fromkeys(stands_for[: species.ntips]))
    inner = [node for node in species.inner if stands_for[node] not in name_of_ancestor]
    new_number = {old: new for new, old in enumerate(tips + inner)}
    clades = {}
    for ancestor, name in name_of_ancestor.items():
        members = tuple(species.names[tip] for tip in species.tips[ancestor] if tip not in whole.ghosts)
        clades[new_number[ancestor]] = CollapsedClade(name, members, ancestor_height=whole.heights[ancestor])
    return Collapse(
        whole=whole,
        whole_branch=tuple(tips + inner),
        drawn_branch=tuple(new_number[node] for node in stands_for),
        clades=clades,
    )


def _collapsed_species_tree(species: Tree, name_of_ancestor: Mapping[int, str]) -> Tree:
    """Return the species tree with each of these nodes as a tip of that name."""

    def describe(node: int) -> NodeData:
        """Return the data of a node, with the group's name if it is the ancestor of one."""
        return name_of_ancestor.get(node, species.names[node]), species.lengths[node], species.features[node]

    return species.rebuild(
        species.root,
        children_of=lambda node: () if node in name_of_ancestor else species.children[node],
        describe=describe,
    )


def _dated_heights(collapse: Collapse) -> SpeciesHeights:
    """Return the heights of a dated tree's nodes, with each collapsed clade's tip at its youngest species."""
    whole = collapse.whole
    heights = [whole.heights[old] for old in collapse.whole_branch]
    for tip in collapse.clades:
        heights[tip] = min(whole.heights[member] for member in whole.species.tips[collapse.whole_branch[tip]])
    return SpeciesHeights(heights, root_top=whole.tops[-1], dated=True)


def _collapsed_sizes(collapse: Collapse, heights: Sequence[float]) -> PopulationSizes:
    """Return the sizes of the collapsed tree. Below its ancestor, a clade keeps the size that it has at that node."""
    whole = collapse.whole
    sizes = whole.sizes
    epochs = {}
    for branch, old in enumerate(collapse.whole_branch):
        is_extended = whole.species_are_dated and heights[branch] < whole.heights[old]
        if is_extended and (old in sizes.epochs or sizes.varies(old)):
            size = sizes.bottom[old]
            extension = Epoch(low=heights[branch], high=whole.heights[old], size_low=size, size_high=size)
            epochs[branch] = (extension, *whole.epochs(old))
        elif old in sizes.epochs:
            epochs[branch] = sizes.epochs[old]
    return replace(
        sizes,
        bottom=tuple(sizes.bottom[old] for old in collapse.whole_branch),
        top=tuple(sizes.top[old] for old in collapse.whole_branch),
        epochs=epochs,
    )


def _groups_still_to_mark(collapse: Collapse, tip_count: int) -> tuple[SpeciesGroup, ...]:
    """Return the groups that are not collapsed, each with the tips that have only species of that group."""
    whole = collapse.whole
    members_of_tip = []
    for tip in range(tip_count):
        members = set(whole.species.tips[collapse.whole_branch[tip]])
        members_of_tip.append(members - whole.ghosts or members)
    collapsed_names = {clade.name for clade in collapse.clades.values()}
    groups = [group.on_tips(members_of_tip) for group in whole.groups if group.name not in collapsed_names]
    return tuple(group for group in groups if group.tips)
