"""Find the species of a cloud that none of its loci has, which are drawn as hollow branches with grey names."""

from __future__ import annotations

from toytree_msc.draw.content import PanelContent
from toytree_msc.model.embedding import branches_without_leaves
from toytree_msc.model.groups.whole_tree import whole_branches
from toytree_msc.model.many_loci.lazy_loci import loci_covering_leaves

UNSAMPLED_NAME_COLOR = "#80808a"
"""The default colour of the name of such a species."""


def unsampled_branches(panel: PanelContent) -> set[int]:
    """Return the branches of a cloud that no locus has a leaf in or below, even among the loci that are not drawn.

    Other figures have none. Nor have clouds with gene flow, which can lead lineages into any branch.
    """
    embedding = panel.full_embedding
    if not panel.layers or embedding.events:
        return set()
    return branches_without_leaves(embedding.species, loci_covering_leaves(embedding.loci))


def default_name_colors(panel: PanelContent, name_color: str) -> dict[int, str] | None:
    """Return the colour of each tip's name by its idx, grey if no locus has the species; or None if none is grey."""
    unsampled = unsampled_branches(panel)
    if not unsampled:
        return None
    tips = whole_branches(panel.embedding)[: panel.embedding.species.ntips]
    return {idx: UNSAMPLED_NAME_COLOR if tip in unsampled else name_color for tip, idx in enumerate(tips)}
