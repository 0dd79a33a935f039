"""Recognise, by the names of its nodes, a species network that is written as if it were a tree."""

from __future__ import annotations

import re
from collections.abc import Iterable

HYBRID_TAG = re.compile(r"#[A-Za-z0-9]+$")
"""Matches the tag, such as #H1, that ends the names of both nodes that stand for one hybrid in extended Newick."""
_BPP_GHOST = re.compile(r"ghost_(.+)|(.+)_ghost")
"""Matches the name of the extra tip that BPP's FakeTree gives to a hybrid node. Either group is the hybrid's name."""


def describe_hidden_network(tip_names: Iterable[str], inner_names: Iterable[str], what: str) -> str | None:
    """Return an error message if the names show that a tree is really a species network, and otherwise None.

    Both extended Newick and BPP's FakeTree file write a hybrid as an inner node, and a tip that refers to it by name.
    `what` names the tree in the message, as in "the species tree".
    """
    inner = set(inner_names)
    if not any(inner):
        return None
    inner_tags = {match[0] for match in map(HYBRID_TAG.search, inner) if match}
    for name in tip_names:
        tag = HYBRID_TAG.search(name)
        if tag and tag[0] in inner_tags:
            return f"In {what}, {tag[0]!r} is the hybrid node of a species network. Pass a tree in its place."
        ghost = _BPP_GHOST.fullmatch(name)
        if ghost is None:
            continue
        hybrid = ghost[1] or ghost[2]
        if hybrid in inner:
            return (
                f"This is BPP's sketch of a species network, with the hybrid node {hybrid!r} but without "
                "its gene flow. Pass the run's folder, its mcmc.txt or its main output."
            )
    return None
