"""Find out which loci fit in the species tree, and what `fit="auto"` would do with them.

To embed loci is to place them in the branches of the species tree. That stops at the first locus that does not fit, but
`check` must name every such locus. So if the loci fail together, each is tried on its own.

`check` asks two questions: what "auto" does, and whether the loci fit in the mode that they are held to, which is
usually "strict". Embedding thousands of loci is slow, so the second is answered from the first wherever that settles
it. `_auto_gives_same_result` and `_auto_shows_that_strict_fails` say when it does; they rest on how "auto" works.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embed import embed
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.gene_flow.placing import has_gene_flow
from toytree_msc.model.trees.inspection import is_summary, why_species_tree_is_undated
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

_UNRECORDED_MIGRATION = "Its migration events were not recorded. The warning says how to have them logged."
"""Why a locus counts as not fitting if the embedding left it out."""


class EmbeddingAttempt(NamedTuple):
    """What came of trying to embed some loci. Exactly one of the two fields is None."""

    embedding: Embedding | None = None
    error: MSCError | None = None


@dataclass(frozen=True)
class FitFindings:
    """How the loci of one sample fit in its species tree."""

    auto: EmbeddingAttempt
    """What `fit="auto"` makes of all loci."""
    fitting_loci: Embedding
    """The species tree with the loci that fit, which may be none."""
    error_of_locus: dict[str, str]
    """Why each of the other loci does not fit, by its name."""


def find_fitting_loci(
    species: Tree, loci: NamedTrees, locus_names: tuple[str, ...], options: ModelOptions, *, user_chose_fit: bool
) -> FitFindings:
    """Return which loci fit, and what "auto" would do. Raise an MSCError if not even the species tree can be used.

    The loci are held to the mode that the user chose, and otherwise to "strict". With an outgroup the default stays
    "auto", because "strict" refuses to root trees.
    """
    auto = try_to_embed(species, loci, replace(options, fit="auto"))
    if not user_chose_fit and options.outgroup is None:
        options = replace(options, fit="strict")

    species_alone = try_to_embed(species, [], options)
    if species_alone.error is not None and auto.embedding is not None and options.outgroup is None:
        # The species tree is at fault, as when it has no heights. So no locus has a fault of its own to show.
        fitting = species_alone
        error_of_locus = dict.fromkeys(locus_names, str(species_alone.error))
    else:
        fitting, error_of_locus = _embed_those_that_fit(species, loci, options, auto)

    embedding = fitting.embedding
    if embedding is None and not user_chose_fit:
        embedding = _species_tree_as_drawn(species, options)
    if embedding is None:
        assert fitting.error is not None
        raise fitting.error
    for name in embedding.unrecorded_loci:
        error_of_locus[name] = _UNRECORDED_MIGRATION
    return FitFindings(auto=auto, fitting_loci=embedding, error_of_locus=error_of_locus)


def embed_all_loci(species: Tree, loci: NamedTrees, options: ModelOptions, findings: FitFindings) -> Embedding | None:
    """Return an embedding with all loci, also those that do not fit, for the tables that compare them.

    If some do not fit, it is the one that "auto" would draw, or failing that one by topology. The result is None if
    that fails too, or if there are no loci.
    """
    embedding: Embedding | None
    if not findings.error_of_locus:
        embedding = findings.fitting_loci
    elif findings.auto.embedding is not None:
        embedding = findings.auto.embedding
    else:
        embedding = try_to_embed(species, loci, replace(options, fit="topology")).embedding
    if embedding is None or not embedding.loci:
        return None
    return embedding


def try_to_embed(species: Tree, loci: NamedTrees, options: ModelOptions) -> EmbeddingAttempt:
    """Embed the loci, and return the embedding or the MSCError that prevented it."""
    try:
        return EmbeddingAttempt(embedding=embed(species, loci, options))
    except MSCError as error:
        return EmbeddingAttempt(error=error)


def _embed_those_that_fit(
    species: Tree, loci: NamedTrees, options: ModelOptions, auto: EmbeddingAttempt
) -> tuple[EmbeddingAttempt, dict[str, str]]:
    """Return the attempt to embed the loci that fit under `options.fit`, and the error of each other locus by name."""
    if _auto_gives_same_result(species, loci, options, auto):
        if auto.embedding is not None:
            return auto, {}
    elif not _auto_shows_that_strict_fails(species, loci, options, auto):
        together = try_to_embed(species, loci, options)
        if together.embedding is not None:
            return together, {}

    error_of_locus = {}
    for name, gene in with_progress(loci, "Checking", unit=" loci"):
        alone = try_to_embed(species, [(name, gene)], options)
        if alone.error is not None:
            error_of_locus[name] = str(alone.error)
    fitting_loci = [(name, gene) for name, gene in loci if name not in error_of_locus]
    return try_to_embed(species, fitting_loci, options), error_of_locus


def _auto_gives_same_result(species: Tree, loci: NamedTrees, options: ModelOptions, auto: EmbeddingAttempt) -> bool:
    """Return whether embedding all loci under `options.fit` would only repeat the attempt under "auto".

    If "auto" took the trees as they are, then so does "strict", and "lift" finds nothing to lift. But with gene flow,
    being allowed to lift changes how a lineage's path is inferred, so the two modes must agree in that too.
    """
    if options.fit == "auto":
        return True
    if auto.embedding is None or auto.embedding.fit != "strict":
        return False
    if options.fit == "strict":
        return not _auto_may_lift_at_once(species, loci, options)
    return options.fit == "lift" and not has_gene_flow(species, options)


def _auto_shows_that_strict_fails(
    species: Tree, loci: NamedTrees, options: ModelOptions, auto: EmbeddingAttempt
) -> bool:
    """Return whether the loci are held to "strict", and "auto" has tried that on them already without success.

    "auto" tries "strict" first, and lifts, draws by topology or refuses only if that fails. There are two exceptions,
    in which it may never try: a species tree whose lengths are not times, and summary trees with gene flow.
    """
    if options.fit != "strict" or (auto.embedding is not None and auto.embedding.fit == "strict"):
        return False
    return not why_species_tree_is_undated(species) and not _auto_may_lift_at_once(species, loci, options)


def _auto_may_lift_at_once(species: Tree, loci: NamedTrees, options: ModelOptions) -> bool:
    """Return whether "auto" may allow lifting from the start, as it does where gene flow meets a summary tree."""
    return has_gene_flow(species, options) and (is_summary(species) or any(is_summary(gene) for _, gene in loci))


def _species_tree_as_drawn(species: Tree, options: ModelOptions) -> Embedding | None:
    """Return the species tree alone as "auto" would draw it, or None if it refuses.

    It gives the report a table of branches where "strict" cannot. Its notes are dropped, since the report has a
    section on what "auto" would do.
    """
    embedding = try_to_embed(species, [], replace(options, fit="auto")).embedding
    return None if embedding is None else replace(embedding, notes=())
