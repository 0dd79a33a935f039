"""Place thousands of gene trees that are held in arrays, without making a Tree of each.

This is a shortcut to the result of `fitting/tree_by_tree.py`, and works in two steps:

1. A few trial loci, which between them have every leaf's name, go through the general code. That maps the leaves to
   species, and settles whether the loci are placed by their heights or by their topology.
2. One quick pass goes over the arrays of all loci. It counts their coalescences in each branch, and confirms that they
fit.

The shortcut does not cover lifting, pruning, gene flow or leaves from ancestral populations, and words no errors.
`model/embed.py` falls back on the general way where it gives up.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting.by_heights import HeightFitter
from toytree_msc.model.fitting.by_topology import SpeciesHeights, choose_species_heights, place_by_topology
from toytree_msc.model.fitting.choosing_fit import UseTopology, try_heights
from toytree_msc.model.fitting.diagnosis import why_species_are_undated
from toytree_msc.model.fitting.leaf_mapping import NO_SPECIES
from toytree_msc.model.fitting.study import MappedLocus, Study, check_inputs, map_leaves, prune_study
from toytree_msc.model.fitting.study_rooting import (
    extend_with_rooting_notes,
    outgroup_names,
    root_locus,
    root_species_tree,
)
from toytree_msc.model.many_loci.lazy_loci import LazyLoci
from toytree_msc.model.many_loci.packed_trees import PackedTopologies, PackedTrees
from toytree_msc.model.many_loci.topology_counts import count_by_topology
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions

TRIAL_LOCI = 10
"""The trial starts with this many loci from the start of the file, besides those that it needs for the names."""


class _DoubtfulLocus(NamedTuple):
    """The finding that a locus may not fit by its heights, although the trial loci do."""

    position: int


def embed_packed(species: Tree, genes: PackedTrees, options: ModelOptions) -> Embedding | None:
    """Return the loci placed in the species tree, or None if the general way has to do that or say what is wrong.

    A locus that the quick pass doubts joins the trial, which is then repeated. If that locus has no lengths, for
    example, fit="auto" now decides to place all loci by topology.
    """
    if options.keep is not None:
        return None
    trial_positions = {*range(min(TRIAL_LOCI, len(genes))), *genes.covering_positions}
    largest_trial = len(genes.covering_positions) + TRIAL_LOCI
    while True:
        try:
            outcome = _embed_like_trial(species, genes, sorted(trial_positions), options)
        except MSCError:
            return None
        if not isinstance(outcome, _DoubtfulLocus):
            return outcome
        if outcome.position in trial_positions or len(trial_positions) > largest_trial:
            return None
        trial_positions.add(outcome.position)


def _embed_like_trial(
    species: Tree, genes: PackedTrees, trial_positions: list[int], options: ModelOptions
) -> Embedding | _DoubtfulLocus | None:
    """Place all loci in the way that suits the trial loci. Return None if the shortcut does not cover that way."""
    trial_genes = [genes[position] for position in trial_positions]
    trial = map_leaves(species, trial_genes, options.imap, drop_unmapped=False)
    check_inputs(species, trial_genes, options)
    if any(locus.demes for locus in trial.loci):
        return None
    outcome = try_heights(trial, options)
    if isinstance(outcome, UseTopology):
        return outcome.add_note(_embed_all_by_topology(trial, genes, options))
    if outcome.fit == "lift":
        return None
    if options.fit == "auto" and why_species_are_undated(trial):
        return None  # its heights are used only if every locus seems dated, which the shortcut does not check
    return _embed_all_by_heights(trial, outcome, genes, options.gene_scale)


def _embed_all_by_heights(
    trial: Study, trial_embedding: Embedding, genes: PackedTrees, gene_scale: float
) -> Embedding | _DoubtfulLocus:
    """Return the embedding of the trial with all loci in it, or else the first locus that may not fit."""
    from toytree_msc.model.many_loci.heights_kernel import count_by_heights

    fitter = HeightFitter(trial.species, gene_scale, lift=False)
    tip_of_leaf = _tip_of_leaf(trial)
    topologies = _pack_topologies(genes, tip_of_leaf)
    counts = count_by_heights(genes, topologies, fitter)
    if counts.first_doubtful is not None:
        return _DoubtfulLocus(counts.first_doubtful)
    loci = LazyLoci(
        trees=genes,
        topologies=topologies,
        coalescences=counts.coalescences,
        place=_HeightPlacer(fitter, tip_of_leaf),
    )
    root_top = max(trial_embedding.tops[-1], counts.tallest_root)
    return replace(trial_embedding.with_root_top(root_top), loci=loci)


def _embed_all_by_topology(trial: Study, genes: PackedTrees, options: ModelOptions) -> Embedding:
    """Return all loci rooted and placed by their topology, as `fit_by_topology` would."""
    # The species tree is prepared by the general code, without any loci.
    outgroup = outgroup_names(trial, options.outgroup)
    rooted = root_species_tree(trial, outgroup)
    study = prune_study(replace(rooted, loci=()), keep=None, pop_sizes=options.pop_sizes)

    species_of_leaf = _species_of_leaf(trial)
    tip_of_leaf = _tip_of_leaf(rooted)  # rooting renumbers the species
    topologies = _pack_topologies(genes, tip_of_leaf)
    label_in_outgroup = np.array(
        [label in outgroup or species_of_leaf.get(label) in outgroup for label in genes.labels]
    )
    counts = count_by_topology(genes, topologies, study.species, label_in_outgroup[genes.label])

    notes = extend_with_rooting_notes(
        study.notes,
        guessed=[genes.names[position] for position in np.flatnonzero(counts.root_guessed).tolist()],
        scattered=[genes.names[position] for position in np.flatnonzero(counts.outgroup_scattered).tolist()],
        has_outgroup=bool(outgroup),
    )
    heights = choose_species_heights(study, vertex_counts=counts.vertices.max(axis=0).tolist())
    placer = _TopologyPlacer(
        species=study.species,
        heights=heights,
        outgroup=outgroup,
        species_of_leaf=species_of_leaf,
        tip_of_leaf=tip_of_leaf,
    )
    return replace(study, notes=notes).to_embedding(
        loci=LazyLoci(trees=genes, topologies=topologies, coalescences=counts.coalescences, place=placer),
        heights=heights.nodes,
        root_top=heights.root_top,
        fit="topology",
        species_are_dated=heights.dated,
    )


def _species_of_leaf(trial: Study) -> dict[str, str]:
    """Return the name of the species by the name of the leaf, for the leaves of all trial loci together."""
    species_of_leaf: dict[str, str] = {}
    for locus in trial.loci:
        species_of_leaf.update(locus.species_of_leaf)
    return species_of_leaf


def _tip_of_leaf(trial: Study) -> dict[str, int]:
    """Return the species tip by the name of the leaf, for the leaves of all trial loci together."""
    tip_of_species = {name: tip for tip, name in enumerate(trial.species.tip_names)}
    return {leaf: tip_of_species[name] for leaf, name in _species_of_leaf(trial).items()}


def _pack_topologies(genes: PackedTrees, tip_of_leaf: dict[str, int]) -> PackedTopologies:
    """Return the topologies of the gene trees, with the species tip of every leaf."""
    tip_of_label = np.array([tip_of_leaf.get(label, NO_SPECIES) for label in genes.labels], np.int32)
    return PackedTopologies(
        starts=genes.starts, ntips=genes.ntips, parent=genes.parent, species=tip_of_label[genes.label]
    )


@dataclass(frozen=True)
class _HeightPlacer:
    """The function with which a LazyLoci places a gene tree by its heights. Unlike a closure, it can be pickled."""

    fitter: HeightFitter
    tip_of_leaf: dict[str, int]
    """The species tip, by the name of the leaf."""

    def __call__(self, name: str, gene: Tree) -> Locus:
        """Return one gene tree placed in the species tree. The quick pass has confirmed that it fits."""
        leaf_species = [self.tip_of_leaf[leaf] for leaf in gene.tip_names]
        return self.fitter.place(name, gene, leaf_species, demes={}, lift=False)


@dataclass(frozen=True)
class _TopologyPlacer:
    """The function with which a LazyLoci places a gene tree by its topology. Unlike a closure, it can be pickled."""

    species: Tree
    heights: SpeciesHeights
    outgroup: set[str]
    """The names of the species or leaves to root on; empty if there is no outgroup."""
    species_of_leaf: dict[str, str]
    """The name of the species, by the name of the leaf."""
    tip_of_leaf: dict[str, int]
    """The species tip, by the name of the leaf."""

    def __call__(self, name: str, gene: Tree) -> Locus:
        """Return one gene tree rooted, and placed in the species tree."""
        rooted = root_locus(self.species, MappedLocus(name, gene, self.species_of_leaf, demes={}), self.outgroup).locus
        leaf_species = [self.tip_of_leaf[leaf] for leaf in rooted.tree.tip_names]
        placed = place_by_topology(self.species, self.heights, name, rooted.tree, leaf_species)
        return replace(placed, root_guessed=rooted.root_guessed)
