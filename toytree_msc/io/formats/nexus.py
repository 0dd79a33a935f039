"""The names in NEXUS's Taxlabels and Translate, quoted as the standard has it or as BEAST does."""

from __future__ import annotations

import re

from toytree_msc.errors import MSCError

_TOKEN = re.compile(r"""\s*(?:'((?:[^']|'')*)'|"([^"]*)"|(,)|(\[)|([^\s,\['"][^\s,\[]*)|(['"]))""")
_BRACKET = re.compile(r"[\[\]]")


def taxlabels(text: str, where: str) -> dict[str, str]:
    """The labels by number, for trees without Translate. Some programs write the numbers out."""
    words = [token for token in _tokens(text, where) if token is not None]
    numbers = [str(i) for i in range(1, len(words) + 1)]
    if len(words) % 2 == 0 and words[::2] == numbers[: len(words) // 2]:
        words = words[1::2]
    taken = set(words)
    return {number: word for number, word in zip(numbers, words, strict=False) if number not in taken}


def translation(text: str, where: str) -> dict[str, str]:
    tokens = _tokens(text, where)
    keys, names, commas = tokens[0::3], tokens[1::3], tokens[2::3]
    if not len(set(keys)) == len(keys) == len(names) or None in keys or None in names or any(commas):
        raise MSCError(
            f"{where}: Translate must list each key once, as `1 A, 2 B;`. Put names with spaces or commas in quotes."
        )
    return {str(key): str(name) for key, name in zip(keys, names, strict=True)}


def _tokens(text: str, where: str) -> list[str | None]:
    """The words after the command's name, with None for a comma. Other punctuation belongs to its word."""
    tokens: list[str | None] = []
    position = 0
    while match := _TOKEN.match(text, position):
        single, double, comma, comment, word, stray = match.groups()
        position, depth = match.end(), int(bool(comment))
        if stray:
            raise MSCError(f"{where}: A quote is not closed. Mend it.")
        while depth and (bracket := _BRACKET.search(text, position)):  # comments nest
            position, depth = bracket.end(), depth + (1 if bracket[0] == "[" else -1)
        if not comment:
            tokens.append(None if comma else single.replace("''", "'") if single is not None else word or double)
    return tokens[1:]
