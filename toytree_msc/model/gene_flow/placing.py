"""Place dated gene trees in a species tree with gene flow.

An event of gene flow is a pulse, at one height, or a band of migration over an interval. Traced back in time, a
lineage in the event's destination may pass into its source. Each locus is treated in one of three ways:

- If its program recorded the moves of its lineages, they are followed (`recorded_paths.py`).
- If its lineages can reach only pulses, their likeliest paths are inferred (`inferred_paths.py`).
- If they can reach a band, and nothing says when they migrated, the locus is left out with a note.

`model/embed.py` decides when this module is used, and what happens if it fails.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Sized
from dataclasses import replace

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting.ancestral_demes import surviving_branches
from toytree_msc.model.fitting.by_heights import AnchoredLocus, HeightFitter, MisfitError
from toytree_msc.model.fitting.diagnosis import has_other_time_unit
from toytree_msc.model.fitting.lifting import LiftRule, lift_everything, lift_nothing, lift_summaries, lifting_note
from toytree_msc.model.fitting.study import MappedLocus, Study, outgroup_error, prune_loci, species_to_keep
from toytree_msc.model.gene_flow.events import MigrationRecord, Network
from toytree_msc.model.gene_flow.inferred_paths import PathInference
from toytree_msc.model.gene_flow.pulse_schedule import PulseSchedule
from toytree_msc.model.gene_flow.recorded_paths import RecordFollower, restrict_record
from toytree_msc.model.gene_flow.species_network import GeneFlowModel, build_model
from toytree_msc.model.gene_flow.user_events import UserEventParser
from toytree_msc.model.trees.inspection import why_species_tree_is_undated
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

HOW_TO_RECORD = "BPP logs them with printlocus, and msprime with record_migrations=True."
"""How to have migration events recorded, for a species tree whose reader gives no advice of its own."""


def has_gene_flow(species: Tree, options: ModelOptions) -> bool:
    """Return whether the species tree came with gene flow, even if the options turn it off, or the options give any."""
    return species.network is not None or _gives_events(options.gene_flow) or _gives_events(options.admixture_edges)


def embed_with_gene_flow(whole: Study, unpruned_genes: Mapping[str, Tree], options: ModelOptions) -> Embedding:
    """Return the loci placed by their heights, each lineage on its path through the events, or raise an MSCError.

    `unpruned_genes` has each gene tree as it was read, by the name of its locus. A record of moves describes that tree.
    """
    if options.outgroup is not None:
        raise outgroup_error()
    species = whole.species
    kept_species = species_to_keep(species, options.keep)
    # The note on loci that are pruned away is kept apart, because it is to follow the notes on the species tree.
    study = prune_loci(replace(whole, notes=()), kept_species)
    may_lift = _choose_lift_rule(study, options)

    _check_dated(species)
    fitter = HeightFitter(species, options.gene_scale, lift=may_lift(species))
    network = _choose_network(species, fitter, options)
    kept_tips = _tips_named(species, kept_species)
    sampled_tips = _tips_named(species, study.sampled_species())
    model = build_model(species, network, options.pop_sizes, kept_tips, sampled_tips)
    without_loci = model.embedding
    survivors = surviving_branches(species, without_loci.species, known=model.populations)
    model = model._replace(populations={**model.populations, **survivors})
    fitter.switch_species_tree(without_loci.species, without_loci.heights)
    fitter.pulse_heights = [event.end for event in without_loci.events if event.is_pulse]

    placer = _GeneFlowPlacer(model, fitter)
    loci = []
    unrecorded_loci = []
    for locus in with_progress(study.loci, "Placing", " loci"):
        placed = placer.place(locus, unpruned_genes[locus.name], lift=may_lift(locus.tree))
        if placed is None:
            unrecorded_loci.append(locus.name)
        else:
            loci.append(placed)

    changes = fitter.lifts.describe()
    root_top = max([without_loci.tops[-1], *(locus.heights[-1] for locus in loci)])
    embedding = replace(
        without_loci.with_root_top(root_top),
        loci=tuple(loci),
        fit="lift" if changes else "strict",
        unrecorded_loci=tuple(unrecorded_loci),
    )
    notes = [*whole.notes, *without_loci.notes, *study.notes, *_notes_on_paths(embedding, network, unpruned_genes)]
    if changes:
        notes.append(lifting_note(changes, asked=options.fit == "lift"))
    return replace(embedding, notes=tuple(notes))


def _gives_events(option: object) -> bool:
    """Return whether the value of `gene_flow` or `admixture_edges` is anything but None, False or empty."""
    if option is None or option is False:
        return False
    return not isinstance(option, Sized) or len(option) > 0


def _choose_lift_rule(study: Study, options: ModelOptions) -> LiftRule:
    """Return the rule for which trees may be lifted, that is, have their coalescences raised until they fit.

    fit="auto" lifts summary trees, unless the gene trees seem to have another unit of time than the species tree.
    """
    if options.fit == "lift":
        return lift_everything
    if options.fit == "auto":
        rule = lift_summaries(study.species)
        applies = rule(study.species) or any(rule(locus.tree) for locus in study.loci)
        if applies and not has_other_time_unit(study, options.gene_scale):
            return rule
    return lift_nothing


def _check_dated(species: Tree) -> None:
    """Raise an MSCError if a species tree's lengths are no times. One that came with gene flow has its own heights."""
    if species.network is not None:
        return
    reason = why_species_tree_is_undated(species)
    if reason:
        raise species.error(f"Gene flow happens at certain times, but the species tree {reason}. Pass a dated tree.")


def _choose_network(species: Tree, fitter: HeightFitter, options: ModelOptions) -> Network:
    """Return the gene flow to draw: that of the species tree, with the events in the options in place of its own."""
    network = species.network or Network(fitter.heights, events=())
    if options.gene_flow is None and options.admixture_edges is None:
        return network
    events = UserEventParser(species, network.heights, fitter.tolerance).parse(
        options.gene_flow, options.admixture_edges
    )
    return replace(network, events=events)


def _tips_named(species: Tree, names: set[str]) -> list[int]:
    """Return the tips that have one of these names, in order."""
    return [tip for tip, name in enumerate(species.tip_names) if name in names]


class _GeneFlowPlacer:
    """Places one locus after another in a species tree with gene flow."""

    def __init__(self, model: GeneFlowModel, fitter: HeightFitter) -> None:
        """Take the species tree with its events, and a fitter that has been set to the same tree."""
        self._model = model
        self._fitter = fitter
        self._pulses = PulseSchedule(model.embedding)

    def place(self, locus: MappedLocus, unpruned_gene: Tree, *, lift: bool) -> Locus | None:
        """Return a locus placed along its recorded or likeliest paths; None if it may have migrated unrecorded."""
        record = unpruned_gene.record
        if record is not None:
            record = _scale_record(restrict_record(record, unpruned_gene, locus.tree), self._fitter.gene_scale)
        leaf_species = locus.leaf_branches(self._model.embedding.species)
        if record is not None:
            return self._follow_record(locus, leaf_species, record, lift=lift)
        demes = locus.leaf_demes()
        if locus.tree.timing.is_absolute:  # The leaves' ages are known, and may put them above every band.
            anchored = self._fitter.anchor(locus.name, locus.tree, leaf_species, demes, lift=lift)
            if self._can_reach_band(anchored.locus.branch, anchored.locus.heights[: locus.tree.ntips]):
                return None
        else:
            least_heights = [demes[leaf].low if leaf in demes else 0.0 for leaf in range(locus.tree.ntips)]
            if self._can_reach_band(leaf_species, least_heights):
                return None
            anchored = self._fitter.anchor(locus.name, locus.tree, leaf_species, demes, lift=lift)
        return self._infer_paths(anchored, lift=lift)

    def _follow_record(
        self, locus: MappedLocus, leaf_species: Sequence[int], record: MigrationRecord, *, lift: bool
    ) -> Locus:
        """Return a locus placed along the paths that its program recorded."""
        anchored, tolerance = self._fitter.anchor(
            locus.name, locus.tree, leaf_species, locus.leaf_demes(), lift=lift, youngest_height=record.youngest_height
        )
        tolerance += record.rounding
        placed = RecordFollower(self._model, anchored, record, tolerance).place_locus()
        return self._fitter.finish(anchored, placed, tolerance)

    def _infer_paths(self, locus: AnchoredLocus, *, lift: bool) -> Locus:
        """Return a locus placed along its likeliest paths through the pulses."""
        anchored, tolerance = locus
        largest_rise = math.inf if lift else tolerance
        try:
            placed = PathInference(self._pulses, anchored, largest_rise).place_locus()
        except MisfitError as error:
            raise MSCError(
                f'{error} Check the events and the unit of time, or pass fit="lift" to raise such coalescences.'
            ) from None
        return self._fitter.finish(anchored, placed, tolerance)

    def _can_reach_band(self, branches: Sequence[int], heights: Sequence[float]) -> bool:
        """Return whether leaves in these branches, at these heights, can reach a band, directly or through pulses."""
        embedding = self._model.embedding
        reached_at = set(zip(branches, heights, strict=True))  # from that height on, in that branch or its ancestors
        # The end is NaN for a band between branches that never exist together.
        active_events = [event for event in embedding.events if event.strength != 0 and event.end >= 0]
        for event in sorted(active_events, key=lambda event: event.start):
            destination = embedding.branch_at(event.destination, event.start, older_at_split=False)
            reached_in_time = (branch for branch, height in reached_at if height <= event.start)
            if any(embedding.species.is_below(branch, destination) for branch in reached_in_time):
                if not event.is_pulse:
                    return True
                reached_at.add((event.source, event.end))
        return False


def _scale_record(record: MigrationRecord, gene_scale: float) -> MigrationRecord:
    """Return a record with all its heights multiplied by `gene_scale`, as those of its gene tree are."""
    if gene_scale == 1:
        return record
    return record._replace(
        moves=tuple(move._replace(height=move.height * gene_scale) for move in record.moves),
        rounding=record.rounding * gene_scale,
        youngest_height=None if record.youngest_height is None else record.youngest_height * gene_scale,
    )


def _notes_on_paths(embedding: Embedding, network: Network, unpruned_genes: Mapping[str, Tree]) -> list[str]:
    """Return notes on the paths of lineages that are unknown, rest on an assumption, or are drawn only in part."""
    notes = []
    unrecorded = embedding.unrecorded_loci
    if unrecorded:
        notes.append(
            f"Left out {len(unrecorded)} gene tree(s) ({comma_list(unrecorded, 3)}): their migration events were not "
            f"recorded, so their paths are unknown. {network.recording_advice or HOW_TO_RECORD}"
        )
    if _assumes_a_strength(embedding):
        notes.append(
            "A pulse has no strength, so passing through it was taken to be as likely as staying. "
            "Give each pulse its inheritance probability to weigh the paths."
        )
    partial = [name for name, gene in unpruned_genes.items() if gene.record is not None and gene.record.partial]
    if partial:
        notes.append(
            f"Lineages took several paths along {comma_list(partial, 3)}: stretches of the genome with the same tree "
            "migrated differently. The paths at the left end of each tree's interval are drawn."
        )
    return notes


def _assumes_a_strength(embedding: Embedding) -> bool:
    """Return whether some lineage may or may not have passed through an event whose strength is unknown."""
    unknown = {number for number, event in enumerate(embedding.events) if math.isnan(event.strength)}
    for locus in embedding.loci:
        if locus.history is None:
            continue
        if any(passage.event in unknown and passage.probability < 1 for passage in locus.history.passages):
            return True
    return False
