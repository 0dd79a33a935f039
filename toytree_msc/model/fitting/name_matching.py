"""Infer the species of a leaf from its name, as `bottae` from `Thomomys_bottae_mewa`.

Names are compared word by word, never letter by letter, so `seahorse_7` is no `horse` and `S10_1` is no `S1`.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

MOST_WORDS = 32
"""Only this many words at the start of a leaf's name are searched."""
_BETWEEN_SEPARATORS = re.compile(r"[^\s_\-.^|/:@#]+")
"""Matches a word that ends at a space or at one of the marks that people put between the parts of a name."""
_LETTERS_OR_DIGITS = re.compile(r"\d+|[^\W\d_]+")
"""Matches a run of letters or a run of digits, so that `a11` is two words."""
_SPECIES_SUFFIX = re.compile(r"[_\-. ](spc|sp|species|pop)$", re.IGNORECASE)
"""Matches an ending that marks a name as that of a species, and that its leaves may lack."""

Words = tuple[str, ...]
"""A name, cut into words."""


class _WordRule(NamedTuple):
    """One way to cut a name into words."""

    word: re.Pattern[str]
    ignores_case: bool

    def split(self, name: str) -> Words:
        """Return the words of a name."""
        name = unicodedata.normalize("NFC", name)
        return tuple(self.word.findall(name.casefold() if self.ignores_case else name))


_WORD_RULES = (
    _WordRule(_BETWEEN_SEPARATORS, ignores_case=False),
    _WordRule(_BETWEEN_SEPARATORS, ignores_case=True),
    _WordRule(_LETTERS_OR_DIGITS, ignores_case=True),
)
"""The rules in the order in which they are tried, from strict to lenient."""


class SpeciesNameMatcher:
    """Finds the names of species within the names of leaves."""

    def __init__(self, species_names: Sequence[str]) -> None:
        """Take the names of the species tree's tips, in order. They are cut into words only when that is needed."""
        self._species_names = species_names
        self._tips_by_rule: dict[_WordRule, dict[Words, set[int]]] = {}

    def matching_tips(self, leaf: str) -> set[int]:
        """Return the species tips whose names stand in a leaf's name, under the strictest rule that finds any."""
        for rule in _WORD_RULES:
            tips = self._match(leaf, rule)
            if tips:
                return tips
        return set()

    def _match(self, leaf: str, rule: _WordRule) -> set[int]:
        """Return the species tips whose words stand in a leaf's name, other than inside a longer name of a species.

        Among the species H and H_sap, the leaf H_sap_1 thus matches H_sap alone.
        """
        tips_by_words = self._tips_by_words(rule)
        words = rule.split(leaf)[:MOST_WORDS]
        tips: set[int] = set()
        matched_up_to = 0
        for start in range(len(words)):
            # Find the longest name of a species that starts at this word, and ends after the last match.
            for stop in range(len(words), max(start, matched_up_to), -1):
                phrase = words[start:stop]
                if phrase in tips_by_words:
                    if start == 0 or not _is_individual_tag(phrase, rule):
                        tips |= tips_by_words[phrase]
                        matched_up_to = stop
                    break
        return tips

    def _tips_by_words(self, rule: _WordRule) -> dict[Words, set[int]]:
        """Return the species tips by the words of their names, both with and without an ending such as `_spc`."""
        if rule not in self._tips_by_rule:
            tips_by_words: dict[Words, set[int]] = {}
            for tip, name in enumerate(self._species_names):
                for form in (name, _SPECIES_SUFFIX.sub("", name)):
                    tips_by_words.setdefault(rule.split(form), set()).add(tip)
            self._tips_by_rule[rule] = tips_by_words
        return self._tips_by_rule[rule]


def _is_individual_tag(phrase: Words, rule: _WordRule) -> bool:
    """Return whether words further inside a leaf's name only tell individuals apart, even if a species is so named.

    That holds for a number, like the 1 of `3_1`. If case is ignored it also holds for one letter, like the a of `X_a`.
    """
    if len(phrase) != 1:
        return False
    (word,) = phrase
    return word.isdigit() or (rule.ignores_case and len(word) == 1)
