"""The findings of `toytree-msc check`, as data and as text."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from toytree_msc.cli.tables import as_lines, without_nan
from toytree_msc.errors import MSCError, warn
from toytree_msc.io.samples import Samples
from toytree_msc.model.branch_statistics import branch_columns, deep_coalescences
from toytree_msc.model.embed import embed
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.fitting.leaf_mapping import LeafMapper, leaves_by_species
from toytree_msc.model.fitting.study import NamedTrees
from toytree_msc.model.gene_flow.tables import event_rows
from toytree_msc.model.many_loci.packed_trees import tip_counts, with_every_name
from toytree_msc.model.trees.tree import Tree
from toytree_msc.options.drawing import MAX_PANELS
from toytree_msc.options.reading import FileOptions, ModelOptions, SampleOptions
from toytree_msc.support.progress import with_progress

LISTED = 5


def check(species: Any, genes: Any, options: Mapping[str, Any]) -> tuple[dict[str, Any], Embedding | None]:
    """Try each locus on its own, so that one misfit does not hide the rest. The table has those that fit.

    Unless `fit` is given, loci are held to "strict", and the report also has what "auto" would do. With it come
    all loci as they would be drawn, or else by topology, if there are any and that can be done.
    """
    choices, position = ModelOptions.split(options)[0], SampleOptions.split(options)[0].sample
    samples = Samples(species, genes, FileOptions.split(options)[0], choices.imap)
    (sample,) = samples.fetch([samples.row(position)])
    sample = sample.parsed()
    choices = samples.with_map_read(choices, [sample])
    tree, loci = sample.trees()
    tree.check_names("the species tree")
    mapper, mapped, errors = LeafMapper(tree, choices.imap), [], {}
    for name, gene in with_every_name(loci):
        with contextlib.suppress(MSCError):
            mapped.append((gene, mapper.species_of(name, gene, choices.unmapped == "drop")))
    automatic = _attempt(tree, loci, replace(choices, fit="auto"))
    if "fit" not in options and choices.outgroup is None:
        choices = replace(choices, fit="strict")
    embedding = _attempt(tree, [], choices)
    if (
        isinstance(embedding, MSCError) and isinstance(automatic, Embedding) and choices.outgroup is None
    ):  # then no locus has a fault of its own to show
        errors = {name: str(embedding) for name in samples.loci}
    elif isinstance(embedding := _attempt(tree, loci, choices), MSCError):
        found = (
            (name, _attempt(tree, [(name, gene)], choices)) for name, gene in with_progress(loci, "Checking", " loci")
        )
        errors = {name: str(result) for name, result in found if isinstance(result, MSCError)}
        embedding = _attempt(tree, [(name, gene) for name, gene in loci if name not in errors], choices)
    if isinstance(embedding, MSCError):  # the species tree itself has no heights
        if "fit" in options or isinstance(alone := _attempt(tree, [], replace(choices, fit="auto")), MSCError):
            raise embedding
        embedding = replace(alone, notes=())
    for note in (*samples.notes, *embedding.notes):
        warn(note)
    table, sizes = branch_columns(embedding), embedding.sizes
    model = "by epoch" if sizes.epochs else "continuous linear" if sizes.linear else "piecewise constant"
    errors |= dict.fromkeys(embedding.unrecorded_loci, "Its migration events were not recorded.")
    ghosts = {embedding.species.names[tip] for tip in embedding.ghosts}
    drawn = embedding if not errors else automatic
    if isinstance(drawn, MSCError):
        drawn = _attempt(tree, loci, replace(choices, fit="topology"))
    report = {
        "state": sample.state,
        "imap": {name: leaves for name, leaves in leaves_by_species(tree, mapped).items() if name not in ghosts},
        "sizes": {"model": model if sizes.known else None, "feature": sizes.feature},
        "loci": [
            {"name": name, "leaves": leaves, "fits": name not in errors, "error": errors.get(name)}
            for name, leaves in zip(samples.loci, tip_counts(loci), strict=True)
        ],
        "auto": _verdict(automatic),
        "deep_coalescences": deep_coalescences(embedding),
        "branches": without_nan([dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]),
    }
    report |= {"gene_flow": without_nan(event_rows(embedding))} if embedding.events else {}
    return report, drawn if isinstance(drawn, Embedding) and drawn.loci else None


def _attempt(tree: Tree, loci: NamedTrees, choices: ModelOptions) -> Embedding | MSCError:
    try:
        return embed(tree, loci, choices)
    except MSCError as error:
        return error


def _verdict(result: Embedding | MSCError) -> dict[str, str | None]:
    """The mode that "auto" picks, or None if it refuses; and what it says."""
    if isinstance(result, MSCError):
        return {"fit": None, "message": str(result)}
    return {"fit": result.fit, "message": " ".join(result.notes) or None}


def as_text(report: Mapping[str, Any]) -> str:
    sizes, branches = report["sizes"], report["branches"]
    lines = [] if report["state"] is None else [f"State {report['state']}", ""]
    lines += [
        "Map",
        *(f"  {name}: {', '.join(leaves) or '(no leaves)'}" for name, leaves in report["imap"].items()),
    ]
    origin = f", from {sizes['feature']}" if sizes["feature"] else ""
    lines += ["", f"Population sizes: {sizes['model'] or 'none found'}{origin}", "", "Loci"]
    listed, misfits = report["loci"], [locus for locus in report["loci"] if not locus["fits"]]
    if len(listed) > MAX_PANELS:
        first = f" These are the first {min(len(misfits), LISTED)} that do not; --json has all." * bool(misfits)
        lines.append(f"  {len(listed) - len(misfits):,} of {len(listed):,} fit.{first}")
        listed = misfits[:LISTED]
    for locus in listed:
        verdict = "fits" if locus["fits"] else f"does not fit. {locus['error']}"
        lines.append(f"  {locus['name']} ({locus['leaves']} leaves): {verdict}")
    mode, message = report["auto"].values()
    plan = {
        None: "refuse the trees",
        "strict": "draw the trees as they are",
        "lift": "lift the trees",
        "topology": "draw by topology",
    }
    lines += ["", f"By default (fit auto), drawing would {plan[mode]}.", *[f"  {message}"] * bool(message)]
    lines += [
        "",
        "Branches" + " (loci that fit only)" * bool(misfits),
    ]
    lines += [*as_lines(branches, 6), "", f"Deep coalescences: {report['deep_coalescences']}"]
    for name in ("gene_flow", "concordance", "support", "topologies", "transfers"):
        lines += ["", name.capitalize().replace("_", " "), *as_lines(report[name], 4)] if report.get(name) else []
    return "\n".join(lines)
