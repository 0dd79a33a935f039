"""Paint the gene trees: lines, markers and highlights."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import markers, svg
from toytree_msc.draw.primitives.markers import Pen
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import Coloring, Palette, Scale, is_color, unpack
from toytree_msc.draw.styling.css import DASHES, dash_pattern
from toytree_msc.draw.styling.values import (
    LINE_RANGE,
    MARKER_RANGE,
    Column,
    IsPlain,
    gene_column,
    shapes,
    sizes,
    styles,
)
from toytree_msc.draw.trees import transfers
from toytree_msc.errors import MSCError, comma_list
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.branch_statistics import discordant_coalescences, unsorted_lineages
from toytree_msc.model.many_loci.lazy_loci import with_every_leaf
from toytree_msc.options.drawing import GeneOptions
from toytree_msc.support.keywords import one_or_more

MARKER_SIZE, HIGHLIGHT_WIDTH = 5.0, 1.6
MOVED = Entry("moved to fit the species tree", "#c25100", "d", hollow=True)
_LINE = Palette("gene_colors", "line", palettes.LINES, palettes.LINE_RAMP, palettes.OTHER_LINE, "no value")
_DIAGNOSES = {
    "ils": "fails to coalesce in a branch",
    "discordance": "contradicts the species tree",
    "gene_flow": "descends from a transfer",
}


@dataclass
class Lines:
    """How one panel's vertices look."""

    colors: list[str]
    widths: list[float]
    dashes: list[str]
    markers: list[tuple[int, str, float, Pen]] = field(default_factory=list)
    """(vertex, shape, size, pen)."""


class GeneStyle:
    """The gene options, resolved for every panel at once so that colours mean the same in all."""

    def __init__(self, views: Sequence[PanelContent], options: GeneOptions, hover: bool, line_width: float) -> None:
        self._views, self._hover = views, hover
        given, scale = unpack(options.gene_colors, Scale(options.gene_colormap))
        # Where each panel names its locus, a colour per locus would say nothing more.
        apart = all(len(view.problem.loci) == 1 < len(view.embedding.loci) for view in views)
        by_locus = isinstance(given, str) and given == "locus" and scale.colormap is None
        columns = self._columns("gene_colors", palettes.LINES[0] if apart and by_locus else given, is_color)
        coloring = Coloring(columns, _LINE, scale)
        self.legend: list[Item] = list(coloring.legend)
        if isinstance(given, str) and given == "locus" and len(views[0].embedding.loci) == 1:
            self.legend = []
        widths = sizes("gene_widths", options.gene_widths, self._columns, line_width, LINE_RANGE)
        self.lines = [
            Lines([coloring.color(value) for value in column.values], row, dashes)
            for column, row, dashes in zip(columns, widths, self._dashes(options.gene_dashes), strict=True)
        ]
        self._show_paths(plain=by_locus and (apart or len(views[0].embedding.loci) == 1))
        self._highlight(options.highlight, options.highlight_color)
        self._add_markers("leaf", options.leaf_markers, options.leaf_sizes)
        self._add_markers("coalescence", options.coalescence_markers, options.coalescence_sizes)
        for view, lines in zip(views, self.lines, strict=True):
            moved = [
                v for v, (locus, node) in enumerate(view.problem.origin) if node in view.embedding.loci[locus].moved
            ]
            lines.markers += [(v, MOVED.symbol, MARKER_SIZE, Pen.hollow(MOVED.color)) for v in moved]
            self.legend += [MOVED] * bool(moved)

    def paint(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        view, look = self._views[index], self.lines[index]
        paths = svg.group(parent, "msc-genes", "fill:none;stroke-linecap:round;stroke-linejoin:round")
        for vertex, points in enumerate(geometry.lines):
            if points:
                style = f"{svg.paint('stroke', look.colors[vertex])};stroke-width:{look.widths[vertex]:.3g}"
                style += f";stroke-dasharray:{look.dashes[vertex]}" if look.dashes[vertex] else ""
                path = svg.path(paths, frame.points(points), style, self._hover_text(view, vertex))
                path.set("data-vertex", str(vertex))
                path.set("data-parent", str(view.problem.ends[vertex]))
        self.paint_markers(parent, frame, index, geometry)

    def paint_markers(self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry) -> None:
        view, look = self._views[index], self.lines[index]
        group = svg.group(parent, "msc-markers") if look.markers else parent
        for vertex, shape, size, pen in look.markers:
            if geometry.lines[vertex]:
                at = frame.points(geometry.lines[vertex][:1])[0]
                markers.paint(group, at, shape, size, pen, self._hover_text(view, vertex))

    def _hover_text(self, view: PanelContent, vertex: int) -> str | None:
        if not self._hover:
            return None
        number, node = view.problem.origin[vertex]
        locus, more = view.embedding.loci[number], transfers.hover_rows(view, vertex)
        if vertex < view.problem.nleaves:
            species = view.embedding.species.names[locus.branch[node]]
            return f"{locus.name}: {locus.tree.names[node]}\nspecies {species}{more}"
        height = f"\nheight {number_text(locus.heights[node], 4)}" * view.embedding.timed
        return f"{locus.name}: ancestor of {len(locus.tree.tips[node])} leaves{height}{more}"

    def _columns(self, option: str, given: Any, is_plain: IsPlain) -> list[Column]:
        return [gene_column(view, option, given, is_plain) for view in self._views]

    def _dashes(self, given: Any) -> list[list[str]]:
        columns = self._columns(
            "gene_dashes", "solid" if given is None else given, lambda v: dash_pattern(v) is not None
        )
        rows, meanings = styles("gene_dashes", columns, list(DASHES), lambda value: value in DASHES)
        for column in columns:
            meanings |= {
                key: value for key, value in zip(column.keys or (), column.values, strict=False) if key and value
            }
        if bad := [value for row in rows for value in row if value is not None and dash_pattern(value) is None]:
            raise MSCError(f'gene_dashes takes {", ".join(DASHES)} or a pattern such as "4,2", not {bad[0]!r}.')
        colored = {item.label: item for item in self.legend if isinstance(item, Entry)}
        for label, dashes in meanings.items():
            entry = Entry(
                label,
                colored[label].color if label in colored else palettes.OTHER_LINE,
                "line",
                dash_pattern(dashes) or "",
            )
            self.legend = [entry if item is colored.get(label) else item for item in self.legend] + [entry]
        return [[dash_pattern(value) or "" for value in row] for row in rows]

    def _show_paths(self, plain: bool) -> None:
        """Transferred edges are wider, and have a colour of their own where the lines' colours are `plain`."""
        for view, lines in zip(self._views, self.lines, strict=True):
            for vertex in transfers.transferred(view):
                lines.colors[vertex] = palettes.TRANSFER if plain else lines.colors[vertex]
                lines.widths[vertex] *= transfers.WIDER
            for vertex in transfers.doubtful(view) if view.embedding.events else ():
                lines.dashes[vertex] = transfers.DOUBT
        self.legend += transfers.legend_of(self._views, palettes.TRANSFER if plain else palettes.LINES[0])

    def _add_markers(self, kind: str, given: Any, given_sizes: Any) -> None:
        if given is False or (given is None and given_sizes is None):
            return
        rows, meanings = shapes(f"{kind}_markers", given, self._columns)
        self.legend += [Entry(label, palettes.OTHER_LINE, shape) for label, shape in meanings.items()]
        widths = sizes(f"{kind}_sizes", given_sizes, self._columns, MARKER_SIZE, MARKER_RANGE)
        for view, lines, row, size in zip(self._views, self.lines, rows, widths, strict=True):
            vertices = range(view.problem.nleaves) if kind == "leaf" else view.problem.inner
            lines.markers[:0] = [(v, row[v], size[v], Pen(lines.colors[v])) for v in vertices if row[v] and size[v]]

    def _highlight(self, given: Any, color: Any) -> None:
        if given is None or given is False:
            return
        wanted = list(dict.fromkeys(map(str, one_or_more(given))))
        studies = {view.study for view in self._views}
        trees = {
            tree
            for embedding in studies
            for tree in (embedding.species, *(each.tree for each in with_every_leaf(embedding.loci)))
        }
        known = sorted({name for tree in trees for name in tree.tip_names})
        chosen = [name for name in wanted if name not in _DIAGNOSES]
        if unknown := [name for name in chosen if name not in known]:
            raise MSCError(
                f"Unknown highlight {comma_list(unknown)}. Valid: ils, discordance, 'gene_flow', and the names of "
                f"leaves and species ({comma_list(known)})."
            )
        kinds = [name for name in wanted if name in _DIAGNOSES] + ["lineages"] * bool(chosen)
        for kind, default in zip(kinds, palettes.HIGHLIGHTS, strict=False):
            paint = default if color is None else palettes.check_color("highlight_color", color)
            label = _DIAGNOSES.get(kind, f"lineage of {comma_list(chosen, 3, str)}")
            self.legend.append(Entry(label, paint, "o" if kind == "discordance" else "line"))
            for view, lines in zip(self._views, self.lines, strict=True):
                wide = transfers.transferred(view)
                for vertex in _highlighted(view, kind, chosen):
                    if kind == "discordance":
                        lines.markers.append((vertex, "o", MARKER_SIZE + 2, Pen(paint)))
                    else:
                        lines.colors[vertex] = paint
                        lines.widths[vertex] *= 1 if vertex in wide else HIGHLIGHT_WIDTH


def _highlighted(view: PanelContent, kind: str, names: Sequence[str]) -> list[int]:
    embedding, panel = view.embedding, view.problem
    if kind == "gene_flow":
        below = set(panel.transfers)
        for vertex in reversed(panel.inner):
            below.update(panel.children[vertex] if vertex in below else ())
        return sorted(below)
    if kind in _DIAGNOSES:
        found = {
            i: unsorted_lineages(embedding, i)
            if kind == "ils"
            else discordant_coalescences(embedding.species, embedding.loci[i])
            for i in panel.loci
        }
        return [vertex for vertex, (locus, node) in enumerate(panel.origin) if node in found[locus]]
    leaves = zip(view.vertex_names[: panel.nleaves], panel.branch, strict=False)
    marked = [leaf in names or embedding.species.names[tip] in names for leaf, tip in leaves]
    for kids in panel.children[panel.nleaves :]:
        marked.append(any(marked[child] for child in kids))
    return [vertex for vertex, is_marked in enumerate(marked) if is_marked]
