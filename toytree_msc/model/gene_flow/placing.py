"""From a species tree with gene flow, its loci and the caller's choices to a checked Embedding."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence, Sized
from dataclasses import replace

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding, Locus
from toytree_msc.model.fitting import tree_by_tree as build
from toytree_msc.model.fitting.by_heights import Fitter, MisfitError
from toytree_msc.model.fitting.study import Gene, NamedTrees, Study
from toytree_msc.model.gene_flow.events import MigrationRecord, Network
from toytree_msc.model.gene_flow.inferred_paths import Inference
from toytree_msc.model.gene_flow.possible_paths import Pulses
from toytree_msc.model.gene_flow.recorded_paths import Follower, on_part
from toytree_msc.model.gene_flow.species_network import Model, model_of
from toytree_msc.model.gene_flow.user_events import Given
from toytree_msc.model.trees import inspection as evidence
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import ModelOptions
from toytree_msc.support.progress import with_progress

LOGGING = "BPP logs them with printlocus, and msprime with record_migrations=True."
BY_TOPOLOGY = "The gene flow (introgression or migration) is left out, as lineages have no paths without times."


def has_flow(species: Tree, choices: ModelOptions) -> bool:
    given = (choices.gene_flow, choices.admixture_edges)
    return species.network is not None or any(not (each is None or each is False or _is_empty(each)) for each in given)


def embed(species: Tree, genes: NamedTrees, choices: ModelOptions) -> Embedding:
    build.check_inputs(species, genes, choices)
    bare = [(name, gene.without_unary_nodes()) for name, gene in genes]
    study = Study.mapped(species, bare, choices.imap, choices.unmapped == "drop")
    if choices.gene_flow is False and choices.admixture_edges is None:
        return _without_flow(study, genes, choices)
    if choices.fit != "topology":
        try:
            return _with_flow(study, dict(genes), choices)
        except MSCError:
            if choices.fit != "auto" or not (reason := build.gene_reason(study)) or any(g.record for _, g in genes):
                raise
        embedding = _without_flow(study, genes, replace(choices, fit="topology"))
        return replace(embedding, notes=(f"{build.topology_note(reason)} {BY_TOPOLOGY}", *embedding.notes))
    embedding = _without_flow(study, genes, choices)
    return replace(embedding, notes=(BY_TOPOLOGY, *embedding.notes))


def _is_empty(given: object) -> bool:
    return isinstance(given, Sized) and not len(given)


def _without_flow(study: Study, genes: NamedTrees, choices: ModelOptions) -> Embedding:
    species, sampled = study.species, {name for gene in study.genes for name in gene.owners.values()}
    ghosts = {species.names[tip] for tip in species.network.ghosts} - sampled if species.network else set()
    if ghosts and choices.keep is None:
        choices = replace(choices, keep=[name for name in species.tip_names if name not in ghosts])
    return build.embed(replace(species, network=None), genes, choices)


def _with_flow(study: Study, read: dict[str, Tree], choices: ModelOptions) -> Embedding:
    """`read` has the gene trees before anything was pruned, which is what their records describe."""
    if choices.outgroup is not None:
        raise build.outgroup_error()
    species, names = study.species, study.kept(choices.keep)
    genes, notes = study.genes_of(names)
    lifts = _lifting(replace(study, genes=genes), choices)
    if species.network is None and (reason := evidence.untimed_species(species)):
        raise species.error(f"Gene flow happens at certain times, but the species tree {reason}. Pass a dated tree.")
    fitter = Fitter(species, lifts(species), choices.gene_scale)
    network = species.network or Network(fitter.heights, ())
    if choices.gene_flow is not None or choices.admixture_edges is not None:
        given = Given(species, network.heights, fitter.tolerance)
        network = replace(network, events=given.events(choices.gene_flow, choices.admixture_edges))
    sampled = {name for gene in genes for name in gene.owners.values()}
    wanted, filled = ([tip for tip, name in enumerate(species.tip_names) if name in each] for each in (names, sampled))
    model = model_of(species, network, choices.pop_sizes, wanted, filled)
    fitter.move_to(model.embedding.species, model.embedding.heights)
    placer, loci, unrecorded_loci = _Placer(model, fitter), [], []
    for gene in with_progress(genes, "Placing", " loci"):
        record = read[gene.name].record
        if locus := placer.place(gene, record and on_part(record, read[gene.name], gene.tree), lifts(gene.tree)):
            loci.append(locus)
        else:
            unrecorded_loci.append(gene.name)
    notes = [*study.notes, *model.embedding.notes, *notes, *_notes(model.embedding, network, loci, unrecorded_loci)]
    if partial := [name for name, tree in read.items() if tree.record and tree.record.partial]:
        notes.append(f"Lineages took several paths along {comma_list(partial, 3)}. Those at the left end are drawn.")
    if changes := fitter.changes():
        notes.append(build.lifting_note(changes, asked=choices.fit == "lift"))
    top = max([model.embedding.tops[-1], *(locus.heights[-1] for locus in loci)])
    return replace(
        model.embedding,
        tops=(*model.embedding.tops[:-1], top),
        loci=tuple(loci),
        fit="lift" if changes else "strict",
        notes=tuple(notes),
        unrecorded_loci=tuple(unrecorded_loci),
    )


def _lifting(study: Study, choices: ModelOptions) -> Callable[[Tree], bool]:
    """Unasked, trees are lifted only if all seem to have one unit of time."""
    liftable = build.liftable_in(study.species)
    some = liftable(study.species) or any(liftable(gene.tree) for gene in study.genes)
    allowed = choices.fit == "auto" and some and not build.has_other_unit(study, choices.gene_scale)
    return lambda tree: choices.fit == "lift" or (allowed and liftable(tree))


class _Placer:
    def __init__(self, model: Model, fitter: Fitter) -> None:
        self._model, self._fitter, self._pulses = model, fitter, Pulses(model.embedding)
        self._tips = {name: tip for tip, name in enumerate(model.embedding.species.tip_names)}

    def place(self, gene: Gene, record: MigrationRecord | None, lift: bool) -> Locus | None:
        """None if its lineages may have migrated, and nothing says when."""
        tips = [self._tips[gene.owners[leaf]] for leaf in gene.tree.tip_names]
        scale = self._fitter.gene_scale
        if record and scale != 1:
            moves = tuple(move._replace(height=move.height * scale) for move in record.moves)
            record = record._replace(
                moves=moves, rounding=record.rounding * scale, base=record.base and record.base * scale
            )
        if record is None and self._may_migrate(tips):
            return None
        anchored, tolerance = self._fitter.anchored(gene.name, gene.tree, tips, lift, record and record.base)
        if record is not None:
            tolerance += record.rounding
            locus = Follower(self._model, anchored, record, tolerance).placed()
        else:
            try:
                locus = Inference(self._pulses, anchored, math.inf if lift else tolerance).placed()
            except MisfitError as error:
                raise MSCError(
                    f'{error} Check the events and the unit of time, or pass fit="lift" to raise such coalescences.'
                ) from None
        return self._fitter.settled(anchored, locus, tolerance)

    def _may_migrate(self, tips: Sequence[int]) -> bool:
        """Whether a lineage from these tips can be in the destination of a band."""
        embedding, since = self._model.embedding, dict.fromkeys(tips, 0.0)
        for event in sorted(
            (each for each in embedding.events if each.strength != 0 and each.end >= 0), key=lambda e: e.start
        ):
            destination = embedding.branch_at(event.destination, event.start, past=False)
            if any(embedding.species.is_below(b, destination) and low <= event.start for b, low in since.items()):
                if not event.is_pulse:
                    return True
                since.setdefault(event.source, event.end)
        return False


def _notes(embedding: Embedding, network: Network, loci: Sequence[Locus], unrecorded_loci: Sequence[str]) -> list[str]:
    notes = []
    if unrecorded_loci:
        notes.append(
            f"Left out {len(unrecorded_loci)} gene tree(s) ({comma_list(unrecorded_loci, 3)}): "
            "their migration events were not "
            f"recorded, so their paths are unknown. {network.logging or LOGGING}"
        )
    unknown = {number for number, event in enumerate(embedding.events) if math.isnan(event.strength)}
    chances = (each for locus in loci if locus.history for each in locus.history.passages)
    if any(each.event in unknown and each.probability < 1 for each in chances):
        notes.append("A pulse has no strength, so passing through it was taken to be as likely as staying.")
    return notes
