"""How the gene lines show their way through gene flow, and what the legend says of where that is known from."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.frame import Frame
from toytree_msc.draw.page.legend import Entry, Item
from toytree_msc.draw.primitives import svg
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling import palettes
from toytree_msc.geometry.panel_geometry import PanelGeometry
from toytree_msc.model.gene_flow.events import DENSITY, INHERITANCE, RECORDED, SURE

WIDER, DOUBT = 1.4, "4,3"
GLOW = 4.0
"""In pixels: how much wider than a transferred line the colour of gene flow is, which lies under it."""
_BASES = {
    DENSITY: "Paths inferred: the likeliest by the coalescent density",
    INHERITANCE: "Paths inferred: the likeliest by inheritance probabilities alone",
}


def transferred(view: PanelContent) -> set[int]:
    """The vertices whose edge moves between branches."""
    panel = view.problem
    return {child for vertex in panel.transfers for child in panel.children[vertex]}.difference(panel.transfers)


def doubtful(view: PanelContent) -> list[int]:
    """The vertices whose edge may well have gone another way."""
    histories = {locus: view.embedding.loci[locus].history for locus in view.problem.loci}
    return [
        v for v, (i, node) in enumerate(view.problem.origin) if (history := histories[i]) and node in history.doubtful
    ]


def paint_glow(
    parent: Element, frame: Frame, view: PanelContent, geometry: PanelGeometry, widths: Sequence[float]
) -> None:
    shown = [vertex for vertex in sorted(transferred(view)) if geometry.lines[vertex]]
    style = f"fill:none;stroke:{palettes.FLOW};stroke-linecap:round;stroke-linejoin:round"
    group = svg.group(parent, "msc-transfers", style) if shown else parent
    for vertex in shown:
        svg.path(group, frame.points(geometry.lines[vertex]), f"stroke-width:{widths[vertex] + GLOW:.3g}")


def legend_of(views: Sequence[PanelContent], color: str) -> list[Item]:
    """`color` is that of transferred lines."""
    histories = [
        history
        for view in views
        if view.embedding.events
        for i in view.problem.loci
        if (history := view.embedding.loci[i].history)
    ]
    bases = {history.basis for history in histories if history.passages or history.basis == RECORDED}
    items: list[Item] = []
    if any(view.problem.transfers for view in views):
        label = "transferred lineage" + (", as recorded" if bases == {RECORDED} else "")
        items.append(Entry(label, color, "line", glow=palettes.FLOW))
    if any(history.doubtful for history in histories):
        items.append(Entry(f"path uncertain (p < {SURE})", palettes.OTHER_LINE, "line", DOUBT))
    return items + [Entry(text, "", "") for basis, text in _BASES.items() if basis in bases]


def hover_rows(view: PanelContent, vertex: int) -> str:
    number, node = view.problem.origin[vertex]
    history, rows = view.embedding.loci[number].history, []
    for each in history.passages if history else ():
        if each.vertex == node and history:
            chance = "recorded" if history.basis == RECORDED else f"probability {number_text(each.probability, 2)}"
            rows.append(
                f"\ntransfer at height {number_text(each.height, 4)}: {chance}" + ", not drawn" * (not each.drawn)
            )
    return "".join(rows)
