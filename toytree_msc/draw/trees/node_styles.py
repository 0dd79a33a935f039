"""Choose the markers and labels of the species tree's nodes and branches, and the colours of the species' names.

The options have toytree's names, in which a branch is an "edge". A branch has the number of the node below it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.texts import label_texts
from toytree_msc.draw.labels.tree_labels import TREE_LABEL_FONT
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives.markers import FillAndStroke
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.branch_values import branch_values
from toytree_msc.draw.styling.coloring import ColorDefaults, Coloring, ColorScaleOptions, unpack_color_tuple
from toytree_msc.draw.styling.colors import is_color
from toytree_msc.draw.styling.css import MarkerStyle, TextStyle
from toytree_msc.draw.styling.pixel_sizes import MARKER_SIZE_RANGE, pixel_sizes
from toytree_msc.draw.styling.symbols import marker_shapes
from toytree_msc.options.drawing import NodeOptions

MARKER_SIZE = 7.0
"""The default size of markers on the species tree, in pixels."""


class NodeMarker(NamedTuple):
    """A marker at a node or on a branch of the species tree."""

    shape: str
    size: float
    """In pixels."""
    colors: FillAndStroke


MarkerOfNode = dict[int, NodeMarker]
"""The marker of each node, or each branch, that has one."""


class NodeStyles:
    """The node options, read for all panels at once so that a colour means the same in each.

    These attributes have an entry for each panel:

    - `tip_colors`: the colour of each species' name.
    - `node_labels` and `edge_labels`: a text for each node, which is "" for none. Without the option, an empty list.
    - `node_markers` and `edge_markers`: the markers by node.

    `label_style` is the style of both kinds of label, and `legend` explains the colours and shapes.
    """

    def __init__(
        self, panels: Sequence[PanelContent], options: NodeOptions, tip_labels_colors: Any, name_color: str
    ) -> None:
        """Read the options, or raise an error for the first that cannot be used.

        `name_color` is the colour of the species' names where the option `tip_labels_colors` gives none.
        """
        self._panels = panels
        self.legend: list[LegendItem] = []

        name_colors = self._read_colors("tip_labels_colors", tip_labels_colors, name_color)
        self.tip_colors = [
            colors[: panel.embedding.species.ntips] for panel, colors in zip(panels, name_colors, strict=True)
        ]
        self.label_style = TextStyle.from_option("node_labels_style", options.node_labels_style, TREE_LABEL_FONT)
        self._marker_style = MarkerStyle("node_style", options.node_style, default_fill=palettes.NEUTRAL_GREY)
        shown_nodes = [_shown_nodes(panel, options.node_mask) for panel in panels]

        self.edge_labels = [_label_texts(panel, "edge_labels", options.edge_labels, "size") for panel in panels]
        self.node_labels = []
        for panel, shown in zip(panels, shown_nodes, strict=True):
            texts = _label_texts(panel, "node_labels", options.node_labels, "idx")
            self.node_labels.append([text if node in shown else "" for node, text in enumerate(texts)])

        self.node_markers: list[MarkerOfNode] = []
        for markers, shown in zip(self._read_node_markers(options), shown_nodes, strict=True):
            self.node_markers.append({node: marker for node, marker in markers.items() if node in shown})
        self.edge_markers = self._read_edge_markers(options)

    def _read_node_markers(self, options: NodeOptions) -> list[MarkerOfNode]:
        """Return each panel's markers at the nodes, before any mask. Any one of their four options turns them on."""
        values = (options.node_sizes, options.node_colors, options.node_markers, options.node_style)
        if all(value is None for value in values) or options.node_sizes is False:
            return [{} for _ in self._panels]
        colors = self._read_colors("node_colors", options.node_colors, self._marker_style.fill)
        return self._read_markers("node_markers", options.node_markers, sizes_value=options.node_sizes, colors=colors)

    def _read_edge_markers(self, options: NodeOptions) -> list[MarkerOfNode]:
        """Return each panel's markers on the branches, which all have the default size and the fill of `node_style`."""
        if options.edge_markers is None or options.edge_markers is False:
            return [{} for _ in self._panels]
        colors = [[self._marker_style.fill] * len(panel.embedding.species) for panel in self._panels]
        return self._read_markers("edge_markers", options.edge_markers, sizes_value=None, colors=colors)

    def _read_markers(
        self, option: str, shapes_value: Any, *, sizes_value: Any, colors: list[list[str]]
    ) -> list[MarkerOfNode]:
        """Return each panel's markers, for the nodes that get both a shape and a size. Add the shapes to the legend."""
        shapes = marker_shapes(self._panels, branch_values, option, shapes_value)
        self.legend += [LegendEntry(label, self._marker_style.fill, shape) for label, shape in shapes.by_label.items()]
        sizes = pixel_sizes(
            self._panels, branch_values, "node_sizes", sizes_value, default=MARKER_SIZE, default_range=MARKER_SIZE_RANGE
        )
        markers_by_panel = []
        for panel_shapes, panel_sizes, panel_colors in zip(shapes.by_panel, sizes, colors, strict=True):
            markers = {}
            for node, (shape, size, color) in enumerate(zip(panel_shapes, panel_sizes, panel_colors, strict=True)):
                if shape and size:
                    markers[node] = NodeMarker(shape, size, self._marker_style.filled_with(color))
            markers_by_panel.append(markers)
        return markers_by_panel

    def _read_colors(self, option: str, value: Any, default: str) -> list[list[str]]:
        """Return, for each panel, the colour that an option gives to each node, or else the `default`.

        They are added to the legend, unless they are colours that the caller gave to the species' names: a legend
        would only repeat those names.
        """
        value, scale = unpack_color_tuple(default if value is None else value, ColorScaleOptions())
        values_by_panel = [branch_values(panel, option, value, is_color) for panel in self._panels]
        defaults = ColorDefaults(
            option=option,
            legend_symbol="o",
            categories=palettes.LINE_CATEGORIES,
            gradient=palettes.LINE_GRADIENT,
            missing_color=default,
            missing_label="unknown",
        )
        coloring = Coloring(values_by_panel, defaults, scale)
        if values_by_panel[0].feature or option == "node_colors":
            self.legend += coloring.legend
        return [list(map(coloring.color, items.values)) for items in values_by_panel]


def _label_texts(panel: PanelContent, option: str, value: Any, default_feature: str) -> list[str]:
    """Return the text that an option gives to each node, or an empty list if it is off. True shows the feature."""
    if value is None or value is False:
        return []
    if value is True:
        value = default_feature
    texts = label_texts(option, value, partial(branch_values, panel, option))
    return [text or "" for text in texts]


def _shown_nodes(panel: PanelContent, node_mask: Any) -> set[int]:
    """Return the nodes that may have a label and a marker.

    As in toytree, `node_mask` is False to show all, True to show none, a flag for each node that says whether to show
    it, or a tuple of three such flags for the tips, the inner nodes and the root. By default the tips are hidden.
    """
    species = panel.embedding.species
    if isinstance(node_mask, bool):
        return set() if node_mask else set(range(len(species)))
    if node_mask is None:
        node_mask = (False, True, True)
    if isinstance(node_mask, tuple) and len(node_mask) == 3:
        show_tips, show_inner, show_root = node_mask
        flags = [show_tips if node < species.ntips else show_inner for node in range(len(species))]
        flags[species.root] = show_root
    else:
        flags = branch_values(panel, "node_mask", node_mask).values
    return {node for node, flag in enumerate(flags) if flag}
