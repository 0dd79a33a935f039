"""Find the bars that mark groups of species beside the tips: one for each run of neighbouring species of a group.

Positions are pixels *across* the drawing, the direction in which the species stand side by side. Groups that share a
species cannot stand in one line, so the bars come in *tiers*, with the smaller groups nearer to the tips.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tip_row import LabelSpan
from toytree_msc.model.embedding import SpeciesGroup

BAR_INSET = 1.2
"""A bar stops up to this many pixels short of each end of its species, which parts it from the next."""


class GroupRow(NamedTuple):
    """The groups of one panel, and where its species stand."""

    panel: PanelContent
    groups: Sequence[SpeciesGroup]
    spans: Sequence[LabelSpan]
    """The interval across of each tip of the species tree."""
    breadth: float
    """The size of the drawing across."""


class GroupBar(NamedTuple):
    """The bar beside one run of a group's species."""

    name: str
    span: LabelSpan
    tier: int
    """Its place in the direction away from the tips, from 0."""
    is_split: bool
    """Whether its group has other bars too."""


def group_bars(row: GroupRow) -> list[GroupBar]:
    """Return the bars of one panel, in their order across."""
    # A ghost (an unsampled source of gene flow) does not split a group that it stands in.
    grouped_tips = {tip for group in row.groups for tip in group.tips}
    tips = [tip for tip in row.panel.species if tip in grouped_tips or tip not in row.panel.embedding.ghosts]
    bars = []
    for tier, groups in enumerate(_tiers(row.groups)):
        for group in groups:
            runs = [list(run) for is_member, run in groupby(tips, key=group.tips.__contains__) if is_member]
            for run in runs:
                span = LabelSpan(row.spans[run[0]].left, row.spans[run[-1]].right)
                inset = min(BAR_INSET, span.width / 4)
                bar_span = LabelSpan(span.left + inset, span.right - inset)
                bars.append(GroupBar(name=group.name, span=bar_span, tier=tier, is_split=len(runs) > 1))
    return sorted(bars, key=lambda bar: bar.span.left)


def _tiers(groups: Sequence[SpeciesGroup]) -> list[list[SpeciesGroup]]:
    """Return the groups of each tier. A group stands beyond all smaller groups that share a species with it."""
    tiers: list[list[SpeciesGroup]] = []
    next_tier_of_tip: dict[int, int] = {}
    for group in sorted(groups, key=lambda group: len(group.tips)):
        tier = max(next_tier_of_tip.get(tip, 0) for tip in group.tips)
        if tier == len(tiers):
            tiers.append([])
        tiers[tier].append(group)
        next_tier_of_tip.update(dict.fromkeys(group.tips, tier + 1))
    return tiers
