"""Reword errors and warnings for the command line.

The package's messages name options as Python takes them, as in 'Pass fit="lift"'. On the command line the same message
must say "Pass --fit lift".
"""

from __future__ import annotations

import ast
import re
import shlex

from toytree_msc.cli.flags import ALL_FLAGS, can_be_negated, flag_name

_KEYWORD_OR_QUOTATION = re.compile(
    r"""
    # A name or a path in single quotes. It is matched so that nothing inside it is taken for a keyword.
    (?<!\w) '[^']*' (?!\w)
    |
    # A whole map, as in imap={'a1': 'A', 'b1': 'B'}.
    imap= (?P<map> \{ (?: (?: '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" ) (?:[:,]\ )? )+ \} )
    |
    # A keyword with an equals sign, and its value if it has one.
    (?<![\w`-]) (?P<keyword>[a-z_]+) =
    (?:
        "(?P<word>[^"]*)"
        | range\( (?P<range_stop>\d+) \)
        | (?P<boolean>True|False)
        | (?P<number> -?\d+ (?:\.\d+)? (?:e[-+]?\d+)? )
        | (?P<before_quotation> (?=') )
    )?
    |
    # A keyword alone, which is told from an ordinary word by its underscore, and is no part of a path.
    (?<![\w`'/.-]) (?P<bare_keyword>[a-z]+_[a-z_]+) (?![\w'/=]|\.\w)
    """,
    re.VERBOSE,
)


def keywords_to_flags(message: str) -> str:
    """Return a message with flags and commands in place of Python's keywords and methods."""
    with_commands = message.replace("Posterior.book()", "`toytree-msc book`")
    return _KEYWORD_OR_QUOTATION.sub(_as_flag, with_commands)


def _map_as_flag(species_of_leaf: dict[str, str]) -> str:
    """Return `--imap` with a map as the shell takes it. Names with commas or equals signs can only go in a file."""
    if re.search("[,=]", "".join([*species_of_leaf, *species_of_leaf.values()])):
        return f"--imap with a file that has a line `leaf species` for each of {species_of_leaf}"
    pairs = ",".join(f"{leaf}={species}" for leaf, species in species_of_leaf.items())
    return f"--imap {shlex.quote(pairs)}"


def _as_flag(match: re.Match[str]) -> str:
    """Return a matched keyword and its value as a flag. A match that is no option with a flag stays as it is.

    For example, `loci=range(6)` becomes `--loci 0:6`, and `legend=False` becomes `--no-legend`.
    """
    if match["map"]:
        return _map_as_flag(ast.literal_eval(match["map"]))
    keyword = match["keyword"] or match["bare_keyword"]
    if keyword not in ALL_FLAGS:
        return match[0]
    flag = flag_name(keyword)
    if match["boolean"] and can_be_negated(ALL_FLAGS[keyword]):
        return flag if match["boolean"] == "True" else flag_name(f"no_{keyword}")
    if match["range_stop"]:
        return f"{flag} 0:{match['range_stop']}"
    if match["before_quotation"] is not None:  # the quoted value is no part of this match, and follows as it is
        return f"{flag} "
    value = match["word"] or match["boolean"] or match["number"]
    return f"{flag} {value}" if value else flag
