"""Choose the colours that fill the species tree's branches, from `edge_colors` and the options for its colour bar.

By default the branches show their population sizes, if any are known, and otherwise all have one plain colour.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.page.legend_scales import population_size_title
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.branch_values import branch_values
from toytree_msc.draw.styling.coloring import ColorDefaults, Coloring, ColorScaleOptions, unpack_color_tuple
from toytree_msc.draw.styling.colors import is_color
from toytree_msc.options.drawing import BranchOptions

_FEATURE_TITLES = {
    "lineages_in": "Lineages entering",
    "lineages_out": "Lineages leaving",
    "coalescences": "Coalescences",
    "extra_lineages": "Extra lineages",
    "duplications": "Duplications",
    "gcf": "gCF (%)",
    "gdf1": "gDF1 (%)",
    "gdf2": "gDF2 (%)",
    "gdfp": "gDFP (%)",
    "decisive": "Decisive loci",
    "asymmetry_p": "Asymmetry p",
    "coalescent_units": "Length in coalescent units",
    "size_bottom": "Tipward population size",
    "size_top": "Rootward population size",
}
"""The colour bar's title for columns of our tables. Any other feature is titled by its name."""

_FILL_DEFAULTS = ColorDefaults(
    option="edge_colors",
    legend_symbol="fill",
    categories=palettes.FILL_CATEGORIES,
    gradient=palettes.POPULATION_SIZES,
    missing_color=palettes.UNKNOWN_FILL,
    missing_label="unknown",
)


class BranchColors(NamedTuple):
    """What the branches of all panels are coloured by, and how."""

    values: list[list[Any]]
    """For each panel, each branch's value."""
    coloring: Coloring
    """Gives the colour for such a value."""
    legend: list[LegendItem]


def choose_branch_colors(
    panels: Sequence[PanelContent], options: BranchOptions, defaults: ColorDefaults = _FILL_DEFAULTS
) -> BranchColors:
    """Return the colours that the options ask for, or raise an error if they cannot be used.

    Branches that are lines need other `defaults` than the pale ones of fills.
    """
    scale = ColorScaleOptions(
        colormap=options.colormap,
        limits=options.color_range,
        log=options.color_scale == "log",
        title=options.color_label,
    )
    value, scale = unpack_color_tuple(_edge_colors_or_default(panels, options), scale)
    values_by_panel = [branch_values(panel, "edge_colors", value, is_color) for panel in panels]

    feature = values_by_panel[0].feature
    size_annotation = panels[0].embedding.sizes.feature
    if feature in ("size", size_annotation):
        values_by_panel[0] = values_by_panel[0]._replace(
            feature=population_size_title(size_annotation)
        )  # for the legend
        scale = replace(scale, is_population_size=True)
        if options.color_scale is None and scale.limits is None:
            scale = replace(scale, log=None)  # a log scale if the sizes range widely
    elif feature in _FEATURE_TITLES and scale.title is None:
        scale = replace(scale, title=_FEATURE_TITLES[feature])

    coloring = Coloring(values_by_panel, defaults, scale)
    legend = list(coloring.legend)
    if scale.is_population_size and any(map(_has_epoch_of_unknown_size, panels)):
        legend.append(LegendEntry(defaults.missing_label, coloring.missing_color, defaults.legend_symbol))
    return BranchColors(values=[items.values for items in values_by_panel], coloring=coloring, legend=legend)


def _edge_colors_or_default(panels: Sequence[PanelContent], options: BranchOptions) -> Any:
    """Return the value of `edge_colors`, with None and False replaced by what they stand for."""
    if options.edge_colors is False:
        return palettes.PLAIN_FILL
    if options.edge_colors is None:
        sizes_are_known = any(panel.embedding.sizes.known for panel in panels)
        return "size" if sizes_are_known else palettes.PLAIN_FILL
    return options.edge_colors


def _has_epoch_of_unknown_size(panel: PanelContent) -> bool:
    """Return whether the size is unknown in some epoch of a branch, which may still have a value from its others."""
    sizes = panel.embedding.sizes
    return any(math.isnan(size) for branch in sizes.epochs for size in sizes.of_branch(branch))
