"""One Newick string to a Tree. DendroPy parses it; this module covers what DendroPy cannot."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

import dendropy

from toytree_msc.errors import MSCError
from toytree_msc.io import limits
from toytree_msc.io.formats.annotations import parse_comments, parse_inner_label
from toytree_msc.model.trees.tree import NodeData, Tree

SAFE_NESTING = 200
"""DendroPy recurses once per level, so deeper trees are parsed in pieces of this depth."""
_GRAFT = "\x00"

_OPAQUE = r"\[[^\[\]]*\]|(?<![\w.])'[^']*'"
_STRUCTURE = re.compile(_OPAQUE + r"|[(),]")
_QUOTES_AND_COMMENTS = re.compile(_OPAQUE)
_BPP_VALUE = re.compile(_OPAQUE + r"|(?<=[\s)])#\s*(-?(?:[\d.]+(?:[eE][-+]?\d+)?|nan|inf))(?![\w.])")
_DIALECTS = re.compile(_OPAQUE + r'|(?<=[\s(),])"([^"\n]*)"(?=\s*[:,)\[])|(:NA)(?![\w.])')
_RICH = re.compile(_OPAQUE + r"|:\s*([-+.\deE]*)\s*:\s*([-+.\deE]*)(?:\s*:\s*([-+.\deE]*))?")
"""Rich Newick's `:length:support:probability`, which DendroPy cannot parse."""
_ROOTING = re.compile(r"\[&([RU])\]", re.IGNORECASE)


def parse_newick(text: str, where: str, translate: Mapping[str, str]) -> Tree:
    """Parse one tree, given without its semicolon. `where` starts every message."""
    if '"' in text or ":NA" in text:
        text = _DIALECTS.sub(_standard, text)
    if "#" in text:
        text = _RICH.sub(_plain_edge, text) if re.search(r"#(H|R|LGT)\d", text) else text
        text = _bpp_values_as_comments(text)
    roots = [_parse_piece(piece, where) for piece in _shallow_pieces(text, where)]

    def children_of(node: Any) -> list[Any]:
        kids: list[Any] = node.child_nodes()
        if kids and (kids[0].label or "").startswith(_GRAFT):
            kids = roots[int(kids[0].label[1:])].child_nodes()
        return kids

    def describe(node: Any) -> NodeData:
        label, features = node.label or "", parse_comments(node.comments)
        length = math.nan if node.edge.length is None else node.edge.length
        if node.is_leaf():
            return translate.get(label, label), length, features
        label, more = parse_inner_label(label)
        return label, length, more | features

    rooting = _ROOTING.search(text, 0, max(text.find("("), 0))
    rooted = None if rooting is None else rooting[1] in "Rr"
    tree = Tree.build(roots[-1], children_of, describe, where, rooted)
    for node in [node for root in roots for node in root.preorder_iter()]:
        vars(node).clear()  # nodes and edges form cycles, which would pile up over a long run
    return tree


def is_whole(text: str) -> bool:
    """Whether every parenthesis, comment and quote is closed."""
    bare = _QUOTES_AND_COMMENTS.sub("", text)
    return bare.count("(") == bare.count(")") and "[" not in bare


def has_bpp_values(text: str) -> bool:
    return any(match[1] for match in _BPP_VALUE.finditer(text))


def _standard(match: re.Match[str]) -> str:
    """A name in double quotes, or R's missing length, as Newick has them."""
    return "'" + match[1].replace("'", "''") + "'" if match[1] is not None else "" if match[2] else match[0]


def _plain_edge(match: re.Match[str]) -> str:
    if match[1] is None:
        return match[0]
    values = ",".join(f"{key}={value}" for key, value in (("support", match[2]), ("gamma", match[3])) if value)
    return f"[&{values}]" * bool(values) + f":{match[1]}" * bool(match[1])


def _bpp_values_as_comments(text: str) -> str:
    """BPP's `#x` is theta, except in summary trees: no lengths, or only inner values with 1 at the root."""
    values = [match for match in _BPP_VALUE.finditer(text) if match[1]]
    if not values:
        return text
    on_tips = any(not text[max(m.start() - 20, 0) : m.start()].rstrip().endswith(")") for m in values)
    on_root = values[-1].start() > text.rfind(")")
    support = ":" not in text or not (on_tips or (on_root and not re.fullmatch(r"1\.?0*", values[-1][1])))
    key = "support" if support else "theta"
    return _BPP_VALUE.sub(lambda match: f"[&{key}={match[1]}]" if match[1] else match[0], text)


def _shallow_pieces(text: str, where: str) -> list[str]:
    """The text with the children of deep nodes cut out and replaced by a numbered tip. The root's piece is last."""
    if _GRAFT in text:
        raise MSCError(f"{where}: The tree holds binary data. Check that the file is whole.")
    if text.count("(") <= SAFE_NESTING and text.count(",") < limits.MAX_LEAVES:
        return [text]
    pieces: list[str] = []
    parts: list[str] = []
    opened: list[list[int]] = []  # per open parenthesis: where in `parts` it is, and the nesting inside
    done, leaves = 0, 1
    for match in _STRUCTURE.finditer(text):
        leaves += match[0] == ","
        if match[0] == "(":
            parts.append(text[done : match.start()])
            opened.append([len(parts), 0])
            done = match.start()
        elif match[0] == ")" and opened:
            start, nesting = opened.pop()
            parts.append(text[done : match.end()])
            done = match.end()
            if nesting >= SAFE_NESTING and opened:
                pieces.append("".join(parts[start:]))
                parts[start:] = [f"({_GRAFT}{len(pieces) - 1})"]
            elif opened:
                opened[-1][1] = max(opened[-1][1], nesting + 1)
        if leaves > limits.MAX_LEAVES or len(opened) > limits.MAX_NESTING:
            raise MSCError(
                f"{where}: The tree is past the limit of {limits.MAX_LEAVES:,} leaves or "
                f"{limits.MAX_NESTING:,} levels of nesting. Prune it first."
            )
    if opened:
        raise MSCError(f"{where}: The tree has {len(opened)} unclosed parentheses. Check that it is whole.")
    return [*pieces, "".join(parts) + text[done:]]


def _parse_piece(text: str, where: str) -> Any:
    lone_tip = not re.search("[(),]", _QUOTES_AND_COMMENTS.sub("", text))
    try:
        tree = dendropy.Tree.get(
            data=f"({text});" if lone_tip else f"{text}\n;",  # or the tip's comments would go to the tree
            schema="newick",
            preserve_underscores=True,
            suppress_leaf_node_taxa=True,
            extract_comment_metadata=False,
        )
    except (dendropy.utility.error.DataParseError, ValueError, RecursionError) as error:
        reason = " ".join(str(getattr(error, "message", error)).split())[:200]
        raise MSCError(
            f"{where}: Not a valid Newick tree ({reason}). Check its parentheses and closing ';', "
            "and put names with spaces or punctuation in single quotes."
        ) from None
    return tree.seed_node.child_nodes()[0] if lone_tip else tree.seed_node
