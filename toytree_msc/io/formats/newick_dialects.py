"""Rewrite what some programs add to Newick as standard Newick, which DendroPy can parse.

    a name in double quotes   ("A x":1,B:1)     ('A x':1,B:1)
    R's missing length        (A:NA,B:1)        (A,B:1)
    Rich Newick               #H1:1:90:0.3      #H1[&support=90,gamma=0.3]:1
    BPP                       A #0.003: 0.01    A [&theta=0.003]: 0.01

Comments and names in single quotes must stay as they are. So the patterns that rewrite match those first, with none
of their groups set, and such a match is put back unchanged.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

COMMENT_OR_QUOTED_NAME = r"\[[^\[\]]*\]|(?<![\w.])'[^']*'"
"""A pattern for `[a comment]` or `'a name'`. An apostrophe inside a word opens no quote."""

_DOUBLE_QUOTES_OR_NA = re.compile(
    COMMENT_OR_QUOTED_NAME
    + r"""
    | (?<=[\s(),]) "(?P<name>[^"\n]*)" (?=\s*[:,)\[])   # "A x", where a name can stand
    | (?P<missing_length>:NA) (?![\w.])                 # :NA
    """,
    re.VERBOSE,
)

_HYBRID_TAG = re.compile(r"#(?:H|R|LGT)\d")
"""The mark of a hybrid node, such as `#H1`. Only a tree with one is searched for the edges of Rich Newick."""

_RICH_NEWICK_EDGE = re.compile(
    COMMENT_OR_QUOTED_NAME
    + r"""
    | :\s* (?P<length>[-+.\deE]*)             # :1:90:0.3, where any number may be missing, as in :1::0.3
      \s*:\s* (?P<support>[-+.\deE]*)
      (?: \s*:\s* (?P<gamma>[-+.\deE]*) )?    # the inheritance probability
    """,
    re.VERBOSE,
)

_BPP_VALUE = re.compile(
    COMMENT_OR_QUOTED_NAME
    + r"""
    | (?<=[\s)]) \#\s*                                         # after a space or a clade, as in `K #0.003`
      (?P<value> -? (?: [\d.]+ (?:[eE][-+]?\d+)? | nan | inf ) )
      (?![\w.])
    """,
    re.VERBOSE,
)

_FULL_SUPPORT = re.compile(r"1\.?0*")
"""The support that BPP gives the root: `1.000000`."""

_LOOK_BACK = 20
"""How many characters before one of BPP's values are searched for the `)` of a clade."""


def to_standard_newick(text: str) -> str:
    """Return the text of a tree with every dialect rewritten. Standard Newick comes back unchanged."""
    if '"' in text or ":NA" in text:
        text = _DOUBLE_QUOTES_OR_NA.sub(_rewrite_double_quotes_or_na, text)
    if "#" in text:
        if _HYBRID_TAG.search(text):
            text = _RICH_NEWICK_EDGE.sub(_rewrite_rich_newick_edge, text)
        text = _rewrite_bpp_values(text)
    return text


def has_bpp_values(text: str) -> bool:
    """Return whether a tree has values as BPP writes them, such as the theta in `K #0.003: 0.0017`."""
    return any(match["value"] for match in _BPP_VALUE.finditer(text))


def _rewrite_double_quotes_or_na(match: re.Match[str]) -> str:
    """Return a double-quoted name in single quotes, and nothing for the length `:NA`."""
    if match["name"] is not None:
        escaped_name = match["name"].replace("'", "''")
        return f"'{escaped_name}'"
    if match["missing_length"]:
        return ""
    return match.group()


def _rewrite_rich_newick_edge(match: re.Match[str]) -> str:
    """Return `:length:support:gamma` as a comment and a length, leaving out what is missing."""
    if match["length"] is None:
        return match.group()
    assignments = [f"{key}={match[key]}" for key in ("support", "gamma") if match[key]]
    comment = f"[&{','.join(assignments)}]" if assignments else ""
    length = f":{match['length']}" if match["length"] else ""
    return comment + length


def _rewrite_bpp_values(text: str) -> str:
    """Return the text with each of BPP's values `#x` as a comment, `[&theta=x]` or `[&support=x]`."""
    matches = [match for match in _BPP_VALUE.finditer(text) if match["value"]]
    if not matches:
        return text
    key = "support" if _are_supports(text, matches) else "theta"

    def rewrite(match: re.Match[str]) -> str:
        """Return a value as a comment, and any other match unchanged."""
        return f"[&{key}={match['value']}]" if match["value"] else match.group()

    return _BPP_VALUE.sub(rewrite, text)


def _are_supports(text: str, matches: Sequence[re.Match[str]]) -> bool:
    """Return whether BPP's values in a tree are supports, as in its summary trees, rather than thetas.

    A summary tree has no lengths, or else has values on inner nodes only, and no other value than 1 on the root.
    """
    if ":" not in text:
        return True
    for match in matches:
        text_before = text[max(match.start() - _LOOK_BACK, 0) : match.start()]
        is_on_tip = not text_before.rstrip().endswith(")")
        if is_on_tip:
            return False
    last_match = matches[-1]
    is_on_root = last_match.start() > text.rfind(")")
    return not is_on_root or _FULL_SUPPORT.fullmatch(last_match["value"]) is not None
