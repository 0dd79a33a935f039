"""The texts of the tips' labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.texts import called, texts_of
from toytree_msc.draw.styling.values import Column, branch_column, gene_column
from toytree_msc.options.drawing import LabelOptions

_SEPARATORS = " _-.^|/:@#"
_WORD = re.compile(f"[^{re.escape(_SEPARATORS)}]+[{re.escape(_SEPARATORS)}]*")
"""With the separators that follow it."""


@dataclass(frozen=True)
class Names:
    """The label texts of one panel; "" for none."""

    species: list[str]
    leaves: list[str]

    @classmethod
    def of(cls, view: PanelContent, options: LabelOptions) -> Names:
        species, whole = view.embedding.species, view.vertex_names[: view.problem.nleaves]
        tips, leaves = options.tip_labels, options.leaf_labels
        shown = _texts(view, "tip_labels", tips, species.tip_names, branch_column)
        shown = [
            text * (not view.embedding.is_nameless(tip) or text != species.names[tip]) for tip, text in enumerate(shown)
        ]
        if leaves is None:
            owners = view.problem.branch[: len(whole)]
            return cls(shown, shortened(whole, [species.names[tip] if shown[tip] else "" for tip in owners]))
        return cls(shown, _texts(view, "leaf_labels", leaves, whole, gene_column))


def shortened(leaves: Sequence[str], species: Sequence[str]) -> list[str]:
    """Leaves' names without their species' names, and without the words that all of them start or end with.

    What stands before a species' name, such as its genus, goes too if all its leaves have the same there
    and something after it. Names that would become alike within a species stay whole.
    """
    parts = [_around(leaf, name) for leaf, name in zip(leaves, species, strict=True)]
    befores: dict[str, set[str | None]] = {}
    for (before, after), name in zip(parts, species, strict=True):
        befores.setdefault(name, set()).add("".join(before) if after else None)
    rests = [
        after if len(befores[name]) == 1 and after else before + after
        for (before, after), name in zip(parts, species, strict=True)
    ]
    wholes = [_WORD.findall(leaf) for leaf in leaves]
    for end in (0, -1) if len(set(leaves)) > 1 else ():
        while all(wholes) and len(common := {_bare(words[end]) for words in wholes}) == 1:
            for words in wholes + rests:
                if words and _bare(words[end]) in common:
                    del words[end]
        while all(len(words) > 1 for words in rests) and len({_bare(words[end]) for words in rests}) == 1:
            for words in rests:
                del words[end]
    short = ["".join(words).rstrip(_SEPARATORS) for words in rests]
    short = [text * (leaf != f"{name}^{name}") for text, leaf, name in zip(short, leaves, species, strict=True)]  # BPP
    meant: dict[tuple[str, str], str] = {}
    rows = list(zip(species, short, leaves, strict=True))
    alike = {name for name, text, leaf in rows if meant.setdefault((name, text), leaf) != leaf}
    return [leaf if name in alike else text for name, text, leaf in rows]


def _bare(word: str) -> str:
    return word.rstrip(_SEPARATORS)


def _around(leaf: str, species: str) -> tuple[list[str], list[str]]:
    """The words of a leaf's name before and after those of its species; all of them after, if it lacks those."""
    words, own = _WORD.findall(leaf), [_bare(word).casefold() for word in _WORD.findall(species)]
    bare = [_bare(word).casefold() for word in words]
    start = next((i for i in range(len(words)) if own and bare[i : i + len(own)] == own), None)
    return ([], words) if start is None else (words[:start], words[start + len(own) :])


def _texts(
    view: PanelContent, option: str, given: Any, names: Sequence[str], spread: Callable[..., Column]
) -> list[str]:
    """A mapping renames some and leaves the rest."""
    if isinstance(given, bool):
        return [name * given for name in names]
    if callable(given):
        return [called(given, name) for name in names]
    texts = texts_of(option, given, lambda value: spread(view, option, value, lambda _: False))
    return [name if text is None else text for name, text in zip(names, texts, strict=False)]
