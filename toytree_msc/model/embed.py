"""Place gene trees in a species tree: choose the way that suits them, and fall back on another where it cannot serve.

There are three ways:

- `embed_with_gene_flow` follows each lineage through the pulses and bands of a dated species tree.
- `embed_packed` handles thousands of loci that were read into arrays. It is only a shortcut: it gives the result
  that the third way would, or gives up.
- `embed_tree_by_tree` handles any trees without gene flow, gene families too, and words the second way's errors.

Whether the gene trees' lengths are then used, lifted or ignored is another choice: see `fitting/choosing_fit.py`.
"""

from __future__ import annotations

import contextlib
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.model.coalescent.estimated_sizes import (
    asks_for_estimates,
    with_generation_time,
    with_sizes_from_quartets,
)
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.choosing_fit import topology_note
from toytree_msc.model.fitting.diagnosis import why_loci_are_undated
from toytree_msc.model.fitting.study import NamedTrees, Study, check_inputs, map_leaves
from toytree_msc.model.fitting.time_units import in_common_unit, unit_of_heights
from toytree_msc.model.fitting.tree_by_tree import embed_tree_by_tree
from toytree_msc.model.gene_flow.placing import embed_with_gene_flow, has_gene_flow
from toytree_msc.model.gene_flow.simulated_loci import notes_on_process, with_ploidy_of_loci
from toytree_msc.model.gene_flow.undated_network import UndatedNetwork
from toytree_msc.model.many_loci.collapsing import collapse_loci
from toytree_msc.model.many_loci.packed_fitting import embed_packed
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.model.paralogs.copies import POSSIBLE_COPIES_NOTE, look_like_families, with_copies_decided
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

GENE_FLOW_LEFT_OUT = "The gene flow (introgression or migration) is left out, as lineages have no paths without times."
"""The note for a species tree with gene flow whose loci are placed by topology."""


def embed(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return the loci placed in the species tree, or raise an MSCError that says why they do not go there."""
    if asks_for_estimates(species, options.pop_sizes):
        return with_sizes_from_quartets(embed(species, genes, replace(options, pop_sizes=False)))
    return with_generation_time(_embed_with_notes(species, genes, options), options.generation_time)


def _embed_with_notes(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return the loci placed in the species tree, with its unit of time and all notes."""
    if isinstance(species, UndatedNetwork) and options.gene_flow is False:
        major = _embed_with_notes(species.major_tree(options.fit), genes, replace(options, fit="topology"))
        return replace(major, notes=(" ".join((species.note, *major.notes)),))

    options = with_copies_decided(options, genes)
    genes, support_notes = collapse_loci(genes, options.min_support)
    if isinstance(genes, PackedTrees):
        described_genes: NamedTrees = []  # plain Newick states neither a unit nor a ploidy
    else:
        genes = in_common_unit(species, genes, options)
        described_genes = genes
    embedding = _place_loci(with_ploidy_of_loci(species, described_genes), genes, options)
    model_notes = species.network.notes if species.network else ()
    if options.copies is None and look_like_families(species, genes, embedding):
        model_notes = (*model_notes, POSSIBLE_COPIES_NOTE)
    return replace(
        embedding,
        time_unit=unit_of_heights(embedding, species, described_genes, options.gene_scale),
        pruned_species=frozenset(species.tip_names).difference(embedding.species.tip_names),
        notes=(*support_notes, *embedding.notes, *model_notes, *notes_on_process(embedding, described_genes)),
    )


def _place_loci(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return the loci placed in the way that suits them. They are in the species tree's unit, but for `gene_scale`."""
    if options.copies == "paralogs" and genes:
        return _place_families(species, list(genes), options)

    if not has_gene_flow(species, options):
        # 1. Loci that were read into arrays take the shortcut, if it covers them.
        if isinstance(genes, PackedTrees):
            embedding = embed_packed(species, genes, options)
            if embedding is not None:
                return embedding
            genes = list(with_progress(genes, "Reading", " loci"))
        # 2. All other loci without gene flow are placed one at a time.
        return embed_tree_by_tree(species, genes, options)

    genes = list(genes)
    check_inputs(species, genes, options)
    study = map_leaves(species, genes, options.imap, drop_unmapped=options.unmapped == "drop")

    # 3. The caller turned the gene flow off. A model whose sizes change by epoch keeps those.
    if options.gene_flow is False and options.admixture_edges is None:
        if _has_epochs(species) and options.fit != "topology":
            with contextlib.suppress(MSCError):  # the way below says what is wrong, or falls back on the topology
                return _keep_only_epochs(study, genes, options)
        return _leave_out_gene_flow(study, genes, options)

    # A model of demes or msprime comes this way even if it has no events, and then has none to leave out.
    left_out_note = GENE_FLOW_LEFT_OUT if _has_events(species, options) else ""

    # 4. The caller asked to ignore the times, without which gene flow cannot be drawn.
    if options.fit == "topology":
        return _leave_out_gene_flow(study, genes, options, note=left_out_note)

    # 5. The lineages are followed through the gene flow.
    try:
        return embed_with_gene_flow(study, dict(genes), options)
    except MSCError:
        reason = why_loci_are_undated(study) if options.fit == "auto" else ""
        has_recorded_paths = any(gene.record is not None for _, gene in genes)
        if not reason or has_recorded_paths:
            raise

    # 6. That failed, and a gene tree shows that its lengths are no times, so fit="auto" falls back on the topology.
    note = f"{topology_note(reason)} {left_out_note}".rstrip()
    return _leave_out_gene_flow(study, genes, replace(options, fit="topology"), note=note)


def _place_families(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return gene families placed tree by tree, or raise an MSCError if there is gene flow that is not turned off."""
    is_turned_off = options.gene_flow is False and options.admixture_edges is None
    if _has_events(species, options) and not is_turned_off:
        raise MSCError(
            "Paralogs cannot be drawn together with gene flow, since the paths of gene copies through it are not "
            "inferred. Leave out the gene flow with gene_flow=False, or pass loci whose leaves are individuals, each "
            "with its own name."
        )
    if species.network is None:
        return embed_tree_by_tree(species, genes, options)
    check_inputs(species, genes, options)
    study = map_leaves(species, genes, options.imap, drop_unmapped=options.unmapped == "drop", are_families=True)
    note = "With paralogs, the epochs within a branch are not drawn." if _has_epochs(species) else ""
    return _leave_out_gene_flow(study, genes, options, note=note)


def _has_events(species: Tree, options: ModelOptions) -> bool:
    """Return whether the species tree or the options have any pulse or band of gene flow."""
    return has_gene_flow(replace(species, network=None), options) or bool(species.network and species.network.events)


def _has_epochs(species: Tree) -> bool:
    """Return whether a species tree came with a branch whose size changes in a way that one number cannot tell."""
    if species.network is None:
        return False
    for epochs in species.network.epochs:
        sizes = {size for epoch in epochs for size in (epoch.size_low, epoch.size_high) if size > 0}
        if len(sizes) > 1:
            return True
    return False


def _keep_only_epochs(study: Study, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return the loci placed in the species tree with its epochs, but without its events, ghosts and recorded moves."""
    assert study.species.network is not None
    if options.keep is None:
        options = replace(options, keep=study.names_without_ghosts(study.species.network.ghosts))
    unrecorded_genes = {name: replace(gene, record=None) for name, gene in genes}
    return embed_with_gene_flow(study, unrecorded_genes, replace(options, gene_flow=[]))


def _leave_out_gene_flow(study: Study, genes: NamedTrees, options: ModelOptions, note: str = "") -> Embedding:
    """Return the loci placed tree by tree in the species tree without its gene flow, with `note` as the first note.

    Ghosts, the tips that are there only as sources of gene flow, are pruned too, unless a leaf belongs to them or the
    caller chose the species with `keep`.
    """
    species = study.species
    if species.network is not None and options.keep is None:
        options = replace(options, keep=study.names_without_ghosts(species.network.ghosts))
    embedding = embed_tree_by_tree(species, genes, options)  # which reads only the populations of the network
    if note:
        return replace(embedding, notes=(note, *embedding.notes))
    return embedding
