"""Fill a species tree with simulated loci, after checking that it has all that the coalescent needs."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from toytree_msc.errors import MSCError, check_integer, comma_list
from toytree_msc.model.coalescent.gene_trees import Populations, simulate_locus
from toytree_msc.model.coalescent.units_from_sizes import endless_epochs, pair_rate, why_sizes_give_no_rate
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.support.progress import with_progress


def with_simulated_loci(embedding: Embedding, *, loci: Any, leaves: Any, seed: Any) -> Embedding:
    """Return the species tree of an embedding with `loci` simulated loci in place of any that it has.

    `leaves` is a number for every species, or a mapping from species to numbers.
    """
    locus_count = check_integer("loci", loci, least=1)
    rng = random.Random(check_integer("seed", seed, least=0))
    if embedding.events:
        raise MSCError(
            "The species tree has gene flow, which simulate does not model. Simulate with msprime and pass its tree "
            "sequence to MSCTree, or leave the gene flow out with gene_flow=False."
        )
    reason = why_sizes_give_no_rate(embedding)
    if reason:
        raise MSCError(f"Gene trees cannot be simulated. {reason}")

    species = embedding.species
    leaf_counts = _leaf_counts(embedding, leaves)
    epochs = [endless_epochs(embedding, branch) for branch in range(len(species))]
    _check_sizes(embedding, epochs, leaf_counts)
    populations = Populations(species, epochs, pair_rate(embedding))
    numbers = with_progress(range(locus_count), "Simulating", " loci")
    simulated = tuple(simulate_locus(f"locus {number}", populations, leaf_counts, rng) for number in numbers)

    root_top = max(embedding.tops[-1], *(locus.heights[-1] for locus in simulated))
    sizes = embedding.sizes
    if sizes.varies(species.root):  # Above its last epoch the root keeps its size, however far its branch now reaches.
        *finite_epochs, endless = epochs[species.root]
        root_epochs = (*finite_epochs, endless._replace(high=root_top))
        lasting_epochs = tuple(epoch for epoch in root_epochs if epoch.high > epoch.low)
        sizes = replace(sizes, epochs={**sizes.epochs, species.root: lasting_epochs})
    return replace(
        embedding.with_root_top(root_top),
        loci=simulated,
        sizes=sizes,
        fit="strict",
        notes=(),
        unrecorded_loci=(),
        has_paralogs=False,
    )


def _leaf_counts(embedding: Embedding, leaves: Any) -> list[int]:
    """Return the number of leaves of each tip. A ghost, and a species that a mapping leaves out, has none."""
    names = embedding.species.tip_names
    if not hasattr(leaves, "items"):
        count = check_integer("leaves", leaves, least=1)
        return [0 if tip in embedding.ghosts else count for tip in range(len(names))]
    count_of_name = {str(name): check_integer(f"leaves of {name}", count, least=0) for name, count in leaves.items()}
    unknown = [name for name in count_of_name if name not in names]
    if unknown:
        raise MSCError(f"leaves names {comma_list(unknown)}, but takes species. Choose among {comma_list(names)}.")
    if not any(count_of_name.values()):
        raise MSCError("leaves gives no species a leaf. Give some species one or more.")
    return [count_of_name.get(name, 0) for name in names]


def _check_sizes(embedding: Embedding, epochs: Sequence[Sequence[Epoch]], leaf_counts: Sequence[int]) -> None:
    """Raise an MSCError if two lineages can meet in a branch whose population size is unknown or zero."""
    species = embedding.species
    faulty = []
    for branch, tips in enumerate(species.tips):
        lasting_epochs = [epoch for epoch in epochs[branch] if epoch.high > epoch.low]
        has_size = all(0 < epoch.size_low < math.inf and epoch.size_high >= 0 for epoch in lasting_epochs)
        if not has_size and sum(leaf_counts[tip] for tip in tips) > 1:
            faulty.append(species.label(branch))
    if faulty:
        raise MSCError(
            f"Gene trees cannot be simulated, since lineages can meet in {len(faulty)} branch(es) whose population "
            f"size is unknown or zero: {comma_list(faulty, 3, str)}. Give those a size with pop_sizes=."
        )
