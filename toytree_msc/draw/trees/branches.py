"""Paint the species tree: filled branches and their outlines."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import ColorBar, Entry, Item, size_title
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import Coloring, Palette, Scale, is_color, unpack
from toytree_msc.draw.styling.css import Css, Stroke
from toytree_msc.draw.styling.values import LINE_RANGE, Column, IsPlain, Ramp, branch_column, is_number, sizes
from toytree_msc.errors import check_number
from toytree_msc.geometry.branches.outline import Outline
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.geometry.time.scale import TimeScale
from toytree_msc.model.gene_flow.events import Epoch
from toytree_msc.options.drawing import BranchOptions

SLICE_PIXELS, SLICE_SHARE = 2.0, 0.02
"""A changing colour is sliced no thinner than this, and no finer than this share of the colour bar."""
LAYERS = 6
"""Translucent slices that only touched would show seams. So this many fainter ones overlap at every point."""
GHOST_TINT, GHOST_DASHES = 0.35, "3,2"
_TITLES = {
    "lineages_in": "Lineages entering",
    "lineages_out": "Lineages leaving",
    "coalescences": "Coalescences",
    "extra_lineages": "Extra lineages",
    "gcf": "gCF (%)",
    "gdf1": "gDF1 (%)",
    "gdf2": "gDF2 (%)",
    "gdfp": "gDFP (%)",
    "decisive": "Decisive loci",
    "asymmetry_p": "Asymmetry p",
    "size_bottom": "Tipward population size",
    "size_top": "Rootward population size",
}
_FILL = Palette("edge_colors", "fill", palettes.FILLS, palettes.SIZES, palettes.UNKNOWN_FILL, "unknown")


class BranchStyle:
    """The branch options, resolved for every panel at once so that colours mean the same in all."""

    def __init__(self, views: Sequence[PanelContent], options: BranchOptions, parted: bool, wall_width: float) -> None:
        self._views, self._parted = views, parted
        sized = any(view.embedding.sizes.known for view in views)
        default = "size" if sized else palettes.PLAIN_FILL
        wishes = Scale(options.colormap, options.color_range, options.color_scale == "log", options.color_label)
        given, scale = unpack(default if options.edge_colors is None else options.edge_colors, wishes)
        self._fills = [
            branch_column(view, "edge_colors", palettes.PLAIN_FILL if given is False else given, is_color)
            for view in views
        ]
        feature, title = views[0].embedding.sizes.feature, self._fills[0].title
        if title in ("size", feature):
            self._fills[0] = self._fills[0]._replace(title=size_title(feature))
            scale = replace(scale, sizes=True)
            if options.color_scale is None and scale.limits is None:
                scale = replace(scale, log=None)
        elif title in _TITLES and scale.title is None:
            scale = replace(scale, title=_TITLES[title])
        self._fill = Coloring(self._fills, _FILL, scale)
        self.legend: list[Item] = list(self._fill.legend)
        unsized = (
            math.isnan(size)
            for view in views
            for b in view.embedding.sizes.epochs
            for size in view.embedding.sizes.along(b)
        )
        if scale.sizes and any(unsized):
            self.legend.append(Entry(_FILL.missing_label, self._fill.color(None), "fill"))
        if any(view.embedding.ghosts for view in views):
            self.legend.append(Entry("ghost: not sampled", "#ffffff", "fill", GHOST_DASHES))
        css = Css("edge_style", options.edge_style, (*Stroke.KEYS, "fill-opacity"))
        one = is_number(options.edge_widths)
        self._stroke = Stroke(
            palettes.WALL, check_number("edge_widths", options.edge_widths, zero=True) if one else wall_width
        )
        self._stroke, self._opacity = self._stroke.styled(css), css.opacity("fill")
        given = None if (one and options.edge_widths) else options.edge_widths
        self._widths = sizes(
            "edge_widths", 0 if given is False else given, self._columns, self._stroke.width, LINE_RANGE
        )

    def paint(
        self, parent: Element, frame: Frame, index: int, geometry: PanelGeometry, hovers: Sequence[str | None]
    ) -> None:
        view, scale = self._views[index], frame.domain.scale
        translucent = f";fill-opacity:{self._opacity:g}" * (self._opacity < 1)
        fills = svg.group(parent, "msc-species", f"stroke-width:0.6;stroke-linejoin:round{translucent}")
        sides = svg.group(parent, "msc-delimiters", f"fill:none;stroke-linejoin:round;{self._stroke.style}")
        for branch, outline in enumerate(geometry.outlines):
            if outline is None:
                continue
            for piece, style in self._slices(view, branch, self._fills[index].values[branch], outline, frame, scale):
                left, right = _sides(piece, frame)
                style = _paled(style) if view.embedding.is_ghost(branch) else style
                svg.polygon(fills, left + right[::-1], style, hovers[branch]).set("data-idx", str(branch))
            if width := self._widths[index][branch]:
                own = sides if width == self._stroke.width else svg.group(sides, "msc-wall", f"stroke-width:{width:g}")
                if view.embedding.is_ghost(branch):
                    own = svg.group(
                        own, "msc-ghost", f"stroke-dasharray:{GHOST_DASHES};stroke-width:{max(width, 1.1):g}"
                    )
                self._paint_outline(own, frame, view, geometry, branch, outline, width)

    def _columns(self, option: str, given: Any, is_plain: IsPlain) -> list[Column]:
        return [branch_column(view, option, given, is_plain) for view in self._views]

    def _paint_outline(
        self,
        parent: Element,
        frame: Frame,
        view: PanelContent,
        geometry: PanelGeometry,
        branch: int,
        outline: Outline,
        width: float,
    ) -> None:
        for side in _sides(outline, frame):
            svg.path(parent, side)
        floor, tree = outline.ys[0], view.embedding.species
        if branch < tree.ntips and floor > 0:  # close the foot of a species that ends early
            svg.path(parent, frame.points([(outline.lefts[0], floor), (outline.rights[0], floor)]))
        if branch < tree.ntips and 0 < floor == outline.ys[-1] and self._parted:  # a sampled ancestor
            svg.circle(parent, frame.points([geometry.nodes[branch]])[0], 2.25, "fill:#ffffff;stroke-width:1.1")
        if self._parted:
            tops = sorted(below.at(floor) for child in tree.children[branch] if (below := geometry.outlines[child]))
            for (_, start), (stop, _) in pairwise(tops):
                svg.path(parent, frame.points([(start, floor), (stop, floor)]))
            thin = 0.6 * min(width, self._stroke.width)
            faint = f"stroke-width:{thin:.3g};stroke-opacity:{0.7 * self._stroke.opacity:.3g}"
            for start, stop in tops:  # the split, faintly, for where the colours do not show it
                svg.path(parent, frame.points([(start, floor), (stop, floor)]), faint)

    def _slices(
        self, view: PanelContent, branch: int, value: Any, outline: Outline, frame: Frame, scale: TimeScale
    ) -> list[tuple[Outline, str]]:
        """The pieces of a branch, with their styles."""
        bar = self._fill.bar
        if not isinstance(value, Ramp) or bar is None:
            return [(outline, self._fill_style(self._fill.color(value), 1))]
        pieces = []
        for epoch, low, high in _epochs(view, branch, outline, scale):
            part = outline.between(low, high) if branch in view.embedding.sizes.epochs else outline
            if math.isnan(epoch.size_low):
                pieces.append((part, self._fill_style(self._fill.color(None), 1)))
            else:
                pieces += self._ramp(epoch, part, frame, bar)
        return pieces

    def _ramp(self, epoch: Epoch, outline: Outline, frame: Frame, bar: ColorBar) -> list[tuple[Outline, str]]:
        low, high, scale = outline.ys[0], outline.ys[-1], frame.domain.scale
        change = abs(bar.share(epoch.size_high) - bar.share(epoch.size_low))
        count = max(math.ceil(min(frame.along(high - low) / SLICE_PIXELS, change / SLICE_SHARE + 1)), 1)
        layers = LAYERS if count > 1 and (self._opacity < 1 or any(len(stop) > 7 for stop in bar.stops)) else 1
        cuts = np.linspace(low, high, count + 1).tolist()
        ends = [(cuts[max(i - layers, 0)], cuts[min(i, count)]) for i in range(1, count + layers)]
        colors = (bar.color(epoch.size_at(h)) for h in scale.height([sum(pair) / 2 for pair in ends]))
        pieces = [outline.between(*pair) for pair in ends]
        for piece in pieces if layers > 1 else ():  # PDFium rounds true rectangles outward, doubling their edges
            piece.lefts[0] += 1e-5 * (piece.rights[0] - piece.lefts[0])
        return [(piece, self._fill_style(color, layers)) for piece, color in zip(pieces, colors, strict=True)]

    def _fill_style(self, color: str, layers: int) -> str:
        opacity = self._opacity * palettes.opacity(color)
        if opacity >= 1:  # an outline in the fill's own colour hides the seams that PDF viewers leave
            return f"fill:{color};stroke:{color}"
        return f"fill:{color[:7]};fill-opacity:{1 - (1 - opacity) ** (1 / layers):.4g};stroke:none"


def _paled(style: str) -> str:
    """The fill of a ghost. It stays opaque, or a band would show through."""
    return re.sub("#[0-9a-f]{6}", lambda color: palettes.blend(("#ffffff", color[0]), GHOST_TINT), style)


def _epochs(view: PanelContent, branch: int, outline: Outline, scale: TimeScale) -> list[tuple[Epoch, float, float]]:
    """Those that are in the drawing, each from one y to another."""
    epochs = view.embedding.epochs(branch)
    cuts = [
        outline.ys[0],
        *(min(y, outline.ys[-1]) for y in scale.y([each.low for each in epochs[1:]])),
        outline.ys[-1],
    ]
    return [
        (each, *ends)
        for each, ends in zip(epochs, pairwise(cuts), strict=True)
        if len(epochs) == 1 or ends[0] < ends[1]
    ]


def _sides(outline: Outline, frame: Frame) -> tuple[list[svg.Point], list[svg.Point]]:
    return frame.points(zip(outline.lefts, outline.ys, strict=True)), frame.points(
        zip(outline.rights, outline.ys, strict=True)
    )
