"""Paint the markers at the species tree's nodes and on its branches, and find places for the labels there.

A label is pinned to its point if the caller's style moves it from there, as toytree would put it, or if it stands on
a marker that can hold it. Any other label goes wherever it finds room nearby.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.placement import LabelPlacement, place_labels
from toytree_msc.draw.labels.tree_labels import ArrowLabel, BranchBoxes, PlacedLabel, label_at_point
from toytree_msc.draw.page.coordinates import Box, PanelTransform
from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.styling.colors import WHITE, is_dark
from toytree_msc.draw.styling.css import TextStyle
from toytree_msc.draw.trees.node_styles import MarkerOfNode, NodeMarker, NodeStyles
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.options.drawing import NodeOptions


class _MarkersAndLabels(NamedTuple):
    """What one panel has either at its nodes or on its branches. Branches have the number of the node below them."""

    group_name: str
    """The CSS class of the SVG group for the markers."""
    markers: MarkerOfNode
    """Without those that lie above the top of the drawing."""
    texts: list[str]
    """The label of each node, or an empty list if there are no labels."""
    points: Sequence[svg.Point]
    """Where each node's marker and label belong, in the geometry's coordinates."""


class UnpinnedLabel(NamedTuple):
    """A label that has yet to find room."""

    text: str
    branch: int
    point: svg.Point
    """Where it belongs, in the geometry's coordinates."""
    marker_size: float
    """The size in pixels of the marker at that point; 0 if there is none."""


class FixedParts(NamedTuple):
    """The markers and labels of one panel whose places are settled, and the labels that must keep clear of them."""

    marker_boxes: list[Box]
    pinned: list[PlacedLabel]
    unpinned: list[UnpinnedLabel]


class NodePainter:
    """Paints the markers on the species tree in all panels, and places its labels.

    `tip_colors` has, for each panel, the colour of each species' name. `legend` explains the colours and shapes.
    """

    def __init__(
        self, panels: Sequence[PanelContent], options: NodeOptions, tip_labels_colors: Any, name_color: str
    ) -> None:
        """Read the node options. `name_color` is that of the species' names where `tip_labels_colors` gives none."""
        self._panels = panels
        self._node_as_edge_data = options.node_as_edge_data
        self._styles = NodeStyles(panels, options, tip_labels_colors, name_color)
        self.tip_colors = self._styles.tip_colors
        self.label_style = self._styles.label_style
        self.legend = self._styles.legend

    def node_labels(self, panel_index: int) -> list[str]:
        """Return the text at each node of a panel, or an empty list if there are no such labels."""
        return self._styles.node_labels[panel_index]

    def edge_labels(self, panel_index: int) -> list[str]:
        """Return the text on each branch of a panel, or an empty list if there are no such labels."""
        return self._styles.edge_labels[panel_index]

    def marker_reach(self) -> float:
        """Return how many pixels the largest marker at a node reaches from its middle."""
        all_markers = [marker for marker_of_node in self._styles.node_markers for marker in marker_of_node.values()]
        return max((max(markers.half_extent(marker.shape, marker.size)) for marker in all_markers), default=0.0)

    def tipward_reach(self, upright: bool) -> float:
        """Return how many pixels the markers reach past the tips. If `upright`, time runs up or down the page."""
        if self._node_as_edge_data:  # the markers stand halfway up their branches
            return 0.0
        reach = 0.0
        for panel, marker_of_node in zip(self._panels, self._styles.node_markers, strict=True):
            for node, marker in marker_of_node.items():
                if node < panel.embedding.species.ntips:
                    half_width, half_height = markers.half_extent(marker.shape, marker.size)
                    reach = max(reach, half_height if upright else half_width)
        return reach

    def paint_markers(
        self,
        parent: Element,
        transform: PanelTransform,
        panel_index: int,
        geometry: PanelGeometry,
        hovers: Sequence[str | None],
    ) -> None:
        """Paint one panel's markers at the nodes, and then those on the branches. `hovers` has a text for each node."""
        for layer in self._node_and_branch_layers(panel_index, geometry):
            if not layer.markers:
                continue
            group = svg.group(parent, layer.group_name)
            for node, marker in layer.markers.items():
                (at,) = transform.to_page([layer.points[node]])
                markers.paint(group, at, marker.shape, marker.size, marker.colors, hover=hovers[node])

    def place_labels(
        self,
        transform: PanelTransform,
        panel_index: int,
        geometry: PanelGeometry,
        bars: BranchBoxes,
        arrow_labels: Sequence[ArrowLabel],
    ) -> LabelPlacement:
        """Find places for one panel's labels, and with them for its concordance `bars` and its `arrow_labels`.

        Those that are not pinned keep clear of the markers, of the pinned labels and of each other.
        """
        marker_boxes = []
        pinned: list[PlacedLabel] = []
        unpinned = []
        for layer in self._node_and_branch_layers(panel_index, geometry):
            marker_boxes += _marker_boxes(layer, transform)
            pinned_by_node = _pinned_labels(layer, self._styles.label_style, transform, geometry)
            pinned += pinned_by_node.values()
            other_texts = ["" if node in pinned_by_node else text for node, text in enumerate(layer.texts)]
            unpinned.append((other_texts, layer.points))

        taken = marker_boxes + [label.box for label in pinned]
        font = self._styles.label_style.font
        placed, unplaced_count = place_labels(
            unpinned, bars, arrow_labels, font=font, taken=taken, geometry=geometry, transform=transform
        )
        return LabelPlacement(pinned + placed, unplaced_count)

    def fixed_parts(self, transform: PanelTransform, panel_index: int, geometry: PanelGeometry) -> FixedParts:
        """Return one panel's markers and labels, for a caller that finds room for the unpinned labels itself."""
        parts = FixedParts(marker_boxes=[], pinned=[], unpinned=[])
        for layer in self._node_and_branch_layers(panel_index, geometry):
            parts.marker_boxes.extend(_marker_boxes(layer, transform))
            pinned_by_node = _pinned_labels(layer, self._styles.label_style, transform, geometry)
            parts.pinned.extend(pinned_by_node.values())
            for node, text in enumerate(layer.texts):
                if text and geometry.outlines[node] and node not in pinned_by_node:
                    marker_size = layer.markers[node].size if node in layer.markers else 0.0
                    parts.unpinned.append(UnpinnedLabel(text, node, layer.points[node], marker_size))
        return parts

    def _node_and_branch_layers(self, panel_index: int, geometry: PanelGeometry) -> list[_MarkersAndLabels]:
        """Return what a panel has at its nodes, and then what it has on its branches."""
        at_nodes = _MarkersAndLabels(
            group_name="msc-node-markers",
            markers=_visible_markers(self._styles.node_markers[panel_index], geometry),
            texts=self._styles.node_labels[panel_index],
            points=geometry.middles if self._node_as_edge_data else geometry.nodes,
        )
        on_branches = _MarkersAndLabels(
            group_name="msc-edge-markers",
            markers=_visible_markers(self._styles.edge_markers[panel_index], geometry),
            texts=self._styles.edge_labels[panel_index],
            points=geometry.middles,
        )
        return [at_nodes, on_branches]


def _visible_markers(marker_of_node: MarkerOfNode, geometry: PanelGeometry) -> MarkerOfNode:
    """Return the markers whose branch is in the drawing, and not above its top."""
    return {node: marker for node, marker in marker_of_node.items() if geometry.outlines[node]}


def _marker_boxes(layer: _MarkersAndLabels, transform: PanelTransform) -> list[Box]:
    """Return the box of pixels that each marker takes up."""
    boxes = []
    for node, marker in layer.markers.items():
        x, y = transform.to_page([layer.points[node]])[0]
        half_width, half_height = markers.half_extent(marker.shape, marker.size)
        boxes.append(Box(left=x - half_width, right=x + half_width, top=y - half_height, bottom=y + half_height))
    return boxes


def _pinned_labels(
    layer: _MarkersAndLabels, style: TextStyle, transform: PanelTransform, geometry: PanelGeometry
) -> dict[int, PlacedLabel]:
    """Return, by node, the labels whose place is settled: by a style that moves them, or by a marker under them."""
    style_moves_text = bool(style.shift or style.rise) or style.anchor not in (None, 0.5)
    labels = {}
    for node, text in enumerate(layer.texts):
        if not (text and geometry.outlines[node]):
            continue
        marker = layer.markers.get(node)
        if style_moves_text:
            label_style = style
        elif marker is not None and markers.is_solid(marker.shape) and marker.size >= style.font.size:
            label_style = _style_on_marker(style, marker)
        else:
            continue
        (at,) = transform.to_page([layer.points[node]])
        labels[node] = label_at_point(text, at, label_style)
    return labels


def _style_on_marker(style: TextStyle, marker: NodeMarker) -> TextStyle:
    """Return the style for text on a marker: white on a dark one, unless the caller chose the text's colour."""
    if style.color_is_given or not is_dark(marker.colors.fill):
        return style
    return replace(style, font=replace(style.font, color=WHITE))
