"""Embed a Forest without making a Tree of each locus. The result is the one that `build.embed` would give.

A few loci go the general way, which settles the mode and finds what is wrong with the names. Compiled code then
confirms the mode for all. Whatever it does not cover, such as lifting or pruning, is left to the general way.
Gene flow has its own.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting import by_topology as topology
from toytree_msc.model.fitting import tree_by_tree as build
from toytree_msc.model.fitting.by_heights import Fitter
from toytree_msc.model.fitting.study import Gene, Study, rooted_gene, rooting_notes
from toytree_msc.model.many_loci.lazy_loci import LazyLoci
from toytree_msc.model.many_loci.packed_trees import PackedTopologies, PackedTrees
from toytree_msc.model.trees.inspection import untimed_species
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

PROBE = 10


def embed(species: Tree, forest: PackedTrees, choices: ModelOptions) -> Embedding:
    probe = sorted({*range(min(PROBE, len(forest))), *forest.covering})
    while choices.keep is None:
        try:
            found = _confirmed(species, forest, probe, choices)
        except MSCError:
            break
        if isinstance(found, Embedding):
            return found
        if found in probe or len(probe) > len(forest.covering) + PROBE:
            break
        probe = sorted([*probe, found])
    return build.embed(species, list(with_progress(forest, "Reading", " loci")), choices)


def _confirmed(species: Tree, forest: PackedTrees, probe: list[int], choices: ModelOptions) -> Embedding | int:
    """Or else a locus that may not go the way that the probe does."""
    from toytree_msc.model.many_loci import fitting_kernels as placing

    genes = [forest[index] for index in probe]
    owners = {
        leaf: name
        for gene in Study.mapped(species, genes, choices.imap, False).genes
        for leaf, name in gene.owners.items()
    }
    embedding = build.embed(species, genes, choices, partial(_by_topology, forest, owners))
    if isinstance(embedding.loci, LazyLoci):
        return embedding
    if embedding.fit != "strict" or (choices.fit == "auto" and untimed_species(species)):
        return probe[0]
    fitter, (shapes, tips) = Fitter(species, False, choices.gene_scale), _shapes(forest, owners, species)
    merged, roots = np.zeros((len(forest), len(species)), np.int32), np.zeros(len(forest))
    settings, work = np.array([fitter.tolerance, choices.gene_scale], float), np.zeros((shapes.largest, 5))
    branches = np.array(species.parent), np.array(fitter.heights)
    doubted = placing.place_by_heights(
        shapes, forest.length, forest.precision, *branches, settings, merged, roots, work
    )
    if doubted != placing.FITS:
        return int(doubted)
    loci = LazyLoci(forest, shapes, merged, partial(_timed_locus, fitter, tips))
    return replace(embedding, loci=loci, tops=(*embedding.tops[:-1], max(embedding.tops[-1], float(roots.max()))))


def _by_topology(forest: PackedTrees, owners: dict[str, str], whole: Study, choices: ModelOptions) -> Embedding:
    from toytree_msc.model.many_loci import fitting_kernels as placing

    alone, outgroup = whole.with_species_rooted(choices.outgroup)
    study, sizes = replace(alone, genes=()).part(None, choices.pop_sizes)
    species, (shapes, tips) = study.species, _shapes(forest, owners, study.species)
    marked = np.array([bool({leaf, owners.get(leaf)} & outgroup) for leaf in forest.labels])[forest.label]
    ups, depths = np.array(species.parent), np.array(species.depths)
    merged, held = (np.zeros((len(forest), len(species)), np.int32) for _ in range(2))
    outcome, work = np.zeros((len(forest), 2), bool), np.zeros((shapes.largest + 1, placing.COLUMNS), np.int64)
    most = np.array([{None: 2, False: 0, True: shapes.largest}[rooted] for rooted in forest.rooted])
    placing.place_by_topology(shapes, marked, most, ups, depths, merged, held, outcome, work)
    guessed, scattered = ([forest.names[index] for index in np.flatnonzero(flags).tolist()] for flags in outcome.T)
    notes = rooting_notes(guessed, scattered, bool(outgroup), len(alone.notes) > len(whole.notes))
    heights, top, dated = topology.levels(species, species, held.max(axis=0).tolist())
    loci = LazyLoci(forest, shapes, merged, partial(_untimed_locus, species, heights, top, owners, tips, outgroup))
    return build.assembled(replace(study, notes=(*study.notes, *notes)), heights, top, sizes, loci, "topology", dated)


def _shapes(forest: PackedTrees, owners: dict[str, str], species: Tree) -> tuple[PackedTopologies, dict[str, int]]:
    """And the species tip of each leaf's name."""
    number = {name: tip for tip, name in enumerate(species.tip_names)}
    tips = {leaf: number[name] for leaf, name in owners.items()}
    by_label = np.array([tips.get(label, -1) for label in forest.labels], np.int32)
    return PackedTopologies(forest.starts, forest.ntips, forest.parent, by_label[forest.label]), tips


def _timed_locus(fitter: Fitter, tips: dict[str, int], name: str, tree: Tree) -> Locus:
    return fitter.place(name, tree, [tips[leaf] for leaf in tree.tip_names], False)


def _untimed_locus(
    species: Tree,
    heights: list[float],
    top: float,
    owners: dict[str, str],
    tips: dict[str, int],
    outgroup: set[str],
    name: str,
    tree: Tree,
) -> Locus:
    gene, _ = rooted_gene(species, Gene(name, tree, owners), outgroup)
    placed = topology.place_by_topology(
        species, heights, top, name, gene.tree, [tips[leaf] for leaf in gene.tree.tip_names]
    )
    return replace(placed, root_guessed=gene.root_guessed)
