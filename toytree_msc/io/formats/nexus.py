"""Read the two NEXUS commands that let trees refer to their tips by a key, usually a number.

    Taxlabels A B 'C x';
    Translate 1 A, 2 B, 3 "C x";

Names are in single quotes, as the standard has it, in double quotes, as BEAST writes them, or in none.
"""

from __future__ import annotations

import re

from toytree_msc.errors import MSCError

_TOKEN = re.compile(
    r"""
    \s*
    (?: '(?P<single_quoted> (?:[^']|'')* )'    # 'it''s', in which a doubled quote stands for one
      | "(?P<double_quoted> [^"]* )"           # "C x"
      | (?P<comma> , )
      | (?P<comment_start> \[ )
      | (?P<word> [^\s,\['"] [^\s,\[]* )       # H.sap-1: other punctuation belongs to its word
      | (?P<unclosed_quote> ['"] )
    )
    """,
    re.VERBOSE,
)

_QUOTED_CHARACTERS = 30
"""How much of a comment a message shows."""

_BRACKET = re.compile(r"[\[\]]")

_NEXT_COMMAND = re.compile(r";\s*(?:u?tree|translate|begin|end)\b", re.IGNORECASE)
"""The end of one command and the start of another."""


def parse_taxlabels(text: str, where: str) -> dict[str, str]:
    """Return the names in a Taxlabels command by their numbers, for trees that come without Translate.

    `Taxlabels A B` gives {"1": "A", "2": "B"}. So does `Taxlabels 1 A 2 B`, as some programs write the numbers out.
    A number that is itself the name of a taxon is left out, so that it keeps meaning that taxon.
    """
    words = [token for token in _tokenize(text, where) if token is not None]
    numbers = [str(number) for number in range(1, len(words) + 1)]
    has_numbers = len(words) % 2 == 0 and words[::2] == numbers[: len(words) // 2]
    names = words[1::2] if has_numbers else words
    name_set = set(names)
    return {number: name for number, name in zip(numbers, names, strict=False) if number not in name_set}


def parse_translate(text: str, where: str) -> dict[str, str]:
    """Return the names in a Translate command by their keys: `Translate 1 A, 2 B` gives {"1": "A", "2": "B"}."""
    tokens = _tokenize(text, where)
    keys = tokens[0::3]
    names = tokens[1::3]
    commas = tokens[2::3]
    has_one_name_per_key = len(set(keys)) == len(keys) == len(names)
    has_misplaced_comma = None in keys or None in names or any(commas)
    if not has_one_name_per_key or has_misplaced_comma:
        raise MSCError(
            f"{where}: Translate must list each key once, as `1 A, 2 B;`. Put names with spaces or commas in quotes."
        )
    return {str(key): str(name) for key, name in zip(keys, names, strict=True)}


def refuse_open_comment(text: str, where: str) -> None:
    """Raise an MSCError if `text`, the rest of a file in which no command ends, has a comment that hides commands.

    A comment that is merely cut off by the end of the file hides none.
    """
    position = 0
    while (start := text.find("[", position)) >= 0:
        end = _comment_end(text, start + 1)
        if end is None:
            if _NEXT_COMMAND.search(text, start):
                raise _open_comment_error(text, start, where)
            return
        position = end


def _open_comment_error(text: str, start: int, where: str) -> MSCError:
    """Return the error for the comment that opens at `start` and is never closed."""
    beginning = text[start : start + _QUOTED_CHARACTERS].splitlines()[0]
    return MSCError(f"{where}: The comment that starts with {beginning!r} is not closed. Add the closing ].")


def _tokenize(text: str, where: str) -> list[str | None]:
    """Return the words after the command's name, without quotes and comments.

    A comma is None, which tells it from a name that is a comma in quotes.
    """
    tokens: list[str | None] = []
    position = 0
    while match := _TOKEN.match(text, position):
        position = match.end()
        if match["unclosed_quote"]:
            raise MSCError(
                f"{where}: A quote is not closed. Add the closing quote. Inside a quoted name, write ' twice."
            )
        if match["comment_start"]:
            comment_end = _comment_end(text, position)
            if comment_end is None:
                raise _open_comment_error(text, match.start("comment_start"), where)
            position = comment_end
        elif match["comma"]:
            tokens.append(None)
        elif match["single_quoted"] is not None:
            tokens.append(match["single_quoted"].replace("''", "'"))
        else:
            tokens.append(match["word"] or match["double_quoted"])
    return tokens[1:]


def _comment_end(text: str, position: int) -> int | None:
    """Return the position after the comment whose `[` is just before `position`. Comments may be nested.

    The result is None if the comment is never closed.
    """
    depth = 1
    while depth > 0:
        bracket = _BRACKET.search(text, position)
        if bracket is None:
            return None
        position = bracket.end()
        depth += 1 if bracket.group() == "[" else -1
    return position
