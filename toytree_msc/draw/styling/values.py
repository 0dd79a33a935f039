"""Options in toytree's manner: one value, a list, a mapping or a feature's name, spread over the items."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from toyplot.marker import Marker

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.primitives import markers
from toytree_msc.errors import MSCError, check_choice, check_number, comma_list
from toytree_msc.model.branch_statistics import COUNTS, branch_columns
from toytree_msc.model.many_loci.concordance import COLUMNS, concordance_of
from toytree_msc.model.many_loci.lazy_loci import names_of, with_every_leaf
from toytree_msc.model.trees.population_sizes import Sizes, find_branch
from toytree_msc.order.problem.definition import MIXED
from toytree_msc.support.keywords import as_python_values

IsPlain = Callable[[Any], bool]
"""Whether something is one value of the option, such as a colour."""
Columns = Callable[[str, Any, IsPlain], Sequence["Column"]]
"""Spreads an option's value over the items of each panel."""
MARKER_RANGE, LINE_RANGE = (5.0, 20.0), (2.0, 5.0)
"""toytree's, for a tuple that gives none."""


class Column(NamedTuple):
    """A value for each item; None where it has none."""

    values: list[Any]
    title: str = ""
    """The feature that the values come from."""
    keys: list[str | None] | None = None
    """For a legend: what the caller called each item."""


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def branch_column(view: PanelContent, option: str, given: Any, is_plain: IsPlain) -> Column:
    """For the branches or nodes of the species tree, in `idx` order. A list may cover the tips only."""
    species = view.embedding.species
    if isinstance(given, str):
        features = branch_features(view)
        if given in features or not is_plain(given):
            name = check_choice(f"{option} value", given, list(features))
            return Column([_present(value) for value in features[name]()], name)
    if is_plain(given):
        return Column([given] * len(species))
    values: list[Any] = [None] * len(species)
    if hasattr(given, "items"):
        keys: list[str | None] = [None] * len(species)
        for key, value in given.items():
            node = find_branch(species, key, option)
            values[node], keys[node] = _present(value), species.names[node] or "+".join(species.clade(node))
        return Column(values, keys=keys)
    items = _as_list(option, given, {len(species): "one per species node", species.ntips: "one per species"})
    return Column(items + values[len(items) :])


def gene_column(view: PanelContent, option: str, given: Any, is_plain: IsPlain) -> Column:
    """For the vertices of a panel. A coalescence without a value takes the one that its children share."""
    embedding, panel = view.embedding, view.problem
    loci = [embedding.loci[locus] for locus, _ in panel.origin]
    places = [view.numbers[locus] if view.numbers else locus for locus, _ in panel.origin]
    nodes = [node for _, node in panel.origin]
    species = [None if tip == MIXED else embedding.species.names[tip] for tip in panel.pure]
    species = _inherited(view, species) if panel.transfers else species
    if isinstance(given, str):
        own: dict[str, Callable[[], list[Any]]] = {
            "locus": lambda: [locus.name for locus in loci],
            "species": lambda: species,
            "name": lambda: [name or None for name in view.vertex_names],
            "height": lambda: [locus.heights[node] for locus, node in zip(loci, nodes, strict=True)],
        }
        if given in own:
            return Column(own[given](), given)
        annotated = embedding.gene_annotations
        if given in annotated or not is_plain(given):
            name = check_choice(f"{option} value", given, [*own, *annotated])
            found = [_present(locus.tree.features[node].get(name)) for locus, node in zip(loci, nodes, strict=True)]
            return Column(_inherited(view, found), name)
    if is_plain(given):
        return Column([given] * len(nodes))
    if hasattr(given, "items"):
        table = dict(given.items())
        known = {*embedding.species.tip_names, *range(len(view.study.loci)), *names_of(view.study.loci)}
        if unknown := [key for key in table if key not in known]:
            known = {name for locus in with_every_leaf(view.study.loci) for name in locus.tree.tip_names}
            if unknown := [key for key in unknown if key not in known]:
                raise MSCError(f"{option} names {comma_list(unknown)}, but its keys must be leaves, species or loci.")
        candidates = zip(view.vertex_names, species, loci, places, strict=True)
        keys = [
            next((key for key in (leaf, tip, locus.name, i) if key in table), None)
            for leaf, tip, locus, i in candidates
        ]
        labels = [locus.name if isinstance(key, int) else key for key, locus in zip(keys, loci, strict=True)]
        return Column(_inherited(view, [_present(table.get(key)) for key in keys]), keys=labels)
    lengths = {len(view.study.loci): "one per locus"}
    if len(view.study.loci) == 1:
        lengths = {len(nodes) - len(panel.transfers): "one per vertex", panel.nleaves: "one per leaf"} | lengths
    items = _as_list(option, given, lengths)
    if len(items) == len(view.study.loci):
        return Column([items[place] for place in places], keys=[locus.name for locus in loci])
    return Column(_inherited(view, [items[node] if node < len(items) else None for node in nodes]))


def sizes(option: str, given: Any, spread: Columns, default: float, usual: tuple[float, float]) -> list[list[float]]:
    """Widths or marker sizes in pixels. A feature is scaled so that its largest value is 2.5 defaults.

    In toytree's `(feature, min, max, missing)`, its values span min to max instead.
    """
    ranged = isinstance(given, tuple) and 1 <= len(given) <= 4 and isinstance(given[0], str)
    columns = spread(option, given[0] if ranged else default if given is None else given, is_number)
    rows = [[sum(value) / 2 if isinstance(value, Ramp) else value for value in column.values] for column in columns]
    found = [value for row in rows for value in row if value is not None]
    if bad := [value for value in found if not (is_number(value) and math.isfinite(value) and (ranged or value >= 0))]:
        raise MSCError(f"{option} takes numbers of zero or more, not {bad[0]!r}.")
    if ranged:
        ends = zip((*given[1:], None, None, None), (*usual, 0.0), strict=False)
        low, high, missing = (check_number(option, other if end is None else end, zero=True) for end, other in ends)
        least, span = min(found, default=0), max(found, default=0) - min(found, default=0)
        shares = [[None if v is None else (v - least) / span if span else 0.5 for v in row] for row in rows]
        return [[missing if share is None else low + share * (high - low) for share in row] for row in shares]
    factor = 2.5 * default / (max(found, default=0) or 1) if columns[0].title else 1.0
    return [[default if value is None else float(value * factor) for value in row] for row in rows]


def styles(
    option: str, columns: Sequence[Column], valid: Sequence[str], is_plain: IsPlain
) -> tuple[list[list[Any]], dict[str, str]]:
    """Marker shapes or dashes. A feature's values take the valid ones in turn; the dict says which."""
    if not columns[0].title:
        return [column.values for column in columns], {}
    found = dict.fromkeys(value for column in columns for value in column.values if value is not None)
    if all(map(is_plain, found)):
        return [column.values for column in columns], {}
    if len(found) > len(valid):
        raise MSCError(f"{option}={columns[0].title!r} has {len(found)} values, but there are {len(valid)} styles.")
    chosen = dict(zip(found, valid, strict=False))
    return [[chosen.get(v) for v in column.values] for column in columns], {str(k): v for k, v in chosen.items()}


def shapes(option: str, given: Any, spread: Columns) -> tuple[list[list[str]], dict[str, str]]:
    """Each item's marker, or "", and what the shapes mean."""
    given = "o" if given is None or given is True else given
    columns = spread(option, given, lambda value: markers.is_shape(value) or isinstance(value, Marker))
    rows, meanings = styles(option, columns, markers.IN_TURN, lambda value: value in markers.IN_TURN)
    return [[_shape(option, value) for value in row] for row in rows], meanings


def _shape(option: str, value: Any) -> str:
    if isinstance(value, Marker):
        if value.mstyle or value.size or value.angle or value.label:
            raise MSCError(
                f"{option} takes only the shape of a toyplot marker. Pass its size and colour by themselves."
            )
        value = value.shape
    return markers.check_shape(value) if value else ""


def annotations_of(view: PanelContent) -> list[str]:
    """The names of those on the species tree."""
    return sorted({key for features in view.embedding.species.features for key in features})


def branch_features(view: PanelContent) -> dict[str, Callable[[], Sequence[Any]]]:
    embedding = view.shown
    species = embedding.species

    def annotation(key: str) -> Callable[[], Sequence[Any]]:
        return lambda: [features.get(key) for features in species.features]

    def column(key: str) -> Callable[[], Sequence[Any]]:
        return lambda: branch_columns(embedding)[key]

    table = {key: annotation(key) for key in (*annotations_of(view), "support")}
    table |= {key: column(key) for key in ("clade", "bottom", "top", "size_bottom", "size_top", *COUNTS)}
    for key in COLUMNS if view.study.loci else ():  # the tree's own annotations, such as ASTRAL's q1, come first
        table.setdefault(key, partial(_concordance, view, key))
    table["name"] = lambda: [name or None for name in species.names]
    table["idx"] = lambda: range(len(species))
    table["height"], table["dist"] = lambda: embedding.heights, lambda: species.lengths
    table["size"] = table[embedding.sizes.feature or "size"] = lambda: [
        _size(embedding.sizes, b) for b in range(len(species))
    ]
    return table


def _size(sizes: Sizes, branch: int) -> float | Ramp | None:
    known = sizes.known_along(branch)
    if branch in sizes.epochs and known:
        return Ramp(min(known), max(known))
    return None if not known else Ramp(*known) if sizes.varies(branch) else known[0]


def _concordance(view: PanelContent, key: str) -> list[Any]:
    rows = concordance_of(view.study).rows
    return [rows[branch][key] if branch in rows else None for branch in range(len(view.embedding.species))]


class Ramp(NamedTuple):
    """A size that changes along its branch. With epochs, these are its least and its largest."""

    bottom: float
    top: float


def _present(value: Any) -> Any:
    value = as_python_values(value)
    if isinstance(value, list | set):
        return tuple(value)
    return None if is_number(value) and math.isnan(value) else value


def _as_list(option: str, given: Any, lengths: Mapping[int, str]) -> list[Any]:
    if isinstance(given, Sequence | np.ndarray) and len(given) in lengths:
        return [_present(value) for value in given]
    wanted = " or ".join(f"{length} ({meaning})" for length, meaning in lengths.items())
    shown = f"a list of {len(given)}" if isinstance(given, Sequence | np.ndarray) else repr(given)
    raise MSCError(f"{option} takes a value, a feature's name, a mapping, or a list of {wanted}; not {shown}.")


def _inherited(view: PanelContent, values: list[Any]) -> list[Any]:
    for vertex in view.problem.inner:
        first, *rest = (values[child] for child in view.problem.children[vertex])
        if values[vertex] is None and all(np.array_equal(value, first) for value in rest):
            values[vertex] = first
    return values
