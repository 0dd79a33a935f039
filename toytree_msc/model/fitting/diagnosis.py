"""Look in a species tree and its loci for the reason why they may not fit: no times, or times in different units."""

from __future__ import annotations

import math
from typing import NamedTuple

from toytree_msc.model.embedding import youngest_branches
from toytree_msc.model.fitting.study import Study
from toytree_msc.model.trees.heights import heights_if_any
from toytree_msc.model.trees.inspection import why_gene_tree_is_undated, why_species_tree_is_undated

OTHER_UNIT_FACTOR = 10
"""If a gene tree's root is too young by more than this factor, the tree is taken to have another unit of time."""


class Shortfall(NamedTuple):
    """The factors by which gene trees would have to grow to be old enough. They are old enough at 1 or less."""

    of_coalescences: float
    """The largest factor that any coalescence needs."""
    of_roots: float
    """The largest factor that the root of any gene tree needs."""

    @property
    def suggests_other_unit(self) -> bool:
        """Return whether some root is so much too young that the gene trees seem to have another unit of time."""
        return self.of_roots > OTHER_UNIT_FACTOR


def why_species_are_undated(study: Study) -> str:
    """Return why the species tree's lengths are no times, as words to follow "because"; "" if they may be."""
    reason = why_species_tree_is_undated(study.species)
    return f"the species tree {reason}" if reason else ""


def why_loci_are_undated(study: Study) -> str:
    """Return the first locus whose lengths are no times and why, as words to follow "because"; "" if there is none."""
    heights = heights_if_any(study.species) or [0.0] * len(study.species)
    tip_heights = {name: heights[tip] for tip, name in enumerate(study.species.tip_names)}
    for locus in study.loci:
        lowest_heights = tip_heights | {name: deme.low for name, deme in locus.demes.items()}
        species_heights = []
        for leaf in locus.tree.tip_names:
            species_name = locus.species_of_leaf.get(leaf)
            species_heights.append(0.0 if species_name is None else lowest_heights[species_name])
        reason = why_gene_tree_is_undated(locus.tree, species_heights)
        if reason:
            return f"locus {locus.name!r} {reason}"
    return ""


def has_other_time_unit(study: Study, gene_scale: float) -> bool:
    """Return whether the gene trees, multiplied by `gene_scale`, seem to be in another unit than the species tree."""
    return measure_shortfall(study, gene_scale).suggests_other_unit


def measure_shortfall(study: Study, gene_scale: float) -> Shortfall:
    """Return by what factors the coalescences are too young, once the gene trees are multiplied by `gene_scale`.

    A coalescence at the height 0.5, of species that meet only at 2, is too young by the factor 4. Its height is taken
    from the youngest leaf of its locus, and that of the split from the youngest species of that locus. If the file
    gives the leaves' ages, both are taken from the present. Trees without heights are passed over.
    """
    species_heights = heights_if_any(study.species)
    of_coalescences = of_roots = 0.0
    for locus, leaf_species in zip(study.loci, study.leaf_species(), strict=True):
        gene = locus.tree
        gene_heights = heights_if_any(gene)
        if species_heights is None or gene_heights is None or gene.ntips < 2:
            continue
        youngest = youngest_branches(study.species, gene, leaf_species)
        if gene.timing.is_absolute:
            species_zero = gene_zero = 0.0
        else:
            species_zero = min(species_heights[tip] for tip in leaf_species)
            gene_zero = gene.timing.youngest_tip_height
        scale = gene_scale * gene.timing.scale
        factors = []
        for vertex in gene.inner:
            needed = species_heights[youngest[vertex]] - species_zero
            actual = (gene_heights[vertex] - gene_zero) * scale
            factors.append(_growth_factor(actual, needed))
        of_coalescences = max(of_coalescences, *factors)
        of_roots = max(of_roots, factors[-1])
    return Shortfall(of_coalescences, of_roots)


def _growth_factor(actual: float, needed: float) -> float:
    """Return the factor that takes a height to the one that is needed; infinity if no factor does."""
    if actual > 0:
        return needed / actual
    return math.inf if needed else 0.0
