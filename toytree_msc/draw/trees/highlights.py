"""Read the option `highlight`, and find the gene vertices that each of its kinds picks out.

- "ils": the lineages that fail to coalesce in a branch (incomplete lineage sorting).
- "discordance": the coalescences that contradict the species tree.
- "gene_flow": the lineages that descend from a transfer, which is a move between branches.
- Names of leaves or species: those leaves and all their ancestors. Together, the names are one highlight.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.styling import palettes
from toytree_msc.draw.styling.colors import check_color
from toytree_msc.errors import MSCError, comma_list
from toytree_msc.model.branch_statistics import discordant_coalescences, unsorted_lineages
from toytree_msc.model.many_loci.lazy_loci import loci_covering_leaves
from toytree_msc.support.keywords import one_or_more

_LABEL_OF_KIND = {
    "ils": "fails to coalesce in a branch",
    "discordance": "contradicts the species tree",
    "gene_flow": "descends from a transfer",
}
"""The words that `highlight` takes beside names, each with its text in the legend."""


class Highlight(NamedTuple):
    """One thing to be highlighted, in one colour."""

    kind: str
    """One of "ils", "discordance" and "gene_flow", or "names"."""
    names: Sequence[str]
    """The leaves and species that the caller named. Only the kind "names" uses them."""
    color: str
    label: str
    """Its text in the legend."""


def read_highlights(panels: Sequence[PanelContent], highlight: Any, highlight_color: Any) -> list[Highlight]:
    """Return what the options of these names ask for: the kinds in the caller's order, and then any names."""
    if highlight is None or highlight is False:
        return []
    words = list(dict.fromkeys(map(str, one_or_more(highlight))))
    kinds = [word for word in words if word in _LABEL_OF_KIND]
    names = [word for word in words if word not in _LABEL_OF_KIND]
    if names:
        _check_names(panels, names)
        kinds.append("names")

    highlights = []
    for kind, default_color in zip(kinds, palettes.HIGHLIGHTS, strict=False):
        color = default_color if highlight_color is None else check_color("highlight_color", highlight_color)
        label = f"lineage of {comma_list(names, 3, str)}" if kind == "names" else _LABEL_OF_KIND[kind]
        highlights.append(Highlight(kind=kind, names=names, color=color, label=label))
    return highlights


def highlighted_vertices(panel: PanelContent, highlight: Highlight) -> list[int]:
    """Return the vertices of a panel that a highlight picks out, in rising order."""
    if highlight.kind == "gene_flow":
        return _descendants_of_transfers(panel)
    if highlight.kind == "names":
        return _ancestors_of_names(panel, highlight.names)
    embedding = panel.embedding
    nodes_of_locus = {}
    for locus in panel.problem.loci:
        if highlight.kind == "ils":
            nodes_of_locus[locus] = unsorted_lineages(embedding, locus)
        else:
            nodes_of_locus[locus] = discordant_coalescences(embedding.species, embedding.loci[locus])
    return [vertex for vertex, (locus, node) in enumerate(panel.problem.origin) if node in nodes_of_locus[locus]]


def _check_names(panels: Sequence[PanelContent], names: Sequence[str]) -> None:
    """Raise an error if a name is that of no species and no leaf. Loci that are not drawn count too."""
    known: set[str] = set()
    for embedding in {panel.full_embedding for panel in panels}:
        known.update(embedding.species.tip_names)
        for locus in loci_covering_leaves(embedding.loci):
            known.update(locus.tree.tip_names, locus.ancestral_leaves.values())
    unknown = [name for name in names if name not in known]
    if unknown:
        raise MSCError(
            f"Unknown highlight {comma_list(unknown)}. Valid: ils, discordance, gene_flow, and the names of "
            f"leaves and species ({comma_list(sorted(known))})."
        )


def _descendants_of_transfers(panel: PanelContent) -> list[int]:
    """Return the vertices that are transfers or lie below one."""
    problem = panel.problem
    descendants = set(problem.transfers)
    for vertex in reversed(problem.inner):  # parents before their children
        if vertex in descendants:
            descendants.update(problem.children[vertex])
    return sorted(descendants)


def _ancestors_of_names(panel: PanelContent, names: Sequence[str]) -> list[int]:
    """Return the leaves that are named or belong to a named species, and all vertices above them."""
    problem = panel.problem
    ancestors = set()
    for leaf, species_name in enumerate(panel.leaf_populations):
        if panel.vertex_names[leaf] in names or species_name in names:
            ancestors.add(leaf)
    for vertex in problem.inner:  # children before their parents
        if any(child in ancestors for child in problem.children[vertex]):
            ancestors.add(vertex)
    return sorted(ancestors)
