"""Read Rich Newick, in which an edge has up to three fields, as PhyloNet and PhyloNetworks write it.

The first field is the length, and the third is the inheritance probability of a hybrid's parent edge. The second is
meant for a support, but PhyloNet's MCMC_SEQ, MCMC_BiMarkers and MLE_BiMarkers keep the population size theta there.
The root has no edge, so its theta stands in a comment before the tree:

    ((A:1,B:1):1:90,C:2)                                                 a support of 90
    [0.006]((A:0.01:0.005,B:0.01:0.005):0.01:0.004,C:0.02:0.003)         a theta for each branch
    [0.006]((A:0.01,B:0.01):0.01,C:0.02)                                 one theta for all branches

DendroPy knows only the length. So `rewrite_edges` moves the other fields into a comment before the tree is parsed, and
`name_second_fields` decides afterwards what they are.
"""

from __future__ import annotations

import re
from dataclasses import replace

from toytree_msc.errors import MSCError
from toytree_msc.io.formats.newick_dialects import COMMENT_OR_QUOTED_NAME
from toytree_msc.model.trees.network_names import HYBRID_TAG
from toytree_msc.model.trees.tree import Tree

ROOT_THETA = r"\[\s*(?P<theta>0?\.\d+|\d+(?:\.\d+)?[eE]-\d+)\s*\]"
"""A pattern for PhyloNet's comment before a tree, such as `[0.006]` or `[6.0E-4]`.

A whole number is no theta: ms and Seq-Gen write the number of sites there.
"""

_LEADING_THETA = re.compile(r"\s*(?:\[&[RUru]\]\s*)?" + ROOT_THETA)

_PHYLONET_UNIT = "substitutions per site"
"""The unit of the lengths in those trees of PhyloNet that have thetas."""

_SECOND_FIELD = "rich_newick_second_field"
"""The feature that holds an edge's second field until it is known to be a support or a theta."""

_TWO_COLONS = re.compile(r":[-+.\deE\s]*:")
"""A quick sign that some edge may have more than one field."""

_EDGE = re.compile(
    COMMENT_OR_QUOTED_NAME
    + r"""
    | :\s* (?P<length>[-+.\deE]*)             # :1:90:0.3, where any number may be missing, as in :1::0.3
      \s*:\s* (?P<second>[-+.\deE]*)
      (?: \s*:\s* (?P<gamma>[-+.\deE]*) )?    # the inheritance probability
      (?P<further_field> \s*: )?
    """,
    re.VERBOSE,
)


def rewrite_edges(text: str, where: str) -> str:
    """Return a tree's text with each `:length:second:gamma` as a comment and a length. `where` starts any message."""
    if not _TWO_COLONS.search(text):
        return text

    def rewrite(match: re.Match[str]) -> str:
        """Return an edge without the fields that are empty, and a comment or a quoted name unchanged."""
        if match["length"] is None:
            return match.group()
        if match["further_field"]:
            raise MSCError(
                f"{where}: The edge {match.group()!r} has more fields than `:length:support:probability`. "
                "Remove the others, and put names with a colon in single quotes."
            )
        fields = {_SECOND_FIELD: match["second"], "gamma": match["gamma"]}
        assignments = [f"{key}={value}" for key, value in fields.items() if value]
        comment = f"[&{','.join(assignments)}]" if assignments else ""
        length = f":{match['length']}" if match["length"] else ""
        return comment + length

    return _EDGE.sub(rewrite, text)


def name_second_fields(tree: Tree, text: str) -> Tree:
    """Return the tree with its edges' second fields as the feature `theta` or `support`.

    `text` is what `rewrite_edges` returned. As in PhyloNet, a branch without a theta of its own has the root's.
    """
    root_comment = _LEADING_THETA.match(text)
    if root_comment is None and _SECOND_FIELD not in text:
        return tree
    are_thetas = root_comment is not None or _tips_have_thetas(tree)
    all_features = []
    for written in tree.features:
        features = dict(written)
        if _SECOND_FIELD in features:
            features["theta" if are_thetas else "support"] = features.pop(_SECOND_FIELD)
        if root_comment is not None:
            features.setdefault("theta", float(root_comment["theta"]))
        all_features.append(features)
    timing = tree.timing._replace(unit=_PHYLONET_UNIT) if are_thetas else tree.timing
    return replace(tree, features=tuple(all_features), timing=timing)


def _tips_have_thetas(tree: Tree) -> bool:
    """Return whether every species has a second field between 0 and 1, as when the root's comment was not copied.

    That is no support, since the branch of a species is in every tree, and so has a support of 1 or 100.
    """
    species = [tip for tip, name in enumerate(tree.tip_names) if not HYBRID_TAG.search(name)]
    values = [tree.features[tip].get(_SECOND_FIELD) for tip in species]
    return bool(values) and all(isinstance(value, float) and 0 < value < 1 for value in values)
