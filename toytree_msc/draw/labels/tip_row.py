"""What the leaf labels and the species' names share: the row of tips, and a way to move crowded labels apart.

Positions are pixels *across* the drawing, the direction in which the species stand side by side. A label that has been
moved from its place gets a *leader*, a thin line that leads back there.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.names import TipTexts
from toytree_msc.geometry.panel_geometry import TipRow

LABEL_GAP = 4.0
"""The usual pixels between labels and whatever stands before or after them, going out from the tips."""
LEADER_DEPTH = 16.0
"""The usual pixels that leaders take between the tips and their labels."""
LEADER_GAP = 2
"""The pixels between a tip and the start of a leader."""
SHORT_LABEL_WIDTH = 2.5
"""A label no wider than this many font sizes is short, and is not turned where that can be avoided."""


class LabelSpan(NamedTuple):
    """An interval of pixels across the drawing."""

    left: float
    right: float

    @property
    def width(self) -> float:
        """Return the distance between the two ends."""
        return self.right - self.left

    @property
    def middle(self) -> float:
        """Return the position halfway between the two ends."""
        return (self.left + self.right) / 2


class PanelTips(NamedTuple):
    """The tips of one panel: which they are, what their labels say, and where they stand."""

    panel: PanelContent
    texts: TipTexts
    row: TipRow
    """The x of the leaves and of the species at the present, in the coordinates of the panel's geometry."""

    def leaf_positions(self, breadth: float) -> list[float]:
        """Return the position of each leaf, in a drawing that is `breadth` pixels across."""
        return [self._to_pixels(x, breadth) for x in self.row.leaves]

    def species_spans(self, breadth: float) -> list[LabelSpan]:
        """Return the interval that each species has at the present, in a drawing that is `breadth` pixels across."""
        return [
            LabelSpan(self._to_pixels(left, breadth), self._to_pixels(right, breadth))
            for left, right in self.row.species_extents
        ]

    def named_species(self) -> list[int]:
        """Return the tips of the species tree that have a label, in the order in which they are drawn."""
        return [tip for tip in self.panel.species if self.texts.species[tip]]

    def _to_pixels(self, x: float, breadth: float) -> float:
        """Convert an x of the panel's geometry to pixels from the first side of the drawing."""
        return breadth * (x - self.row.left) / (self.row.right - self.row.left)


class _LabelCluster(NamedTuple):
    """Neighbouring labels that touch, and so are shifted together."""

    total_shift: float
    """The sum of the shifts that they would each like."""
    size: int
    """How many labels there are."""

    @property
    def shift(self) -> float:
        """Return the shift that suits the labels best, which is the mean of those that they would like."""
        return self.total_shift / self.size


def declutter(targets: Sequence[float], widths: Sequence[float], breadth: float) -> list[float]:
    """Return centres for labels that must not overlap: in the same order, and as near their `targets` as can be.

    The labels stay between 0 and `breadth`. If they are too wide for that, they start at 0 and run past the end.

    Imagine the labels packed tightly from 0, and each then shifted to the right. They keep clear of each other exactly
    if no label is shifted less than the one before it. Finding the nearest such shifts, by least squares, is isotonic
    regression, which the "pool adjacent violators" algorithm solves in linear time.
    """
    packed_centers = []
    total_width = 0.0
    for width in widths:
        packed_centers.append(total_width + width / 2)
        total_width += width

    clusters: list[_LabelCluster] = []
    for target, packed_center in zip(targets, packed_centers, strict=True):
        cluster = _LabelCluster(total_shift=target - packed_center, size=1)
        while clusters and clusters[-1].shift > cluster.shift:
            previous = clusters.pop()
            cluster = _LabelCluster(cluster.total_shift + previous.total_shift, cluster.size + previous.size)
        clusters.append(cluster)

    shifts: list[float] = []
    for cluster in clusters:
        shift = max(min(cluster.shift, breadth - total_width), 0)
        shifts += [shift] * cluster.size
    return [center + shift for center, shift in zip(packed_centers, shifts, strict=True)]
