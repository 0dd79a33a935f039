"""Use what simulated loci say of the coalescent process that made them, where their paths are inferred.

The weight of a path is its density under the standard coalescent, in which two lineages among N individuals coalesce
at the rate 1 / (ploidy N).
"""

from __future__ import annotations

import math
from dataclasses import replace

from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.gene_flow.events import DENSITY
from toytree_msc.model.trees.tree import Tree


def with_ploidy_of_loci(species: Tree, genes: NamedTrees) -> Tree:
    """Return the species tree with the ploidy that its loci were simulated with, if they say; NaN if they differ."""
    ploidies = {gene.process.ploidy for _, gene in genes if gene.process.ploidy is not None}
    if not ploidies:
        return species
    ploidy = ploidies.pop() if len(ploidies) == 1 else math.nan
    return replace(species, process=species.process._replace(ploidy=ploidy))


def notes_on_process(embedding: Embedding, genes: NamedTrees) -> list[str]:
    """Return a note if the standard coalescent chose among the paths of a locus that was simulated otherwise."""
    departures_of_locus = {name: gene.process.departures for name, gene in genes if gene.process.departures}
    if not departures_of_locus:
        return []
    departures: set[str] = set()
    for locus in embedding.loci:
        history = locus.history
        if history and history.basis == DENSITY and any(passage.probability < 1 for passage in history.passages):
            departures.update(departures_of_locus.get(locus.name, ()))
    if not departures:
        return []
    return [
        f"The loci were simulated with {comma_list(sorted(departures), show=str)}, but their paths are inferred under "
        "the standard coalescent, so the probabilities may be off. Simulate with record_migrations=True for the "
        "true paths."
    ]
