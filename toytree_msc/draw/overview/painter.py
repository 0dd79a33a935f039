"""Paint an overview, once it is known where its drawing lies on the page."""

from __future__ import annotations

from typing import NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.labels.tree_labels import PlacedLabel, paint_labels
from toytree_msc.draw.overview.branch_texts import TextPlacer, TextRequest
from toytree_msc.draw.overview.free_room import box_around
from toytree_msc.draw.overview.layout import OverviewLayout
from toytree_msc.draw.overview.lines import triangle_boxes
from toytree_msc.draw.overview.parts import OverviewParts
from toytree_msc.draw.overview.shares import PlacedShares
from toytree_msc.draw.page.coordinates import LocalBox, PanelTransform
from toytree_msc.draw.trees.nodes import UnpinnedLabel


class Placement(NamedTuple):
    """Where the bars or pies, and the texts on the tree, have found room."""

    shares: dict[int, PlacedShares]
    labels: list[PlacedLabel]
    unplaced_count: int
    """How many pies and texts found none."""


class OverviewPainter:
    """Paints all that belongs to the tree. Annotations may change `name_offset` and `shows_names`."""

    def __init__(self, parts: OverviewParts, layout: OverviewLayout) -> None:
        """Keep what is to be painted, and its layout."""
        self._parts = parts
        self._layout = layout
        self._geometry = layout.shape.geometry
        self.name_offset = 0.0
        """The pixels by which the names of the species are moved outward."""
        self.shows_names = True

    def paint(self, parent: Element, transform: PanelTransform) -> None:
        """Add the tree to the SVG element `parent`, from what lies lowest to the texts on top."""
        parts = self._parts
        layout = self._layout
        placement = self.place(transform)
        parts.node_bars.paint(parent, transform, 0, self._geometry)
        parts.lines.paint(parent, transform, self._geometry, parts.hovers)
        parts.lines.paint_triangles(parent, transform, layout.shape, parts.hovers)
        parts.shares.paint(parent, transform, placement.shares, parts.lines, as_pies=layout.has_pies)
        parts.nodes.paint_markers(parent, transform, 0, self._geometry, parts.hovers)
        paint_labels(parent, placement.labels)
        if self.shows_names:
            layout.names.paint(parent, transform, layout.shape, parts.name_colors, self.name_offset)
        layout.groups.paint(parent, transform, layout.names.boxes(transform, layout.shape, self.name_offset))

    def name_boxes(self, transform: PanelTransform) -> list[LocalBox]:
        """Return the box of each species' name, if the names are shown, and that of each mark of a group."""
        layout = self._layout
        species_boxes = layout.names.boxes(transform, layout.shape, self.name_offset)
        group_boxes = layout.groups.boxes(transform, species_boxes)
        return species_boxes + group_boxes if self.shows_names else group_boxes

    def place(self, transform: PanelTransform) -> Placement:
        """Find room for the bars or pies, and then for the texts."""
        parts = self._parts
        layout = self._layout
        fixed = parts.nodes.fixed_parts(transform, 0, self._geometry)
        marker_boxes = [transform.local_box(box) for box in fixed.marker_boxes]
        text_boxes = [transform.local_box(label.box) for label in fixed.pinned] + self.name_boxes(transform)
        if layout.has_pies:
            shares = parts.shares.place_pies(transform, self._geometry, layout.pie_diameter, marker_boxes + text_boxes)
        else:
            shares = parts.shares.place_bars(
                transform, self._geometry, layout.bar_thickness, parts.nodes.marker_reach()
            )

        kind = "pie" if layout.has_pies else "branch"
        requests = [self._request_for(label, transform, shares) for label in fixed.unpinned]
        for branch, number in parts.numbers.items():
            if branch in shares:
                requests.append(TextRequest(number, branch, beside=shares[branch].box, kind=kind))
        labels = []
        if requests:
            placer = TextPlacer(
                transform,
                layout.text_font,
                turned=layout.texts_are_turned,
                bounds=self._text_bounds(transform),
                texts=text_boxes,
                shapes=marker_boxes + [place.box for place in shares.values()],
                lines=[
                    *parts.lines.boxes(transform, self._geometry),
                    *triangle_boxes(transform, layout.shape).values(),
                ],
            )
            labels = placer.place_all(requests)

        shares_in_drawing = [branch for branch in parts.shares.segments if self._geometry.outlines[branch]]
        unplaced_count = len(shares_in_drawing) - len(shares) + len(requests) - len(labels)
        return Placement(shares, fixed.pinned + labels, unplaced_count)

    def _request_for(
        self, label: UnpinnedLabel, transform: PanelTransform, shares: dict[int, PlacedShares]
    ) -> TextRequest:
        """Return the request for one of the caller's labels: over its branch or bar, or beyond its node or pie."""
        x, y = label.point
        point = transform.across(x), transform.along(y)
        is_at_node = label.point == self._geometry.nodes[label.branch]
        if label.branch in shares and is_at_node == self._layout.has_pies:
            beside = shares[label.branch].box
        else:
            size = max(self._parts.lines.widths[label.branch], label.marker_size)
            beside = box_around(point, size, size)
        return TextRequest(label.text, label.branch, beside, kind="node" if is_at_node else "branch")

    def _text_bounds(self, transform: PanelTransform) -> LocalBox:
        """Return the box that texts on the tree stay in: the drawing with its margins, but for that of a time axis."""
        margins = self._layout.margins
        first = margins.first if self._layout.time_axis is None else 0.0
        return LocalBox(
            left=-first,
            right=transform.breadth + margins.last,
            low=-margins.tipward,
            high=transform.length + margins.rootward,
        )
