"""Pick one locus for each topology, so that undated loci that would look alike are drawn once, with their count."""

from __future__ import annotations

from collections.abc import Sequence

from toytree_msc.model.embedding import Embedding
from toytree_msc.model.many_loci.lazy_loci import locus_names
from toytree_msc.model.many_loci.selections import LocusSelection, subset_loci
from toytree_msc.model.many_loci.topologies import group_by_topology
from toytree_msc.options.drawing import MAX_PANELS

LONGEST_TITLE = 26
"""A title names its several loci only if it then has at most this many characters."""


def select_distinct_topologies(embedding: Embedding, most: int) -> LocusSelection | None:
    """Return the first locus of each topology, the commonest first.

    Return None if there are more than `most` topologies, or if no two loci have the same.
    """
    total = len(embedding.loci)
    groups = group_by_topology(embedding, stop_above=most)
    if len(groups) > most or len(groups) == total:
        return None
    names = locus_names(embedding.loci)
    positions = tuple(group.loci[0] for group in groups)
    return LocusSelection(
        embedding=subset_loci(embedding, positions),
        numbers=positions,
        remark="Each topology is shown by its first locus",
        titles=tuple(_title([names[position] for position in group.loci], total) for group in groups),
    )


def _title(names: Sequence[str], total: int) -> str:
    """Return the title for the loci of one topology: "adh", "2 loci: adh, cytb", or among many "40 loci (12.5%)"."""
    count = "1 locus" if len(names) == 1 else f"{len(names):,} loci"
    if total > MAX_PANELS:
        return f"{count} ({len(names) / total:.1%})"
    if len(names) == 1:
        return names[0]
    with_names = f"{count}: {', '.join(names)}"
    return with_names if len(with_names) <= LONGEST_TITLE else count
