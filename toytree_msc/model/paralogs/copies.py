"""Carry out the option `copies`, which says whether several leaves of a species are individuals or gene copies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.packed_trees import PackedTrees
from toytree_msc.model.trees.population_sizes import SIZE_FEATURES
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions

POSSIBLE_COPIES_NOTE = (
    "Some loci have several leaves of a species, and no leaf's name recurs between loci, as in gene families. The "
    "leaves were taken for individuals, so any duplications count as deep coalescences. Pass "
    'copies="paralogs" if they are gene copies, or copies="individuals" to confirm this reading.'
)
"""The note for loci that look like families, although nothing says that they are."""


def with_copies_decided(
    options: ModelOptions, genes: Sequence[tuple[str, Tree]], *, is_mcmc_sample: bool = False
) -> ModelOptions:
    """Return the options with `copies` set, if the caller left it open and the gene trees settle it.

    A name that one gene tree has twice means paralogs. Without that, the leaves of a posterior are individuals.
    """
    if options.copies is not None:
        return options
    # The reader of plain Newick declines a tree with a repeated name, so packed trees have none.
    if not isinstance(genes, PackedTrees) and any(gene.has_repeated_names for _, gene in genes):
        return replace(options, copies="paralogs")
    if is_mcmc_sample:
        return replace(options, copies="individuals")
    return options


def with_numbered_copies(gene: Tree, species_names: Collection[str]) -> Tree:
    """Return a gene tree in which the leaves of one name are numbered from left to right: A and A become A_1 and A_2.

    A number is skipped if it would give the name of another leaf or of a species.
    """
    if not gene.has_repeated_names:
        return gene
    leaf_counts = Counter(gene.tip_names)
    taken = {*gene.tip_names, *species_names}
    last_number = Counter[str]()
    names = list(gene.names)
    for leaf, name in enumerate(gene.tip_names):
        if leaf_counts[name] > 1:
            while names[leaf] in taken:
                last_number[name] += 1
                names[leaf] = f"{name}_{last_number[name]}"
            taken.add(names[leaf])
    return replace(gene, names=tuple(names))


def look_like_families(species: Tree, genes: Sequence[tuple[str, Tree]], embedding: Embedding) -> bool:
    """Return whether loci that were placed as individuals' may be gene families. `embedding` is that placement.

    An individual is sequenced at many loci, but a gene copy belongs to one family. So the sign of families is that some
    locus has several leaves of a species, while no name is in two loci.
    """
    is_coalescent_model = species.network is not None or species.has_feature(SIZE_FEATURES)
    if len(genes) < 2 or is_coalescent_model or embedding.events:
        return False
    seen: set[str] = set()
    for _, gene in genes:
        if not seen.isdisjoint(gene.tip_names) or _is_marked_as_individuals(gene):
            return False
        seen.update(gene.tip_names)
    return any(len(set(locus.branch[: locus.tree.ntips])) < locus.tree.ntips for locus in embedding.loci)


def _is_marked_as_individuals(gene: Tree) -> bool:
    """Return whether the leaves know their populations, as simulated ones do, or have BPP's `sequence^individual`."""
    return gene.has_feature(["population"]) or all("^" in name for name in gene.tip_names)
