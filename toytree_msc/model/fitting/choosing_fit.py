"""Carry out the option `fit`, which says what becomes of the gene trees' branch lengths.

- "strict" takes them as times, and refuses a gene tree that does not fit.
- "lift" takes them as times, and raises each coalescence that is too young until it fits.
- "topology" ignores them.
- "auto" is "strict", unless the trees themselves show why they would not fit. Its steps are in `_fit_automatically`.

Whether dated trees fit is found out by placing them, so that is done here. Placing by topology is left to the caller,
since there is a general way to do it and a shortcut for many loci.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from toytree_msc.errors import MSCError
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.advice import with_advice
from toytree_msc.model.fitting.by_heights import HeightFit, MisfitError, fit_by_heights
from toytree_msc.model.fitting.diagnosis import has_other_time_unit, why_loci_are_undated, why_species_are_undated
from toytree_msc.model.fitting.lifting import LiftRule, lift_everything, lift_nothing, lift_summaries, lifting_note
from toytree_msc.model.fitting.study import PrunedStudy, Study, outgroup_error, prune_study
from toytree_msc.options.reading import ModelOptions


class UseTopology(NamedTuple):
    """The decision to place the loci by their topology alone."""

    reason: str
    """Why fit="auto" decided so, as words to follow "because"; "" if the caller asked for it."""

    def add_note(self, embedding: Embedding) -> Embedding:
        """Return the embedding that was made by topology, with a note of the reason unless the caller asked for it."""
        if not self.reason:
            return embedding
        note = topology_note(self.reason)
        if embedding.species_are_dated:
            note += " The species tree keeps its dates."
        return _with_single_note(embedding, note)


def topology_note(reason: str) -> str:
    """Return the note which says that fit="auto" ignored the branch lengths, and why."""
    return f"Drawn by topology, without times, because {reason}."


def try_heights(whole: Study, options: ModelOptions) -> Embedding | UseTopology:
    """Return the loci placed by their heights, or the decision to place them by topology, or raise an MSCError."""
    if options.fit == "topology":
        return UseTopology(reason="")
    study = prune_study(whole, options.keep, options.pop_sizes)
    if options.fit == "auto":
        return _fit_automatically(study, options)
    may_lift = lift_everything if options.fit == "lift" else lift_nothing
    embedding, changes = _fit_or_advise(study, options.gene_scale, may_lift)
    if changes:
        return replace(embedding, notes=(*embedding.notes, lifting_note(changes, asked=True)))
    return embedding


def _fit_automatically(study: PrunedStudy, options: ModelOptions) -> Embedding | UseTopology:
    """Carry out fit="auto". The evidence is read from the trees as they were before pruning."""
    whole = study.whole

    # 1. If the species tree seems undated, only gene trees that seem dated make it worth trying the heights.
    species_reason = why_species_are_undated(whole)
    if whole.species.timing.why_undated:  # its file leaves no doubt
        return UseTopology(species_reason)
    if species_reason and (not study.loci or why_loci_are_undated(whole)):
        return UseTopology(species_reason)

    # 2. Try the heights as they are.
    try:
        embedding = fit_by_heights(study, options.gene_scale, lift_nothing).embedding
    except MSCError as error:
        # 3. They fail. If some tree shows that its lengths are no times, ignore all lengths.
        reason = species_reason or why_loci_are_undated(whole)
        if reason:
            return UseTopology(reason)
        # 4. Otherwise the trees are dated, and can be saved only by lifting.
        if not isinstance(error, MisfitError):
            raise
        if options.outgroup is not None:
            raise outgroup_error() from None
        return _lift_summary_trees(study, options.gene_scale, error)

    # 5. They fit, and are used.
    if options.outgroup is None:
        return embedding

    # 6. They fit, but rooting on the outgroup would void them. Allow that only if there is a reason to doubt them.
    reason = species_reason or why_loci_are_undated(whole)
    if reason:
        return UseTopology(reason)
    if whole.species.rooted is False:
        return UseTopology("the species tree is unrooted")
    raise outgroup_error()


def _lift_summary_trees(study: PrunedStudy, gene_scale: float, misfit: MisfitError) -> Embedding:
    """Return the loci placed with summary trees lifted, or raise an MSCError if that does not mend the `misfit`.

    Nothing is lifted if the gene trees seem to have another unit of time, since that would hide the mistake.
    """
    if has_other_time_unit(study, gene_scale):
        raise with_advice(misfit, study, gene_scale) from None
    embedding, changes = _fit_or_advise(study, gene_scale, lift_summaries(study.whole.species))
    return _with_single_note(embedding, lifting_note(changes, asked=False))


def _fit_or_advise(study: PrunedStudy, gene_scale: float, may_lift: LiftRule) -> HeightFit:
    """Return the loci placed by their heights, or raise an MSCError with the options that would make them fit."""
    try:
        return fit_by_heights(study, gene_scale, may_lift)
    except MisfitError as misfit:
        raise with_advice(misfit, study, gene_scale) from None


def _with_single_note(embedding: Embedding, first_sentence: str) -> Embedding:
    """Return the embedding with this sentence and all its notes joined into one, so that they make one warning."""
    return replace(embedding, notes=(" ".join((first_sentence, *embedding.notes)),))
