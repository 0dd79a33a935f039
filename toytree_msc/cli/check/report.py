"""Read one sample for `toytree-msc check`, and gather what there is to say about it. `printing` makes the text."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from toytree_msc.cli.check.fitting import EmbeddingAttempt, FitFindings, embed_all_loci, find_fitting_loci
from toytree_msc.cli.tables import TableRows, nan_to_none
from toytree_msc.errors import MSCError, warn
from toytree_msc.io.samples.account import AccountEntry
from toytree_msc.io.samples.reader import SampleReader
from toytree_msc.model.branch_statistics import branch_columns, deep_coalescences
from toytree_msc.model.coalescent.estimated_sizes import asks_for_estimates, with_sizes_from_quartets
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.ancestral_demes import population_names
from toytree_msc.model.fitting.leaf_mapping import LeafMapper, leaves_by_species
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.gene_flow.tables import event_rows
from toytree_msc.model.many_loci.collapsing import collapse_loci
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.packed_trees import tip_counts, trees_covering_leaves
from toytree_msc.model.paralogs.copies import with_copies_decided, with_numbered_copies
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.reading import FileOptions, ModelOptions, SampleOptions
from toytree_msc.support.keywords import one_or_more


class CheckedLocus(NamedTuple):
    """One locus, and whether it fits in the species tree."""

    name: str
    leaf_count: int
    error: str | None
    """Why it does not fit, or None if it does."""

    @property
    def fits(self) -> bool:
        """Whether the locus fits."""
        return self.error is None


@dataclass(frozen=True)
class CheckReport:
    """What `check` found out about one sample."""

    state: int | None
    """The MCMC state of the sample, if its files say."""
    inputs: list[AccountEntry]
    """What each file and tree was used as, or why it was left out."""
    imap: dict[str, list[str]]
    """The names of each species' leaves."""
    size_model: str | None
    """How the population size changes along a branch, in words. None if no size is known."""
    size_feature: str | None
    """The annotation that the sizes were read from, if any."""
    loci: list[CheckedLocus]
    auto_fit: str | None
    """The mode that `fit="auto"` picks: "strict", "lift" or "topology". None if it refuses the trees."""
    auto_message: str | None
    """The error or the warnings that `fit="auto"` gives, if any."""
    deep_coalescences: int
    """The deep coalescences of the loci that fit."""
    branches: TableRows
    """The table of `MSCTree.branches`, for the loci that fit."""
    gene_flow: TableRows
    """The table of `MSCTree.gene_flow`, for the loci that fit. It is empty without gene flow."""
    all_loci: Embedding | None
    """All loci placed in the species tree, by topology if need be. None if there are none, or that cannot be done."""
    fitting_loci: Embedding
    """The species tree with the loci that fit, which may be none."""
    species_as_read: Tree
    """The species tree before it was rooted or pruned, with the lengths of its file."""
    outgroup: set[str]
    """The names in the option `outgroup`."""
    model_options: ModelOptions
    encoding: str | None
    """The options that the loci were read and placed with, for a further tree."""


def check_sample(species_path: Any, gene_paths: Any, options: Mapping[str, Any]) -> CheckReport:
    """Read one sample with the options of `read`, and return the report on it.

    A locus that does not fit is a finding, and no error. An MSCError is raised only if the files cannot be read or
    the species tree cannot be used.
    """
    model_options = ModelOptions.extract(options)
    position = SampleOptions.extract(options).sample
    samples = SampleReader(species_path, gene_paths, FileOptions.extract(options), model_options.imap)
    (unparsed_sample,) = samples.fetch([samples.row(position)])
    sample = unparsed_sample.parsed()
    model_options = samples.resolve_map(model_options, [sample])
    species, loci = sample.trees()
    species.check_names("the species tree")
    # The loci may be embedded several times, and one by one, but these two options are to be judged by all of them.
    model_options = with_copies_decided(model_options, loci, is_mcmc_sample=sample.state is not None)
    loci, support_notes = collapse_loci(loci, model_options.min_support)
    model_options = replace(model_options, min_support=None)
    estimates_sizes = asks_for_estimates(species, model_options.pop_sizes)  # That too takes all loci.
    if estimates_sizes:
        model_options = replace(model_options, pop_sizes=False)

    leaves_of_tips = _map_leaves(species, loci, model_options)
    findings = find_fitting_loci(species, loci, samples.loci, model_options, user_chose_fit="fit" in options)
    embedding = findings.fitting_loci
    all_loci = embed_all_loci(species, loci, model_options, findings)
    size_notes: tuple[str, ...] = ()
    if estimates_sizes:
        all_loci = with_sizes_from_quartets(replace(all_loci or embedding, notes=()))
        embedding = replace(embedding, sizes=all_loci.sizes)
        size_notes = all_loci.notes
    for note in (*samples.notes, *support_notes, *embedding.notes, *size_notes):
        warn(note)

    ghost_names = {embedding.species.names[tip] for tip in embedding.ghosts}  # unsampled sources of gene flow
    checked_loci = [
        CheckedLocus(name, leaf_count, error=findings.error_of_locus.get(name))
        for name, leaf_count in zip(samples.loci, tip_counts(loci), strict=True)
    ]
    return CheckReport(
        state=sample.state,
        inputs=samples.account(_dropped_loci(samples.loci, findings)),
        imap={name: leaves for name, leaves in leaves_of_tips.items() if name not in ghost_names},
        size_model=_describe_size_model(embedding),
        size_feature=embedding.sizes.feature,
        loci=checked_loci,
        auto_fit=None if findings.auto.embedding is None else findings.auto.embedding.fit,
        auto_message=_message_of(findings.auto),
        deep_coalescences=deep_coalescences(embedding),
        branches=_branch_rows(embedding),
        gene_flow=nan_to_none(event_rows(embedding)),
        all_loci=all_loci,
        fitting_loci=embedding,
        model_options=model_options,
        encoding=FileOptions.extract(options).encoding,
        species_as_read=species,
        outgroup=set() if model_options.outgroup is None else set(map(str, one_or_more(model_options.outgroup))),
    )


def _dropped_loci(names: tuple[str, ...], findings: FitFindings) -> dict[str, str]:
    """Return why the model leaves out some of the loci that were read, by their names. A misfit is not left out."""
    embedding = findings.auto.embedding
    misfits: Collection[str] = ()
    if embedding is None or findings.fitting_loci.fit == "topology":
        embedding = findings.fitting_loci
        misfits = findings.error_of_locus
    drawn = set(locus_names(embedding.loci))
    reasons = {}
    for name in names:
        if name in embedding.unrecorded_loci:
            reasons[name] = "its migration events were not recorded"
        elif name not in drawn and name not in misfits:
            reasons[name] = "it has no leaf in the species drawn"
    return reasons


def _map_leaves(species: Tree, loci: NamedTrees, options: ModelOptions) -> dict[str, list[str]]:
    """Return the names of the leaves of each tip of the species tree, whether their loci fit or not.

    A locus whose leaves cannot be mapped adds none. Its error comes up again when it is embedded, and is reported then.
    """
    mapper = LeafMapper(species, options.imap)
    drop_unmapped = options.unmapped == "drop"
    mapped_genes = []
    for name, gene in trees_covering_leaves(loci):
        with contextlib.suppress(MSCError):
            leaf_species = mapper.species_of(name, gene, drop_unmapped)
            mapped_genes.append((with_numbered_copies(gene, population_names(species)), leaf_species))
    return leaves_by_species(species, mapped_genes)


def _describe_size_model(embedding: Embedding) -> str | None:
    """Return how the population sizes change along the branches, in words, or None if no size is known."""
    sizes = embedding.sizes
    if not sizes.known:
        return None
    if sizes.epochs:
        return "by epoch"
    if sizes.any_varies:
        return "continuous linear"
    return "piecewise constant"


def _message_of(attempt: EmbeddingAttempt) -> str | None:
    """Return the error of an attempt that failed, or the notes of one that succeeded. None if it has nothing to say."""
    if attempt.embedding is None:
        return str(attempt.error)
    return " ".join(attempt.embedding.notes) or None


def _branch_rows(embedding: Embedding) -> TableRows:
    """Return the branch table, with a row for each species branch."""
    columns = branch_columns(embedding)
    rows = []
    for branch in range(len(embedding.species)):
        rows.append({name: values[branch] for name, values in columns.items()})
    return nan_to_none(rows)
