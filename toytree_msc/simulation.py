"""`simulate`: the public way to get gene trees from the multispecies coalescent."""

from __future__ import annotations

from collections.abc import Mapping

from toytree_msc.errors import MSCError
from toytree_msc.model.coalescent.simulated_study import with_simulated_loci
from toytree_msc.model.simulate import newick
from toytree_msc.options.types import ByKey, SpeciesLike
from toytree_msc.tree import MSCTree, msc_tree_from_embedding


def simulate(
    species: SpeciesLike | MSCTree,
    loci: int = 1,
    leaves: int | Mapping[str, int] = 1,
    pop_sizes: str | float | ByKey | None = None,
    seed: int = 0,
) -> MSCTree:
    """Simulate gene trees in a species tree, under the multispecies coalescent.

    Sizes count diploid individuals and times are generations, so that two lineages coalesce at the rate 1 / 2N. For
    thetas, as from BPP, the rate is 2 / theta. Sizes may change along a branch, linearly or in epochs.

    Parameters
    ----------
    species : SpeciesLike or MSCTree
        A dated species tree without gene flow, in any form that ``MSCTree`` takes. To read it with
        options, such as ``sample`` or ``generation_time``, pass an MSCTree. Any loci that it has
        are not used.
    loci : int, default 1
        How many independent loci to simulate.
    leaves : int or mapping, default 1
        The leaves of each species: one number for all, or a number by species. A species that
        the mapping leaves out gets none. The leaves are named as in ``A_1`` and ``A_2``.
    pop_sizes : str, float or mapping, optional
        The population sizes, as for ``MSCTree``. By default they are those of the species tree.
    seed : int, default 0
        The same seed gives the same trees.

    Returns
    -------
    MSCTree
        The species tree with the simulated loci.

    Raises
    ------
    MSCError
        If the species tree has no times, lacks a size that is needed, or has gene flow.

    Examples
    --------
    >>> import toytree_msc
    >>> msc = toytree_msc.simulate("((A:1000,B:1000):500,C:1500);", leaves=4, pop_sizes=600)
    >>> canvas, axes, mark = msc.draw_msc(highlight="ils")
    """
    if not isinstance(species, MSCTree):
        species = MSCTree(species, pop_sizes=pop_sizes)
    elif pop_sizes is not None:
        raise MSCError("An MSCTree has its population sizes already. Pass pop_sizes= where you make it.")
    embedding = with_simulated_loci(species._embedding, loci=loci, leaves=leaves, seed=seed)
    return msc_tree_from_embedding(embedding, state=None)


def gene_trees_as_newick(msc: MSCTree) -> str:
    """Return the gene trees of simulated loci as Newick, one on each line."""
    return "".join(f"{newick(locus.tree)}\n" for locus in msc._embedding.loci)
