"""Tell a species network that is written as if it were a tree."""

from __future__ import annotations

import re
from collections.abc import Iterable

TAG = re.compile(r"#(?:H|R|LGT)?\d+$")
"""Ends the names of both nodes that stand for one hybrid in extended Newick."""
_GHOST = re.compile(r"ghost_(.+)|(.+)_ghost")


def network_fault(tips: Iterable[str], inner: Iterable[str], what: str) -> str | None:
    """For extended Newick where a tree is needed, and for BPP's FakeTree, which gives a hybrid a ghost as a child."""
    names = set(inner)
    if not any(names):
        return None
    tags = {found[0] for name in names if (found := TAG.search(name))}
    for tip in tips:
        if (found := TAG.search(tip)) and found[0] in tags:
            return f"In {what} is the hybrid node {found[0]!r} of a species network. Pass a tree there."
        if (found := _GHOST.fullmatch(tip)) and (found[1] or found[2]) in names:
            return (
                f"This is BPP's sketch of a species network, with the hybrid node {found[1] or found[2]!r} but without "
                "its gene flow. Pass the run's folder, its mcmc.txt or its main output."
            )
    return None
