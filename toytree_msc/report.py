"""The findings of `toytree-msc check`, as data and as text."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from typing import Any

from toytree_msc.errors import MSCError, warn
from toytree_msc.io.samples import Samples
from toytree_msc.model.build import Choices, embed
from toytree_msc.model.mapping import LeafMapper, leaves_by_species
from toytree_msc.model.stats import branch_columns, deep_coalescences


def check(species: Any, genes: Any, options: Mapping[str, Any]) -> dict[str, Any]:
    """Try each locus on its own, so that one misfit does not hide the rest. The table has those that fit."""
    rest = dict(options)
    samples = Samples(species, genes, rest.pop("loci", None), rest.pop("encoding", None))
    (sample,) = samples.fetch([samples.row(rest.pop("sample", -1))])
    choices, sample = Choices(**rest), sample.parsed()
    choices = samples.with_map_read(choices, [sample])
    tree, loci = sample.trees()
    tree.check_names("the species tree")
    mapper, mapped, errors = LeafMapper(tree, choices.imap), [], {}
    for name, gene in loci:
        with contextlib.suppress(MSCError):
            mapped.append((gene, mapper.species_of(name, gene)))
    try:
        msc = embed(tree, loci, choices)
    except MSCError:
        for name, gene in loci:
            try:
                embed(tree, [(name, gene)], choices)
            except MSCError as error:
                errors[name] = str(error)
        msc = embed(tree, [(name, gene) for name, gene in loci if name not in errors], choices)
    for note in (*samples.notes, *msc.notes):
        warn(note)
    table, sizes = branch_columns(msc), msc.sizes
    model = ("continuous linear" if sizes.linear else "piecewise constant") if sizes.known else None
    return {
        "state": sample.state,
        "imap": leaves_by_species(tree, mapped),
        "sizes": {"model": model, "feature": sizes.feature},
        "loci": [
            {"name": name, "leaves": gene.ntips, "fits": name not in errors, "error": errors.get(name)}
            for name, gene in loci
        ],
        "deep_coalescences": deep_coalescences(msc),
        "branches": [dict(zip(table, map(_finite, row), strict=True)) for row in zip(*table.values(), strict=True)],
    }


def as_text(report: Mapping[str, Any]) -> str:
    sizes, branches = report["sizes"], report["branches"]
    lines = [] if report["state"] is None else [f"State {report['state']}", ""]
    lines += [
        "Map",
        *(f"  {name}: {', '.join(leaves) or '(no leaves)'}" for name, leaves in report["imap"].items()),
    ]
    origin = f", from {sizes['feature']}" if sizes["feature"] else ""
    lines += ["", f"Population sizes: {sizes['model'] or 'none found'}{origin}", "", "Loci"]
    for locus in report["loci"]:
        verdict = "fits" if locus["fits"] else f"does not fit. {locus['error']}"
        lines.append(f"  {locus['name']} ({locus['leaves']} leaves): {verdict}")
    names = [name for name in branches[0] if name != "clade"]
    rows = [
        [*names, "clade"],
        *([*(_cell(row[name]) for name in names), ",".join(row["clade"])] for row in branches),
    ]
    widths = [max(len(row[i]) for row in rows) for i in range(len(names))]
    lines += [
        "",
        "Branches" + ("" if all(locus["fits"] for locus in report["loci"]) else " (loci that fit only)"),
    ]
    lines += ["  " + "  ".join([*map(str.rjust, row, widths), row[-1]]) for row in rows]
    return "\n".join([*lines, "", f"Deep coalescences: {report['deep_coalescences']}"])


def _finite(value: Any) -> Any:
    """JSON has no NaN."""
    return None if isinstance(value, float) and math.isnan(value) else value


def _cell(value: float | None) -> str:
    return "-" if value is None else f"{value:.6g}"
