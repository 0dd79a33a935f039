"""Word the error for stray leaves, which belong to no species, when their names nearly match some species.

A leaf is never mapped by a near match: `Pal_grandifolia` may be a misspelt `Pal_grandiflora`, or another species. The
error names the nearest species instead, and offers a map for the user to check. A map has to list every leaf, so it
also has those that already have a species.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from typing import Any, NamedTuple

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.fitting.ancestral_demes import population_names
from toytree_msc.model.fitting.leaf_mapping import NO_SPECIES, LeafMapper
from toytree_msc.model.fitting.name_matching import MOST_WORDS
from toytree_msc.model.trees.tree import Tree

_CLOSE = 0.8
"""A leaf is offered to a species if their names are more alike than this, on difflib's scale from 0 to 1."""
_CLOSE_IF_EMPTY = 0.7
"""The same for a species that would otherwise have no leaves."""
_MOST_STRAYS = 100
"""With more stray leaves than this, the names follow another scheme, and no near matches are sought."""
_MOST_LEAVES_IN_MAP = 1000
"""A map of more leaves than this is too long for a message."""
_OLD_ADVICE = re.compile(r"(?<=\.) (Say where all leaves belong|Add it\.|Correct imap\.).*")
"""Matches the advice that ends the errors of `LeafMapper`."""
_WORD = re.compile(r"[^\W_]+")
"""Matches a run of letters and digits."""


class _Nearest(NamedTuple):
    """The species whose names are most like a leaf's. There are several if they are equally alike."""

    species: tuple[str, ...]
    likeness: float


class _Leaves(NamedTuple):
    """The leaves of all loci."""

    species_of_leaf: dict[str, str]
    """The species of each leaf that has one."""
    strays: list[str]


def with_nearest_species(error: MSCError, species: Tree, genes: Sequence[tuple[str, Tree]], imap: Any) -> MSCError:
    """Return the error about a stray leaf with better advice, or `error` itself if no stray leaf is like any species.

    `genes` has each gene tree after the name of its locus, and `imap` is the option of that name.
    """
    leaves = _sort_leaves(species, genes, imap)
    if leaves is None or len(leaves.strays) > _MOST_STRAYS:
        return error
    nearest = {leaf: _nearest_species(leaf, species.tip_names) for leaf in leaves.strays}
    empty_species = [name for name in species.tip_names if name not in leaves.species_of_leaf.values()]
    offered = _choose_species(nearest, empty_species)
    if not offered:
        return error

    near_leaves = ", ".join(_describe(leaf, nearest[leaf]) for leaf in leaves.strays if leaf in offered)
    sentences = [_OLD_ADVICE.sub("", str(error)), f"The nearest species by name: {near_leaves}."]
    far_leaves = [leaf for leaf in leaves.strays if leaf not in offered]
    if far_leaves:
        described = ", ".join(_describe(leaf, nearest[leaf]) for leaf in far_leaves)
        sentences.append(f"These are too unlike their nearest species to be put there: {described}.")
    sentences.append(_map_advice(offered, leaves.species_of_leaf))
    if far_leaves:
        sentences.append('Add unmapped="drop" to leave out the leaves that are too unlike, or add them to the map.')
    elif not set(offered.values()).intersection(empty_species):
        sentences.append('To leave out these leaves instead, pass unmapped="drop".')
    return MSCError(" ".join(sentences))


def _sort_leaves(species: Tree, genes: Sequence[tuple[str, Tree]], imap: Any) -> _Leaves | None:
    """Return which leaves have a species and which are stray, or None if they have a fault that no such map mends.

    That is so if a leaf fits several species, or if one name has different species in different loci.
    """
    mapper = LeafMapper(species, imap)
    names = population_names(species)
    tip_of_leaf: dict[str, int] = {}
    for locus, gene in genes:
        try:
            tips = mapper.species_of(locus, gene, drop=True)
        except MSCError:
            return None
        for leaf, tip in zip(gene.tip_names, tips, strict=True):
            if tip_of_leaf.setdefault(leaf, tip) != tip:
                return None
    return _Leaves(
        species_of_leaf={leaf: names[tip] for leaf, tip in tip_of_leaf.items() if tip != NO_SPECIES},
        strays=[leaf for leaf, tip in tip_of_leaf.items() if tip == NO_SPECIES],
    )


@lru_cache(maxsize=_MOST_STRAYS)  # `check` asks again for each locus
def _nearest_species(leaf: str, species_names: tuple[str, ...]) -> _Nearest:
    """Return the species whose name is most like some run of as many words in the leaf's name, whatever their case."""
    leaf_words = _WORD.findall(leaf.casefold())[:MOST_WORDS]
    likeness = {}
    for name in species_names:
        words = _WORD.findall(name.casefold())
        starts = range(max(len(leaf_words) - len(words), 0) + 1)
        phrases = [" ".join(leaf_words[start : start + len(words)]) for start in starts]
        phrases += [phrase.rstrip("0123456789") for phrase in phrases]  # the number of an individual, as in `mazama12`
        likeness[name] = max(SequenceMatcher(None, phrase, " ".join(words)).ratio() for phrase in set(phrases))
    best = max(likeness.values())
    if best == 0:
        return _Nearest(species=(), likeness=0.0)
    return _Nearest(species=tuple(name for name in species_names if likeness[name] == best), likeness=best)


def _choose_species(nearest: Mapping[str, _Nearest], empty_species: Sequence[str]) -> dict[str, str]:
    """Return the species to offer for each leaf that is close to one. Of equally near ones, an empty one is first."""
    offered: dict[str, str] = {}
    for leaf in sorted(nearest, key=lambda leaf: -nearest[leaf].likeness):
        candidates, likeness = nearest[leaf]
        still_empty = [name for name in candidates if name in empty_species and name not in offered.values()]
        if still_empty and likeness > _CLOSE_IF_EMPTY:
            offered[leaf] = still_empty[0]
        elif likeness > _CLOSE:
            offered[leaf] = candidates[0]
    return offered


def _describe(leaf: str, nearest: _Nearest) -> str:
    """Return a leaf with its nearest species for a message, as in "'albocincta_1' ('albocinta')"."""
    if not nearest.species:
        return repr(leaf)
    return f"{leaf!r} ({comma_list(nearest.species, most=3).replace(', ', ' or ')})"


def _map_advice(offered: Mapping[str, str], species_of_leaf: Mapping[str, str]) -> str:
    """Return the sentence that offers a map of all leaves, with the guessed ones first."""
    if len(offered) + len(species_of_leaf) > _MOST_LEAVES_IN_MAP:
        return "Check them, and correct the names or pass imap=, a file with a line `leaf species` for every leaf."
    whole_map = {**offered, **species_of_leaf}
    return f"Check them, then pass imap={whole_map!r} (all leaves, with these first)."
