"""From parsed trees and the caller's choices to a checked Embedding."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding, Locus, youngest_branches
from toytree_msc.model.fitting import by_topology as topology
from toytree_msc.model.fitting.by_heights import Fitter, MisfitError
from toytree_msc.model.fitting.leaf_mapping import LeafMapper
from toytree_msc.model.fitting.study import NamedTrees, Study
from toytree_msc.model.trees import inspection as evidence
from toytree_msc.model.trees.heights import heights_if_any, is_rounded
from toytree_msc.model.trees.population_sizes import Sizes
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

OTHER_UNIT = 10
"""A gene root this many times too young is taken to have another time unit."""
Untimed = Callable[[Study, ModelOptions], Embedding]


def embed(species: Tree, genes: NamedTrees, choices: ModelOptions, untimed: Untimed | None = None) -> Embedding:
    """Place the loci in the species tree, or say why they do not go there. `untimed` does so by topology."""
    check_inputs(species, genes, choices)
    genes = [(name, gene.without_unary_nodes()) for name, gene in genes]
    try:
        return _embed(species, genes, choices, untimed or _by_topology)
    except MSCError as error:
        if genes and _swapped(species, genes[0][1], choices):
            cause = str(error).partition(". ")[0]
            raise MSCError(
                f"The species and gene trees seem to be swapped. Pass the species tree first. As they are: {cause}."
            ) from None
        raise


def check_inputs(species: Tree, genes: NamedTrees, choices: ModelOptions) -> None:
    if choices.outgroup is not None and choices.fit in ("strict", "lift"):
        raise outgroup_error()
    species.check_names("the species tree")
    for name, gene in genes:
        gene.check_names(f"locus {name!r}")
        if gene.network is not None:
            raise gene.error(f"Locus {name!r} is a species network. Pass it first, as the species tree.")


def _swapped(species: Tree, gene: Tree, choices: ModelOptions) -> bool:
    """Whether the trees go together the other way round. With the same names, or more of them, that proves little."""
    if set(species.tip_names) <= set(gene.tip_names):
        return False
    try:
        LeafMapper(gene, choices.imap).species_of("", species)
        if species.ntips <= gene.ntips:
            other = ModelOptions(choices.imap, False, "strict" if choices.fit == "auto" else choices.fit)
            _embed(gene, [("", species.without_unary_nodes())], other, _by_topology)
    except MSCError:
        return False
    return True


def _embed(species: Tree, genes: NamedTrees, choices: ModelOptions, untimed: Untimed) -> Embedding:
    whole = Study.mapped(species, genes, choices.imap, choices.unmapped == "drop")
    if choices.fit == "topology":
        return untimed(whole, choices)
    study, sizes = whole.part(choices.keep, choices.pop_sizes)
    if choices.fit == "auto":
        return _automatically(whole, study, sizes, choices, untimed)
    try:
        embedding, changes = _by_heights(study, sizes, choices.gene_scale, lambda _: choices.fit == "lift")
    except MisfitError as error:
        raise _advised(error, whole, study, choices) from None
    return replace(embedding, notes=(*embedding.notes, lifting_note(changes, asked=True))) if changes else embedding


def _automatically(whole: Study, study: Study, sizes: Sizes, choices: ModelOptions, untimed: Untimed) -> Embedding:
    """As they are if they fit; else by topology or lifted, if the trees show why they do not."""
    reason, fitting = _species_reason(whole), None
    try:
        if not reason or (study.genes and not gene_reason(whole)):
            fitting = _by_heights(study, sizes, choices.gene_scale, lambda _: False)[0]
    except MSCError as error:
        reason = reason or gene_reason(whole)
        if not reason:
            if not isinstance(error, MisfitError):
                raise
            if choices.outgroup is not None:
                raise outgroup_error() from None
            return _lifted(error, whole, study, sizes, choices)
    if fitting is not None:
        if choices.outgroup is None:
            return fitting
        reason = reason or gene_reason(whole) or "the species tree is unrooted" * (whole.species.rooted is False)
        if not reason:
            raise outgroup_error()
    embedding = untimed(whole, choices)
    return replace(embedding, notes=(" ".join((topology_note(reason), *embedding.notes)),))


def _lifted(misfit: MisfitError, whole: Study, study: Study, sizes: Sizes, choices: ModelOptions) -> Embedding:
    """Trees are mended only if all seem to have one unit of time."""
    if has_other_unit(study, choices.gene_scale):
        raise _advised(misfit, whole, study, choices) from None
    try:
        embedding, changes = _by_heights(study, sizes, choices.gene_scale, liftable_in(whole.species))
    except MisfitError as error:
        raise _advised(error, whole, study, choices) from None
    return replace(embedding, notes=(" ".join((lifting_note(changes, asked=False), *embedding.notes)),))


def liftable_in(species: Tree) -> Callable[[Tree], bool]:
    """Unasked, only a summary tree, or a locus in one, is lifted."""
    everything = evidence.is_summary(species)
    return lambda tree: everything or evidence.is_summary(tree)


def has_other_unit(study: Study, gene_scale: float) -> bool:
    return _shortfalls(study, gene_scale)[1] > OTHER_UNIT


def topology_note(reason: str) -> str:
    return f"Drawn by topology, without times, because {reason}."


def lifting_note(changes: str, asked: bool) -> str:
    if asked:
        return f'fit="lift" {changes}.'
    return f"The heights of a summary tree are averages that need not fit, so the trees were lifted: this {changes}."


def _species_reason(study: Study) -> str:
    reason = evidence.untimed_species(study.species)
    return reason and f"the species tree {reason}"


def gene_reason(study: Study) -> str:
    heights = heights_if_any(study.species) or [0.0] * len(study.species)
    floor = dict(zip(study.species.tip_names, heights, strict=False))
    for name, tree, owners, _ in study.genes:
        if reason := evidence.untimed_gene(tree, [floor.get(owners.get(leaf, ""), 0.0) for leaf in tree.tip_names]):
            return f"locus {name!r} {reason}"
    return ""


def _advised(misfit: MisfitError, whole: Study, study: Study, choices: ModelOptions) -> MSCError:
    """The error with the remedies that do work, the likeliest first."""

    def works(scale: float, lift: bool) -> bool:
        try:
            _by_heights(study, None, scale, lambda _: lift)
        except MSCError:
            return False
        return True

    needed, at_root = _shortfalls(study, choices.gene_scale)
    scale = _rounded_up(needed * choices.gene_scale) if 1 < needed < math.inf else None
    lift = ['fit="lift" to move what does not fit (as for summary trees)'] * works(choices.gene_scale, True)
    unit = (
        [f"gene_scale={scale:g} or more if the gene trees have another time unit"]
        if scale and works(scale, False)
        else []
    )
    shape = ['fit="topology" to ignore the lengths']
    if _species_reason(whole) or gene_reason(whole):
        first, *others = shape + lift
    else:
        first, *others = (unit + lift if at_root > OTHER_UNIT else lift + unit) + shape
    return MSCError(f"{misfit} Pass {first}." + f" Or else pass {', or '.join(others)}." * bool(others))


def _shortfalls(study: Study, gene_scale: float) -> tuple[float, float]:
    """By what factor coalescences are too young at most, and the gene roots."""
    floors, worst, at_root = heights_if_any(study.species), 0.0, 0.0
    for (_, tree, *_), tips in zip(study.genes, study.tips(), strict=True):
        heights, youngest = heights_if_any(tree), youngest_branches(study.species, tree, tips)
        if floors is None or heights is None or tree.ntips < 2:
            continue
        base, scale = min(floors[tip] for tip in tips), gene_scale * tree.timing.scale
        spans = [(floors[youngest[v]] - base, (heights[v] - tree.timing.lowest) * scale) for v in tree.inner]
        factors = [least / height if height > 0 else math.inf if least else 0.0 for least, height in spans]
        worst, at_root = max(worst, *factors), max(at_root, factors[-1])
    return worst, at_root


def _rounded_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return float(f"{math.ceil(value / step - 1e-9) * step:.3g}")


def outgroup_error() -> MSCError:
    return MSCError('Rooting on an outgroup voids the trees\' heights. Pass fit="topology" too.')


def _by_heights(
    study: Study, sizes: Sizes | None, gene_scale: float, lifts: Callable[[Tree], bool]
) -> tuple[Embedding, str]:
    """And what was lifted."""
    species = study.species
    fitter = Fitter(species, lifts(species), gene_scale)
    genes = zip(with_progress(study.genes, "Placing", " loci"), study.tips(), strict=True)
    loci = [fitter.place(gene.name, gene.tree, tips, lifts(gene.tree)) for gene, tips in genes]
    sizes = sizes or Sizes((), ())
    top = max([fitter.heights[-1] + sizes.root_length, *(locus.heights[-1] for locus in loci)])
    changes = fitter.changes()
    return assembled(study, fitter.heights, top, sizes, tuple(loci), "lift" if changes else "strict", True), changes


def _by_topology(whole: Study, choices: ModelOptions) -> Embedding:
    rooted = whole.rooted(choices.outgroup)
    study, sizes = rooted.part(choices.keep, choices.pop_sizes)
    species, tips = study.species, study.tips()
    held = topology.most_held(species, zip((gene.tree for gene in study.genes), tips, strict=True))
    heights, top, dated = topology.levels(species, rooted.species, held)
    loci = tuple(
        replace(
            topology.place_by_topology(species, heights, top, gene.name, gene.tree, own), root_guessed=gene.root_guessed
        )
        for gene, own in zip(study.genes, tips, strict=True)
    )
    return assembled(study, heights, top, sizes, loci, "topology", dated)


def assembled(
    study: Study, heights: Sequence[float], top: float, sizes: Sizes, loci: Sequence[Locus], fit: str, dated: bool
) -> Embedding:
    species = study.species
    tops, rounded = (*(heights[up] for up in species.parent[:-1]), top), fit != "topology" and is_rounded(species)
    placed = species.with_heights(heights)
    return Embedding(placed, tuple(heights), tops, sizes, loci, fit, dated, rounded, study.notes)
