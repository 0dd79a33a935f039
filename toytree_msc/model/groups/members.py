"""Find the species that the option `clades` puts in each group."""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Embedding, SpeciesGroup
from toytree_msc.model.fitting.leaf_mapping import normalize_name
from toytree_msc.support.keywords import one_or_more

MOST_NAMES_IN_WARNING = 20
"""A warning names up to this many species that the tree lacks, and counts the rest."""


class _Membership(NamedTuple):
    """One species in one group."""

    species: str
    group: str


def find_groups(embedding: Embedding, clades: Any) -> tuple[tuple[SpeciesGroup, ...], list[str]]:
    """Return the groups that have a species in the tree, and a note on the species that the tree lacks, if any.

    `clades` is {group: [species]} or {species: group}. A space in a species' name matches an underscore. Species that
    `keep` has pruned are not missed.
    """
    names = embedding.species.tip_names
    tip_of_name = {normalize_name(name): tip for tip, name in enumerate(names)}
    tip_of_name.update({name: tip for tip, name in enumerate(names)})
    known = {normalize_name(name) for name in (*names, *embedding.pruned_species)}

    tips_of_group: dict[str, set[int]] = {}
    unknown: dict[str, None] = {}  # an ordered set
    memberships = _memberships(clades, known)
    for species, group in memberships:
        tip = tip_of_name.get(species, tip_of_name.get(normalize_name(species)))
        if tip is not None:
            tips_of_group.setdefault(group, set()).add(tip)
        elif normalize_name(species) not in known:
            unknown[species] = None

    if not tips_of_group:
        listed = comma_list(dict.fromkeys(membership.species for membership in memberships)) or "nothing"
        raise MSCError(
            f"clades= names {listed}, but none of the species that are drawn ({comma_list(names)}). "
            "Write the names as they are in the species tree."
        )
    notes = []
    if unknown:
        notes.append(
            f"clades= names {len(unknown)} species that the species tree lacks: "
            f"{comma_list(unknown, MOST_NAMES_IN_WARNING)}."
        )
    return tuple(SpeciesGroup(name, frozenset(tips)) for name, tips in tips_of_group.items()), notes


def _memberships(clades: Any, known_species: Container[str]) -> list[_Membership]:
    """Return what a mapping says, in the direction in which it names more of the `known_species`."""
    if not hasattr(clades, "items"):
        raise MSCError(
            f"clades= takes the path of a table, or a mapping such as {{'Apes': ['Homo', 'Pan']}}; not {clades!r}."
        )
    pairs = []
    for key, value in clades.items():
        pairs += [(str(key), str(item)) for item in one_or_more(value) if not _is_blank(item)]
    by_species = [_Membership(species=key, group=value) for key, value in pairs]
    by_group = [_Membership(species=value, group=key) for key, value in pairs]

    def count_known(memberships: Iterable[_Membership]) -> int:
        """Return how many different species of the tree some memberships name."""
        return len({species for species, _ in memberships if normalize_name(species) in known_species})

    has_lists = any(isinstance(value, Iterable) and not isinstance(value, str) for _, value in clades.items())
    usual, other = (by_group, by_species) if has_lists else (by_species, by_group)
    return other if count_known(other) > count_known(usual) else usual


def _is_blank(value: Any) -> bool:
    """Return whether a value stands for no group: None, empty text, or an empty cell of a pandas table."""
    if isinstance(value, str):
        return not value.strip()
    return str(value) in ("None", "nan", "<NA>")
