"""Rewrite what some programs add to Newick as standard Newick, which DendroPy can parse.

    a name in double quotes   ("A x":1,B:1)     ('A x':1,B:1)
    R's missing length        (A:NA,B:1)        (A,B:1)
    RAxML's branch labels     (A,B):0.1[95]     (A,B):0.1[&support=95]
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

_BRANCH_LABEL = re.compile(COMMENT_OR_QUOTED_NAME + r"|(?P<edge>\):[-+.\deE]+)\[(?P<support>[\d.]+)\]")
"""A support in brackets after the length of an inner branch, as in RAxML_bipartitionsBranchLabels."""

_NUMBER_IN_BRACKETS = re.compile(r"\[\d")
"""A quick sign that a tree may have such supports."""

_NUMBERED_TIP = re.compile(r"[(,]\s*(?P<name>[^\s(),:#\[\]]*)(?P<tag>#\d+)(?![\w.])")
"""A tip such as `#1` or `X#1`, which may refer to a hybrid node. BPP puts a name and a space before a tip's value."""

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
    if _NUMBER_IN_BRACKETS.search(text):
        text = _BRANCH_LABEL.sub(_rewrite_branch_label, text)
    if "#" in text:
        text = _rewrite_bpp_values(text)
    return text


def has_bpp_values(text: str) -> bool:
    """Return whether a tree has values as BPP writes them, such as the theta in `K #0.003: 0.0017`."""
    return bool(_find_bpp_values(text))


def _rewrite_double_quotes_or_na(match: re.Match[str]) -> str:
    """Return a double-quoted name in single quotes, and nothing for the length `:NA`."""
    if match["name"] is not None:
        escaped_name = match["name"].replace("'", "''")
        return f"'{escaped_name}'"
    if match["missing_length"]:
        return ""
    return match.group()


def _rewrite_branch_label(match: re.Match[str]) -> str:
    """Return RAxML's `[95]` as a comment that names the support, and any other match unchanged."""
    if match["support"] is None:
        return match.group()
    return f"{match['edge']}[&support={match['support']}]"


def _find_bpp_values(text: str) -> list[re.Match[str]]:
    """Return BPP's values in a tree. A `#1` is none if a tip refers to it, which makes it the tag of a hybrid node."""
    matches = [match for match in _BPP_VALUE.finditer(text) if match["value"]]
    if not matches:
        return []
    tips = list(_NUMBERED_TIP.finditer(text))
    tip_tags = [tip["tag"] for tip in tips]
    hybrid_tags = {tip["tag"] for tip in tips if not tip["name"] or tip_tags.count(tip["tag"]) == 1}
    return [match for match in matches if match.group() not in hybrid_tags]


def _rewrite_bpp_values(text: str) -> str:
    """Return the text with each of BPP's values `#x` as a comment, `[&theta=x]` or `[&support=x]`."""
    matches = _find_bpp_values(text)
    if not matches:
        return text
    key = "support" if _are_supports(text, matches) else "theta"
    fragments = []
    copied_until = 0
    for match in matches:
        fragments += [text[copied_until : match.start()], f"[&{key}={match['value']}]"]
        copied_until = match.end()
    return "".join(fragments) + text[copied_until:]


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
