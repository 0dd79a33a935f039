"""What a style is given besides the trees: the user's options, and the space that each panel has on the page."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from toytree_msc.geometry.branches.population_widths import SizeToWidth
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.embedding import Embedding
from toytree_msc.model.trees.size_widths import WidthScale, least_drawn_size


@dataclass(frozen=True)
class GeometryOptions:
    """The drawing options that geometry depends on."""

    style: str
    """One of "rectangular", "proportional" and "tubes"."""
    gap: float | None
    """The distance between neighbouring species, in slots (the width of one leaf). None leaves it to the style."""
    spacing: float | None
    """The least distance between gene lines, in slots. None leaves it to the style."""
    min_width: float
    """Populations are drawn as if they had at least this share of the largest size."""
    width_scale: WidthScale | None
    """How population sizes become widths. None if widths do not show sizes."""

    def size_to_width(self, embedding: Embedding) -> SizeToWidth:
        """Return the function that gives a size in this embedding its width. Widths must show sizes."""
        width_scale = self.width_scale
        assert width_scale is not None
        smallest_drawn = least_drawn_size(embedding, self.min_width)
        return lambda size: width_scale(max(size, smallest_drawn))

    def has_curved_sides(self, embedding: Embedding, scale: TimeScale) -> bool:
        """Return whether a branch whose size changes has sides that are not straight from one node to the next."""
        if not embedding.sizes.any_varies:
            return False
        bends_time = scale.kind in ("log", "stretched")
        bends_widths = self.width_scale is not None and self.width_scale.kind != "linear"
        return bends_time or bends_widths or bool(embedding.sizes.epochs)


@dataclass(frozen=True)
class AvailableSpace:
    """The size of each panel's drawing, and the room that its labels would like. All is in pixels."""

    breadth: float
    """The size across the species."""
    length: float
    """The size along time."""
    nominal_length: float
    """What the length would be with labels of the usual depth. Small offsets are measured by it."""
    leaf_label_width: float
    """The room that a leaf's label takes across the species, or 0 if leaves have no labels."""
    name_widths: Sequence[Sequence[Sequence[float]]]
    """`name_widths[panel][font][tip]` is the room that a species' name takes across. Larger fonts come first."""
    layered: bool = False
    """Whether all panels lie on top of each other, as the loci of a cloud do."""
