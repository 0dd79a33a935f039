"""Write a tree with its annotations as NEXUS, in the form of BEAST's summary trees, which FigTree and treeio read.

The two programs set these limits:

- treeio cuts a tree's text at every colon, and expects one after each node's comment. For a branch that has no length,
  the colon stands at the end of the comment, where other programs pass over it.
- treeio turns all numbers of a node into text if it has a value that is a single text. So text is written only in lists
  of two or more.
- Neither has a way to escape punctuation within a comment, or a word for a missing number.
"""

from __future__ import annotations

import math
import numbers
import re
from typing import Any

from toytree_msc.errors import comma_list, warn
from toytree_msc.model.trees.tree import Tree

_PUNCTUATION = re.compile(r"""[][(){},:;='"\\\x00-\x1f]""")
"""Matches a character that would end a value, a comment or the tree for one of the programs."""
_PLAIN_KEY = re.compile(r"[A-Za-z][\w.%]*")
"""Matches the name of an annotation that both programs take, such as `height_95%_HPD`."""


def format_nexus(tree: Tree) -> str:
    """Return the text of a NEXUS file with one tree, whose nodes have their numbers and lists as annotations."""
    _warn_of_punctuation(tree)
    labels = [_quoted(name) for name in tree.tip_names]
    rooting = "[&U]" if tree.rooted is False else "[&R]"
    lines = [
        "#NEXUS",
        "",
        "Begin taxa;",
        f"\tDimensions ntax={tree.ntips};",
        "\tTaxlabels",
        *(f"\t\t{label}" for label in labels),
        "\t\t;",
        "End;",
        "",
        "Begin trees;",
        "\tTranslate",
        ",\n".join(f"\t\t{number} {label}" for number, label in enumerate(labels, start=1)),
        "\t\t;",
        f"tree species = {rooting} {_newick(tree)};",
        "End;",
    ]
    return "\n".join(lines) + "\n"


def _newick(tree: Tree) -> str:
    """Return a tree as Newick without the semicolon, with its tips numbered from 1. The root has no length."""
    text_of_subtree: dict[int, str] = {}
    for node, children in enumerate(tree.children):  # children come before their parent
        if children:
            subtrees = ",".join(text_of_subtree.pop(child) for child in children)
            text = f"({subtrees}){_inner_label(tree.names[node])}"
        else:
            text = str(node + 1)
        items = _comment_items(tree, node)
        length = ""
        if node != tree.root:
            if math.isfinite(tree.lengths[node]):
                length = f":{float(tree.lengths[node])!r}"
            else:
                items.append(":")
        comment = f"[&{','.join(items)}]" if items else ""
        text_of_subtree[node] = text + comment + length
    return text_of_subtree[tree.root]


def _comment_items(tree: Tree, node: int) -> list[str]:
    """Return `key=value` for each annotation of a node that is a finite number, or a list of two or more values."""
    items = []
    for key, value in tree.features[node].items():
        if not _PLAIN_KEY.fullmatch(key):
            continue
        if _is_finite_number(value):
            items.append(f"{key}={_value_text(value)}")
        elif _is_list_of_several(value):
            members = ",".join(_value_text(member) for member in value)
            items.append(f"{key}={{{members}}}")
    return items


def _is_list_of_several(value: Any) -> bool:
    """Return whether a value of any type is a tuple of two or more texts or finite numbers."""
    if not isinstance(value, tuple) or len(value) < 2:
        return False
    return all(isinstance(member, str) or _is_finite_number(member) for member in value)


def _is_finite_number(value: Any) -> bool:
    """Return whether a value of any type is a number other than NaN and infinity."""
    return isinstance(value, numbers.Real) and math.isfinite(value)


def _value_text(value: Any) -> str:
    """Return a number with all its digits, or a text in double quotes and with underscores for its punctuation."""
    if isinstance(value, str):
        return f'"{_PUNCTUATION.sub("_", value)}"'
    if isinstance(value, numbers.Integral):
        return str(int(value))
    return repr(float(value))


def _inner_label(name: str) -> str:
    """Return the name of an inner node as a label, with underscores for its punctuation; "" if it has none."""
    return _quoted(_PUNCTUATION.sub("_", name)) if name else ""


def _quoted(name: str) -> str:
    """Return a name as one word of NEXUS. Without quotes, an underscore would stand for a space."""
    if name.isascii() and name.isalnum() and not name.isdigit():
        return name
    escaped = name.replace("'", "''")
    return f"'{escaped}'"


def _warn_of_punctuation(tree: Tree) -> None:
    """Warn if some names cannot be written as they are everywhere."""
    names = [name for name in tree.names if _PUNCTUATION.search(name)]
    if names:
        warn(
            f"The names {comma_list(names)} have punctuation that FigTree or treeio cannot read within a tree. The "
            "tips keep their names, but annotations and inner nodes have an underscore in its place."
        )
