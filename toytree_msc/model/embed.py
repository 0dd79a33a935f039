"""Place gene trees in a species tree, in the way that suits them."""

from __future__ import annotations

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting import tree_by_tree
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.gene_flow import placing
from toytree_msc.model.many_loci import compiled_fitting
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions


def embed(species: Tree, genes: NamedTrees, options: ModelOptions) -> Embedding:
    """Place the loci in the species tree, or raise an MSCError that says why they do not go there."""
    if placing.has_flow(species, options):
        return placing.embed(species, list(genes), options)
    if isinstance(genes, PackedTrees):
        return compiled_fitting.embed(species, genes, options)
    return tree_by_tree.embed(species, genes, options)
