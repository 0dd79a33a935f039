"""The words with which a legend explains clades that are drawn as one tip each."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.page.legend_entries import LegendEntry


def collapsed_clades_legend(panels: Sequence[PanelContent]) -> list[LegendEntry]:
    """Return the remarks on the tubes of collapsed clades in these panels, or none if there is no such tube."""
    embeddings = [panel.embedding for panel in panels if panel.embedding.collapsed_clades]
    if not embeddings:
        return []
    remarks = ["(n): a clade of n species"]
    if any(embedding.loci for embedding in embeddings):
        remarks.append("A clade has a line for each lineage that leaves it")
    if any(embedding.sizes.known_of_branch(tip) for embedding in embeddings for tip in embedding.collapsed_clades):
        remarks.append("A clade has its ancestor's population size")
    return [LegendEntry.remark(remark) for remark in remarks]
