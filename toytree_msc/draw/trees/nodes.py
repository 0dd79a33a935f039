"""Markers and text at the species tree's nodes and on its branches, and the colours of its tips' names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels import notes
from toytree_msc.draw.labels import placement as board
from toytree_msc.draw.labels.texts import texts_of
from toytree_msc.draw.page.frame import Box, Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import Coloring, Palette, Scale, is_color, unpack
from toytree_msc.draw.styling.css import MarkerStyle, Type
from toytree_msc.draw.styling.values import MARKER_RANGE, Column, IsPlain, branch_column, shapes, sizes
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.options.drawing import NodeOptions

SIZE = 7.0
_NODE = Palette("node_colors", "o", palettes.LINES, palettes.LINE_RAMP, palettes.OTHER_LINE, "unknown")


class _Marker(NamedTuple):
    shape: str
    size: float
    pen: markers.Pen


class NodeStyle:
    """The node options, resolved for every panel at once so that colours mean the same in all."""

    def __init__(self, views: Sequence[PanelContent], options: NodeOptions, tip_colors: Any, plain: str) -> None:
        """`tip_colors` are those asked for the species' names, which are otherwise `plain`."""
        self._views, self._options = views, options
        self.legend: list[Item] = []
        tips = self._colors("tip_labels_colors", tip_colors, plain)
        self.tip_colors = [row[: view.embedding.species.ntips] for row, view in zip(tips, views, strict=True)]
        self._type = Type.of("node_labels_style", options.node_labels_style, notes.FONT)
        self._style = MarkerStyle("node_style", options.node_style, palettes.OTHER_LINE)
        masks = [self._node_mask(view) for view in views]
        self._edge_texts = self._texts("edge_labels", options.edge_labels, "size")
        self._node_texts = [
            [text * shown for text, shown in zip(row, mask, strict=False)]
            for row, mask in zip(self._texts("node_labels", options.node_labels, "idx"), masks, strict=True)
        ]
        asked = (options.node_sizes, options.node_colors, options.node_markers, options.node_style)
        self._node_markers = self._edge_markers = [dict[int, _Marker]() for _ in views]
        if any(value is not None for value in asked) and options.node_sizes is not False:
            colors = self._colors("node_colors", options.node_colors, self._style.fill)
            self._node_markers = self._markers("node_markers", options.node_markers, options.node_sizes, colors, masks)
        if options.edge_markers is not None and options.edge_markers is not False:
            every = [[True] * len(mask) for mask in masks]
            colors = [[self._style.fill] * len(mask) for mask in masks]
            self._edge_markers = self._markers("edge_markers", options.edge_markers, None, colors, every)

    def tipward_reach(self, upright: bool) -> float:
        """How many pixels the markers reach past the tips."""
        reaches = (
            markers.reach(marker.shape, marker.size)[upright]
            for view, row in zip(self._views, self._node_markers, strict=True)
            for node, marker in row.items()
            if node < view.embedding.species.ntips and not self._options.node_as_edge_data
        )
        return max(reaches, default=0.0)

    def paint_markers(
        self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry, hovers: Sequence[str | None]
    ) -> None:
        for name, found, spots, _ in self._layers(index, geometry):
            group = svg.group(parent, name) if found else parent
            for node, marker in found.items():
                markers.paint(group, frame.points([spots[node]])[0], *marker, hovers[node])

    def placed_notes(
        self, frame: Frame, index: int, geometry: PanelGeometry, boxes: notes.Boxes, tags: Sequence[notes.Tag]
    ) -> tuple[list[notes.Note], int]:
        """Text stands on a marker that can hold it, or where its style puts it; else wherever it finds room."""
        taken, pinned, free, style = [], [], [], self._type
        moved = bool(style.shift or style.rise) or style.anchor not in (None, 0.5)
        for _, found, spots, texts in self._layers(index, geometry):
            taken += [_box(frame.points([spots[node]])[0], marker) for node, marker in found.items()]
            loose = list(texts)
            for node, text in enumerate(texts):
                under = None if moved else found.get(node)
                holds = under and markers.is_solid(under.shape) and under.size >= style.font.size
                if text and geometry.outlines[node] and (moved or holds):
                    dark = under and not style.colored and palettes.is_dark(under.pen.fill)
                    font = replace(style.font, color="#ffffff") if dark else style.font
                    pinned.append(notes.pinned(text, frame.points([spots[node]])[0], replace(style, font=font)))
                    loose[node] = ""
            free.append((loose, spots))
        placed, missed = board.place(
            free, boxes, tags, style.font, [*taken, *(note.box for note in pinned)], geometry, frame
        )
        return pinned + placed, missed

    def _layers(
        self, index: int, geometry: PanelGeometry
    ) -> list[tuple[str, dict[int, _Marker], Sequence[Any], list[str]]]:
        """For the nodes and for the branches: the markers that are in the drawing, their spots, and the texts."""
        at_nodes, on_edges = (
            {node: marker for node, marker in rows[index].items() if geometry.outlines[node]}
            for rows in (self._node_markers, self._edge_markers)
        )
        spots = geometry.middles if self._options.node_as_edge_data else geometry.nodes
        return [
            ("msc-node-markers", at_nodes, spots, self._node_texts[index]),
            ("msc-edge-markers", on_edges, geometry.middles, self._edge_texts[index]),
        ]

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
        columns = (partial(branch_column, view, option, is_plain=lambda _: False) for view in self._views)
        return [[text or "" for text in texts_of(option, default if given is True else given, of)] for of in columns]

    def _node_mask(self, view: PanelContent) -> list[bool]:
        """As in toytree: False shows all, True none, and three flags stand for tips, inner nodes and root."""
        given, tree = self._options.node_mask, view.embedding.species
        if isinstance(given, bool):
            return [not given] * len(tree)
        if given is None or (isinstance(given, tuple) and len(given) == 3):
            flags = given or (0, 1, 1)
            return [bool(flags[2 if node == tree.root else node >= tree.ntips]) for node in range(len(tree))]
        return [bool(value) for value in branch_column(view, "node_mask", given, lambda _: False).values]

    def _markers(
        self, option: str, given: Any, given_sizes: Any, colors: list[list[str]], masks: list[list[bool]]
    ) -> list[dict[int, _Marker]]:
        rows, meanings = shapes(option, given, self._columns)
        self.legend += [Entry(label, self._style.fill, shape) for label, shape in meanings.items()]
        widths = sizes("node_sizes", given_sizes, self._columns, SIZE, MARKER_RANGE)
        return [
            {
                node: _Marker(shape, size, self._style.pen(color))
                for node, (shape, size, color, shown) in enumerate(zip(*panel, strict=True))
                if shown and shape and size
            }
            for panel in zip(rows, widths, colors, masks, strict=True)
        ]


def _box(at: svg.Point, marker: _Marker) -> Box:
    wide, tall = markers.reach(marker.shape, marker.size)
    return Box(at[0] - wide, at[0] + wide, at[1] - tall, at[1] + tall)
