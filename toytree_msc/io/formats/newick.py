"""Parse the Newick text of one tree, such as `((A:1,B:1)95:1,C[&pop=2]:2)`, into a Tree.

DendroPy does the parsing. It recurses once for each level of parentheses, so a very deep tree is first cut into
shallow pieces. Where the children of a node are cut out, a placeholder tip stays behind, which is named by the number
of the piece that holds them. The pieces are joined again while DendroPy's nodes are copied into the Tree.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import dendropy

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.formats import rich_newick
from toytree_msc.io.formats.annotations import parse_comments, parse_inner_label
from toytree_msc.io.formats.concordance_labels import count_factors
from toytree_msc.io.formats.newick_dialects import COMMENT_OR_QUOTED_NAME, to_standard_newick
from toytree_msc.model.trees.tree import NodeData, Tree

SAFE_NESTING = 200
"""The depth of parentheses at which a tree is cut into pieces, to stay within Python's limit on recursion."""

_PLACEHOLDER = "\x00"
"""Starts the name of a tip that stands for a piece that was cut out. No text file has this character."""

_MAX_REASON_LENGTH = 200
"""How many characters of DendroPy's error message are quoted."""

_COMMENT_OR_QUOTED_NAME = re.compile(COMMENT_OR_QUOTED_NAME)

_PUNCTUATION = re.compile(COMMENT_OR_QUOTED_NAME + r"|[(),]")
"""A parenthesis or a comma. Comments and quoted names are matched whole, so that those in them are skipped."""

_ROOTING_COMMENT = re.compile(r"\[&(?P<letter>[RU])\]", re.IGNORECASE)
"""`[&R]` before a rooted tree, or `[&U]` before an unrooted one."""


def parse_newick(text: str, where: str, translate: Mapping[str, str]) -> Tree:
    """Parse one tree, which is given without its semicolon.

    `where` names the text's place, such as "genes.tre, line 3", and starts every message. `translate` gives the names
    of tips that are written as keys, as in NEXUS; a tip that it lacks keeps its label.
    """
    text = rich_newick.rewrite_edges(to_standard_newick(text), where)
    piece_roots = [_parse_with_dendropy(piece, where) for piece in _cut_into_shallow_pieces(text, where)]
    factors = 0
    if "/" in text:
        inner_labels = [node.label or "" for root in piece_roots for node in root.preorder_internal_node_iter()]
        factors = count_factors(inner_labels, where)

    def children_of(node: Any) -> list[Any]:
        """Return the children of a DendroPy node, from another piece if they were cut out."""
        children: list[Any] = node.child_nodes()
        if children and (children[0].label or "").startswith(_PLACEHOLDER):
            piece_number = int(children[0].label.removeprefix(_PLACEHOLDER))
            children = piece_roots[piece_number].child_nodes()
        return children

    def describe(node: Any) -> NodeData:
        """Return the name, the branch length and the features of a DendroPy node."""
        label = node.label or ""
        features = parse_comments(node.comments)
        length = math.nan if node.edge.length is None else node.edge.length
        if node.is_leaf():
            return translate.get(label, label), length, features
        name, label_features = parse_inner_label(label, factors)
        return name, length, label_features | features

    tree = Tree.build(piece_roots[-1], children_of, describe, source=where, rooted=_stated_rooting(text))
    for root in piece_roots:
        _break_reference_cycles(root)
    return rich_newick.name_second_fields(tree, text)


def is_complete(text: str) -> bool:
    """Return whether a tree closes all of its parentheses and comments, which one that is cut off does not."""
    structure = _COMMENT_OR_QUOTED_NAME.sub("", text)
    return structure.count("(") == structure.count(")") and "[" not in structure


def _stated_rooting(text: str) -> bool | None:
    """Return True if `[&R]` stands before the tree, False if `[&U]` does, and None if neither."""
    tree_start = max(text.find("("), 0)
    match = _ROOTING_COMMENT.search(text, 0, tree_start)
    if match is None:
        return None
    return match["letter"] in "Rr"


def _break_reference_cycles(root: Any) -> None:
    """Empty the nodes of a DendroPy tree. They form cycles with their edges, which would pile up over a long run."""
    for node in list(root.preorder_iter()):
        vars(node).clear()


@dataclass(slots=True)
class _OpenClade:
    """A clade whose `(` has been read, but not yet its `)`."""

    first_fragment: int
    """Where its text starts in the list of fragments."""
    nesting: int = 0
    """The levels of parentheses inside it so far, without those that were cut out."""


def _cut_into_shallow_pieces(text: str, where: str) -> list[str]:
    """Cut a tree into Newick texts that are shallow enough for DendroPy. The piece with the root comes last.

    With a SAFE_NESTING of 1, `(((A,B),C),D)` would give `((A,B),C)` and `((*0),D)`, where * is the placeholder.
    A tree that is past the limits on leaves or nesting is refused.
    """
    if _PLACEHOLDER in text:
        raise MSCError(f"{where}: The tree holds binary data. Check that the file is whole.")
    if text.count("(") <= SAFE_NESTING and text.count(",") < limits.MAX_LEAVES:
        return [text]
    pieces: list[str] = []
    fragments: list[str] = []  # The text up to `copied_until`, with placeholders for the pieces.
    copied_until = 0
    open_clades: list[_OpenClade] = []
    leaf_count = 1
    for match in _PUNCTUATION.finditer(text):
        token = match.group()
        if token == ",":
            leaf_count += 1
        elif token == "(":
            fragments.append(text[copied_until : match.start()])
            copied_until = match.start()
            open_clades.append(_OpenClade(first_fragment=len(fragments)))
        elif token == ")" and open_clades:
            fragments.append(text[copied_until : match.end()])
            copied_until = match.end()
            clade = open_clades.pop()
            if open_clades and clade.nesting >= SAFE_NESTING:
                pieces.append("".join(fragments[clade.first_fragment :]))
                fragments[clade.first_fragment :] = [f"({_PLACEHOLDER}{len(pieces) - 1})"]
            elif open_clades:
                parent = open_clades[-1]
                parent.nesting = max(parent.nesting, clade.nesting + 1)
        if leaf_count > limits.MAX_LEAVES or len(open_clades) > limits.MAX_NESTING:
            raise MSCError(
                f"{where}: The tree is past the limit of {limits.MAX_LEAVES:,} leaves or "
                f"{limits.MAX_NESTING:,} levels of nesting. Prune it first."
            )
    if open_clades:
        raise MSCError(f"{where}: The tree has {len(open_clades)} unclosed parentheses. Check that it is whole.")
    pieces.append("".join(fragments) + text[copied_until:])
    return pieces


def _parse_with_dendropy(text: str, where: str) -> Any:
    """Parse shallow, standard Newick, and return DendroPy's root node."""
    # A tree of one tip is put in parentheses, or DendroPy would give the tip's comments to the tree.
    is_lone_tip = not re.search("[(),]", _COMMENT_OR_QUOTED_NAME.sub("", text))
    try:
        tree = dendropy.Tree.get(
            data=f"({text});" if is_lone_tip else f"{text}\n;",
            schema="newick",
            preserve_underscores=True,
            suppress_leaf_node_taxa=True,
            extract_comment_metadata=False,
        )
    except (dendropy.utility.error.DataParseError, ValueError, RecursionError) as error:
        message = str(getattr(error, "message", error))
        reason = " ".join(message.split())[:_MAX_REASON_LENGTH]
        raise MSCError(
            f"{where}: Not a valid Newick tree ({reason}). Check its parentheses and closing ';', "
            "and put names with spaces or punctuation in single quotes."
        ) from None
    return tree.seed_node.child_nodes()[0] if is_lone_tip else tree.seed_node
