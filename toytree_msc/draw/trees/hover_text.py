"""Write the text that a browser shows while the pointer rests on a branch, a gene line or an event of gene flow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.texts import as_text
from toytree_msc.draw.primitives.number_format import number_text
from toytree_msc.draw.styling.branch_values import annotation_names, branch_features, branch_values
from toytree_msc.errors import comma_list
from toytree_msc.model.branch_statistics import lineage_counts
from toytree_msc.model.gene_flow.events import RECORDED, History
from toytree_msc.model.gene_flow.tables import event_rows

DIGITS = 4
"""The significant digits of heights, population sizes and the strengths of gene flow."""
FEATURE_DIGITS = 6
"""The significant digits of the features that `node_hover` asks for."""


def branch_hovers(panel: PanelContent, node_hover: Any, *, hover: bool) -> Sequence[str | None]:
    """Return the hover text of each branch, which its markers show too, or None for each if there is to be none.

    The option `node_hover` is one of these:

    - None, for a summary of the branch if the option `hover` is set.
    - True, for that summary and every annotation.
    - The name of a feature, or a list of such names, for those features alone.
    - A list or a mapping with a text for each branch.
    - False or something empty, for no text.
    """
    branch_count = len(panel.embedding.species)
    if node_hover is None:
        return _branch_summaries(panel) if hover else [None] * branch_count
    is_off = len(node_hover) == 0 if hasattr(node_hover, "__len__") else not node_hover
    if is_off:
        return [None] * branch_count
    if isinstance(node_hover, int):  # True is an int
        summaries = _branch_summaries(panel)
        annotations = _feature_texts(panel, ["idx", *annotation_names(panel)])
        return [f"{summary}\n{rows}" for summary, rows in zip(summaries, annotations, strict=True)]
    entries = [node_hover] if isinstance(node_hover, str) else node_hover
    if _is_list_of_features(panel, entries):
        return _feature_texts(panel, list(map(str, entries)))
    return [as_text(value) for value in branch_values(panel, "node_hover", node_hover).values]


def _is_list_of_features(panel: PanelContent, entries: Any) -> bool:
    """Return whether a value is meant as names of features, and not as a text for each branch.

    A list with one entry per branch could be either. It names features only if all its entries do.
    """
    if not isinstance(entries, list | tuple):
        return False
    features = branch_features(panel)
    return len(entries) != len(panel.embedding.species) or all(str(entry) in features for entry in entries)


def _feature_texts(panel: PanelContent, features: list[str]) -> list[str]:
    """Return, for each branch, a row "name: value" for each of these features that it has."""
    rows_by_branch: list[list[str]] = [[] for _ in range(len(panel.embedding.species))]
    for feature in features:
        for branch, value in enumerate(branch_values(panel, "node_hover", feature).values):
            if value is not None:
                rows_by_branch[branch].append(f"{feature}: {as_text(value, FEATURE_DIGITS)}")
    return ["\n".join(rows) for rows in rows_by_branch]


def _branch_summaries(panel: PanelContent) -> list[str]:
    """Return, for each branch, its species, heights, population size and lineages, as far as these are known."""
    embedding = panel.represented_embedding
    counts = lineage_counts(embedding)
    summaries = []
    for branch, tips in enumerate(embedding.species.tips):
        rows = [comma_list(embedding.species.names[tips.start : tips.stop], show=str)]
        if branch in embedding.collapsed_clades:
            rows.append(comma_list(embedding.collapsed_clades[branch].species, show=str))
        if embedding.coalescences_are_dated:
            bottom = number_text(embedding.heights[branch], DIGITS)
            top = number_text(embedding.tops[branch], DIGITS)
            rows.append(f"height {bottom} to {top}")
        elif embedding.species_are_dated:
            rows.append(f"height {number_text(embedding.heights[branch], DIGITS)}")
        sizes = [number_text(size, DIGITS) for size in embedding.sizes.known_of_branch(branch)]
        if sizes:
            without_repeats = [size for size, _ in groupby(sizes)]
            rows.append(f"population size {' to '.join(without_repeats)}")
        if embedding.loci:
            rows.append(f"lineages: {counts['lineages_in'][branch]} in, {counts['lineages_out'][branch]} out")
        if embedding.has_paralogs:
            rows.append(f"duplications: {counts['duplications'][branch]}")
        summaries.append("\n".join(rows))
    return summaries


def vertex_hover(panel: PanelContent, vertex: int) -> str:
    """Return the hover text of a gene vertex and the edge above it: its locus, what it is, and its gene flow."""
    locus_index, node = panel.problem.origin[vertex]
    locus = panel.embedding.loci[locus_index]
    duplications = locus.duplications.get(node, 0)
    if vertex < panel.problem.nleaves:
        rows = [f"{locus.name}: {locus.tree.names[node]}"]
        if node in locus.ancestral_leaves:
            rows.append(f"ancient sample from {locus.ancestral_leaves[node]}")
            if panel.embedding.coalescences_are_dated:
                rows.append(f"height {number_text(locus.heights[node], DIGITS)}")
        else:
            rows.append(f"species {panel.embedding.species.names[locus.branch[node]]}")
        if duplications:
            rows.append(f"duplications within the clade: {duplications}")
    else:
        rows = [f"{locus.name}: ancestor of {len(locus.tree.tips[node])} leaves"]
        if duplications:
            rows.append("duplication" if duplications == 1 else f"{duplications} duplications")
        if panel.embedding.coalescences_are_dated:
            rows.append(f"height {number_text(locus.heights[node], DIGITS)}")
    if locus.history:
        rows += _passage_rows(locus.history, node)
    return "\n".join(rows)


def _passage_rows(history: History, node: int) -> list[str]:
    """Return a row for each move through gene flow that the edge above a gene tree's node may have made."""
    rows = []
    for passage in history.passages:
        if passage.vertex != node:
            continue
        support = "recorded" if history.basis == RECORDED else f"probability {number_text(passage.probability, 2)}"
        row = f"transfer at height {number_text(passage.height, DIGITS)}: {support}"
        rows.append(row if passage.drawn else f"{row}, not drawn")
    return rows


def event_hovers(panel: PanelContent, *, hover: bool) -> list[str | None]:
    """Return the hover text of each event of gene flow, or None for each unless `hover` is set."""
    if not (hover and panel.embedding.events):
        return [None] * len(panel.embedding.events)
    embedding = panel.represented_embedding
    texts: list[str | None] = []
    for event, table_row in zip(embedding.events, event_rows(embedding), strict=True):
        source = comma_list(table_row["source"], 4, str)
        destination = comma_list(table_row["destination"], 4, str)
        start = number_text(event.start, DIGITS)
        end = number_text(event.end, DIGITS)
        rows = [
            f"gene flow from {source} to {destination}",
            f"height {start}" if start == end else f"height {start} to {end}",
        ]
        if event.strength >= 0:  # an unknown strength is NaN
            rows.append(f"{event.symbol} = {number_text(event.strength, DIGITS)}")
        if embedding.loci:
            rows.append(f"lineages expected to cross: {number_text(table_row['lineages'])}")
        texts.append("\n".join(rows))
    return texts
