"""Paint `concordance_bars`: a small stacked bar at each inner branch, of how the loci or their quartets resolve it.

`concordance_shares` says what the segments of a bar are.
"""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.tree_labels import BranchBoxes, PlacedLabel, paint_leader
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.trees.concordance_shares import BarSegment, ConcordanceShares, concordance_shares
from toytree_msc.model.embedding import Embedding

LENGTH_IN_SPECIES = 1.1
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

    def __init__(
        self, panels: Sequence[PanelContent], *, shown: bool | str, hover: bool, breadth: float, upright: bool
    ) -> None:
        """Count the loci if bars are `shown`: True, "loci" or "quartets", as in the option `concordance_bars`.

        `breadth` is a panel's size in pixels across the species. A bar lies across its tube, so that it stays within a
        short one: level if the tree is `upright`, and otherwise on end.
        """
        self._hover = hover
        self._upright = upright
        self._shares = _shares_of_panels(panels, shown) if shown else []
        length = min(max(LENGTH_IN_SPECIES * breadth / len(panels[0].species), MIN_LENGTH), MAX_LENGTH)
        thickness = THICKNESS_SHARE * length + 0.5
        self._bar_size = (length, thickness) if upright else (thickness, length)
        self.legend: list[LegendItem] = []
        legends = [shares.legend for shares in self._shares if shares.segments]
        if legends:  # the longest has the entries of all the others
            self.legend.append(max(legends, key=lambda legend: len(legend.entries)))

    def room_needed(self, panel_index: int) -> BranchBoxes:
        """Return which branches of a panel get a bar, and the size of one."""
        branches = list(self._shares[panel_index].segments) if self._shares else []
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
            self._paint_segments(bar, self._shares[panel_index].segments[place.branch], place)

    def _paint_segments(self, bar: Element, segments: Sequence[BarSegment], place: PlacedLabel) -> None:
        """Fill a bar's box with its segments, from left to right or from the top down."""
        box = place.box
        filled = 0.0
        for segment in segments:
            if self._upright:
                x, y = box.left + filled * box.width, box.top
                width, height = segment.share * box.width, box.height
            else:
                x, y = box.left, box.top + filled * box.height
                width, height = box.width, segment.share * box.height
            svg.rect(
                bar,
                x=x,
                y=y,
                width=width,
                height=height,
                style=f"fill:{segment.color}",
                hover=segment.hover if self._hover else None,
            )
            filled += segment.share


def _shares_of_panels(panels: Sequence[PanelContent], concordance_bars: bool | str) -> list[ConcordanceShares]:
    """Return the bars of each panel. One legend serves them all, so all show the kind of share that the first does."""
    shares_of_embedding: dict[Embedding, ConcordanceShares] = {}
    kind = concordance_bars
    for embedding in dict.fromkeys(panel.full_embedding for panel in panels):
        shares_of_embedding[embedding] = concordance_shares(embedding, kind)
        kind = shares_of_embedding[embedding].kind
    return [shares_of_embedding[panel.full_embedding] for panel in panels]
