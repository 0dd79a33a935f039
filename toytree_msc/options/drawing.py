"""The options for how a figure looks, with a group for each part of the figure.

Most keep the names that they have in `ToyTree.draw`, so `edge_...` and `node_...` are about the species tree. Colours,
labels and sizes can name features of the trees, so they are checked where they are drawn, and not here.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from toytree_msc.errors import MSCError, check_choice, check_integer, check_number
from toytree_msc.options.clades import CladeOptions
from toytree_msc.options.group import OptionGroup, option
from toytree_msc.options.types import (
    Branch,
    Canvas,
    Color,
    ColorMap,
    Css,
    Labels,
    Layout,
    Length,
    Names,
    TimeScaleName,
    TreeLike,
    Values,
)

MAX_OVERLAID_LOCI = 3
"""The most loci that are drawn in one species tree by default. More get a panel each."""

MAX_PANELS = 30
"""The most panels that a page can hold."""

_GAP_FOR_TRUE = 0.6
"""The room between sister branches that `gap=True` stands for, in slots (a slot is the width of one leaf)."""

_CIRCULAR_OR_UNROOTED = r"c(ircular|[\d.-]*)|un\w*"
"""A pattern for toytree's layouts that are refused, such as "c", "c0-180", "circular" and "unrooted"."""


@dataclass(frozen=True)
class PageOptions(OptionGroup):
    """The size and direction of the figure, and what stands around the trees."""

    layout: Layout = option(
        "auto", "The direction in which the tips point. auto is d, or r where the names need that to fit a page."
    )
    width: Length | None = option(
        None, "The figure's width: pixels, or a length with a unit, as in 85mm or 3.5in. By default it is up to 180mm."
    )
    height: Length | None = option(
        None,
        "The figure's height: pixels, or a length with a unit. By default it is up to 240mm, and more only where the "
        "species' names need that.",
    )
    axes: Canvas | None = option(None, "Draw one panel on these toyplot axes. No canvas is then made.", has_flag=False)
    padding: float = option(8.0, "Pixels left blank around the figure.")
    xbaseline: float = option(0.0, "Shifts the x of the axes' data coordinates, as in toytree.")
    ybaseline: float = option(0.0, "Shifts the y of the axes' data coordinates, as in toytree.")
    label: str | None = option(None, "A title for the figure.")
    columns: int | None = option(None, "Panels per row. By default, as many as give the trees most room.")
    legend: bool = option(True, "Show the colour bar, the key for widths and the legend.")
    hover: bool = option(True, "Add text that shows on hovering, in notebooks, SVG and HTML.")

    def __post_init__(self) -> None:
        """Check the layout and the numbers, and shorten the layout to its first letter."""
        if isinstance(self.layout, str) and re.fullmatch(_CIRCULAR_OR_UNROOTED, self.layout):
            raise MSCError(
                f"The layout {self.layout!r} is not supported, because it has no single direction for time. "
                "Valid: d, u, r, l."
            )
        super().__post_init__()
        if self.layout != "auto":
            object.__setattr__(self, "layout", self.layout[0])  # the way to set a field of a frozen dataclass
        check_number("padding", self.padding, allow_zero=True)
        for name in ("xbaseline", "ybaseline"):
            baseline = getattr(self, name)
            if not (isinstance(baseline, int | float) and math.isfinite(baseline)):
                raise MSCError(f"{name} must be a number, not {baseline!r}.")
        if self.columns is not None:
            check_integer("columns", self.columns, least=1)

    @property
    def upright(self) -> bool:
        """Whether time runs vertically on the page, so that the tips point down or up. "auto" starts out so."""
        return self.layout in ("auto", "d", "u")


@dataclass(frozen=True)
class TimeOptions(OptionGroup):
    """The time scale and its axis."""

    time_scale: TimeScaleName = option(
        "auto",
        "How heights are spaced along the time axis. stretched opens up crowded times, and rank spaces the species' "
        "nodes evenly. auto takes the first of linear, log and stretched that can be read at the figure's size.",
    )
    max_time: float | None = option(None, "The height where the drawing ends.")
    time_label: str | None = option(
        None, "The time axis's label. By default it is Time, with the unit if that is known."
    )
    scale_bar: bool | float = option(True, "Show the time axis. A number divides its ticks, as 1e6 does for millions.")
    use_edge_lengths: bool = option(True, "False spaces the splits evenly, as the rank scale does.")

    def __post_init__(self) -> None:
        """Check the values, and turn toytree's `use_edge_lengths=False` into the rank scale."""
        super().__post_init__()
        if not self.use_edge_lengths:
            if self.time_scale not in ("auto", "rank"):
                raise MSCError(f"use_edge_lengths=False is the rank scale, not {self.time_scale}. Pass one of the two.")
            object.__setattr__(self, "time_scale", "rank")  # the way to set a field of a frozen dataclass
        if self.max_time is not None:
            check_number("max_time", self.max_time)
        if not isinstance(self.scale_bar, bool):
            check_number("scale_bar", self.scale_bar)


@dataclass(frozen=True)
class SpaceOptions(OptionGroup):
    """How wide the species branches are, and how far apart branches and gene lines stand."""

    widths: Literal["lineages", "size"] | None = option(
        None,
        "What the widths of the tubes show: the number of lineages, or the population size. The default is lineages, "
        "but size for a model without gene trees.",
    )
    gap: bool | float | None = option(
        None, "The room between sister branches, where 1 is the width of one leaf and 0 makes them touch."
    )
    spacing: float | None = option(
        None,
        "The least distance between parallel gene lines, where 1 is the width of one leaf. 0 leaves each coalescence "
        "midway between its children.",
    )

    def __post_init__(self) -> None:
        """Check the values, and turn a `gap` of True or False into a number."""
        super().__post_init__()
        if isinstance(self.gap, bool):
            gap = _GAP_FOR_TRUE if self.gap else 0.0
            object.__setattr__(self, "gap", gap)  # the way to set a field of a frozen dataclass
        if self.gap is not None:
            check_number("gap", self.gap, allow_zero=True)
        if self.spacing is not None and self.spacing is not False:
            check_number("spacing", self.spacing, allow_zero=True)


@dataclass(frozen=True)
class BranchOptions(OptionGroup):
    """The fill and the outlines of the species branches."""

    edge_colors: Values | None = option(
        None, "The branches' fill: a colour, a feature or a column of the branch table. By default, their sizes."
    )
    colormap: ColorMap | None = option(
        None, "The colours for numbers in the branches' fill: a palette's name, or a list of colours."
    )
    color_range: Iterable[float | None] | None = option(None, "The values at the two ends of the colour bar.")
    color_scale: Literal["linear", "log"] | None = option(
        None,
        "The scale of the colour bar. By default it is linear, but log for population sizes whose largest is over "
        "five times their median.",
    )
    color_label: str | None = option(None, "The colour bar's title.")
    edge_widths: Values | None = option(None, "The width of the branches' outlines; 0 for none.")
    edge_style: Css | None = option(
        None, "CSS for the branches: the stroke of their outlines and its properties, and the fill-opacity."
    )
    node_hover: bool | Values | None = option(
        None,
        "The text that shows on hovering over a branch: False for none, True to add all annotations, or the names of "
        "the features to show.",
    )


@dataclass(frozen=True)
class NodeOptions(OptionGroup):
    """The text, markers and bars at the nodes and on the branches of the species tree."""

    edge_labels: bool | Values | None = option(
        None,
        "Text on the branches, such as a feature. True prints the sizes. By default a model without gene trees has "
        "the names of its ancestral populations.",
    )
    node_labels: bool | Values | None = option(None, "Text at the species' nodes. True prints idx.")
    node_sizes: Values | None = option(None, "The size of markers at the species' nodes.")
    node_colors: Values | None = option(None, "The colour of markers at the species' nodes.")
    node_markers: Values | None = option(None, "The shape of markers at the species' nodes, such as o or s.")
    node_style: Css | None = option(
        None, "CSS for the markers at the species' nodes: fill, stroke, stroke-width and opacities."
    )
    node_labels_style: Css | None = option(None, "CSS for the text at nodes and on branches: its font and shifts.")
    node_as_edge_data: bool = option(False, "Put the nodes' text and markers halfway up their branches.")
    edge_markers: bool | Values | None = option(None, "The shape of markers halfway up the branches.")
    node_bars: bool | Values | None = option(
        None, "Intervals of the nodes' heights: an annotation such as height_95%_HPD, or (low, high) pairs."
    )
    concordance_bars: bool | Literal["loci", "quartets"] | None = option(
        None,
        "At each inner branch, a bar of the loci, or of their quartets, with each resolution. A cloud and an overview "
        "have them by default: of loci, or of quartets where most loci have none of the three resolutions.",
    )
    expected: bool = option(
        False,
        "Show at each bar of loci what lineage sorting alone would give, and mark the branches that fall outside that "
        "or have unequal alternatives.",
    )
    node_mask: bool | Values | None = option(
        None,
        "Which nodes get text and markers: True or False for each node, or three such values for the tips, the inner "
        "nodes and the root.",
    )

    def __post_init__(self) -> None:
        """Check `concordance_bars`, alone and together with `expected`."""
        super().__post_init__()
        if isinstance(self.concordance_bars, str):
            check_choice("concordance_bars", self.concordance_bars, ("loci", "quartets"))
        elif self.concordance_bars is not None and not isinstance(self.concordance_bars, int):
            raise MSCError(f'concordance_bars is True, False, "loci" or "quartets", not {self.concordance_bars!r}.')
        if self.expected and self.concordance_bars in (False, "quartets"):
            raise MSCError("expected= is shown on the bars of loci. Leave out concordance_bars=.")

    @property
    def kind_of_bars(self) -> bool | str | None:
        """The value of `concordance_bars`, or "loci" if `expected` needs those."""
        return "loci" if self.expected else self.concordance_bars


@dataclass(frozen=True)
class LabelOptions(OptionGroup):
    """The names at the tips of the species tree and at the leaves of the gene trees."""

    tip_labels: Labels = option(
        True, "Whether to show the species' names; or other labels in their place, also as a file of old and new names."
    )
    tip_labels_colors: Values | None = option(None, "The colour of the species' names.")
    tip_labels_angles: Values | None = option(
        None, "The angle of the species' names in degrees; by default 0 or 90, whichever fits."
    )
    tip_labels_style: Css | None = option(None, "CSS for the species' names: font-size, fill, font-weight and so on.")
    tip_labels_align: bool = option(True, "Names stand in one row, also those of species that end early.")
    edge_align_style: Css | None = option(
        None, "CSS for the dotted lines that lead from species that end early to their names."
    )
    italic: bool = option(
        False, "Set the species' names in italics, with spaces for underscores. For some alone, use <i> tags in labels."
    )
    leaf_labels: Labels | None = option(
        None,
        "Whether to show the whole names of the gene trees' leaves, or other labels to show in their place. By "
        "default the names are shortened to what tells them apart, and shown if they fit.",
    )
    leaf_labels_style: Css | None = option(None, "CSS for the leaves' names: font-size, fill, font-weight and so on.")


@dataclass(frozen=True)
class GeneOptions(OptionGroup):
    """The lines and markers of the gene trees."""

    gene_colors: Values = option(
        "locus",
        "The colour of the gene lines: one colour, or what to colour them by, which is locus, species or an "
        "annotation.",
    )
    gene_colormap: ColorMap | None = option(
        None, "The colours to use where gene lines are coloured by a value: a palette's name, or a list of colours."
    )
    gene_widths: Values | None = option(None, "The width of the gene lines: a number or an annotation.")
    gene_dashes: Values | None = option(
        None,
        "The dashes of the gene lines: solid, dashed, dotted, dashdot, a pattern such as 4,2, or locus to give each "
        "locus its own.",
    )
    leaf_markers: bool | Values | None = option(None, "The shape of markers at the gene trees' leaves.")
    leaf_sizes: Values | None = option(None, "The size of markers at the gene trees' leaves.")
    coalescence_markers: bool | Values | None = option(None, "The shape of markers at the coalescences.")
    coalescence_sizes: Values | None = option(None, "The size of markers at the coalescences.")
    highlight: Names | None = option(
        None,
        "The gene lines to highlight: ils (incomplete lineage sorting), discordance, gene_flow, or the names of "
        "leaves or species, for their lineages.",
    )
    highlight_color: Color | None = option(None, "One colour for all highlights.")


@dataclass(frozen=True)
class LociOptions(OptionGroup):
    """The figures that summarise the many loci of one sample, or judge one tree by them. At most one can be chosen."""

    cloud: bool | None = option(None, "All loci, translucent, in one set of tubes. It is the default above 30 loci.")
    overview: bool | None = option(
        None,
        "The species tree in thin lines, with the loci summed up on its branches. It is the default for many loci "
        "above 30 species.",
    )
    focus: Branch | None = option(None, "Draw the three resolutions of this branch: its idx, or species that span it.")
    top: int | None = option(None, "Draw this many of the commonest topologies, as panels.")
    conflicts: int | TreeLike | None = option(
        None,
        "Draw this locus, or this further tree, with the probability under lineage sorting of each clade that "
        "contradicts the species tree.",
    )
    relative_size: float | None = option(
        None, "With conflicts: the size of that tree's populations relative to the loci's, as 0.25 for an organelle."
    )

    def __post_init__(self) -> None:
        """Check that the panels of `top` fit on a page, and that only one of the figures is chosen."""
        if self.top is not None and check_integer("top", self.top, least=1) > MAX_PANELS:
            raise MSCError(f"top={self.top} is more than the {MAX_PANELS} panels that a page can hold. Ask for fewer.")
        is_chosen = [bool(self.cloud), bool(self.overview), self.focus is not None, self.top is not None]
        is_chosen.append(self.conflicts is not None)
        if is_chosen.count(True) > 1:
            raise MSCError("cloud=, overview=, focus=, top= and conflicts= are different figures. Pass one of them.")
        if self.relative_size is not None and self.conflicts is None:
            raise MSCError("relative_size= is that of the tree in conflicts=. Pass that too, or leave it out.")


DRAWING_GROUPS = (
    PageOptions,
    TimeOptions,
    SpaceOptions,
    BranchOptions,
    NodeOptions,
    LabelOptions,
    GeneOptions,
    CladeOptions,
)
"""The groups that make up DrawingOptions."""


class DrawingOptions(NamedTuple):
    """All groups of drawing options together. The figure hands each to the code that draws that part."""

    page: PageOptions
    time: TimeOptions
    space: SpaceOptions
    branches: BranchOptions
    nodes: NodeOptions
    labels: LabelOptions
    genes: GeneOptions
    clades: CladeOptions

    @classmethod
    def split(cls, keywords: Mapping[str, Any]) -> tuple[DrawingOptions, dict[str, Any]]:
        """Return the drawing options among the keywords, and the remaining keywords."""
        page, remaining = PageOptions.split(keywords)
        time, remaining = TimeOptions.split(remaining)
        space, remaining = SpaceOptions.split(remaining)
        branches, remaining = BranchOptions.split(remaining)
        nodes, remaining = NodeOptions.split(remaining)
        labels, remaining = LabelOptions.split(remaining)
        genes, remaining = GeneOptions.split(remaining)
        clades, remaining = CladeOptions.split(remaining)
        options = cls(
            page=page, time=time, space=space, branches=branches, nodes=nodes, labels=labels, genes=genes, clades=clades
        )
        return options, remaining
