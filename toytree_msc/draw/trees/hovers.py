"""What shows on hovering over a species branch or its marker."""

from __future__ import annotations

from itertools import groupby
from typing import Any

from toytree_msc.draw.content import PanelContent
from toytree_msc.draw.labels.texts import as_text
from toytree_msc.draw.primitives.text import number_text
from toytree_msc.draw.styling.values import annotations_of, branch_column, branch_features
from toytree_msc.errors import comma_list
from toytree_msc.model.branch_statistics import lineage_counts


def branch_hovers(view: PanelContent, given: Any, usual: bool) -> list[str | None]:
    """`given` is `node_hover`: True adds every annotation, and names of features show those alone."""
    count = len(view.embedding.species)
    if not (usual if given is None else len(given) if hasattr(given, "__len__") else given):
        return [None] * count
    if given is None:
        return list(_summaries(view))
    if isinstance(given, int):
        rows = zip(_summaries(view), _features(view, ["idx", *annotations_of(view)]), strict=True)
        return ["\n".join(pair) for pair in rows]
    names = [given] if isinstance(given, str) else given
    features = branch_features(view)
    if isinstance(names, list | tuple) and (len(names) != count or all(str(name) in features for name in names)):
        return list(_features(view, list(map(str, names))))
    return [as_text(value) for value in branch_column(view, "node_hover", given, lambda _: False).values]


def _features(view: PanelContent, names: list[str]) -> list[str]:
    columns = [branch_column(view, "node_hover", name, lambda _: False).values for name in names]
    return [
        "\n".join(f"{name}: {as_text(value, 6)}" for name, value in zip(names, row, strict=True) if value is not None)
        for row in zip(*columns, strict=True)
    ]


def _summaries(view: PanelContent) -> list[str]:
    embedding = view.shown
    counts, texts = lineage_counts(embedding), []
    for branch, tips in enumerate(embedding.species.tips):
        rows = [comma_list(embedding.species.names[tips.start : tips.stop], show=str)]
        if embedding.timed:
            rows.append(
                f"height {number_text(embedding.heights[branch], 4)} to {number_text(embedding.tops[branch], 4)}"
            )
        if sizes := [number_text(size, 4) for size in embedding.sizes.known_along(branch)]:
            ends = [size for size, _ in groupby(sizes)]
            rows.append(f"population size {' to '.join(ends)}")
        if embedding.loci:
            rows.append(f"lineages: {counts['lineages_in'][branch]} in, {counts['lineages_out'][branch]} out")
        texts.append("\n".join(rows))
    return texts
