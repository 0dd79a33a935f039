"""Markers and text on the species tree, and the colours of its names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.ink import svg
from toytree_msc.draw.labels import notes
from toytree_msc.draw.labels.names import as_text
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import Entry, Item, marker_style
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import Coloring, Palette, Scale, is_color, unpack
from toytree_msc.draw.styling.values import Column, IsPlain, branch_column, is_number, sizes, styles
from toytree_msc.draw.view import View
from toytree_msc.errors import check_choice
from toytree_msc.geometry.scene import Scene
from toytree_msc.options.drawing import NodeOptions

_NODE = Palette("node_colors", "o", palettes.LINES, palettes.LINE_RAMP, palettes.OTHER_LINE, "unknown")


class NodeStyle:
    """The node options, resolved for every panel at once so that colours mean the same in all."""

    def __init__(self, views: Sequence[View], options: NodeOptions, tip_colors: Any, plain: str) -> None:
        """`tip_colors` are those asked for the species' names, which are otherwise `plain`."""
        self._views, self._options = views, options
        self.legend: list[Item] = []
        tips = self._colors("tip_labels_colors", tip_colors, plain)
        self.tip_colors = [row[: view.msc.species.ntips] for row, view in zip(tips, views, strict=True)]
        self._edge_texts = self._texts("edge_labels", options.edge_labels, "size")
        self._node_texts = self._texts("node_labels", options.node_labels, "idx")
        self._markers = self._node_markers()

    def paint(self, parent: Element, frame: Frame, index: int, scene: Scene) -> None:
        """Markers and text, which lie on top of the gene lines."""
        if self._markers:
            shapes = svg.group(parent, "msc-node-markers")
            for node, (shape, size, color) in self._markers[index].items():
                if scene.outlines[node]:
                    svg.marker(shapes, frame.points([scene.nodes[node]])[0], shape, size, marker_style(color))
        notes.paint(parent, self.placed_notes(frame, index, scene)[0])

    def placed_notes(self, frame: Frame, index: int, scene: Scene) -> tuple[list[notes.Note], int]:
        return notes.place(self._node_texts[index], self._edge_texts[index], scene, frame)

    def _columns(self, option: str, given: Any, is_plain: IsPlain) -> list[Column]:
        return [branch_column(view, option, given, is_plain) for view in self._views]

    def _colors(self, option: str, given: Any, default: str) -> list[list[str]]:
        given, scale = unpack(default if given is None else given, Scale())
        columns = self._columns(option, given, is_color)
        coloring = Coloring(columns, replace(_NODE, option=option, missing=default), scale)
        self.legend += coloring.legend if columns[0].title or option == "node_colors" else []
        return [[coloring.color(value) for value in column.values] for column in columns]

    def _texts(self, option: str, given: Any, default: str) -> list[list[str]]:
        if given is None or given is False:
            return [[] for _ in self._views]
        columns = self._columns(option, default if given is True else given, lambda _: False)
        masks = (
            map(self._node_mask, self._views) if option == "node_labels" else ([True] * len(c.values) for c in columns)
        )
        return [
            [as_text(v) * on for v, on in zip(c.values, mask, strict=True)]
            for c, mask in zip(columns, masks, strict=True)
        ]

    def _node_mask(self, view: View) -> list[bool]:
        """As in toytree: False shows all, True none, and three flags stand for tips, inner nodes and root."""
        given, tree = self._options.node_mask, view.msc.species
        if isinstance(given, bool):
            return [not given] * len(tree)
        if given is None or (isinstance(given, tuple) and len(given) == 3):
            flags = given or (0, 1, 1)
            return [bool(flags[2 if node == tree.root else node >= tree.ntips]) for node in range(len(tree))]
        return [bool(value) for value in branch_column(view, "node_mask", given, lambda _: False).values]

    def _node_markers(self) -> list[dict[int, tuple[str, float, str]]]:
        options = self._options
        if options.node_sizes is None and options.node_colors is None and options.node_markers is None:
            return []
        columns = self._columns(
            "node_markers", "o" if options.node_markers is None else options.node_markers, is_marker
        )
        shapes, meanings = styles("node_markers", columns, svg.MARKERS)
        self.legend += [Entry(label, palettes.OTHER_LINE, shape) for label, shape in meanings.items()]
        given = 7.0 if options.node_sizes is None else options.node_sizes
        widths = sizes("node_sizes", self._columns("node_sizes", given, is_number), 7.0)
        colors = self._colors("node_colors", options.node_colors, palettes.OTHER_LINE)
        return [
            {
                node: (check_choice("marker", shapes[i][node], svg.MARKERS), widths[i][node], colors[i][node])
                for node, shown in enumerate(self._node_mask(view))
                if shown and shapes[i][node] and widths[i][node]
            }
            for i, view in enumerate(self._views)
        ]


def is_marker(value: Any) -> bool:
    return isinstance(value, str) and value in svg.MARKERS
