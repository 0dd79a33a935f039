"""Paint `concordance_bars`: a small stacked bar at each inner branch, of the gene concordance factors.

A locus is decisive for a branch if it has enough species around that branch to agree or disagree with it. The bar's
four segments are the decisive loci that resolve the branch as the species tree does, as each of its two alternatives
do, and in any other way.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tree_labels import BranchBoxes, PlacedLabel, paint_leader
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry, LegendGroup
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import comma_list
from toytree_msc.model.many_loci.concordance import Concordance, concordance_of


class _BarSegment(NamedTuple):
    """One of the four parts of a concordance bar."""

    label: str
    color: str
    clade_column: str | None
    """The column of the concordance table that has the species which these loci group together, if there is one."""


_SEGMENTS = (
    _BarSegment(label="as the species tree", color=palettes.CONCORDANT, clade_column="clade"),
    _BarSegment(label="alternative 1", color=palettes.DISCORDANT, clade_column="alternative1"),
    _BarSegment(label="alternative 2", color="#f7c04a", clade_column="alternative2"),
    _BarSegment(label="other", color="#e6e6e6", clade_column=None),
)
"""From left to right, in the order of a branch's `Concordance.counts`."""

LENGTH_IN_SPECIES = 1.5
"""A bar is as long as the mean room of this many species, within the two bounds below."""
MIN_LENGTH = 14.0
"""In pixels."""
MAX_LENGTH = 30.0
"""In pixels."""
THICKNESS_SHARE = 0.2
"""A bar is this share of its length thick, and half a pixel more."""
_BORDER = 0.7
"""The white margin in pixels between a bar's segments and its outline."""
_BORDER_STYLE = "fill:#ffffff;stroke:#4a4a4a;stroke-width:0.4"


class ConcordanceBarPainter:
    """Paints the concordance bars in all panels. They find their places together with the labels on the tree."""

    def __init__(self, panels: Sequence[PanelContent], *, shown: bool, hover: bool, breadth: float) -> None:
        """Count the loci if bars are `shown`. `breadth` is a panel's size in pixels across the species."""
        self._hover = hover
        self._concordances = [concordance_of(panel.full_embedding) for panel in panels] if shown else []
        length = min(max(LENGTH_IN_SPECIES * breadth / len(panels[0].species), MIN_LENGTH), MAX_LENGTH)
        self._bar_size = (length, THICKNESS_SHARE * length + 0.5)
        self.legend: list[LegendItem] = []
        if any(map(_branches_with_decisive_loci, self._concordances)):
            heading = LegendEntry("Share of loci:", "", "")
            entries = [LegendEntry(segment.label, segment.color, "fill") for segment in _SEGMENTS]
            self.legend.append(LegendGroup((heading, *entries)))

    def room_needed(self, panel_index: int) -> BranchBoxes:
        """Return which branches of a panel get a bar, and the size of one."""
        branches = _branches_with_decisive_loci(self._concordances[panel_index]) if self._concordances else []
        return BranchBoxes(branches, self._bar_size)

    def paint(self, parent: Element, panel_index: int, places: Sequence[PlacedLabel]) -> None:
        """Paint one panel's bars in the `places` that were found for them, each a box with its branch."""
        if not places:
            return
        group = svg.group(parent, "msc-concordance", "stroke:none")
        for place in places:
            bar = svg.group(group, "msc-bar")
            bar.set("data-idx", str(place.branch))
            paint_leader(bar, place)
            svg.rect(
                bar,
                x=place.box.left - _BORDER,
                y=place.box.top - _BORDER,
                width=place.box.width + 2 * _BORDER,
                height=place.box.height + 2 * _BORDER,
                style=_BORDER_STYLE,
            )
            self._paint_segments(bar, self._concordances[panel_index], place)

    def _paint_segments(self, bar: Element, concordance: Concordance, place: PlacedLabel) -> None:
        """Fill a bar's box from left to right with the segments that have any loci."""
        box = place.box
        counts = concordance.counts[place.branch]
        table_row = concordance.rows[place.branch]
        decisive = sum(counts)
        left = box.left
        for segment, count in zip(_SEGMENTS, counts, strict=True):
            if count == 0:
                continue
            width = box.width * count / decisive
            hover = f"{count} of {decisive} decisive loci: {segment.label}"
            if segment.clade_column and table_row[segment.clade_column]:
                hover += f"\n{comma_list(table_row[segment.clade_column], 4, str)}"
            svg.rect(
                bar,
                x=left,
                y=box.top,
                width=width,
                height=box.height,
                style=f"fill:{segment.color}",
                hover=hover if self._hover else None,
            )
            left += width


def _branches_with_decisive_loci(concordance: Concordance) -> list[int]:
    """Return the inner branches on which at least one locus has a say."""
    return [branch for branch, counts in concordance.counts.items() if sum(counts)]
