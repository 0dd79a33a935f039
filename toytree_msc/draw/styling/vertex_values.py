"""Spread the value of a styling option over the vertices of the gene trees in one panel.

A panel numbers the vertices of all its loci together: the leaves first, and children before their parents. Each
transfer (a lineage's move between branches by gene flow) is a vertex too. `problem.origin` tells, for each vertex,
its locus and its node in that locus's own tree.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.styling.item_values import IsSingleValue, ItemValues, checked_list, clean_value, never_single
from toytree_msc.errors import MSCError, check_choice, comma_list
from toytree_msc.model.many_loci.lazy_loci import loci_covering_leaves, locus_names

_BUILT_IN_FEATURES = ("locus", "species", "name", "height")
"""The features that vertices have whatever their files hold. They take precedence over annotations."""


def vertex_values(
    panel: PanelContent, option: str, value: Any, is_single_value: IsSingleValue = never_single
) -> ItemValues:
    """Return what the `value` of the option named `option` gives to each vertex of a panel.

    The value is read as the first of these that it can be: the name of a feature, a single value for all vertices,
    a mapping, or a list. Where an annotation, a mapping or a list gives a coalescence no value, it takes the one that
    its children share, if they do.
    """
    if isinstance(value, str):
        if value in _BUILT_IN_FEATURES:
            return ItemValues(_built_in_values(panel, value), feature=value)
        annotations = panel.embedding.gene_annotations
        if value in annotations or not is_single_value(value):
            feature = check_choice(f"{option} value", value, [*_BUILT_IN_FEATURES, *annotations])
            return ItemValues(_annotation_values(panel, feature), feature=feature)
    if is_single_value(value):
        return ItemValues([value] * len(panel.problem.origin))
    if hasattr(value, "items"):
        return _mapping_values(panel, option, dict(value.items()))
    return _list_values(panel, option, value)


def _built_in_values(panel: PanelContent, feature: str) -> list[Any]:
    """Return each vertex's value of one of the _BUILT_IN_FEATURES."""
    if feature == "locus":
        return _locus_names(panel)
    if feature == "species":
        return _species_names(panel)
    if feature == "name":
        return [name or None for name in panel.vertex_names]
    return [panel.embedding.loci[locus].heights[node] for locus, node in panel.problem.origin]


def _annotation_values(panel: PanelContent, name: str) -> list[Any]:
    """Return each vertex's value of an annotation on the gene trees."""
    values = []
    for locus, node in panel.problem.origin:
        annotations = panel.embedding.loci[locus].tree.features[node]
        values.append(clean_value(annotations.get(name)))
    _inherit_from_children(panel, values)
    return values


def _mapping_values(panel: PanelContent, option: str, mapping: dict[Any, Any]) -> ItemValues:
    """Return each vertex's value in a mapping.

    A vertex is looked up by its own name, then by its species, then by the name and the number of its locus.
    """
    _check_keys(panel, option, mapping)
    values = []
    keys: list[str | None] = []
    for vertex_name, species, locus_name, locus_number in zip(
        panel.vertex_names, _species_names(panel), _locus_names(panel), _locus_numbers(panel), strict=True
    ):
        candidates = (vertex_name, species, locus_name, locus_number)
        key = next((candidate for candidate in candidates if candidate in mapping), None)
        values.append(clean_value(mapping.get(key)))
        keys.append(locus_name if isinstance(key, int) else key)
    _inherit_from_children(panel, values)
    return ItemValues(values, keys=keys)


def _check_keys(panel: PanelContent, option: str, mapping: dict[Any, Any]) -> None:
    """Raise an error if a key of the mapping is no species, locus or leaf. Loci in other panels count too."""
    loci = panel.full_embedding.loci
    species_and_loci = {*panel.embedding.species.tip_names, *range(len(loci)), *locus_names(loci)}
    other_keys = [key for key in mapping if key not in species_and_loci]
    if not other_keys:  # spares us collecting the leaves of what may be thousands of loci
        return
    leaf_names = {name for locus in loci_covering_leaves(loci) for name in locus.tree.tip_names}
    ancestors = {name for locus in loci_covering_leaves(loci) for name in locus.ancestral_leaves.values()}
    unknown = [key for key in other_keys if key not in leaf_names and key not in ancestors]
    if unknown:
        raise MSCError(f"{option} names {comma_list(unknown)}, but its keys must be leaves, species or loci.")


def _list_values(panel: PanelContent, option: str, value: Any) -> ItemValues:
    """Return each vertex's value in a list with an entry per locus or, if there is one locus, per vertex or leaf."""
    problem = panel.problem
    locus_count = len(panel.full_embedding.loci)
    valid_lengths = {}
    if locus_count == 1:
        valid_lengths[len(problem.origin) - len(problem.transfers)] = "one per vertex"
        valid_lengths[problem.nleaves] = "one per leaf"
    valid_lengths[locus_count] = "one per locus"
    entries = checked_list(option, value, valid_lengths)

    if len(entries) == locus_count:
        return ItemValues([entries[number] for number in _locus_numbers(panel)], keys=list(_locus_names(panel)))
    values = [entries[node] if node < len(entries) else None for _, node in problem.origin]
    _inherit_from_children(panel, values)
    return ItemValues(values)


def _locus_names(panel: PanelContent) -> list[str]:
    """Return the name of each vertex's locus."""
    return [panel.embedding.loci[locus].name for locus, _ in panel.problem.origin]


def _locus_numbers(panel: PanelContent) -> list[int]:
    """Return the number of each vertex's locus among all of the caller's loci, of which a figure may show only some."""
    if panel.locus_indices:
        return [panel.locus_indices[locus] for locus, _ in panel.problem.origin]
    return [locus for locus, _ in panel.problem.origin]


def _species_names(panel: PanelContent) -> list[str | None]:
    """Return, for each vertex, the species that all leaves below it belong to, or None if there are several."""
    names: list[str | None] = list(panel.leaf_populations)
    for vertex in panel.problem.inner:
        names_below = {names[child] for child in panel.problem.children[vertex]}
        names.append(names_below.pop() if len(names_below) == 1 else None)
    return names


def _inherit_from_children(panel: PanelContent, values: list[Any]) -> None:
    """Give each inner vertex without a value the one that all its children have, if they agree. Changes `values`."""
    for vertex in panel.problem.inner:
        first, *others = (values[child] for child in panel.problem.children[vertex])
        if values[vertex] is None and all(np.array_equal(value, first) for value in others):
            values[vertex] = first
