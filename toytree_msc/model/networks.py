"""Tell a species network that is written as if it were a tree."""

from __future__ import annotations

import re
from collections.abc import Iterable

_HYBRID = re.compile(r"#(?:H|R|LGT)?\d+$")
_GHOST = re.compile(r"ghost_(.+)|(.+)_ghost")


def hybrid_node(tips: Iterable[str], inner: Iterable[str]) -> str | None:
    """The name of a hybrid node of extended Newick, or of BPP's FakeTree, which gives it a ghost as a child."""
    names = set(inner)
    if not any(names):
        return None
    tags = {found[0] for name in names if (found := _HYBRID.search(name))}
    for tip in tips:
        if (found := _HYBRID.search(tip)) and found[0] in tags:
            return found[0]
        if (found := _GHOST.fullmatch(tip)) and (found[1] or found[2]) in names:
            return found[1] or found[2]
    return None


def network_message(hybrid: str) -> str:
    return (
        f"This is a species network, with gene flow at the hybrid node {hybrid!r}, and networks cannot be drawn. "
        "Pass a species tree."
    )
