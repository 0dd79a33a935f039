"""Find the gene lines that gene flow concerns, and say in the legend how their paths are known.

A transfer is a lineage's move from one branch to another through an event of gene flow. The program that made the
gene trees may have recorded it. Otherwise the likeliest path was inferred, and may be uncertain.
"""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.legend import LegendItem
from toytree_msc.draw.page.legend_entries import LegendEntry
from toytree_msc.draw.styling import palettes
from toytree_msc.model.gene_flow.events import DENSITY, DOUBT_THRESHOLD, INHERITANCE, RECORDED, History

TRANSFER_WIDTH_FACTOR = 1.4
"""A gene edge with a transfer is this many times as wide as it would otherwise be."""
UNCERTAIN_DASHES = "4,3"
"""The dash pattern of a gene edge whose path is uncertain."""
_INFERENCE_REMARKS = {
    DENSITY: "Paths inferred: the likeliest by the coalescent density",
    INHERITANCE: "Paths inferred: the likeliest by inheritance probabilities alone",
}
"""What the legend says for each way of inferring paths."""


def transferred_vertices(panel: PanelContent) -> set[int]:
    """Return the leaves and coalescences whose edge, on the way up to their parent, moves between branches.

    A panel has a vertex for each transfer too. Those are not returned: an edge is one line through all its transfers.
    """
    problem = panel.problem
    below_a_transfer = {child for transfer in problem.transfers for child in problem.children[transfer]}
    return below_a_transfer.difference(problem.transfers)


def uncertain_vertices(panel: PanelContent) -> list[int]:
    """Return the vertices whose edge may well have taken another path through the gene flow than the drawn one."""
    if not panel.embedding.events:
        return []
    history_of_locus = {locus: panel.embedding.loci[locus].history for locus in panel.problem.loci}
    vertices = []
    for vertex, (locus, node) in enumerate(panel.problem.origin):
        history = history_of_locus[locus]
        if history and node in history.doubtful:
            vertices.append(vertex)
    return vertices


def transfer_legend(panels: Sequence[PanelContent], line_color: str) -> list[LegendItem]:
    """Return the legend's entries for transferred lines, which have `line_color`, and for how paths are known."""
    histories = _drawn_histories(panels)
    # An inferred history without passages goes through no event, and so calls for no remark.
    bases = {history.basis for history in histories if history.passages or history.basis == RECORDED}
    items: list[LegendItem] = []
    if any(panel.problem.transfers for panel in panels):
        label = "transferred lineage, as recorded" if bases == {RECORDED} else "transferred lineage"
        items.append(LegendEntry(label, line_color, "line", glow=palettes.FLOW))
    if any(history.doubtful for history in histories):
        items.append(
            LegendEntry(
                f"path uncertain (p < {DOUBT_THRESHOLD})", palettes.NEUTRAL_GREY, "line", dashes=UNCERTAIN_DASHES
            )
        )
    for basis, remark in _INFERENCE_REMARKS.items():
        if basis in bases:
            items.append(LegendEntry(remark, "", ""))
    return items


def _drawn_histories(panels: Sequence[PanelContent]) -> list[History]:
    """Return the way through the gene flow of each drawn locus that has one."""
    histories = []
    for panel in panels:
        if not panel.embedding.events:
            continue
        for locus in panel.problem.loci:
            history = panel.embedding.loci[locus].history
            if history:
                histories.append(history)
    return histories
