"""Read a batch of plain Newick trees with operations on whole arrays, and no loop over their nodes in Python.

Plain Newick has names, lengths and supports, without comments or quotes. This reader explains no faults: at anything
unusual it raises NotPlainError, and the general parser takes over.

The text is cut at its *symbols*, which are ( ) , : and ;. What stands before a symbol is a *word*, which may be empty.
A label is the word after a node: a tip's name, or an inner node's name or support. The text has the nodes in postorder.
In the result they are numbered as in a `Tree`: first the tips from left to right, and then the inner nodes.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from toytree_msc.io.limits import MAX_LEAVES, MAX_NESTING
from toytree_msc.io.trees.written_lengths import NotPlainError, read_lengths

_SYMBOLS = b"(),:;"
_OPEN, _CLOSE, _COMMA, _COLON, _SEMICOLON = _SYMBOLS
_ALL_BUT_SYMBOLS = bytes(byte for byte in range(256) if byte not in _SYMBOLS)
_SYMBOLS_TO_COMMAS = bytes.maketrans(_SYMBOLS, b"," * len(_SYMBOLS))
_BLANKS = b" \t\r\n"
_FORBIDDEN = bytes(byte for byte in range(ord(" ")) if byte not in _BLANKS) + b"\x7f[]{}'\"=\\#"
"""Control characters, and the signs of a comment, a quote or an extension of Newick."""
_BLANK_WITHIN_WORD = re.compile(rb"[ \t\r\n](?<=[^(),:; \t\r\n].)[ \t\r\n]*[^(),:; \t\r\n]", re.DOTALL)
"""Matches blanks that have a part of a word on either side."""


class NewickBatch(NamedTuple):
    """The trees of one batch. The first three arrays have an entry for each node, tree after tree."""

    parent: NDArray[np.int32]
    """The parent's number within the tree, or -1 for a root."""
    label: NDArray[np.int32]
    """The position of the node's label in `labels`. A node without a label has the empty one."""
    length: NDArray[np.float64]
    """NaN where the node has none."""
    labels: list[str]
    """The different labels, in the order in which they first occur."""
    inner_labels: NDArray[np.int32]
    """The positions of those that some inner node has."""
    precision: NDArray[np.int32]
    """A row for each tree: the most decimal places, and the most significant digits, of any length but the root's."""


class _WrittenNodes(NamedTuple):
    """The nodes of a batch in the order of the text. Each array has an entry for each node."""

    labels: list[bytes]
    has_length: NDArray[np.bool_]
    lengths: list[bytes]
    """The lengths of only those nodes that have one."""
    is_tip: NDArray[np.bool_]
    depth: NDArray[np.int64]
    """How many parentheses stand around the node, which is zero for a root."""


def read_trees(texts: Sequence[str]) -> NewickBatch:
    """Return the trees in some texts, each of which is one tree without its semicolon, or raise NotPlainError."""
    nodes = _split_into_nodes(_without_blanks("".join(f"{text};" for text in texts).encode(errors="surrogatepass")))
    roots = np.flatnonzero(nodes.depth == 0)
    if len(roots) != len(texts):
        raise NotPlainError
    first_nodes = np.concatenate([[0], roots[:-1] + 1])
    tree_of_node = np.repeat(np.arange(len(roots)), roots + 1 - first_nodes)

    number_of_label: dict[bytes, int] = defaultdict(count().__next__)  # A new label gets the next number.
    label = np.fromiter(map(number_of_label.__getitem__, nodes.labels), np.int32, count=len(nodes.labels))
    _check_tip_names(label[nodes.is_tip], tree_of_node[nodes.is_tip], number_of_label)

    written = read_lengths(nodes.lengths)
    length = np.full(len(label), np.nan)
    length[nodes.has_length] = written.values
    precision = np.zeros((len(label), 2), np.int32)
    precision[nodes.has_length] = np.column_stack([written.decimals, written.digits])
    precision[roots] = 0

    number = _numbers_within_trees(nodes.is_tip, first_nodes, tree_of_node)
    parent = np.where(nodes.depth == 0, -1, number[_find_parents(nodes)]).astype(np.int32)
    in_tree_order = np.empty(len(label), np.int64)
    in_tree_order[first_nodes[tree_of_node] + number] = np.arange(len(label))
    return NewickBatch(
        parent=parent[in_tree_order],
        label=label[in_tree_order],
        length=length[in_tree_order],
        labels=[text.decode(errors="surrogatepass") for text in number_of_label],
        inner_labels=np.flatnonzero(np.bincount(label[~nodes.is_tip])).astype(np.int32),
        precision=np.maximum.reduceat(precision, first_nodes, axis=0),
    )


def _without_blanks(data: bytes) -> bytes:
    """Return the text without the blanks around its symbols, or raise NotPlainError if it has others, or odd bytes."""
    if len(data.translate(None, _FORBIDDEN)) < len(data):
        raise NotPlainError
    compact = data.translate(None, _BLANKS)
    if len(compact) < len(data) and _BLANK_WITHIN_WORD.search(data):
        raise NotPlainError
    return compact


def _split_into_nodes(data: bytes) -> _WrittenNodes:
    """Return the nodes of a text that ends in a semicolon, or raise NotPlainError if its symbols make no trees."""
    symbols = np.frombuffer(data.translate(None, _ALL_BUT_SYMBOLS), np.uint8)
    words = data.translate(_SYMBOLS_TO_COMMAS).split(b",")
    previous = np.concatenate([[_SEMICOLON], symbols[:-1]])
    opens = symbols == _OPEN
    steps = opens.astype(np.int64) - (symbols == _CLOSE)
    depth_before = np.cumsum(steps) - steps

    ends_length = previous == _COLON
    ends_label = ~opens & ~ends_length
    is_misplaced = (
        (opens & (ends_length | (previous == _CLOSE)))
        | ((symbols == _COLON) & ends_length)
        | (((symbols == _COMMA) | (symbols == _CLOSE)) & (depth_before < 1))
        | ((symbols == _SEMICOLON) & (depth_before != 0))
    )
    has_word_before_parenthesis = any(compress(words, opens.tobytes()))
    if is_misplaced.any() or has_word_before_parenthesis or depth_before.max() > MAX_NESTING:
        raise NotPlainError
    return _WrittenNodes(
        labels=list(compress(words, ends_label.tobytes())),
        has_length=symbols[ends_label] == _COLON,
        lengths=list(compress(words, ends_length.tobytes())),
        is_tip=previous[ends_label] != _CLOSE,
        depth=depth_before[ends_label],
    )


def _check_tip_names(label: NDArray[np.int32], tree: NDArray[np.int64], number_of_label: dict[bytes, int]) -> None:
    """Raise NotPlainError if a tip has no name or that of another in its tree, or if a tree has too many tips."""
    has_empty_name = b"" in number_of_label and bool((label == number_of_label[b""]).any())
    tree_and_label = np.sort(tree * len(number_of_label) + label)
    has_repeated_name = (tree_and_label[1:] == tree_and_label[:-1]).any()
    if has_empty_name or has_repeated_name or np.bincount(tree).max() > MAX_LEAVES:
        raise NotPlainError


def _find_parents(nodes: _WrittenNodes) -> NDArray[np.int64]:
    """Return the position in the text of each node's parent, or raise NotPlainError if a node has only one child.

    The parent is the next node with one parenthesis fewer around it. What a root gets means nothing.
    """
    node_count = len(nodes.depth)
    by_depth = np.argsort(nodes.depth.astype(np.int32), kind="stable")
    keys = nodes.depth[by_depth] * node_count + by_depth  # These sort by depth, and then by position.
    parent = np.empty(node_count, np.int64)
    parent[by_depth] = by_depth[np.searchsorted(keys, keys - node_count)]
    child_counts = np.bincount(parent[nodes.depth > 0], minlength=node_count)
    if (child_counts == 1).any():
        raise NotPlainError
    return parent


def _numbers_within_trees(
    is_tip: NDArray[np.bool_], first_nodes: NDArray[np.int64], tree_of_node: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Return the number that each node has in its own tree, where the tips come before the inner nodes."""
    all_tips_before: NDArray[np.int64] = np.cumsum(is_tip) - is_tip
    tips_before = all_tips_before - all_tips_before[first_nodes][tree_of_node]
    inner_nodes_before = np.arange(len(is_tip)) - first_nodes[tree_of_node] - tips_before
    tip_counts = np.bincount(tree_of_node[is_tip])
    return np.where(is_tip, tips_before, tip_counts[tree_of_node] + inner_nodes_before)
