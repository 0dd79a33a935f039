"""Which species each leaf belongs to: as the caller says, or inferred from the names."""

from __future__ import annotations

import contextlib
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.trees.tree import Tree

NO_SPECIES = -1
_WORDS = re.compile(r"[^\s_\-.^|/:@#]+")
_LETTERS_OR_DIGITS = re.compile(r"\d+|[^\W\d_]+")
_SPECIES_SUFFIX = re.compile(r"[_\-. ](spc|sp|species|pop)$", re.IGNORECASE)
_PHASE = re.compile(r"\.[12]$")

_SPLITTERS: tuple[Callable[[str], list[str]], ...] = (
    _WORDS.findall,
    lambda name: _WORDS.findall(name.casefold()),
    lambda name: _LETTERS_OR_DIGITS.findall(name.casefold()),
)
"""Ways to cut a name into words, from strict to lenient."""


class LeafMapper:
    """Maps the leaves of any locus to the tips of one species tree."""

    def __init__(self, species: Tree, imap: Any) -> None:
        self._names = species.tip_names
        self._tip = {loose(name): tip for tip, name in enumerate(self._names)}
        self._tip.update((name, tip) for tip, name in enumerate(self._names))
        self._function = imap if callable(imap) else None
        self._table = None if imap is None or callable(imap) else self._as_table(imap)
        self._phrases: dict[int, dict[tuple[str, ...], set[int]]] = {}

    def species_of(self, locus: str, gene: Tree, drop: bool = False) -> list[int]:
        """The species tip of each leaf of a locus. With `drop`, a leaf that belongs to none gets NO_SPECIES."""
        found = []
        for leaf, name in enumerate(gene.tip_names):
            try:
                found.append(self._find(name, gene.features[leaf].get("population")))
            except _StrayError as error:
                if not drop:
                    others = self.share_of(gene) > 0
                    remedy = ' To leave out such leaves, pass unmapped="drop".' * others
                    raise gene.error(f"Leaf {name!r} of locus {locus!r} {error}{remedy}") from None
                found.append(NO_SPECIES)
            except _UnmappedError as error:
                raise gene.error(f"Leaf {name!r} of locus {locus!r} {error}") from None
        return found

    def share_of(self, gene: Tree) -> float:
        """The share of a tree's leaves that have a species."""
        count = 0
        for name, features in zip(gene.tip_names, gene.features, strict=False):
            with contextlib.suppress(_UnmappedError):
                count += self._find(name, features.get("population")) >= 0
        return count / gene.ntips

    def _find(self, leaf: str, population: Any) -> int:
        if self._function is not None:
            try:
                species = self._function(leaf)
            except Exception as error:
                raise _UnmappedError(f"made the imap function raise {error!r}.") from error
        elif self._table is not None:
            species = species_in(self._table, leaf)
            if species is None:
                raise _StrayError(f"is not in imap, which has {comma_list(self._table)}. Add it.")
        else:
            return self._tip[population] if population in self._names else self._infer(leaf, population)
        tip = self._tip.get(str(species), self._tip.get(loose(str(species))))
        if tip is None:
            raise _StrayError(
                f"is mapped to {species!r}, which is not in the species tree ({comma_list(self._names)}). Correct imap."
            )
        return tip

    def _infer(self, leaf: str, population: Any) -> int:
        if leaf in self._tip:
            return self._tip[leaf]
        leaf = unicodedata.normalize("NFC", leaf)
        fits = next(filter(None, (self._matches(leaf, tier) for tier in range(len(_SPLITTERS)))), set())
        if len(fits) == 1:
            return fits.pop()
        if fits:
            problem = f"fits the species {comma_list(self._names[tip] for tip in sorted(fits))} equally"
        else:
            origin = "" if population is None else f"is from population {population!r} and "
            problem = f"{origin}fits none of the species ({comma_list(self._names)})"
        advice = "Say where all leaves belong with imap=, such as a file with a line `leaf species` for each."
        raise (_UnmappedError if fits else _StrayError)(f"{problem}. {advice}")

    def _matches(self, leaf: str, tier: int) -> set[int]:
        """The species whose words stand in the leaf's name, unless inside a longer species name."""
        split = _SPLITTERS[tier]
        if tier not in self._phrases:
            self._phrases[tier] = {}
            for tip, name in enumerate(self._names):
                for form in (name, _SPECIES_SUFFIX.sub("", name)):
                    self._phrases[tier].setdefault(tuple(split(unicodedata.normalize("NFC", form))), set()).add(tip)
        phrases, words = self._phrases[tier], tuple(split(leaf)[:32])
        fits: set[int] = set()
        reach = 0
        for start in range(len(words)):
            stop = next((stop for stop in range(len(words), start, -1) if words[start:stop] in phrases), 0)
            # A number or a stray letter further in is an individual's tag, not a species.
            tag = stop == start + 1 and (words[start].isdigit() or (tier and len(words[start]) == 1))
            if stop > reach and not (start and tag):
                fits |= phrases[words[start:stop]]
                reach = stop
        return fits

    def _as_table(self, imap: Any) -> dict[str, str]:
        """Either kind of mapping as {leaf: species}."""
        if not hasattr(imap, "items"):
            raise MSCError(
                "imap must be {species: [leaves]}, {leaf: species}, a function or the path of a map file, "
                f"not {type(imap).__name__}."
            )
        items = list(imap.items())
        keyed_by_species = sum(str(k) in self._tip for k, _ in items) > sum(str(v) in self._tip for _, v in items)
        pairs: list[tuple[Any, Any]] = []
        for key, value in items:
            if isinstance(value, Iterable) and not isinstance(value, str):
                pairs.extend((leaf, key) for leaf in value)
            else:
                pairs.append((value, key) if keyed_by_species else (key, value))
        return with_loose_keys(leaf_table([(str(leaf), str(species)) for leaf, species in pairs], "imap"))


def with_loose_keys(table: dict[str, str]) -> dict[str, str]:
    return table | {loose(leaf): name for leaf, name in table.items() if loose(leaf) not in table}


def species_in(table: Mapping[str, str], leaf: str) -> str | None:
    """What a {leaf: species} table says of a leaf."""
    return next((table[key] for key in _aliases(leaf) if key in table), None)


def leaves_by_species(species: Tree, loci: Iterable[tuple[Tree, Sequence[int]]]) -> dict[str, list[str]]:
    """Each species' leaf names, once each, from gene trees paired with their leaves' species."""
    leaves: dict[str, dict[str, None]] = {name: {} for name in species.tip_names}
    for gene, tips in loci:
        for leaf, name in enumerate(gene.tip_names):
            if tips[leaf] != NO_SPECIES:
                leaves[species.names[tips[leaf]]][name] = None
    return {name: list(found) for name, found in leaves.items()}


def leaf_table(pairs: Sequence[tuple[str, str]], source: str) -> dict[str, str]:
    """(leaf, species) pairs as a dict, refusing a leaf in two species."""
    table: dict[str, str] = {}
    for leaf, species in pairs:
        if table.setdefault(leaf, species) != species:
            raise MSCError(f"{source} puts {leaf!r} in both {table[leaf]!r} and {species!r}. Keep one.")
    return table


class _UnmappedError(Exception):
    """The end of a sentence that starts with the leaf's name."""


class _StrayError(_UnmappedError):
    """For a leaf that belongs to no species, rather than to an unclear one."""


def loose(name: str) -> str:
    """A name without the differences that nobody means: underscore or space, and how accents are encoded."""
    return unicodedata.normalize("NFC", name).replace("_", " ")


def _aliases(leaf: str) -> Iterator[str]:
    """The names under which a map may list a leaf. BPP's are `sequence^individual.phase`."""
    individual = leaf.rpartition("^")[2]
    for name in (leaf, individual, _PHASE.sub("", individual)):
        yield name
        yield loose(name)
