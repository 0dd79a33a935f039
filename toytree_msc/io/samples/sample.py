"""The trees of one sample, which is one draw from a posterior, and the step from their text to an Embedding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from toytree_msc.io.trees.plain_newick import read_plain_newick
from toytree_msc.io.trees.tree_text import TreeText, parse_tree
from toytree_msc.model.embed import embed
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.model.paralogs.copies import with_copies_decided
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress


@dataclass(frozen=True)
class Sample:
    """A species tree and a gene tree for each locus.

    Trees from files are held as text, with no tie to their files, so that another process can do the parsing.
    """

    state: int | None
    """The iteration of the MCMC, or None if the files do not give it."""
    species: Tree | TreeText
    genes: Sequence[tuple[str, Tree | TreeText]]
    """Each locus's name with its gene tree."""

    def trees(self) -> tuple[Tree, NamedTrees]:
        """Return the species tree and the named gene trees, parsing those that are still text on every call."""
        species = parse_tree(self.species)
        if isinstance(self.genes, PackedTrees):
            return species, self.genes
        packed_genes = read_plain_newick(self.genes)
        if packed_genes is not None:
            return species, packed_genes
        return species, [(name, parse_tree(gene)) for name, gene in with_progress(self.genes, "Reading", " loci")]

    def parsed(self) -> Sample:
        """Return this sample with its trees parsed, for a caller that needs them more than once."""
        species, genes = self.trees()
        return Sample(self.state, species, genes)

    def embed(self, options: ModelOptions) -> Embedding:
        """Parse the trees, and place the gene trees in the species tree."""
        species, genes = self.trees()
        return embed(species, genes, with_copies_decided(options, genes, is_mcmc_sample=self.state is not None))
