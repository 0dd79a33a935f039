"""Every drawing option, with its default and its line of help. Light enough for `--help` to import."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from toytree_msc.errors import MSCError, check_choice, check_integer, check_number
from toytree_msc.support.keywords import split_keywords

LAYOUTS = ("d", "u", "r", "l")
TIME_SCALES = ("auto", "stretched", "linear", "log", "rank")
MAX_OVERLAID_LOCI = 3
MAX_PANELS = 30


def option(default: Any, text: str | None = None) -> Any:
    """A field. Those with a `text` are flags of the command line too."""
    return field(default=default, metadata={"help": text})


@dataclass(frozen=True)
class Options:
    """`docs/options.md` is the full reference."""

    layout: str = option("d", "where the tips point: d, u, r or l")
    width: Any = option(None, "in pixels, or with a unit: 85mm, 3.5in")
    height: Any = option(None, "like --width")
    axes: Any = option(None)
    padding: float = option(8.0, "pixels left blank around the drawing")
    xbaseline: float = option(0.0, "shifts the x of the data coordinates")
    ybaseline: float = option(0.0, "shifts their y")
    label: str | None = option(None, "a title")
    columns: int | None = option(None, "panels per row")
    legend: bool = option(True, "show the colour bar and legend")
    hover: bool = option(True, "add text that shows on hovering, in SVG and HTML")

    time_scale: str = option("auto", "auto (the default), linear, log, stretched or rank")
    max_time: float | None = option(None, "the height where the drawing ends")
    time_label: str = option("Time", "the time axis's label")
    scale_bar: bool | float = option(True, "show the time axis; a number divides its ticks")
    widths: str | None = option(None, "what the tubes' widths show: lineages (the default) or size")
    gap: float | None = option(None, "room between sister branches, in leaf slots; 0 for none")
    spacing: float | None = option(None, "least distance of parallel lines, in leaf slots; 0 for exact midpoints")

    edge_colors: Any = option(None, "the branches' fill: a colour, a feature or a column of the branch table")
    colormap: Any = option(None, "a palette's name, or colours separated by commas")
    color_range: Any = option(None, "LOW,HIGH: the values at the two ends of the colour bar")
    color_scale: str | None = option(None, "linear or log; by default log if the largest size is over 5 medians")
    color_label: str | None = option(None, "the colour bar's title")
    edge_widths: float | None = option(None, "the width of the branches' outlines")
    edge_style: Mapping[str, Any] | None = option(None, "such as stroke=white,fill-opacity=0.5")
    edge_labels: Any = option(None, "text on the branches: size, a feature or a column of the branch table")
    node_labels: Any = option(None, "text at the species nodes: a feature")
    node_sizes: Any = option(None, "the size of markers at the species nodes")
    node_colors: Any = option(None, "their colour")
    node_markers: Any = option(None, "their shape: o, s, d, ^ or v")
    node_mask: Any = option(None, "which nodes get text and markers: three of 0 and 1, for tips, inner nodes and root")
    node_hover: bool | None = option(None, "like --hover, for the branches alone")

    tip_labels: Any = option(True, "show the species' names, or rename some: A=Aus,B=Bus")
    tip_labels_colors: Any = option(None, "their colour")
    tip_labels_angles: float | None = option(None, "0 or 90; by default, whichever fits")
    tip_labels_style: Mapping[str, Any] | None = option(None, "such as font-size=9,font-weight=bold")
    italic: bool = option(False, "set the species' names in italics")
    leaf_labels: Any = option(None, "show the leaves' whole names; by default, what tells them apart if it fits")
    leaf_labels_style: Mapping[str, Any] | None = option(None, "like --tip-labels-style")

    gene_colors: Any = option("locus", "the lines' colour: locus, species, an annotation or a colour")
    gene_colormap: Any = option(None, "like --colormap, for the lines")
    gene_widths: Any = option(None, "the lines' width: a number or an annotation")
    gene_dashes: Any = option(None, "solid, dashed, dotted or dashdot; locus gives each locus its own")
    leaf_markers: Any = option(None, "a shape at each leaf: o, s, d, ^ or v")
    leaf_sizes: Any = option(None, "its size")
    coalescence_markers: Any = option(None, "a shape at each coalescence")
    coalescence_sizes: Any = option(None, "its size")
    highlight: Any = option(None, "ils, discordance, or names of leaves or species, separated by commas")
    highlight_color: Any = option(None, "their colour")

    def __post_init__(self) -> None:
        check_choice("layout", self.layout, LAYOUTS)
        if self.color_scale is not None:
            check_choice("color_scale", self.color_scale, ("linear", "log"))
        check_choice("time_scale", self.time_scale, TIME_SCALES)
        if self.widths is not None:
            check_choice("widths", self.widths, ("lineages", "size"))
        if isinstance(self.gap, bool):
            object.__setattr__(self, "gap", 0.6 * self.gap)
        for name in ("padding", "gap", "spacing", "edge_widths"):
            check_number(name, getattr(self, name) or 0, zero=True)
        for name in ("xbaseline", "ybaseline"):
            if not isinstance(getattr(self, name), int | float):
                raise MSCError(f"{name} must be a number, not {getattr(self, name)!r}.")
        if self.max_time is not None:
            check_number("max_time", self.max_time)
        if not isinstance(self.scale_bar, bool):
            check_number("scale_bar", self.scale_bar)
        if self.columns is not None:
            check_integer("columns", self.columns, 1)
        if self.tip_labels_angles not in (None, 0, 90, -90):
            raise MSCError(f"tip_labels_angles must be 0 or 90, not {self.tip_labels_angles!r}.")

    @property
    def upright(self) -> bool:
        """Whether time runs up or down the page."""
        return self.layout in "du"

    @classmethod
    def split(cls, keywords: Mapping[str, Any]) -> tuple[Options, dict[str, Any]]:
        """The drawing options among the keywords, and the rest."""
        given, rest = split_keywords(keywords, cls.__dataclass_fields__)
        return cls(**given), rest


def style_for(asked: Any, loci: int, options: Options) -> Any:
    """Tubes for a species tree alone, unless its branches are to touch, and where their widths are chosen."""
    if asked is not None:
        return asked
    return "tubes" if options.widths or (not loci and options.gap != 0) else "rectangular"


def wants_panels(asked: Any, loci: int, options: Options) -> bool:
    """Whether each locus gets a panel of its own. Refuses more than a page can hold."""
    panels = (loci > MAX_OVERLAID_LOCI and options.axes is None) if asked is None else bool(asked)
    if panels and loci > MAX_PANELS:
        raise MSCError(
            f"{loci} loci are more than the {MAX_PANELS} panels that a page can hold. "
            "Choose some, as with loci=range(6). "
            "Or else make a book with a page per locus, by Posterior.book()."
        )
    return panels
