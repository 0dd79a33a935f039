"""What the caller passed as the species tree and the genes, as series that each have their part."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from toytree_msc.errors import MSCError
from toytree_msc.io.folders import roles
from toytree_msc.io.folders.paths import expanded, is_path
from toytree_msc.io.programs.library_objects import is_foreign
from toytree_msc.io.programs.tree_sequences import copied
from toytree_msc.io.trees.series import Series


def _gene_inputs(genes: Any) -> list[tuple[str | None, Any]]:
    if genes is None:
        return []
    if isinstance(genes, Mapping):
        values = copied(genes.values())
        if len(values) < len(genes):
            raise MSCError("Some of the tskit trees have no edges. Leave out those of deleted intervals.")
        return list(zip(map(str, genes), values, strict=True))
    single = isinstance(genes, str | bytes) or not isinstance(genes, Iterable) or is_foreign(genes)
    return [(None, value) for value in ([genes] if single else copied(genes))]


def assigned(species: Any, given: Any, imap: Any, encoding: str | None) -> tuple[roles.FileRoles, list[str | None]]:
    """And the caller's name for each of the gene series, if any. Only unnamed paths may change their parts."""
    genes = _gene_inputs(given)
    first = list(species) if isinstance(species, list | tuple) else [species]
    everything = first + [value for _, value in genes]
    if first and all(map(is_path, everything)) and all(name is None for name, _ in genes):
        cast = roles.assign(expanded(everything), imap, encoding)
        if model := _model_for(cast.species, cast.genes):
            further = [each for each in cast.genes if each.name != model.name]
            cast = replace(cast, species=model, genes=[cast.species, *further])
        return cast, [None] * len(cast.genes)
    if is_path(species):
        tree = roles.assign(expanded([species]), imap, encoding).species
    else:
        tree = Series(species, "the species tree", encoding)
    names, series, others = [], [], []
    for name, value in genes:
        if name is None and is_path(value):
            inputs, rest = roles.gene_files(value, encoding)
            others += rest
        else:
            inputs = Series(value, "a gene tree" if name is None else f"locus {name!r}", encoding).columns()
        series += inputs
        names += [name if len(inputs) == 1 or name is None else f"{name} {one.stem}" for one in inputs]
    if model := _model_for(tree, series):
        tree, series, names = model, series or [tree], names or [None]
    return roles.FileRoles(tree, series, others, found=False), names


def _model_for(species: Series, genes: Sequence[Series]) -> Series | None:
    """A tree sequence in the place of the species tree stands for its demography, if all loci are tskit's too."""
    simulated = species.is_simulated and all(each.is_simulated for each in genes)
    return species.model if simulated else None
