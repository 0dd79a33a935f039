"""What the concordance bar or pie of each inner branch shows: its segments, with their colours and hover texts.

A branch has three resolutions: that of the species tree, and two alternatives. A bar shows the shares of the loci with
each, or the shares of their quartets. A locus is decisive for a branch if it has enough species around that branch to
agree or disagree with it. A decisive locus with none of the three is in conflict with the branch in some other way, or
else is uninformative: it is unresolved there, and has no branch that contradicts the species tree's.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from toytree_msc.draw.page.legend_entries import LegendEntry, LegendGroup
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import comma_list
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.groups.whole_tree import whole_branches, whole_embedding
from toytree_msc.model.many_loci.concordance import Concordance, concordance_of, count_text

MOSTLY_GREY = 50.0
"""If the mean `gdfp` of the branches is above this percentage, bars show quartets by default."""


class BarSegment(NamedTuple):
    """One coloured part of a bar, or one slice of a pie."""

    color: str
    share: float
    """From 0 to 1. Those of one branch add up to 1."""
    hover: str


class ConcordanceShares(NamedTuple):
    """The bars of all branches of one species tree."""

    kind: str
    """Whether the shares are of "loci" or of "quartets"."""
    segments: dict[int, list[BarSegment]]
    """The segments that are not empty, in order, for each inner branch on which some locus has a say."""
    legend: LegendGroup


class _SegmentKind(NamedTuple):
    """One of the things that a locus or a quartet can say of a branch."""

    label: str
    color: str
    clade_column: str | None
    """The column of the concordance table with the species that this resolution groups together, if there is one."""


_RESOLUTIONS = (
    _SegmentKind(label="as the species tree", color=palettes.CONCORDANT, clade_column="clade"),
    _SegmentKind(label="alternative 1", color=palettes.DISCORDANT, clade_column="alternative1"),
    _SegmentKind(label="alternative 2", color="#f7c04a", clade_column="alternative2"),
)
_OTHER = _SegmentKind(label="other conflict", color="#b4b4b9", clade_column=None)
_UNINFORMATIVE = _SegmentKind(label="uninformative", color="#e6e6e6", clade_column=None)


def concordance_shares(embedding: Embedding, concordance_bars: Any) -> ConcordanceShares:
    """Return the bars that the option `concordance_bars` asks for. True and None leave the kind to the loci.

    They are those of the whole tree, also where clades are collapsed. Such a clade has the bar of its ancestor.
    """
    concordance = concordance_of(whole_embedding(embedding))
    drawn_branch = {old: branch for branch, old in enumerate(whole_branches(embedding)) if old in concordance.rows}
    kind = concordance_bars
    if kind not in ("loci", "quartets"):
        kind = _default_kind([concordance.rows[old] for old in drawn_branch])
    segments = {}
    for old, branch in drawn_branch.items():
        of_branch = _locus_segments(concordance, old) if kind == "loci" else _quartet_segments(concordance, old)
        if of_branch:
            segments[branch] = of_branch
    shown_kinds = list(_RESOLUTIONS)
    if kind == "loci":
        shown_kinds.append(_OTHER)
        if any(concordance.uninformative[old] for old in drawn_branch):
            shown_kinds.append(_UNINFORMATIVE)
    entries = [LegendEntry(shown.label, shown.color, "fill") for shown in shown_kinds]
    return ConcordanceShares(kind, segments, LegendGroup((LegendEntry(f"Share of {kind}:", "", ""), *entries)))


def _default_kind(rows: list[dict[str, Any]]) -> str:
    """Return "quartets" if most loci in these rows have none of the three resolutions, and otherwise "loci"."""
    greys = [row["gdfp"] for row in rows if not math.isnan(row["q1"])]
    if greys and sum(greys) / len(greys) > MOSTLY_GREY:
        return "quartets"
    return "loci"


def _locus_segments(concordance: Concordance, branch: int) -> list[BarSegment]:
    """Return the segments for the decisive loci of one branch."""
    counts = concordance.counts[branch]
    decisive = counts.total
    uninformative = concordance.uninformative[branch]
    parts = (counts.concordant, counts.alternative1, counts.alternative2, counts.other - uninformative, uninformative)
    segments = []
    for kind, count in zip((*_RESOLUTIONS, _OTHER, _UNINFORMATIVE), parts, strict=True):
        if count:
            hover = _hover(f"{count_text(count)} of {decisive:,} decisive loci", kind, concordance.rows[branch])
            segments.append(BarSegment(kind.color, count / decisive, hover))
    return segments


def _quartet_segments(concordance: Concordance, branch: int) -> list[BarSegment]:
    """Return the segments for the quartets of one branch. A branch that ends in a polytomy has none."""
    row = concordance.rows[branch]
    segments = []
    for kind, share in zip(_RESOLUTIONS, (row["q1"], row["q2"], row["q3"]), strict=True):
        if share > 0:
            segments.append(BarSegment(kind.color, share, _hover(f"{share:.1%} of the quartets", kind, row)))
    return segments


def _hover(amount: str, kind: _SegmentKind, row: dict[str, Any]) -> str:
    """Return a segment's hover text: how much it stands for, its resolution, and the species that this groups."""
    text = f"{amount}: {kind.label}"
    if kind.clade_column and row[kind.clade_column]:
        text += f"\n{comma_list(row[kind.clade_column], 4, str)}"
    return text
