"""Decide which groups the option `collapse` draws as one tip each, and refuse those that cannot be drawn so."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from toytree_msc.errors import MSCError, check_choice, comma_list
from toytree_msc.model.embedding import Embedding, SpeciesGroup
from toytree_msc.support.keywords import one_or_more


def choose_clades(embedding: Embedding, collapse: Any) -> tuple[dict[int, str], list[str]]:
    """Return the name of each group to collapse, by the node of its ancestor, and notes on those that are left.

    `collapse` is True, or names of the embedding's groups. Of clades within each other, only the outermost is returned.
    """
    notes = []
    if collapse is True:
        chosen = [group for group in embedding.groups if not _obstacle(embedding, group)]
        left = [group for group in embedding.groups if group not in chosen]
        no_clades = [group.name for group in left if _intruders(embedding, group)]
        if no_clades:
            notes.append(f"Not collapsed, since they are no clades: {comma_list(no_clades, len(no_clades))}.")
        notes += [_obstacle(embedding, group) for group in left if group.name not in no_clades]
    else:
        group_of_name = {group.name: group for group in embedding.groups}
        names = [check_choice("group for collapse=", str(name), group_of_name) for name in one_or_more(collapse)]
        chosen = [group_of_name[name] for name in names]
        for group in chosen:
            if obstacle := _obstacle(embedding, group):
                raise MSCError(obstacle)

    species = embedding.species
    name_of_ancestor: dict[int, str] = {}
    for group in sorted(chosen, key=lambda group: -len(group.tips)):
        ancestor = species.common_ancestor(group.tips)
        if not any(species.is_below(ancestor, outer) for outer in name_of_ancestor):
            name_of_ancestor[ancestor] = group.name
    _check_names_are_free(embedding, name_of_ancestor)
    return name_of_ancestor, notes


def _obstacle(embedding: Embedding, group: SpeciesGroup) -> str:
    """Return why a group cannot be collapsed and what to do about it, or "" if it can be."""
    species = embedding.species
    ancestor = species.common_ancestor(group.tips)
    if intruders := _intruders(embedding, group):
        message = (
            f"The group {group.name!r} is no clade, so it cannot be collapsed: its ancestor also leads to "
            f"{comma_list(intruders)}. Add those species to it, split it into clades, or leave it out of collapse=."
        )
        if ancestor == species.root:
            message += " If the root is in the wrong place, pass outgroup=."
        return message
    if ancestor == species.root:
        return f"The group {group.name!r} has all the species, so it cannot be collapsed. Name smaller groups."
    for event in embedding.events:
        if species.is_below(event.source, ancestor) or species.is_below(event.destination, ancestor):
            return (
                f"The group {group.name!r} cannot be collapsed, since gene flow starts or ends in it. "
                "Collapse only other groups, or pass gene_flow=False."
            )
    return ""


def _intruders(embedding: Embedding, group: SpeciesGroup) -> list[str]:
    """Return the species that descend from a group's ancestor but are not in it. A clade has none."""
    species = embedding.species
    descendants = species.tips[species.common_ancestor(group.tips)]
    return [species.names[tip] for tip in descendants if tip not in group.tips and tip not in embedding.ghosts]


def _check_names_are_free(embedding: Embedding, name_of_ancestor: Mapping[int, str]) -> None:
    """Refuse to give a collapsed clade the name of a species outside it, since options could not tell the two apart."""
    species = embedding.species
    for ancestor, name in name_of_ancestor.items():
        if name in species.tip_names and species.tip_names.index(name) not in species.tips[ancestor]:
            raise MSCError(f"The group {name!r} has the name of a species outside it. Rename it in clades=.")
