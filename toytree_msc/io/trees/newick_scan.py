"""Find the trees in a Newick file, without parsing them.

Each tree ends in a semicolon. Real files have more than that: titles and comments between the trees, a last tree
that a running program has only half written, and in BPP's gene trees a trailer after the semicolon that holds the time
of the root, as in `(a:1,b:1); [TH=1.0, TL=2.0]`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from toytree_msc.errors import MSCError
from toytree_msc.io.formats import newick
from toytree_msc.io.formats.rich_newick import ROOT_THETA
from toytree_msc.io.programs.bpp import gene_trees
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.statements import TextPiece, read_pieces, skip_blank
from toytree_msc.io.trees.missing_trees import MissingTreeFinder
from toytree_msc.io.trees.tree_text import TreeLocation

BPP_TRAILER_START = b"[TH="
"""How the trailer after a gene tree of BPP begins."""

_THETA_BEFORE_TREE = re.compile(ROOT_THETA.encode() + rb"\s*\Z")
"""PhyloNet's comment with the population size of the root, just before the tree."""

_LONE_TIP = re.compile(
    rb"('[^']*'|[^\s(),:\[]+)\s*"  # a name
    rb"(\[[^\]]*\]\s*)?"  # a comment
    rb"(#\s*\S+\s*)?"  # BPP's theta
    rb"(:\s*\S+\s*)?"  # a length
)
"""A tree of one tip, which has no parentheses."""

_SNAQ_REPORT = re.compile(rb"\s*\([^;]*;,?[ \t]*(with )?-?P?loglik")
"""The start of SNaQ's .out or .networks file: the best network, and its score."""


def is_snaq_report(head: bytes) -> bool:
    """Return whether a file starts with SNaQ's best network, after which come only copies and worse networks."""
    return bool(_SNAQ_REPORT.match(head))


def scan_newick(
    source: TextSource, head: bytes, note_cut_off: Callable[[TextPiece], None], missing_trees: MissingTreeFinder
) -> Iterator[TreeLocation]:
    """Yield the location of each complete tree, which includes BPP's trailer if one follows.

    `head` is the start of the file. `note_cut_off` is called with the last piece if the file ends inside a tree.
    `missing_trees` is shown every statement.
    A trailer is the start of the statement after its tree, so each tree is held back until that has been seen.
    """
    has_trailers = BPP_TRAILER_START in head
    is_snaq = is_snaq_report(head)
    held_back = None
    for statement, location in _statements_with_trees(source, head, note_cut_off, missing_trees):
        if location is not None and is_snaq:
            yield location
            return
        if held_back is not None:
            trailer = gene_trees.TRAILER.match(statement.data)
            if trailer:
                yield held_back._replace(size=held_back.size + len(b";") + trailer.end())
            elif has_trailers and _is_unfinished_trailer(statement):
                note_cut_off(statement)  # without the time of its root, the tree could be misread
            else:
                yield held_back
        held_back = location
    if held_back is not None:
        yield held_back


def _is_unfinished_trailer(statement: TextPiece) -> bool:
    """Return whether the file ends where a trailer should be, with the beginning of one or with nothing."""
    beginning = statement.data.strip()[: len(BPP_TRAILER_START)]
    return not statement.terminated and BPP_TRAILER_START.startswith(beginning)


def _statements_with_trees(
    source: TextSource, head: bytes, note_cut_off: Callable[[TextPiece], None], missing_trees: MissingTreeFinder
) -> Iterator[tuple[TextPiece, TreeLocation | None]]:
    """Yield each statement with the location of the tree in it, or with None if it holds no complete tree.

    A file's only tree may lack its semicolon, if all its parentheses are closed.
    """
    is_first_tree = True
    for statement in read_pieces(source):
        start = _tree_start(statement.data)
        if start is None and is_first_tree:
            start = _lone_tip_start(statement, head)
        if start is None:
            _refuse_tree_without_start(source, statement)
            missing_trees.add(statement, tree_offset=None)
            yield statement, None
            continue
        tree = statement.tail(start)
        missing_trees.add(statement, tree_offset=tree.offset)
        if statement.terminated or (is_first_tree and newick.is_complete(tree.data.decode("latin-1"))):
            is_first_tree = False
            yield statement, TreeLocation(tree.offset, len(tree.data), tree.line)
        else:
            note_cut_off(tree)
            yield statement, None


def _tree_start(data: bytes) -> int | None:
    """Return where the tree in a statement starts, or None if no line of it starts with a parenthesis.

    Titles, and what trails the tree before, are passed over line by line. A comment such as `[&R]` just before the
    parenthesis belongs to the tree.
    """
    position = 0
    while position < len(data):
        start = skip_blank(data, position)
        if data.startswith(b"(", start):
            rooting_comment = data.rfind(b"[&", position, start)
            if rooting_comment >= 0:
                return rooting_comment
            root_theta = _THETA_BEFORE_TREE.search(data, position, start)
            return root_theta.start() if root_theta else start
        line_end = data.find(b"\n", start)
        if line_end < 0 or _looks_like_part_of_tree(data[start:line_end]):
            return None
        position = line_end + 1
    return None


def _looks_like_part_of_tree(line: bytes) -> bool:
    """Return whether a line has too much of Newick's punctuation to be passed over as a title."""
    return b"(" in line and b":" in line and line.count(b",") > 1 and not line.startswith(b"#")


def _lone_tip_start(statement: TextPiece, head: bytes) -> int | None:
    """Return where a tree of one tip, such as `A:1;`, starts in a statement, or None if it is not one.

    Any word before a semicolon looks like this, so it counts only if `head` has no other semicolon.
    """
    if not statement.terminated:
        return None
    tip = _LONE_TIP.fullmatch(statement.data, skip_blank(statement.data))
    if tip and head.count(b";") == 1:
        return tip.start()
    return None


def _refuse_tree_without_start(source: TextSource, statement: TextPiece) -> None:
    """Raise an MSCError if a statement in which no tree starts still looks like one, such as `A,B),C);`."""
    start = skip_blank(statement.data)
    if statement.terminated and b")" in statement.data[start:] and b"," in statement.data:
        raise MSCError(
            f"{source.where(statement.tail(start).line)}: A Newick tree must start with '('. "
            "Remove what stands before it on that line."
        )
