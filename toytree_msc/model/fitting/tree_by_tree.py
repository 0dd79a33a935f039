"""The general way to place gene trees in a species tree without gene flow: one gene tree at a time, in plain Python."""

from __future__ import annotations

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.by_topology import fit_by_topology
from toytree_msc.model.fitting.choosing_fit import UseTopology, try_heights
from toytree_msc.model.fitting.leaf_mapping import LeafMapper
from toytree_msc.model.fitting.study import NamedTrees, check_inputs, map_leaves
from toytree_msc.model.paralogs.duplications import with_duplications
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions


def embed_tree_by_tree(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Return the loci placed in the species tree, or raise an MSCError that says why they do not go there.

    If the caller seems to have passed the gene tree first and the species tree second, the error says so.
    """
    check_inputs(species, genes, options)
    try:
        return _map_and_fit(species, genes, options)
    except MSCError as error:
        if not genes:
            raise
        _, first_gene = genes[0]
        if not _seem_swapped(species, first_gene.without_unary_nodes(), options):
            raise
        first_sentence = str(error).partition(". ")[0]
        raise MSCError(
            "The species and gene trees seem to be swapped. Pass the species tree first. "
            f"As they are: {first_sentence}."
        ) from None


def _map_and_fit(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Give each leaf its species, and return the loci placed by their heights or else by their topology."""
    are_families = options.copies == "paralogs"
    study = map_leaves(
        species, genes, options.imap, drop_unmapped=options.unmapped == "drop", are_families=are_families
    )
    outcome = try_heights(study, options)
    if isinstance(outcome, UseTopology):
        outcome = outcome.add_note(fit_by_topology(study, options))
    return with_duplications(outcome) if are_families else outcome


def _seem_swapped(species: Tree, gene: Tree, options: ModelOptions) -> bool:
    """Return whether the two trees go together if each is taken for the other.

    The tips of `species` must then map to the leaves of `gene`. That is enough if `species` has more tips, as a gene
    tree often has. Otherwise it must also fit inside `gene`.
    """
    if gene.has_repeated_names:  # no species tree has those
        return False
    if set(species.tip_names) <= set(gene.tip_names):  # such names would map whichever tree is which
        return False
    try:
        LeafMapper(gene, options.imap).species_of(locus="", gene=species)
        if species.ntips <= gene.ntips:
            fit = "strict" if options.fit == "auto" else options.fit
            _map_and_fit(gene, [("", species)], ModelOptions(imap=options.imap, pop_sizes=False, fit=fit))
    except MSCError:
        return False
    return True
