"""Choose how each vertex of the gene trees looks: the colour, width and dashes of the edge above it, and its markers.

The caller's options for lines come first. Transfers (moves between branches by gene flow) and then highlights change
the lines that they concern. Markers take the colour that their line has after that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.primitives.markers import FillAndStroke
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.coloring import ColorDefaults, Coloring, ColorScaleOptions, unpack_color_tuple
from toytree_msc.draw.styling.colors import is_color
from toytree_msc.draw.styling.pixel_sizes import LINE_WIDTH_RANGE, MARKER_SIZE_RANGE, pixel_sizes
from toytree_msc.draw.styling.symbols import dash_patterns, marker_shapes
from toytree_msc.draw.styling.vertex_values import vertex_values
from toytree_msc.draw.trees import transfers
from toytree_msc.draw.trees.highlights import Highlight, highlighted_vertices, read_highlights
from toytree_msc.options.drawing import GeneOptions

MARKER_SIZE = 5.0
"""The default size of the markers at leaves and coalescences, in pixels."""
DISCORDANCE_MARKER_SIZE = 7.0
"""The size in pixels of the circle that highlights a discordant coalescence."""
HIGHLIGHT_WIDTH_FACTOR = 1.6
"""A highlighted line is this many times as wide as it would otherwise be."""
ANCIENT_SHAPE = "o"
"""The marker of an ancient leaf whose species is a tip, and so is named below it."""
ANCESTOR_SHAPES = ("s", "^", "v", ">", "<")
"""The markers of leaves from ancestral populations. Each population takes the next, and after the last the first."""
ANCIENT_MARKER_SIZE = 6.5
"""The size of those markers, in pixels."""
LIFTED_SHAPE = "d"
"""The marker of a vertex that was moved to fit the species tree: a diamond, which is drawn hollow."""
LIFTED_COLOR = "#c25100"
"""The colour of that marker's outline."""
DUPLICATION_SHAPE = "s"
"""The marker of a duplication: a square."""
DUPLICATION_SIZE_PER_WIDTH = 5.0
"""A square is this many times as large as a line is wide by default, so that it is small where lines are crowded."""
LEAST_DUPLICATION_SIZE = 3.5
"""No square is smaller than this many pixels."""

_LINE_DEFAULTS = ColorDefaults(
    option="gene_colors",
    legend_symbol="line",
    categories=palettes.LINE_CATEGORIES,
    gradient=palettes.LINE_GRADIENT,
    missing_color=palettes.NEUTRAL_GREY,
    missing_label="no value",
)


class VertexMarker(NamedTuple):
    """A marker at a gene vertex."""

    vertex: int
    shape: str
    size: float
    """In pixels."""
    colors: FillAndStroke


@dataclass
class VertexStyles:
    """How the gene trees of one panel look. The first three lists have an entry for the edge above each vertex."""

    colors: list[str]
    widths: list[float]
    """In pixels."""
    dashes: list[str]
    """As SVG writes a dash pattern, or "" for a solid line."""
    markers: list[VertexMarker] = field(default_factory=list)
    """In the order in which they are painted. A vertex may have several."""


class GeneStyles:
    """The gene options, read for all panels at once so that a colour means the same in each.

    `by_panel` has the VertexStyles of each panel, and `legend` explains them.
    """

    def __init__(
        self,
        panels: Sequence[PanelContent],
        options: GeneOptions,
        *,
        default_width: float,
        duplication_color: str | None = None,
    ) -> None:
        """Read the options, or raise an error for the first that cannot be used. `default_width` is in pixels.

        Duplications have the colour of their line, unless a `duplication_color` is given.
        """
        self._panels = panels
        self.legend: list[LegendItem] = []

        colors, colors_mean_nothing = self._line_colors(options)
        widths = pixel_sizes(
            panels,
            vertex_values,
            "gene_widths",
            options.gene_widths,
            default=default_width,
            default_range=LINE_WIDTH_RANGE,
        )
        dashes = dash_patterns(panels, vertex_values, "gene_dashes", options.gene_dashes)
        self._add_dashes_to_legend(dashes.by_label)
        self.by_panel = [
            VertexStyles(colors=colors[index], widths=widths[index], dashes=dashes.by_panel[index])
            for index in range(len(panels))
        ]

        self._show_transfers(recolor=colors_mean_nothing)
        for highlight in read_highlights(panels, options.highlight, options.highlight_color):
            self._show_highlight(highlight)
        self._add_markers("leaf", options.leaf_markers, options.leaf_sizes)
        self._add_markers("coalescence", options.coalescence_markers, options.coalescence_sizes)
        if options.leaf_markers is not False:
            self._mark_ancestral_leaves()
        square_size = max(DUPLICATION_SIZE_PER_WIDTH * default_width, LEAST_DUPLICATION_SIZE)
        self._mark_duplications(square_size, duplication_color)
        self._mark_lifted_vertices()

    def _line_colors(self, options: GeneOptions) -> tuple[list[list[str]], bool]:
        """Return each panel's line colours, and whether they mean nothing. Add their entries to the legend.

        They mean nothing where the default, a colour for each locus, has no loci to tell apart.
        """
        panels = self._panels
        value, scale = unpack_color_tuple(options.gene_colors, ColorScaleOptions(colormap=options.gene_colormap))
        is_by_locus = isinstance(value, str) and value == "locus"
        is_default = is_by_locus and scale.colormap is None
        is_single_locus = len(panels[0].embedding.loci) == 1
        loci_are_apart = all(len(panel.problem.loci) == 1 and len(panel.embedding.loci) > 1 for panel in panels)
        if is_default and loci_are_apart:  # each panel names its locus, so a colour per locus would say nothing more
            value = palettes.PLAIN_LINE

        values_by_panel = [vertex_values(panel, "gene_colors", value, is_color) for panel in panels]
        coloring = Coloring(values_by_panel, _LINE_DEFAULTS, scale)
        if not (is_by_locus and is_single_locus):
            self.legend += coloring.legend
        colors = [list(map(coloring.color, items.values)) for items in values_by_panel]
        return colors, is_default and (loci_are_apart or is_single_locus)

    def _add_dashes_to_legend(self, dashes_by_label: dict[str, str]) -> None:
        """Give each dash pattern a legend entry. A colour's entry with the same label then shows both.

        The new entry is appended even where it has replaced that one, since the legend shows equal entries once.
        """
        color_entries = {item.label: item for item in self.legend if isinstance(item, LegendEntry)}
        for label, dashes in dashes_by_label.items():
            color_entry = color_entries.get(label)
            color = color_entry.color if color_entry else palettes.NEUTRAL_GREY
            entry = LegendEntry(label, color, "line", dashes=dashes)
            self.legend = [entry if item is color_entry else item for item in self.legend]
            self.legend.append(entry)

    def _show_transfers(self, *, recolor: bool) -> None:
        """Widen the edges that move between branches, and `recolor` them if asked. Dash those of uncertain path."""
        for panel, styles in zip(self._panels, self.by_panel, strict=True):
            for vertex in transfers.transferred_vertices(panel):
                styles.widths[vertex] *= transfers.TRANSFER_WIDTH_FACTOR
                if recolor:
                    styles.colors[vertex] = palettes.TRANSFER
            for vertex in transfers.uncertain_vertices(panel):
                styles.dashes[vertex] = transfers.UNCERTAIN_DASHES
        self.legend += transfers.transfer_legend(self._panels, palettes.TRANSFER if recolor else palettes.PLAIN_LINE)

    def _show_highlight(self, highlight: Highlight) -> None:
        """Put a circle on each discordant coalescence or, for any other kind of highlight, colour and widen lines."""
        uses_markers = highlight.kind == "discordance"
        self.legend.append(LegendEntry(highlight.label, highlight.color, "o" if uses_markers else "line"))
        circle_colors = FillAndStroke(highlight.color)
        for panel, styles in zip(self._panels, self.by_panel, strict=True):
            already_wide = transfers.transferred_vertices(panel)
            for vertex in highlighted_vertices(panel, highlight):
                if uses_markers:
                    styles.markers.append(VertexMarker(vertex, "o", DISCORDANCE_MARKER_SIZE, circle_colors))
                else:
                    styles.colors[vertex] = highlight.color
                    if vertex not in already_wide:
                        styles.widths[vertex] *= HIGHLIGHT_WIDTH_FACTOR

    def _add_markers(self, kind: Literal["leaf", "coalescence"], shapes_value: Any, sizes_value: Any) -> None:
        """Add the markers that the options `<kind>_markers` and `<kind>_sizes` ask for, under those added so far."""
        if shapes_value is False or (shapes_value is None and sizes_value is None):
            return
        shapes = marker_shapes(self._panels, vertex_values, f"{kind}_markers", shapes_value)
        self.legend += [LegendEntry(label, palettes.NEUTRAL_GREY, shape) for label, shape in shapes.by_label.items()]
        sizes = pixel_sizes(
            self._panels,
            vertex_values,
            f"{kind}_sizes",
            sizes_value,
            default=MARKER_SIZE,
            default_range=MARKER_SIZE_RANGE,
        )
        for index, (panel, styles) in enumerate(zip(self._panels, self.by_panel, strict=True)):
            if kind == "leaf":
                vertices = list(range(panel.problem.nleaves))
            else:
                vertices = sorted(set(panel.problem.inner).difference(_duplications(panel)))
            new_markers = []
            for vertex in vertices:
                shape = shapes.by_panel[index][vertex]
                size = sizes[index][vertex]
                if shape and size:
                    new_markers.append(VertexMarker(vertex, shape, size, FillAndStroke(styles.colors[vertex])))
            styles.markers = new_markers + styles.markers

    def _mark_ancestral_leaves(self) -> None:
        """Mark each leaf from an ancestral population that has no marker yet, lest its line seem broken.

        A figure that has any also marks the leaves that start partway up their own species' branch.
        """
        if not any(panel.ancestral_leaves for panel in self._panels):
            return
        shape_of_ancestor: dict[str, str] = {}
        shape_of_label: dict[str, str] = {}
        for panel, styles in zip(self._panels, self.by_panel, strict=True):
            embedding = panel.embedding
            ancient = set(panel.ancestral_leaves)
            for leaf in range(panel.problem.nleaves):
                if panel.heights[leaf] > embedding.heights[panel.problem.branch[leaf]]:
                    ancient.add(leaf)
            for leaf in sorted(ancient.difference(marker.vertex for marker in styles.markers)):
                population = panel.leaf_populations[leaf]
                if population in embedding.species.tip_names:
                    label, shape = "ancient sample", ANCIENT_SHAPE
                else:
                    next_shape = ANCESTOR_SHAPES[len(shape_of_ancestor) % len(ANCESTOR_SHAPES)]
                    label = f"ancient sample from {population}"
                    shape = shape_of_ancestor.setdefault(population, next_shape)
                shape_of_label[label] = shape
                colors = FillAndStroke(styles.colors[leaf])
                styles.markers.append(VertexMarker(leaf, shape, ANCIENT_MARKER_SIZE, colors))
        self.legend += [LegendEntry(label, palettes.PLAIN_LINE, shape) for label, shape in shape_of_label.items()]

    def _mark_duplications(self, size: float, color: str | None) -> None:
        """Put a square of `size` pixels on each duplication, in this colour or else in that of its line."""
        for panel, styles in zip(self._panels, self.by_panel, strict=True):
            duplications = _duplications(panel)
            for vertex in duplications:
                colors = FillAndStroke(color or styles.colors[vertex])
                styles.markers.append(VertexMarker(vertex, DUPLICATION_SHAPE, size, colors))
            if duplications:
                self.legend.append(LegendEntry("duplication", color or palettes.PLAIN_LINE, DUPLICATION_SHAPE))

    def _mark_lifted_vertices(self) -> None:
        """Put a marker on each vertex that `fit="lift"` moved, so that nobody takes its height for the file's."""
        hollow = FillAndStroke.hollow(LIFTED_COLOR)
        for panel, styles in zip(self._panels, self.by_panel, strict=True):
            loci = panel.embedding.loci
            lifted = [vertex for vertex, (locus, node) in enumerate(panel.problem.origin) if node in loci[locus].moved]
            if lifted:
                styles.markers += [VertexMarker(vertex, LIFTED_SHAPE, MARKER_SIZE, hollow) for vertex in lifted]
                self.legend.append(
                    LegendEntry("moved to fit the species tree", LIFTED_COLOR, LIFTED_SHAPE, hollow=True)
                )


def _duplications(panel: PanelContent) -> list[int]:
    """Return the inner vertices of a panel that are duplications."""
    if not panel.embedding.has_paralogs:
        return []
    duplications_of_locus = {locus: panel.embedding.loci[locus].duplications for locus in panel.problem.loci}
    vertices = []
    for vertex in panel.problem.inner:
        locus, node = panel.problem.origin[vertex]
        if node in duplications_of_locus[locus]:
            vertices.append(vertex)
    return vertices
