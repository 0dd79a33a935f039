"""A small bar at each inner branch, of the loci that have its three resolutions and of the rest."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels import notes
from toytree_msc.draw.page.legend import Entry, Item, Key
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.errors import comma_list
from toytree_msc.model.many_loci.concordance import concordance_of

COLORS = (palettes.CONCORDANT, palettes.DISCORDANT, "#f7c04a", "#e6e6e6")
LABELS = ("as the species tree", "alternative 1", "alternative 2", "other")
LONGEST, SHORTEST, THICKNESS = 30.0, 14.0, 0.2
"""In pixels, and as a share of the length."""
_FRAME = "fill:#ffffff;stroke:#4a4a4a;stroke-width:0.4"


class FactorBars:
    def __init__(self, views: Sequence[PanelContent], shown: bool, hover: bool, breadth: float) -> None:
        self._hover, self._tables = hover, [concordance_of(view.study) for view in views if shown]
        length = min(max(1.5 * breadth / len(views[0].species), SHORTEST), LONGEST)
        self._size = length, THICKNESS * length + 0.5
        self.legend: list[Item] = []
        if any(sum(counts) for table in self._tables for counts in table.counts.values()):
            entries = (Entry(label, color, "fill") for label, color in zip(LABELS, COLORS, strict=True))
            self.legend = [Key((Entry("Share of loci:", "", ""), *entries))]

    def wanted(self, index: int) -> notes.Boxes:
        counts = self._tables[index].counts if self._tables else {}
        return notes.Boxes([branch for branch, row in counts.items() if sum(row)], self._size)

    def paint(self, parent: Element, index: int, placed: Sequence[notes.Note]) -> None:
        group = svg.group(parent, "msc-concordance", "stroke:none") if placed else parent
        for note in placed:
            counts, box, bar = self._tables[index].counts[note.branch], note.box, svg.group(group, "msc-bar")
            bar.set("data-idx", str(note.branch))
            notes.paint_leader(bar, note)
            svg.rect(bar, box.left - 0.7, box.top - 0.7, box.width + 1.4, box.height + 1.4, _FRAME)
            row, left = self._tables[index].rows[note.branch], box.left
            joined = [row[key] and comma_list(row[key], 4, str) for key in ("clade", "alternative1", "alternative2")]
            for count, color, label, clade in zip(counts, COLORS, LABELS, [*joined, None], strict=True):
                if width := box.width * count / sum(counts):
                    hover = f"{count} of {sum(counts)} decisive loci: {label}" + f"\n{clade}" * bool(clade)
                    svg.rect(bar, left, box.top, width, box.height, f"fill:{color}", hover * self._hover)
                    left += width
