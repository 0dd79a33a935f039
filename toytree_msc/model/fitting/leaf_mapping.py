"""Find the species to which each leaf of a gene tree belongs.

The option `imap` may say so, as a function or as a mapping in either direction. Without it, a leaf goes by its
annotation `population` if that is a species, and otherwise by its name. An unclear name is an error, never a guess.

A leaf may also belong to an ancestral population that has a name. Populations are numbered as in `population_names`:
the species by their tips, and the ancestors after them.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.embedding import Locus
from toytree_msc.model.fitting.ancestral_demes import population_names
from toytree_msc.model.fitting.name_matching import SpeciesNameMatcher
from toytree_msc.model.trees.tree import Tree

NO_SPECIES = -1
"""Stands for the species tip of a leaf that belongs to none."""
_BPP_PHASE = re.compile(r"\.[12]$")
"""Matches the ending by which BPP tells apart the two sequences of a diploid individual."""
_IMAP_ADVICE = "Say where all leaves belong with imap=, such as a file with a line `leaf species` for each."
"""Ends the message about a leaf whose species cannot be inferred."""


class _MappingError(Exception):
    """A leaf's species cannot be found. The message is the end of a sentence that starts with the leaf's name."""


class _NoSpeciesError(_MappingError):
    """A leaf belongs to no species, rather than to an unclear one. Only such a leaf may be dropped."""


class LeafMapper:
    """Maps the leaves of any locus to the populations of one species tree."""

    def __init__(self, species: Tree, imap: Any) -> None:
        """Take the option `imap`: None, a function of a leaf's name, {species: [leaves]} or {leaf: species}."""
        self._species_names = population_names(species)
        self._matcher = SpeciesNameMatcher(species.tip_names)
        self._matcher_with_ancestors = SpeciesNameMatcher(self._species_names)
        # An exact name wins over the normalized name of another species.
        self._tip_of_name = {normalize_name(name): tip for tip, name in enumerate(self._species_names)}
        self._tip_of_name.update((name, tip) for tip, name in enumerate(self._species_names))
        self._function = None
        self._table = None
        if callable(imap):
            self._function = imap
        elif imap is not None:
            self._table = self._as_leaf_table(imap)

    def species_of(self, locus: str, gene: Tree, drop: bool = False) -> list[int]:
        """Return the population of each leaf of a gene tree, or raise an MSCError that names the leaf and `locus`.

        With `drop`, a leaf that belongs to no species gets NO_SPECIES. One that fits several is still an error.
        """
        tips = []
        for leaf, name in enumerate(gene.tip_names):
            try:
                tips.append(self._find_tip(name, gene.features[leaf].get("population")))
            except _NoSpeciesError as error:
                if not drop:
                    message = f"Leaf {name!r} of locus {locus!r} {error}"
                    if self.mapped_share(gene) > 0:
                        message += ' To leave out such leaves, pass unmapped="drop".'
                    raise gene.error(message) from None
                tips.append(NO_SPECIES)
            except _MappingError as error:
                raise gene.error(f"Leaf {name!r} of locus {locus!r} {error}") from None
        return tips

    def mapped_share(self, gene: Tree) -> float:
        """Return the share of a gene tree's leaves whose species can be found."""
        mapped = 0
        for leaf, name in enumerate(gene.tip_names):
            try:
                self._find_tip(name, gene.features[leaf].get("population"))
            except _MappingError:
                continue
            mapped += 1
        return mapped / gene.ntips

    def _find_tip(self, leaf: str, population: Any) -> int:
        """Return the population of one leaf, or raise a _MappingError. `population` is its annotation, or None."""
        if self._function is not None:
            try:
                species = self._function(leaf)
            except Exception as error:
                raise _MappingError(f"made the imap function raise {error!r}.") from error
        elif self._table is not None:
            species = look_up_species(self._table, leaf)
            if species is None:
                raise _NoSpeciesError(f"is not in imap, which has {comma_list(self._table)}. Add it.")
        else:
            return self._infer_tip(leaf, population)
        for name in (str(species), normalize_name(str(species))):
            if name in self._tip_of_name:
                return self._tip_of_name[name]
        raise _NoSpeciesError(
            f"is mapped to {species!r}, which is not in the species tree ({comma_list(self._species_names)}). "
            "Correct imap."
        )

    def _infer_tip(self, leaf: str, population: Any) -> int:
        """Return the population of one leaf when there is no `imap`, or raise a _MappingError."""
        if population in self._species_names:
            return self._tip_of_name[population]
        if leaf in self._tip_of_name:
            return self._tip_of_name[leaf]
        tips = self._matcher.matching_tips(leaf) or self._matcher_with_ancestors.matching_tips(leaf)
        if len(tips) == 1:
            return tips.pop()
        if tips:
            names = comma_list(self._species_names[tip] for tip in sorted(tips))
            raise _MappingError(f"fits the species {names} equally. {_IMAP_ADVICE}")
        origin = "" if population is None else f"is from population {population!r} and "
        raise _NoSpeciesError(f"{origin}fits none of the species ({comma_list(self._species_names)}). {_IMAP_ADVICE}")

    def _as_leaf_table(self, imap: Any) -> dict[str, str]:
        """Return a mapping in either direction as {leaf: species}, or raise an MSCError.

        An entry whose value is a collection lists the leaves of a species. For entries of two single names, the keys
        are taken for the species if more keys than values name one.
        """
        if not hasattr(imap, "items"):
            raise MSCError(
                "imap must be {species: [leaves]}, {leaf: species}, a function or the path of a map file, "
                f"not {type(imap).__name__}."
            )
        entries = list(imap.items())
        species_among_keys = sum(str(key) in self._tip_of_name for key, _ in entries)
        species_among_values = sum(str(value) in self._tip_of_name for _, value in entries)
        leaves_with_species: list[tuple[str, str]] = []
        for key, value in entries:
            if isinstance(value, Iterable) and not isinstance(value, str):
                leaves_with_species.extend((str(leaf), str(key)) for leaf in value)
            elif species_among_keys > species_among_values:
                leaves_with_species.append((str(value), str(key)))
            else:
                leaves_with_species.append((str(key), str(value)))
        return with_normalized_keys(leaf_table(leaves_with_species, source="imap"))


def leaf_table(pairs: Sequence[tuple[str, str]], source: str) -> dict[str, str]:
    """Return (leaf, species) pairs as a dict. A leaf in two species raises an MSCError that names the `source`."""
    table: dict[str, str] = {}
    for leaf, species in pairs:
        if leaf in table and table[leaf] != species:
            raise MSCError(f"{source} puts {leaf!r} in both {table[leaf]!r} and {species!r}. Keep one.")
        table[leaf] = species
    return table


def normalize_name(name: str) -> str:
    """Return a name without the differences that nobody means: underscore or space, and how accents are encoded."""
    return unicodedata.normalize("NFC", name).replace("_", " ")


def with_normalized_keys(table: dict[str, str]) -> dict[str, str]:
    """Return a {leaf: species} table that also lists each leaf under its normalized name, where that is free."""
    extended = dict(table)
    for leaf, species in table.items():
        normalized = normalize_name(leaf)
        if normalized not in table:
            extended[normalized] = species
    return extended


def look_up_species(table: Mapping[str, str], leaf: str) -> str | None:
    """Return the species that a {leaf: species} table gives to a leaf, or None if it does not list the leaf.

    BPP names a leaf `sequence^individual.phase` while its map lists the individual, so that is looked up too.
    """
    individual = leaf.rpartition("^")[2]
    for name in (leaf, individual, _BPP_PHASE.sub("", individual)):
        if name in table:
            return table[name]
        if normalize_name(name) in table:
            return table[normalize_name(name)]
    return None


def leaves_by_species(species: Tree, loci: Iterable[tuple[Tree, Sequence[int]]]) -> dict[str, list[str]]:
    """Return the names of each species' leaves, once each and in the order in which they are first met.

    `loci` pairs each gene tree with the population of each of its leaves, as `LeafMapper` numbers them. An ancestral
    population is listed only if it has leaves.
    """
    names = population_names(species)
    leaves: dict[str, dict[str, None]] = {name: {} for name in species.tip_names}  # the inner dicts are ordered sets
    for gene, leaf_species in loci:
        for leaf, name in enumerate(gene.tip_names):
            if leaf_species[leaf] != NO_SPECIES:
                leaves.setdefault(names[leaf_species[leaf]], {})[name] = None
    return {species_name: list(leaf_names) for species_name, leaf_names in leaves.items()}


def placed_leaves_by_species(species: Tree, loci: Iterable[Locus], ghosts: Collection[int]) -> dict[str, list[str]]:
    """Return what `leaves_by_species` does, for loci that have been placed. The tips in `ghosts` are left out."""
    leaves: dict[str, dict[str, None]] = {name: {} for tip, name in enumerate(species.tip_names) if tip not in ghosts}
    for locus in loci:
        for leaf, name in enumerate(locus.tree.tip_names):
            leaves.setdefault(locus.population_of(leaf, species), {})[name] = None
    return {population: list(leaf_names) for population, leaf_names in leaves.items()}
