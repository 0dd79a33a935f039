"""Bring the loci to the species tree's unit of time, where the files state units, and name the unit of the result.

A tree that states no unit is taken to have that of the others. Trees that state different ones are converted if the
species tree says how, as a demes model in years does with its generation time. Otherwise they are refused.
"""

from __future__ import annotations

from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.trees.heights import heights_if_any
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions

UNCALIBRATED = 'are "uncalibrated", which is no unit of time'
"""The `Timing.why_undated` of a tree whose file says so, as tsinfer's do. A `gene_scale` calibrates such a locus."""


def in_common_unit(species: Tree, genes: NamedTrees, options: ModelOptions) -> NamedTrees:
    """Return the loci in the species tree's unit, or raise an MSCError that names two units which cannot be converted.

    If the caller passed `gene_scale`, that factor is the whole conversion, and the lengths are left to it.
    """
    lengths_are_ignored = options.fit == "topology" or heights_if_any(species) is None
    if lengths_are_ignored:
        return genes
    if options.has_gene_scale:
        _check_loci_agree(genes)
        return [(name, _as_calibrated(gene)) for name, gene in genes]
    converted = [(name, _in_model_unit(gene, species)) for name, gene in genes]
    _check_loci_agree(converted)
    _check_species_agree(species, converted)
    return converted


def unit_of_heights(embedding: Embedding, species: Tree, genes: NamedTrees, gene_scale: float) -> str:
    """Return the unit of the embedding that was made of these trees; "" if none is stated, or heights are no times.

    The loci tell the unit only if their lengths were used as they are.
    """
    if not embedding.species_are_dated:
        return ""
    if species.timing.unit:
        return species.timing.unit
    if embedding.coalescences_are_dated and gene_scale == 1:
        return next(iter(_first_locus_by_unit(genes)), "")
    return ""


def _as_calibrated(gene: Tree) -> Tree:
    """Return a gene tree whose lengths count as times, even if its file calls them uncalibrated."""
    if gene.timing.why_undated != UNCALIBRATED:
        return gene
    return replace(gene, timing=gene.timing._replace(why_undated=""))


def _in_model_unit(gene: Tree, species: Tree) -> Tree:
    """Return a gene tree in generations if it has the unit in which a model was written, and otherwise unchanged."""
    generation_time = species.timing.generation_time
    if generation_time is None or gene.timing.unit != generation_time.unit:
        return gene
    divisor = generation_time.length
    timing = gene.timing._replace(
        unit=species.timing.unit,
        rounding=gene.timing.rounding / divisor,
        youngest_tip_height=gene.timing.youngest_tip_height / divisor,
    )
    record = gene.record
    if record is not None:
        record = record._replace(
            moves=tuple(move._replace(height=move.height / divisor) for move in record.moves),
            rounding=record.rounding / divisor,
            youngest_height=None if record.youngest_height is None else record.youngest_height / divisor,
        )
    return replace(gene, lengths=tuple(length / divisor for length in gene.lengths), timing=timing, record=record)


def _first_locus_by_unit(genes: NamedTrees) -> dict[str, str]:
    """Return each unit that some locus states, with the name of the first locus that does."""
    first_locus: dict[str, str] = {}
    for name, gene in genes:
        if gene.timing.unit:
            first_locus.setdefault(gene.timing.unit, name)
    return first_locus


def _check_loci_agree(genes: NamedTrees) -> None:
    """Raise an MSCError if two loci state different units."""
    units = list(_first_locus_by_unit(genes).items())
    if len(units) > 1:
        (unit, name), (other_unit, other_name) = units[:2]
        raise MSCError(
            f"The times of locus {name!r} are in {unit}, but those of locus {other_name!r} are in {other_unit}. "
            'Pass loci in one unit, or pass fit="topology" to ignore the lengths.'
        )


def _check_species_agree(species: Tree, genes: NamedTrees) -> None:
    """Raise an MSCError if a locus states another unit than the species tree."""
    species_unit = species.timing.unit
    for unit, name in _first_locus_by_unit(genes).items():
        if species_unit and unit != species_unit:
            raise MSCError(
                f"The times of locus {name!r} are in {unit}, but those of the species tree are in {species_unit}, and "
                f"no file says how to convert them. Pass gene_scale= with the factor that turns {unit} into "
                f'{species_unit}, or pass fit="topology" to ignore the lengths.'
            )
