"""Find the trees in a NEXUS file, without parsing them.

Only three commands matter, in whatever block they stand: `tree NAME = (...);` (or `utree`), and `taxlabels` and
`translate`, which give the names behind the numbers in the trees that follow.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from toytree_msc.errors import MSCError
from toytree_msc.io.formats import nexus
from toytree_msc.io.text.source import TextSource
from toytree_msc.io.text.statements import TextPiece, read_pieces, skip_blank
from toytree_msc.io.trees.tree_text import DEFAULT_DIALECT_KEY, NO_STATE, Dialect, TreeLocation

_NEXUS_LINE = re.compile(rb"^\s*(#nexus\b|begin\s+\w+\s*;)", re.IGNORECASE | re.MULTILINE)
"""A line that only a NEXUS file has."""

_KEYWORD = re.compile(rb"[a-zA-Z]+")
"""The word with which a command starts."""

_TREE_NAME = re.compile(rb"\s*(?:\*\s*)?(?P<name>'(?:[^']|'')*'|\"[^\"]*\"|[^\s=\[]*)")
"""What follows the word `tree`: perhaps the star that marks the default tree, then a name, which may be empty."""

_BEAST_TREE_COMMAND = re.compile(rb"\s*tree STATE_(?P<state>\d{1,18}) (?:\[[^\[\]]*\] )?=")
"""A tree command up to its equals sign, exactly as BEAST logs it."""

_NAME_WITH_STATE = re.compile(rb"(?:state_|gen\.|rep\.|tree_?state_?|(?-i:TREE_))(?P<state>\d{1,18})", re.IGNORECASE)
"""A tree's name that gives its MCMC state.

The case of `TREE_` matters: RevBayes writes TREE_100 for a state, but FigTree writes tree_1 for any tree.
"""


def is_nexus(head: bytes) -> bool:
    """Return whether a file that starts with these bytes is NEXUS."""
    return bool(_NEXUS_LINE.search(head))


def scan_nexus(
    source: TextSource, dialects: dict[int, Dialect], note_cut_off: Callable[[TextPiece], None]
) -> Iterator[TreeLocation]:
    """Yield the location of each complete tree.

    Each table of tip names is added to `dialects`, under the line of its command; the locations that follow carry
    that key. `note_cut_off` is called with the last piece if the file ends inside a tree command.
    """
    dialect_key = DEFAULT_DIALECT_KEY
    for statement in read_pieces(source):
        beast_command = _BEAST_TREE_COMMAND.match(statement.data)
        if beast_command and statement.terminated:  # the short way, for nearly every statement of a long log
            start = beast_command.end()
            offset = statement.offset + start
            size = len(statement.data) - start
            line = statement.line + beast_command[0].count(b"\n")
            yield TreeLocation(offset, size, line, int(beast_command["state"]), dialect_key)
            continue

        command = statement.tail(skip_blank(statement.data))
        keyword_match = _KEYWORD.match(command.data)
        keyword = keyword_match[0].lower() if keyword_match else b""
        if not command.terminated:
            nexus.refuse_open_comment(command.data.decode(errors="replace"), source.where(command.line))
            if keyword in (b"t", b"tr", b"tre", b"tree", b"utree"):
                note_cut_off(command)
        elif keyword in (b"tree", b"utree"):
            yield _locate_tree(source, command.tail(len(keyword)), dialect_key)
        elif keyword == b"taxlabels":
            dialect_key = command.line
            names = nexus.parse_taxlabels(source.decode(command.data, command.line), source.where(command.line))
            dialects.setdefault(dialect_key, Dialect(translate=names))  # a Translate on the same line counts more
        elif keyword == b"translate":
            dialect_key = command.line
            names = nexus.parse_translate(source.decode(command.data, command.line), source.where(command.line))
            dialects[dialect_key] = Dialect(translate=names)


def _locate_tree(source: TextSource, arguments: TextPiece, dialect_key: int) -> TreeLocation:
    """Return the location of the tree in a tree command. `arguments` is the command's `NAME = (...)`."""
    name_match = _TREE_NAME.match(arguments.data, skip_blank(arguments.data))
    assert name_match is not None  # the pattern matches the empty string
    equals_sign = skip_blank(arguments.data, name_match.end())
    if not arguments.data.startswith(b"=", equals_sign):
        raise MSCError(
            f"{source.where(arguments.line)}: Expected `tree NAME = (...);`. "
            "Put = after the name, and quote a name with spaces."
        )
    name = _unquoted(name_match["name"])
    state_match = _NAME_WITH_STATE.fullmatch(name)
    tree = arguments.tail(equals_sign + 1)
    return TreeLocation(
        offset=tree.offset,
        size=len(tree.data),
        line=tree.line,
        state=int(state_match["state"]) if state_match else NO_STATE,
        dialect_key=dialect_key,
        name=name,
    )


def _unquoted(name: bytes) -> bytes:
    """Return a name without its quotes. Between single quotes, a doubled one stands for one."""
    if name.startswith(b"'"):
        return name[1:].removesuffix(b"'").replace(b"''", b"'")
    return name.strip(b'"')
